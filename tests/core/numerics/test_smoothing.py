import numpy as np
import pytest

from irt_core.numerics.curves.edges import first_node, join, scan, unbiased
from irt_core.numerics.curves.samples import MOST_BINS, Samples, binned, scatter, spikes
from irt_core.numerics.curves.smoothing import smooth

X = np.linspace(-8, 3, 200)
ONES = np.ones(X.size)
DECAY = np.exp(-0.5 * X - np.exp(X))
NOISE = np.random.default_rng(0).standard_normal(X.size)


def test_binning_bounds_the_rows_and_keeps_their_sum():
    x = np.log(np.arange(1, 100_000))
    samples = binned(x, np.sin(x))
    assert samples.x.size <= MOST_BINS + 1
    assert samples.count @ samples.y == pytest.approx(np.sin(x).sum())


def test_scatter_is_the_noise_whatever_the_trend():
    assert np.median(scatter(X, X**3 + 0.1 * NOISE, ONES)) == pytest.approx(0.1, rel=0.2)


def test_spikes_are_single_rows_and_never_a_step_or_a_swing():
    y = DECAY * (1 + 0.001 * NOISE)
    y[[0, 70]] *= 5, 0
    assert np.flatnonzero(spikes(y)).tolist() == [0, 70]
    assert not spikes((X > 0) + 0.001 * NOISE).any()
    assert not spikes(np.cos(30 * X)).any()


def test_clean_samples_are_interpolated():
    curve = smooth(Samples(X[::6], DECAY[::6], ONES[::6]))
    assert curve(X[:160]) == pytest.approx(DECAY[:160], rel=1e-3)


def test_noise_is_reduced_and_the_draws_match_what_is_left():
    curve = smooth(Samples(X, DECAY * (1 + 0.02 * NOISE), ONES))
    left = np.std(curve(X[:150]) / DECAY[:150] - 1)
    assert left < 0.008
    assert curve.noise == pytest.approx(0.02, rel=0.3)
    assert 0.5 < np.std(curve.errors(X[:150], 50) / DECAY[:150]) / left < 2.5


def test_scan_finds_an_exponent():
    def columns(p):
        return np.exp(p[:, None] * X)[..., None]

    fit = scan(columns, 3 * np.exp(0.37 * X), np.exp(0.37 * X), -1, 1)
    assert (fit.parameter, *fit.coefficients) == pytest.approx((0.37, 3), rel=1e-4)


def test_a_join_without_overlap_has_no_corner():
    x = np.array([-20, -1e-3, 0, 1e-3])
    y = join(x, np.sin, np.ones_like, edge=0.0, inward=1, overlap=0.0)
    assert y == pytest.approx([1, -1e-3, 0, 1e-3], abs=1e-5)


def test_the_nodes_carry_the_area_of_a_power_law():
    t = np.geomspace(1e-3, 1, 60)
    values = np.r_[first_node(t, t**-0.5), unbiased(t, t**-0.5)]
    assert np.trapezoid(values, np.r_[0, t]) == pytest.approx(2, rel=1e-4)
