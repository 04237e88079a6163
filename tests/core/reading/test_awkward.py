"""Tables that are easily misread, or that are written in a way of their own."""

import json

import numpy as np
import pytest

from irt_core import Creep, InputError, read
from tests.core.reading.samples import TEXTS, TIME


@pytest.mark.parametrize("name", TEXTS)
def test_each_form_gives_the_sweep_and_nothing_else(make, name):
    (found,) = read(TEXTS[name].encode())
    make.assert_sweep(found)


@pytest.mark.parametrize(
    ("name", "note"),
    [
        ("time sweep to the left", "Not read from this file: a time sweep"),
        ("ramp beside f and ω", "Not read from this file: a temperature ramp"),
        ("a fit and its residuals", "(4, 5): their headers mark them as a fit"),
        ("replicates under a group", "(2, 3, 6, 7): they are replicates"),
        ("errors after ±", "The errors after ± in column 2 were not used"),
    ],
)
def test_what_was_passed_over_is_said(name, note):
    assert note in " ".join(read(TEXTS[name].encode())[0].notes)


def test_a_workbook_s_names_stay_over_their_columns(make):
    rows = [[None, "t in s", "f in Hz", "G' in Pa", 'G" in Pa', "Status"]]
    rows += np.c_[np.ones(13), np.arange(13), make.hertz, make.g.real, make.g.imag].tolist()
    make.assert_sweep(read(make.workbook({"a": rows}))[0])


def test_replicates_without_a_mean_are_each_a_sweep(make):
    g = make.g
    body = make.lines(make.omega, g.real, 2 * g.real, g.imag, 2 * g.imag)
    first, second = read(f",G' (Pa),,G'' (Pa)\nw,old,new,old,new\n{body}".encode())
    assert (first.label, second.label) == ("old", "new")
    make.assert_sweep(second, level=2)


@pytest.mark.parametrize(
    ("names", "encoding"),
    [
        ("角周波数 [rad/s],貯蔵弾性率G′ [Pa],損失弾性率G″ [Pa]", "cp932"),
        ("角频率（rad/s）,储能模量（Pa）,损耗模量（Pa）", "gbk"),
        ("角頻率 (rad/s),儲存模數 (Pa),損失模數 (Pa)", "big5"),
        ("ω (rad/s),G′ (Pa),G″ (Pa)", "cp932"),
        ("ω (rad/s),G′ (Pa),G″ (Pa)", "gbk"),
        ("Frecuencia angular (rad/s),Módulo elástico (Pa),Módulo de pérdida (Pa)", "cp850"),
        (
            "Frequência angular em rad/s,Módulo elástico em Pa,Módulo de perda em Pa",
            "cp1252",
        ),
        ("Pulsazione (rad/s),Modulo conservativo (Pa),Modulo di perdita (Pa)", "cp1252"),
    ],
)
def test_languages_in_their_code_pages(make, names, encoding):
    for page in (encoding, "utf-8"):
        (found,) = read(f"{names}\n{make.body()}".encode(page))
        make.assert_sweep(found)
        assert found.notes == ()


@pytest.mark.parametrize("layout", ["side by side", "apart", "rows of their own", "two tables"])
@pytest.mark.parametrize("factor", [1.03, 1.17])
def test_a_digitised_figure_is_brought_together(make, layout, factor):
    omega, own = np.logspace(-2, 2, 33), factor * np.logspace(-2, 2, 33)
    storage, loss = make.moduli(omega).real, make.moduli(own).imag
    text = {
        "side by side": "w,G',w,G''\n" + make.lines(omega, storage, own, loss),
        "apart": "w,G',,w,G''\n" + make.lines(omega, storage, "", own, loss),
        "rows of their own": make.header
        + make.lines(omega, storage, "")
        + make.lines(own, "", loss),
        "two tables": f"w,G'\n{make.lines(omega, storage)}\nw,G''\n{make.lines(own, loss)}",
    }[layout]
    (found,) = read(text.encode())
    np.testing.assert_allclose([found.omega, found.storage], [omega[1:], storage[1:]], rtol=1e-6)
    np.testing.assert_allclose(found.loss, make.moduli(omega[1:]).imag, rtol=0.01)
    assert any("G″ was interpolated at those of G′" in note for note in found.notes)
    assert [(rows.count, rows.lines) for rows in found.origin.left_out] == [(1, (2,))]


