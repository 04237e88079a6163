"""Tables of a bead's mean-squared displacement."""

import numpy as np
import pytest

from irt_core import InputError, read
from irt_core.data.displacement import Displacement

LAG = np.logspace(-2, 1, 10)
MSD = 1e-15 * (1 + LAG)


@pytest.mark.parametrize(
    ("header", "seconds", "square_metres"),
    [
        ("Lag time (s),MSD (µm²)", 1, 1e-12),
        ("tau [ms],msd [um^2]", 1e-3, 1e-12),
        ("τ (s),⟨Δr²(τ)⟩ (nm²)", 1, 1e-18),
        ("Δt/s,<Δr^2>/m^2", 1, 1),
        ("Time,Mean square displacement\nµs,cm2", 1e-6, 1e-4),
        ("lagt_s,msd_um2", 1, 1e-12),
    ],
)
def test_names_and_units(make, header, seconds, square_metres):
    (found,) = read(f"{header}\n{make.lines(LAG / seconds, MSD / square_metres)}".encode())
    assert isinstance(found, Displacement)
    np.testing.assert_allclose([found.time, found.mean_square], [LAG, MSD], rtol=1e-6)
    assert found.missing == ("radius", "temperature", "dimensions")


@pytest.mark.parametrize("header", ["lag time (s),MSD", "lag time (s),MSD (px²)"])
def test_the_unit_of_area_is_never_guessed(make, header):
    data = f"{header}\n{make.lines(LAG, MSD * 1e12)}".encode()
    with pytest.raises(InputError, match="Choose the unit of msd"):
        read(data)
    assert read(data, units={"msd": "um2"})[0].mean_square * 1e15 == pytest.approx(1 + LAG)


def test_several_beads_and_their_temperature(make):
    header = "T = 25 °C\ntau (s),MSD A (m²),MSD B (m²),MSD error (m²)"
    found = read(f"{header}\n{make.lines(LAG, MSD, 2 * MSD, MSD / 9)}".encode())
    assert [(m.label, m.temperature) for m in found] == [("A", 298.15), ("B", 298.15)]
    np.testing.assert_allclose(found[1].mean_square, 2 * MSD, rtol=1e-6)
