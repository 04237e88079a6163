"""Where a measurement came from, and how its file was understood."""

import sys
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any, Literal

from irt_core.data.assumptions import KINDS, Assumption
from irt_core.data.summary import Remarks
from irt_core.errors import InputError

Basis = Literal["stated", "assumed", "corrected"]


@dataclass(frozen=True)
class Choice:
    """The column, counted from 1, and the unit that were taken for one quantity."""

    quantity: str
    column: int
    header: str
    unit: str
    column_basis: Basis
    unit_basis: Basis


@dataclass(frozen=True)
class LeftOut:
    """Rows that were not read: why, how many, and the line numbers of the first few."""

    reason: str
    count: int
    lines: tuple[int, ...]

    def __str__(self) -> str:
        lines = ", ".join(map(str, self.lines)) + ", …" * (self.count > len(self.lines))
        s = "s" * (self.count != 1)
        return f"{self.count:,} row{s} excluded automatically (line{s} {lines}): {self.reason}."


@dataclass(frozen=True)
class Origin:
    """Enough to show what was read and to repeat the call.

    ``read(file, columns=origin.columns, units=origin.units)[origin.index]`` is the measurement.
    `table` counts the file's tables from 1, and `lines` are the first and last line or row used.
    `specimen` is the file's name for the material, without the temperature or the step, and
    `temperature_source` says where the file gives the temperature. Either may be ''.
    `parameters` are the numbers that the text above the table names, as in 'Mw=94.9'.
    `assumptions` are the reader's choices that change the numbers.
    """

    name: str
    sha256: str
    index: int
    table: int
    sheet: str
    lines: tuple[int, int]
    choices: tuple[Choice, ...]
    left_out: tuple[LeftOut, ...] = ()
    columns: dict[str, int | str] = field(default_factory=dict, hash=False)
    units: dict[str, str] = field(default_factory=dict, hash=False)
    specimen: str = ""
    temperature_source: str = ""
    parameters: dict[str, float] = field(default_factory=dict, hash=False)
    assumptions: tuple[Assumption, ...] = field(default=(), repr=False)

    @property
    def place(self) -> str:
        """Such as 'lines 4–35'."""
        return place(self.sheet, self.lines)

    @property
    def remarks(self) -> Remarks:
        """The file, its checksum and how it was read, for the head of an export."""
        choices = "; ".join(
            f"{c.quantity} from column {c.column}" + f" in {c.unit} ({c.unit_basis})" * bool(c.unit)
            for c in self.choices
        )
        return (
            ("Input", f"{self.name or 'pasted cells'}, {self.place}"),
            ("SHA-256 of the input", self.sha256),
            ("Read as", choices),
        )

    def to_json(self) -> dict[str, Any]:
        """Plain values that `json` can write."""
        return asdict(self)

    @classmethod
    def from_json(cls, saved: Any) -> "Origin":
        """The inverse of `to_json`. Raises `InputError` for anything else."""
        try:
            first, last = saved["lines"]
            return cls(
                name=_typed(saved["name"], str),
                sha256=_typed(saved["sha256"], str),
                index=_typed(saved["index"], int),
                table=_typed(saved["table"], int),
                sheet=_typed(saved["sheet"], str),
                lines=(_typed(first, int), _typed(last, int)),
                choices=tuple(map(_choice, saved["choices"])),
                left_out=tuple(map(_left_out, saved["left_out"])),
                columns={key: _typed(v, int | str) for key, v in saved["columns"].items()},
                units={key: _typed(v, str) for key, v in saved["units"].items()},
                specimen=_typed(saved.get("specimen", ""), str),
                temperature_source=_typed(saved.get("temperature_source", ""), str),
                parameters={k: _finite(v) for k, v in saved.get("parameters", {}).items()},
                assumptions=tuple(map(_assumption, saved.get("assumptions", ()))),
            )
        except (AttributeError, KeyError, TypeError, ValueError):
            raise InputError(
                "The record of where a measurement came from is damaged. "
                "Open the original file again."
            ) from None


def place(sheet: str, lines: tuple[int, int]) -> str:
    """Where some rows are, in words."""
    span = f"{lines[0]}–{lines[1]}"
    return f"sheet “{sheet}”, rows {span}" if sheet else f"lines {span}"


def _typed(value: Any, kind: Any) -> Any:
    if not isinstance(value, kind):
        raise TypeError
    return value


def _finite(value: Any) -> float:
    if not abs(_typed(value, int | float)) <= sys.float_info.max:
        raise ValueError
    return float(value)


def _choice(saved: Mapping[str, Any]) -> Choice:
    return Choice(**{key: _typed(v, int if key == "column" else str) for key, v in saved.items()})


def _assumption(saved: Mapping[str, Any]) -> Assumption:
    shown = tuple(_typed(word, str) for word in saved["shown"])
    values = {name: _typed(value, str | float | int) for name, value in saved["values"].items()}
    return Assumption(KINDS[saved["code"]].code, _typed(saved["detail"], str), shown, values)


def _left_out(saved: Mapping[str, Any]) -> LeftOut:
    lines = tuple(_typed(line, int) for line in saved["lines"])
    return LeftOut(_typed(saved["reason"], str), _typed(saved["count"], int), lines)
