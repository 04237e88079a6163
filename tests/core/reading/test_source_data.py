"""Synthetic tables arranged as people arrange the data behind a figure."""

import numpy as np
import pytest

from irt_core import InputError, read
from tests.core.reading.conftest import assert_sweep, lines, moduli, workbook
from tests.core.reading.samples import COUNT, HERTZ, NAMES, TIME, A, B, W

PAIR = "G' (Pa),G'' (Pa)"
SHARED = lines(W, A, B, 2 * A, 2 * B)
OWN = lines(W, A, B, W, 2 * A, 2 * B)
SWEEP = f"{NAMES}\n{lines(W, A, B)}"

TWO_SPECIMENS = {
    "titles that name the test, over a count": "Gel frequency sweep,,,,Sol frequency sweep\n"
    + f"No.,{NAMES},No.,{NAMES}\n"
    + lines(COUNT, W, A, B, COUNT, W, 2 * A, 2 * B),
    "a name and a temperature": f"Gel,25 °C,,Sol,45 °C\n{NAMES},{NAMES}\n{OWN}",
    "a unit for the first only": "w,Gel G' (kPa),Gel G'',Sol G',Sol G''\n"
    + lines(W, A / 1e3, B / 1e3, A / 500, B / 500),
    "a unit for the first frequency only": "Gel,,,Sol\n"
    + f"Frequency (rad/s),{PAIR},Frequency,{PAIR}\n{OWN}",
    "names that hold a unit": "w,Gel 5 MPa G' (Pa),Gel 5 MPa G'' (Pa),"
    + "Sol MPA G' (Pa),Sol MPA G'' (Pa)\n"
    + SHARED,
    "titles among the names": f"Gel,{NAMES},Sol,{NAMES}\n"
    + lines("", W, A, B, "", W, 2 * A, 2 * B),
    "titles that pandas filled in": "Gel,Unnamed: 1,Unnamed: 2,Sol,Unnamed: 4,Unnamed: 5\n"
    + f"{NAMES},{NAMES}\n{OWN}",
    "titles over quantities over means": ",Gel,,,,,,Sol\n"
    + ",G' (Pa),,,G'' (Pa),,,G' (Pa),,,G'' (Pa)\n"
    + f"w{',Mean,SD,N' * 4}\n"
    + lines(W, *(column for g in (A, B, 2 * A, 2 * B) for column in (g, g / 9, 3))),
    "a legend under plain moduli": f"w{',Modulus' * 4}\nrad/s{',kPa' * 4}\n"
    + ",Gel G',Gel G'',Sol G',Sol G''\n"
    + lines(W, A / 1e3, B / 1e3, A / 500, B / 500),
    "a block for each modulus": "G' (Pa),,,,G'' (Pa)\nw,Gel,Sol,,w,Gel,Sol\n"
    + lines(W, A, 2 * A, "", W, B, 2 * B),
    "a table for each modulus": f"Storage modulus (Pa)\nw,Gel,Sol\n{lines(W, A, 2 * A)}\n"
    + f"Loss modulus (kPa)\nw,Gel,Sol\n{lines(W, B / 1e3, B / 500)}",
    "rows in turn, beside a temperature": f"Formulation,T (°C),{NAMES}\n"
    + lines(
        ["Gel", "Sol"] * 13,
        25,
        W.repeat(2),
        np.outer(A, [1, 2]).ravel(),
        np.outer(B, [1, 2]).ravel(),
    ),
}


def assert_two(found, names):
    for sweep, level, name in zip(found, (1, 2), names, strict=True):
        assert_sweep(sweep, level=level)
        assert sweep.origin.specimen.startswith(name)


@pytest.mark.parametrize("form", TWO_SPECIMENS)
def test_each_specimen_has_its_name_and_its_values(form):
    assert_two(read(TWO_SPECIMENS[form].encode()), ("Gel", "Sol"))


@pytest.mark.parametrize(
    "text",
    [f"{NAMES},{NAMES}\n5,5,5,10,10,10\n{OWN}", f"w,{PAIR},{PAIR}\n,5,5,10,10\n{SHARED}"],
    ids=["own frequencies", "shared frequencies"],
)
def test_numbers_as_titles_are_no_point(text):
    found = read(text.encode())
    assert_two(found, ("5", "10"))
    assert not any(sweep.origin.left_out for sweep in found)


