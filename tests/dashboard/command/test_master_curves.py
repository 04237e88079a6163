from pathlib import Path

import numpy as np
import pytest

from dashboard.command import main
from dashboard.command.targets import MASTER, TARGETS, TRANSITION
from irt_core import read, reconstruct, superpose
from irt_core.export.project import Project, SavedSample, save_project
from irt_core.synthetic.examples import content
from tests.create_data import dma
from tests.dashboard.page import files

OUT = Path("irt-results")


@pytest.fixture
def irt(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(given, flags):
        for name, data in given.items():
            Path(name).parent.mkdir(exist_ok=True)
            Path(name).write_bytes(data)
        code = main(["convert", *given, *flags.split()])
        return code, sorted(p.name for p in OUT.rglob("*.*")), capsys.readouterr().err

    return run


def test_a_file_gives_its_master_curve_and_that_curve_s_relaxation_modulus(irt):
    flags = "--master --format csv,tts,gt --reference-celsius 10 --moved-by 0:0.1"
    code, written, remarks = irt({"a.csv": files.isotherms(5)}, flags)
    assert (code, written) == (0, ["a_Gt.csv", "a_Gt.gt", "a_master.csv", "a_master.tts"])
    assert "no effect" not in remarks
    master = superpose(read("a.csv"), reference=283.15, moved_by=[0.1])
    np.testing.assert_allclose(read(OUT / "a_master.tts")[0].omega, master.spectrum.omega)
    np.testing.assert_allclose(read(OUT / "a_Gt.gt")[0].time, reconstruct(master.spectrum).time)


def test_files_of_one_isotherm_each_make_one_curve(irt):
    code, written, remarks = irt(files.isotherm_files(4), "--to master")
    assert (code, written) == (0, ["melt_master.csv"])
    assert remarks.count("4 isotherms from 4 files") == 1


def test_specimens_and_folders_are_never_mixed(irt):
    given = {"two.csv": files.isotherms(3, ("A", "B"))}
    given |= {f"{d}/{name}": data for d in "xy" for name, data in files.isotherm_files(3).items()}
    code, written, _ = irt(given, "--to master")
    assert (code, len(written)) == (0, 4)
    assert {read(OUT / name)[0].omega.size for name in written} == {3 * 17}


def test_sweeps_without_temperatures_are_shifted_on_request(irt):
    given = {"thin.csv": files.sweep(1), "thick.csv": files.sweep(3)}
    code, written, remarks = irt(given, "--master")
    assert (code, written) == (1, [])
    assert "gives no temperature" in remarks
    code, written, _ = irt(given, "--as-one --to master --reference-isotherm 0")
    assert code == 0
    assert read(OUT / written[0])[0].storage.max() == pytest.approx(1000, rel=0.01)


def test_a_project_s_master_curve_keeps_its_settings_unless_flags_replace_them(irt):
    sweeps = tuple(read(files.isotherms(5)))
    sample = SavedSample(None, {"reference_isotherm": 0}, isotherms=sweeps)
    given = {"p.irt.json": save_project(Project((sample,)))}
    for flags, kelvin in ("", 273.15), ("--force --reference-celsius 25", 298.15):
        assert irt(given, flags)[:2] == (0, ["p_Gt.csv", "p_master.csv"])
        assert read(OUT / "p_master.csv")[0].temperature == pytest.approx(kelvin)


@pytest.mark.parametrize("target", sorted(TARGETS.keys() - {MASTER, TRANSITION}))
def test_every_target_takes_a_master_curve(irt, target):
    code, written, _ = irt({"a.csv": files.isotherms(5)}, f"--master --to {target}")
    assert (code, set(written)) == (0, {"a_master.csv", f"a_{TARGETS[target].tags[0]}.csv"})


def test_isotherms_that_are_converted_singly_get_a_hint(irt):
    code, written, remarks = irt({"a.csv": files.isotherms(3)}, "")
    assert (code, len(written)) == (0, 3)
    assert "With --master" in remarks


@pytest.mark.parametrize(
    ("given", "flags", "cause"),
    [
        (dict([*files.isotherm_files(2).items()][:1]), "--master", "two isotherms at least"),
        ({"a.csv": files.isotherms(3), "c.csv": content("creep.csv")}, "--as-one", "creep tests"),
        ({"c.csv": content("impedance.csv")}, "--master", "no frequency sweep"),
        ({"a.csv": files.isotherms(3)}, "--master --pick 1", "--isotherms-left-out"),
        ({"a.csv": files.isotherms(3)}, "--master --reference-celsius 90", "0 °C to 40 °C"),
        ({"a.csv": files.sweep()}, "--format tts", "holds a master curve"),
    ],
)
def test_a_refusal_names_its_cause(irt, given, flags, cause):
    code, written, remarks = irt(given, flags)
    assert (code, written) == (1, [])
    assert cause in remarks


@pytest.mark.slow
@pytest.mark.parametrize(
    ("flags", "names"),
    [
        ("", ["a_Et.csv", "a_master.csv"]),
        ("--master --format png", ["a_Et.png", "a_master.png"]),
        ("--to tg", ["a_Tg.csv"]),
    ],
)
def test_a_ramp_needs_no_flag_for_its_master_curve(irt, flags, names):
    assert irt({"a.csv": dma.as_text(dma.RUBBER.ramp(noise=0.005))}, flags)[:2] == (0, names)


def test_a_ramp_at_one_frequency_gives_its_transition_and_the_reason(irt):
    given = {"a.csv": dma.as_text(dma.RUBBER.ramp(90, hertz=[1]))}
    code, written, remarks = irt(given, "--master")
    assert (code, written, "no E(t)" in remarks) == (0, ["a_Tg.csv"], True)
    assert irt(given, "--to prony")[0] == 1


def test_ramps_at_one_frequency_each_make_one_master_curve_that_names_them_all(irt):
    given = {f"NBR_{f}Hz.csv": dma.as_text(dma.RUBBER.ramp(90, hertz=[f])) for f in dma.HERTZ}
    written = irt(given | {"SBR_1Hz.csv": given["NBR_1Hz.csv"]}, "--master")[1]
    assert written == ["NBR_Et.csv", "NBR_master.csv", "SBR_1Hz_Tg.csv"]
    assert all(f"Input: {name}" in (OUT / "NBR_Et.csv").read_text("utf-8") for name in given)


def test_relaxation_tests_make_a_master_curve(irt):
    given = {"a.csv": dma.as_long_table(dma.RUBBER.tests(noise=0.005))}
    assert irt(given, "--master")[:2] == (0, ["a_Et.csv", "a_master.csv"])
    reopened = read(OUT / "a_master.csv")
    np.testing.assert_allclose(reopened[0].storage, superpose(read("a.csv")).spectrum.storage)
