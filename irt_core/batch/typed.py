"""Numbers, names and small tables as a user types them."""

import csv
import math
import re

from irt_core.errors import InputError
from irt_core.settings import decimal

_NAME_AND_UNIT = re.compile(r"(.*?)\s*(?:[(\[]([^()\[\]]*)[)\]])?", re.DOTALL)


def typed_number(text: str, what: str) -> float | None:
    """With a decimal point or comma; None for an empty text. `what` starts a refusal."""
    if not (word := text.strip()):
        return None
    try:
        number = decimal(word)
    except InputError as problem:
        raise InputError(f"{what} {problem}") from None
    try:
        if math.isfinite(value := float(number)):
            return value
    except ValueError:
        pass
    raise InputError(
        f"{what} cannot be {text!r:.40}. Give a number without a unit, such as 0.5 or 2e4."
    )


def name_and_unit(header: str) -> tuple[str, str]:
    """Such as 'Mw' and 'kg/mol', of 'Mw (kg/mol)'. The unit may be ''."""
    found = _NAME_AND_UNIT.fullmatch(header.strip())
    assert found
    return (found[1], found[2] or "") if found[1] else (header.strip(), "")


def small_table(data: bytes, width: int) -> list[tuple[int, list[str]]]:
    """Each line's number and its `width` cells, without empty lines and `#` comments."""
    try:
        text = data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except UnicodeError:
        text = data.decode("cp1252", "replace")
    lines = {n: line for n, line in enumerate(text.splitlines(), 1) if line.strip(" \t;,")}
    lines = {n: line for n, line in lines.items() if not line.lstrip().startswith("#")}
    first = next(iter(lines.values()), "")
    separator, rows = next((mark for mark in "\t;" if mark in first), ","), []
    for n, line in lines.items():
        try:
            cells = [cell.strip() for cell in next(csv.reader([line], delimiter=separator))]
        except csv.Error:
            raise InputError(f"Line {n} is not text. Save the table as CSV.") from None
        if any(cells[width:]):
            raise InputError(
                f"Line {n} has more than {width} cells. Quote a name that holds a comma; with "
                "decimal commas, part the cells by semicolons."
            )
        rows.append((n, (cells + [""] * width)[:width]))
    return rows
