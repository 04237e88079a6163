"""Every block of numbers is used, or the account of its table says why not."""

import numpy as np
import pytest

from irt_core import Creep, InputError, Spectrum, StepStrain, read
from irt_core.reading.files import survey

TIME = np.geomspace(0.05, 200, 16)
J = 2e-5 * (1 + TIME)
CREEP = "Time (s),Stress (Pa),Strain (%),Compliance (1/Pa)"
SWEEP = "w (rad/s),G' (Pa),G'' (Pa)"


def creep(level=1.0, stress=20.0, time=TIME):
    compliance = level * 2e-5 * (1 + time)
    return time, stress, 2000 * compliance, compliance


@pytest.mark.parametrize("gap", [[""], []])
@pytest.mark.parametrize("copy_first", [False, True])
@pytest.mark.parametrize("time", [TIME, np.geomspace(0.1, 150, 16)])
def test_a_fitted_copy_is_named_and_the_measurement_read(make, gap, copy_first, time):
    one, other = (creep(), creep(1.02, "", time))[:: -1 if copy_first else 1]
    text = ",".join([CREEP, *gap, CREEP]) + "\n" + make.lines(*one, *gap, *other)
    found = survey(text.encode())
    (curve,) = found.measurements
    assert not curve.label
    np.testing.assert_allclose(curve.compliance, J, rtol=1e-5)
    assert any("near copy" in part for part in found.tables[0].not_used)
    assert any("near copy" in note for note in curve.notes)


def test_another_specimen_without_its_stress_is_no_copy(make):
    text = f"{CREEP},,{CREEP}\n" + make.lines(*creep(), "", *creep(1.5, ""))
    one, other = read(text.encode())
    np.testing.assert_allclose(other.compliance, 1.5 * one.compliance, rtol=1e-5)
    assert one.label != other.label


@pytest.mark.parametrize(("level", "count"), [(1, 1), (3, 2)])
def test_a_sweep_beside_one_in_other_quantities(make, level, count):
    polar = make.omega, level * abs(make.g), np.degrees(np.angle(make.g))
    body = make.lines(make.omega, make.g.real, make.g.imag, "", *polar)
    found = read(f"{SWEEP},,w (rad/s),|G*| (Pa),delta (°)\n{body}".encode())
    assert len(found) == count
    make.assert_sweep(found[-1], level=level)


def test_a_step_strain_beside_a_sweep(make):
    step = TIME[:13], 50 / (1 + TIME[:13]), 5
    body = make.lines(make.omega, make.g.real, make.g.imag, "", *step)
    found = read(f"{SWEEP},,Time (s),Stress (Pa),Strain (%)\n{body}".encode())
    assert list(map(type, found)) == [Spectrum, StepStrain]


def test_a_modulus_without_its_partner_is_named(make):
    body = make.lines(make.omega, make.g.real, make.g.imag, 2 * make.g.real, 7, 8)
    found = survey(f"{SWEEP},G' aged (Pa),Torque,\n{body}".encode())
    places = [part.partition(":")[0] for part in found.tables[0].not_used]
    assert places == [f"Not used in column {n}" for n in (4, 5, 6)]
    assert "(column 4)" in found.measurements[0].findings["data_notes"].detail


def test_each_run_that_is_skipped_is_named_with_its_lines(make):
    falling = make.lines(make.omega, make.g.real[::-1], make.g.imag[::-1])
    held = make.lines(np.ones(9), 5.0, 6.0)
    found = survey(f"{SWEEP}\n{make.body()}{held}{falling}".encode())
    assert len(found.measurements) == 1
    held, falling = found.tables[0].not_used
    assert ("lines 15–23" in held, "lines 24–36" in falling) == (True, True)
    assert "unclear values" in found.measurements[0].notes[-1]


