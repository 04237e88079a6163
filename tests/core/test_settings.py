import copy
from decimal import Decimal
from fractions import Fraction

import numpy as np
import param
import pytest

from irt_core import InputError, Settings
from irt_core.settings import NAMES, applies, as_dict, changed, parse, spell


@pytest.mark.parametrize(
    "values",
    [
        {"resample_points": 10**9},
        {"time_points": 2.5},
        {"smoothing": float("nan")},
        {"smoothing": "much"},
        {"smoothing": abs},
        {"conditioning": "magic"},
        {"omega_min": 0},
        {"left_out": ["a"]},
        {"no_such_setting": 1},
    ],
)
def test_a_bad_value_is_refused_by_name(values):
    with pytest.raises(InputError, match=next(iter(values))):
        Settings(**values)


def test_a_refused_assignment_keeps_the_old_value():
    settings = Settings(time_points=50)
    with pytest.raises(InputError, match="a whole number from 10 to 5000"):
        settings.time_points = 1
    assert settings.time_points == 50


VALUES = [
    *(None, True, np.True_, 0, 1, -3, 50, 5000, 10**400, np.int64(2), np.uint8(60)),
    *(0.5, 1.0, 1e-60, np.nan, np.inf, np.float64(0.5), Fraction(1, 2), Decimal("0.5"), 1j),
    *("", "1", "auto", "Automatic", "gel", "spline", b"auto", object(), {}, (1,), {1}),
    *([], [1, np.int32(2)], [1.0], [None], np.array(1.0), np.array([1, 2]), np.array(["a", "b"])),
]


@pytest.mark.parametrize("name", NAMES)
def test_the_refusals_are_those_that_the_parameter_declares(name):
    plain = type("Plain", (param.Parameterized,), {name: copy.copy(Settings.param[name])})
    for value in VALUES:
        try:
            plain(**{name: value})
        except (TypeError, ValueError):
            with pytest.raises(InputError, match=name):
                Settings(**{name: value})
        else:
            assert getattr(Settings(**{name: value}), name) is value


def test_a_watcher_s_error_is_not_taken_for_a_refusal():
    settings = Settings()
    settings.param.watch(lambda event: int("not a number"), "smoothing")
    with pytest.raises(ValueError, match="not a number"):
        settings.smoothing = 1


def test_every_setting_survives_being_spelt():
    chosen = {"left_out": [3, 5], "omega_max": 1 / 3, "maxwell_tail": False, "low_end": "gel"}
    values = as_dict(Settings(**chosen))
    assert {name: parse(name, spell(value)) for name, value in values.items()} == values
    assert changed(values) == chosen


def test_every_setting_has_a_line_of_help():
    assert all(Settings.param[name].doc for name in NAMES)


def test_settings_apply_only_to_their_own_mode():
    assert not applies("interpolation", Settings())
    assert not applies("csaps_smoothing", Settings(conditioning="paper"))
    assert applies("csaps_smoothing", Settings(conditioning="paper", interpolation="csaps"))


@pytest.mark.parametrize(
    ("text", "value"), [("0,499", 0.499), ("2,5e3", 2500), ("1234,567", 1234.567)]
)
def test_a_number_may_have_a_decimal_comma(text, value):
    assert parse("density", text) == value


def test_a_comma_that_may_separate_thousands_is_asked_about():
    with pytest.raises(InputError, match=r"Type 1200 or 1\.200"):
        parse("density", "1,200")
