"""The glass transition temperature of a ramp, by its three usual definitions.

They are the onset of the fall of ln G′, where the steepest tangent meets that of the glassy
plateau (the construction of ASTM E1640); the peak of G″; and the peak of tan δ.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from math import tau
from weakref import WeakKeyDictionary

import numpy as np

from irt_core.arrays import Flags, Floats, Indices
from irt_core.data.measurements import ZERO_CELSIUS, Reference
from irt_core.data.notebook import Shown
from irt_core.data.ramp import TemperatureRamp
from irt_core.data.summary import Z_95, Badge, Findings, Readout, ResultTable, Summary
from irt_core.errors import InputError
from irt_core.numerics.threads import one_thread
from irt_core.ramps.curves import KELVIN_PER_UNIT, Isochrone, curves_of
from irt_core.ramps.isotherms import why_no_master_curve

RESOLUTION = 0.05  # K
SOFTEST_GLASS = 1e7  # Pa
LEAST_PEAK, PEAK_NOISES = 0.03, 3.0  # a peak stands out by this share, and by so many scatters
LEAST_FALL = np.log(1.5)  # of ln G′, within REACH of the transition
REACH = 60.0  # K: how far from the peak of tan δ the other two may lie
PLATEAU_WIDTH, PLATEAU_SLOPE = 10.0, 0.25  # K; and of the steepest slope
WEAK_PEAK = 0.3  # of tan δ; that of a glass transition is higher unless the polymer is filled
TANGENT_WIDTH = 2.0  # K
DRAWS = 24  # of the curves' errors; tests/benchmarks/ramps.py measures the intervals' coverage


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class GlassTransition(Shown):
    """T_g in kelvin at each frequency of a ramp. It is NaN where the ramp does not show it.

    Attributes
    ----------
    omega : ndarray
        The frequencies in rad/s, from the lowest; NaN if the file does not state the only one.
    onset, loss_peak, tan_delta_peak : ndarray
        The onset of the fall of ln G′, the peak of G″ and the peak of tan δ.
    uncertainty : ndarray
        A row for each frequency with half the 95 % interval of those three, from the scatter alone.
    ramp : TemperatureRamp
        What was measured.
    """

    ramp: TemperatureRamp
    omega: Floats
    onset: Floats
    loss_peak: Floats
    tan_delta_peak: Floats
    uncertainty: Floats
    isochrones: tuple[Isochrone, ...] = field(repr=False)
    tangents: Floats = field(repr=False)  # for each frequency, T and G′ of the onset's three points
    findings: Findings = field(repr=False)
    notes: tuple[str, ...] = field(repr=False)

    @property
    def quoted(self) -> int:
        """The position of the frequency that is nearest to the customary 1 Hz."""
        return _nearest_one_hertz(self.omega)

    @property
    def definitions(self) -> dict[str, Floats]:
        """The three temperatures, by their names in words."""
        g = self.ramp.symbol
        return {
            f"{g}′ onset": self.onset,
            f"{g}″ peak": self.loss_peak,
            "tan δ peak": self.tan_delta_peak,
        }

    @property
    def readouts(self) -> tuple[Readout, ...]:
        """Those of the three that the ramp shows at the `quoted` frequency, in °C."""
        keys, n = ("tg_onset", "tg_loss_peak", "tg_tan_delta_peak"), self.quoted
        at = f", {name}" if (name := self.isochrones[n].name) else ""
        each = zip(keys, self.definitions.items(), self.uncertainty[n].tolist(), strict=True)
        return tuple(
            Readout(key, f"Tg ({words}{at})", float(kelvin[n]) - ZERO_CELSIUS, "°C", error)
            for key, (words, kelvin), error in each
            if np.isfinite(kelvin[n])
        )

    @property
    def verdict(self) -> str:
        """T_g in a sentence, or why there is none."""
        return self.findings[0].detail

    @property
    def table(self) -> ResultTable:
        """T_g at each frequency."""
        celsius = {}
        for (words, kelvin), error in zip(
            self.definitions.items(), self.uncertainty.T, strict=True
        ):
            celsius[f"Tg by {words} (°C)"] = (kelvin - ZERO_CELSIUS).round(2)
            celsius[f"95 % half-width, {words} (K)"] = error.round(2)
        return ResultTable(
            quantity="glass transition",
            columns={"omega (rad/s)": self.omega, **celsius},
            source=self.ramp.provenance,
            verdict=self.verdict,
            notes=self.notes,
            readouts=self.readouts,
            listed=True,
        )

    def summary(self, references: Sequence[Reference] = ()) -> Summary:
        """T_g at each frequency, then the moduli and tan δ against temperature."""
        ramp, g = self.ramp, self.ramp.symbol
        rows = np.concatenate([isochrone.rows for isochrone in self.isochrones])
        celsius = ramp.temperatures[rows] - ZERO_CELSIUS
        measured = ResultTable(
            quantity=f"{g}*(T)",
            columns={
                "T (°C)": celsius,
                "omega (rad/s)": ramp.omega[rows],
                f"{g}' (Pa)": ramp.storage[rows],
                f"{g}'' (Pa)": ramp.loss[rows],
                "tan delta": ramp.loss[rows] / ramp.storage[rows],
            },
            source=(),
        )
        return Summary(
            name=ramp.label,
            tag="Tg",
            verdict=" ".join(filter(None, [self.verdict, why_no_master_curve(ramp)])),
            extent=("Temperatures", f"{celsius.min():.1f} to {celsius.max():.1f} °C"),
            tables=(self.table, measured),
            badges=self.findings,
        )


@one_thread()
def glass_transition(ramp: TemperatureRamp) -> GlassTransition:
    """T_g of a temperature ramp at each of its frequencies, by the three usual definitions.

    Where tan δ has several peaks, the most prominent one is taken.

    Raises
    ------
    InputError
        If this is no ramp, or too few of its rows are usable.

    Examples
    --------
    >>> kelvin = np.arange(300.0, 420)
    >>> z = (1j * 10 ** ((350 - kelvin) / 5)) ** 0.5
    >>> e = 1e7 + 2e9 * z / (1 + z)
    >>> found = glass_transition(TemperatureRamp(kelvin, np.ones(120), e.real, e.imag))
    >>> found.loss_peak.round().tolist()
    [350.0]
    """
    if not isinstance(ramp, TemperatureRamp):
        raise InputError(
            f"glass_transition needs one TemperatureRamp, not a {type(ramp).__name__}. "
            "Take one item of the list that read returns for a temperature ramp."
        )
    curves = curves_of(ramp)
    marks = [_MARKS.get(c) or _MARKS.setdefault(c, _marks(c)) for c in curves.isochrones]
    omega = np.array([isochrone.omega for isochrone in curves.isochrones])
    n = _nearest_one_hertz(omega)
    findings = Findings(_findings(marks[n], curves.isochrones[n], ramp.symbol))
    return GlassTransition(
        ramp=ramp,
        omega=omega,
        onset=np.array([m.tangents[0, 1] for m in marks]),
        loss_peak=np.array([m.loss_peak for m in marks]),
        tan_delta_peak=np.array([m.tan_delta_peak for m in marks]),
        uncertainty=np.array([m.uncertainty for m in marks]),
        isochrones=curves.isochrones,
        tangents=np.array([m.tangents for m in marks]),
        findings=findings,
        notes=(*(f.detail for f in findings[1:]), *ramp.notes, *curves.notes),
    )


@dataclass(frozen=True, eq=False)
class _Marks:
    """One frequency's temperatures, and whether tan δ ends higher than at its peak."""

    tangents: Floats = field(default_factory=lambda: np.full((2, 3), np.nan))
    loss_peak: float = np.nan
    tan_delta_peak: float = np.nan
    surpassed: bool = False
    uncertainty: Floats = field(default_factory=lambda: np.full(3, np.nan))


