import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import openpyxl
import pytest

from dashboard.command import conversion, main
from dashboard.formats import FORMATS
from irt_core import Reconstruction, Settings, read, reconstruct, time_response, to_moduli
from irt_core.export.project import Project, SavedSample, save_project
from irt_core.export.tables import to_csv
from irt_core.settings import NAMES
from irt_core.synthetic.examples import content

OUT = Path("irt-results")
SWEEP = content("burgers.csv")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    put("sweep.csv")


@pytest.fixture
def irt(capsys):
    def run(*arguments):
        try:
            code = main(arguments)
        except SystemExit as stop:
            code = stop.code
        return code, *capsys.readouterr()

    return run


def put(name, data=SWEEP):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_bytes(data)
    return name


def written(folder=OUT):
    return sorted(p.relative_to(folder).as_posix() for p in folder.rglob("*") if p.is_file())


def process(*arguments, **environment):
    command = [sys.executable, *arguments]
    return subprocess.run(command, capture_output=True, env=os.environ | environment, check=False)


def test_the_file_equals_the_library_with_flags_and_corrections(irt):
    flags = "--conditioning paper --interpolation spline --left-out 3,4 --maxwell-tail false"
    code, out, _ = irt("convert", "sweep.csv", *flags.split(), "--unit", "frequency=Hz")
    settings = Settings(
        conditioning="paper", interpolation="spline", left_out=[3, 4], maxwell_tail=False
    )
    expected = reconstruct(read("sweep.csv", units={"frequency": "Hz"})[0], settings)
    assert code == 0
    assert (OUT / "sweep_Gt.csv").read_bytes() == to_csv([expected])
    assert "sweep_Gt.csv" in out


def test_every_setting_is_a_flag(irt):
    code, out, _ = irt("convert", "--help")
    assert code == 0
    assert all(f"--{name.replace('_', '-')} " in out for name in NAMES)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("", "required"),
        ("convert", "required"),
        ("convert sweep.csv --time-points 1", "from 10 to 5000"),
        ("convert sweep.csv --smoothing nan", "smoothing cannot be"),
        ("convert sweep.csv --format doc", "csv,xlsx"),
        ("convert sweep.csv --unit Hz", "QUANTITY=VALUE"),
        ("convert sweep.csv --jobs 0", "from 1"),
        ("convert sweep.csv --forc", "unrecognized"),
    ],
)
def test_wrong_usage_exits_with_2(irt, arguments, message):
    code, _, err = irt(*arguments.split())
    assert (code, message in err, OUT.exists()) == (2, True, False)


def test_a_flag_without_effect_is_reported(irt):
    assert (
        "--interpolation has no effect" in irt("convert", "sweep.csv", "--interpolation=spline")[2]
    )


def test_a_folder_is_mirrored_and_bad_files_do_not_stop_it(irt):
    put("data/a.csv", b"nothing here")
    put("data/b.csv", b"omega,G',G''\n1,2,3\n2,3,4\n")
    put("data/c.csv"), put("data/day 2/c.csv"), put("data/.hidden.csv"), put("data/plot.png")
    code, out, err = irt("convert", "data", "missing.csv")
    assert code == 1
    assert written() == ["c_Gt.csv", "day 2/c_Gt.csv"]
    assert "2 files written to irt-results; 3 failed." in out
    assert all(name in err for name in ("a.csv", "b.csv", "missing.csv", "plot.png"))


def test_a_folder_goes_in_the_order_of_its_numbers(irt):
    put("data/run 10.csv"), put("data/run 9.csv")
    out = irt("convert", "data")[1]
    assert out.index("run 9.csv") < out.index("run 10.csv")


def test_a_fault_in_one_file_does_not_stop_the_rest(irt, monkeypatch):
    def faulty(data, name, **corrections):
        return read(data, name=name) if name == "sweep.csv" else 1 / 0

    monkeypatch.setattr(conversion, "read", faulty)
    code, _, err = irt("convert", put("a.csv"), "sweep.csv")
    assert (code, written(), "ZeroDivisionError" in err) == (1, ["sweep_Gt.csv"], True)


