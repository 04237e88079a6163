"""A card against the measurements, its warnings and its comments."""

import re
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

from irt_core import (
    InputError,
    Relaxation,
    Settings,
    check_card,
    prony,
    read,
    reconstruct,
    superpose,
)
from irt_core.export.cards.lettering import material_name
from irt_core.export.cards.solvers import SOLVERS
from irt_core.export.tables import to_csv
from irt_core.synthetic.isotherms import Process, isotherms, wlf
from irt_core.synthetic.materials import gel, maxwell, melt, power_law, sample, solid, spring
from tests.core.export.test_cards import GIVEN, MARKS, SOLID, body, changed

RUBBER = spring(1e6) + power_law(2e5, 1.0, 0.5)
LAW, CELSIUS = wlf(7, 120, 20), (-20, -10, 5, 20, 40)


@pytest.fixture(scope="module")
def sweeps():
    """The moduli grow as ρT, which no card can follow."""
    return isotherms([Process(RUBBER, LAW)], CELSIUS, np.geomspace(1, 1e3, 13), entropic_about=20)


@pytest.fixture(scope="module")
def master(sweeps):
    return superpose(sweeps, reference=293.15, law="wlf").spectrum


@pytest.fixture(scope="module")
def series(master):
    return prony(reconstruct(master))


def numbers(card):
    return [list(map(float, s.split(","))) for s in card.text.splitlines() if s[0] != "*"]


def one_element_values(card):
    lines = card.text[card.text.index("One-element test") :].splitlines()
    rows = [re.findall(r"(?<= )-?\d[\d.e+-]*(?= |$)", line) for line in lines if ":" not in line]
    return np.array([row for row in rows if len(row) >= 3], float)


@pytest.mark.parametrize(("scale", "zero"), [("kelvin", 0), ("celsius", 273.15)])
def test_the_misfit_is_that_of_the_printed_numbers_and_law(sweeps, series, scale, zero):
    card = check_card(series, "abaqus", bulk_modulus=2e9, temperature_unit=scale)
    (young, poisson), *terms, (reference, c1, c2) = numbers(card)
    g, _, tau = np.transpose(terms)
    assert reference + zero == pytest.approx(293.15)
    for sweep, check in zip(sweeps, card.checks, strict=True):
        warmer = sweep.temperature - zero - reference
        z = 1j * sweep.omega[:, None] * tau * 10 ** (-c1 * warmer / (c2 + warmer))
        ours = young / (2 + 2 * poisson) * (1 - (g / (1 + z)).sum(1))
        assert check.misfit == pytest.approx(abs(ours / (sweep.storage + 1j * sweep.loss) - 1))
    assert card.to_frame()["points"].tolist() == [13] * 5


def test_a_solver_gets_a_master_curve_without_a_vertical_shift(master, series):
    card = check_card(series, "abaqus", **GIVEN)
    table = card.series.source.spectrum.shifts
    assert max(master.shifts.vertical_shift) > 1.05
    assert table.vertical_shift == pytest.approx([1] * 5)
    assert "vertical_shift_dropped" not in card.findings
    listed = check_card(series, "table")
    assert listed.series is series
    assert max(check.misfit.mean() for check in listed.checks) < 0.01


def test_an_exported_master_curve_warns_of_the_shift_that_it_drops(master):
    reopened = read(to_csv([master]), name="master.csv")[0]
    card = check_card(prony(reconstruct(reopened)), "abaqus", **GIVEN)
    largest = np.abs(np.array(master.shifts.vertical_shift) - 1).max()
    assert card.findings["vertical_shift_dropped"].values["error"] == pytest.approx(largest)


def test_excluded_points_stay_out_of_the_new_fit_and_of_the_check(master):
    settings = Settings(left_out=[30, 31], omega_max=master.omega[-3] * 1.001)
    card = check_card(prony(reconstruct(master, settings)), "ansys", **GIVEN)
    assert len(card.series.source.left_out) == 4
    assert sum(check.omega.size for check in card.checks) == master.omega.size - 4


