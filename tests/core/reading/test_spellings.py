"""The same table, saved in many ways, gives the same sweep."""

import json

import numpy as np
import pytest

from irt_core import InputError, read

NAMES, UNITS = ["Angular frequency", "Storage modulus", "Loss modulus"], ["rad/s", "Pa", "Pa"]


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r", "\r\r\n", "\n\n"])
def test_encodings_and_line_ends(make, encoding, ending):
    text = "Fréquence angulaire (rad/s),G’ (Pa),G” (Pa)\n" + make.body()
    (found,) = read(text.replace("\n", ending).encode(encoding))
    make.assert_sweep(found)
    assert found.notes == ()


@pytest.mark.parametrize("separator", ["\t", ";", "; ", " ", "    ", "|", " | ", "\t\t", ",", ", "])
@pytest.mark.parametrize("mark", ".,")
@pytest.mark.parametrize("heading", ["none", "inline", "two rows", "comment"])
def test_separators_decimal_marks_and_headings(make, separator, mark, heading):
    inline = separator.join(f"{name} ({unit})" for name, unit in zip(NAMES, UNITS, strict=True))
    header = {
        "none": "",
        "inline": inline,
        "two rows": separator.join(NAMES) + "\n" + separator.join(UNITS),
        "comment": "# " + inline,
    }[heading]
    form = '"{:.7g}"' if mark in separator else "{:.7g}"
    body = make.body(separator=separator, form=form).replace(".", mark)
    (found,) = read(f"{header}\n{body}".encode())
    make.assert_sweep(found)
    assert bool(found.notes) == (heading == "none")


@pytest.mark.parametrize(
    ("header", "options"),
    [
        ("Sample 3 at 25 C\n\nw G' G''", {"separator": " "}),
        ("PS 100k, 160 °C, run 2\n,,\nw,G',G''\n,,", {}),
        ("sep=;\nw;G';G''", {"separator": ";"}),
        ('"w","G\'","G"""', {"form": '"{:.7g}"'}),
        ('"omega\n(rad/s)","G\'\n(Pa)","G\'\'\n(Pa)"', {}),
        ("Angular,Storage,Loss\nFrequency,Modulus,Modulus\nrad/s,Pa,Pa", {}),
        ("rad/s,Pa,Pa\nw,G',G''", {}),
        ("rad/s,Pa,Pa", {}),
        ("rad/s,G',G''", {}),
        ("w,G',G'',", {"after": ",,"}),
        ("w,G',G''", {"after": ",a remark"}),
        (",,w,G',G''", {"before": ",,"}),
        ("w\tG'\tG''", {"separator": "\t", "before": "\t"}),
        ("#\tw\tG'\tG''", {"separator": "\t"}),
        ("w\t\tG'\t\tG''", {"separator": "\t"}),
        ("w   G'   G''", {"separator": "\t"}),
        ("w;G';G''", {"separator": "\t"}),
        ("% columns: omega, G', G''", {"separator": " "}),
        ("# w [rad/s] G' [Pa] G'' [Pa]", {"separator": " "}),
        ("w in rad/s G' in Pa G'' in Pa", {"separator": " "}),
        ("w G' G''\n-- --- ---", {"separator": " "}),
        ("| w | G' | G'' |\n|---|---|---|", {"separator": " | ", "before": "| ", "after": " |"}),
        ("who,when,why,how,w,G',G''", {"before": "a b,2024-03-01 10:00,c,d,"}),
        ("Gap,1,mm,25\nw,G',G''", {}),
        ("13", {"separator": " "}),
        ("# a comment, with commas, too", {}),
    ],
)
def test_hand_made_headings(make, header, options):
    (found,) = read(f"{header}\n{make.body(**options)}\nEnd of data\n".encode())
    make.assert_sweep(found)


@pytest.mark.parametrize("separator", [" ", "\t", ","])
def test_row_names_without_a_header_cell_do_not_shift_the_columns(make, separator):
    body = make.lines(np.arange(1, 14), make.omega, make.g.real, make.g.imag, separator=separator)
    make.assert_sweep(read((separator.join(["w", "Gp", "Gpp"]) + "\n" + body).encode())[0])


def test_numbers_lined_up_with_tabs(make):
    rows = make.body(separator="\t").splitlines()
    rows = [row.replace("\t", "\t\t", 1) if len(row.split()[0]) < 6 else row for row in rows]
    make.assert_sweep(read("\n".join(["w\t\tG'\tG''", *rows]).encode())[0])