def test_choosing_three_columns_does_not_pair_different_frequencies(make):
    omega = np.logspace(-2, 2, 33)
    body = make.lines(omega, make.moduli(omega).real, 0.8 * omega, make.moduli(0.8 * omega).imag)
    (found,) = read(
        f"w,G',w,G''\n{body}".encode(), columns={"frequency": 1, "storage": 2, "loss": 4}
    )
    np.testing.assert_allclose(found.loss, make.moduli(found.omega).imag, rtol=0.01)


@pytest.mark.parametrize(("form", "most"), [("{:.4e}", 9), ("{:.4f}", 9), ("{:.0f}", 4)])
def test_a_number_that_is_cut_off_is_left_out(make, form, most):
    g = make.g
    whole = make.header + make.lines(make.omega, g.real, [form.format(x) for x in g.imag])
    (uncut,) = read(whole[:-1].encode())
    assert (uncut.omega.size, uncut.notes) == (13, ())
    for lost in range(1, most + 1):
        (found,) = read(whole[: -1 - lost].encode())
        np.testing.assert_array_equal(found.loss, uncut.loss[:-1])
        assert found.origin.left_out[0].lines == (14,)
    assert "cut off" in read(whole[:-2].encode())[0].notes[0]


@pytest.mark.parametrize(
    ("start", "strain", "stress", "between"),
    [
        (100, 0.001, 1, "t,stress,strain\n"),
        (100, 0.08, 2, "t,stress,strain\n"),
        (0, 0.001, -1, "t,stress,strain\n"),
        (100, 0.01, 1, ""),
    ],
)
def test_what_follows_a_step_is_no_second_step(make, start, strain, stress, between):
    step = make.lines(TIME, 40 / (1 + TIME), 0.04)
    after = make.lines(start + TIME, stress * 0.39 / (1 + TIME), strain)
    (found,) = read(f"t,stress,strain\n{step}{between}{after}".encode())
    np.testing.assert_allclose(found.modulus, 1e3 / (1 + TIME), rtol=1e-5)
    assert any(words in found.notes[-1] for words in ("a step", "further step", "no longer held"))


def test_steps_of_different_sizes_from_rest_are_all_read(make):
    steps = ("t,stress,strain\n" + make.lines(TIME, 1e3 * s / (1 + TIME), s) for s in (0.1, 0.01))
    assert len(read("".join(steps).encode())) == 2


def test_a_whole_number_with_fewer_decimals_is_kept(make):
    body = make.lines(make.omega, make.g.real, np.linspace(0.41237, 1.0248, 13), form="{:.5g}")
    assert read((make.header + body.strip()).encode())[0].loss[-1] == 1.0248


def test_a_header_s_decimal_point_does_not_decide_for_the_cells():
    text = ";10 Hz;1 Hz;0.1 Hz\n|E*| (MPa);9.100;4.800;2.550\nδ (°);0,0;0,0;0,0"
    assert list(read(text.encode())[0].storage) == [9.1e9, 4.8e9, 2.55e9]


def test_moduli_over_time_do_not_take_the_frequencies_of_a_table_beside_them(make):
    right = make.lines(make.omega, 1 / make.omega).splitlines() + [","] * 8
    with pytest.raises(InputError, match="holds a time sweep"):
        read(f"t,G',G'',,w,eta*\n{make.lines(TIME, 900, 80, '', right)}".encode())


def test_a_japanese_name_under_english_headers(make):
    text = f"Sample: ポリスチレン\n{make.header}{make.body()}"
    assert read(text.encode("cp932"))[0].label == "ポリスチレン"


def test_residuals_without_a_title_are_no_second_sweep(make):
    g = make.g
    body = make.lines(make.omega, g.real, g.imag, (g.real / 9) ** 2, (g.imag / 9) ** 2)
    (found,) = read(f"w,G',G'',G',G''\n{body}".encode())
    make.assert_sweep(found)
    assert "Not read from this file: unclear values" in found.notes[-1]


def test_named_prony_terms_are_no_relaxation_curve(make):
    with pytest.raises(InputError, match="holds relaxation times and their weights"):
        read(f"Relaxation time (s),Modulus (Pa)\n{make.lines(TIME, 1 / TIME)}".encode())


