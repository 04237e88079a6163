"""What the releases promised: names, constructors, settings, flags, exports, links and projects.

Additions pass, and removals fail. released/surface.json was recorded from 3f81ece, and
released/constructors.json from each release, so a failure here is mended in the product, never in
the record.
"""

import json
import subprocess
from dataclasses import replace
from operator import attrgetter

import numpy as np
import pytest

import irt_core
from irt_core import InputError, Response, Settings, read, reconstruct, time_response, to_moduli
from irt_core.export.project import open_project, save_project
from tests.released import surface
from tests.released.surface import DATASETS, MODULUS, PROJECT

RELEASED = json.loads((surface.HERE / "surface.json").read_text("utf-8"))
CONSTRUCTORS = json.loads((surface.HERE / "constructors.json").read_text("utf-8"))
# The fields that the release's manual names.
MEASUREMENTS = {
    "burgers.csv": ("Spectrum", "omega storage loss symbol"),
    "burgers_exact.csv": ("Relaxation", "time modulus symbol"),
    "rubber_step_strain.csv": ("StepStrain", "time stress strain modulus symbol"),
    "creep.csv": ("Creep", "time compliance symbol"),
    "impedance.csv": ("Response", "omega value kind"),
}
OF_EVERY_MEASUREMENT = "label notes origin.place origin.choices"
RECONSTRUCTION = """time modulus from_eta_prime from_eta_double_prime lower upper reliable
    consistency low_end high_end zero_shear_viscosity equilibrium_modulus solvent_viscosity
    gel_exponent threshold error_floor crossover maxwell.modulus maxwell.tau left_out discounted
    measured.omega measured.prime measured.double_prime resampled.omega resampled.prime
    resampled.double_prime notes spectrum settings"""
CONSISTENCY = "passed verdict omega storage_residual loss_residual scatter"
TIME_RESPONSE = """time value modulus from_real from_imaginary lower upper reliable
    high_frequency_constant dc_term dc_conductivity inductance omega conditioned readouts verdict
    notes left_out kind response settings"""


def missing(value, fields):
    """The fields that a value lacks."""

    def has(field):
        try:
            attrgetter(field)(value)
        except AttributeError:
            return False
        return True

    return [field for field in fields.split() if not has(field)]


def kept(now, released):
    """`now` without the keys that were added since, at any depth."""
    if isinstance(now, dict) and isinstance(released, dict):
        return {key: kept(now[key], released[key]) for key in released if key in now}
    if isinstance(now, list) and isinstance(released, list) and len(now) == len(released):
        return list(map(kept, now, released))
    return now


def test_the_public_names():
    assert set(RELEASED["names"]) <= set(irt_core.__all__)
    assert missing(irt_core, " ".join(RELEASED["names"])) == []
    assert issubclass(InputError, ValueError)


@pytest.mark.parametrize("name", [*RELEASED["arguments"], *CONSTRUCTORS])
def test_arguments_keep_their_names_places_and_defaults(name):
    now = surface.arguments(getattr(irt_core, name.split()[-1]))
    released = (RELEASED["arguments"] | CONSTRUCTORS)[name]
    for argument, before in released.items():
        promised = {key: value for key, value in before.items() if value is not None}
        assert kept(now[argument], promised) == promised, argument
    assert all("default" in now[added] for added in now.keys() - released.keys())


@pytest.fixture(scope="module")
def instances():
    """One of each released class, by its name."""
    made = [read(DATASETS / file)[0] for file in (*MEASUREMENTS, "bead.csv")]
    omega = np.geomspace(1, 1e6, 61)
    cell = 50 + 200 / (1 + 1e-3j * omega) + 1 / (1e-3j * omega) + 1e-5j * omega
    made += [reconstruct(made[0]), time_response(Response(omega, cell, "impedance"))]
    made.append(to_moduli(made[1]).uncertainty)
    return {type(item).__name__: item for item in made}


@pytest.mark.parametrize("name", CONSTRUCTORS)
def test_a_released_constructor_makes_a_working_value(name, instances):
    model = instances[name.split()[-1]]
    given = {argument: getattr(model, argument) for argument in CONSTRUCTORS[name]}
    made = type(model)(**given)
    for argument, value in given.items():
        np.testing.assert_equal(getattr(made, argument), value, argument)
    if hasattr(model, "summary"):
        values = [{r.key: r.value for r in item.summary().readouts} for item in (made, model)]
        assert values[0] == values[1]


def test_the_constants_of_a_time_response_can_be_replaced_in_either_form(instances):
    cell = instances["TimeResponse"]
    plain = replace(cell, dc_term=500.0, inductance=None, high_frequency_constant=np.nan)
    assert (plain.dc_term, plain.inductance) == (500, None)
    assert plain.withheld.keys() == {"high_frequency_constant"}
    assert plain.readouts[0].text == "0.002 F"
    assert replace(plain, constants=cell.constants).readouts == cell.readouts
    assert "series_capacitance" not in {r.key for r in replace(cell, dc_term=0.0).readouts}


