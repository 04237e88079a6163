"""Synthetic sweeps in long tables, on two sheets, in two matrices, and as pandas writes them."""

import json

import numpy as np
import pytest

from irt_core import InputError, read
from tests.core.reading.conftest import assert_sweep, lines, moduli, workbook
from tests.core.reading.samples import COUNT, NAMES, A, B, G, W


def in_turn(*blocks):
    return "".join(map("".join, zip(*(block.splitlines(True) for block in blocks), strict=True)))


def without(text, line):
    return "".join(row for i, row in enumerate(text.splitlines(True)) if i != line)


def sheet(names, *columns):
    return [names.split(","), *np.column_stack(columns).tolist()]


LONG = {
    "one below the other": "w,modulus,value\n" + lines(W, "G'", A) + lines(W, "G''", B),
    "in turn, in kPa": "w,name,Modulus (kPa)\n"
    + in_turn(lines(W, "Storage", A / 1e3), lines(W, "Loss", B / 1e3)),
    "in another order": "w,type,value_kPa\n"
    + lines(W, "G'", A / 1e3)
    + lines(W[::-1], "G''", B[::-1] / 1e3),
    "a column of units": "w,quantity,value,unit\n"
    + lines(W, "G'", A / 1e3, "kPa")
    + lines(W, "G''", B / 1e6, "MPa"),
    "an index, errors and tan δ": ",w,variable,mean (kPa),sd\n"
    + lines(COUNT, W, "G'", A / 1e3, A / 9)
    + lines(COUNT + 13, W, "G''", B / 1e3, B / 9)
    + lines(COUNT + 26, W, "tan delta", B / A, 0.01),
    "|G*| and δ": "w,variable,value\n"
    + lines(W, "G* (Pa)", abs(G))
    + lines(W, "Phase angle (°)", np.angle(G, deg=True)),
    "logarithms": "w,variable,log modulus (Pa)\n"
    + lines(W, "G'", np.log10(A))
    + lines(W, "G''", np.log10(B)),
}


@pytest.mark.parametrize("text", LONG.values(), ids=LONG)
def test_a_long_table_is_widened(text):
    (sweep,) = read(text.encode())
    assert_sweep(sweep)
    assert "were put in a column for each name" in sweep.notes[0]


def test_a_long_table_keeps_its_samples_and_temperatures_apart():
    cases = [("Gel", 20, 1), ("Gel", 40, 2), ("Sol", 20, 3), ("Sol", 40, 4)]
    text = "sample,T (°C),w,modulus,value\n"
    text += "".join(lines(name, t, W, "G'", k * A) for name, t, k in cases)
    text += "".join(lines(name, t, W, "G''", k * B) for name, t, k in reversed(cases))
    for sweep, (name, t, k) in zip(read(text.encode()), cases, strict=True):
        assert_sweep(sweep, level=k)
        assert (sweep.origin.specimen, sweep.temperature) == (name, t + 273.15)


def test_a_missing_row_of_a_long_table_shifts_no_other():
    storage = lines("Gel", W, "G'", A) + lines("Sol", W, "G'", 2 * A)
    loss = lines("Gel", W, "G''", B) + lines("Sol", W, "G''", 2 * B)
    text = "sample,w,modulus,value\n" + storage + without(loss, 3)
    gel, sol = read(text.encode())
    assert_sweep(gel, np.delete(W, 3))
    assert_sweep(sol, level=2)
    assert gel.origin.left_out[0].lines == (5,)
    with pytest.raises(InputError, match=r"cannot be paired.*copy them into two columns"):
        read("".join(row.split(",", 1)[1] for row in text.splitlines(True)).encode())


def test_a_long_table_of_a_digitised_figure():
    own = np.logspace(-2.1, 2.1, 40)
    text = "w,series,y\n" + lines(W, "G'", A) + lines(own, "G''", moduli(own).imag)
    (sweep,) = read(text.encode())
    np.testing.assert_allclose([sweep.storage, sweep.loss], [A, B], rtol=0.01)


def test_a_long_time_sweep_is_no_relaxation():
    text = "Time (s),name,Modulus (Pa)\n" + lines(COUNT, "G'", A[::-1]) + lines(COUNT, "G''", 5)
    with pytest.raises(InputError, match="a time sweep"):
        read(text.encode())


def test_specimens_called_g1_and_g2_are_no_moduli():
    text = "Sample,Time (s),Modulus (Pa)\n" + lines("G1", COUNT, 9 / COUNT)
    text += lines("G2", COUNT, 5 / COUNT)
    assert [curve.modulus[0] for curve in read(text.encode())] == [9, 5]