@pytest.mark.slow
def test_a_card_from_isotherms_in_time_is_checked_against_each():
    time = np.geomspace(1e-3, 10, 40)
    tests = [
        Relaxation(
            time, (1 + c / 300) * RUBBER.relaxation(time / 10 ** LAW(c)), temperature=273.15 + c
        )
        for c in CELSIUS
    ]
    master = superpose(tests, reference=293.15).spectrum
    card = check_card(prony(reconstruct(master)), "abaqus", **GIVEN)
    assert [check.temperature for check in card.checks] == [test.temperature for test in tests]
    assert "vertical_shift_dropped" not in card.findings
    for test in tests:
        computed = card.printed.relaxation(
            time / 10 ** card.printed.log_shift(test.temperature), "G"
        )
        [check] = (c for c in card.checks if c.temperature == test.temperature)
        assert np.abs(computed / test.modulus - 1).mean() == pytest.approx(
            check.errors[0], abs=0.03
        )


def test_a_law_that_misses_the_shifts_is_warned_of():
    process = Process(gel(1e5, 0.5) + spring(1e5), wlf(7, 60, 20))
    bent = isotherms([process], (0, 5, 12, 20, 35, 60), np.geomspace(0.1, 1e3, 13))
    master = superpose(bent, vertical="none", law="arrhenius").spectrum
    card = check_card(prony(reconstruct(master)), "abaqus", **GIVEN)
    assert card.findings["card_misses"].values["error"] > 0.1
    assert "Arrhenius" in card.text


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_dozen_lines_open_a_card_with_the_warnings_first(master, solver):
    doubtful = replace(master, label="name " * 40, symbol_assumed=True, warnings=("Doubt. " * 40,))
    series = prony(reconstruct(doubtful, Settings(low_end="open")), 2, time_max=1e9)
    card = check_card(series, solver, poisson_ratio=0.45, density=1.2, temperature_unit="celsius")
    lines = card.text.splitlines()
    opening = [
        line[len(MARKS[solver]) + 1 :] for line in lines[: lines.index(body(card.text, solver)[0])]
    ]
    warned = [line.startswith("WARNING") for line in opening]
    assert len(opening) <= 12
    assert warned == sorted(warned, reverse=True)
    assert "Shear" in opening[0]
    assert opening[sum(warned)].startswith("Misfit:")
    assert len(card.warnings) >= 7
    assert card.text.count("WARNING") == sum(warned) + len(card.warnings)


def test_a_sound_card_has_no_warning():
    assert "WARNING" not in check_card(prony(SOLID.source), "abaqus", **GIVEN).text


@pytest.mark.parametrize(
    ("options", "code"),
    [
        ({"bulk_modulus": 2e9, "density": 1.2}, "implausible_density"),
        ({"bulk_modulus": 2e9, "density": 12_000}, "implausible_density"),
        ({"bulk_modulus": 2e12}, "implausible_bulk_modulus"),
        ({"poisson_ratio": 0.45}, "implausible_bulk_modulus"),
        ({"poisson_ratio": 0.05}, "negative_poisson_ratio"),
    ],
)
def test_constants_that_no_polymer_has_are_warned_of(options, code):
    assert check_card(SOLID, "abaqus", **options).findings[code].level == "caution"


def test_an_unknown_option_is_named():
    with pytest.raises(InputError, match="no option 'bulk'"):
        check_card(SOLID, "abaqus", bulk=2e9)


def test_only_ansys_is_warned_of_shares_near_one():
    liquid = prony(reconstruct(sample(melt(), 1e-2, 1e5)))
    cases = (liquid, "ansys"), (liquid, "abaqus"), (SOLID, "ansys")
    found = ["shares_near_one" in check_card(*case, **GIVEN).findings for case in cases]
    assert found == [True, False, False]


def test_febio_holds_a_very_slow_term_in_g0_unless_it_is_simulated():
    material = maxwell([3e6, 2e6], [1.0, 6e12]) + spring(1e6)
    result = reconstruct(sample(material, 1e-15, 1e2, 4))
    card = check_card(prony(result), "febio", **GIVEN)
    assert float(re.search("<g0>(.*)</g0>", card.text)[1]) == pytest.approx(0.5, rel=1e-3)
    assert "<t2>" not in card.text
    assert card.findings["slow_terms_held"].values["time_max"] == pytest.approx(6e10, rel=0.01)
    assert card.checks[0].misfit.max() < 0.01
    long = check_card(prony(result, time_max=1e14), "febio", **GIVEN)
    assert "<t2>" in long.text
    assert long.findings["slow_terms_lost"].values["step"] == pytest.approx(6, rel=0.01)