_MARKS: WeakKeyDictionary[Isochrone, _Marks] = WeakKeyDictionary()


def _nearest_one_hertz(omega: Floats) -> int:
    return int(np.argmin(np.nan_to_num(np.abs(np.log(omega / tau)))))


def _marks(isochrone: Isochrone) -> _Marks:
    kelvin = np.arange(isochrone.kelvin[0], isochrone.kelvin[-1], RESOLUTION)
    modulus = isochrone(kelvin)
    storage = np.maximum(modulus.real, 1e-9 * np.abs(modulus).max())
    size, loss_tangent = np.log(storage), modulus.imag / storage
    slope, least = _slope(size, TANGENT_WIDTH), max(LEAST_PEAK, PEAK_NOISES * isochrone.loss.noise)

    def is_glass_transition(row: int) -> bool:
        near = np.abs(kelvin - kelvin[row]) <= REACH
        glassy = storage[: row + 1][near[: row + 1]].max() >= SOFTEST_GLASS
        return bool(glassy and size[near][0] - size[near][-1] >= LEAST_FALL)

    peak = next(filter(is_glass_transition, _peaks(loss_tangent, least).tolist()), None)
    centre = int(slope.argmin()) if peak is None else peak
    if not is_glass_transition(centre):
        return _Marks()
    below = (kelvin <= kelvin[centre] + TANGENT_WIDTH) & (kelvin >= kelvin[centre] - REACH)
    loss_peaks = [row for row in _peaks(modulus.imag, least).tolist() if below[row]]
    if peak is None and not loss_peaks:
        return _Marks()
    steepest = int(np.flatnonzero(below)[slope[below].argmin()])
    tangents = _onset(kelvin, size, steepest, slope[steepest])
    rows = loss_peaks[0] if loss_peaks else None, peak
    return _Marks(
        tangents,
        kelvin[loss_peaks[0]] if loss_peaks else np.nan,
        np.nan if peak is None else kelvin[peak],
        peak is not None and loss_tangent[peak:].max() > loss_tangent[peak] < WEAK_PEAK,
        _half_widths(isochrone, kelvin, below, tangents[0, 1], *rows),
    )


