import csv
import hashlib
import io
from dataclasses import replace

import numpy as np
import openpyxl
import pytest
from hypothesis import example as given_also
from hypothesis import given
from hypothesis import strategies as st

from irt_core import Relaxation, Settings, Spectrum, __version__, reconstruct, time_response
from irt_core.data.plain_text import file_stem
from irt_core.export.tables import _sheet_name, to_csv, to_excel, to_gt
from irt_core.moduli.loop import closed_loop
from irt_core.reading.files import read
from irt_core.settings import NAMES, parse
from irt_core.synthetic.examples import content, example

SWEEP = example("burgers").measurements[0]
PAPER = reconstruct(SWEEP, Settings(conditioning="paper", time_points=20, left_out=[1, 2]))
BANDED = replace(
    PAPER,
    lower=PAPER.modulus - 1,
    upper=PAPER.modulus + 1,
    reliable=PAPER.time < 1,
    maxwell=None,
    low_end="liquid",
    high_end="open",
    settings=PAPER.settings | {"conditioning": "auto"},
)
AWKWARD_NAMES = [
    "=1+1",
    "a,=1+1",
    "a; @SUM(1)",
    "a\t+1",
    "a,-1+A1",
    'a,"b',
    "a\n1,2\r3,4\u20285,6",
    "<r><t>x</t></r>",
    "{=A1}",
    "https://example.invalid/",
    "Summary",
    "'[a]:*?/\\'",
    "\ud800",
]


def named(result, label, **others):
    return replace(result, spectrum=replace(result.spectrum, label=label, **others))


def parts(data):
    lines = data.decode().splitlines()
    remarks = [f"{line[2:]} ".partition(": ") for line in lines if line.startswith("#")]
    header = {topic.rstrip(): text.rstrip() for topic, _, text in remarks}  # a text may be empty
    names, *rows = [line for line in lines if not line.startswith("#")]
    return header, dict(zip(names.split(","), np.loadtxt(rows, delimiter=",").T, strict=True))


def test_csv_holds_the_result_to_the_last_bit():
    _, columns = parts(to_csv([BANDED]))
    expected = {
        "time (s)": BANDED.time,
        "G(t) (Pa)": BANDED.modulus,
        "lower (Pa)": BANDED.lower,
        "upper (Pa)": BANDED.upper,
        "reliable": BANDED.reliable,
        "from_eta_prime (Pa)": BANDED.from_eta_prime,
        "from_eta_double_prime (Pa)": BANDED.from_eta_double_prime,
    }
    assert list(columns) == list(expected)
    np.testing.assert_equal(columns, expected)


def test_csv_header_repeats_the_result():
    data = content("burgers.csv")
    result = reconstruct(read(data, name="b.csv")[0], Settings(**PAPER.settings))
    text = to_csv([result])
    header, _ = parts(text)
    assert __version__ in text.decode().splitlines()[0]
    assert header["SHA-256 of the input"] == hashlib.sha256(data).hexdigest()
    assert {name: parse(name, header[f"Setting {name}"]) for name in NAMES} == PAPER.settings
    assert header["crossover"] == f"{result.crossover!r} rad/s"
    assert header["Verdict"].startswith("Above the threshold from")
    assert "2 points excluded" in text.decode()


def test_a_negative_setting_stays_a_number():
    result = replace(PAPER, settings=PAPER.settings | {"smoothing": -1.5})
    assert parts(to_csv([result]))[0]["Setting smoothing"] == "-1.5"


def test_without_a_file_the_checksum_follows_the_numbers():
    sums = [
        parts(to_csv([named(PAPER, "a", origin=None, loss=SWEEP.loss * factor)]))[0][
            "SHA-256 of the input's numbers"
        ]
        for factor in (1, 1, 2)
    ]
    assert sums[0] == sums[1] != sums[2]


@pytest.mark.parametrize("symbol", "GE")
@pytest.mark.parametrize("result", [PAPER, BANDED])
@pytest.mark.parametrize(
    ("suffix", "write"), [("csv", to_csv), ("xlsx", to_excel), ("gt", lambda r: to_gt(r[0]))]
)
def test_an_export_loads_back_as_a_reference(suffix, write, result, symbol):
    [back] = read(write([named(result, "PS 160", symbol=symbol)]), name=f"PS 160.{suffix}")
    assert isinstance(back, Relaxation)
    assert back.symbol == symbol
    assert suffix == "gt" or not back.notes  # RepTate's format has no place for units
    assert "PS 160" in back.label
    np.testing.assert_allclose(back.time, result.time, rtol=1e-15)
    np.testing.assert_allclose(back.modulus, result.modulus, rtol=1e-15)