@pytest.mark.parametrize("constant", [{"bulk_modulus": 5e8}, {"poisson_ratio": 0.49}], ids=str)
@pytest.mark.parametrize(("symbol", "column"), [("G", 2), ("E", 3)])
def test_the_closing_values_are_the_material_s_at_two_temperatures(symbol, column, constant):
    sweeps = isotherms([Process(RUBBER, LAW)], CELSIUS, np.geomspace(0.1, 100, 13))
    master = superpose(sweeps, reference=293.15, vertical="none").spectrum
    series = changed(prony(reconstruct(master)), symbol=symbol)
    options = {"unit_system": "mm-kg-ms", "temperature_unit": "celsius"} | constant
    values = one_element_values(check_card(series, "abaqus", **options))
    celsius, milliseconds = values.T[:2]
    assert (len(values), len(set(celsius)), len(set(milliseconds))) == (6, 2, 3)
    exact = RUBBER.relaxation(milliseconds / 1e3 / 10 ** LAW(celsius))
    assert 1e9 * values[:, column] == pytest.approx(exact, rel=0.01)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("symbol", "constant"),
    [("G", {"bulk_modulus": 2e9}), ("E", {"bulk_modulus": 1e6}), ("E", {"poisson_ratio": 0.45})],
    ids=str,
)
def test_a_step_of_strain_in_simcoon_relaxes_as_the_material(unavailable, symbol, constant):
    try:
        from simcoon import modular, solver
    except ImportError:
        unavailable("simcoon is not installed; pip install '.[cards]' adds it")
    result = reconstruct(replace(sample(solid(), 1e-2, 1e3), symbol=symbol))
    card = check_card(prony(result), "abaqus", **constant)
    (young, poisson), *terms = numbers(card)
    branches = []
    for g, k, tau in terms:
        shear = g * young / (2 + 2 * poisson)
        bulk = k * young / (3 - 6 * poisson) or 1e-6 * shear  # a branch must have some
        own = 9 * bulk * shear / (3 * bulk + shear), (3 * bulk - 2 * shear) / (6 * bulk + 2 * shear)
        branches.append((*own, bulk * tau, shear * tau))
    model = modular.viscoelastic_model(young, poisson, branches)

    strain, driven = 1e-3, {"G": 3, "E": 0}[symbol]  # in Voigt's order; the others are free
    control = ["strain" if n == driven else "stress" for n in range(6)]
    value, ends = strain * np.eye(6)[driven], np.append(0, np.logspace(-7, 2, 19))
    steps = [
        solver.StepMeca(control, value, time=duration, ninc=200 if n else 1)
        for n, duration in enumerate(np.diff(ends))
    ]
    solved = solver.solve(steps, model.umat_name, model.props, model.nstatev)
    time, modulus = solved["Time"], solved["Stress"][driven] / strain
    measured = time > 2e-3
    assert modulus[measured] == pytest.approx(solid().relaxation(time[measured]), rel=0.005)
    *_, at, of_shear, of_tension = one_element_values(card).T
    stated = of_shear if symbol == "G" else of_tension
    assert np.interp(at, time, modulus) == pytest.approx(stated, rel=0.003)


@pytest.mark.slow
@pytest.mark.parametrize("check", ["exact", "real", "epdm"])
def test_the_way_from_a_dma_s_file_to_a_card_is_scored(corpus, check):
    command = [sys.executable, corpus.parent / "dma_to_card.py", check]
    scored = subprocess.run(command, capture_output=True, text=True)
    assert scored.returncode == 0, scored.stdout + scored.stderr


def test_a_card_that_was_fitted_without_the_vertical_shift_says_so(series):
    found = check_card(series, "abaqus", bulk_modulus=2e9).findings.get("vertical_shift_omitted")
    shifts = np.array(series.source.spectrum.shifts.vertical_shift)
    assert found.values["shift"] == pytest.approx(np.abs(shifts - 1).max())
    assert "vertical_shift_omitted" not in check_card(series, "table").findings


def test_the_stand_in_of_a_liquid_leaves_its_lowest_storage_modulus_alone():
    series = prony(reconstruct(sample(maxwell(1e5, 1.0), 1e-3, 1e2)))
    [check] = check_card(series, "abaqus", bulk_modulus=2e9).checks
    assert check.computed.real == pytest.approx(check.measured.real, rel=0.005)


def test_a_long_name_is_cut_between_words():
    assert material_name("isotherms, master curve at 25 °C") == "isotherms_master_at_25_deg_C"
