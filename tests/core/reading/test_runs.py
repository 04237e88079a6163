"""Several measurements in one file, and tests of other kinds."""

import numpy as np
import pytest

from irt_core import Creep, InputError, Relaxation, Spectrum, StepStrain, read

TIME = np.logspace(-2, 2, 41)


def block(make, omega, level, *others):
    g = make.moduli(omega, level)
    return make.lines(omega, g.real, g.imag, *others)


@pytest.mark.parametrize("between", ["", "\n", "Sample B\n", "\n\nw,G',G''\n", "# again\n"])
@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("level", [1, 2])
def test_stacked_sweeps_are_kept_apart(make, between, order, level):
    second = make.omega[::order]
    found = read((make.header + make.body() + between + block(make, second, level)).encode())
    assert len({sweep.label for sweep in found}) == len(found) == 2
    make.assert_sweep(found[0])
    make.assert_sweep(found[1], second, level)


def test_titles_label_the_blocks_under_one_header(make):
    text = f"{make.header}T = 25 °C\n{make.body()}T = 50 °C\n{block(make, make.omega, 2)}"
    found = read(text.encode())
    assert [sweep.label for sweep in found] == ["T = 25 °C", "T = 50 °C"]
    assert [sweep.notes for sweep in found] == [(), ()]


@pytest.mark.parametrize("length", [2, 3, 5])
def test_an_aborted_second_sweep_is_not_merged_into_the_first(make, length):
    found = read((make.header + make.body() + block(make, make.omega[:length], 1.02)).encode())
    make.assert_sweep(found[0])


@pytest.mark.parametrize("order", ["by temperature", "by frequency", "shuffled"])
@pytest.mark.parametrize("step", [1, 20])
def test_isotherms_are_never_merged(make, order, step):
    rows = "".join(block(make, make.omega, 1 + 0.01 * n, 20 + step * n) for n in range(6))
    rows = rows.splitlines()
    if order == "by frequency":
        rows.sort(key=lambda row: float(row.split(",")[0]))
    if order == "shuffled":
        np.random.default_rng(0).shuffle(rows)
    found = read("\n".join(["w,G',G'',T (°C)", *rows]).encode())
    assert {(s.label, s.omega.size) for s in found} == {
        (f"{20 + step * n} °C", 13) for n in range(6)
    }


def test_isotherms_over_different_ranges_are_not_merged(make):
    text = "w,G',G'',T\n" + block(make, make.omega[:7], 1, 20) + block(make, make.omega[7:], 1, 40)
    assert [sweep.omega.size for sweep in read(text.encode())] == [7, 6]


@pytest.mark.parametrize("with_temperature", [False, True])
@pytest.mark.parametrize("is_sorted", [False, True])
def test_a_master_curve_stays_whole(make, with_temperature, is_sorted):
    shifts = {20: 1, 40: 0.07, 60: 0.004}
    rows = [block(make, make.omega * a, 1, *[t][:with_temperature]) for t, a in shifts.items()]
    rows = "".join(rows).splitlines()
    if is_sorted:
        rows.sort(key=lambda row: float(row.split(",")[0]))
    (found,) = read("\n".join(["w,G',G'',T (°C)", *rows]).encode())
    assert found.omega.size == 39


def test_a_master_curve_whose_isotherms_only_meet_stays_whole(make):
    (found,) = read(f"w,G',G'',T\n{block(make, make.omega, 1, np.arange(13) // 5 * -20)}".encode())
    make.assert_sweep(found)
    assert "3 temperatures lie on one curve" in found.notes[-1]


@pytest.mark.parametrize("seed", range(30))
def test_a_shuffled_sweep_stays_whole(make, seed):
    omega = np.random.default_rng(seed).permutation(np.logspace(-2, 2, 6 + seed))
    (found,) = read((make.header + block(make, omega, 1)).encode())
    make.assert_sweep(found, omega)


@pytest.mark.parametrize("repeats", [2, 6])
def test_repeated_frequencies_stay_in_their_sweep(make, repeats):
    omega = np.repeat(make.omega, repeats)
    (found,) = read((make.header + block(make, omega, 1)).encode())
    make.assert_sweep(found, omega)