@pytest.mark.parametrize(("thousands", "mark"), [",.", ".,", " ,", "\xa0,", "'."])
def test_separators_of_thousands(make, thousands, mark):
    body = make.body(separator=";", form="{:,.6f}").translate({44: thousands, 46: mark})
    make.assert_sweep(read(f"w;G';G''\n{body}".encode())[0])


def test_a_doubtful_number_follows_the_rest_of_its_table():
    (english,) = read(b"w\tG'\tG''\n0.1\t950\t800\n1\t1,200\t900\n10\t12,500\t1,100")
    (german,) = read(b"w;G';G''\n0,1;950;800\n1;1.200;900\n10;12.500;1.100")
    assert list(english.storage) == list(german.storage) == [950, 1200, 12500]
    assert "1.200 in column 2 was read as 1200" in german.notes[0]


@pytest.mark.parametrize("mark", ".,")
def test_a_doubtful_number_with_nothing_to_go_by_asks(mark):
    with pytest.raises(InputError, match="could be a decimal number or 1200"):
        read(f"w;G';G''\n1;950;800\n10;1{mark}200;900\n100;2{mark}500;990".encode())


def test_decimal_commas_between_commas_are_refused(make):
    with pytest.raises(InputError, match="decimal commas"):
        read((make.header + make.body().replace(".", ",")).encode())


def test_quantities_along_rows(make):
    rows = {"w (rad/s)": make.omega, "G' (Pa)": make.g.real, "G'' (Pa)": make.g.imag}
    text = "\n".join(",".join([name, *map(str, values)]) for name, values in rows.items())
    make.assert_sweep(read(text.encode())[0])


@pytest.mark.slow
@pytest.mark.parametrize("suffix", ["xlsx", "xls", "ods"])
def test_workbooks(make, suffix):
    rows = np.c_[make.omega, make.g.real, make.g.imag].tolist()
    as_text = [[f"{value:.7g}".replace(".", ",") for value in row] for row in rows]
    sheets = {
        "Notes": [["Measured on Monday"]],
        "Empty": [],
        "Plain": [NAMES, UNITS, *rows],
        "Moved": [[None], [None], *([None, None, *row] for row in [NAMES, *rows])],
        "Text": [NAMES, *as_text],
        "Unsplit": [[line] for line in (make.header + make.body()).splitlines()],
    }
    found = read(make.workbook(sheets, suffix))
    assert [sweep.label for sweep in found] == ["Plain", "Moved", "Text", "Unsplit"]
    assert (found[1].origin.lines, found[1].origin.choices[0].column) == ((4, 16), 3)
    for sweep in found:
        make.assert_sweep(sweep)


def test_a_workbook_s_numbers_are_never_doubtful(make):
    rows = [["w", "G'", "G''"], [1, 1.234, 500], [10, 950, 600], [100, 999.125, 700]]
    assert list(read(make.workbook({"a": rows}))[0].storage) == [1.234, 950, 999.125]


def test_json_of_records_columns_or_rows(make):
    rows = np.c_[make.omega, make.g.real, make.g.imag].tolist()
    for document in (
        [dict(zip(NAMES, row, strict=True)) for row in rows],
        {"sweep": dict(zip(NAMES, map(list, zip(*rows, strict=True)), strict=True))},
        {"columns": NAMES, "data": rows},
    ):
        make.assert_sweep(read(json.dumps(document).encode())[0])


