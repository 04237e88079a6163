import tracemalloc

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from irt_core.numerics.grid import log_grid
from irt_core.numerics.kernel import direct_sums, fast_sums, interval_shares


def test_a_triangle_gives_its_closed_forms():
    t = np.geomspace(1e-2, 50, 30)
    triangle = np.array([1.0, 0.0])
    cosine, sine = direct_sums(np.array([0.0, 1.0]), triangle, triangle, t)
    np.testing.assert_allclose(cosine, 2 * np.sin(t / 2) ** 2 / t**2, rtol=1e-12)
    np.testing.assert_allclose(sine, 1 / t - np.sin(t) / t**2, rtol=1e-9)


def test_no_digits_are_lost_at_small_times():
    t, triangle = np.array([1e-12]), np.array([1.0, 0.0])
    cosine, sine = direct_sums(np.array([0.0, 1.0]), triangle, triangle, t)
    assert cosine == pytest.approx(1 / 2, rel=1e-12)
    assert sine == pytest.approx(t / 6, rel=1e-12, abs=0)


def test_the_sum_is_the_one_printed_in_the_paper():
    rng = np.random.default_rng(0)
    omega, f, t = np.append(0, np.sort(rng.uniform(0, 9, 20))), rng.normal(size=21), 1.7
    slopes = np.diff(f) / np.diff(omega)
    terms = slopes * np.diff([np.cos(omega * t), np.sin(omega * t)]) / t**2
    np.testing.assert_allclose(interval_shares(omega, f, f, t), terms, atol=1e-12)
    sums = np.ravel(direct_sums(omega, f, f, np.array([t])))
    np.testing.assert_allclose(sums, terms.sum(1) + np.array([0, f[0] / t]))


def test_a_spring_survives_thirty_decades():
    grid = log_grid((1e-15, 1e15), (1e-22, 1e19), 20_000, 100)
    eta = np.append(0, 1 / grid.omega[1:])
    for _, sine in (fast_sums(grid, eta, eta), direct_sums(grid.omega, eta, eta, grid.time)):
        np.testing.assert_allclose(2 / np.pi * sine, 1, rtol=1e-4)


@given(
    decades=st.floats(0.4, 20),
    nodes=st.integers(50, 3000),
    times=st.integers(10, 300),
    seed=st.integers(0, 999),
)
def test_the_fast_sum_equals_the_direct_sum(decades, nodes, times, seed):
    top = 10**decades
    grid = log_grid((1.0, top), (0.01, 10 * top), nodes, times)
    assert grid.omega.size > nodes
    assert grid.time[[0, -1]] == pytest.approx([1 / top, 1], rel=1e-12, abs=0)
    rng = np.random.default_rng(seed)
    eta = (1 + 1j * grid.omega * top ** -rng.random()) ** -rng.uniform(0.2, 1) + rng.random() * 1j
    expected = direct_sums(grid.omega, eta.real, eta.imag, grid.time)
    one = fast_sums(grid, eta.real, eta.imag)
    many = fast_sums(grid, np.array([eta.real] * 2), np.array([eta.imag] * 2))
    for found in (one, np.array(many)[:, 1]):
        np.testing.assert_allclose(found * grid.time, expected * grid.time, rtol=1e-8, atol=1e-11)


def test_the_direct_sum_never_holds_the_whole_kernel():
    nodes, at = np.linspace(0, 1, 5000), np.geomspace(1, 100, 1000)
    tracemalloc.start()
    direct_sums(nodes, nodes, nodes, at)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 8 * nodes.size * at.size / 2
