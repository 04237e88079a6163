"""The numbers that a laboratory reports from a sweep, each with its interval and definition."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from irt_core.data.measurements import Reference
from irt_core.data.notebook import Shown
from irt_core.data.summary import Badge, Findings, Readout, ResultTable, Summary
from irt_core.derived.source import doubts, with_uncertainty
from irt_core.errors import InputError
from irt_core.laboratory import landmarks
from irt_core.laboratory.curve import valid_curve
from irt_core.laboratory.landmarks import AT_A_FREQUENCY, Found, Reported
from irt_core.numerics.threads import one_thread
from irt_core.relaxation.result import Reconstruction
from irt_core.settings import Settings, allowed


class Definition(NamedTuple):
    """How a property is named and defined. {G} and {J} stand for the modulus and compliance."""

    label: str
    unit: str
    definition: str


QUANTITIES: Mapping[str, Definition] = {
    "storage": Definition("{G}′", "Pa", "The storage modulus of the smoothed sweep"),
    "loss": Definition("{G}″", "Pa", "The loss modulus of the smoothed sweep"),
    "tan_delta": Definition("tan δ", "", "{G}″/{G}′"),
    "complex_viscosity": Definition("|η*|", "Pa·s", "|{G}*|/ω"),
    "crossover": Definition("Crossover", "rad/s", "The lowest ω at which {G}′ rises through {G}″"),
    "crossover_modulus": Definition("Crossover modulus", "Pa", "{G}′ = {G}″ at the crossover"),
    "zero_shear_viscosity": Definition("η₀", "Pa·s", "The limit of {G}″/ω as ω → 0"),
    "equilibrium_modulus": Definition("{G}ₑ", "Pa", "The limit of {G}′ as ω → 0"),
    "plateau_modulus": Definition("Plateau modulus", "Pa", "{G}′ at the minimum of tan δ"),
    "steady_state_compliance": Definition("{J}ₑ⁰", "1/Pa", "The limit of {G}′/|{G}*|² as ω → 0"),
    "terminal_time": Definition(
        "Terminal time", "s", "η₀·{J}ₑ⁰, the weight-average relaxation time"
    ),
}
"""Every property, by its key, in the order of the table."""

INCONSISTENT = "The two moduli cannot belong to one material. Check the columns and units."


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class MaterialProperties(Shown):
    """The material's numbers in SI units. Each is None where the data does not support it.

    Attributes
    ----------
    omega : float or None
        The chosen angular frequency.
    storage, loss, tan_delta, complex_viscosity : float or None
        G′, G″, G″/G′ and |η*| at `omega`.
    crossover, crossover_modulus : float or None
        The lowest ω at which G′ rises through G″, and their value there.
    zero_shear_viscosity, equilibrium_modulus : float or None
        η₀ and Gₑ, as the `source` has them.
    plateau_modulus : float or None
        G′ at the minimum of tan δ.
    steady_state_compliance, terminal_time : float or None
        Jₑ⁰, and η₀·Jₑ⁰.
    uncertainties, withheld : mapping
        By name, half the 95 % interval of each that is given, and the reason for each other.
    source : Reconstruction
        The result whose smoothed G* they are read from.
    """

    omega: float | None
    storage: float | None = None
    loss: float | None = None
    tan_delta: float | None = None
    complex_viscosity: float | None = None
    crossover: float | None = None
    crossover_modulus: float | None = None
    zero_shear_viscosity: float | None = None
    equilibrium_modulus: float | None = None
    plateau_modulus: float | None = None
    steady_state_compliance: float | None = None
    terminal_time: float | None = None
    uncertainties: Mapping[str, float]
    withheld: Mapping[str, str]
    notes: tuple[str, ...]
    source: Reconstruction
    settings: Mapping[str, Any] = field(default_factory=dict)

    @property
    def frequency(self) -> str:
        """The chosen frequency in the unit that it was given in, such as '1 Hz'; or empty."""
        if self.omega is None:
            return ""
        unit = "Hz" if self.settings["property_frequency_unit"] == "hz" else "rad/s"
        return f"{self.settings['property_frequency']:.6g} {unit}"

    @property
    def quantities(self) -> dict[str, Definition]:
        """The label, unit and definition of every property, in this sample's symbols."""
        g = self.source.spectrum.symbol
        symbols = {"G": g, "J": "J" if g == "G" else "D"}
        at = f" at {self.frequency}" if self.frequency else ""
        return {
            key: Definition(
                label.format(**symbols) + at * (key in AT_A_FREQUENCY),
                unit,
                definition.format(**symbols),
            )
            for key, (label, unit, definition) in QUANTITIES.items()
        }

    @property
    def readouts(self) -> tuple[Readout, ...]:
        """The properties that are given. Their keys are the names of the fields."""
        return tuple(
            Readout(key, label, getattr(self, key), unit, self.uncertainties[key])
            for key, (label, unit, _) in self.quantities.items()
            if key in self.uncertainties
        )

    @property
    def findings(self) -> Findings:
        """The reasons to doubt them all, and whether the chosen frequency gives nothing."""
        found = list(doubts(self.source))
        if self.omega is not None and all(key in self.withheld for key in AT_A_FREQUENCY):
            reason = self.withheld["complex_viscosity"]
            label, values = f"Nothing at {self.frequency}", {"omega": self.omega}
            found.append(Badge(label, "caution", reason, code="frequency_invalid", values=values))
        return Findings(found)

    @property
    def tally(self) -> str:
        """How many properties the data supports."""
        count = len(self.uncertainties)
        return f"The data supports {count or 'none'} of the {len(QUANTITIES)} properties."

    @property
    def verdict(self) -> str:
        """The tally, and whether the intervals can be trusted."""
        check = self.source.consistency
        if self.uncertainties and (self.source.spectrum.warnings or (check and not check.passed)):
            return f"{self.tally} The sweep is in doubt, so an error may exceed its interval."
        return self.tally

    def summary(self, references: Sequence[Reference] = ()) -> Summary:
        """The result in words, read-outs, and a table with a row for every property."""
        sweep, quantities, badges = self.source.spectrum, self.quantities, self.findings
        table = ResultTable(
            quantity="Material properties",
            columns={
                "property": np.array(list(quantities)),
                "name": np.array([q.label for q in quantities.values()]),
                "value": np.array([getattr(self, key) for key in quantities], float),
                "half_width": np.array([self.uncertainties.get(key) for key in quantities], float),
                "unit": np.array([q.unit for q in quantities.values()]),
                "definition": np.array([q.definition for q in quantities.values()]),
                "withheld": np.array([self.withheld.get(key, "") for key in quantities]),
            },
            source=sweep.provenance,
            verdict=self.verdict,
            remarks=(
                ("Columns", "Value ± half_width is the 95 % interval."),
                self.source.range_remark,
            ),
            notes=(*sweep.notes, *self.notes),
            readouts=self.readouts,
            settings=self.settings,
        )
        return Summary(
            name=sweep.label,
            tag="properties",
            verdict=table.verdict,
            extent=("Properties", f"{len(self.uncertainties)} of {len(quantities)}"),
            tables=(table,),
            warnings=tuple(badge.detail for badge in badges),
            badges=badges,
        )


