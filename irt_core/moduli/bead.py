"""G* from the compliance of a bead, whose mean-squared displacement is averaged over its tracks.

The error of such an average grows with the lag and is strongly correlated, so the curve looks
smooth where it is wrong. J(t) is therefore fitted by a non-negative retardation spectrum, by
generalised least squares with the covariance that the averaging gives (Bartlett's formula).
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import product

import numpy as np
from scipy.special import gamma

from irt_core.arrays import Complexes, Flags, Floats
from irt_core.data.summary import Badge, Note
from irt_core.errors import InputError
from irt_core.moduli.creep import LEAST_GROWTH, from_creep
from irt_core.moduli.nonnegative import POWERS, NonNegativeFit, fit_terms, mode_times, spread
from irt_core.moduli.record import BOUNDS, ConditionedRecord, check_enough, usable, without_spikes
from irt_core.numerics.curves.averages import mode_covariances
from irt_core.relaxation.findings import percent

MOST_LAGS = 90  # evenly spaced in ln t; their neighbours repeat their errors
TRACK_LENGTHS = (np.inf, 2.0, 1.1)  # over the longest lag; the pairs run out towards a track's end
WHITE_SHARES = (1e-3, 0.03, 0.3, 3.0)  # independent scatter, over the averaging error at lag one
PRECISION = 2e-4  # of J: about what the spacing of the retardation times costs
ELASTICITY_GAIN = 8.0  # the χ² that elasticity has to gain over a Newtonian liquid
ARTEFACT_GAIN = 25.0  # and that motion blur or drift has to; set by tests/create_data/tracks.py
LEAST_SLOPE_WITH_BLUR = 0.7  # of ln J at the first lag; a flatter term could cancel the blur
LARGEST_ERROR = 0.15  # the relative standard error, of the displacement or of G*, at a lag in use
LEAST_SPAN = 10.0  # the ratio of lags that is kept in any case
# Motion blur raises J/t by half at most. A ballistic start raises it more, within microseconds.
BALLISTIC_RISE, BALLISTIC_SPAN, LATEST_BALLISTIC = 1.6, 30.0, 1e-3
WIDEST_DECADES = 15  # of the lags, and of the displacement
ROUNDING = 1e-10  # of a variance: keeps a smooth covariance positive definite
PROBES = 40
RESOLVED = 2.0  # standard deviations by which G′ must exceed zero

BLUR = Badge(
    "Motion blur subtracted",
    "note",
    "The displacement extrapolates to less than zero at a lag of zero, as it does when the bead "
    "moves during the exposure. That offset was subtracted.",
    code="blur_subtracted",
)
DRIFT = Badge(
    "Drift subtracted",
    "caution",
    "The displacement grows faster than diffusion allows, as it does with drift or active motion. "
    "A term in t² was subtracted. Better, subtract the drift from the tracks.",
    code="drift_subtracted",
)


@dataclass(frozen=True, eq=False)
class _Terms:
    """Flow, power laws, an instantaneous compliance and Voigt modes, in units of the last lag."""

    powers: Floats
    tau: Floats

    def in_time(self, time: Floats) -> Floats:
        return np.hstack([time[:, None] ** self.powers, -np.expm1(-time[:, None] / self.tau)])

    def in_frequency(self, omega: Floats) -> Complexes:
        """J* of each: Γ(1 + p)·(iω)^−p for t^p, and 1/(1 + iωτ) for a mode."""
        of_powers = gamma(1 + self.powers) * (-1j) ** self.powers * omega[:, None] ** -self.powers
        return np.hstack([of_powers, 1 / (1 + 1j * omega[:, None] * self.tau)])

    def steep_at(self, time: float) -> "_Terms":
        """Those that are still nearly proportional to t at this time."""
        u = np.minimum(time / self.tau, 100)
        least = LEAST_SLOPE_WITH_BLUR
        return _Terms(self.powers[self.powers > least], self.tau[u / np.expm1(u) > least])


@dataclass(frozen=True, eq=False)
class _Model:
    """A fit of the material's terms and of any artefacts, whose columns follow them."""

    terms: _Terms
    artefacts: tuple[Badge, ...]
    columns: Floats
    covariance: Floats
    fit: NonNegativeFit

    @property
    def own(self) -> slice:
        """The material's columns."""
        return slice(self.columns.shape[1] - len(self.artefacts))