def test_a_potential_is_no_modulus(make):
    z = 20 + 300 / (1 + 1j * make.omega)
    names = "Frequency (Hz),E Real,E Imag,I Real,I Imag"
    body = make.lines(make.hertz, 0.009, 0.004, (0.01 / z).real, (0.01 / z).imag, z.real, z.imag)
    (found,) = read(f"{names},Z Real,Z Imag\n{body}".encode())
    np.testing.assert_allclose(found.value, z, rtol=1e-6)
    with pytest.raises(InputError, match="Choose the columns"):
        read(f"{names},a,b\n{body}".encode())


@pytest.mark.parametrize("name", ["a.shear", "a.txt"])
def test_reptate_s_start_up_of_flow_is_no_sweep(make, name):
    with pytest.raises(InputError, match="holds a start-up"):
        read(
            f"gdot=0.1;T=160;\n{make.lines(TIME, TIME, 0, 0.1, separator=' ')}".encode(), name=name
        )


def test_reptate_s_creep_strain_is_divided_by_its_stress(make):
    body = make.lines(TIME, 1 + TIME, separator="\t")
    (found,) = read(f"stress=10;\nt\tstrain\tstress\ns\t-\tPa\n{body}".encode(), name="a.creep")
    assert isinstance(found, Creep)
    np.testing.assert_allclose(found.compliance, (1 + TIME) / 10, rtol=1e-6)


def test_tables_with_frequencies_in_their_headers_one_below_another(make):
    blocks = [f"{t} °C\n{TEXTS['frequencies in the header']}\n" for t in (4, 20, 40)]
    found = read("".join(blocks).encode())
    assert [sweep.temperature for sweep in found] == pytest.approx([277.15, 293.15, 313.15])
    make.assert_sweep(found[2])


def test_trios_json_keeps_the_sample_s_name(make):
    rows = [
        {"Procedure Step Id": step, "w": w, "G'": g.real, "G''": g.imag}
        for step in "ab"
        for w, g in zip(make.omega, make.g, strict=True)
    ]
    steps = [{"Id": key, "Name": f"Sweep {key}"} for key in "ab"]
    document = {"Sample": {"Name": "PDMS 7"}, "Procedure": {"Steps": steps}, "Rows": rows}
    found = read(json.dumps(document).encode())
    assert [sweep.label for sweep in found] == ["PDMS 7, Sweep a", "PDMS 7, Sweep b"]
    assert {sweep.origin.specimen for sweep in found} == {"PDMS 7"}


def test_a_workbook_s_first_sheet_names_the_sample(make):
    rows = [["w", "G'", "G''"], *np.c_[make.omega, make.g.real, make.g.imag].tolist()]
    book = make.workbook({"Details": [["Sample name", "Gel 3"]], "Frequency sweep - 1": rows})
    assert read(book)[0].label == "Gel 3"


@pytest.mark.parametrize(
    ("above", "labels"),
    [
        ("A,,,,B,,,,C", ["A", "B", "C"]),
        (",,,A,,,,B,,,,C", ["A", "B", "C"]),
        ("A,,,,B,,,,C\nSweep,,,,Sweep,,,,Sweep\n", ["A", "B", "C"]),
        ("Name:,A,,,Name:,B,,,Name:,C\nPoints:,13,,,Points:,13,,,Points:,13", ["A", "B", "C"]),
        ("Sample: A,,,,Sample: B,,,,Sample: C", ["A", "B", "C"]),
        ("A,,,,,,,,B\n20 °C,,,,40 °C,,,,20 °C", ["A, 20 °C", "A, 40 °C", "B, 20 °C"]),
    ],
)
def test_specimens_side_by_side_keep_their_names(make, above, labels):
    blocks = [(np.arange(1, 14), make.omega, n * make.g.real, n * make.g.imag) for n in (1, 2, 3)]
    names = ",".join(["Point,w,G',G''"] * 3)
    found = read(f"{above}\n{names}\n{make.lines(*(c for b in blocks for c in b))}".encode())
    assert [sweep.label for sweep in found] == labels
    assert [sweep.origin.specimen for sweep in found] == [label[0] for label in labels]
    make.assert_sweep(found[2], level=3)
