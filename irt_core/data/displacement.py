"""Passive microrheology: a bead's mean-squared displacement, and the creep that it stands for."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from numbers import Integral, Real

import numpy as np
from scipy.constants import Boltzmann

from irt_core.arrays import Flags, Floats
from irt_core.data.measurements import ZERO_CELSIUS, Creep, Mechanical, Reference
from irt_core.data.summary import Badge, Findings, Readout, ResultTable, Summary, sentences
from irt_core.errors import InputError
from irt_core.settings import decimal

MICROMETRE = 1e-6  # m
LIKELY_RADII = (5e-9, 2e-5)  # m
RADII = (1e-10, 1e-3)  # m: from an atom to a bead far too large for Brownian motion to be seen
LENGTHS = {"nm": 1e-9, "um": MICROMETRE, "mm": 1e-3, "m": 1.0}
DIMENSIONS = (1, 2, 3)
COLDEST_LIKELY = 150.0  # K: a lower temperature was probably meant in °C
HOTTEST_LIKELY = ZERO_CELSIUS + 200  # K: a higher one was probably a number of kelvin, taken as °C
FACTS = {
    "radius": "the bead's radius",
    "temperature": "the temperature",
    "dimensions": "the number of dimensions",
}


@dataclass(frozen=True, eq=False)
class Displacement(Mechanical):
    """The mean-squared displacement of a bead in thermal motion: lag time in s, ⟨Δr²⟩ in m².

    Attributes
    ----------
    radius : float or None
        The bead's radius, not its diameter, in m; None until it is given.
    dimensions : int or None
        How many coordinates the squares were summed over: 1 for one axis, 2 for tracking in a
        plane, 3 for light scattering; None until it is given.
    """

    time: Floats
    mean_square: Floats
    radius: float | None = None
    dimensions: int | None = None

    def __post_init__(self) -> None:
        self._freeze(time=float, mean_square=float)
        if self.radius is not None:
            object.__setattr__(self, "radius", _metres(self.radius))
        object.__setattr__(self, "dimensions", _count(self.dimensions))

    @property
    def missing(self) -> tuple[str, ...]:
        """Which of 'radius', 'temperature' and 'dimensions' have yet to be given."""
        return tuple(name for name in FACTS if getattr(self, name) is None)

    def creep(
        self,
        *,
        radius: float | None = None,
        temperature: float | None = None,
        dimensions: int | None = None,
    ) -> Creep:
        """The creep compliance, by the generalised Stokes–Einstein relation.

        J(t) = 3π a ⟨Δr²(t)⟩ / (d k_B T), for a bead of radius a followed in d dimensions.

        Parameters
        ----------
        radius, temperature, dimensions : optional
            In m, in kelvin, and 1, 2 or 3. Each takes the place of the measurement's own.

        Raises
        ------
        InputError
            If one of the three is not known. None of them is ever guessed.

        Examples
        --------
        >>> water = Displacement([1.0], [2.944e-12])
        >>> creep = water.creep(radius=0.5e-6, temperature=298.15, dimensions=3)
        >>> round(1000 / float(creep.compliance[0]), 2)  # the viscosity in mPa·s
        0.89
        """
        bead = self.given(radius=radius, temperature=temperature, dimensions=dimensions)
        a, kelvin, d = bead.radius, bead.temperature, bead.dimensions
        if a is None or kelvin is None or d is None:
            raise InputError(
                f"{bead.question} Call creep(radius=…, temperature=…, dimensions=…), with the "
                "radius in m and the temperature in kelvin."
            )
        notes = [
            f"J(t) is from the generalised Stokes–Einstein relation, for a bead of radius "
            f"{a / MICROMETRE:.4g} µm at {kelvin - ZERO_CELSIUS:.4g} °C, followed in {d} "
            f"dimension{'s' * (d > 1)}. It neglects inertia, drift and tracking errors, and the "
            "bead must be larger than the material's mesh."
        ]
        notes += sentences(bead.doubts_about_values)
        with np.errstate(over="ignore"):
            compliance = 3 * np.pi * a / (d * Boltzmann * kelvin) * self.mean_square
        measured = self._measured
        if not measured.all():
            notes.append("The row at a lag time of zero is excluded: it holds no measurement.")
        return Creep(
            self.time[measured],
            compliance[measured],
            label=self.label,
            notes=(*self.notes, *notes),
            origin=self.origin,
            temperature=kelvin,
            from_bead=True,
        )

    def given(
        self,
        *,
        radius: float | None = None,
        temperature: float | None = None,
        dimensions: int | None = None,
    ) -> "Displacement":
        """A copy that knows these too. What is None stays as it was."""
        return replace(
            self,
            radius=self.radius if radius is None else radius,
            temperature=self.temperature if temperature is None else temperature,
            dimensions=self.dimensions if dimensions is None else dimensions,
        )

    @property
    def question(self) -> str:
        """A sentence that names what has yet to be given; empty if nothing has."""
        if not self.missing:
            return ""
        *others, last = (FACTS[name] for name in self.missing)
        wanted = f"{', '.join(others)} and {last}" if others else last
        return f"To turn a mean-squared displacement into a compliance, give {wanted}."

    @property
    def doubts_about_values(self) -> tuple[Badge, ...]:
        """Findings, if its temperature or radius looks like a number in another unit."""
        return doubts_about(self.temperature) + doubts_about_radius(self.radius)

    @property
    def findings(self) -> Findings:
        """What has yet to be given, and any doubt about what was."""
        doubts = (*self.doubts_about_values, *self.assumptions)
        if not self.missing:
            return Findings(doubts)
        values = {"missing": tuple(self.missing)}
        asked = Badge(
            "Bead not described", "caution", self.question, code="bead_incomplete", values=values
        )
        return Findings([asked, *doubts])

    def summary(self, references: Sequence[Reference] = ()) -> Summary:
        """The displacement as a result, with its J(t) once the bead is known."""
        time, notes = self.time[self._measured], self.notes
        columns = {"time (s)": time, "MSD (m^2)": self.mean_square[self._measured]}
        known = time[np.isfinite(time)]
        span = f"{known.min():.3g} to {known.max():.3g} s" if known.size else "no time"
        if not self.missing:
            creep = self.creep()
            columns["J(t) (1/Pa)"], notes = creep.compliance, creep.notes
        given = (
            ("radius", "Bead radius", self.radius, "m"),
            ("temperature", "Temperature", self.temperature, "K"),
            ("dimensions", "Dimensions", self.dimensions, ""),
        )
        table = ResultTable(
            quantity="MSD" if self.missing else "J(t)",
            columns=columns,
            source=self.provenance,
            notes=notes,
            readouts=tuple(Readout(key, label, v, unit) for key, label, v, unit in given if v),
        )
        return Summary(
            name=self.label,
            tag="Jt",
            verdict=self.question or f"J(t) at lag times of {span}.",
            extent=("Lag times", span),
            tables=(table,),
            badges=self.findings,
        )

    @property
    def _measured(self) -> Flags:
        """At a lag of zero the displacement is zero by definition, whatever J(0) is."""
        return (self.time != 0) | (self.mean_square != 0)


def doubts_about(kelvin: float | None) -> tuple[Badge, ...]:
    """A finding, if a bead's temperature looks like a number in the other unit."""
    if kelvin is None or COLDEST_LIKELY <= kelvin <= HOTTEST_LIKELY:
        return ()
    if kelvin < COLDEST_LIKELY:
        taken, advice = f"{kelvin:.4g} K", "If °C was meant, correct it"
    else:
        number = f"{kelvin - ZERO_CELSIUS:.5g}"
        taken, advice = f"{number} °C", f"If kelvin was meant, give it as {number} K"
    detail = f"The temperature is {taken}. {advice}: it scales every modulus."
    values = {"temperature": kelvin}
    return (
        Badge(f"Is {taken} right?", "caution", detail, code="temperature_unlikely", values=values),
    )


