import numpy as np
import pytest

from irt_core import Response, Settings, read, time_response
from irt_core.export.tables import to_csv
from tests.create_data.cells import cell, dielectric, score

OMEGA = np.geomspace(1, 1e6, 61)
S = 1j * OMEGA
ARC = 50 + 200 / (1 + 1e-3 * S)


def measure(z, noise=0.003, seed=0, **settings):
    errors = np.random.default_rng(seed).standard_normal((2, z.size))
    noisy = z + noise * np.abs(z) * (errors[0] + 1j * errors[1])
    return time_response(Response(OMEGA, noisy, "impedance"), Settings(**settings))


def shown(result):
    return {r.key: r.value for r in result.readouts if r.key != "branch_gap"}


@pytest.mark.slow
@pytest.mark.parametrize(("make", "fewest"), [(cell, 25), (dielectric, 40)])
def test_what_is_shown_of_random_samples_is_right(make, fewest):
    counts = score(make, range(60))
    total = {what: sum(n for (_, w), n in counts.items() if w == what) for _, what in counts}
    assert total["shown"] >= fewest
    assert total["right"] >= 0.96 * total["shown"]
    assert total["covered"] >= 0.93 * total["shown"]
    assert total["doubted"] == 0


@pytest.mark.parametrize("seed", range(5))
def test_a_noisy_cell_that_reaches_both_ends_gives_all_three_constants(seed):
    result = measure(ARC + 1e-4 * S + 1 / (1e-3 * S), seed=seed)
    expected = {"high_frequency_constant": 50, "series_capacitance": 1e-3, "inductance": 1e-4}
    assert shown(result) == pytest.approx(expected, rel=0.02)
    for readout in result.readouts[:3]:
        assert abs(readout.value - expected[readout.key]) < readout.uncertainty
    assert result.withheld == {}


@pytest.mark.parametrize("seed", range(5))
def test_a_real_part_that_levels_off_is_the_series_resistance(seed):
    result = measure(1494 + 1 / (1e-5 * S**0.85), noise=0.01, seed=seed)
    assert shown(result) == pytest.approx({"high_frequency_constant": 1494}, rel=0.03)


def test_the_resistance_across_an_inductor_is_not_the_series_resistance():
    result = measure(ARC + 300 * (2e-6 * S) / (1 + 2e-6 * S))
    assert shown(result) == {}
    assert "leads" in result.withheld["high_frequency_constant"]
    assert result.inductance is None
    assert np.isnan(result.high_frequency_constant)
    assert result.constants.high_frequency.value == pytest.approx(50, rel=0.15)


@pytest.mark.parametrize(
    ("electrode", "kernel"),
    [(1e5 / (1 + 30 * S), 1e5 / 30 * np.exp(-0.3 / 30)), (3000 / S**0.97, 3000 * 1.018)],
    ids=["open arc", "constant phase"],
)
def test_no_capacitor_is_invented_and_the_kernel_keeps_what_resembles_one(electrode, kernel):
    result = measure(ARC + electrode)
    assert result.dc_term is None
    assert "series_capacitance" not in shown(result)
    assert np.interp(0.3, result.time, result.value) == pytest.approx(kernel, rel=0.03)


def test_a_withheld_constant_is_explained_wherever_the_result_goes():
    result = measure(50 + 5000 / (1 + (2e-6 * S) ** 0.8))
    reason = result.withheld["high_frequency_constant"]
    assert reason.startswith("Series resistance is withheld: the response has not levelled off")
    assert reason in result.notes
    assert [(b.label, b.detail) for b in result.summary().badges] == [
        ("Series resistance withheld", reason)
    ]
    exported = to_csv([result]).decode()
    assert reason in exported
    assert "# high_frequency_constant" not in exported


@pytest.mark.parametrize("conditioning", ["auto", "paper"])
@pytest.mark.parametrize("row", [0, -1])
@pytest.mark.parametrize("factor", [-1, 1j, 0.5, 3 - 3j, 40j])
def test_one_bad_row_spoils_neither_the_sign_nor_the_resistance(conditioning, row, factor):
    z = ARC.copy()
    z[row] *= factor
    result = measure(z, noise=0.01, conditioning=conditioning)
    assert "sign" not in " ".join(result.notes)
    assert shown(result) == pytest.approx({"high_frequency_constant": 50}, rel=0.05)


def test_the_wrong_sign_withholds_every_constant():
    result = measure((ARC + 1 / (1e-3 * S)).conj())
    assert shown(result) == {}
    assert result.findings[0].code == "wrong_sign"


def test_a_few_frequencies_bound_nothing():
    result = time_response(Response(OMEGA[::12], ARC[::12], "impedance"))
    assert "8 frequencies" in result.withheld["high_frequency_constant"]


def test_an_interpolant_that_misses_a_response_is_called_out():
    result = measure(ARC, conditioning="paper", interpolation="csaps", csaps_smoothing=1e-12)
    summary = result.summary()
    assert "strays" in summary.verdict
    assert summary.verdict in summary.warnings
    assert measure(ARC, conditioning="paper", **summary.remedies[0].settings).departure is None


def test_the_real_cell_stops_on_an_arc_whose_loss_falls(corpus):
    result = time_response(read(corpus / "impedance_gamry_aborted.DTA")[0])
    assert shown(result) == {}
    assert "loss rises" not in " ".join(result.notes)


def test_the_real_dielectric_has_a_conductivity_and_a_loss_that_rises(corpus):
    result = time_response(read(corpus / "dielectric_havnegpy.TXT")[0])
    assert list(shown(result)) == ["dc_conductivity"]
    assert "loss rises" in " ".join(result.notes)


@pytest.mark.parametrize("seed", [1628, 1713, 1898, 1907, 1964])
def test_an_arc_that_the_leads_hide_is_not_counted_into_the_series_resistance(seed):
    response, truth = cell(np.random.default_rng(seed))
    result = time_response(response)
    assert response.value.real[-3:].min() > 1.3 * truth["high_frequency_constant"]
    assert "high_frequency_constant" in result.withheld
