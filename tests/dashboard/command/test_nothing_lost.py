"""The command replaces only its own results, names them by the inputs, and leaves no process."""

import signal
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

from dashboard.command import main
from dashboard.command.signature import is_ours
from dashboard.formats import FORMATS
from irt_core import Settings, prony, read, reconstruct, superpose
from tests.dashboard.page import files

RELEASED = Path(__file__).parents[2] / "core" / "export" / "released"


@pytest.fixture
def convert(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def run(arguments, given=None):
        for name, data in (given or {}).items():
            Path(name).parent.mkdir(exist_ok=True)
            Path(name).write_bytes(data)
        return main(["convert", *arguments.split()]), capsys.readouterr().err

    return run


def contents(folder):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


def test_a_user_s_file_with_the_name_of_a_result_is_an_input(convert):
    given = {"p/PS.csv": files.isotherms(3), "p/PS_master.csv": files.sweep()}
    code, remarks = convert("p -o p --master --force", given)
    assert (code, "one of the inputs" in remarks) == (1, True)
    assert Path("p/PS_master.csv").read_bytes() == files.sweep()
    assert convert("p -o p --force")[0] == 0
    assert Path("p/PS_master_Gt.csv").exists()


@pytest.mark.parametrize("mine", [b"", b"PK?", b"# Compare with irt-dashboard 1.1\n1,2\n"])
def test_force_leaves_a_file_that_is_not_ours(convert, mine):
    code, remarks = convert("a.csv -o o --force", {"a.csv": files.sweep(), "o/a_Gt.csv": mine})
    assert (code, "even --force" in remarks, contents("o")) == (1, True, {"a_Gt.csv": mine})


@pytest.mark.slow
def test_every_format_is_known_as_ours(tmp_path):
    master = superpose(read(files.isotherms(3)))
    result = reconstruct(master.spectrum)
    results = (
        result,
        master,
        prony(reconstruct(master.spectrum, Settings(poisson_ratio=0.45, density=1000))),
    )
    for name, file in FORMATS.items():
        suited = next(r for r in results if file.suits(type(r)))
        (tmp_path / name).write_bytes(file.write([suited]))
        assert is_ours(tmp_path / name), name


def test_the_exports_of_earlier_releases_are_known_as_ours():
    assert [path.name for path in RELEASED.iterdir() if not is_ours(path)] == ["readings.json"]


@pytest.mark.parametrize(
    ("given", "flags", "spoilt"),
    [
        ({"a/x.csv": files.sweep(1), "b/x.csv": files.sweep(2)}, "", "a/"),
        ({"x_2.csv": files.sweep(3), "x.csv": files.sweep(1) + b"\n\n" + files.sweep(2)}, "", "x_"),
        (
            {
                f"{folder}/{name.replace(' ', '_')}": data
                for folder in "ab"
                for name, data in files.isotherm_files(3).items()
            },
            "--to master",
            "a/",
        ),
        ({"a.csv": files.isotherms(3), "b.csv": files.isotherms(3, "AB")}, "--to master", "a"),
    ],
)
def test_a_name_does_not_depend_on_which_inputs_succeed(convert, given, flags, spoilt):
    arguments = f"{' '.join(given)} {flags} -o"
    assert convert(f"{arguments} whole", given)[0] == 0
    assert convert(f"{arguments} part", {n: b"?" for n in given if n.startswith(spoilt)})[0] == 1
    assert len(contents("part")) == len(contents("whole")) - 1
    assert contents("part").items() <= contents("whole").items()


def test_names_that_only_start_alike_are_not_numbered(convert):
    assert (
        convert(". -o o", dict.fromkeys(["x.csv", "x_1.csv", "x_1_2.csv"], files.sweep()))[0] == 0
    )
    assert sorted(contents("o")) == ["x_1_2_Gt.csv", "x_1_Gt.csv", "x_Gt.csv"]


@pytest.mark.parametrize(
    ("flags", "warning"),
    [
        ("--reference-celsius 20", "--reference-celsius has no effect without --master"),
        ("--vertical-shift none", "--vertical-shift has no effect without --master"),
        ("--prony-terms 3", "--prony-terms has no effect without --to prony"),
        ("--property-frequency 1", "--property-frequency has no effect"),
        ("--figure-width one", "--figure-width has no effect"),
        ("--to moduli --reference g.csv", "--reference gives no score"),
        ("--master --jobs 2", "--jobs has no effect"),
    ],
)
def test_a_flag_without_effect_is_warned_of(convert, flags, warning):
    code, remarks = convert(
        f"a.csv -q {flags}", {"a.csv": files.isotherms(3), "g.csv": files.REFERENCE}
    )
    assert (code, remarks.count(warning)) == (0, 1)


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no such signals")
@pytest.mark.parametrize("name", ["SIGTERM", "SIGKILL"])
def test_workers_end_with_the_command(tmp_path, name):
    for n in range(400):
        (tmp_path / f"{n}.csv").write_bytes(files.sweep())
    output = tmp_path / "results"
    arguments = "-m", "dashboard.command", "convert", tmp_path, "-o", output, "--jobs=2"
    command = psutil.Popen([sys.executable, *arguments], stderr=subprocess.DEVNULL)
    while not output.exists() and command.poll() is None:
        time.sleep(0.02)
    workers = command.children()
    command.send_signal(getattr(signal, name))
    command.wait()

    def running():
        return [w for w in workers if w.is_running() and w.status() != psutil.STATUS_ZOMBIE]

    deadline = time.monotonic() + 60
    while (left := running()) and time.monotonic() < deadline:
        time.sleep(0.1)
    for worker in left:
        worker.kill()
    assert len(workers) >= 2
    assert not left