def test_nothing_is_overwritten_unasked(irt):
    irt("convert", "sweep.csv", "--format=xlsx", "--time-points=50")
    earlier = (OUT / "sweep_Gt.xlsx").read_bytes()
    code, _, err = irt("convert", "sweep.csv", "--format", "csv,xlsx")
    assert (code, "--force" in err, written()) == (1, True, ["sweep_Gt.xlsx"])
    assert (OUT / "sweep_Gt.xlsx").read_bytes() == earlier
    assert irt("convert", "sweep.csv", "--format", "csv,xlsx", "--force")[0] == 0
    assert (OUT / "sweep_Gt.xlsx").read_bytes() != earlier


def test_names_that_collide_are_numbered_and_inputs_are_safe_even_with_force(irt):
    assert irt("convert", "sweep.csv", put("b/SWEEP.txt"), "./sweep.csv", "--force")[0] == 0
    assert written() == ["SWEEP_Gt_2.csv", "sweep_Gt.csv"]
    code, _, err = irt("convert", "sweep.csv", put("sweep_Gt.csv"), "-o", ".", "--force")
    assert (code, "one of the inputs" in err) == (1, True)
    assert Path("sweep_Gt.csv").read_bytes() == SWEEP


@pytest.mark.parametrize("output", [".", "results"])
def test_a_second_run_does_not_convert_the_first_one_s_results(irt, output):
    for _ in range(2):
        assert irt("convert", ".", "-o", output, "--force")[0] == 0
    assert len(written(Path())) == 2


def test_an_output_that_cannot_be_written_is_explained(irt):
    assert "is a file" in irt("convert", "sweep.csv", "-o", "sweep.csv")[2]
    assert "cannot be written" in irt("convert", "sweep.csv", "-o", "sweep.csv/x")[2]


def test_wildcards_are_expanded_for_shells_that_do_not(irt):
    put("sweep [2].csv")
    assert irt("convert", "sw*.csv", "sweep [2].csv")[0] == 0
    assert written() == ["sweep [2]_Gt.csv", "sweep_Gt.csv"]


def test_every_sweep_of_a_file_is_converted_unless_one_is_picked(irt):
    put("two.csv", SWEEP + b"\n" + content("melt.csv"))
    assert irt("convert", "two.csv")[0] == irt("convert", "two.csv", "--pick=2", "-o", "b")[0] == 0
    assert [name[:5] for name in written()] == ["two_1", "two_2"]
    assert written(Path("b")) == written()[1:]
    assert "--pick 1 to 2" in irt("convert", "two.csv", "--pick", "3")[2]


@pytest.mark.slow
def test_every_format(irt):
    names = [name for name, file in FORMATS.items() if file.suits(Reconstruction)]
    assert irt("convert", "sweep.csv", "--format", ",".join(names), "-q") == (0, "", "")
    assert written() == sorted(f"sweep_Gt.{suffix}" for suffix in names)


def test_records_in_time_responses_and_the_loop(irt):
    step, impedance = (put(n, content(n)) for n in ("rubber_step_strain.csv", "impedance.csv"))
    for arguments in [step, impedance], [step, "--to=moduli"], ["sweep.csv", "--to=loop"]:
        assert irt("convert", *arguments)[0] == 0
    [record] = read(step)
    expected = {
        "rubber_step_strain_Gt.csv": to_csv([reconstruct(to_moduli(record))], [record]),
        "rubber_step_strain_moduli.csv": to_csv([to_moduli(record)]),
        "impedance_kernel.csv": to_csv([time_response(read(impedance)[0])]),
    }
    assert {name: (OUT / name).read_bytes() for name in expected} == expected
    recovered, sweep = read(OUT / "sweep_loop.csv")[0], read("sweep.csv")[0]
    np.testing.assert_allclose(recovered.loss[10:-10], sweep.loss[10:-10], rtol=0.01)
    assert "no moduli" in irt("convert", impedance, "--to=loop")[2]


