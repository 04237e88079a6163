"""Temperature ramps: reading them, their master curves and their glass transition."""

from dataclasses import replace

import numpy as np
import pytest

from irt_core import (
    InputError,
    Spectrum,
    TemperatureRamp,
    glass_transition,
    read,
    reconstruct,
    superpose,
)
from irt_core.superposition.sets import isotherm_sets
from tests.create_data.dma import HERTZ, REFERENCE, RUBBER, ZERO, as_text, drawn

NO_FREQUENCY = "Temperature (°C),E' (MPa),E'' (MPa)"
UP = np.linspace(-35, 55, 450)
COURSES = {
    "heating": UP,
    "cooling": UP[::-1],
    "fast": UP[::5],
    "wobbling": UP + 0.8 * np.sin(UP / 2),
    "after a hold": np.r_[np.full(30, -35.0), UP],
    "slow at the lowest frequency": -35 + np.cumsum(np.resize([1.2, 0.1, 0.08, 0.06, 0.06], 300)),
}


def assert_exact(master, solid=RUBBER, error=0.01):
    result = reconstruct(master.spectrum)
    exact, reliable = solid.material.relaxation(result.time), result.reliable
    assert reliable.mean() > 0.8
    assert np.mean(np.abs(result.modulus / exact - 1)[reliable]) < error
    assert np.mean(((result.lower <= exact) & (exact <= result.upper))[reliable]) > 0.85


def rows_of(ramp, rows):
    names = "temperatures", "omega", "storage", "loss"
    return replace(ramp, **{name: getattr(ramp, name)[rows] for name in names})


@pytest.mark.parametrize("course", COURSES)
def test_a_ramp_is_one_measurement_whatever_its_course(course):
    made = RUBBER.ramp(celsius=COURSES[course], misread=0.05)
    (ramp,) = read(as_text(made), name="rubber_25C.csv")
    assert (type(ramp), ramp.symbol, ramp.temperature) == (TemperatureRamp, "E", None)
    assert ramp.to_frame().to_numpy() == pytest.approx(made.to_frame().to_numpy(), rel=1e-5)


@pytest.mark.slow
@pytest.mark.parametrize("course", COURSES)
def test_its_master_curve_is_the_exact_one(course):
    ramp = RUBBER.ramp(celsius=COURSES[course], noise=0.01, misread=0.05)
    master = superpose(ramp, reference=REFERENCE)
    assert master.grade == "holds"
    assert master.log_shift == pytest.approx(RUBBER.log_shift(master.celsius), abs=0.12)
    assert_exact(master)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(4))
def test_random_solids_through_three_frequencies(seed):
    solid = drawn(seed)
    ramp = solid.ramp(hertz=(0.1, 1, 10), noise=0.005, seed=seed)
    assert_exact(superpose([ramp], reference=REFERENCE), solid, 0.02)


def test_rows_listed_by_frequency_or_with_whole_degrees_are_a_ramp_too():
    made = RUBBER.ramp(900)
    listed = rows_of(made, np.argsort(made.omega, kind="stable"))
    rounded = replace(made, temperatures=ZERO + (made.temperatures - ZERO).round())
    for ramp in listed, rounded:
        assert [m.omega.size for m in read(as_text(ramp))] == [900]


@pytest.mark.parametrize("drift", [0, 0.15])
def test_isotherms_that_drift_a_little_stay_isotherms(drift):
    celsius = np.repeat(np.arange(-40, 50, 5), 5) + drift * np.resize(np.arange(5), 90)
    found = read(as_text(RUBBER.ramp(celsius=celsius, misread=0.05)))
    assert [type(m) for m in found] == [Spectrum] * 18


def test_heating_and_cooling_are_two_runs_that_superpose_together():
    runs = read(as_text(RUBBER.ramp(celsius=np.r_[UP, UP[::-1]][::2], noise=0.005)))
    assert [run.label for run in runs] == ["heating", "cooling"]
    assert_exact(superpose(runs, reference=REFERENCE))


