"""What was measured, in SI units, kept in the order and with the flaws that it came with."""

import hashlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from numbers import Real
from typing import Literal, NamedTuple, get_args

import numpy as np
from scipy.constants import gas_constant

from irt_core.arrays import Complexes, Floats
from irt_core.data.assumptions import KINDS, Assumption, as_findings
from irt_core.data.derivation import Derivation, Source
from irt_core.data.notebook import Columns, Shown
from irt_core.data.origin import Origin
from irt_core.data.shifts import ShiftTable
from irt_core.data.summary import Badge, Findings, Level, Remarks, ResultTable, Summary
from irt_core.data.uncertainty import Uncertainty
from irt_core.errors import InputError

ZERO_CELSIUS = 273.15  # K

Symbol = Literal["G", "E"]
ResponseKind = Literal["generic", "permittivity", "impedance", "susceptibility"]
HEADERS = {  # of the fields that are columns; in tension G becomes E, and J becomes D
    "omega": "omega (rad/s)",
    "storage": "{g}' (Pa)",
    "loss": "{g}'' (Pa)",
    "time": "time (s)",
    "modulus": "{g}(t) (Pa)",
    "stress": "stress (Pa)",
    "strain": "strain (1)",
    "compliance": "{j}(t) (1/Pa)",
    "mean_square": "MSD (m^2)",
}


@dataclass(frozen=True, eq=False, kw_only=True)
class Measurement(Shown):
    """What every kind of measurement carries.

    Attributes
    ----------
    label : str
        A name for lists and legends.
    notes : tuple of str
        What was assumed or left out on the way here.
    origin : Origin or None
        The file, columns and units that it was read from.
    temperature : float or None
        In kelvin; None if it is not known.
    """

    label: str = ""
    notes: tuple[str, ...] = ()
    origin: Origin | None = None
    temperature: float | None = None

    @property
    def provenance(self) -> Remarks:
        """The file and its checksum; without a file, the checksum of the numbers."""
        if self.origin:
            return self.origin.remarks
        digest = hashlib.sha256()
        for column in vars(self).values():
            if isinstance(column, np.ndarray):
                digest.update(column.astype(column.dtype.newbyteorder("<")).tobytes())
        return (("SHA-256 of the input's numbers", digest.hexdigest()),)

    @property
    def assumptions(self) -> Findings:
        """What the reader assumed about its file, where that changes the numbers."""
        return assumed_in([self])

    def _main_table(self) -> Columns:
        g = getattr(self, "symbol", "G")
        columns = {k: v for k, v in vars(self).items() if isinstance(v, np.ndarray)}
        symbols = {"g": g, "j": "J" if g == "G" else "D"}
        return {HEADERS.get(name, name).format(**symbols): v for name, v in columns.items()}

    def _outline(self) -> tuple[str, list[str]]:
        header, values = next(iter(self._main_table().items()))
        known, kelvin, count = values[np.isfinite(values)], self.temperature, len(self.notes)
        facts = [
            f"{header} from {known.min():.3g} to {known.max():.3g}" if known.size else "",
            f"{kelvin - ZERO_CELSIUS:.4g} °C" if kelvin else "",
            f"{count} note{'s' * (count > 1)}" if count else "",
        ]
        return self.label, ["; ".join(filter(None, facts))]

    def _freeze(self, **dtypes: type) -> None:
        """Replace the named fields by read-only copies, one-dimensional and equally long."""
        object.__setattr__(self, "temperature", _kelvin(self.temperature))
        object.__setattr__(self, "notes", _sentences(self.notes))
        lengths = {}
        for name, dtype in dtypes.items():
            given = getattr(self, name)
            try:
                if dtype is float and np.iscomplexobj(given):
                    raise TypeError("it is complex")
                column: np.ndarray = np.array(given, dtype=dtype)
                if isinstance(given, np.ma.MaskedArray):
                    column[np.ma.getmaskarray(given)] = np.nan
            except (TypeError, ValueError, OverflowError) as problem:
                raise InputError(f"{name} must be a list of numbers, but {problem}.") from None
            if column.ndim != 1:
                raise InputError(f"{name} has the shape {column.shape}; give a single column.")
            column.flags.writeable = False
            object.__setattr__(self, name, column)
            lengths[name] = column.size
        if len(set(lengths.values())) > 1:
            counts = ", ".join(f"{name} has {n}" for name, n in lengths.items())
            raise InputError(f"The columns differ in length ({counts}); give one value a row.")


