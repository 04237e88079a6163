import numpy as np
import pytest

from irt_core import Relaxation, Settings, read, reconstruct, to_moduli
from irt_core.moduli.loop import closed_loop
from irt_core.numerics.kernel import direct_sums
from irt_core.synthetic import materials
from irt_core.synthetic.examples import example


@pytest.mark.parametrize("mode", ["auto", "paper"])
@pytest.mark.parametrize("key", ["burgers", "burgers_terminal", "melt", "comb"])
def test_the_moduli_come_back_within_one_per_cent(key, mode):
    sweep = example(key).measurements[0]
    result = reconstruct(sweep, Settings(conditioning=mode))
    back = to_moduli(Relaxation(result.time, result.modulus), omega=sweep.omega[10:-10])
    assert np.abs(back.storage / sweep.storage[10:-10] - 1).mean() < 0.01
    assert np.abs(back.loss / sweep.loss[10:-10] - 1).mean() < 0.01
    loop = closed_loop(result)
    assert loop.scored.sum() == sweep.omega.size - 20
    assert loop.readouts[0].value == 100 * loop.error < 1


def test_the_residuals_of_a_noisy_sweep_are_its_noise():
    loop = closed_loop(materials.sample(materials.melt(), 1e-3, 1e5, noise=0.02))
    assert 0.01 < loop.error < 0.025


def test_a_solvent_is_added_back_or_named_as_what_is_missing():
    assert any("solvent" in note for note in closed_loop(example("micelles").measurements[0]).notes)


@pytest.mark.parametrize("key", ["rubber_step_strain", "creep"])
def test_a_record_goes_round_to_its_exact_modulus(key):
    loop, exact = closed_loop(example(key).measurements[0]), example(key).references[0]
    time = loop.result.time[loop.result.time < 30]
    expected = np.interp(time, exact.time, exact.modulus)
    assert np.abs(loop.result.modulus[: time.size] / expected - 1).mean() < 0.005
    assert (loop.in_time is None) == (key == "creep")


def test_a_step_is_scored_from_ten_rise_times():
    in_time = closed_loop(example("rubber_step_strain").measurements[0]).in_time
    assert in_time.time[in_time.scored][0] == pytest.approx(0.3, rel=0.1)
    assert in_time.error < 0.01


def test_the_real_polyisoprene_step_lands_on_stress_over_strain(corpus):
    columns = {"time": 1, "stress": 2, "strain": 3}
    test = read(corpus / "irheo_polyisoprene_step_strain.txt", columns=columns)[0]
    result = reconstruct(to_moduli(test))
    rows = (test.time >= 0.6) & (test.time <= result.time[result.reliable][-1])
    assert test.time[rows][-1] > 2000
    recovered = np.interp(test.time[rows], result.time, result.modulus)
    assert np.abs(recovered / test.modulus[rows] - 1).mean() < 0.05


@pytest.mark.slow
@pytest.mark.parametrize(
    "name",
    [
        "polystyrene_160C_relaxation.csv",
        "pyvisco_relaxation_master_E.csv",
        "reptate_md_polyethylene.gt",
        "rheocompass_two_step_strains.csv",
        "rheoplus_six_relaxations_peg_gel.txt",
    ],
)
def test_real_records_go_round(corpus, name):
    for record in read(corpus / name):
        assert closed_loop(record).in_time.error < 0.05


def test_the_simulated_melt_agrees_with_the_plain_sum_over_its_rows(corpus):
    record, omega = read(corpus / "reptate_md_polyethylene.gt")[0], np.geomspace(1, 3000, 20)
    omega *= 41.943 / record.time[-1]
    sweep = to_moduli(record, omega=omega)
    cosine, sine = direct_sums(record.time, record.modulus, record.modulus, omega)
    ratio = (sweep.storage + 1j * sweep.loss) / (omega * (sine + 1j * cosine))
    assert np.abs(ratio - 1).mean() < 0.05


def test_real_creep_gives_the_phase_angle_of_its_power_law(corpus):
    sweep = to_moduli(read(corpus / "creep_semicolon_comma_gellan.csv")[0], omega=[0.05])
    assert np.arctan2(sweep.loss, sweep.storage) == pytest.approx(0.5 * np.pi / 2, rel=0.1)
