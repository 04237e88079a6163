"""The automatic mode on the bank of real sweeps that lies beside the folder named by IRT_CORPUS.

python tests/benchmarks/real_sweeps.py survey          grades, exclusions, coverage and cost
python tests/benchmarks/real_sweeps.py held-out        the bank's scores, with thresholds that were
                                                       chosen without the source that is scored
python tests/benchmarks/real_sweeps.py sheets FOLDER   contact sheets of every G(t)

The faults are those that the bank's own script, sweep_bank.py, defines.
"""

import json
import os
import sys
import time
from collections import Counter
from functools import cache
from importlib import import_module
from pathlib import Path
from unittest.mock import patch

import numpy as np
from matplotlib.figure import Figure

from irt_core import Settings, Spectrum, reconstruct
from irt_core.relaxation.auto import valid_range
from irt_core.synthetic import materials as m

CHOICES = [
    {},
    *({"LEAST_SCATTER": value} for value in (0.01, 0.0225)),
    *({"CLEAR_MISS": clear, "SEVERE_MISS": 2 * clear} for clear in (0.067, 0.15)),
]
ROWS, COLUMNS = 7, 8


@cache
def scorer():
    sys.path.insert(0, str(Path(os.environ["IRT_CORPUS"]).resolve().parent))
    return import_module("sweep_bank")


def bank():
    """The source, name, ω and G* of each sweep, and whether it is a published master curve."""
    manifest = Path(scorer().__file__).with_name("sweeps") / "manifest.json"
    sources = [
        s["file"] for s in json.loads(manifest.read_text("utf-8")) for _ in range(s["sweeps"])
    ]
    for source, (name, omega, modulus, master) in zip(sources, scorer().bank(), strict=True):
        order = np.argsort(omega)
        yield source, name, omega[order], modulus[order], master


def timed(omega, modulus):
    start = time.process_time()
    result = reconstruct(Spectrum(omega, modulus.real, modulus.imag))
    return result, time.process_time() - start


def held_by_a_part(whole, omega, modulus, part):
    """The share of times, reliable in both, at which the band of a part holds the whole's curve."""
    if part.sum() < 8 or omega[part][-1] < 30 * omega[part][0]:
        return np.nan
    result = timed(omega[part], modulus[part])[0]
    value, _, reliable = scorer().at(whole, result.time)
    both = reliable & result.reliable
    if not (result.consistency.passed and both.any()):
        return np.nan
    return np.mean(((result.lower <= value) & (value <= result.upper))[both])


def dragging(omega, modulus):
    """The longest that a step of the upper edge takes, after the first."""
    sweep, steps = Spectrum(omega, modulus.real, modulus.imag), []
    for top in omega[-2:-7:-1]:
        start = time.process_time()
        reconstruct(sweep, Settings(omega_max=top, instrument_limits=False))
        steps.append(time.process_time() - start)
    return max(steps[1:])


def survey():
    counts, held, clean, costs = Counter(), [], [], []
    for seed, (_, name, omega, modulus, _) in enumerate(bank()):
        result, seconds = timed(omega, modulus)
        costs.append((seconds, name, omega, modulus))
        counts.update([result.grade, *(f"cause: {run.cause}" for run in result.set_aside)])
        counts.update(excluded=bool(result.set_aside), nowhere=not result.reliable.any())
        parts = omega > 9.9 * result.valid_range[0], omega < result.valid_range[1] / 9.9
        held.append([held_by_a_part(result, omega, modulus, part) for part in parts])
        if seed % 6 == 0:
            sweep = m.sample(m.maxwell([1e6, 1e4], [1e-2, 10]), 1e-3, 1e4, noise=0.005, seed=seed)
            clean.append(timed(sweep.omega, sweep.storage + 1j * sweep.loss)[1])
    print(len(costs), "sweeps:", dict(sorted(counts.items())))
    for end, shares in zip(("lowest", "highest"), np.transpose(held), strict=True):
        print(
            f"less the {end} decade: {np.nanmean(shares):.1%} held, of {np.isfinite(shares).sum()}"
        )
    unit, slowest = np.median(clean), sorted(costs, key=lambda cost: cost[0])[-5:]
    seconds, name = max((min(timed(*c[2:])[1] for _ in range(3)), c[1]) for c in slowest)
    print(f"in clean sweeps: the median costs {np.median([c[0] for c in costs]) / unit:.1f},")
    print(f"the slowest ({name}) {seconds / unit:.1f},")
    print(f"and a step of its edge {max(dragging(*c[2:]) for c in slowest) / unit:.1f}")


