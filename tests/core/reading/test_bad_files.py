"""Limits, files that are not tables, and fuzzing: only InputError may be raised."""

import contextlib
import io
import random
import zipfile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from irt_core import InputError, read
from irt_core.reading import limits


def archive(members):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as packed:
        for name, content in members.items():
            packed.writestr(name, content)
    return stream.getvalue()


REFUSALS = {
    "is empty": lambda: b" \n",
    "No table of numbers": lambda: b"w,G',G''\n",
    "PDF": lambda: b"%PDF-1.7",
    "binary file": lambda: bytes(range(256)) * 4,
    "web page": lambda: b"<html><table>",
    "JSON file cannot be read": lambda: b'{"a": [1, 2',
    "nested too deeply": lambda: b"[" * 100_000,
    "not a workbook": lambda: archive({"a.csv": "1,2"}),
    "damaged": lambda: archive({"xl/workbook.xml": "<"}),
    "limit of 50 MB": lambda: bytes(limits.MOST_BYTES + 1),
    "limit is 200 MB": lambda: archive({"content.xml": bytes(limits.MOST_UNPACKED_BYTES + 1)}),
    "million rows": lambda: b"1,2\n" * (limits.MOST_ROWS + 1),
    "1,000 columns": lambda: (b"1," * 1001 + b"\n") * 2,
    "line is longer": lambda: b"1," * 100_000,
    "2,000 tables": lambda: b"t,G(t)\n1,2\n2,1\n" * 2001,
    "2,000 measurements": lambda: b"t,G(t)\n" + b"1,4\n2,3\n3,2\n4,1\n" * 2001,
    "Text interrupts": lambda: b"1,2\nx\n" * 30_000,
}


@pytest.mark.parametrize("message", REFUSALS)
def test_a_refusal_names_its_cause(message):
    with pytest.raises(InputError, match=message):
        read(REFUSALS[message]())


@pytest.mark.parametrize("source", ["no such file.csv", ".", "a\0b", None, 3])
def test_what_cannot_be_opened(source):
    with pytest.raises(InputError, match="path of a file"):
        read(source)


def test_a_workbook_with_cells_in_opposite_corners_is_refused():
    import openpyxl

    book, stream = openpyxl.Workbook(), io.BytesIO()
    book.active["A1"] = book.active["XFD1048576"] = 1
    book.save(stream)
    with pytest.raises(InputError, match="too far apart"):
        read(stream.getvalue())


NAMES = ["w", "f (Hz)", "G'", "G''", "G*", "delta", "tan d", "t", "T", "G(t)", "J(t)", "stress"]
NAMES += ["strain (%)", "Sample", "Segment", "shear rate", "Z'", "-Z''", "log w", "eta*", "Pa", ""]
CELLS = [
    "0",
    "1",
    "2",
    "-1",
    "2,5",
    "1.234",
    "1e308",
    "1e-320",
    "1e999",
    "nan",
    "***",
    "",
    '"',
    "x",
]


@settings(max_examples=300)
@given(
    st.lists(st.lists(st.sampled_from(NAMES), max_size=6), max_size=2),
    st.lists(st.lists(st.sampled_from(CELLS) | st.floats(0, 9).map(str), max_size=6), max_size=14),
    st.sampled_from(",;\t "),
    st.sampled_from(["a.csv", "a.tts", "a.gt"]),
)
def test_any_table_reads_or_raises_input_error(headings, rows, separator, name):
    with contextlib.suppress(InputError):
        assert read("\n".join(map(separator.join, headings + rows)).encode(), name=name)


@pytest.mark.slow
@pytest.mark.parametrize(("kind", "tries"), [("csv", 300), ("xls", 12), ("xlsx", 6), ("ods", 6)])
def test_a_damaged_file_reads_or_raises_input_error(make, kind, tries):
    text = make.header + make.body()
    rows = [line.split(",") for line in text.splitlines()]
    whole = text.encode() if kind == "csv" else make.workbook({"a": rows}, kind)
    chance = random.Random(0)
    for _ in range(tries):
        data = bytearray(whole)
        for _ in range(chance.randint(1, 8)):
            data[chance.randrange(len(data))] = chance.choice(b'\0\xff\n\t ,.;"#-e19')
        with contextlib.suppress(InputError):
            assert read(bytes(data))
