"""The temperature and the specimen that a file gives each measurement."""

import pytest

from irt_core import read
from irt_core.data.origin import Origin


def with_columns(make, names, *values, above=""):
    body = make.lines(make.omega, make.g.real, make.g.imag, *values)
    return f"{above}{make.header.strip()},{names}\n{body}".encode()


@pytest.mark.parametrize(
    ("name", "value"),
    [("T (°C)", 25), ("Temperature [K]", 298.15), ("Temp (°F)", 77), ("Set temperature (C)", 25)],
)
def test_a_column_gives_kelvin(make, name, value):
    (found,) = read(with_columns(make, name, value))
    assert (found.temperature, found.notes) == (pytest.approx(298.15), ())


@pytest.mark.parametrize(
    ("line", "celsius"),
    [
        ("Temperature: 25 °C", 25),
        ("Temperature,25.5,°C", 25.5),
        ("Temperature (°C),-40,,", -40),
        ("# T = 298.15 K", 25),
        ("# PS melt at 160 °C", 160),
        ("Fixed value(s) :  Temp. [K]=2.9815e+02  AC Volt [Vrms]=1.0", 25),
        ("Reference temperature: −5,5 °C", -5.5),
        ("Frequency sweep (150.0 °C)", 150),
        ("Sample name: PI_-10C", -10),
        ("Sample name: PS-160C", 160),
        ("Mw=120;T=-35;", -35),
        ("Sample name: PS 200K", None),
        ("Sample name: C60 in 5CB", None),
        ("Ramp 5 °C/min", None),
        ("Sweeps 20-80 °C", None),
        ("Temperature limit,620,°C", None),
        ("Temperature rate: 5 °C/min", None),
        ("t = 30", None),
    ],
)
def test_a_line_above_the_table(make, line, celsius):
    (found,) = read(f"{line}\n{make.header}{make.body()}".encode())
    assert found.temperature == (None if celsius is None else pytest.approx(celsius + 273.15))


@pytest.mark.parametrize(
    ("names", "values", "above"),
    [
        ("Set temperature (°C),Temperature (°C)", (30, 27.5), ""),
        ("T (°C),T set (°C)", (27.5, 30), ""),
        ("Temperature", (27.5,), "Frequency sweep (30 °C)\n"),
    ],
)
def test_the_measured_temperature_is_used_and_the_set_one_named(make, names, values, above):
    (found,) = read(with_columns(make, names, *values, above=above))
    assert found.temperature == pytest.approx(300.65)
    assert "measured temperature, 27.5 °C, is used" in found.notes[0]
    assert "set to 30 °C" in found.origin.temperature_source


@pytest.mark.parametrize(
    ("value", "kelvin", "note"),
    [(25, 298.15, "in °C: it has no"), (298, 298, "in K: it has no"), (300, None, "°C or in K")],
)
def test_a_missing_unit_is_never_guessed_in_silence(make, value, kelvin, note):
    data = with_columns(make, "T", value)
    (found,) = read(data)
    assert found.temperature == (kelvin and pytest.approx(kelvin))
    assert note in found.notes[0]
    (told,) = read(data, units={"temperature": "K"})
    assert (told.temperature, told.notes) == (pytest.approx(value), ())


def test_an_unplugged_sensor_gives_no_temperature(make):
    assert read(with_columns(make, "T (°C)", -327.75))[0].temperature is None


def test_a_master_curve_is_at_its_reference_temperature(make):
    data = with_columns(make, "T (°C)", [60] * 4 + [40] * 4 + [20] * 5)
    assert read(data)[0].temperature is None
    assert read(b"Tref = 40 C\n" + data)[0].temperature == pytest.approx(313.15)


def test_the_file_s_name_is_the_last_resort(make):
    data = (make.header + make.body()).encode()
    (found,) = read(data, name="PS_160C_sweep.csv")
    assert (found.temperature, "file's name" in found.notes[0]) == (pytest.approx(433.15), True)
    assert read(data, name="PB 410K.csv")[0].temperature is None


def test_specimens_are_named_apart_from_their_temperatures(make):
    names = ["PS 100k 160°C", "PS 100k, 180 °C", "PMMA (180 °C)"]
    found = read("".join(f"Sample: {n}\n{make.header}{make.body()}" for n in names).encode())
    assert [sweep.origin.specimen for sweep in found] == ["PS 100k", "PS 100k", "PMMA"]
    assert [sweep.temperature for sweep in found] == pytest.approx([433.15, 453.15, 453.15])


def test_isotherms_side_by_side(make):
    body = make.lines(make.omega, *[make.g.real, make.g.imag], *[2 * make.g.real, 2 * make.g.imag])
    found = read(f",A 20 °C,,A -5 °C\nw,G',G'',G',G''\n{body}".encode())
    assert [sweep.temperature for sweep in found] == pytest.approx([293.15, 268.15])
    assert {sweep.origin.specimen for sweep in found} == {"A"}


def test_an_origin_stored_without_a_specimen_opens(make):
    origin = read(make.body().encode())[0].origin
    saved = origin.to_json()
    del saved["specimen"], saved["temperature_source"]
    assert Origin.from_json(saved) == origin


def test_a_comment_s_commas_name_no_specimen(make):
    rows = "".join(make.body(after=f",{celsius}") for celsius in (20, 40))
    found = read(f"# Synthetic, not measured\n{make.header.strip()},T (°C)\n{rows}".encode())
    assert [(sweep.label, sweep.origin.specimen) for sweep in found] == [
        ("20 °C", ""),
        ("40 °C", ""),
    ]


@pytest.mark.parametrize("title", ["20.7 K", "Mw = 290 K"])
def test_a_molar_mass_is_no_temperature(make, title):
    assert read(f"{title}\n{make.header}{make.body()}".encode())[0].temperature is None


def named(make, *names, **options):
    text = "".join(f"Sample: {name}\n{make.header}{make.body()}" for name in names)
    return read(text.encode(), **options)


@pytest.mark.parametrize(
    "names",
    [["2C"], ["Gel 2C", "Gel 3C", "Gel 4C"], ["200K"], ["200K", "400K", "600K"], ["PS (200K)"]],
)
def test_a_label_or_a_molar_mass_is_no_temperature_unless_the_user_says_so(make, names):
    found = named(make, *names)
    assert [(s.temperature, s.origin.specimen) for s in found] == [(None, name) for name in names]
    assert "No temperature was taken" in found[0].notes[0]
    unit, kelvin = ("K", 200) if "K" in names[0] else ("°C", 275.15)
    told = named(make, *names, units={"temperature": unit})[0]
    assert (told.temperature, told.notes) == (pytest.approx(kelvin), ())


@pytest.mark.parametrize(
    ("names", "kelvin"),
    [
        (["Gel 2C", "Gel 12C"], 275.15),
        (["Gel -2C"], 271.15),
        (["Gel at 2C"], 275.15),
        (["Gel 2°C"], 275.15),
        (["280K", "300K", "320K"], 280),
        (["298K"], 298),
        (["T=200K"], 200),
    ],
)
def test_a_series_or_the_spelling_makes_it_one(make, names, kelvin):
    assert named(make, *names)[0].temperature == pytest.approx(kelvin)


def test_a_label_in_a_file_s_name_is_no_temperature(make):
    data = (make.header + make.body()).encode()
    assert read(data, name="batch_2C.csv")[0].temperature is None
    assert read(data, name="gel_5C.csv")[0].findings["temperature_assumed"].values == {
        "temperature": pytest.approx(278.15)
    }
