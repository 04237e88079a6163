"""Leaving points out, and taking them back, with the mouse."""

from collections.abc import Callable

import numpy as np
from bokeh.events import SelectionGeometry, Tap
from bokeh.models import BoxSelectTool, Plot

from dashboard.page.store import Store
from dashboard.plots.units import SI, Units
from irt_core import Spectrum

REACH = 10  # pixels
MOST_AT_ONCE = 5000


def enable(figure: Plot, store: Store, units: Callable[[], Units]) -> None:
    """Make a click on a point of the moduli, or a drag across a range, toggle those points."""

    def clicked(event: Tap) -> None:
        if sweep := store.selected.sweep:
            toggle(store, nearest(sweep, figure, event.x, event.y, units()))

    def dragged(event: SelectionGeometry) -> None:
        if event.final and event.geometry["type"] == "rect" and (sweep := store.selected.sweep):
            low, high = sorted([event.geometry["x0"], event.geometry["x1"]])
            omega = sweep.omega * units().of("rad/s")[1]
            toggle(store, np.flatnonzero((omega >= low) & (omega <= high)).tolist())

    description = "Leave out a range of points, or take it back"
    figure.add_tools(BoxSelectTool(dimensions="width", renderers=[], description=description))
    figure.on_event(Tap, clicked)
    figure.on_event(SelectionGeometry, dragged)


def toggle(store: Store, rows: list[int]) -> None:
    """Leave the rows out; if they all are already, take them back."""
    if len(rows) > MOST_AT_ONCE:
        store.tell(
            f"That is {len(rows):,} points; leave out up to {MOST_AT_ONCE:,} at a time, or set the "
            "frequencies to use under “Frequency range and points”."
        )
    elif rows:
        out, given = set(store.selected.values["left_out"]), set(rows)
        store.configure(
            store.selected, {"left_out": sorted(out - given if out >= given else out | given)}
        )


def nearest(spectrum: Spectrum, figure: Plot, x: float, y: float, units: Units = SI) -> list[int]:
    """The row whose marker is under the pointer, if there is one."""
    across, up = figure.x_range, figure.y_range
    x, y = x / units.of("rad/s")[1], y / units.of("Pa")[1]
    with np.errstate(all="ignore"):
        dx = np.log(spectrum.omega / x) / np.log(across.end / across.start)
        dy = np.log(np.abs([spectrum.storage, spectrum.loss]) / y) / np.log(up.end / up.start)
        distance = np.hypot(dx * figure.inner_width, dy * figure.inner_height)
    distance = np.nan_to_num(distance, nan=np.inf).min(axis=0)
    row = int(distance.argmin())
    return [row] if distance[row] <= REACH else []
