"""The three grades, at the fitted shifts and at the user's, and isotherms with few points."""

from dataclasses import replace

import numpy as np
import pytest

from irt_core import (
    InputError,
    Settings,
    Uncertainty,
    creep_compliance,
    material_properties,
    prony,
    read,
    reconstruct,
    superpose,
)
from irt_core.export.tables import to_csv
from irt_core.superposition.master_curve import master_curve
from irt_core.synthetic import materials
from irt_core.synthetic.isotherms import Process, arrhenius
from tests.benchmarks.grades import scores
from tests.create_data.series import MELT, OLEFIN, RUBBER, random_series, scaled

SWEEPS = OLEFIN.sweeps()
FITTED = master_curve(SWEEPS, Settings())


def turned(degrees):
    """The hottest isotherm has another phase angle."""
    *sweeps, hottest = replace(OLEFIN, noise=0.003).sweeps()
    return superpose([*sweeps, scaled(hottest, np.exp(1j * np.radians(degrees)))], vertical="none")


def cut(sweep, rows):
    return replace(sweep, **{n: getattr(sweep, n)[rows] for n in ("omega", "storage", "loss")})


@pytest.mark.parametrize(("degrees", "grade"), [(0, "holds"), (2, "approximate"), (9, "fails")])
def test_the_size_of_the_misfit_decides_the_grade(degrees, grade):
    master = turned(degrees)
    assert (master.grade, master.passed) == (grade, grade == "holds")
    found = reconstruct(master.spectrum).findings
    assert ("master_curve_in_doubt" in found) == (grade == "fails")
    assert ("superposition_approximate" in found) == (grade == "approximate")


@pytest.mark.slow
def test_the_band_of_an_approximate_curve_holds_the_modulus_at_the_reference():
    covered = scores(range(60))["approximate"]
    assert len(covered) > 10
    assert np.mean(covered) > 0.9


def test_a_large_misfit_in_many_small_steps_fails():
    other = Process(materials.power_law(3e5, 1, 0.3), arrhenius(250e3, 190))
    series = replace(OLEFIN, other=other, celsius=tuple(range(150, 231, 4)), noise=0.003)
    assert superpose(series.sweeps()).grade == "fails"


@pytest.mark.parametrize("position", range(5))
@pytest.mark.parametrize("decades", [-5, 2])
def test_an_isotherm_that_is_moved_off_the_curve_fails_and_is_named(position, decades):
    master = master_curve(SWEEPS, Settings(moved_by=[None] * position + [decades]), FITTED)
    assert (master.grade, master.passed) == ("fails", False)
    assert master.findings["superposition_fails"].values["breaking"] == (position,)
    assert [remedy.settings for remedy in master.summary().remedies] == [
        {"log_shifts": [], "moved_by": []}
    ]


@pytest.mark.parametrize("count", [5, 30])
def test_no_shifts_at_all_fail(count):
    sweeps = replace(OLEFIN, celsius=tuple(np.linspace(150, 230, count))).sweeps()
    assert superpose(sweeps, log_shift=[0] * count).grade == "fails"


@pytest.mark.parametrize("seed", range(8))
def test_the_true_shifts_hold(seed):
    series = random_series(seed)
    assert superpose(series.sweeps(seed), log_shift=series.log_shift + 3).grade == "holds"


def test_a_too_short_isotherm_is_excluded_with_a_note():
    sweeps = [*SWEEPS[:4], cut(SWEEPS[4], slice(2))]
    master = master_curve(sweeps, Settings())
    np.testing.assert_array_equal(master.log_shift, superpose(SWEEPS, left_out=[4]).log_shift)
    found = master.findings["isotherm_too_short"]
    assert found.values == {"positions": (4,)}
    assert found.detail in master.spectrum.notes
    assert not master.summary().remedies
    assert master_curve(sweeps, Settings(moved_by=[0.1]), master).alignment is master.alignment
    with pytest.raises(InputError, match="only one has"):
        superpose(sweeps[3:])


def test_three_frequencies_do_where_no_isotherm_has_more():
    sweeps = [cut(sweep, [0, 5, 10]) for sweep in replace(RUBBER, noise=0.003).sweeps()]
    master = superpose(sweeps, reference=RUBBER.kelvin)
    assert master.grade == "holds"
    np.testing.assert_allclose(master.log_shift, RUBBER.log_shift, atol=0.1)


@pytest.mark.slow
def test_the_errors_of_dense_isotherms_are_stored_once_for_each_pool_of_rows(monkeypatch):
    master = superpose(replace(MELT, omega=np.geomspace(0.1, 100, 1500)).sweeps())
    errors = master.spectrum.uncertainty
    assert len(errors.pooled[0]) <= 100 * len(MELT.celsius)
    assert len(errors.changes) == master.spectrum.omega.size
    whole = replace(master.spectrum, uncertainty=Uncertainty(errors.changes))
    monkeypatch.setattr(type(errors), "changes", None)  # nothing may ask for that of every row
    result = reconstruct(master.spectrum)
    np.testing.assert_allclose(result.upper, reconstruct(whole).upper)
    assert prony(result).tau.size
    assert read(to_csv([master]))[0].uncertainty


@pytest.mark.slow
def test_an_approximate_master_curve_keeps_its_cautions_in_all_that_follows(corpus):
    master = superpose(read(corpus.parent / "isotherms" / "dma_tension.csv"))
    assert master.findings.get("shifts_uncertain").values["half_width"] > 1
    result = reconstruct(master.spectrum)
    for derive in prony, creep_compliance, material_properties:
        assert "superposition_approximate" in derive(result).findings
