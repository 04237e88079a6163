from math import gamma

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from irt_core import InputError, Response, Settings, Spectrum, read, time_response
from irt_core.response.result import SETTINGS
from irt_core.synthetic.examples import example, examples

OMEGA = np.geomspace(1e-3, 1e3, 61)
S = 1j * OMEGA
DEBYE = 3 + 10 / (1 + S)


def cole_davidson(beta):
    return lambda s: (1 + s) ** -beta, lambda t: t ** (beta - 1) * np.exp(-t) / gamma(beta)


def lorentz(damping):
    ring = np.sqrt(1 - damping**2)
    return (
        lambda s: 1 / (1 + 2 * damping * s + s * s),
        lambda t: np.exp(-damping * t) * np.sin(ring * t) / ring,
    )


def error(result, kernel, values=None):
    exact = kernel(result.time)
    scored = np.abs(exact * result.time) > 0.003 * np.abs(exact * result.time).max()
    return np.abs((result.value if values is None else values)[scored] / exact[scored] - 1).mean()


def debye_kernel(t):
    return 10 * np.exp(-t)


def noisy(value, scatter=0.01):
    real, imaginary = 1 + scatter * np.random.default_rng(0).standard_normal((2, value.size))
    return value.real * real + 1j * value.imag * imaginary


@pytest.mark.slow
@given(
    form=st.one_of(st.floats(0.25, 1).map(cole_davidson), st.floats(0.02, 0.9).map(lorentz)),
    constant=st.sampled_from([0.0, 2.0, 50.0]),
    low=st.floats(-4, -1.5),
    high=st.floats(1.5, 5),
    per_decade=st.integers(8, 40),
)
def test_closed_forms_come_within_one_per_cent(form, constant, low, high, per_decade):
    omega = np.logspace(low, high, round(per_decade * (high - low)))
    result = time_response(Response(omega, constant + form[0](1j * omega)))
    for values in result.value, result.from_real, result.from_imaginary:
        assert error(result, form[1], values) < 0.01
    assert result.high_frequency_constant == pytest.approx(constant, abs=0.01)
    assert (result.dc_term, result.inductance) == (None, None)
    assert result.time[[0, -1]] == pytest.approx(1 / omega[[-1, 0]])


@pytest.mark.parametrize("entry", examples("response"), ids=lambda entry: entry.key)
def test_the_examples_are_right_wherever_they_are_called_reliable(entry):
    result = time_response(entry.measurements[0])
    exact = np.interp(result.time, *entry.kernel, right=0)
    clear = result.reliable & (np.abs(exact) > 0.1 * np.abs(result.upper - result.lower))
    assert clear.sum() > 0.98 * result.reliable.sum() > 200
    assert np.median(np.abs(result.modulus[clear] / exact[clear] - 1)) < 0.002


@pytest.mark.parametrize(
    ("key", "expected"),
    [
        ("permittivity", {"ε∞": 3.2, "DC conductivity": 2e-11}),
        ("impedance", {"Series resistance": 35}),
        ("susceptibility", {"χ∞": 0}),
        ("generic_response", {"F∞": 0.5}),
    ],
)
def test_the_constants_are_read_out_in_the_terms_of_the_field(key, expected):
    readouts = time_response(example(key).measurements[0]).readouts[:-1]
    assert {r.label: r.value for r in readouts} == pytest.approx(expected, rel=1e-3, abs=0)


def test_a_series_capacitor_and_inductor_are_kept_out_of_the_kernel():
    result = time_response(Response(OMEGA, DEBYE + 1 / (4 * S) + 0.002 * S, "impedance"))
    assert error(result, debye_kernel) < 0.001
    assert [r.value for r in result.readouts[:3]] == pytest.approx([3, 4, 0.002], rel=1e-3)


def test_diffusion_is_part_of_the_kernel_and_not_a_dc_term():
    result = time_response(Response(OMEGA, DEBYE + S**-0.5, "impedance"))
    assert error(result, lambda t: debye_kernel(t) + (np.pi * t) ** -0.5) < 0.001
    assert result.dc_term is None


