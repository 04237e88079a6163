"""Ramps that give no master curve, in a file whose other steps do give a G(t)."""

from collections.abc import Sequence

from irt_core.data.ramp import TemperatureRamp, rows_by_frequency
from irt_core.reading.meaning.corrections import Corrections
from irt_core.reading.meaning.interpretation import Find, Outcome
from irt_core.reading.meaning.unused import of_find


def skip_side_ramps(outcomes: Sequence[Outcome], corrections: Sequence[Corrections]) -> None:
    """Move them to the other tests, as a change between two temperatures mostly is.

    The user has one read all the same by choosing the temperature column of its table.
    """
    if all(_is_side_ramp(find) for outcome in outcomes for find in outcome.finds):
        return
    for outcome, chosen in zip(outcomes, corrections, strict=True):
        if "temperature" not in chosen.columns and any(map(_is_side_ramp, outcome.finds)):
            outcome.not_used += [
                of_find(find.choices, "a temperature ramp", find.lines)
                for find in filter(_is_side_ramp, outcome.finds)
            ]
            outcome.finds = [find for find in outcome.finds if not _is_side_ramp(find)]
            outcome.other_tests.append("a temperature ramp")


def _is_side_ramp(find: Find) -> bool:
    ramp = find.measurement
    return isinstance(ramp, TemperatureRamp) and len(rows_by_frequency(ramp.omega)) == 1