@one_thread()
def material_properties(
    result: Reconstruction, *, omega: float | None = None
) -> MaterialProperties:
    """The moduli at one frequency, the crossover, the plateau and the terminal values.

    Parameters
    ----------
    result : Reconstruction
    omega : float, optional
        In rad/s, for G′, G″, tan δ and |η*|. Without it, the result's settings
        `property_frequency` and `property_frequency_unit` stand in.

    Examples
    --------
    >>> from irt_core import Spectrum, reconstruct
    >>> omega = np.geomspace(0.01, 100, 41)
    >>> modulus = 1000j * omega / (1 + 1j * omega)
    >>> result = reconstruct(Spectrum(omega, modulus.real, modulus.imag))
    >>> found = material_properties(result, omega=2)
    >>> round(found.storage), round(found.terminal_time, 2), found.plateau_modulus
    (800, 1.0, None)
    """
    source, notes = with_uncertainty(result, "material_properties")
    settings = source.settings if omega is None else source.settings | _frequency(omega)
    if (omega := settings["property_frequency"]) is not None:
        omega = float(omega) * (2 * np.pi if settings["property_frequency_unit"] == "hz" else 1)
    found = _found(source, omega)
    given = {key: item for key, item in found.items() if isinstance(item, Reported)}
    return MaterialProperties(
        omega=omega,
        **{key: item.value for key, item in given.items()},
        uncertainties={key: item.half_width for key, item in given.items()},
        withheld={key: item for key, item in found.items() if isinstance(item, str)},
        notes=notes,
        source=source,
        settings=settings,
    )


def _frequency(omega: float) -> dict[str, Any]:
    """The settings that stand for this ω."""
    try:
        Settings(property_frequency=omega)
    except InputError:
        raise InputError(
            f"omega cannot be {omega!r:.60}; give {allowed('property_frequency')}, in rad/s."
        ) from None
    return {"property_frequency": float(omega), "property_frequency_unit": "rad/s"}


def _found(source: Reconstruction, omega: float | None) -> dict[str, Found]:
    if source.consistency and source.consistency.gross:
        return dict.fromkeys(QUANTITIES, INCONSISTENT)
    try:
        curve = valid_curve(source)
    except InputError as problem:  # nearly every point is beyond the instrument's limits
        return dict.fromkeys(QUANTITIES, str(problem))
    return {
        **landmarks.at_frequency(curve, omega),
        **landmarks.crossover(curve, source),
        **_limits(source),
        "plateau_modulus": landmarks.plateau_modulus(curve, source),
        **landmarks.terminal(curve, source),
    }


def _limits(source: Reconstruction) -> dict[str, Found]:
    """η₀ and Gₑ, which the reconstruction has judged already."""
    found: dict[str, Found] = {}
    for key, end, other in (
        ("zero_shear_viscosity", "solid", "The material does not flow."),
        ("equilibrium_modulus", "liquid", "The material flows."),
    ):
        if (value := getattr(source, key)) is not None:
            found[key] = Reported(value, source.uncertainties[key])
        else:
            found[key] = other if source.low_end == end else source.withheld
    return found