@pytest.mark.parametrize("header", ["Sample", "Formulation"])
def test_interleaved_samples_are_told_apart_by_their_column(make, header):
    pairs = zip(*(block(make, make.omega, n, f"mix {n}").splitlines() for n in (1, 2)), strict=True)
    found = read("\n".join([f"w,G',G'',{header}", *np.ravel(list(pairs))]).encode())
    assert [sweep.label for sweep in found] == ["mix 1", "mix 2"]
    make.assert_sweep(found[1], level=2)


@pytest.mark.parametrize(
    ("header", "letters"),
    [
        ("A,,,,B\nw,G',G'',,w,G',G''", "wsl_wSL"),
        ("A,,,B,,\nw,G',G'',w,G',G''", "wslwSL"),
        ("w,G',G'',G',G''\nrad/s,Pa,Pa,Pa,Pa\n,A,A,B,B", "wslSL"),
        (",A,,B\nw,G',G'',G',G''", "wslSL"),
        ("w,G' A,G' B,G'' B,G'' A", "wsSLl"),
        ("w,A G' (Pa),A G'' (Pa),B G' (Pa),B G'' (Pa)", "wslSL"),
        ("w,Gp_A,Gpp_A,Gp_B,Gpp_B", "wslSL"),
    ],
)
def test_tables_side_by_side(make, header, letters):
    g = make.g
    known = {"w": make.omega, "s": g.real, "l": g.imag, "S": 2 * g.real, "L": 2 * g.imag, "_": ""}
    found = read(f"{header}\n{make.lines(*map(known.get, letters))}".encode())
    assert [sweep.label for sweep in found] == ["A", "B"]
    make.assert_sweep(found[0])
    make.assert_sweep(found[1], level=2)


def test_a_sweep_beside_a_longer_relaxation_curve(make):
    left = make.body().splitlines() + [",,"] * 28
    body = make.lines(left, "", TIME, 1e3 / (1 + TIME))
    sweep, relaxation = read(f"w (rad/s),G' (Pa),G'' (Pa),,t (s),G(t) (Pa)\n{body}".encode())
    make.assert_sweep(sweep)
    assert (sweep.notes, relaxation.time.size) == ((), 41)


RISING = np.logspace(-1, 2, 20)


@pytest.mark.parametrize(
    ("header", "columns", "test"),
    [
        ("w,G',G'',Strain (%)", (10, 900 - RISING, 80, RISING), "an amplitude sweep"),
        ("Strain (%),G',G''", (RISING, 900 - RISING, 80), "an amplitude sweep"),
        ("w,G',G'',Time,Strain", (10, RISING, 80, RISING, 0.01), "a time sweep"),
        ("Time (min),G',G''", (RISING, RISING, 80), "a time sweep"),
        ("f,G',G'',T (°C),t", (1, RISING, 80, np.arange(20) / 4, RISING), "a temperature ramp"),
        ("Temperature,E',E''", (np.arange(20) / 4, RISING, 80), "a temperature ramp"),
        (
            "f,G',G'',T",
            (np.tile([1, 2, 5, 10, 20], 4), 9, 8, np.arange(20.0)),
            "a temperature ramp",
        ),
        ("Shear rate,Stress,Viscosity", (RISING, RISING, 1), "a flow curve"),
        ("Time,Stress,Strain,Modulus", (RISING, RISING, RISING**2 / 1e4, 1), "a flow curve"),
    ],
)
def test_other_tests_are_refused_by_name_and_skipped_beside_a_sweep(make, header, columns, test):
    other = f"{header}\n{make.lines(*columns)}"
    with pytest.raises(InputError, match=f"holds {test}"):
        read(other.encode())
    (found,) = read((other + make.header + make.body()).encode())
    make.assert_sweep(found)
    assert test in found.notes[-1]


def test_a_hold_between_two_sweeps_is_skipped(make):
    text = make.header + make.body() + block(make, np.ones(9), 0.1) + make.body()
    first, second = read(text.encode())
    make.assert_sweep(first)
    make.assert_sweep(second)


@pytest.mark.parametrize("header", ["Time (s),Stress (Pa),Strain", ""])
def test_a_strain_that_rises_and_holds_is_a_step_strain(make, header):
    strain = 0.05 * -np.expm1(-TIME / 0.03)
    (found,) = read(f"{header}\n{make.lines(TIME, strain * 1e3 / (1 + TIME), strain)}".encode())
    assert isinstance(found, StepStrain)
    np.testing.assert_allclose(found.modulus, 1e3 / (1 + TIME), rtol=1e-5)


