"""What holds in both modes, for any input."""

import numpy as np
import param
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from irt_core import InputError, Settings, Spectrum, reconstruct
from irt_core.settings import NAMES
from irt_core.synthetic.materials import maxwell, melt, sample

SWEEP = sample(melt(), 1e-2, 1e3, noise=0.01)
TABLE = np.array([SWEEP.omega, SWEEP.storage, SWEEP.loss])
both_modes = pytest.mark.parametrize("mode", ["auto", "paper"])


def run(table, mode, **more):
    return reconstruct(Spectrum(*table), Settings(conditioning=mode, **more))


@both_modes
def test_the_order_of_rows_does_not_matter(mode):
    shuffled = np.random.default_rng(0).permutation(TABLE, axis=1)
    np.testing.assert_array_equal(run(shuffled, mode).modulus, run(TABLE, mode).modulus)


@both_modes
def test_a_change_of_units_only_rescales_the_curve(mode):
    plain, scaled = run(TABLE, mode), run(TABLE * [[1e6], [1e3], [1e3]], mode)
    early = plain.time < 10
    np.testing.assert_allclose(scaled.time * 1e6, plain.time)
    np.testing.assert_allclose(scaled.modulus[early] / 1e3, plain.modulus[early], rtol=1e-4)


def test_the_papers_mode_averages_repeats():
    twice = np.hstack([TABLE * [[1], [1.1], [1.1]], TABLE * [[1], [0.9], [0.9]]])
    result = run(twice, "paper")
    np.testing.assert_allclose(result.modulus, run(TABLE, "paper").modulus, atol=1e-6)
    assert "51 points at a repeated frequency" in result.notes[0]


@both_modes
def test_unusable_rows_are_counted_with_their_reason(mode):
    flawed = np.array([[np.nan, 1, 1], [0, 1, 1], [-1, 1, 1], [2, np.inf, 1], [2, 0, 1]]).T
    result = run(np.hstack([flawed, TABLE]), mode)
    assert result.left_out == (0, 1, 2, 3, 4)
    assert result.notes[:4] == (
        "1 point excluded: the frequency is missing or infinite.",
        "2 points excluded: the frequency is zero or negative.",
        "1 point excluded: a modulus is missing or infinite.",
        "1 point excluded: a modulus is zero.",
    )
    np.testing.assert_array_equal(result.modulus, run(TABLE, mode).modulus)


@both_modes
def test_a_range_and_single_points_can_be_left_out(mode):
    result = run(TABLE, mode, omega_min=0.1, omega_max=100, left_out=[20])
    kept = np.r_[10:20, 21:41]
    np.testing.assert_array_equal(result.modulus, run(TABLE[:, kept], mode).modulus)


@pytest.mark.parametrize(
    ("table", "more", "message"),
    [
        (TABLE[:, :3], {}, "Too few points"),
        (TABLE[:, :0], {}, "Too few points"),
        (TABLE * [[1], [-1], [-1]], {}, "51 points excluded: both moduli are negative"),
        ([np.linspace(1, 1.5, 9), np.ones(9), np.ones(9)], {}, "factor of 2"),
        (TABLE, {"omega_min": 5, "omega_max": 1}, "Widen the range"),
        (TABLE, {"left_out": [51]}, "numbered 0 to 50"),
        ([[1, 2], [1], [1, 2]], {}, "differ in length"),
        ([["a"], [1], [1]], {}, "omega must be a list of numbers"),
    ],
)
def test_refusals_name_the_cause(table, more, message):
    with pytest.raises(InputError, match=message):
        run(table, "auto", **more)


def test_the_input_is_kept_as_given():
    omega = SWEEP.omega[::-1].copy()
    spectrum = Spectrum(omega, SWEEP.storage[::-1], SWEEP.loss[::-1])
    omega[:] = 0
    np.testing.assert_array_equal(reconstruct(spectrum).spectrum.omega, SWEEP.omega[::-1])


def test_the_verdict_says_where_the_curve_holds_and_why_it_ends():
    short = reconstruct(sample(melt(), 1, 1e3, noise=0.01))
    assert short.verdict == "Reliable from 1 ms to 1 s; to go further, measure to lower frequency."
    relaxed = reconstruct(sample(maxwell(), 1e-3, 1e2, noise=0.01))
    assert relaxed.verdict.endswith("smaller than the data can resolve.")
    assert 3 < relaxed.time[relaxed.reliable][-1] < 10


def test_the_verdict_promises_less_for_inconsistent_moduli():
    assert run(TABLE * [[1], [1], [1.4]], "auto").verdict.startswith("Reliable at best from")


def values_of(name):
    parameter = Settings.param[name]
    if isinstance(parameter, param.Selector):
        return st.sampled_from(list(parameter.objects))
    if isinstance(parameter, param.List):
        return st.lists(st.integers(0, 3), max_size=2)
    if isinstance(parameter, param.Integer):
        return st.integers(parameter.bounds[0], min(parameter.bounds[1], 3000))
    return st.booleans() if isinstance(parameter, param.Boolean) else st.floats(*parameter.bounds)


@pytest.mark.slow
@settings(max_examples=150)
@example(seed=673, mode="paper", chosen={"high_fit_order": 2})  # the fit runs away downwards
@given(
    seed=st.integers(0, 10**6),
    mode=st.sampled_from(["auto", "paper"]),
    chosen=st.fixed_dictionaries({}, optional={name: values_of(name) for name in NAMES[4:]}),
)
def test_any_table_gives_finite_numbers_or_an_input_error(seed, mode, chosen):
    rng = np.random.default_rng(seed)
    size = rng.choice([4, 5, 9, 40])
    omega = 10 ** (rng.uniform(-20, 5) + rng.choice([0.5, 3, 30]) * rng.random(size))
    moduli = 10 ** (rng.choice([0, 0.01, 1, 12]) * rng.normal(size=(2, size)))
    moduli *= omega ** rng.choice([0, 1, -1], (2, 1)) * rng.choice([1] * 9 + [-1], (2, size))
    try:
        result = run([omega, *moduli], mode, **chosen)
    except InputError:
        return
    assert np.isfinite([result.modulus, result.from_eta_prime]).all()
    assert mode == "paper" or (result.lower <= result.upper).all()
    assert np.isfinite([readout.value for readout in result.summary().readouts]).all()
    assert "nan" not in result.verdict + result.assumptions