@pytest.mark.parametrize("extra", ["", "Strain (%)", "Time (s)"])
@pytest.mark.parametrize("measured", [[(0, 1, 2), (1,), (1, 2)], [(0, 1, 2), (0,), (2,)]])
@pytest.mark.parametrize("binders", [1, 2])
@pytest.mark.slow
def test_replicates_at_only_some_temperatures(make, extra, measured, binders):
    own = ["G' (Pa)", "G'' (Pa)", extra][: 2 + bool(extra)]
    text, expected = ",".join(["T (°C)", "w (rad/s)", *own * 3] * binders) + "\n", set()
    for n, celsius in enumerate((20, 40, 60)):
        columns = []
        for binder in range(binders):
            columns += [celsius, make.omega]
            for replicate, at in enumerate(measured):
                g = make.g * (level := (1 + binder + replicate / 50) / 4**n)
                cells = [g.real, g.imag, np.linspace(1, 4, 13) * (n + 1)][: len(own)]
                columns += cells if n in at else [""] * len(own)
                expected |= {(celsius, round(level, 4))} if n in at else set()
        text += make.lines(*columns)
    found = read(text.encode())
    levels = [(round(s.temperature - 273.15), round(s.loss[3] / make.g.imag[3], 4)) for s in found]
    assert np.allclose(sorted(levels), sorted(expected), atol=2e-4)
    assert not any(sweep.origin.left_out for sweep in found)


@pytest.mark.parametrize("repeats", [2, 5, 20])
@pytest.mark.parametrize("direction", [1, -1])
@pytest.mark.parametrize("at", [1, 6, 11])
def test_a_sweep_runs_on_through_a_repeated_frequency(make, repeats, direction, at):
    omega = np.insert(make.omega, at, [make.omega[at]] * (repeats - 1))[::direction]
    rows = (make.lines(n, omega, (g := make.moduli(omega, n)).real, g.imag) for n in (1, 2))
    one, other = read(f"Filler,{SWEEP}\n{''.join(rows)}".encode())
    make.assert_sweep(other, omega, level=2)
    assert (one.label, other.label) == ("Filler 1", "Filler 2")


@pytest.mark.parametrize("at", [0, 12])
def test_a_sweep_keeps_an_end_that_it_repeats(make, at):
    omega = np.insert(make.omega, at, [make.omega[at]] * 5)
    rows = (make.lines(omega, (g := make.moduli(omega, n)).real, g.imag) for n in (1, 2))
    for level, found in enumerate(read(f"{SWEEP}\n{''.join(rows)}".encode()), 1):
        make.assert_sweep(found, omega, level)
    assert level == 2


@pytest.mark.parametrize("gap", [[], [""]])
@pytest.mark.parametrize("first", [(0, 1, 2), (1,)])
def test_partial_replicates_with_their_own_frequencies(make, gap, first):
    text = "T (°C)," + ",".join([SWEEP, *gap, SWEEP]) + "\n"
    for n, celsius in enumerate((20, 40, 60)):
        sweep = [make.omega, make.g.real / 4**n, make.g.imag / 4**n]
        one, other = (sweep if n in at else [""] * 3 for at in (first, (0, 2)))
        text += make.lines(np.full(13, celsius), *one, *gap, *other)
    found = read(text.encode())
    assert len(found) == len(first) + 2
    for sweep in (sweep for sweep in found if sweep.temperature):
        make.assert_sweep(sweep, level=4 ** -((sweep.temperature - 293.15) / 20))


def test_a_ramp_that_is_skipped_beside_a_sweep_is_named(make):
    celsius = np.linspace(30, 90, 40)
    ramp = make.lines(celsius, 6.0, 1e6 * np.exp(-celsius / 20), 1e5 * np.exp(-celsius / 30))
    text = f"T (°C),{SWEEP}\n{make.body(before='20,')}\n{ramp}"
    found = survey(text.encode())
    assert list(map(type, found.measurements)) == [Spectrum]
    assert "lines 16–55: a temperature ramp" in found.tables[0].not_used[-1]