def test_runs_at_one_frequency_each_are_pooled():
    runs = [RUBBER.ramp(100 + n, hertz=[f], noise=0.005, seed=n) for n, f in enumerate(HERTZ)]
    assert_exact(superpose(runs, reference=REFERENCE))


@pytest.mark.parametrize(
    ("runs", "sizes"),
    [
        ([("A 1 Hz", 1), ("A 3 Hz", 3), ("A 10 Hz", 10), ("B 30 Hz", 30)], [3]),
        ([(f"{name} at {f} Hz", f) for name in "AB" for f in HERTZ], [5, 5]),
        ([(f"A ({n})", f) for n, f in enumerate(HERTZ)], [5]),
        ([("A", f) for f in 2 * HERTZ], []),
        ([("A", 1), ("A", 10)], []),
    ],
)
def test_only_the_runs_of_one_specimen_are_offered_for_pooling(runs, sizes):
    ramps = [replace(RUBBER.ramp(30, hertz=[f]), label=label) for label, f in runs]
    cooling = replace(RUBBER.ramp(celsius=UP[::-9], hertz=[100]), label=runs[0][0])
    found = isotherm_sets([*ramps, cooling, replace(RUBBER.ramp(), label=runs[0][0])])
    assert [(s.name, len(s.sweeps)) for s in found] == list(zip("AB", sizes, strict=False))


@pytest.mark.parametrize(
    ("above", "omega"),
    [("", np.nan), ("Frequency: 10 Hz\n", 20 * np.pi), ("10\xa0Hz\n", 20 * np.pi)],
)
def test_without_a_column_the_frequency_is_the_stated_one_or_unknown(above, omega):
    (ramp,) = read(above.encode() + as_text(RUBBER.ramp(90, hertz=[10]), NO_FREQUENCY))
    assert glass_transition(ramp).omega == pytest.approx([omega], nan_ok=True)
    with pytest.raises(InputError, match=r"no E\(t\)"):
        superpose([ramp])


@pytest.mark.parametrize("cycles", [60, 450])
@pytest.mark.parametrize("over", ["{} Hz,", "{0} Hz,{0} Hz", "f = {} Hz,"])
@pytest.mark.parametrize(
    ("title", "space"), [("", " "), ("# Source: DMA", " "), ("", "\xa0"), ("", "\t")]
)
def test_a_frequency_may_stand_over_each_pair_of_moduli(over, cycles, title, space):
    celsius = np.linspace(-35, 55, cycles)
    modulus = RUBBER.modulus(celsius[:, None], 2 * np.pi * np.array(HERTZ))
    rows = np.c_[celsius, modulus.view(float) / 1e6]
    lines = [
        title,
        ",".join(["", *map(over.format, HERTZ)]),
        f"T (°C),E'{space}(MPa),E'' (MPa)" + ",E' (MPa),E'' (MPa)" * (len(HERTZ) - 1),
        *(",".join(f"{value:.7g}" for value in row) for row in rows),
    ]
    ramps = read("\n".join(lines).encode())
    assert sum(ramp.omega.size for ramp in ramps) == modulus.size
    for ramp in ramps:
        exact = RUBBER.modulus(ramp.temperatures - ZERO, ramp.omega)
        assert ramp.storage + 1j * ramp.loss == pytest.approx(exact, rel=1e-4)


def test_moduli_that_cannot_be_paired_are_asked_about():
    rows = "".join(f"\n{t}" + f",{900 - t},{40 + t}" * 3 for t in range(30))
    with pytest.raises(InputError, match="cannot be paired"):
        read(f"T (°C),Other,E'' (MPa),E' (MPa),E'' (MPa),E' (MPa),E'' (MPa){rows}".encode())


def test_a_cycle_whose_frequencies_are_missing_is_not_taken_for_one_frequency():
    with pytest.raises(InputError):
        read(as_text(RUBBER.ramp(), NO_FREQUENCY))


