import numpy as np

from dashboard.page.csaps_slider import STOPS, csaps_slider
from dashboard.page.store import Store


def test_the_stops_run_from_0_to_1_through_the_default_and_the_useful_values():
    assert (np.diff(STOPS) > 0).all()
    assert {0, 1e-9, 0.5, 0.999, 0.999999999, 1} <= set(STOPS)


def test_it_follows_a_typed_value_without_rounding_it_and_sets_its_own():
    settings = (store := Store()).settings
    label, slider = csaps_slider(store)[0]
    settings.csaps_smoothing = 0.9912
    assert (settings.csaps_smoothing, STOPS[slider.value]) == (0.9912, 0.99)
    slider.value += 8
    assert settings.csaps_smoothing == 0.999999
    assert "CSAPS smoothing parameter: <b>0.999999</b>" in label.value