def test_a_slip_in_a_sample_s_name_loses_no_row(make):
    text = f"Sample,{SWEEP}\n" + make.body(before="Resin,").replace("Resin", "RESIN.", 1)
    (found,) = read(text.encode())
    make.assert_sweep(found)


@pytest.mark.parametrize("cell", ["(10)", "10-", "RT"])
def test_a_temperature_that_is_no_number_is_not_taken_from_other_rows(make, cell):
    text = f"T (°C),{SWEEP}\n{make.body(before='20,')}\n{make.body(before=f'{cell},')}"
    with pytest.raises(InputError, match="line 16, column 1"):
        read(text.encode())


@pytest.mark.parametrize(
    "header",
    ["Gel7 w;Gel7 G1;Gel7 G2", "PS_20_w;PS_20_G';PS_20_G''", "w my gel;G' my gel;G'' my gel"],
)
def test_a_sample_s_name_hides_no_frequency(make, header):
    (found,) = read(f"{header}\n{make.body(separator=';')}".encode())
    make.assert_sweep(found)


def test_a_sample_s_name_hides_no_time(make):
    text = "Gel A t (s),Gel A stress (Pa),Gel A strain (%)\n" + make.lines(*creep()[:3])
    (found,) = read(text.encode())
    assert isinstance(found, Creep)
    np.testing.assert_allclose(found.compliance, J, rtol=1e-5)


@pytest.mark.parametrize(
    "header", ["GP,Tau,Eta", "GP,Eta,t", "GP (1/s),Tau (Pa),T", "GP,Tau,T", "GP [rpm],Eta,Tau"]
)
def test_gp_in_a_flow_curve_is_the_shear_rate(make, header):
    with pytest.raises(InputError, match="holds a flow curve"):
        read(f"{header}\n{make.lines(TIME, TIME**0.5, TIME**-0.5)}".encode())


@pytest.mark.parametrize(
    ("header", "size"),
    [("Conductivity (S/m)", 1), ("σ' [S/cm]", 100), ("sigma (µS/cm)", 1e-4), ("Sig' mS/m", 1e-3)],
)
def test_a_conductivity_gives_the_dielectric_loss(make, header, size):
    debye = 3 + 70 / (1 + 1j * make.omega)
    sigma = -debye.imag * make.omega * 8.854188e-12
    body = make.lines(make.hertz, debye.real, sigma / size)
    (found,) = read(f"f (Hz),eps',{header}\n{body}".encode())
    np.testing.assert_allclose(found.value, debye, rtol=1e-5)
    with pytest.raises(InputError, match="unit of conductivity"):
        read(f"f (Hz),eps',Conductivity\n{body}".encode())


LOG_TIME = np.linspace(0.5, 5, 19)


@pytest.mark.parametrize("header", ["", "t,G\n"])
@pytest.mark.parametrize(
    "values",
    [
        -6 + LOG_TIME**2 / 30,
        -1 - LOG_TIME,
        2 + LOG_TIME / 20,
        6 - LOG_TIME / 2,
        7 - LOG_TIME**2 / 5,
    ],
    ids=["log J", "negative", "rising", "log of a power law", "log of a melt"],
)
def test_what_cannot_be_a_relaxation_modulus_is_asked_about(make, header, values):
    with pytest.raises(InputError, match="Choose the columns"):
        read((header + make.lines(LOG_TIME, values)).encode())


def test_small_numbers_that_relax_are_a_modulus(make):
    (found,) = read(make.lines(LOG_TIME, 1 + 5 * np.exp(-LOG_TIME)).encode())
    assert found.assumptions.codes == ("unit_assumed", "columns_assumed")


def test_a_negative_compliance_is_asked_about(make):
    with pytest.raises(InputError, match="compliance is negative"):
        read(("t,J(t)\n" + make.lines(LOG_TIME, -6 + LOG_TIME / 5)).encode())
