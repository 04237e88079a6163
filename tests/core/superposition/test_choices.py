"""The settings of a master curve, the user's own shifts, and what is exported."""

from dataclasses import replace

import numpy as np
import pytest

from irt_core import InputError, Settings, read, reconstruct, superpose
from irt_core.export.tables import to_csv, to_tts
from irt_core.reading.meaning.pasted_shifts import pasted_table
from irt_core.settings import parse, spell
from irt_core.superposition.master_curve import master_curve
from irt_core.superposition.pasting import paired_shifts
from tests.create_data.series import OLEFIN

SWEEPS = OLEFIN.sweeps()
FITTED = master_curve(SWEEPS, Settings())
OWN = [0.6, 0.3, 0.0, -0.25, -0.5]


def read_shifts(text, master):
    return paired_shifts(pasted_table(text), master)


def with_settings(**values):
    return master_curve(SWEEPS, Settings(**values), FITTED)


def test_only_what_must_be_is_computed_again():
    assert with_settings(smoothing=1) is FITTED
    assert with_settings(reference_celsius=160, moved_by=[0.1]).alignment is FITTED.alignment
    assert with_settings(vertical_shift="none").alignment is not FITTED.alignment
    fewer = with_settings(isotherms_left_out=[0])
    assert fewer.left_out == [0]
    assert "150 °C was excluded by you." in fewer.notes


def test_a_move_by_hand_moves_one_isotherm_and_widens_the_band():
    moved = with_settings(moved_by=[None, None, None, None, -0.2])
    np.testing.assert_allclose(moved.log_shift - FITTED.log_shift, [0, 0, 0, 0, -0.2], atol=1e-12)
    assert moved.log_shift_error[4] == pytest.approx(0.1, rel=0.05)
    assert moved.verdict.endswith("by up to 0.2 decades.")
    assert moved.spectrum.warnings
    assert not with_settings(moved_by=[0.05]).spectrum.warnings
    widths = [reconstruct(m.spectrum) for m in (FITTED, moved)]
    before, after = (np.interp(5, r.time, (r.upper - r.lower) / r.modulus) for r in widths)
    assert after > 1.5 * before


def test_own_shifts_survive_a_change_of_reference():
    np.testing.assert_allclose(with_settings(log_shifts=OWN).log_shift, OWN, atol=1e-12)
    colder = with_settings(log_shifts=OWN, reference_celsius=150)
    np.testing.assert_allclose(colder.log_shift, np.subtract(OWN, 0.6), atol=1e-12)
    assert with_settings(log_shifts=list(np.subtract(OWN, 0.3))).reference == 443.15


def test_a_sweep_without_an_own_shift_keeps_its_distance_from_its_neighbour():
    master = with_settings(log_shifts=[None, *OWN[1:]])
    assert np.diff(master.log_shift)[0] == pytest.approx(np.diff(FITTED.log_shift)[0])


def test_leaving_out_keeps_the_reference_where_it_can():
    assert with_settings(**FITTED.leaving_out([0, 1])).reference == pytest.approx(463.15)
    assert with_settings(**FITTED.leaving_out([2])).reference == pytest.approx(463.15)
    assert with_settings(**FITTED.leaving_out([0, 1, 2])).reference > 463.15


def test_two_references_are_refused():
    with pytest.raises(InputError, match="not both"):
        with_settings(reference_celsius=170, reference_isotherm=0)


@pytest.mark.parametrize("shifts", [[], [0.5, -1.25], [None, 1e-5, None, 3.0], [0.5, None]])
def test_shifts_survive_being_spelt(shifts):
    assert parse("moved_by", spell(shifts)) == shifts


@pytest.mark.parametrize("text", ["nan", "41", "2:1,1:1", "100:1", "a:b", "-1:2"])
def test_badly_spelt_shifts_are_refused(text):
    with pytest.raises(InputError, match="log_shifts"):
        parse("log_shifts", text)


