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
