"""The mean of several loadings of one material, with the scatter between them as its error.

The mean is that of ln G* = ln|G*| + iδ, since errors of gap and trimming multiply the moduli. The
loadings' deviations from it, over √(n(n − 1)), are a factor of its covariance. They are widened by
Student's t over the normal quantile, so that the band made from them holds for a small n.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import combinations
from os.path import commonprefix

import numpy as np
from scipy.interpolate import Akima1DInterpolator
from scipy.special import ndtri, stdtrit

from irt_core.arrays import Complexes, Floats, Indices
from irt_core.data.derivation import Derivation
from irt_core.data.measurements import Replicate, Spectrum, assumed_in
from irt_core.data.rounding import two_figures
from irt_core.data.selection import FEWEST_FREQUENCIES, NARROWEST_RATIO, modulus_flaws, select
from irt_core.data.summary import Badge, Remarks
from irt_core.data.uncertainty import Uncertainty
from irt_core.errors import InputError
from irt_core.relaxation.findings import percent
from irt_core.settings import Settings

MOST_REPLICATES = 100
SAME_FREQUENCY = 1e-3  # in ln ω: what a file's rounding can account for
NOTABLE_LOSS = np.log(1.5)  # of a loading's range, in ln ω, outside the range that all share
SAME_TEMPERATURE = 2.0  # K
LARGEST_SCATTER = 0.5  # the standard deviation of ln G* beyond which these are no replicates
SIGNIFICANCE = 0.05  # of Grubbs's test, for all the loadings together
LEAST_OUTLIER = 0.05  # in ln G*: a nearer loading is not named, however well the others agree
# Grubbs's test has little power with three loadings, so one this far off needs only this ratio.
GROSS_OUTLIER, GROSS_RATIO = 0.3, 4.0


@dataclass(frozen=True, eq=False)
class _Loading:
    """The usable `rows` of one sweep, by rising x = ln ω, and ln G* there."""

    name: str
    sweep: Spectrum
    rows: Indices
    notes: tuple[str, ...]

    @property
    def x(self) -> Floats:
        return np.log(self.sweep.omega[self.rows])

    @property
    def log_modulus(self) -> Complexes:
        return np.log(self.sweep.storage[self.rows] + 1j * self.sweep.loss[self.rows])


def average(
    sweeps: Iterable[Spectrum], *, left_out: Sequence[Sequence[int]] | None = None
) -> Spectrum:
    """The geometric mean of replicate sweeps, over the frequencies that they all cover.

    Its `uncertainty` is that of the mean, and `reconstruct` adds it to the band. An outlying
    loading is named in its `notes` and `findings`, and stays in the mean.

    Parameters
    ----------
    sweeps : iterable of Spectrum
        Two or more loadings of one material. Their frequencies may differ.
    left_out : sequence of sequences of int, optional
        For each sweep, the positions of the points to exclude.

    Examples
    --------
    >>> omega = np.geomspace(0.01, 100, 41)
    >>> mean = average([Spectrum(omega, g * omega**0.5, g * omega**0.5) for g in (80, 100, 125)])
    >>> round(float(mean.storage[20])), mean.label
    (100, 'Mean of 3')
    """
    replicates = _checked(sweeps, left_out)
    loadings = _loadings(replicates)
    x = _shared_frequencies(loadings)
    values = np.array([_resampled(one.x, one.log_modulus, x) for one in loadings])
    mean, count = values.mean(0), len(loadings)
    scatter = float(np.sqrt(count / (count - 1) * np.mean(np.abs(values - mean) ** 2)))
    findings = (_scatter(count, scatter), *_outlier(loadings, values))
    doubts = _doubts(loadings, values, scatter)
    inherited = [f"{one.name}: {text}" for one in loadings for text in one.sweep.warnings]
    kelvins = [one.sweep.temperature for one in loadings if one.sweep.temperature]
    modulus, assumed = np.exp(mean), assumed_in(one.sweep for one in loadings)
    return Spectrum(
        np.exp(x),
        modulus.real,
        modulus.imag,
        symbol=loadings[0].sweep.symbol,
        symbol_assumed=all(one.sweep.symbol_assumed for one in loadings),
        label=_label([one.sweep.label for one in loadings]),
        temperature=float(np.mean(kelvins)) if kelvins else None,
        notes=(*(f.detail for f in findings), *doubts, *_notes(loadings, x)),
        warnings=(*doubts, *inherited),
        uncertainty=_uncertainty(loadings, x, values - mean),
        derivation=Derivation("replicates", doubts=doubts, findings=(*findings, *assumed)),
        sources=_sources(loadings),
        replicates=replicates,
    )


def _checked(
    sweeps: Iterable[Spectrum], left_out: Sequence[Sequence[int]] | None
) -> tuple[Replicate, ...]:
    given = list(sweeps) if isinstance(sweeps, Iterable) else [sweeps]
    for sweep in given:
        if not isinstance(sweep, Spectrum):
            raise InputError(
                f"average needs a list of frequency sweeps, and was given a {type(sweep).__name__}."
                " Take the items of what read returns, and pass a time-domain test through "
                "to_moduli first."
            )
    if not 2 <= len(given) <= MOST_REPLICATES:
        raise InputError(
            f"A mean needs 2 to {MOST_REPLICATES} sweeps, not {len(given)}. Give one for each "
            "loading of the material."
        )
    if len({sweep.symbol for sweep in given}) > 1:
        raise InputError("Some sweeps are in shear and some in tension. Average each kind apart.")
    excluded = [()] * len(given) if left_out is None else left_out
    try:
        pairs = [(sweep, list(rows)) for sweep, rows in zip(given, excluded, strict=True)]
    except (TypeError, ValueError):
        raise InputError("left_out needs a list of positions for each sweep.") from None
    return tuple(Replicate(s, tuple(map(int, Settings(left_out=r).left_out))) for s, r in pairs)


def _loadings(replicates: Sequence[Replicate]) -> list[_Loading]:
    labels, loadings = [sweep.label for sweep, _ in replicates], []
    for n, (sweep, left_out) in enumerate(replicates, 1):
        name = f"“{sweep.label}”" if sweep.label else f"Replicate {n}"
        if sweep.label and labels.count(sweep.label) > 1:
            name = f"Replicate {n} of {name}"
        flaws = modulus_flaws(sweep.storage, sweep.loss, keep_negative=True)
        try:
            used = select(sweep.omega, Settings(left_out=list(left_out)), flaws)
        except InputError as problem:
            raise InputError(f"{name} cannot be averaged. {problem}") from None
        loadings.append(_Loading(name, sweep, used.rows, used.notes))
    return loadings


def _shared_frequencies(loadings: Sequence[_Loading]) -> Floats:
    """ln ω of the sparsest loading within the range that all cover, from edge to edge."""
    starts_last = max(loadings, key=lambda one: one.x[0])
    ends_first = min(loadings, key=lambda one: one.x[-1])
    low, high = starts_last.x[0], ends_first.x[-1]
    within = [x[(x > low - SAME_FREQUENCY) & (x < high + SAME_FREQUENCY)] for x in _grids(loadings)]
    x = min(within, key=len)
    if x.size < FEWEST_FREQUENCIES or high - low < np.log(NARROWEST_RATIO):
        raise InputError(
            f"The sweeps share too few frequencies for a mean: {starts_last.name} starts at "
            f"{np.exp(low):.3g} rad/s, and {ends_first.name} ends at {np.exp(high):.3g} rad/s. "
            "Leave one of them out, or measure them over the same range."
        )
    half_step = np.median(np.diff(x)) / 2
    return np.concatenate([[low], x[(x > low + half_step) & (x < high - half_step)], [high]])


def _grids(loadings: Sequence[_Loading]) -> list[Floats]:
    """The different frequencies of each."""
    grids = [one.x for one in loadings]
    return [x[np.unique(np.rint((x - x[0]) / SAME_FREQUENCY), return_index=True)[1]] for x in grids]


def _resampled(at: Floats, values: Complexes, x: Floats) -> Complexes:
    """Rows of values at x: pooled about the nearest x, then interpolated without overshoot."""
    beyond = 1.5 * x[0] - 0.5 * x[1], 1.5 * x[-1] - 0.5 * x[-2]
    edges = np.concatenate([beyond[:1], (x[1:] + x[:-1]) / 2, beyond[1:]])
    pool = np.searchsorted(edges, at)
    # Outside, only the nearest row counts. It keeps the edges from being extrapolated.
    kept = slice(max(np.searchsorted(pool, 1) - 1, 0), np.searchsorted(pool, edges.size) + 1)
    _, first, counts = np.unique(pool[kept], return_index=True, return_counts=True)
    centres = np.add.reduceat(at[kept], first) / counts
    means = (np.add.reduceat(values[kept], first).T / counts).T
    real, imaginary = (
        Akima1DInterpolator(centres, part, method="makima")(x, extrapolate=True)
        for part in (means.real, means.imag)
    )
    return real + 1j * imaginary


def _uncertainty(loadings: Sequence[_Loading], x: Floats, deviations: Complexes) -> Uncertainty:
    """The standard error of the mean, and the errors that derived loadings may all share."""
    count = len(loadings)
    widening = stdtrit(count - 1, 0.975) / ndtri(0.975)
    columns = [deviations.T * widening / np.sqrt(count * (count - 1))]
    stated = [(one, one.sweep.uncertainty) for one in loadings if one.sweep.uncertainty]
    columns += [_resampled(one.x, u.changes[one.rows], x) / np.sqrt(count) for one, u in stated]
    windows = [u.window for _, u in stated if u.window]
    return Uncertainty(
        np.hstack(columns),
        causal=sum(u.causal for _, u in stated) == count,
        window=(max(w[0] for w in windows), min(w[1] for w in windows)) if windows else None,
    )


def _scatter(count: int, scatter: float) -> Badge:
    detail = (
        f"This is the mean of {count} loadings, which scatter by {percent(scatter)} (one standard "
        "deviation). The band includes that scatter."
    )
    if count == 2:
        detail += (
            " Two loadings say little about it: a third would narrow the band about threefold."
        )
    values = {"count": count, "scatter": scatter}
    return Badge(f"Mean of {count}", "note", detail, code="replicates", values=values)


def _outlier(loadings: Sequence[_Loading], values: Complexes) -> list[Badge]:
    """The loading that is furthest from the rest, if it fails Grubbs's test on that distance."""
    if (count := len(loadings)) < 3:
        return []
    k = int(np.linalg.norm(values - values.mean(0), axis=1).argmax())
    others = np.delete(values, k, axis=0)
    apart = values[k] - others.mean(0)
    distance = float(np.sqrt(np.mean(np.abs(apart) ** 2)))
    expected = np.sqrt(others.var(0, ddof=1).mean() * count / (count - 1))
    critical = float(stdtrit(count - 2, 1 - SIGNIFICANCE / (2 * count)))
    if distance > GROSS_OUTLIER:
        critical = min(critical, GROSS_RATIO)
    if distance <= max(critical * expected, LEAST_OUTLIER):
        return []
    level = float(apart.real.mean())
    how = f"it differs in shape from the others, by {percent(distance)}"
    if abs(level) > distance / 2:
        how = f"it is {np.exp(level):.3g} times as stiff as the others"
    detail = (
        f"{loadings[k].name} is an outlier: {how}. It is in the mean; if that loading was at "
        "fault, average again without it."
    )
    facts = {"position": k, "ratio": float(np.exp(level))}
    return [Badge("Outlying loading", "caution", detail, code="outlying_replicate", values=facts)]


