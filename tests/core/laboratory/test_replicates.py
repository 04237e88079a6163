"""The mean of replicates: its value, its band, what it says, and how it is kept."""

from dataclasses import replace

import numpy as np
import pytest

from irt_core import (
    Creep,
    InputError,
    Spectrum,
    average,
    material_properties,
    prony,
    read,
    reconstruct,
    to_moduli,
)
from irt_core.export.project import Project, SavedSample, open_project, save_project
from irt_core.export.snippet import snippet
from irt_core.export.tables import to_csv, to_excel
from irt_core.laboratory.landmarks import UNCERTAIN_SCALE
from irt_core.synthetic import materials

MELT = materials.power_law(1e4, 3.0, 0.4)


def loading(level=1.0, low=1e-2, high=1e2, per_decade=8, noise=0.0, seed=0, **facts):
    sweep = materials.sample(MELT, low, high, per_decade, noise=noise, seed=seed)
    return Spectrum(sweep.omega, level * sweep.storage, level * sweep.loss, **facts)


def loadings(*levels, noise=0.01):
    return [loading(x, noise=noise, seed=n, label=f"PS run {n}") for n, x in enumerate(levels, 1)]


def width(sweep):
    result = reconstruct(sweep)
    return np.median(((result.upper - result.modulus) / result.modulus)[result.time < 1])


def test_the_mean_is_geometric_and_its_error_is_students():
    levels, one = np.array([0.9, 1.0, 1.2]), loading()
    mean = average(loading(level) for level in levels)
    np.testing.assert_allclose(mean.omega, one.omega)
    np.testing.assert_allclose(mean.storage, one.storage * levels.prod() ** (1 / 3))
    half_width = 4.303 * np.log(levels).std(ddof=1) / np.sqrt(3)
    assert 1.96 * np.linalg.norm(mean.uncertainty.changes, axis=1) == pytest.approx(
        half_width, 1e-3
    )
    assert width(mean) == pytest.approx(half_width, rel=0.15)
    assert mean.derived_from == "replicates"


def test_different_frequencies_give_the_range_that_all_share():
    dense = loading(1.01, 3e-3, 50, 40)
    backwards = Spectrum(dense.omega[::-1], dense.storage[::-1], dense.loss[::-1])
    mean = average([loading(1 / 1.01, 0.013, 300, 5), backwards, loading()])
    assert mean.omega[[0, -1]] == pytest.approx([0.013, 50])
    exact = MELT.complex_modulus(mean.omega)
    np.testing.assert_allclose([mean.storage, mean.loss], [exact.real, exact.imag], rtol=0.01)
    assert any("0.013 to 50 rad/s" in note for note in mean.notes)


def test_very_dense_sweeps_are_pooled():
    mean = average([loading(x, 1, 10, per_decade=5000) for x in (0.99, 1 / 0.99)])
    np.testing.assert_allclose(mean.loss, MELT.complex_modulus(mean.omega).imag, rtol=1e-3)


def test_unusable_and_excluded_points_stay_out_of_it():
    one = loading()
    loss = one.loss.copy()
    loss[[5, 9]] = np.nan, 1e9
    mean = average([replace(one, loss=loss), loading(1.0001)], left_out=[[9], []])
    np.testing.assert_allclose(mean.loss, MELT.complex_modulus(mean.omega).imag, rtol=0.02)


@pytest.mark.parametrize("levels", [(1, 1.6, 1.03), (1, 0.85, 1.01, 0.99, 1.005)])
def test_an_outlying_loading_is_named_and_kept(levels):
    mean = average(loadings(*levels))
    found = reconstruct(mean).findings["outlying_replicate"]
    assert found.values == {"position": 1, "ratio": pytest.approx(levels[1], rel=0.03)}
    assert "PS run 2" in found.detail
    assert found.detail in mean.notes
    assert found in material_properties(reconstruct(mean)).findings
    assert np.median(mean.loss / loading().loss) == pytest.approx(
        np.prod(levels) ** (1 / len(levels)), 0.01
    )


