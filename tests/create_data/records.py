"""Synthetic records in time, with the material, the sampling and the errors drawn at random.

Each kind takes a generator, and gives the exact material and its record. Run as a module, this
measures how often the band holds:

python -m tests.create_data.records
"""

import numpy as np
from scipy.signal import fftconvolve, lfilter

from irt_core import Creep, Relaxation, Settings, StepStrain, read, reconstruct, to_moduli
from irt_core.export.tables import to_csv
from irt_core.synthetic import materials
from irt_core.synthetic.materials import Material
from tests.create_data.exact import creep, ramp


def log_uniform(rng, low, high, size=None):
    return np.exp(rng.uniform(np.log(low), np.log(high), size))


def draw_times(rng):
    """Even in ln t or in t."""
    first = log_uniform(rng, 1e-4, 1)
    if rng.random() < 0.35:
        return first * np.arange(1, int(log_uniform(rng, 300, 10_000)))
    return np.geomspace(first, first * log_uniform(rng, 3e2, 1e6), int(log_uniform(rng, 40, 500)))


def draw_material(rng, time):
    """A few modes, a broad liquid, a gel or a solid, which relaxes within these times."""
    first, last = time[0], time[-1]
    scale, longest = log_uniform(rng, 1, 1e6), log_uniform(rng, last / 30, last)
    broad = materials.power_law(scale, longest, rng.uniform(0.1, 0.6))
    modes = materials.maxwell(
        scale * log_uniform(rng, 1, 30, 2), log_uniform(rng, 3 * first, longest, 2)
    )
    return [
        modes + materials.maxwell(scale, longest),
        broad,
        broad + modes,
        materials.gel(scale, rng.uniform(0.15, 0.7)),
        broad + materials.spring(scale * log_uniform(rng, 0.3, 3)),
    ][rng.integers(5)]


def noisy(rng, exact, memory=0.0, floor=0.0):
    """With 0.2 to 5 % of noise, correlated by `memory` between rows, and a floor of the largest."""
    white = rng.normal(size=exact.size + 200)
    errors = lfilter([np.sqrt(1 - memory**2)], [1, -memory], white)[200:]
    return exact + np.hypot(log_uniform(rng, 0.002, 0.05) * exact, floor * exact.max()) * errors


def relaxation(rng, **errors):
    time = draw_times(rng)
    material = draw_material(rng, time)
    return material, Relaxation(time, noisy(rng, material.relaxation(time), **errors))


def with_a_floor(rng):
    return relaxation(rng, floor=log_uniform(rng, 1e-4, 1e-2))


def with_a_memory(rng):
    return relaxation(rng, memory=rng.uniform(0.5, 0.95))


def in_few_rows(rng, rows=(5, 13)):
    time = draw_times(rng)
    material = draw_material(rng, time)
    time = np.geomspace(time[0], time[-1], rng.integers(*rows))
    time = time[material.relaxation(time) > 1e-6 * material.relaxation(time[:1])]
    if time.size < 5:
        return in_few_rows(rng, rows)
    return material, Relaxation(time, noisy(rng, material.relaxation(time)))


def step_strain(rng):
    time = draw_times(rng)
    material = draw_material(rng, time)
    test = ramp(material, time, rise=time[0] * rng.uniform(4, 15))
    strain = test.strain * (1 + log_uniform(rng, 1e-5, 2e-3) * rng.normal(size=time.size))
    return material, StepStrain(time, noisy(rng, test.stress), strain)


def plain_creep(rng, **errors):
    time = draw_times(rng)
    material = draw_material(rng, time)
    return material, Creep(time, noisy(rng, creep(material, time).compliance, **errors))


def creep_with_a_memory(rng):
    return plain_creep(rng, memory=rng.uniform(0.5, 0.95))