def test_several_samples_in_one_export_with_a_reference(irt):
    put("melt.csv", content("melt.csv")), put("exact.csv", content("burgers_exact.csv"))
    assert (
        irt("convert", ".", "--combine=all", "--format=xlsx,csv", "--reference=exact.csv")[0] == 0
    )
    assert written() == ["all.csv", "all.xlsx"]
    assert len(read(OUT / "all.csv")) == 2
    rows = openpyxl.load_workbook(OUT / "all.xlsx")["Summary"].values
    [(melt, burgers)] = [row[2:] for row in rows if row[0].startswith("MRAE against")]
    assert burgers < 1 < melt
    assert "holds no G(t)" in irt("convert", "melt.csv", "--reference", "sweep.csv")[2]


def test_a_project_reopens_to_the_same_numbers_and_flags_override_it(irt):
    [sweep], exact = read("sweep.csv"), read(content("burgers_exact.csv"))
    values = {"conditioning": "paper", "left_out": [5], "time_points": 50}
    data = save_project(Project((SavedSample(sweep, values, tuple(exact)),)))
    put("work.irt.json", data)
    for flags, changes in ([], {}), (["--time-points=600"], {"time_points": 600}):
        assert irt("convert", "work.irt.json", "--force", *flags)[0] == 0
        expected = to_csv([reconstruct(sweep, Settings(**values | changes))], exact)
        assert (OUT / "work_Gt.csv").read_bytes() == expected
    assert "conditioning=paper left_out=5" in irt("inspect", "work.irt.json")[1]
    assert "original file" in irt("convert", "work.irt.json", "--unit=loss=kPa")[2]
    assert "damaged" in irt("convert", put("cut.irt.json", data[:500]))[2]


@pytest.mark.slow
def test_workers_give_the_same_files_and_panel_is_never_imported(irt):
    names = [put("a.csv", content("melt.csv")), put("bad.csv", b"?"), "sweep.csv"]
    assert irt("convert", *names, "-o", "serial")[0] == 1
    done = process("-X", "importtime", "-m", "dashboard.command", "convert", *names, "--jobs=2")
    assert done.returncode == 1
    assert written() == ["a_Gt.csv", "sweep_Gt.csv"]
    assert all((OUT / n).read_bytes() == Path("serial", n).read_bytes() for n in written())
    imported = {line.split(b"|")[-1].strip() for line in done.stderr.splitlines()}
    assert b"numpy" in imported
    assert not imported & {b"panel", b"bokeh", b"holoviews", b"matplotlib"}


def test_inspect_says_what_was_found_and_assumed(irt):
    put("bare.txt", SWEEP.split(b"(Pa)\n")[1])
    code, out, _ = irt("inspect", "bare.txt")
    assert code == 0
    assert "frequency sweep of G′ and G″, 71 points, 0.001 to 1e+04 rad/s" in out
    assert "rad/s (assumed)" in out
    assert "Hz (corrected)" in irt("inspect", "bare.txt", "--unit", "frequency=Hz")[1]
    assert irt("inspect", put("empty.csv", b""), "bare.txt")[0] == 1


@pytest.mark.parametrize("command", ["convert", "inspect"])
def test_names_cannot_steer_the_terminal(irt, command):
    name = "\x1b[2J\x9b\u202ex"
    sweep = read("sweep.csv")[0]
    named = type(sweep)(sweep.omega, sweep.storage, sweep.loss, label=name, notes=(name,))
    put("p.irt.json", save_project(Project((SavedSample(named, {}),) * 2)))
    _, out, err = irt(command, "p.irt.json", f"{name}.csv")
    assert "[2J" in out
    assert (out + err).replace("\n", "").isprintable()


def test_a_console_without_unicode_gets_names_spelt_out():
    arguments = "-m", "dashboard.command", "convert", "sweep.csv"
    done = process(*arguments, PYTHONIOENCODING="cp1252")
    assert (done.returncode, b"eta0" in done.stdout) == (0, True)