def from_bead(time: Floats, compliance: Floats) -> ConditionedRecord:
    """The moduli at the lags that the tracks determine, with the errors of the averaging."""
    flaws = {
        "the lag time is not positive": time <= 0,
        "the displacement is not positive": compliance < BOUNDS[0],
    }
    (lags, values), notes = usable(time, compliance, flaws=flaws)
    if _is_ballistic(lags, values):
        return from_creep(time, compliance)
    lags, values, of_spikes = without_spikes(lags, values)
    lags, values = _thinned(lags, values)
    _check(lags, values)
    second, unit = lags[-1], values.max()
    t, y = lags / second, values / unit
    model = _best_model(t, y)
    weights, draws = model.fit.weights[model.own], model.fit.refits()[model.own]
    if newtonian := _newtonian(model, y):
        weights = np.r_[newtonian, np.zeros(weights.size - 1)]
    if not (weights.any() and draws.any(0).all()):
        raise InputError(
            "The displacement grows as t² throughout, so drift hides the thermal motion. "
            "Subtract the drift from the tracks, and average them again."
        )

    def modulus(omega: Floats) -> Complexes:
        if newtonian:
            return 1j * omega * second / (unit * newtonian)
        return 1 / (unit * model.terms.in_frequency(omega * second) @ weights)

    def covariance_factor(omega: Floats, best: Complexes) -> Complexes:
        return spread(best, 1 / (unit * model.terms.in_frequency(omega * second) @ draws))

    error = np.sqrt(model.covariance.diagonal()) / (model.columns[:, model.own] @ weights)
    at_lags = modulus(1 / lags)
    of_moduli = np.linalg.norm(covariance_factor(1 / lags, at_lags), axis=1) / np.abs(at_lags)
    last = lags[_determined(lags, np.maximum(error, of_moduli))][-1]
    omega = np.geomspace(1 / last, 1 / lags[0], PROBES)
    notes += (
        *of_spikes,
        "The displacement was fitted by a non-negative retardation spectrum. Its standard error "
        f"is {percent(error[0])} at the first lag and {percent(error[-1])} at the last.",
        *model.artefacts,
        *([_withheld(last, lags[-1])] if last < lags[-1] else []),
        *_hidden_elasticity(omega, modulus(omega), covariance_factor(omega, modulus(omega))),
    )
    return ConditionedRecord(modulus, covariance_factor, (1 / last, 1 / lags[0]), notes)


def _is_ballistic(time: Floats, compliance: Floats) -> bool:
    rate = (compliance / time)[time < BALLISTIC_SPAN * time[0]]
    return bool(time[0] < LATEST_BALLISTIC and rate.max() > BALLISTIC_RISE * rate[0])