@pytest.mark.parametrize("file", MEASUREMENTS)
def test_the_fields_of_a_measurement(file):
    kind, fields = MEASUREMENTS[file]
    measurements = read(DATASETS / file)
    assert isinstance(measurements, list)
    assert isinstance(measurements[0], getattr(irt_core, kind))
    assert missing(measurements[0], f"{fields} {OF_EVERY_MEASUREMENT}") == []
    if "time" in fields:
        assert list(to_moduli(measurements[0], omega=[0.1, 1]).omega) == [0.1, 1]


@pytest.mark.parametrize("conditioning", ["auto", "paper"])
def test_the_fields_of_a_reconstruction(conditioning):
    result = reconstruct(read(DATASETS / "burgers.csv")[0], Settings(conditioning=conditioning))
    assert isinstance(result, irt_core.Reconstruction)
    assert missing(result, RECONSTRUCTION) == []
    if conditioning == "paper":
        assert (result.lower, result.upper, result.reliable, result.consistency) == (None,) * 4
    else:
        assert missing(result.consistency, CONSISTENCY) == []
        assert (result.lower <= result.upper)[result.reliable].all()
    again = reconstruct(result.spectrum, Settings(**result.settings))
    np.testing.assert_array_equal(again.modulus, result.modulus)


@pytest.mark.parametrize("kind", ["generic", "permittivity", "impedance", "susceptibility"])
def test_the_fields_of_a_time_response(kind):
    omega = np.geomspace(1, 1e6, 61)
    result = time_response(Response(omega, 50 + 200 / (1 + 1e-3j * omega), kind))
    assert isinstance(result, irt_core.TimeResponse)
    assert missing(result, TIME_RESPONSE) == []
    assert {type(readout.label + readout.text) for readout in result.readouts} == {str}
    assert isinstance(result.verdict, str)
    assert result.high_frequency_constant == pytest.approx(50, rel=0.01)


@pytest.mark.parametrize("name", RELEASED["settings"])
def test_a_setting_keeps_its_default_and_takes_what_it_took(name):
    released = RELEASED["settings"][name]
    assert getattr(Settings(), name) == released["default"]
    for value in released["accepted"]:
        assert getattr(Settings(**{name: value}), name) == value
    with pytest.raises(InputError, match=name):
        Settings(**{name: "nonsense"})


@pytest.mark.parametrize("subcommand", RELEASED["flags"])
def test_the_flags(subcommand):
    assert set(RELEASED["flags"][subcommand]) - set(surface.flags(*subcommand.split())) == set()


def test_inspect_takes_corrections():
    corrections = "--column", "storage=2", "--unit", "1.frequency=Hz"
    assert "Hz" in surface.printed("inspect", str(DATASETS / "burgers.csv"), *corrections)


@pytest.mark.slow
def test_the_module_runs_as_the_command_with_its_exit_codes_and_its_folder(tmp_path):
    def code(*words):
        return subprocess.run([*surface.COMMAND, *words], cwd=tmp_path).returncode

    assert code("convert", DATASETS / "burgers.csv") == 0
    assert (tmp_path / "irt-results" / "burgers_Gt.csv").is_file()
    assert (code("convert", "absent.csv"), code("convert")) == (1, 2)


@pytest.mark.slow
@pytest.mark.parametrize("line", RELEASED["exports"], ids=lambda line: line[:60])
def test_exports_keep_their_names_and_columns(line, tmp_path):
    written = surface.convert(line, tmp_path)
    for file, tables in RELEASED["exports"][line].items():
        assert len(written[file]) >= len(tables), file
        for now, released in zip(written[file], tables, strict=False):
            assert [column for column in now if column in released] == released, file


@pytest.fixture(scope="module")
def host():
    with surface.serving() as host:
        yield host


@pytest.mark.slow
@pytest.mark.parametrize("link", RELEASED["links"], ids=lambda link: link[:60])
def test_a_link_opens_what_it_opened(host, link):
    released = RELEASED["links"][link]
    assert kept(surface.follow(host, link), released) == released


def test_a_link_that_is_not_understood_would_be_noticed(host):
    assert surface.follow(host, "example=none_such")["refused"]


def test_a_saved_project_opens_whole():
    """The page opens and saves by these two functions, which are not public."""
    released = json.loads(PROJECT.read_bytes())
    del released["written_by"], released["version"]
    assert kept(json.loads(save_project(open_project(PROJECT.read_bytes()))), released) == released


@pytest.mark.slow
def test_a_saved_project_gives_the_exact_curves_with_its_own_settings(tmp_path):
    files = surface.convert(PROJECT.name, tmp_path)
    assert len(files) == len(json.loads(PROJECT.read_bytes())["samples"])
    for file in files:
        rows = [row for row in (tmp_path / file).read_text("utf-8").splitlines() if row[0] != "#"]
        time, value = np.loadtxt(rows[1:], delimiter=",", usecols=(0, 1), unpack=True)
        assert np.interp(1, time, value) == pytest.approx(MODULUS / np.e, rel=0.02), file
        assert (time.size == surface.CHANGED["time_points"]) == ("tensile" in file)
