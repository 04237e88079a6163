"""An ambiguous file asks, and the answer can be given, kept and repeated."""

import json
import pickle

import numpy as np
import pytest

from irt_core import InputError, read
from irt_core.data.origin import Origin
from irt_core.reading.files import survey


def test_one_modulus_alone_gets_a_remedy_since_no_choice_would_help(make):
    data = f"w,G'\n{make.lines(make.omega, make.g.real)}".encode()
    with pytest.raises(InputError, match="Open the file of G″ together with it"):
        read(data)
    (table,) = survey(data).tables
    assert (table.rows, len(table.preview), table.measurements) == (13, 8, ())
    assert len(table.headers) == len(table.preview[0])


@pytest.mark.parametrize(
    ("header", "columns"),
    [
        ("a,b,c", lambda w, g: (w, g.real, g.imag)),
        ("w,G',Loss", lambda w, g: (w, g.real, "x")),
        ("w,G',G',G''", lambda w, g: (w, g.real, 2 * g.real, g.imag)),
        ("w,G',G'',w", lambda w, g: (w, g.real, g.imag, w**1.1)),
        ("w,G' (kgf),G''", lambda w, g: (w, g.real, g.imag)),
        ("w,G' (kPa),G''\nrad/s,Pa,Pa", lambda w, g: (w, g.real, g.imag)),
        ("w,G' kgf,G'' kgf", lambda w, g: (w, g.real, g.imag)),
        ("w,G',G''\n헤르츠,킬로파스칼,킬로파스칼", lambda w, g: (w, g.real, g.imag)),
        ("w,G*,delta", lambda w, g: (w, abs(g), np.angle(g))),
        ("t,stress,strain", lambda w, g: (w, 1 / w, 5)),
        ("# in Hz, or was it rad/s", lambda w, g: (w, g.real, g.imag)),
        ("", lambda w, g: (g.real, g.imag, w)),
        ("", lambda w, g: (np.arange(1, 14), w, g.real, g.imag)),
        ("", lambda w, g: (w, 25, g.real, g.imag)),
        ("", lambda w, g: (w, 1e3 / (1 + w), 1e2 / (1 + w))),
        ("", lambda w, g: (np.log10(w), np.log10(g.real), np.log10(g.imag))),
        ("", lambda w, g: (w, g.real)),
    ],
)
def test_an_ambiguous_table_asks(make, header, columns):
    data = f"{header}\n{make.lines(*columns(make.omega, make.g))}".encode()
    with pytest.raises(InputError, match=r"Choose the (columns|unit)"):
        read(data)
    (table,) = survey(data).tables
    assert (table.rows, len(table.preview), table.measurements) == (13, 8, ())
    assert len(table.headers) == len(table.preview[0])


@pytest.mark.parametrize("storage", [3, "3", "c", "C", "c (kPa)"])
def test_columns_by_number_or_by_header(make, storage):
    data = f"a,b,c (kPa)\n{make.lines(make.g.imag, make.hertz, make.g.real / 1e3)}".encode()
    columns = {"frequency": "b", "storage": storage, "loss": 1}
    (found,) = read(data, columns=columns, units={"frequency": "hz", "loss": "Pa"})
    make.assert_sweep(found)
    assert [(c.column, c.unit, c.column_basis, c.unit_basis) for c in found.origin.choices] == [
        (2, "Hz", "corrected", "corrected"),
        (3, "kPa", "corrected", "stated"),
        (1, "Pa", "corrected", "corrected"),
    ]


def test_a_correction_beats_the_header(make):
    data = (make.header + make.lines(make.hertz, make.g.imag, make.g.real)).encode()
    make.assert_sweep(read(data, columns={"storage": 3, "loss": 2}, units={"frequency": "Hz"})[0])


def test_one_correction_is_enough_for_a_table_without_names(make):
    data = make.lines(make.g.real, make.g.imag, make.omega).encode()
    make.assert_sweep(read(data, columns={"frequency": 3})[0])


def test_a_table_without_names_can_be_any_response(make):
    columns = {"frequency": 1, "z_real": 2, "z_imaginary": 3}
    assert read(make.body().encode(), columns=columns)[0].kind == "impedance"


def test_a_correction_can_be_aimed_at_one_table(make):
    data = (make.header + make.body()).encode() * 3
    found = read(data, units={"storage": "kPa", "2.storage": "MPa"})
    assert [sweep.storage[0] / make.g.real[0] for sweep in found] == pytest.approx([1e3, 1e6, 1e3])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"columns": {"speed": 1}}, "Unknown quantity 'speed'"),
        ({"columns": {"storage": 9}}, "no column 9"),
        ({"columns": {"storage": 0}}, "no column 0"),
        ({"columns": {"storage": "E"}}, "No column is headed 'E'"),
        ({"columns": {"storage": 2.5}}, "number from 1 or a header"),
        ({"columns": {"storage": 2, "loss": 2}}, "two quantities"),
        ({"columns": {"2.storage": 2}}, "no table 2"),
        ({"columns": [1, 2, 3]}, "dictionary"),
        ({"units": {"frequency": "Pa"}}, "choose one of rad/s, Hz"),
        ({"units": {"time": "ms"}}, "applies to no column"),
    ],
)
def test_a_correction_that_cannot_apply_says_why(make, arguments, message):
    with pytest.raises(InputError, match=message):
        read((make.header + make.body()).encode(), **arguments)


def test_what_was_assumed_is_said(make):
    (found,) = read(make.body().encode())
    assert {(c.column_basis, c.unit_basis) for c in found.origin.choices} == {("assumed",) * 2}
    assert "Assumed frequency in rad/s, G′ in Pa, G″ in Pa" in found.notes[1]


def test_an_origin_repeats_its_call_and_survives_storage(make, tmp_path):
    file = tmp_path / "two sweeps.csv"
    file.write_text((make.header + make.body() + "200,***,***\n") * 2)
    origin = read(file, units={"2.frequency": "Hz"})[1].origin
    assert (origin.name, origin.table, origin.lines) == ("two sweeps.csv", 2, (17, 29))
    assert Origin.from_json(json.loads(json.dumps(origin.to_json()))) == origin
    again = read(str(file), columns=origin.columns, units=origin.units)[origin.index]
    assert again.omega == pytest.approx(2 * np.pi * make.omega)
    assert pickle.loads(pickle.dumps(survey(file))).tables == survey(file).tables
    with pytest.raises(InputError, match="damaged"):
        Origin.from_json(origin.to_json() | {"lines": "many"})
