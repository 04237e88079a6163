"""Creep ringing: the damped oscillation of the instrument's inertia on the sample's elasticity.

With inertia the measured compliance has one pair of complex poles, whatever the material. Their
term is fitted and subtracted, which leaves a curve that rises smoothly like any other. It is put
back in closed form after the transform, unless the rows start too late or are too far apart.
"""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import least_squares, lsq_linear, nnls

from irt_core.arrays import Complexes, Floats
from irt_core.data.creep_start import FIRST_PEAK, lag_time

FEWEST_ROWS, MOST_ROWS = 14, 600
FIRST_SPAN, GROWTH = 10.0, 4.0  # the rows of the first fit, in lag times; then ever more
STILL_FITS = 2.0  # the factor by which more rows may raise the scatter; beyond it the load is off
DIED_AWAY = 8.0  # decay times
LOWEST_FREQUENCY, HIGHEST_FREQUENCY, TRIED_FREQUENCIES = 0.8, 6.0, 40  # radians a lag time
# Rows that start after this part of the lag time may have missed some periods, so more are tried.
LATE_START, FASTEST_AFTER_LATE_START, TRIED_AFTER_LATE_START = 0.5, 30.0, 100
TRIED_DAMPINGS = np.array([0.02, 0.1, 0.3, 0.7])  # decay rates, over the frequency
LEAST_DAMPING, MOST_DAMPING = 1e-4, 1.5
RETARDATION_SPACING = 0.8  # in ln t
NOISE_FLOOR = 0.3  # of J at the lag time: smaller values are not weighted as more precise
EARLY_FALL = 0.02  # of J: a fall in the first rows that may be ringing
# Over a curve without it, ringing must lower χ² by this factor, and by this many variances.
LEAST_GAIN, LEAST_CHI_SQUARED = 1.5, 40
SEEN, CLEAR = 3, 4  # this many rows must show it, at this many times the scatter
# Radians that ringing turns from row to row. Near π the rows miss its sine part; below the other,
# they are too close together for an alias to be likely.
LARGEST_TURN, LEAST_ALIASED_TURN = 0.85 * np.pi, 0.2
EVEN = 0.1  # of their mean: the spread of steps that count as equal
KICK_DEVIATIONS, LEAST_KICK = 3, 0.2  # the second is of the amplitude times the decay rate


@dataclass(frozen=True, eq=False)
class Ringing:
    """The term Re[amplitude·exp(pole·t)] of J(t).

    Each row of `errors` is an independent change of the amplitude and of the pole. Ringing that is
    not `resolved` is an alias of a faster one, or began well before the first row. It holds only
    at the times of the rows.
    """

    amplitude: complex
    pole: complex
    errors: Complexes
    resolved: bool = True

    def __call__(self, time: Floats) -> Floats:
        return (self.amplitude * np.exp(self.pole * time)).real

    def compliance(self, omega: Floats) -> Complexes:
        """Its share of J*."""
        s, c, z = 1j * omega, self.amplitude, self.pole
        return s / 2 * (c / (s - z) + c.conjugate() / (s - z.conjugate()))

    def covariance_factor(self, omega: Floats) -> Complexes:
        """What each error does to that share, as columns."""
        changed = [
            Ringing(self.amplitude + c, self.pole + z, self.errors).compliance(omega)
            for c, z in self.errors
        ]
        return np.transpose(changed - self.compliance(omega))


def find_ringing(time: Floats, compliance: Floats) -> Ringing | None:
    """The ringing at the start of sorted, positive rows, if they show one."""
    if np.unique(time).size < FEWEST_ROWS:
        return None
    lag = lag_time(time, compliance)
    if lag is None and not _falls_early(time, compliance):
        return None
    lag = lag or time[0]
    # From here on, time counts in lag times, and J in its largest value until the first peak.
    unit = compliance[time <= FIRST_PEAK * lag].max()
    time, compliance = time / lag, compliance / unit
    span = max(FIRST_SPAN, time[: 2 * FEWEST_ROWS][-1])
    rows = _rows_until(time, compliance, span)
    if rows.time.size < FEWEST_ROWS:
        return None
    pole = _refined(rows, _best_tried(rows))
    with_ringing, plain = (np.sum(rows.fit(z)[1] ** 2) for z in (pole, None))
    gain = max(LEAST_GAIN, 1 + LEAST_CHI_SQUARED / rows.time.size)
    if plain < gain * with_ringing or -pole.real > 0.99 * MOST_DAMPING * pole.imag:
        return None
    while span < min(time[-1], -DIED_AWAY / pole.real):
        span *= GROWTH
        more = _rows_until(time, compliance, span)
        better = _refined(more, pole)
        if more.fit(better)[1].std() > STILL_FITS * rows.fit(pole)[1].std():
            break
        rows, pole = more, better
    amplitude, residual = rows.fit(pole)
    if (
        np.count_nonzero(np.abs(amplitude * rows.oscillation(pole))[1:] > CLEAR * residual.std())
        < SEEN
    ):
        return None
    errors = _errors(rows, amplitude, pole, residual.std())
    resolved = pole.imag * time[0] < LARGEST_TURN and not _is_alias(time, amplitude, pole, errors)
    return Ringing(unit * amplitude, pole / lag, errors * [unit, 1 / lag], resolved)


