import numpy as np
import pytest

from dashboard.formats import FORMATS
from irt_core import Settings, Spectrum, read, reconstruct
from irt_core.export.tables import to_csv, to_gt
from irt_core.moduli.loop import closed_loop
from irt_core.synthetic.examples import example

RUBBER = example("rubber").measurements[0]


def paper(sweep, **settings):
    result = reconstruct(sweep, Settings(**{"conditioning": "paper"} | settings))
    return result, result.departure


@pytest.mark.parametrize("key", ["burgers", "rubber", "melt", "comb", "micelles"])
@pytest.mark.parametrize("p", [0.1, 0.999, 1 - 1e-6, 1 - 1e-12])
def test_a_curve_that_csaps_spoils_is_warned_of_and_a_sound_one_is_not(key, p):
    sweep = example(key).measurements[0]
    sound, _ = paper(sweep, interpolation="spline")
    result, astray = paper(sweep, interpolation="csaps", csaps_smoothing=p)
    error = np.quantile(np.abs(result.modulus / sound.modulus - 1)[sound.trusted], 0.9)
    assert astray or error < 0.1
    assert not astray or p < 1 - 1e-9


def test_smoothing_that_passes_by_scatter_alone_is_no_departure():
    omega = np.linspace(10, 20, 60)
    modulus = 1000 * (1j * omega) ** 0.5 * np.random.default_rng(0).normal(1, 0.05, omega.size)
    sweep = Spectrum(omega, modulus.real, modulus.imag)
    assert paper(sweep, interpolation="csaps", csaps_smoothing=0.9)[1] is None


def test_each_remedy_mends_it():
    _, astray = paper(RUBBER, interpolation="csaps")
    for remedy in astray.remedies:
        result = reconstruct(RUBBER, Settings(**{"conditioning": "paper"} | remedy.settings))
        assert not any("strays" in note for note in result.notes)


@pytest.mark.slow
def test_the_warning_heads_the_result_and_is_exported():
    result, astray = paper(RUBBER, interpolation="csaps")
    summary = result.summary()
    assert summary.verdict == astray.warning
    assert astray.warning in summary.warnings
    assert (summary.badges[0], summary.remedies) == (astray.badge, astray.remedies)
    assert astray.badge in closed_loop(result).summary().badges
    assert b"CSAPS misses the data" in FORMATS["svg"].write([result])
    for content in to_csv([result]), to_gt(result):
        assert astray.warning[:40] in content.decode()


def test_the_real_polystyrene_is_warned_of_at_the_default_alone(corpus):
    sweep = read(corpus / "polystyrene_160C_sweep.csv")[0]
    assert "strays" in paper(sweep, interpolation="csaps")[1].warning
    assert paper(sweep, interpolation="csaps", csaps_smoothing=1 - 1e-10)[1] is None