def test_ordinary_scatter_names_nobody_and_goes_on_to_prony_and_the_properties():
    mean = average(loadings(0.88, 1, 1.14))
    assert "outlying_replicate" not in mean.findings
    assert not mean.warnings
    result = reconstruct(mean)
    assert result.reliable[result.time < 3].all()
    assert prony(result).relaxation(np.array([0.3]))[0] == pytest.approx(MELT.relaxation(0.3), 0.05)
    found = material_properties(result, omega=1)
    assert found.uncertainties["storage"] > 0.3 * found.storage
    assert found.uncertainties["tan_delta"] < 0.05 * found.tan_delta  # an error of scale cancels


def test_a_wide_scatter_withholds_the_moduli_for_that_reason_and_leaves_their_ratio():
    found = material_properties(reconstruct(average(loadings(1, 1.6, 1.03))), omega=2)
    assert found.withheld["storage"] == UNCERTAIN_SCALE
    assert found.tan_delta == pytest.approx(np.tan(np.angle(MELT.complex_modulus(2))), rel=0.02)
    assert "frequency_invalid" not in found.findings


@pytest.mark.parametrize(
    "sweeps",
    [
        [loading(temperature=300), loading(1.1, temperature=320)],
        [loading(), loading(1000)],
        [loading(), loading()],
    ],
)
def test_what_are_no_replicates_put_the_mean_in_doubt(sweeps):
    assert "sweep_in_doubt" in average(sweeps).findings


def test_time_domain_tests_keep_their_own_errors():
    time = np.geomspace(1e-2, 1e2, 100)
    sweeps = [to_moduli(Creep(time, x * (1 + time) / 1e3)) for x in (1, 1.001, 0.999)]
    mean = average(sweeps)
    assert mean.uncertainty.causal
    assert width(mean) > 0.9 * width(sweeps[0])


@pytest.mark.parametrize(
    ("sweeps", "cause"),
    [
        ([loading()], "2 to 100"),
        (loading(), "2 to 100"),
        ([loading(), reconstruct(loading())], "Reconstruction"),
        ([loading(), loading(symbol="E")], "tension"),
        ([loading(), loading(low=200, high=1e4)], "share too few"),
        ([loading(), loading(np.nan, label="B")], "“B” cannot"),
    ],
)
def test_what_cannot_be_averaged_is_refused_with_the_cause(sweeps, cause):
    with pytest.raises(InputError, match=cause):
        average(sweeps)


@pytest.mark.parametrize(
    ("labels", "label"),
    [
        (("PS_10", "PS_11"), "PS, mean of 2"),
        (("Gel 2% a", "Gel 2% b"), "Gel 2%, mean of 2"),
        (("PS1", "PS2"), "PS, mean of 2"),
        (("red", "rough"), "Mean of 2"),
    ],
)
def test_it_is_named_after_what_the_names_share(labels, label):
    assert average([loading(1 + n, label=x) for n, x in enumerate(labels)]).label == label


@pytest.mark.parametrize("export", [to_csv, to_excel])
def test_its_band_survives_an_export(export):
    mean = average(loadings(0.95, 1, 1.07))
    [again] = read(export([mean]))
    assert again.derived_from == "replicates"
    assert width(again) == pytest.approx(width(mean), rel=0.03)


def test_a_project_keeps_the_replicates_and_the_script_averages_them_again():
    mean = average(loadings(1, 1.6, 1.03), left_out=[[], [3], []])
    [saved] = open_project(
        save_project(Project((SavedSample(mean, {"property_frequency": 2}),)))
    ).samples
    assert saved.measurement.findings == mean.findings
    script, names = snippet(saved.measurement, saved.settings), {}
    assert "average(" in script
    assert "material_properties(result)" in script
    exec(script, names)
    np.testing.assert_array_equal(names["result"].upper, reconstruct(mean).upper)