@pytest.mark.parametrize("write", [to_csv, to_excel])
def test_twenty_samples_load_back_in_order(write):
    results = [
        named(replace([PAPER, BANDED][n % 2], modulus=PAPER.modulus * n), f"Batch {n}")
        for n in range(1, 21)
    ]
    for back, result in zip(read(write(results)), results, strict=True):
        assert result.spectrum.label in back.label
        np.testing.assert_allclose(back.modulus, result.modulus, rtol=1e-15)


@pytest.mark.parametrize("write", [to_csv, to_excel])
def test_moduli_load_back_as_a_sweep(write):
    [back] = read(write([SWEEP]))
    assert isinstance(back, Spectrum)
    np.testing.assert_allclose([back.storage, back.loss], [SWEEP.storage, SWEEP.loss], rtol=1e-15)


@given(st.sampled_from(AWKWARD_NAMES) | st.text(',;\t"\n =+-@a1', min_size=1))
@given_also("a,-1+A1")
def test_no_name_starts_a_formula_or_leaves_its_line(name):
    text, plain = (to_csv([named(PAPER, label)]).decode() for label in (name, "plain"))
    assert len(text.splitlines()) == len(plain.splitlines())
    for separator in ",;\t":
        rows = list(csv.reader(io.StringIO(text), delimiter=separator))
        assert len(rows) == len(plain.splitlines())
        for cell in map(str.strip, rows[1]):
            assert not cell.startswith(tuple("=+-@")) or float(cell.split()[0]) <= 0


def test_excel_keeps_names_as_text_and_its_tabs_distinct():
    names = [*AWKWARD_NAMES, "x" * 40, "X" * 40]
    book = openpyxl.load_workbook(io.BytesIO(to_excel([named(PAPER, name) for name in names])))
    assert len(book.sheetnames) == 1 + len(names)
    cells = book["Summary"][1][2:]
    assert {cell.data_type for cell in cells} == {"s"}
    assert not any(cell.hyperlink for cell in cells)
    assert cells[0].value == "=1+1"
    assert cells[7].value.strip() == "<r><t>x</t></r>"


def test_excel_summary_has_a_column_for_each_sample():
    book = openpyxl.load_workbook(io.BytesIO(to_excel([BANDED, PAPER], example().references)))
    rows = {row[0]: row[1:] for row in book["Summary"].values}
    assert rows["Maxwell τ"] == ("s", "", pytest.approx(PAPER.maxwell.tau))
    assert rows["Setting left_out"][1:] == ("1,2", "1,2")
    assert any(name.startswith("MRAE against") for name in rows)


@pytest.mark.parametrize(
    ("label", "stem"),
    [
        ("PS 160 °C", "PS_160_C"),
        ("../../x", "x"),
        ("", "sample"),
        ("NUL", "_NUL"),
        ('a"\r\nb', "a_b"),
        ("é" * 200, "é" * 40),
    ],
)
def test_file_stem(label, stem):
    assert file_stem(label) == stem


def test_each_sample_may_have_references_of_its_own():
    same, double = (Relaxation(PAPER.time, k * PAPER.modulus) for k in (1, 2))
    blocks = to_csv([PAPER] * 3, [[same], [], [double]]).split(b"\n\n")
    errors = [parts(block)[0].get("reference_1_mrae", "nan").split()[0] for block in blocks]
    np.testing.assert_allclose(np.array(errors, float), [0, np.nan, 50], atol=1e-9)


@pytest.mark.slow
@pytest.mark.parametrize("write", [to_csv, to_excel])
def test_a_closed_loop_loads_back_as_its_recovered_moduli_and_its_curve(write):
    loop = closed_loop(example("rubber_step_strain").measurements[0])
    moduli, curve = read(write([loop]))
    np.testing.assert_allclose(moduli.storage, loop.recovered.storage, rtol=1e-15)
    np.testing.assert_allclose(moduli.loss, loop.recovered.loss, rtol=1e-15)
    np.testing.assert_allclose(curve.modulus, loop.result.modulus, rtol=1e-15)


def test_a_kernel_has_its_own_units_and_constants():
    result = time_response(example("impedance").measurements[0])
    header, columns = parts(to_csv([result]))
    assert list(columns)[:2] == ["time (s)", "z(t) (Ω/s)"]
    np.testing.assert_array_equal(columns["z(t) (Ω/s)"], result.value)
    assert header["high_frequency_constant"] == f"{float(result.high_frequency_constant)!r} Ω"
    assert "Setting low_end" not in header


@pytest.mark.parametrize("name", ["A long name that every sample has", "🧪" * 20])
def test_the_name_of_every_sheet_fits_excel(name):
    taken = {"summary", "history"}
    names = [_sheet_name(name, taken) for _ in range(1010)]
    assert len(set(names)) == 1010
    assert max(len(name.encode("utf-16-le")) // 2 for name in names) <= 31