def with_inertia(material, inertia, time):
    """J(t) of springs, Maxwell modes and a solvent that drive an inertia, from its poles."""
    moduli, rates = np.array([(term.strength, term.rate) for term in material.terms]).T
    # The state is the rate of strain, and the stress of each mode; the strain is its integral.
    system = np.diag(np.r_[-material.solvent_viscosity / inertia, -rates])
    system[0, 1:], system[1:, 0] = -1 / inertia, moduli
    poles, vectors = np.linalg.eig(system)
    residues = vectors[0] * np.linalg.inv(vectors)[:, 0] / inertia
    zt = np.outer(np.maximum(time, 0), poles)
    return ((np.expm1(zt) - zt) @ (residues / poles**2)).real


def ringing_creep(rng, unloaded=False, rows_a_period=(6, 60), most_damping=0.7):
    """A solid or a liquid that swings at 6 to 60 rows a period, with damping ratios up to 0.7."""
    modulus, swing = log_uniform(rng, 1, 1e4), log_uniform(rng, 3, 300)
    last = log_uniform(rng, 60, 3000) / swing
    step = 2 * np.pi / swing / log_uniform(rng, *rows_a_period)
    time = np.arange(step, last, step)
    if rng.random() < 0.4 and not unloaded:
        time = np.geomspace(step, last, int(log_uniform(rng, 100, 600)))
    slowest = materials.maxwell(modulus, last * log_uniform(rng, 0.1, 3))
    material = slowest if rng.random() < 0.5 else materials.spring(modulus)
    if rng.random() < 0.6:
        material += materials.maxwell(
            modulus * rng.uniform(0, 0.5, 3), log_uniform(rng, 0.3 / swing, last / 5, 3)
        )
    material += Material(
        solvent_viscosity=2 * log_uniform(rng, 0.02, most_damping) * modulus / swing
    )
    exact = with_inertia(material, modulus / swing**2, time)
    if unloaded:
        exact -= with_inertia(material, modulus / swing**2, time - last / 2)
    scatter = log_uniform(rng, 5e-4, 0.02)
    return material, Creep(time, exact * (1 + scatter * rng.normal(size=time.size)))


def sparsely_ringing_creep(rng):
    """The same with a light damping and 0.6 to 6 rows a period, in 30 rows or more."""
    while True:
        material, record = ringing_creep(rng, rows_a_period=(0.6, 6), most_damping=0.1)
        if record.time.size >= 30:
            return material, record


def green_kubo(rng):
    """The autocorrelation of a simulated stress of Rouse modes, over 100 to 3000 longest times."""
    tau = 1 / np.arange(1, rng.integers(2, 9)) ** rng.uniform(1.5, 2.5)
    moduli, step = log_uniform(rng, 0.5, 2, tau.size), log_uniform(rng, 0.005, 0.02)
    steps = int(min(log_uniform(rng, 100, 3000) / step, 200_000))
    stress = sum(
        lfilter([np.sqrt(g * (1 - keep**2))], [1, -keep], rng.normal(size=steps))
        for g, keep in zip(moduli, np.exp(-step / tau), strict=True)
    )
    found = fftconvolve(stress, stress[::-1])[steps - 1 :] / (steps - np.arange(steps))
    longest = int(log_uniform(rng, 3, 30) / step)
    lags = np.arange(1, longest)
    if rng.random() < 0.6:
        lags = np.unique(np.geomspace(1, longest, rng.integers(60, 250)).astype(int))
    return materials.maxwell(moduli, tau), Relaxation(lags * step, found[lags])


