"""How often the band of J(t) and the stated error of a Prony series hold, on synthetic materials.

    python -m tests.benchmarks.series_claims

Every path starts from random materials with 2 % noise; a record in time has 1 %.
"""

from dataclasses import replace

import numpy as np

from irt_core import (
    InputError,
    Settings,
    creep_compliance,
    prony,
    reconstruct,
    superpose,
    to_moduli,
)
from irt_core.synthetic.materials import sample
from tests.create_data.exact import creep, ramp
from tests.create_data.materials import random_material

SEEDS = range(100, 160)
NOISE, RECORD_NOISE = 0.02, 0.01


def sweep(material, low, high, seed, **settings):
    return reconstruct(sample(material, low, high, noise=NOISE, seed=seed), Settings(**settings))


def paper(*arguments):
    return sweep(*arguments, conditioning="paper")


def master_curve(material, low, high, seed):
    """Isotherms of three decades each, which together cover the same frequencies."""
    shifts, sweeps = np.geomspace(low, high / 1e3, 5), []
    for n, shift in enumerate(shifts):
        part = sample(material, shift, 1e3 * shift, 6, noise=NOISE, seed=10 * seed + n)
        sweeps.append(replace(part, omega=part.omega * shifts[2] / shift))
    return reconstruct(superpose(sweeps, reference=sweeps[2], vertical="none").spectrum)


def scatter(seed, size):
    return np.random.default_rng(seed).normal(1, RECORD_NOISE, size)


def step_strain(material, low, high, seed):
    record = ramp(material, np.geomspace(1 / high, 1 / low, 400), 5 / high)
    return reconstruct(to_moduli(replace(record, stress=record.stress * scatter(seed, 400))))


def creep_test(material, low, high, seed):
    record = creep(material, np.geomspace(1 / high, 1 / low, 400))
    return reconstruct(
        to_moduli(replace(record, compliance=record.compliance * scatter(seed, 400)))
    )


def scores(material, result):
    found, series = creep_compliance(result), prony(result)
    exact, kept = creep(material, found.time).compliance, found.reliable
    source, checked = series.source, series.checked
    time, true = source.time[checked], material.relaxation(source.time[checked])
    distance = np.abs(series.relaxation(time) - true)
    allowed = (series.error * source.modulus + source.upper - source.modulus)[checked]
    return (
        np.mean(((found.lower <= exact) & (exact <= found.upper))[kept]),
        np.mean(np.abs(found.compliance / exact - 1)[kept]),
        np.mean(distance <= series.error * true),
        np.mean(distance <= allowed),
        np.mean(distance / true),
        series.tau.size,
    )


if __name__ == "__main__":
    print(f"{'':14}J in band  J error  within stated  plus band  series error  terms  refused")
    for path in sweep, paper, master_curve, step_strain, creep_test:
        rows = []
        for seed in SEEDS:
            material, low, high = random_material(seed)
            try:
                rows.append(scores(material, path(material, low, high, seed)))
            except InputError:
                continue
        (inside, _, stated, banded, _, _), middle = np.mean(rows, 0), np.median(rows, 0)
        print(
            f"{path.__name__:14}{inside:9.3f}{middle[1]:9.2%}{stated:15.3f}{banded:11.3f}"
            f"{middle[4]:14.2%}{middle[5]:7.0f}{len(SEEDS) - len(rows):9}"
        )