@pytest.mark.parametrize(
    ("text", "names"),
    [
        (f",G' (Pa),,G'' (Pa)\nw,G1,G2,G1,G2\n{lines(W, A, 2 * A, B, 2 * B)}", ("G1", "G2")),
        (f",C,,P\nw,{PAIR},{PAIR}\n{SHARED}", ("C", "P")),
        (f"(a),,,(b)\n{NAMES},{NAMES}\n{OWN}", ("(a)", "(b)")),
    ],
    ids=["like moduli", "like units", "in brackets"],
)
def test_specimens_whose_names_look_like_something_else(text, names):
    assert_two(read(text.encode()), names)


def test_a_row_of_names_and_a_row_of_temperatures():
    found = read(
        f"Sample:,Gel,,Sample:,Sol\nT (°C):,25,,T (°C):,45\n{NAMES},{NAMES}\n{OWN}".encode()
    )
    assert_two(found, ("Gel", "Sol"))
    assert [sweep.temperature for sweep in found] == pytest.approx([298.15, 318.15])


def test_a_sample_does_not_reach_into_the_sheet_of_another():
    rows = [NAMES.split(","), *zip(W, A, B, strict=True)]
    found = read(workbook({"Data": [["Sample: Gel 25 °C"], *rows], "Sweep 2": rows, "Sol": rows}))
    assert [sweep.origin.specimen for sweep in found] == ["Gel", "Gel", "Sol"]
    assert found[2].temperature is None


def test_columns_without_names_are_not_passed_over_in_silence():
    (found,) = read(f"{NAMES}\n{OWN}".encode())
    assert_sweep(found)
    assert found.notes == ("The columns after column 3 have no names, and were not read.",)


def test_a_first_point_with_equal_numbers_is_kept():
    (found,) = read(f"No.,{NAMES}\n1,1,100,100\n2,2,160,130\n3,4,220,150\n".encode())
    assert list(found.omega) == [1, 2, 4]


def test_a_block_of_loss_moduli_keeps_its_own_frequencies():
    own = np.logspace(-2.1, 2.1, 43)
    loss, gaps = moduli(own).imag, [""] * 30
    storage = ([*map(str, column), *gaps] for column in (W, A, 2 * A))
    text = "w,G' Gel,G' Sol,w,G'' Gel,G'' Sol\n" + lines(*storage, own, loss, 2 * loss)
    for sweep, level in zip(read(text.encode()), (1, 2), strict=True):
        np.testing.assert_allclose([sweep.omega, sweep.loss], [W, level * B], rtol=0.005)


def test_moduli_of_different_specimens_are_not_paired():
    with pytest.raises(InputError, match="name different samples"):
        read(f"w,G' Gel,G' Sol,G'' Sol,G'' Wax\n{lines(W, A, 2 * A, 2 * B, 3 * B)}".encode())


@pytest.mark.parametrize("title", [",Relaxation modulus (kPa)", "Relaxation modulus (kPa)"])
def test_one_quantity_over_several_specimens(title):
    decay = 1 / (1 + TIME)
    found = read(f"{title}\nTime (s),Gel,Sol\n{lines(TIME, decay, 2 * decay)}".encode())
    assert [curve.label for curve in found] == ["Gel", "Sol"]
    np.testing.assert_allclose([c.modulus for c in found], [1e3 * decay, 2e3 * decay], rtol=1e-6)


def test_replicates_in_turn_within_a_sample():
    columns = (np.outer(g, [1, 2]).ravel() for g in (A, B))
    text = f"Sample,Replicate,{NAMES}\n" + lines("Gel", [1, 2] * 13, W.repeat(2), *columns)
    assert_two(read(text.encode()), ("Gel, Replicate 1", "Gel, Replicate 2"))


def test_remarks_beside_a_table_do_not_divide_it():
    keys, values = ["Gap (mm)", "Strain (%)", *[""] * 11], ["1", "5", *[""] * 11]
    (found,) = read(f"{NAMES},,Sample,Gel\n{lines(W, A, B, '', keys, values)}".encode())
    assert_sweep(found)


@pytest.mark.parametrize(
    ("heading", "celsius"),
    [
        (f"T (°C),25,,45\nw,{PAIR},{PAIR}", [25, 45]),
        (f",Gel 37 °C,,Control\nw,{PAIR},{PAIR}", [37, None]),
        (f"Temperature (°C),25,,Temperature (°C),45\nw,{PAIR},{PAIR}", [25, 45]),
        ("w,G' (25 oC),G'' (25 oC),G' (45 oC),G'' (45 oC)", [25, 45]),
        ("w,G' -25°C,G'' -25°C,G'_-45°C,G''_-45°C", [-25, -45]),
        ("w,PLA-25°C G',PLA-25°C G'',PLA-45°C G',PLA-45°C G''", [25, 45]),
    ],
)
def test_no_specimen_takes_the_temperature_of_its_neighbour(heading, celsius):
    found = read(f"{heading}\n{SHARED}".encode())
    assert [s.temperature and round(s.temperature - 273.15) for s in found] == celsius


