"""Excluding points and taking them back with the mouse, and saying why they are out."""

from collections.abc import Callable
from functools import partial

import numpy as np
from bokeh.events import SelectionGeometry, Tap
from bokeh.models import BoxSelectTool, Plot

from dashboard.page.exclusion import Exclusion
from dashboard.page.store import Store
from dashboard.plots.units import Units
from dashboard.views.pointer import clicked_rows
from irt_core import InputError
from irt_core.arrays import Flags
from irt_core.data.selection import points
from irt_core.data.summary import Remedy
from irt_core.relaxation.set_aside import SetAside

MOST_SINGLE_POINTS = 5000
USE_ALL = Remedy("Use all points", {})


def enable(figure: Plot, store: Store, units: Callable[[], Units]) -> None:
    """Make a click on a point of the moduli, or a drag across a range, toggle those points."""

    def clicked(event: Tap) -> None:
        if sweep := store.selected.sweep:
            toggle(store, clicked_rows(sweep, figure, event, units()))

    def dragged(event: SelectionGeometry) -> None:
        if event.final and event.geometry["type"] == "rect" and (sweep := store.selected.sweep):
            low, high = sorted([event.geometry["x0"], event.geometry["x1"]])
            omega = sweep.omega * units().of("rad/s")[1]
            toggle(store, np.flatnonzero((omega >= low) & (omega <= high)).tolist())

    description = "Exclude a range of points, or include it again"
    figure.add_tools(BoxSelectTool(dimensions="width", renderers=[], description=description))
    figure.on_event(Tap, clicked)
    figure.on_event(SelectionGeometry, dragged)


def toggle(store: Store, rows: list[int]) -> None:
    """Exclude the rows; if they all are excluded, for whatever reason, take them back."""
    if rows and (choice := Exclusion.of(store.selected)):
        store.guarded(partial(_choose, store, choice, choice.toggled(rows)))


def use_all(store: Store) -> None:
    """Take back every exclusion. Raises `InputError` if the whole sweep gives no result."""
    if choice := Exclusion.of(store.selected):
        _choose(store, choice, np.zeros_like(choice.excluded))


def _choose(store: Store, choice: Exclusion, wanted: Flags) -> None:
    values, sample = choice.settings_for(wanted), store.selected
    if (count := len(values["left_out"])) > max(MOST_SINGLE_POINTS, len(sample.values["left_out"])):
        raise InputError(
            f"That makes {count:,} single points, and up to {MOST_SINGLE_POINTS:,} can be "
            "excluded. Drag an edge of the range instead."
        )
    with store.change(f"changing the points in use of {sample.label}"):
        store.configure(sample, values)


def reasons(choice: Exclusion) -> str:
    """One line on what is excluded, and why; empty if nothing is."""
    (low, high), omega, out = choice.in_use, choice.omega, choice.excluded
    parts = []
    for top, where, rows in (
        (False, f"Below {low:.3g} rad/s", omega < low),
        (True, f"Above {high:.3g} rad/s", omega > high),
    ):
        runs = [run for run in choice.automatic if run.at_the_top == top]
        own = rows.sum() - sum(len(run.rows) for run in runs)
        counts = [(len(run.rows), f"automatically ({_cause(run)})") for run in runs]
        counts += [(own, "by you")] if own > 0 else []
        if counts:
            (first, why), *rest = counts
            more = "".join(f", and {count:,} {how}" for count, how in rest)
            parts.append(f"{where}, {points(first)} excluded {why}{more}.")
    if single := np.count_nonzero(out & (omega >= low) & (omega <= high)):
        parts.append(f"{'Within the range, ' * bool(parts)}{points(single)} excluded by you.")
    return " ".join(parts)


def _cause(run: SetAside) -> str:
    return "inconsistent with the rest" if run.cause == "inconsistent" else run.cause