@pytest.mark.parametrize(
    ("header", "columns"),
    [
        ("G'' (kPa),f (Hz),G' (MPa)", lambda w, g: (g.imag / 1e3, w / 2 / np.pi, g.real / 1e6)),
        ("w,G' (dyn/cm²),G'' (GPa)", lambda w, g: (w, g.real * 10, g.imag / 1e9)),
        ("w,|G*| (Pa),δ (°)", lambda w, g: (w, abs(g), np.angle(g, deg=True))),
        ("w,G*,delta", lambda w, g: (w, abs(g), np.angle(g, deg=True))),
        ("w,|G*|,phase (rad)", lambda w, g: (w, abs(g), np.angle(g))),
        ("w,Complex modulus,Loss factor", lambda w, g: (w, abs(g), g.imag / g.real)),
        ("w,Storage modulus,Loss factor", lambda w, g: (w, g.real, g.imag / g.real)),
        ("w,Loss modulus,tan δ", lambda w, g: (w, g.imag, g.imag / g.real)),
        ("w,η′ (Pa·s),η″ (mPa·s)", lambda w, g: (w, g.imag / w, 1e3 * g.real / w)),
        ("f (Hz),|η*| (P),δ (°)", lambda w, g: (w / 2 / np.pi, 10 * abs(g) / w, np.angle(g, 1))),
        ("w,J' (1/kPa),J'' (1/Pa)", lambda w, g: (w, (1e3 / g).real, -(1 / g).imag)),
        ("log w,log(G'/Pa),ln G''", lambda w, g: (np.log10(w), np.log10(g.real), np.log(g.imag))),
        ("w,G',G' error,G'',G'' error", lambda w, g: (w, g.real, w, g.imag, w)),
        ("w,G',G'',G''/w", lambda w, g: (w, g.real, g.imag, g.imag / w)),
        ("w,G' (Pa),G' (kPa),G''", lambda w, g: (w, g.real, g.real / 1e3, g.imag)),
        ("w,G',w,G''", lambda w, g: (w, g.real, w, g.imag)),
        ("w,aT*w,G',G''", lambda w, g: (w % 7 + 1, w, g.real, g.imag)),
        ("Frequency,G',G'',eta*", lambda w, g: (w, g.real, g.imag, abs(g) / w)),
        ("Frequency,G',G''", lambda w, g: (w / 2 / np.pi, g.real, g.imag)),
        ("w (1/s),G' (kPa),G''", lambda w, g: (w, g.real / 1e3, g.imag / 1e3)),
        ("# Hz and kPa", lambda w, g: (w / 2 / np.pi, g.real / 1e3, g.imag / 1e3)),
        ("Hz,kPa,kPa", lambda w, g: (w / 2 / np.pi, g.real / 1e3, g.imag / 1e3)),
        ("", lambda w, g: (w, g.real, g.imag, g.imag / g.real)),
    ],
)
def test_other_quantities_and_units(make, header, columns):
    (found,) = read(f"{header}\n{make.lines(*columns(make.omega, make.g))}".encode())
    make.assert_sweep(found)
    assert found.symbol == "G"


@pytest.mark.parametrize(
    "names", ["E',E''", "Storage Modulus E',Loss Modulus E''", "E_stor,E_loss"]
)
def test_tensile_moduli_keep_their_values_and_their_symbol(make, names):
    (found,) = read(f"w,{names}\n{make.body()}".encode())
    make.assert_sweep(found)
    assert found.symbol == "E"


def test_rows_that_cannot_be_read_are_counted_and_named(make):
    rows = make.body().splitlines()
    rows[3:3] = ["0.07,******,******", "0.08,12,#N/A", "overload", "0,1,1"]
    (found,) = read((make.header + "\n".join(rows) + "\n215,").encode())
    make.assert_sweep(found)
    assert sorted(line for rows in found.origin.left_out for line in rows.lines) == [5, 6, 7, 8, 19]
    assert all(str(rows) in found.notes for rows in found.origin.left_out)


def test_a_missing_cell_between_spaces_does_not_shift_its_row(make):
    body = make.lines(make.omega, make.g.real, make.g.imag, 25, separator=" ")
    (found,) = read(f"w G' G'' T\n{body}200 4000 25\n".encode())
    make.assert_sweep(found)
    assert found.origin.left_out[0].lines == (15,)


@pytest.mark.parametrize("row", ["about 3,20,10", "3,***,***", "3,overload,overload", "3"])
@pytest.mark.parametrize("position", [0, 5, 13])
def test_a_spoilt_row_is_reported_wherever_it_is(make, row, position):
    rows = make.body().splitlines()
    rows.insert(position, row)
    (found,) = read((make.header + "\n".join(rows)).encode())
    make.assert_sweep(found)
    assert [rows.lines for rows in found.origin.left_out] == [(position + 2,)]


def test_many_spoilt_rows_do_not_hide_the_header(make):
    body = make.lines(make.hertz, make.g.real, make.g.imag)
    (found,) = read(("f (Hz),G',G''\n" + "1,***,***\n" * 50 + body).encode())
    make.assert_sweep(found)
    assert found.origin.left_out[0].count == 50


@pytest.mark.parametrize("first", ["", "1"])
def test_a_row_of_means_is_not_a_point(make, first):
    text = f"No.,{make.header}{make.body(before=first + ',')}Mean,14,5000,4000\n"
    make.assert_sweep(read(text.encode())[0])


def test_units_in_cells_that_belie_the_header_are_named_as_the_cause(make):
    body = make.lines([f"{w} Hz" for w in make.omega], make.g.real, make.g.imag)
    with pytest.raises(InputError, match=r"holds text such as “0\.01 Hz”"):
        read((make.header + body).encode())
