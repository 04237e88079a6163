"""The Samples tab's folds for a series, and for limits and a reference."""

from collections.abc import Callable
from functools import partial
from typing import Any

import panel as pn
from panel.viewable import Viewable

from dashboard.page import batch
from dashboard.page.fields import shortest
from dashboard.page.store import Store
from dashboard.page.widgets import Chooser, Fold, box, button, set_visible
from dashboard.plots.batch_table import limit_text
from dashboard.plots.names import told_apart
from dashboard.plots.units import Units
from dashboard.text import Text, shorten, tag
from irt_core.batch.limits import Limit
from irt_core.batch.table import BatchTable, NumberColumn
from irt_core.batch.typed import name_and_unit, typed_number
from irt_core.data.measurements import Mechanical

NO_TREND = "none"


class _Box:
    """A field to type in. It calls back for the visitor's entries only."""

    def __init__(self, typed: Callable[[str], object], placeholder: str) -> None:
        self.widget = pn.widgets.TextInput(
            placeholder=placeholder, margin=0, css_classes=["control"]
        )
        self._shown = ""
        self.widget.param.watch(lambda event: event.new == self._shown or typed(event.new), "value")

    def show(self, label: str, text: str, visible: bool = True) -> None:
        self._shown, state = text, {"label": label, "value": text, "visible": visible}
        if any(getattr(self.widget, name) != new for name, new in state.items()):
            self.widget.param.update(**state)


class BatchControls:
    """Both folds are built when they are first opened. `changed` asks for a `show`."""

    def __init__(
        self, store: Store, plot: Callable[[str], object], changed: Callable[[], object]
    ) -> None:
        self._store, self._plot, self._changed = store, plot, changed
        self._table, self._units, self._plotted = BatchTable(()), Units(), ""
        self._column: NumberColumn | None = None
        self._built: list[Callable[[], None]] = []
        self.folds = box(
            Fold("Series", self._build_series),
            Fold("Limits and reference", self._build_limits),
            css="folds",
        )

    def show(self, table: BatchTable | None, units: Units, plotted: str) -> None:
        """Follow the store, the table on screen, and the key of the column that is plotted."""
        self._table, self._units, self._plotted = table or self._table, units, plotted
        for show in self._built:
            show()

    def _guarded(self, action: Callable[..., object], *arguments: Any) -> None:
        self._store.guarded(partial(action, *arguments))
        self._changed()  # a refused entry gives way to the value that holds

    def _build_series(self) -> Viewable:
        rename = partial(self._guarded, batch.name_series, self._store)
        self._name = _Box(rename, "such as Mw, or c (wt%)")
        self._value = _Box(partial(self._guarded, self._place), "none")
        self._trend = Chooser("Plot against it", self._plot)
        self._built.append(self._show_series)
        self._show_series()
        hint = "It orders and colours the samples. A file or a name may state it, as in Mw=95."
        return box(self._name.widget, Text(hint, "help"), self._value.widget, self._trend)

    def _show_series(self) -> None:
        series, sample = batch.series_of(self._store), self._store.selected
        value = batch.series_values(self._store).get(sample)
        self._name.show("Number that differs", series)
        label = f"{name_and_unit(series)[0]} of “{shorten(sample.label, 30)}”"
        self._value.show(label, _text(value), bool(series))
        labels = {NO_TREND: "Nothing"} | {c.key: c.label for c in self._table.columns}
        self._trend.show(labels, self._plotted or NO_TREND, visible=bool(series))

    def _place(self, text: str) -> None:
        value = typed_number(text, name_and_unit(batch.series_of(self._store))[0])
        batch.place(self._store, self._store.selected, value)

    def _build_limits(self) -> Viewable:
        choose = partial(self._guarded, batch.choose_reference, self._store)
        self._reference = Chooser("Reference sample", choose)
        self._limited = Chooser("Limits on", self._choose_column)
        self._bounds = {
            side: _Box(partial(self._guarded, self._bound, side), "none")
            for side in ("lower", "upper")
        }
        self._listed = Text(css="help")
        self._clear = button(
            "Clear all limits", partial(self._guarded, batch.clear_limits, self._store), "quiet"
        )
        self._built.append(self._show_limits)
        self._show_limits()
        bounds = box(*(bound.widget for bound in self._bounds.values()), css="row pair")
        return box(self._reference, self._limited, bounds, self._listed, self._clear)

    def _show_limits(self) -> None:
        store, table, limits = self._store, self._table, self._store.batch.limits
        samples = store.of_kind(Mechanical)
        names = dict(zip(samples, told_apart([s.label for s in samples], 40), strict=True))
        self._reference.show({None: "None", **names}, batch.reference_of(store))
        columns = {c.key: c for c in table.columns}
        for limit in limits:
            columns.setdefault(
                limit.key, NumberColumn(limit.key, limit.key.replace("_", " "), limit.unit)
            )
        wanted = [self._column.key] if self._column else []
        wanted += [*(limit.key for limit in limits), "zero_shear_viscosity", *columns]
        self._column = column = next((columns[key] for key in wanted if key in columns), None)
        self._limited.show({c: c.label for c in columns.values()}, column)
        unit, factor = self._units.of(column.unit if column else "")
        for side, bound in self._bounds.items():
            value = self._bounds_held()[side]
            label = side.capitalize() + f" ({unit})" * bool(unit)
            bound.show(label, _text(value and factor * value), bool(column))
        lines = (tag("p", limit_text(table, limit, self._units)) for limit in limits)
        self._listed.show(tag("div", *lines) if limits else "")
        set_visible(self._clear, bool(limits))

    def _choose_column(self, column: NumberColumn) -> None:
        self._column = column
        self._show_limits()

    def _bounds_held(self) -> dict[str, float | None]:
        own = (
            one for one in self._store.batch.limits if self._column and one.key == self._column.key
        )
        limit = next(own, None)
        return {side: getattr(limit, side, None) for side in ("lower", "upper")}

    def _bound(self, side: str, text: str) -> None:
        if column := self._column:
            value = typed_number(text, f"The {side} limit")
            bounds = self._bounds_held() | {side: value and value / self._units.of(column.unit)[1]}
            given = any(bound is not None for bound in bounds.values())
            batch.set_limit(
                self._store, column.key, Limit(column.header(), **bounds) if given else None
            )


def _text(value: float | None) -> str:
    """Without the rounding error of a change of units."""
    return "" if value is None else shortest(float(f"{value:.10g}"))