@pytest.mark.parametrize("axis", [("w", W), ("f (Hz)", W / (2 * np.pi))])
def test_a_sheet_for_each_modulus(axis):
    sheets = {"a": sheet("w,G' (Pa)", W, A), "b": sheet(f"{axis[0]},G'' (kPa)", axis[1], B / 1e3)}
    (sweep,) = read(workbook(sheets))
    assert_sweep(sweep)
    assert "sheet “b” was taken to be of the same samples" in sweep.notes[0]


def test_sheets_named_after_the_moduli_with_a_column_for_each_specimen():
    sheets = {
        "Storage modulus (kPa)": sheet("w,Gel,Sol", W, A / 1e3, A / 500),
        "G''": sheet("w,Sol (Pa),Gel (Pa)", W, 2 * B, B),
    }
    gel, sol = read(workbook(sheets))
    assert_sweep(gel)
    assert_sweep(sol, level=2)
    assert (gel.origin.specimen, sol.origin.specimen) == ("Gel", "Sol")


def test_sheets_are_paired_by_their_names():
    storage, loss = "w,G' (Pa)", "w,G'' (Pa)"
    sheets = {"Gel G'": sheet(storage, W, A), "Sol G'": sheet(storage, W, 2 * A)}
    sheets |= {"Sol G''": sheet(loss, W, 2 * B), "Gel G''": sheet(loss, W, B)}
    gel, sol = read(workbook(sheets))
    assert_sweep(gel)
    assert_sweep(sol, level=2)
    assert (gel.origin.specimen, sol.origin.specimen) == ("Gel", "Sol")


def test_a_second_sheet_with_more_frequencies_of_its_own():
    own = np.logspace(-2.1, 2.1, 40)
    sheets = {"a": sheet("w,G'", W, A), "b": sheet("w,G''", own, moduli(own).imag)}
    (sweep,) = read(workbook(sheets))
    np.testing.assert_allclose([sweep.storage, sweep.loss], [A, B], rtol=0.01)


@pytest.mark.slow
@pytest.mark.parametrize(
    "names", [("a", "b", "c", "d"), ("Gel G'", "Sol G''"), ("20 °C", "40 °C")], ids=str
)
def test_sheets_that_may_not_belong_together_get_a_remedy_and_no_question(names):
    halves = [sheet("w,G'", W, A), sheet("w,G''", W, B)] * 2
    with pytest.raises(InputError, match="copy them into two columns of one table") as problem:
        read(workbook(dict(zip(names, halves, strict=False))))
    assert "Choose" not in str(problem.value)


@pytest.mark.parametrize(
    ("upper", "lower", "first", "second"),
    [
        ("Complex modulus G* (Pa)", "Phase angle (°)", abs(G), np.angle(G, deg=True)),
        ("Storage modulus (Pa)", "tan δ", A, B / A),
    ],
)
def test_a_matrix_for_each_of_another_pair(upper, lower, first, second):
    text = f"{upper}\nw,10 °C,20 °C\n{lines(W, first, 2 * first)}\n"
    text += f"{lower}\nw,10 °C,20 °C\n{lines(W, second, second)}"
    for level, sweep in zip((1, 2), read(text.encode()), strict=True):
        assert_sweep(sweep, level=level)
        assert sweep.temperature == 273.15 + 10 * level


def test_the_index_of_a_frame_with_two_levels_of_names():
    text = "sample,Gel,Gel,Sol,Sol\nquantity,G',G'',G',G''\nomega (rad/s),,,,\n"
    gel, sol = read((text + lines(W, A, B, 2 * A, 2 * B)).encode())
    assert_sweep(gel)
    assert_sweep(sol, level=2)
    assert (gel.label, sol.label) == ("Gel", "Sol")


def test_json_columns_with_the_index_as_keys():
    columns = zip(NAMES.split(","), (W, A, B), strict=True)
    text = json.dumps({name: dict(enumerate(values)) for name, values in columns})
    assert_sweep(*read(text.encode()))


def test_rows_in_turn_are_told_apart_by_a_column_called_phi():
    text = "w,phi,G',G''\n" + in_turn(lines(W, 0.1, A, B), lines(W, 0.2, 2 * A, 2 * B))
    thin, thick = read(text.encode())
    assert_sweep(thin)
    assert_sweep(thick, level=2)
    assert thick.label == "phi 0.2"