def test_a_modulus_column_proves_that_the_strain_is_in_per_cent(make):
    body = make.lines(TIME, 5 / (1 + TIME), 0.5, 1e3 / (1 + TIME))
    (found,) = read(f"Time,Stress,Strain,Modulus\n{body}".encode())
    assert found.strain == pytest.approx(0.005)


def test_time_is_counted_from_the_step_after_a_rest(make):
    time = np.arange(1.0, 31)
    strain = 2.0 * (time > 10)
    (found,) = read(f"t,stress,strain (%)\n{make.lines(time, strain / time, strain)}".encode())
    assert list(found.time) == list(range(1, 21))
    assert found.origin.left_out[0].count == 10


@pytest.mark.parametrize(
    "header", ["t,stress,strain,x", "t,x,y,J(t)", "t,stress,strain,compliance"]
)
def test_creep_ends_where_recovery_begins(make, header):
    def creep(t):
        return np.where(t > 0, 1e-3 * (1 - np.exp(-np.abs(t)) + t / 50), 0)

    time = np.r_[TIME, 100 + TIME]
    compliance = creep(time) - creep(time - 100)
    body = make.lines(time, 10.0 * (time <= 100), 10 * compliance, compliance)
    (found,) = read(f"{header}\n{body}".encode())
    assert isinstance(found, Creep)
    np.testing.assert_allclose(found.compliance, creep(TIME), rtol=1e-5)
    assert "recovery" in found.origin.left_out[0].reason


def test_ringing_is_not_taken_for_recovery(make):
    time = np.linspace(0.05, 20, 400)
    compliance = 1 - np.exp(-time / 3) * np.cos(4 * time)
    assert read(f"t,J(t)\n{make.lines(time, compliance)}".encode())[0].time.size == 400


@pytest.mark.parametrize("header", ["", "t,G", "T,G(T)", "Zeit [s],Relaxationsmodul [Pa]"])
def test_a_relaxation_modulus(make, header):
    (found,) = read(f"{header}\n{make.lines(TIME, 1e3 / (1 + TIME))}".encode())
    assert isinstance(found, Relaxation)
    np.testing.assert_allclose([found.time, found.modulus], [TIME, 1e3 / (1 + TIME)], rtol=1e-6)


def test_a_sweep_s_time_and_stress_make_no_second_measurement(make):
    body = block(make, make.omega, 1, np.arange(13.0), abs(make.g) / 100, 0.01, abs(make.g))
    (found,) = read(f"w,G',G'',Time,Stress,Strain,Modulus\n{body}".encode())
    assert isinstance(found, Spectrum)


@pytest.mark.parametrize("offset", [-3, 1, 5])
def test_tables_side_by_side_that_begin_on_different_rows(make, offset):
    tables = [(make.header + block(make, make.omega, level)).splitlines() for level in (1, 2)]
    empty = [",,"] * abs(offset)
    left, right = (empty + t if i == (offset > 0) else t + empty for i, t in enumerate(tables))
    first, second = read(make.lines(left, "", right).encode())
    make.assert_sweep(first)
    make.assert_sweep(second, level=2)
    assert second.origin.choices[0].column == 5


def test_headers_that_pandas_numbered_keep_their_own_frequencies(make):
    g = make.moduli(3 * make.omega)
    body = make.lines(make.omega, make.g.real, make.g.imag, 3 * make.omega, g.real, g.imag)
    make.assert_sweep(read(f"w,Gp,Gpp,w.1,Gp.1,Gpp.1\n{body}".encode())[1], 3 * make.omega)


def test_a_title_that_names_a_sample_divides_even_a_steady_axis(make):
    first, second = block(make, make.omega[:7], 1), block(make, make.omega[7:], 3)
    found = read(f"{make.header}Sample A\n{first}Sample B\n{second}".encode())
    assert [(sweep.label, sweep.omega.size) for sweep in found] == [
        ("Sample A", 7),
        ("Sample B", 6),
    ]


def test_one_byte_of_another_encoding_does_not_make_another_sample(make):
    text = f"w,G',G'',Sample\n{block(make, make.omega, 1, 'Gelée')}"
    (found,) = read(text.encode().replace("é".encode(), "é".encode("cp1252"), 1))
    assert (found.label, found.omega.size) == ("Gelée", 13)