def assumed_in(measurements: Iterable[Measurement]) -> Findings:
    """The reader's assumptions about all of these, with one finding for each kind."""
    return as_findings(assumption for m in measurements for assumption in _assumptions(m))


def _assumptions(measurement: Measurement) -> list[Assumption]:
    """Without a temperature that the user has since replaced."""
    made, kelvin = (
        measurement.origin.assumptions if measurement.origin else (),
        measurement.temperature,
    )
    return [a for a in made if a.values.get("temperature", kelvin) == kelvin]


def _sentences(given: str | Iterable[str] | None) -> tuple[str, ...]:
    """One text is one sentence, not a sequence of letters."""
    return ((given,) if isinstance(given, str) else tuple(given)) if given else ()


def _kelvin(temperature: object) -> float | None:
    if temperature is None:
        return None
    if isinstance(temperature, Real) and 0 < float(temperature) < np.inf:
        return float(temperature)
    raise InputError(
        f"The temperature cannot be {temperature!r:.40}. Give it in kelvin (°C plus "
        f"{ZERO_CELSIUS}), or None if it is not known."
    )


@dataclass(frozen=True, eq=False, kw_only=True)
class Mechanical(Measurement):
    """A measurement in shear (``symbol="G"``) or in tension (``symbol="E"``).

    With `symbol_assumed`, its file did not settle which.
    """

    symbol: Symbol = "G"
    symbol_assumed: bool = False


@dataclass(frozen=True)
class WlfConstants:
    """log₁₀ a_T = −c1·(T − reference)/(c2 + T − reference), from `coldest` to `warmest`, in K.

    The Arrhenius law is the case c2 = reference.
    """

    reference: float
    c1: float
    c2: float
    coldest: float
    warmest: float

    @property
    def activation_energy(self) -> float | None:
        """Eₐ in J/mol, if this is an Arrhenius law."""
        arrhenius = self.c2 == self.reference
        return gas_constant * float(np.log(10)) * self.c1 * self.c2 if arrhenius else None

    def log_shift(self, temperature: Floats) -> Floats:
        """log₁₀ a_T at these temperatures in kelvin."""
        return -self.c1 * (temperature - self.reference) / (self.c2 + temperature - self.reference)


class Replicate(NamedTuple):
    """One loading of a mean, and the positions of those of its points that were excluded."""

    sweep: "Spectrum"
    left_out: tuple[int, ...] = ()