def _doubts(loadings: Sequence[_Loading], values: Complexes, scatter: float) -> tuple[str, ...]:
    """Reasons to think that these are not independent loadings of one material."""
    doubts = []
    kelvins = [one.sweep.temperature for one in loadings if one.sweep.temperature]
    if kelvins and (span := np.ptp(kelvins)) > SAME_TEMPERATURE:
        doubts.append(
            f"The temperatures differ by {two_figures(span)} K, so these may be isotherms for a "
            "master curve, and not replicates."
        )
    if scatter > LARGEST_SCATTER:
        doubts.append(
            f"The loadings differ by a factor of about {two_figures(np.exp(scatter))}, which is "
            "too much for replicates. Check that they are of one material, and their units."
        )
    pairs = combinations(zip(loadings, values, strict=True), 2)
    if twins := next(((a, b) for (a, y), (b, z) in pairs if np.array_equal(y, z)), None):
        doubts.append(
            f"{twins[0].name} and {twins[1].name} hold the same numbers, so the band is too "
            "narrow. Leave one of them out."
        )
    return tuple(doubts)


def _notes(loadings: Sequence[_Loading], x: Floats) -> list[str]:
    """What was not used, and what the loadings' own notes say; each sentence once."""
    notes = []
    if any(max(x[0] - one.x[0], one.x[-1] - x[-1]) > NOTABLE_LOSS for one in loadings):
        notes.append(
            f"The mean covers {np.exp(x[0]):.3g} to {np.exp(x[-1]):.3g} rad/s, which all the "
            "loadings share. Their points outside that range are not used."
        )
    whose: dict[str, list[str]] = {}
    for one in loadings:
        for note in dict.fromkeys((*one.sweep.notes, *one.notes)):
            whose.setdefault(note, []).append(one.name)
    for note, names in whose.items():
        notes.append(
            f"{'Each loading' if len(names) == len(loadings) else ', '.join(names)}: {note}"
        )
    return notes


def _sources(loadings: Sequence[_Loading]) -> Remarks:
    """The name, file and checksum of each loading."""
    return tuple(
        (f"Replicate {n}", "; ".join(filter(None, [one.sweep.label, *map(": ".join, remarks)])))
        for n, one in enumerate(loadings, 1)
        for remarks in [one.sweep.provenance]
    )


def _label(labels: Sequence[str]) -> str:
    """What the labels start with, up to the end of a word or the start of a number."""
    shared = commonprefix(list(labels))  # noqa: RUF071 (these are names, not paths)
    following = {label[len(shared) :][:1] for label in labels}
    for kind in str.isdigit, str.isalpha:
        if any(map(kind, following)):
            while shared and kind(shared[-1]):
                shared = shared[:-1]
    shared = shared.rstrip(" _-–,;:.#([=")
    return f"{shared}, mean of {len(labels)}" if shared else f"Mean of {len(labels)}"
