"""A slider for the CSAPS parameter p, on which each step changes p or 1 − p about threefold.

The useful p is near 1/(1 + h³/6) for points h rad/s apart. That is 0.999999999 for a sweep from
0.01 rad/s, and 1e-9 for one from 10,000 rad/s, so an even scale reaches neither.
"""

import numpy as np
import panel as pn
import param

from dashboard.page.fields import follow
from dashboard.page.store import Store
from dashboard.page.widgets import box
from dashboard.text import Text, tag
from irt_core import Settings
from irt_core.settings import spell

DECADES = 15  # a float cannot hold a p much closer to 1
_SMALL = [float(f"{digit}e-{n}") for n in range(DECADES, 0, -1) for digit in (1, 3)]
STOPS = (0.0, *_SMALL, 0.5, *(round(1 - p, DECADES) for p in reversed(_SMALL)), 1.0)


def nearest_stop(p: float) -> int:
    """The position in `STOPS` that stands for any p."""
    return int(np.abs(np.array(STOPS) - p).argmin())


def csaps_slider(store: Store) -> pn.Column:
    """With its label and help. It changes the setting only when the visitor moves it."""
    parameter, label = Settings.param.csaps_smoothing, Text()
    slider = pn.widgets.IntSlider(
        start=0, end=len(STOPS) - 1, show_value=False, margin=0, css_classes=["control"]
    )

    def show(p: float) -> None:
        slider.value = nearest_stop(p)
        label.show(tag("span", f"{parameter.label}: ", tag("b", spell(p))))

    def moved(event: param.parameterized.Event) -> None:
        if event.new != nearest_stop(store.settings.csaps_smoothing):
            store.configure(store.selected, {parameter.name: STOPS[event.new]}, drag=True)

    follow(store, parameter.name, show)
    slider.param.watch(moved, "value")
    return box(box(label, slider, css="field"), Text(parameter.doc, "help"), css="field")
