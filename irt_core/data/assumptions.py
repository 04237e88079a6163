"""What the reader had to assume about a file, where that changes the numbers."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from irt_core.data.summary import Badge, Findings

MOST_SHOWN = 3  # choices in a label

KINDS = {
    kind.code: kind
    for kind in (
        Badge("Units assumed", "caution", code="unit_assumed"),
        Badge("Columns assumed", "caution", code="columns_assumed"),
        Badge("Sign assumed", "caution", code="sign_assumed"),
        Badge("Time origin assumed", "caution", code="time_origin_assumed"),
        Badge("Suspect rows excluded", "caution", code="suspect_rows"),
        Badge("Temperature assumed", "note", code="temperature_assumed"),
    )
}


@dataclass(frozen=True)
class Assumption:
    """One choice that the file left open.

    Attributes
    ----------
    code : str
        That of the finding which reports it.
    detail : str
        The choice and its reason, as the measurement's notes have them.
    shown : tuple of str
        What was chosen, in a word or two each, such as 'Hz'.
    values : dict
        The same by name, with numbers in SI units.
    """

    code: str
    detail: str
    shown: tuple[str, ...] = ()
    values: dict[str, str | float] = field(default_factory=dict, hash=False)


def as_findings(assumptions: Iterable[Assumption]) -> Findings:
    """One finding for all the assumptions of each kind."""
    assumptions, found = list(assumptions), []
    for code, kind in KINDS.items():
        if own := [assumption for assumption in assumptions if assumption.code == code]:
            shown = dict.fromkeys(word for assumption in own for word in assumption.shown)
            choices = f": {', '.join(shown)}" * (0 < len(shown) <= MOST_SHOWN)
            detail = " ".join(dict.fromkeys(assumption.detail for assumption in own))
            values = {name: value for a in own for name, value in a.values.items()}
            found.append(replace(kind, label=kind.label + choices, detail=detail, values=values))
    return Findings(found)