def _half_widths(
    isochrone: Isochrone,
    kelvin: Floats,
    below: Flags,
    onset: float,
    loss_peak: int | None,
    tan_delta_peak: int | None,
) -> Floats:
    """Of the three, by finding them again on curves drawn from the smoother's posterior."""
    x, modulus = kelvin / KELVIN_PER_UNIT, isochrone(kelvin)
    storage = np.abs(modulus.real + isochrone.storage.errors(x, DRAWS))
    loss = modulus.imag + isochrone.loss.errors(x, DRAWS)[::-1]  # not the same draws as of G′
    moves = np.full((3, DRAWS), np.nan)
    for n, size in enumerate(np.log(storage) if np.isfinite(onset) else ()):
        slope = _slope(size, TANGENT_WIDTH)
        steepest = int(np.flatnonzero(below)[slope[below].argmin()])
        drawn = _onset(kelvin, size, steepest, slope[steepest])[0, 1]
        moves[0, n] = drawn - onset if np.isfinite(drawn) else PLATEAU_WIDTH
    for n, row, curves in (1, loss_peak, loss), (2, tan_delta_peak, loss / storage):
        if row is not None:
            near = np.abs(kelvin - kelvin[row]) <= PLATEAU_WIDTH
            moves[n] = kelvin[near][curves[:, near].argmax(1)] - kelvin[row]
    return np.maximum(Z_95 * np.sqrt(np.mean(moves**2, axis=1)), 2 * RESOLUTION)


def _peaks(values: Floats, least: float) -> Indices:
    """The maxima whose prominence is at least this share of their height, most prominent first."""
    rows = 1 + np.flatnonzero((values[1:-1] > values[:-2]) & (values[1:-1] >= values[2:]))

    def base(side: Floats) -> float:
        """The lowest value on the way to a higher one, or to the end."""
        return side[np.maximum.accumulate(side) <= side[0]].min()

    prominence = values[rows] - [max(base(values[row:]), base(values[row::-1])) for row in rows]
    order = np.argsort(-prominence)
    return rows[order][(prominence > least * np.abs(values[rows]))[order]]


def _slope(size: Floats, width: float) -> Floats:
    """d ln G′/dT over this many K; 0 where that reaches beyond the ramp."""
    half = min(round(width / RESOLUTION / 2), (size.size - 1) // 2)
    return np.pad((size[2 * half :] - size[: -2 * half]) / (2 * half * RESOLUTION), half)


def _onset(kelvin: Floats, size: Floats, steepest: int, fall: float) -> Floats:
    """T and G′ where the plateau's tangent touches, where the two meet, and at the inflection."""
    plateau, inner = _slope(size, PLATEAU_WIDTH), _slope(size, 2 * TANGENT_WIDTH) != 0
    half = round(PLATEAU_WIDTH / RESOLUTION / 2)
    rows = np.arange(max(half, steepest - round(REACH / RESOLUTION)), steepest - half)
    if rows.size and inner[steepest] and fall < 0:
        flattest = rows[plateau[rows].argmax()]
        tilt = min(plateau[flattest], 0)
        if tilt > PLATEAU_SLOPE * fall:
            cold, warm = kelvin[flattest], kelvin[steepest]
            past = (size[steepest] - size[flattest] - fall * (warm - cold)) / (tilt - fall)
            levels = size[flattest], size[flattest] + tilt * past, size[steepest]
            return np.array([[cold, cold + past, warm], np.exp(levels)])
    return _Marks().tangents


def _findings(marks: _Marks, isochrone: Isochrone, g: str) -> list[Badge]:
    named = {
        "onset": (f"the onset of {g}′", marks.tangents[0, 1]),
        "loss_peak": (f"the peak of {g}″", marks.loss_peak),
        "tan_delta_peak": ("the peak of tan δ", marks.tan_delta_peak),
    }
    found = {key: pair for key, pair in named.items() if np.isfinite(pair[1])}
    if not found:
        words = (
            f"The ramp shows no glass transition: nowhere does {g}′ fall from a glassy level "
            f"with a peak of {g}″ or tan δ."
        )
        return [Badge("No glass transition", "note", words, code="no_glass_transition")]
    each = ", ".join(f"{t - ZERO_CELSIUS:.1f} °C by {words}" for words, t in found.values())
    at = f" at {isochrone.name}" * bool(isochrone.name)
    values = {"omega": isochrone.omega} | {key: float(t) for key, (_, t) in found.items()}
    words = f"Tg{at} is {each}.".replace(" -", " −")
    badges = [Badge("Glass transition", "note", words, code="glass_transition", values=values)]
    if missing := " or ".join(words for key, (words, _) in named.items() if key not in found):
        words = f"The ramp does not show {missing}. Start colder, or end warmer."
        badges.append(Badge("Transition cut off", "caution", words, code="transition_incomplete"))
    if marks.surpassed:
        words = (
            "The peak of tan δ is low, and tan δ rises above it later. It may be a secondary "
            "relaxation, with the glass transition beyond the ramp."
        )
        badges.append(Badge("Perhaps secondary", "caution", words, code="transition_secondary"))
    return badges