def lines(form, header="", zero=0, meaning=float):
    rows = [form.format(c + zero, meaning(s)) for c, s in zip(OLEFIN.celsius, OWN, strict=True)]
    return "\n".join([header, *rows[::-1]])


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (lines("{}\t{}"), "log₁₀ aT. Temperatures were read in °C"),
        (lines("{} °C, {}, 1.02", "T, log aT, bT"), "Further columns"),
        (lines("{};{}", zero=273.15).replace(".", ","), "in K"),
        (lines("{} {}", meaning=lambda s: 10**s), "as aT"),
        (lines("{},{}", "T,ln(aT)", meaning=lambda s: s * np.log(10)), "as ln aT"),
        ("\n".join(map(str, OWN)).replace("-", "−"), "order of the table"),
        (", ".join(map(str, OWN)), "order of the table"),
        (lines("{0},{1[0]},{1[1]}", "T, aT, log aT", meaning=lambda s: (10**s, s)), "“log aT”"),
        (lines("{}\t{}", "Rheology log\nT\taT", meaning=lambda s: 10**s), "as aT"),
        (lines("{} {}", "Rheology", meaning=lambda s: 10**s), "as aT"),
        (lines("{1};1.02;{0}", "lg(a_T);b_T;Temperature [K]", zero=273.15), "in K"),
        (lines("{0}\t1.02\t{1}", "T\tbT\tShift factor", meaning=lambda s: 10**s), "as aT"),
        ("Rheology\n" + "\n".join(str(10**s) for s in OWN).replace(".", ","), "as aT"),
        (to_csv([with_settings(log_shifts=OWN)]).decode(), "log₁₀"),
        (to_csv([with_settings(log_shifts=OWN)]).decode().split("\n\n")[1], "log₁₀"),
    ],
)
def test_pasted_shifts_are_understood(text, said):
    found = read_shifts(text, FITTED)
    np.testing.assert_allclose(found.log_shifts, OWN, atol=1e-12)
    assert said in found.note


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "no numbers"),
        ("1\n2", "2 shifts for 5 isotherms"),
        ("150 1\n170", "No table"),
        ("150 1\nabc", "No table"),
        ("T,bT\n150,1.1\n170,1", "No column"),
        ("10 1\n20 0", "Fewer than two"),
        ("150 100\n170 -1", "40 decades"),
    ],
)
def test_bad_pasted_shifts_are_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        read_shifts(text, FITTED)


def test_one_column_is_paired_as_the_isotherms_are_listed():
    master = superpose(SWEEPS[::-1], left_out=[1])
    found = read_shifts("\n".join(map(str, OWN)), master)
    assert found.log_shifts == OWN[::-1]
    assert found.pairing[0] == ("150 °C", "0.6", "0.6")
    assert read_shifts("0.6\n0.3\n0\n-0.5", master).log_shifts == [-0.5, None, 0, 0.3, 0.6]
    assert "check their sign" in read_shifts("\n".join(map(str, OWN[::-1])), master).note


def test_repeated_and_close_temperatures_get_their_own_lines():
    master = superpose(replace(OLEFIN, celsius=(150, 150, 152, 190, 190)).sweeps())
    found = read_shifts("150 0.61\n150 0.59\n190 0", master)
    assert found.log_shifts == [0.61, 0.59, None, 0, 0]


@pytest.mark.parametrize("symbol", "GE")
@pytest.mark.parametrize(("name", "write"), [("m.tts", to_tts), ("m.csv", lambda m: to_csv([m]))])
def test_an_export_reads_back_as_the_merged_sweep(name, write, symbol):
    master = superpose([replace(sweep, symbol=symbol) for sweep in SWEEPS])
    [again] = read(write(master), name=name)
    for column in "omega", "storage", "loss":
        np.testing.assert_array_equal(getattr(again, column), getattr(master.spectrum, column))
    assert (again.symbol, again.temperature) == (symbol, pytest.approx(463.15))


def test_the_export_has_the_shifts_and_the_constants_with_their_errors():
    block = to_csv([FITTED]).decode().split("\n\n")[1]
    table = np.loadtxt([row for row in block.splitlines() if row[0] != "#"][1:], delimiter=",")
    expected = [OLEFIN.celsius, FITTED.log_shift, FITTED.log_shift_error, FITTED.vertical_shift]
    np.testing.assert_allclose(table.T[:4], expected)
    for readout in FITTED.summary().readouts[1:]:
        assert repr(readout.value) in block
        assert repr(readout.uncertainty) in block