def test_a_unit_of_temperature_is_asked_for_where_it_is_open():
    ramp = RUBBER.ramp(90, hertz=[1])
    text = as_text(
        replace(ramp, temperatures=ramp.temperatures + ZERO + 1), "T,Frequency (Hz),E',E''"
    )
    with pytest.raises(InputError, match="unit of temperature"):
        read(text)
    assert read(text, units={"temperature": "K"})[0].temperatures[0] == pytest.approx(ZERO - 34)


def test_a_plain_ramp_beside_a_sweep_is_read_on_request():
    sweep = b"w,G',G''\n1,10,20\n2,20,28\n4,35,36\n8,52,40\n\n"
    text = sweep + as_text(RUBBER.ramp(90, hertz=[1]))
    assert [type(m) for m in read(text)] == [Spectrum]
    assert [type(m) for m in read(text, columns={"2.temperature": 1})][1:] == [TemperatureRamp]


def test_flawed_rows_are_counted_and_change_nothing():
    ramp = RUBBER.ramp(noise=0.002)
    storage = ramp.storage.copy()
    storage[[40, 201, 333]] *= [30, np.nan, -1]
    master = superpose(replace(ramp, storage=storage), reference=REFERENCE)
    assert sum("1 point excluded" in note for note in master.notes) == 3
    assert_exact(master)


@pytest.mark.parametrize("noise", [0, 0.02])
def test_the_peaks_are_those_of_the_exact_moduli(noise):
    found, celsius = glass_transition(RUBBER.ramp(noise=noise)), np.arange(-35, 55, 0.02)
    exact = np.array([RUBBER.modulus(celsius, omega) for omega in found.omega[[0, -1]]])
    peaks = ZERO + celsius[np.transpose([exact.imag.argmax(1), np.angle(exact).argmax(1)])]
    ours, allowed = np.c_[found.loss_peak, found.tan_delta_peak], found.uncertainty[[0, -1], 1:]
    assert (np.abs(ours[[0, -1]] - peaks) <= 1.5 * allowed).all()  # three deviations
    assert allowed.max() < 0.3 + 200 * noise
    assert found.findings["glass_transition"].values["omega"] == pytest.approx(2 * np.pi)


def test_the_onset_is_where_the_two_tangents_meet():
    kelvin = np.arange(280.0, 420, 0.5)
    fall = 5 / (1 + np.exp((370 - kelvin) / 5))  # its steepest tangent leaves 0 at 360 K
    storage = 3e9 * np.exp(-fall - 0.002 * (kelvin - 280))
    loss = storage * (0.01 + np.gradient(fall, kelvin) * 4)
    found = glass_transition(TemperatureRamp(kelvin, np.ones(kelvin.size), storage, loss))
    assert (*found.onset, *found.tan_delta_peak) == pytest.approx((360, 370), abs=0.2)


def test_what_a_ramp_does_not_reach_is_withheld():
    found = glass_transition(RUBBER.ramp(hertz=[1], celsius=np.arange(-2, 50, 0.5), noise=0.01))
    assert np.isnan([*found.onset, *found.loss_peak]).all()
    assert found.findings.codes == ("glass_transition", "transition_incomplete")


@pytest.mark.parametrize("seed", range(5))
def test_noise_on_a_plateau_is_no_glass_transition(seed):
    storage, loss = np.random.default_rng(seed).normal(1, 0.03, (2, 200)) * [[2e9], [4e7]]
    found = glass_transition(
        TemperatureRamp(np.linspace(200, 300, 200), np.ones(200), storage, loss)
    )
    assert (found.findings.codes, found.readouts) == (("no_glass_transition",), ())


@pytest.mark.parametrize("rows", [0, 1, 20])
def test_too_little_is_refused(rows):
    for function in superpose, glass_transition:
        with pytest.raises(InputError, match="different temperatures"):
            function(RUBBER.ramp(rows))