def test_rows_in_turn_that_nothing_tells_apart_raise_a_question():
    text = f"{NAMES}\n" + in_turn(lines(W, A, B), lines(W, 2 * A, 2 * B))
    with pytest.raises(InputError, match="as if several samples were mixed"):
        read(text.encode())
    assert read(text.encode(), columns={"storage": 2})[0].omega.size == 26


def test_an_unknown_column_names_the_specimens_of_several_isotherms():
    cases = [("Fresh", 20, 1), ("Fresh", 40, 2), ("RTFO", 20, 3), ("RTFO", 40, 4)]
    text = f"Count,Ageing,T (°C),{NAMES}\n"
    text += "".join(lines(k, name, t, W, k * A, k * B) for name, t, k in cases)
    for sweep, (name, _, k) in zip(read(text.encode()), cases, strict=True):
        assert_sweep(sweep, level=k)
        assert sweep.origin.specimen == name


def test_a_column_of_polymers_names_them_though_their_temperatures_differ():
    cases = [("PS", 20, 1), ("PS", 40, 2), ("PE", 60, 3), ("PE", 80, 4)]
    text = f"Polymer,T (°C),{NAMES}\n" + "".join(lines(n, t, W, k * A, k * B) for n, t, k in cases)
    assert [sweep.origin.specimen for sweep in read(text.encode())] == ["PS", "PS", "PE", "PE"]


@pytest.mark.parametrize("name", ["sd", "normalized value"])
def test_errors_and_ratios_are_not_the_values_of_a_long_table(name):
    with pytest.raises(InputError, match="copy them into two columns"):
        read((f"w,modulus,{name}\n" + lines(W, "G'", A) + lines(W, "G''", B)).encode())


@pytest.mark.parametrize(
    "text",
    [
        "w,modulus,value\n" + lines(W, "G'", A, form="{:.5e}") + lines(W, "G''", B, form="{:.5e}"),
        f"w,G'\n{lines(W, A, form='{:.5e}')}\nw,G''\n{lines(W, B, form='{:.5e}')}",
    ],
    ids=["long", "stacked"],
)
def test_a_cut_is_seen_in_a_table_that_was_put_together(text):
    assert_sweep(*read(text[:-1].encode()))
    assert_sweep(*read(text[:-6].encode()), W[:-1])


def test_a_third_sheet_does_not_hinder_the_pair():
    values = {"tan δ": B / A, "G'": A, "G''": B}
    gel, sol = read(workbook({name: sheet("w,Gel,Sol", W, y, y) for name, y in values.items()}))
    assert_sweep(sol)
    assert "Not read from this file" in gel.notes[-1]


def test_sheets_of_isotherms_are_joined_only_row_for_row():
    def book(second):
        w = np.tile(W, 2)
        storage = sheet("T (°C),w,G'", np.repeat([20, 40], 13), w, np.r_[A, 2 * A])
        loss = sheet("T (°C),w,G''", np.repeat(second, 13), w, np.r_[B, 2 * B])
        return workbook({"a": storage, "b": loss})

    cold, warm = read(book([20, 40]))
    assert_sweep(warm, level=2)
    assert (cold.temperature, warm.temperature) == (293.15, 313.15)
    with pytest.raises(InputError, match="both moduli in one table; copy"):
        read(book([40, 20]))


@pytest.mark.parametrize("titles", [("Gel", "Sol"), ("all in kPa", "all in Pa")])
def test_sheets_under_different_titles_are_not_joined(titles):
    storage, loss = [[titles[0]], *sheet("w,G'", W, A)], [[titles[1]], *sheet("w,G''", W, B)]
    with pytest.raises(InputError, match="copy them into two columns"):
        read(workbook({"a": storage, "b": loss}))


def test_a_matrix_for_each_modulus_with_frequencies_as_headers():
    head = "T (°C)," + ",".join(f"{w:.7g} rad/s" for w in W)
    text = "".join(
        f"{name}\n{head}\n" + lines([20, 40], *np.outer(y, [1, 2])) + "\n"
        for name, y in (("Storage modulus (Pa)", A), ("Loss modulus (Pa)", B))
    )
    cold, warm = read(text.encode())
    assert_sweep(cold)
    assert_sweep(warm, level=2)
    assert warm.temperature == 313.15


def test_sheets_called_g1_and_g2_are_no_moduli():
    with pytest.raises(InputError, match="Choose the columns"):
        read(workbook({name: sheet("w,a,b", W, A, B) for name in ("G1", "G2")}))


def test_a_sheet_of_one_modulus_gets_a_remedy():
    with pytest.raises(InputError, match=r"named after one modulus.*copy them"):
        read(workbook({"G'": sheet("w,Gel,Sol", W, A, 2 * A)}))
