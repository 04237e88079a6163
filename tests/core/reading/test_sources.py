"""DataFrames and open files."""

import io

import numpy as np
import pandas as pd
import pytest

from irt_core import Creep, InputError, Relaxation, Response, Spectrum, StepStrain, read

TIME = np.geomspace(0.01, 100, 30)
DECAY = 1e4 * np.exp(-np.sqrt(TIME))


@pytest.mark.parametrize(
    "measurement",
    [
        Spectrum(TIME, TIME**2 / (1 + TIME**2), TIME / (1 + TIME**2)),
        Spectrum(TIME, 1e6 * TIME**0.5, 1e6 * TIME**0.5, symbol="E"),
        Relaxation(TIME, DECAY),
        Relaxation(TIME, DECAY, symbol="E"),
        StepStrain(TIME, 0.05 * DECAY, np.full(TIME.size, 0.05)),
        Creep(TIME, 1e-4 * (1 + TIME)),
        Creep(TIME, 1e-4 * (1 + TIME), symbol="E"),
        Response(TIME, 1 / (1 + 1j * TIME)),
    ],
    ids=lambda measurement: type(measurement).__name__,
)
def test_a_measurement_s_frame_reads_back_exactly(measurement):
    (found,) = read(measurement.to_frame())
    assert type(found) is type(measurement)
    pd.testing.assert_frame_equal(found.to_frame(), measurement.to_frame(), check_exact=True)


@pytest.fixture
def frame(make):
    return pd.DataFrame({"f (Hz)": make.hertz, "G' (Pa)": make.g.real, 'G" (Pa)': make.g.imag})


def test_an_index_is_a_column_only_if_it_holds_data(make, frame):
    make.assert_sweep(read(frame.set_index("f (Hz)"))[0])
    make.assert_sweep(read(frame.iloc[3::2])[0], make.omega[3::2])
    bare = pd.DataFrame(np.c_[make.g.real, make.g.imag], index=make.omega)
    make.assert_sweep(read(bare)[0])
    make.assert_sweep(read(pd.DataFrame(np.c_[make.omega, make.g.real, make.g.imag]))[0])


def test_samples_in_a_frame_s_index_or_over_its_columns(make, frame):
    frame = frame.set_index("f (Hz)")
    parts = {"Gel": frame, "Sol": 2 * frame}
    for both in pd.concat(parts, names=["Sample"]), pd.concat(parts, axis=1):
        gel, sol = read(both)
        assert (gel.label, sol.label) == ("Gel", "Sol")
        make.assert_sweep(sol, level=2)


def test_a_frame_takes_corrections_and_accounts_for_missing_values(make, frame):
    frame.columns, frame.iloc[4, 1] = ["a", "name", "c"], np.nan
    chosen = {"frequency": "a", "storage": "name", "loss": "c"}
    (found,) = read(frame, columns=chosen, units={"frequency": "Hz"})
    make.assert_sweep(found, np.delete(make.omega, 4))
    assert found.origin.left_out[0].count == 1


@pytest.mark.parametrize("mode", ["r", "rb"])
def test_an_open_file_gives_its_name_and_stays_open(make, tmp_path, mode):
    (path := tmp_path / "PS.csv").write_text(make.header + make.body())
    with path.open(mode) as file:
        (found,) = read(file)
        assert (found.label, found.origin.name, file.closed) == ("PS", "PS.csv", False)
        with pytest.raises(InputError, match=r"seek\(0\)"):
            read(file)
    make.assert_sweep(found)


def test_a_workbook_or_text_in_memory(make):
    rows = [["w", "G'", "G''"], *np.c_[make.omega, make.g.real, make.g.imag].tolist()]
    make.assert_sweep(read(io.BytesIO(make.workbook({"A": rows})))[0])
    make.assert_sweep(read(io.StringIO("ω,G′,G″\n" + make.body()))[0])


def test_a_source_that_cannot_be_read_names_the_remedy():
    (closed := io.StringIO("1,2")).close()
    latin = io.TextIOWrapper(io.BytesIO(b"T (\xb0C)"), encoding="utf-8")
    cases = [(closed, "for reading"), (latin, "'rb'"), (pd.DataFrame(), "empty"), (3, "not int")]
    for source, remedy in cases:
        with pytest.raises(InputError, match=remedy):
            read(source)