@dataclass(frozen=True, eq=False)
class Spectrum(Mechanical):
    """A frequency sweep: ω in rad/s, G′ and G″ in Pa, in any order, repeats allowed.

    A sweep from `to_moduli` or `superpose` has a `derivation`, which says what it was computed
    from, and an `uncertainty`, which `reconstruct` adds to its band. A measured sweep has None for
    both. One that was merged from others names their files in `sources`, and has their `shifts`
    and the shift law `wlf`, if they have temperatures. `warnings` has any reason to doubt the
    whole sweep. A mean from `average` has its `replicates`.
    """

    omega: Floats
    storage: Floats
    loss: Floats
    uncertainty: Uncertainty | None = field(default=None, kw_only=True, repr=False)
    sources: Remarks = field(default=(), kw_only=True, repr=False)
    warnings: tuple[str, ...] = field(default=(), kw_only=True, repr=False)
    wlf: WlfConstants | None = field(default=None, kw_only=True, repr=False)
    shifts: ShiftTable | None = field(default=None, kw_only=True, repr=False)
    derivation: Derivation | None = field(default=None, kw_only=True, repr=False)
    replicates: tuple[Replicate, ...] = field(default=(), kw_only=True, repr=False)

    @property
    def derived_from(self) -> Source | None:
        """The source of its derivation; None for a measured sweep."""
        return self.derivation.source if self.derivation else None

    @property
    def has_instrument_errors(self) -> bool:
        """Whether a rheometer's limits and usual errors apply, beside any `uncertainty`.

        Stated errors take their place, except in a mean: averaging removes no systematic error.
        """
        return self.uncertainty is None or self.derived_from == "replicates"

    @property
    def assumptions(self) -> Findings:
        """Its own, and those about the sweeps that it was merged from."""
        inherited = self.derivation.findings if self.derivation else ()
        return Findings([*super().assumptions, *(f for f in inherited if f.code in KINDS)])

    @property
    def doubts(self) -> Findings:
        """The `warnings` as findings. They hold for all that is made from the sweep."""
        made = self.derivation
        of_shifts = made.doubts if made and made.source == "isotherms" else ()
        found = []
        if words := " ".join(w for w in self.warnings if w in of_shifts):
            found.append(
                Badge("Master curve in doubt", "caution", words, code="master_curve_in_doubt")
            )
        if words := " ".join(w for w in self.warnings if w not in of_shifts):
            found.append(Badge("Sweep in doubt", "caution", words, code="sweep_in_doubt"))
        return Findings(found)

    @property
    def findings(self) -> Findings:
        """Its doubts, the reader's assumptions, what its derivation found, and other notes."""
        found = [*self.doubts, *self.assumptions]
        found += [
            f for f in (self.derivation.findings if self.derivation else ()) if f not in found
        ]
        badged = {assumption.detail for assumption in _assumptions(self)}
        if notes := [note for note in self.notes if note not in badged]:
            level: Level = "note" if self.derivation else "caution"
            found.append(Badge("Notes on the data", level, " ".join(notes), code="data_notes"))
        return Findings(found)

    @property
    def provenance(self) -> Remarks:
        return self.sources or super().provenance

    def __post_init__(self) -> None:
        self._freeze(omega=float, storage=float, loss=float)
        object.__setattr__(self, "warnings", _sentences(self.warnings))
        given = self.uncertainty
        if given is not None and not (
            isinstance(given, Uncertainty) and len(given.pooled[1]) == self.omega.size
        ):
            raise InputError(
                "The uncertainty does not belong to these rows. To use a part of a derived "
                "sweep, keep it whole and set omega_min, omega_max or left_out in the settings."
            )
        if not isinstance(self.derivation, Derivation | None):
            raise InputError("The derivation must be a Derivation, or None for a measured sweep.")

    def summary(self, references: Sequence["Reference"] = ()) -> Summary:
        """The moduli as a result, in words and columns."""
        g, known = self.symbol, self.omega[np.isfinite(self.omega)]
        span = f"{known.min():.3g} to {known.max():.3g} rad/s" if known.size else "no frequency"
        table = ResultTable(
            quantity=f"{g}*(ω)",
            columns=self._main_table(),
            source=self.provenance,
            notes=self.notes,
            sweep=self,
        )
        return Summary(
            name=self.label,
            tag="moduli",
            verdict=f"{g}′ and {g}″ at {span}.",
            extent=("Frequencies", span),
            tables=(table,),
            badges=self.findings,
        )


@dataclass(frozen=True, eq=False)
class Relaxation(Mechanical):
    """A relaxation modulus: t in s, G(t) in Pa."""

    time: Floats
    modulus: Floats

    def __post_init__(self) -> None:
        self._freeze(time=float, modulus=float)


@dataclass(frozen=True, eq=False)
class StepStrain(Mechanical):
    """A step-strain test: t in s, stress in Pa, strain as a fraction."""

    time: Floats
    stress: Floats
    strain: Floats

    def __post_init__(self) -> None:
        self._freeze(time=float, stress=float, strain=float)

    @property
    def modulus(self) -> Floats:
        """Stress over strain in Pa; NaN where the strain is zero."""
        with np.errstate(all="ignore"):
            return np.where(self.strain != 0, self.stress / self.strain, np.nan)


@dataclass(frozen=True, eq=False)
class Creep(Mechanical):
    """A creep test: t in s, J(t) in 1/Pa. One `from_bead` has the errors of a time average."""

    time: Floats
    compliance: Floats
    from_bead: bool = field(default=False, kw_only=True)

    def __post_init__(self) -> None:
        self._freeze(time=float, compliance=float)


@dataclass(frozen=True, eq=False)
class Response(Measurement):
    """Any causal response F(ω) = ∫ f(t) exp(−iωt) dt, with ω in rad/s.

    In this convention a lossy permittivity is ε′ − iε″ with ε″ > 0, and a capacitor's impedance
    has a negative imaginary part. `kind` chooses labels, units and the constants to report.
    """

    omega: Floats
    value: Complexes
    kind: ResponseKind = "generic"

    def __post_init__(self) -> None:
        self._freeze(omega=float, value=complex)
        if self.kind not in get_args(ResponseKind):
            kinds = ", ".join(get_args(ResponseKind))
            raise InputError(f"Unknown kind of response {self.kind!r}; choose one of {kinds}.")

    def _main_table(self) -> Columns:
        return {HEADERS["omega"]: self.omega, "real": self.value.real, "imaginary": self.value.imag}


Reference = Relaxation | StepStrain
