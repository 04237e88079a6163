"""One mistyped frequency or time is a suspect row, and splits nothing."""

import numpy as np
import pytest

from irt_core import InputError, read
from irt_core.reading.meaning.suspect_rows import mistyped

OMEGA = np.geomspace(0.01, 10, 22)


def sweep(make, written, true=OMEGA, noise=0.0, level=1.0):
    scatter = 1 + noise * np.random.default_rng(1).standard_normal((2, true.size))
    g = make.moduli(true, level)
    return make.lines(written, g.real * scatter[0], g.imag * scatter[1])


@pytest.mark.parametrize("factor", [10, 0.1, 1000, 3])
@pytest.mark.parametrize("row", [0, 1, 2, 9, 19, 20, 21])
@pytest.mark.parametrize("direction", [1, -1])
def test_the_row_is_excluded_and_named(make, factor, row, direction):
    true = OMEGA[::direction]
    written = true * np.where(np.arange(true.size) == row, factor, 1)
    (found,) = read((make.header + sweep(make, written, true, noise=0.01)).encode())
    np.testing.assert_allclose(found.omega, np.delete(true, row), rtol=1e-6)
    assert found.findings["suspect_rows"].values == {"count": 1}
    assert found.origin.left_out[0].lines == (row + 2,)


@pytest.mark.parametrize("row", [0, 5, 21])
def test_in_one_of_several_sweeps(make, row):
    written = OMEGA * np.where(np.arange(OMEGA.size) == row, 10, 1)
    parts = sweep(make, OMEGA), sweep(make, written, level=2), sweep(make, OMEGA, level=3)
    found = read((make.header + "".join(parts)).encode())
    assert [s.omega.size for s in found] == [22, 21, 22]
    assert ["suspect_rows" in s.findings for s in found] == [False, True, False]


def test_on_a_plateau_and_in_time(make):
    written = OMEGA * np.where(np.arange(OMEGA.size) == 8, 10, 1)
    (gel,) = read((make.header + make.lines(written, 1e3 * OMEGA**0.01, 16.0)).encode())
    (curve,) = read(f"t (s),G(t) (Pa)\n{make.lines(written, 1e3 * OMEGA**-0.4)}".encode())
    assert (gel.omega.size, curve.time.size) == (21, 21)


def test_several_mistyped_rows_in_a_row_are_asked_about(make):
    written = OMEGA * np.where(np.isin(np.arange(OMEGA.size), (8, 9, 10, 11)), 10, 1)
    with pytest.raises(InputError, match="jumps back in line 14"):
        read((make.header + sweep(make, written)).encode())


@pytest.mark.parametrize("noise", [0, 0.03])
def test_no_row_of_a_true_sweep_is_suspect_however_it_is_spaced(make, noise):
    random = np.random.default_rng(0)
    axes = [np.r_[0.001, OMEGA, 500], np.r_[1:10, 10:101:10], np.r_[OMEGA, 1], np.tile(OMEGA, 3)]
    axes += [np.r_[OMEGA, OMEGA[::-1]], np.r_[OMEGA[:9], 5, OMEGA[9:]], np.repeat(OMEGA, 2)]
    axes += [np.sort(10 ** random.uniform(-2, 2, 20)) for _ in range(100)]
    for omega in axes:
        value = make.moduli(omega) * (1 + noise * random.standard_normal(omega.size))
        assert not mistyped(omega.astype(float), value, is_time=False).any(), omega