def held_out():
    """Each source is scored with the choice of thresholds that does best on the others."""
    sweeps, names = list(bank()), list(scorer().TARGETS)
    sources = np.array([sweep[0] for sweep in sweeps])
    found = np.empty((len(CHOICES), len(sweeps), len(names)))
    for scores, choice in zip(found, CHOICES, strict=True):
        with patch.dict(vars(valid_range), choice):
            faults = [scorer().faults(*sweep[2:], scorer().automatic) for sweep in sweeps]
        scores[:] = [[each.get(name, np.nan) for name in names] for each in faults]
        print(choice or "as shipped", tally(names, scores), flush=True)
    unseen = np.empty(found.shape[1:])
    for source in np.unique(sources):
        best = np.nansum(found[:, sources != source], axis=(1, 2)).argmin()
        unseen[sources == source] = found[best, sources == source]
        print(source, CHOICES[best] or "as shipped", tally(names, unseen[sources == source]))
    print("all, held out:", tally(names, unseen))


def tally(names, scores):
    pairs = zip(names, scores.T, strict=True)
    return "; ".join(f"{name} {np.nansum(s):.0f} of {np.isfinite(s).sum()}" for name, s in pairs)


def sheets(folder):
    sweeps, each = list(bank()), ROWS * COLUMNS
    for page, first in enumerate(range(0, len(sweeps), each), 1):
        figure = Figure(figsize=(16, 12))
        cells = figure.subplots(ROWS, COLUMNS).flat
        figure.subplots_adjust(0.005, 0.005, 0.995, 0.975, 0.03, 0.25)
        for cell, (_, name, omega, modulus, _) in zip(cells, sweeps[first:], strict=False):
            draw(cell, name, timed(omega, modulus)[0])
        figure.savefig(Path(folder) / f"sheet_{page}.png")


def draw(cell, name, result):
    """G(t), bold where it is reliable, with its band, the moduli at 1/ω and the excluded ranges."""
    sweep, x = result.spectrum, np.log(result.time)
    with np.errstate(all="ignore"):
        moduli = np.log(np.abs([sweep.storage, sweep.loss]))
        lower, curve, upper = np.log(
            np.maximum([result.lower, result.modulus, result.upper], 1e-99)
        )
    for run in result.set_aside:
        cell.axvspan(-np.log(run.omega_max) - 0.1, 0.1 - np.log(run.omega_min), color="mistyrose")
    cell.fill_between(x, lower, upper, color="lightsteelblue")
    cell.plot(-np.log(sweep.omega), moduli.T, ".", markersize=2.5)
    cell.plot(x, curve, "grey", x, np.where(result.reliable, curve, np.nan), "black")
    low, high = result.valid_range
    shown = np.append(
        moduli[:, (low <= sweep.omega) & (sweep.omega <= high)], curve[result.reliable]
    )
    shown = shown[np.isfinite(shown)]
    cell.set(xticks=[], yticks=[], ylim=(shown.min() - 0.5, shown.max() + 0.5))
    causes = ", ".join(run.cause for run in result.set_aside)
    cell.set_title(
        f"{name}\n{result.grade} {result.consistency.effect:.0%} {causes}", size=7, pad=2
    )


if __name__ == "__main__":
    {"survey": survey, "held-out": held_out, "sheets": sheets}[sys.argv[1]](*sys.argv[2:])