def tracked_bead(rng):
    """J(t) from the time-averaged squared displacement of one bead in a Jeffreys liquid."""
    steps, step = int(log_uniform(rng, 2e4, 2e5)), 0.01
    retardation, viscosity = log_uniform(rng, 0.05, 0.5), log_uniform(rng, 2, 30)
    keep = np.exp(-step / retardation)
    path = lfilter([np.sqrt((1 - keep**2) / 2)], [1, -keep], rng.normal(size=steps))
    path += np.cumsum(np.sqrt(step / viscosity) * rng.normal(size=steps))
    lags = np.unique(np.geomspace(1, steps / 30, 80).astype(int))
    squares = [np.mean((path[lag:] - path[:-lag]) ** 2) for lag in lags]
    # J = t/viscosity + 1 − exp(−t/retardation): one Maxwell mode beside a solvent.
    solvent = 1 / (1 / viscosity + 1 / retardation)
    tau = retardation + viscosity
    material = materials.maxwell((viscosity - solvent) / tau, tau)
    material += Material(solvent_viscosity=solvent)
    return material, Creep(lags * step, squares, from_bead=True)


KINDS = {
    "G(t)": relaxation,
    "G(t), noise floor": with_a_floor,
    "G(t), correlated noise": with_a_memory,
    "G(t), 5 to 12 rows": in_few_rows,
    "Green–Kubo": green_kubo,
    "step strain": step_strain,
    "creep": plain_creep,
    "creep, correlated noise": creep_with_a_memory,
    "creep that rings": ringing_creep,
    "creep that rings, in few rows": sparsely_ringing_creep,
    "a bead's displacement": tracked_bead,
}


def scores(material, record, result):
    """Covered, kept, confidently wrong, and the half-width over the error.

    The first is the share of the reliable times at which the band holds the exact G(t). The second
    is the share of the record's span that is reliable, where G(t) is above 1 % of |G*(1/t)|.
    """
    time, reliable = result.time, result.reliable
    exact, half = material.relaxation(time), (result.upper - result.lower) / 2
    miss = np.abs(result.modulus - exact)
    span = np.geomspace(record.time[0], record.time[-1], 200)
    span = span[material.relaxation(span) > 0.01 * np.abs(material.complex_modulus(1 / span))]
    kept = np.mean(np.interp(span, time, reliable, left=0, right=0) == 1)
    if not reliable.any():
        return np.nan, kept, False, np.nan
    wrong = reliable & (miss > 0.1 * exact) & (miss > 2 * half)
    width = np.median(half[reliable]) / np.median(miss[reliable])
    return np.mean((miss <= half)[reliable]), kept, wrong.any(), width


def directly(record):
    return reconstruct(to_moduli(record))


def at_chosen_frequencies(record):
    """Six a decade, in falling order, and a decade further than the record at both ends."""
    low, high = 0.1 / record.time[-1], 10 / record.time[0]
    omega = np.geomspace(high, low, round(6 * np.log10(high / low)))
    return reconstruct(to_moduli(record, omega=omega))


def with_points_left_out(record):
    sweep = to_moduli(record)
    return reconstruct(sweep, Settings(left_out=list(range(0, sweep.omega.size, 3))))


def through_a_table(record):
    return reconstruct(read(to_csv([to_moduli(record)]))[0])


PATHS = {
    "chosen frequencies": at_chosen_frequencies,
    "a third of the points left out": with_points_left_out,
    "exported as CSV and opened again": through_a_table,
}


def coverage(kinds, seeds, path=directly):
    """The means of `scores` over drawn records; of the last, the median."""
    drawn = (kind(np.random.default_rng(seed)) for kind in kinds for seed in seeds)
    table = np.array([scores(material, record, path(record)) for material, record in drawn])
    return (*np.nanmean(table[:, :3], 0), np.nanmedian(table[:, 3]))


if __name__ == "__main__":
    LINE = "{:34}{:8.0%}{:6.0%}{:7.0%}{:7.1f}"
    print(f"{'':34} covered  kept  wrong  width")
    for name, kind in KINDS.items():
        print(LINE.format(name, *coverage([kind], range(1000, 1060))), flush=True)
    for name, path in PATHS.items():
        print(LINE.format(name, *coverage(KINDS.values(), range(1000, 1012), path)), flush=True)
