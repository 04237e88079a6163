"""How a measurement or a result appears in a notebook: a few lines, or its table in pandas."""

from collections.abc import Mapping
from html import escape
from textwrap import fill
from typing import TYPE_CHECKING, Any

from numpy.typing import NDArray

from irt_core.data.summary import Summary

if TYPE_CHECKING:
    import pandas as pd

LINE, MOST_LINES, LONGEST_NAME, ROWS_SHOWN = 96, 3, 80, 6
Columns = Mapping[str, NDArray[Any]]


class Shown:
    """Gives `to_frame`, a short repr and an HTML form to any class that has a `summary()`."""

    def __init_subclass__(cls) -> None:
        if "__repr__" not in vars(cls):
            cls.__repr__ = Shown.__repr__  # type: ignore[method-assign]  # or `dataclass` adds one

    def to_frame(self) -> "pd.DataFrame":
        """The main table, in SI units. Each column's name carries its unit."""
        import pandas as pd  # it takes longer to load than all the rest

        return pd.DataFrame(dict(self._main_table()), copy=True)

    def _own_summary(self) -> Summary:
        return self.summary()  # type: ignore[attr-defined]

    def _main_table(self) -> Columns:
        return self._own_summary().tables[0].columns

    def _outline(self) -> tuple[str, list[str]]:
        """Its name, and a few lines about it."""
        summary = self._own_summary()
        numbers = "; ".join(f"{readout.label} = {readout.text}" for readout in summary.readouts)
        return summary.name, [summary.verdict, "; ".join(b.label for b in summary.badges), numbers]

    def _lines(self) -> list[str]:
        (name, lines), columns = self._outline(), self._main_table()
        rows = len(next(iter(columns.values()), ()))
        title = type(self).__name__ + f" {name!r:.{LONGEST_NAME}}" * bool(name)
        return [title, *filter(None, lines), f"{rows:,} rows: {', '.join(columns)}"]

    def __repr__(self) -> str:
        title, *lines = self._lines()
        indent = {"initial_indent": "  ", "subsequent_indent": "    "}
        shape: dict[str, Any] = {"max_lines": MOST_LINES, "placeholder": " …", **indent}
        return "\n".join([title, *(fill(line, LINE, **shape) for line in lines)])

    def _repr_html_(self) -> str:
        title, *lines = map(escape, self._lines()[:-1])
        table = self.to_frame().to_html(max_rows=ROWS_SHOWN, show_dimensions=True, border=0)
        return f"<div><p><b>{title}</b>{''.join(f'<br>{line}' for line in lines)}</p>{table}</div>"