def _is_alias(time: Floats, amplitude: complex, pole: complex, errors: Complexes) -> bool:
    """Whether evenly spaced rows show slower ringing than there is, or only its cosine part.

    Inertia starts from rest, so the first slope of true ringing cancels that of a rising curve and
    is never positive. An alias has the decay of the true ringing with too little of its frequency,
    and starts with a kick upwards.
    """
    steps = np.diff(np.unique(time)[:FEWEST_ROWS])
    turn = pole.imag * steps.mean()
    if np.ptp(steps) > EVEN * steps.mean() or turn < LEAST_ALIASED_TURN:
        return False
    deviation = np.linalg.norm((errors @ [pole, amplitude]).real)
    least = KICK_DEVIATIONS * deviation - LEAST_KICK * abs(amplitude) * pole.real
    return bool(turn > LARGEST_TURN or (amplitude * pole).real > least)


def _falls_early(time: Floats, compliance: Floats) -> bool:
    """Whether J falls within rows that start too late to show its lag."""
    early = compliance[: max(np.searchsorted(time, 2 * FIRST_PEAK * time[0]), 4)]
    return bool((early < (1 - EARLY_FALL) * np.maximum.accumulate(early)).any())


@dataclass(frozen=True, eq=False)
class _CreepRows:
    """Rows from t = 0, and the weighted columns of a curve that rises ever more slowly."""

    time: Floats
    weight: Floats
    target: Floats
    rising: Floats

    def oscillation(self, pole: complex) -> Complexes:
        return self.weight * np.exp(pole * self.time)

    def fit(self, pole: complex | None) -> tuple[complex, Floats]:
        """The amplitude of the ringing at this pole, and the weighted residuals."""
        design = self.rising
        if pole is not None:
            wave = self.oscillation(pole)
            free = np.column_stack([self.weight, wave.real, -wave.imag])
            design = np.hstack([design, free, -free])
        try:
            found = nnls(design, self.target)[0]
        except RuntimeError:
            found = lsq_linear(design, self.target, (0, np.inf)).x
        return complex(*(found[-5:-3] - found[-2:])), design @ found - self.target


def _rows_until(time: Floats, value: Floats, span: float) -> _CreepRows:
    """Single rows, spread over both t and ln t. Means of several would flatten the ringing."""
    last = time[time <= span][-1]
    wanted = [spread(time[0], last, MOST_ROWS // 2) for spread in (np.linspace, np.geomspace)]
    chosen = np.unique(np.searchsorted(time, np.minimum(wanted, last)))
    time, value = np.r_[0, time[chosen]], np.r_[0, value[chosen]]
    weight = 1 / (value + NOISE_FLOOR)
    tau = np.exp(np.arange(-2 * RETARDATION_SPACING, np.log(time[-1]) + 1, RETARDATION_SPACING))
    rising = np.column_stack([time / time[-1], -np.expm1(-time[:, None] / tau), np.sign(time)])
    return _CreepRows(time, weight, weight * value, weight[:, None] * rising)


def _best_tried(rows: _CreepRows) -> complex:
    """Of a grid of poles, the one that explains most of what a rising curve cannot."""
    limit, count = HIGHEST_FREQUENCY, TRIED_FREQUENCIES
    if rows.time[1] > LATE_START:
        limit, count = FASTEST_AFTER_LATE_START, TRIED_AFTER_LATE_START
    fastest = np.clip(np.pi / np.diff(rows.time[1:4]).min(), LOWEST_FREQUENCY, limit)
    poles = np.outer(np.geomspace(LOWEST_FREQUENCY, fastest, count), 1j - TRIED_DAMPINGS).ravel()
    smooth = np.linalg.qr(np.column_stack([rows.weight, rows.rising[:, :-1:2]]))[0]
    waves = rows.weight * np.exp(np.outer(poles, rows.time))
    waves -= waves @ smooth @ smooth.T
    pairs = np.linalg.qr(np.stack([waves.real, waves.imag], axis=2))[0]
    rest = rows.target - smooth @ (rows.target @ smooth)
    return complex(poles[((rest @ pairs) ** 2).sum(1).argmax()])


def _refined(rows: _CreepRows, start: complex) -> complex:
    """The pole of least squares; the amplitudes are solved for at each (variable projection)."""

    def pole(logs: Floats) -> complex:
        return complex(np.exp(logs[0]) * (1j - np.exp(logs[1])))

    def residual(logs: Floats) -> Floats:
        return rows.fit(pole(logs))[1]

    logs = np.log([start.imag, -start.real / start.imag])
    low, high = [logs[0] - 1, np.log(LEAST_DAMPING)], [logs[0] + 1, np.log(MOST_DAMPING)]
    found = least_squares(
        residual, logs.clip(low, high), bounds=(low, high), ftol=1e-4, max_nfev=25
    )
    return pole(found.x)


def _errors(rows: _CreepRows, amplitude: complex, pole: complex, scatter: float) -> Complexes:
    """The covariance factor of the amplitude and the pole, from the Jacobian of the fit."""
    by_amplitude = rows.oscillation(pole)
    by_pole = amplitude * rows.time * by_amplitude
    slopes = np.column_stack([by_amplitude.real, -by_amplitude.imag, by_pole.real, -by_pole.imag])
    factor = scatter * np.linalg.pinv(np.linalg.qr(slopes, mode="r"))
    return np.asarray(factor[::2] + 1j * factor[1::2], complex).T