def _check(lags: Floats, values: Floats) -> None:
    if max(np.ptp(np.log10(lags)), np.ptp(np.log10(values))) > WIDEST_DECADES:
        raise InputError(
            f"The lag times or the displacements span more than {WIDEST_DECADES} decades. "
            "Check the columns chosen."
        )
    if values[values.size // 2 :].max() < LEAST_GROWTH * values[0]:
        raise InputError(
            "The displacement falls with the lag time, so this is no mean-squared displacement. "
            "Check that the column is not an autocorrelation."
        )


def _thinned(time: Floats, values: Floats) -> tuple[Floats, Floats]:
    """At most `MOST_LAGS` distinct lags. The rows at one lag are averaged."""
    lags, place, count = np.unique(time, return_inverse=True, return_counts=True)
    rows = np.arange(lags.size)
    if lags.size > MOST_LAGS:
        rows = np.unique(np.searchsorted(lags, np.geomspace(lags[0], lags[-1], MOST_LAGS)))
    check_enough(lags[rows])
    return lags[rows], (np.bincount(place, values) / count)[rows]


def _best_model(t: Floats, y: Floats) -> _Model:
    """The material alone, and beside it each artefact that the data proves."""
    terms = _Terms(np.r_[1.0, POWERS, 0.0], mode_times(t))
    best = _model(t, y, terms, ())
    for artefact in DRIFT, BLUR:
        terms = terms.steep_at(t[0]) if artefact is BLUR else terms
        artefacts = (*best.artefacts, artefact)
        trial = fit_terms(_columns(t, terms, artefacts), y, best.covariance)
        if best.fit.chi_squared - trial.chi_squared > ARTEFACT_GAIN:
            best = _model(t, y, terms, artefacts)
    return best


def _columns(t: Floats, terms: _Terms, artefacts: tuple[Badge, ...]) -> Floats:
    of_artefacts = (t**2 if artefact is DRIFT else -np.ones(t.size) for artefact in artefacts)
    return np.column_stack([terms.in_time(t), *of_artefacts])


def _model(t: Floats, y: Floats, terms: _Terms, artefacts: tuple[Badge, ...]) -> _Model:
    """The fit with the likeliest covariance, whose size comes from the residuals."""
    columns = _columns(t, terms, artefacts)
    # The covariance depends on the curve. To start with, the relative error grows as the lag.
    fit = fit_terms(columns, y, np.diag((y * np.minimum(t / t[0], 1e3)) ** 2))
    for _ in range(2):
        curve = np.maximum(columns @ fit.weights, PRECISION * y)
        fits = []
        for shape in _covariances(t, curve):
            with suppress(np.linalg.LinAlgError):  # lags too far apart for double precision
                fits.append((fit_terms(columns, y, shape), shape))
        fit, shape = min(fits, key=lambda pair: _deviance(pair[0]))
    covariance = shape * fit.chi_squared / fit.freedom
    covariance += np.diag((PRECISION * curve) ** 2 + ROUNDING * covariance.diagonal())
    return _Model(terms, artefacts, columns, covariance, fit_terms(columns, y, covariance))


def _deviance(fit: NonNegativeFit) -> float:
    """−2 ln of the likelihood, with the size of the covariance at its best."""
    return float(fit.target.size * np.log(fit.chi_squared + 1e-200) + fit.log_determinant)


def _covariances(t: Floats, curve: Floats) -> Iterator[Floats]:
    """Independent scatter alone, and beside the averaging error of tracks of several lengths."""
    white = np.diag(curve**2)
    yield white
    tau, weights, terms = mode_covariances(t, curve, "displacement")
    averaging = np.einsum("k,kij->ij", weights, terms) if tau.size else np.zeros_like(white)
    if not averaging[0, 0] > 0:
        return
    averaging *= white[0, 0] / averaging[0, 0]
    averaging += ROUNDING * np.diag(averaging.diagonal())
    for length, share in product(TRACK_LENGTHS, WHITE_SHARES):
        growth = 1 / (1 - t / length)
        yield averaging * np.outer(growth, growth) + share**2 * white


def _newtonian(model: _Model, y: Floats) -> float | None:
    """The weight of flow, if flow alone explains the data (a likelihood-ratio test)."""
    columns = np.column_stack([model.columns[:, 0], model.columns[:, model.own.stop :]])
    fit = fit_terms(columns, y, model.covariance)
    enough = fit.chi_squared - model.fit.chi_squared < ELASTICITY_GAIN
    return float(fit.weights[0]) if enough else None


def _determined(lags: Floats, error: Floats) -> Flags:
    return np.logical_and.accumulate((error < LARGEST_ERROR) | (lags <= LEAST_SPAN * lags[0]))


def _withheld(last: float, longest: float) -> Badge:
    return Badge(
        "Long lags withheld",
        "note",
        f"No moduli are given for the lags from {last:.3g} to {longest:.3g} s, where the standard "
        f"error exceeds {percent(LARGEST_ERROR)}. Track more beads, or for longer.",
        code="long_lags_withheld",
        values={"time_max": float(last)},
    )


def _hidden_elasticity(omega: Floats, modulus: Complexes, factor: Complexes) -> tuple[Note, ...]:
    """A finding on the frequencies at which the storage modulus cannot be told from zero."""
    floor = RESOLVED * np.linalg.norm(factor.real, axis=1)
    hidden = (modulus.real <= floor) & (modulus.real < modulus.imag)
    if not hidden.any():
        return ()
    values = {"omega_min": float(omega[hidden][0]), "omega_max": float(omega[hidden][-1])}
    if modulus.real.any():
        label = "Elasticity partly hidden"
        words = (
            f"From {values['omega_min']:.3g} to {values['omega_max']:.3g} rad/s the storage "
            "modulus is mostly below the noise floor. Do not quote it there."
        )
    else:
        label = "No elasticity resolved"
        words = (
            "The bead diffuses as in a Newtonian liquid, so the storage modulus is given as zero. "
            f"The errors could hide about {percent(np.median(floor / modulus.imag))} of the loss "
            "modulus."
        )
    return (Badge(label, "note", words, code="elasticity_unresolved", values=values),)