def test_overlapping_resonances_are_found_in_noise():
    (first, f), (second, g) = lorentz(0.05), lorentz(0.03)
    omega = np.geomspace(0.01, 100, 161)
    result = time_response(
        Response(omega, noisy(first(1j * omega) + 0.3 * second(1j * omega / 1.4)))
    )
    exact = f(result.time) + 0.42 * g(1.4 * result.time)
    assert np.abs(result.value - exact).max() < 0.02 * exact.max()


def test_with_noise_the_reliable_part_is_right_and_the_rest_is_flagged():
    result = time_response(Response(OMEGA, noisy(DEBYE)))
    assert result.value[result.reliable] == pytest.approx(
        debye_kernel(result.time[result.reliable]), rel=0.2
    )
    assert result.reliable[result.time < 2].all()
    assert not result.reliable[result.time > 15].any()
    assert "Resonant" not in " ".join(result.notes)


def test_the_wrong_sign_convention_is_named():
    result = time_response(Response(OMEGA, DEBYE.conj(), "permittivity"))
    assert "opposite signs" in result.notes[-1]
    assert result.reliable.mean() < 0.2


def test_flawed_rows_and_chosen_ones_are_left_out():
    value = DEBYE.copy()
    value[[5, 20, 40]] = np.nan, 100, 1.1 * value[40]
    result = time_response(Response(OMEGA, value), Settings(left_out=[40]))
    assert result.left_out == (5, 20, 40)
    assert error(result, debye_kernel) < 0.002


@pytest.mark.parametrize("name", SETTINGS)
def test_each_listed_setting_changes_the_result(name):
    paper = {"conditioning": "paper"}
    base, value = {
        "conditioning": ({}, "paper"),
        "omega_min": ({}, 0.01),
        "omega_max": ({}, 100),
        "left_out": ({}, [30]),
        "smoothing": ({}, 2),
        "interpolation": (paper, "spline"),
        "csaps_smoothing": (paper | {"interpolation": "csaps"}, 0.5),
        "resample_points": ({}, 500),
        "time_points": ({}, 100),
    }[name]
    response = Response(OMEGA, noisy(DEBYE))
    before, after = (time_response(response, Settings(**s)) for s in (base, base | {name: value}))
    assert not np.array_equal(before.value, after.value)


def test_the_published_interpolation_is_accurate_on_clean_data():
    settings = Settings(conditioning="paper", interpolation="spline")
    assert error(time_response(Response(OMEGA, DEBYE), settings), debye_kernel) < 0.005


@pytest.mark.parametrize(
    ("response", "words"),
    [
        (Spectrum([1], [1], [1]), "not a Spectrum"),
        (Response([1, 2, 3], [1j, 1, 1]), "Too few"),
        (Response(OMEGA, DEBYE.real), "zero throughout"),
    ],
)
def test_unusable_input_is_refused_with_the_reason(response, words):
    with pytest.raises(InputError, match=words):
        time_response(response)


def test_the_real_dielectric(corpus):
    result = time_response(read(corpus / "dielectric_havnegpy.TXT")[0])
    assert np.isnan(result.high_frequency_constant)
    assert 3 < result.constants.high_frequency.value < 3.63  # ε′ is still falling, at 3.62
    assert result.dc_conductivity == pytest.approx(3.9633 * 0.06283 * 8.854e-12, rel=0.03)
    assert result.reliable[(result.time > 2e-7) & (result.time < 0.1)].all()
    assert (result.value[result.reliable] > 0).all()


def test_the_real_impedance(corpus):
    result = time_response(read(corpus / "impedance_gamry_aborted.DTA")[0])
    assert np.isnan(result.high_frequency_constant)
    assert 0 <= result.constants.high_frequency.value < 826
    assert result.reliable[result.time < 1e-4].all()
    assert (result.value > 0).all()
