"""From JSON to the text of its tables: lists of records, lists of rows, or named columns."""

import itertools
import json
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from irt_core.errors import InputError
from irt_core.reading import limits
from irt_core.reading.cells.sheet_dump import cell_text
from irt_core.reading.words.vocabulary import JSON_MEMBERS, WORDS, name_key


def json_sheets(text: str) -> list[tuple[str, str]]:
    """The name and the tab-separated text of each table."""
    try:
        document = json.loads(text)
        names = {str(node["Id"]): str(node["Name"]) for node in _named_nodes(document)}
        found = _tables(document, "", {}, names)
        if sample := _sample_name(document):
            above = f"Sample name: {sample}\n"
            found = ((f"{sample}, {name}".strip(", "), above + table) for name, table in found)
        return [(_valid(n), _valid(t)) for n, t in itertools.islice(found, limits.MOST_TABLES + 1)]
    except InputError:
        raise
    except (ValueError, RecursionError) as problem:
        cause = "it is nested too deeply" if isinstance(problem, RecursionError) else problem
        raise InputError(f"This JSON file cannot be read ({cause}). Export it again.") from None


def _sample_name(document: Any) -> str:
    """The name in a member such as "Sample": {"Name": …} or "sample_name": … at the top."""
    for key, value in document.items() if isinstance(document, dict) else ():
        if name_key(key[:40]) in WORDS["sample_keys"][:2]:
            name = value.get("Name", value.get("name")) if isinstance(value, dict) else value
            if isinstance(name, str):
                return " ".join(name[:200].split())
    return ""


def _valid(text: str) -> str:
    """JSON can spell half of a character, which could not be written out again."""
    return text.encode(errors="replace").decode()


def _named_nodes(node: Any) -> Iterator[dict]:
    if isinstance(node, dict) and "Id" in node and "Name" in node:
        yield node
    for child in node.values() if isinstance(node, dict) else node:
        if isinstance(child, dict | list):
            yield from _named_nodes(child)


def _tables(node: Any, name: str, parent: dict, names: dict[str, str]) -> Iterator[tuple[str, str]]:
    if isinstance(node, dict):
        name = next((str(node[key]) for key in ("Name", "name", "label") if key in node), name)
        columns = {key: values for key, values in node.items() if _is_column(values)}
        columns = columns or _indexed_columns(node)
        if len(columns) > 1:
            _check_size(max(map(len, columns.values())), len(columns))
            yield name, _text(list(columns), itertools.zip_longest(*columns.values()))
        for key, child in node.items():
            if key not in columns and JSON_MEMBERS["superseded"].get(key) not in node:
                yield from _tables(child, name, node, names)
    elif isinstance(node, list) and node:
        if all(isinstance(row, dict) and not _holds_lists(row.values()) for row in node):
            yield from _records(node, name, parent.get(JSON_MEMBERS["headers"]), names)
        elif all(isinstance(row, list) and not _holds_lists(row) for row in node):
            headers = parent.get("columns")
            yield name, _text(headers if isinstance(headers, list) else [], node)
        else:
            for child in node:
                yield from _tables(child, name, {}, names)


def _records(
    rows: list[dict], name: str, described: Any, names: dict[str, str]
) -> Iterator[tuple[str, str]]:
    """One table for each step of the procedure."""
    steps = JSON_MEMBERS["steps"]
    for ids, group in itertools.groupby(rows, lambda row: [str(row.get(key)) for key in steps]):
        records = list(group)
        keys = list(dict.fromkeys(key for row in records for key in row if key not in steps))
        _check_size(len(records), len(keys))
        headers = [_header(key, described) for key in keys]
        title = next((names[step] for step in ids if step in names), name)
        yield title, _text(headers, ([row.get(key) for key in keys] for row in records))


def _header(key: str, described: Any) -> str:
    about = described.get(key) if isinstance(described, dict) else None
    if not isinstance(about, dict) or "DisplayName" not in about:
        return key
    unit = about.get("Unit")
    unit = unit.get("Name") if isinstance(unit, dict) else unit
    return f"{about['DisplayName']} [{unit}]" if unit else str(about["DisplayName"])


def _is_column(values: Any) -> bool:
    return isinstance(values, list) and not any(isinstance(v, dict | list) for v in values)


def _indexed_columns(node: dict) -> dict[str, list]:
    """Columns as pandas writes them, each with the same numbers of rows as its keys."""
    first = next(iter(node.values()), None)
    if not isinstance(first, dict) or len(node) < 2 or not all(map(str.isdecimal, first)):
        return {}
    if not all(
        isinstance(column, dict) and list(column) == list(first) for column in node.values()
    ):
        return {}
    columns = {key: list(column.values()) for key, column in node.items()}
    return columns if all(map(_is_column, columns.values())) else {}


def _holds_lists(values: Iterable[Any]) -> bool:
    return any(
        isinstance(value, list) or (isinstance(value, dict) and _holds_lists(value.values()))
        for value in values
    )


def _check_size(rows: int, columns: int) -> None:
    if rows > limits.MOST_ROWS:
        raise InputError(limits.TOO_MANY_ROWS)
    if columns > limits.MOST_COLUMNS or rows * columns > limits.MOST_CELLS:
        raise InputError(limits.TOO_MANY_COLUMNS)


def _text(headers: Sequence[Any], rows: Iterable[Sequence[Any]]) -> str:
    return "\n".join(
        "\t".join("" if value is None else cell_text(value) for value in row)
        for row in itertools.chain([headers] if headers else [], rows)
    )
