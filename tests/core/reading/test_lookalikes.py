"""Synthetic tables whose titles, names and units look like something else."""

import numpy as np
import pytest

from irt_core import InputError, read
from tests.core.reading.conftest import assert_sweep, lines, workbook
from tests.core.reading.samples import NAMES, TIME, A, B, W


def blocks(count):
    columns = (column for k in range(1, count + 1) for column in (W, k * A, k * B))
    return ",".join([NAMES] * count) + "\n" + lines(*columns)


@pytest.mark.parametrize("last", ["Sol 45 °C", "Sol"])
def test_an_untitled_block_does_not_take_the_title_on_its_left(last):
    gel, untitled, sol = read(f"Gel 25 °C,,,,,,{last}\n{blocks(3)}".encode())
    assert_sweep(untitled, level=2)
    assert (gel.temperature, sol.origin.specimen) == (298.15, "Sol")
    assert (untitled.temperature, untitled.origin.specimen) == (None, "")
    assert any("have no title" in note for note in untitled.notes)


@pytest.mark.parametrize(
    ("titles", "specimens"),
    [
        ("Gel,,,,,,Sol\n", ["Gel", "Gel", "Sol", "Sol"]),
        ("Gel,,,,,,Sol\n25 °C,,,45 °C,,,25 °C\n", ["Gel", "Gel", "Sol"]),
    ],
)
def test_a_merged_title_spans_its_blocks(titles, specimens):
    found = read((titles + blocks(len(specimens))).encode())
    assert [sweep.origin.specimen for sweep in found] == specimens


def test_exports_pasted_side_by_side_keep_their_names():
    def export(name, level):
        head = [
            ["Test:", name],
            ["Result:", "Frequency sweep 1"],
            ["Interval and data points:", 1, 13],
        ]
        head += [["Interval data:", *NAMES.split(",")]]
        rows = [[None, *row] for row in np.column_stack([W, level * A, level * B]).tolist()]
        return [(row + [None] * 5)[:5] for row in head + rows]

    rows = [a + b for a, b in zip(export("Gel", 1), export("Sol", 2), strict=True)]
    gel, sol = read(workbook({"Sheet1": rows}))
    assert_sweep(sol, level=2)
    assert (gel.origin.specimen, sol.origin.specimen) == ("Gel", "Sol")


def test_a_mildly_rising_modulus_is_doubted():
    body = lines(TIME, 1e3 * (1.5 - 0.5 * np.exp(-TIME / 10)))
    for name in "G", "G(t)":
        with pytest.raises(InputError, match="rises with time"):
            read(f"Time,{name}\n{body}".encode())
    (curve,) = read(f"Time,G(t)\n{body}".encode(), columns={"modulus": 2})
    assert any("rises with time" in note for note in curve.notes)


def test_the_rise_of_a_step_is_not_doubted():
    modulus = 1e3 * (1 - np.exp(-TIME / 0.1)) * (1 + np.exp(-TIME / 20))
    (curve,) = read(f"Time (s),G (Pa)\n{lines(TIME, modulus)}".encode())
    assert not curve.notes


@pytest.mark.parametrize(
    "unit", ["E6 Pa", "e6 Pa", "E+06 Pa", "E-6 Pa", "(E6 Pa)", "E+06 (Pa)", "(Pa) E+6", "10E6 Pa"]
)
def test_a_power_of_ten_beside_the_unit_raises_a_question(unit):
    data = f"w,G' {unit},G'' {unit}\n{lines(W, A / 1e6, B / 1e6)}".encode()
    with pytest.raises(InputError, match="Choose the unit of storage"):
        read(data)
    assert_sweep(*read(data, units={"storage": "MPa", "loss": "MPa"}))


def test_a_specimen_may_be_called_e6():
    (sweep,) = read(f"w,E6 G' (Pa),E6 G'' (Pa)\n{lines(W, A, B)}".encode())
    assert_sweep(sweep)


@pytest.mark.parametrize(
    ("head", "levels"),
    [
        (",PE,,SE,,CV\nw,G',G'',G',G'',G',G''", {"PE": 1, "SE": 2, "CV": 3}),
        (",PE,,PP,,SE\nw,G',G'',G',G'',G',G''", {"PE": 1, "PP": 2, "SE": 0.1}),
        ("w,PE G',PE G'',SE G',SE G''", {"PE": 1, "SE": 2}),
        ("w,G' CV,G'' CV,G' PE,G'' PE", {"CV": 0.1, "PE": 1}),
    ],
)
def test_specimens_called_se_and_cv(head, levels):
    body = lines(W, *(level * g for level in levels.values() for g in (A, B)))
    found = read(f"{head}\n{body}".encode())
    for sweep, (name, level) in zip(found, levels.items(), strict=True):
        assert_sweep(sweep, level=level)
        assert sweep.label == name


@pytest.mark.parametrize(
    ("head", "share"),
    [
        ("w,G',G'',G' SE,G'' SE", 0.9),
        ("w,Gel G',Gel G'',Gel G' CV,Gel G'' CV", 0.9),
        ("w,G' mean,G'' mean,G' CV (%),G'' CV (%)", 0.9),
        (",Mean,,SE\nw,G',G'',G',G''", 0.9),
        (",Gel,,SE\nw,G',G'',G',G''", 0.1),
    ],
)
def test_errors_called_se_and_cv(head, share):
    (sweep,) = read(f"{head}\n{lines(W, A, B, share * A, share * B)}".encode())
    assert_sweep(sweep)


def test_square_micrometres_per_newton():
    (creep,) = read(f"Time (s),Creep Compliance (µm²/N)\n{lines(TIME, 400 + TIME)}".encode())
    np.testing.assert_allclose(creep.compliance, (400 + TIME) * 1e-12, rtol=1e-6)


def test_the_decay_time_is_counted_from_the_step():
    names = "Time (min),Relaxation Modulus (MPa),Decay Time (min)\n"
    (curve,) = read((names + lines(10 + TIME, TIME**-0.5, TIME)).encode())
    np.testing.assert_allclose(curve.time, 60 * TIME, rtol=1e-6)
    with pytest.raises(InputError, match="Choose the columns"):
        read(("Decay time (s),G (Pa)\n" + lines(TIME, TIME**-0.5)).encode())


@pytest.mark.parametrize(("name", "value"), [("Temp (F)", 77), ("temp_f", 77), ("T (Cel)", 25)])
def test_short_units_of_temperature(name, value):
    (sweep,) = read(f"{name},{NAMES}\n{lines(value, W, A, B)}".encode())
    assert sweep.temperature == pytest.approx(298.15)
    assert not sweep.notes


def test_a_heating_rate_is_no_temperature():
    (sweep,) = read(f"Temperature (K/min),{NAMES}\n{lines(3, W, A, B)}".encode())
    assert sweep.temperature is None


@pytest.mark.parametrize("between", ["", "# Operator: unknown\n"])
@pytest.mark.parametrize(
    "remark",
    ["# Checked G' at 1 Hz, at 10 Hz, at 100 Hz", "G' 1 Hz, G'' 1 Hz, G' 10 Hz, G'' 10 Hz"],
)
def test_a_remark_that_lists_frequencies_is_no_header(remark, between):
    (sweep,) = read(f"{remark}\n{between}{NAMES}\n{lines(W, A, B)}".encode())
    assert_sweep(sweep)