@pytest.mark.slow
@pytest.mark.parametrize(
    "name", ["Fig. 2C", "Figure 12C", "Annealed at 80 °C", "Tg = 105 °C", "Stored at 4 °C"]
)
def test_a_panel_or_a_treatment_is_no_temperature(name):
    rows = [NAMES.split(","), *zip(W, A, B, strict=True)]
    (sheet,) = read(workbook({name: rows}))
    assert (sheet.temperature, sheet.origin.specimen) == (None, name)
    assert read(f"# {name}\n{SWEEP}".encode(), name=f"{name}.csv")[0].temperature is None


def test_the_temperature_of_the_test_beside_that_of_a_treatment():
    (found,) = read(f"Sample: PLA annealed at 80 °C, 25 °C\n{SWEEP}".encode())
    assert found.temperature == pytest.approx(298.15)
    assert found.origin.specimen == "PLA annealed at 80 °C"


def test_a_dash_before_a_temperature_is_no_minus_sign_but_could_be():
    (found,) = read(f"w,G'-25°C,G''-25°C\n{lines(W, A, B)}".encode())
    assert found.temperature == pytest.approx(298.15)
    assert "minus sign" in found.findings["temperature_assumed"].detail


@pytest.mark.parametrize(
    "heading",
    [
        "Frequency hertz,G' kilopascals,G'' kilo Pa,tan d",
        "Частота (Гц),G' кПа,G'' кПа,tan d",
        "f,G',G'',tan d\nin Hz,in kPa,in kPa,",
        "f,G',G'',tan d\n/ Hz,/ kPa,/ kPa,",
        "f (Hz),Elastic (G') [kN m-2],Viscous (G'') [kN m-2],tan d",
        "f,M',M'',tan d\n[Hz],[kPa],[kPa],[]",
    ],
)
def test_other_spellings_of_names_and_units(heading):
    (found,) = read(f"{heading}\n{lines(HERTZ, A / 1e3, B / 1e3, B / A)}".encode())
    assert_sweep(found)


@pytest.mark.parametrize(
    "heading",
    [
        "Frequency radians,G',G'',tan d",
        "w,G' 100 MPa,G'' 100 MPa,tan d",
        "w,G' dyne,G'' dyne,tan d",
        "w (rad/s),G',G'',tan d\n,x1000,x1000,",
        "f,G',G'',tan d\n헤르츠,킬로파스칼,킬로파스칼,",
    ],
)
def test_an_unknown_unit_is_not_taken_for_a_name(heading):
    with pytest.raises(InputError, match="not a known unit"):
        read(f"{heading}\n{lines(W, A, B, B / A)}".encode())


def test_days():
    (found,) = read(f"Time,G(t)\ndays,kPa\n{lines(TIME, 1 / TIME)}".encode())
    np.testing.assert_allclose(found.time, 86400 * TIME, rtol=1e-6)


def test_short_names_of_temperatures_need_their_unit():
    (found,) = read(f"Ts [°C],Tr [°C],{NAMES}\n{lines(27, 25, W, A, B)}".encode())
    assert found.temperature == pytest.approx(300.15)
    assert "set to 25 °C" in found.origin.temperature_source
    (curve,) = read(f"t_s,G(t)\n{lines(TIME, 1 / TIME)}".encode())
    assert curve.temperature is None


def test_an_electric_modulus_is_no_storage_modulus():
    permittivity = 3 + 5 / (1 + 1j * W)
    columns = (
        (1 / permittivity).real,
        (1 / permittivity).imag,
        permittivity.real,
        -permittivity.imag,
    )
    (found,) = read(f"w,M',M'',Eps',Eps''\n{lines(W, *columns)}".encode())
    np.testing.assert_allclose(found.value, permittivity, rtol=1e-6)


@pytest.mark.parametrize("key", ["Versuch", "Éprouvette"])
def test_other_keys_of_a_sample(key):
    assert read(f"{key}: NR50\n{SWEEP}".encode())[0].origin.specimen == "NR50"