def doubts_about_radius(radius: float | None) -> tuple[Badge, ...]:
    """A finding, if a bead's radius looks like a number of nm typed as µm, or the reverse."""
    if radius is None or LIKELY_RADII[0] <= radius <= LIKELY_RADII[1]:
        return ()
    number, taken, meant = radius / MICROMETRE, "µm", "nm"
    if radius < LIKELY_RADII[0]:
        number, taken, meant = 1000 * number, meant, taken
    detail = (
        f"The radius is {number:.4g} {taken}, which is unusual for a Brownian probe. If {meant} "
        f"was meant, give it as {number:.4g} {meant}: it scales every modulus."
    )
    label = f"Is {number:.4g} {taken} right?"
    return (Badge(label, "caution", detail, code="radius_unlikely", values={"radius": radius}),)


def parse_radius(text: str, unit: str = "") -> float:
    """The metres in what a user typed, such as '0.5 µm'. A bare number is in `unit`, if any."""
    found = re.fullmatch(r"((?:\d+[.,]?\d*|[.,]\d+)(?:[eE][-+]?\d+)?) *(\D*)", text.strip()[:40])
    scale = found and LENGTHS.get(re.sub("[µμ]", "u", found[2] or unit))
    if not (found and scale):
        raise InputError(f"{text[:40]!r} is not a radius. Write it like 0.5um or 250nm.")
    number, unit = float(decimal(found[1])), found[2] or unit
    if RADII[0] <= (radius := float(f"{number * scale:.12g}")) <= RADII[1]:
        return radius
    advice = "Give one from 0.1 nm to 1 mm, such as 0.5 µm or 250 nm."
    if not found[2] and RADII[0] <= number <= RADII[1]:
        advice = f"If you mean {found[1]} m, type {number / scale:.6g}: this field is in {unit}."
    raise InputError(f"The bead's radius cannot be {found[1]} {unit}. {advice}")


def _metres(radius: object) -> float:
    if isinstance(radius, Real) and RADII[0] <= float(radius) <= RADII[1]:
        return float(radius)
    raise InputError(
        f"The bead's radius cannot be {radius!r:.40} m. Give one from 0.1 nm to 1 mm; "
        "0.5 µm is 0.5e-6 m."
    )


def _count(dimensions: object) -> int | None:
    if dimensions is None:
        return None
    whole = isinstance(dimensions, Integral) and not isinstance(dimensions, bool)
    if whole and dimensions in DIMENSIONS:
        return DIMENSIONS[DIMENSIONS.index(dimensions)]
    raise InputError(
        f"The number of dimensions cannot be {dimensions!r:.40}. Give 1 for one axis, 2 for "
        "tracking in a plane, or 3 for light scattering."
    )
