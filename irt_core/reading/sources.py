"""From what `read` is given, be it a path, bytes, an open file or a DataFrame, to bytes."""

import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import IO, Any, Protocol

from irt_core.errors import InputError
from irt_core.reading import limits
from irt_core.reading.pairs import File, packed


class DataFrame(Protocol):
    """A pandas DataFrame. The library is slow to load, so it is not named."""

    def to_csv(self) -> Any:
        """The table as text."""


Source = str | os.PathLike[str] | bytes | IO[Any] | DataFrame


def loaded(source: Source | Sequence[Source]) -> File:
    """The name and the bytes of one source, or of the two that hold G′ and G″."""
    if isinstance(source, list | tuple):
        return packed([(name_of(part), _content(part)) for part in source])
    return name_of(source), _content(source)


def name_of(source: object) -> str:
    """The name of the file, without its folder, or ''."""
    path = getattr(source, "name", None) if _is_open_file(source) else source
    return Path(path).name if isinstance(path, str | os.PathLike) else ""


def _content(source: object) -> bytes:
    """The bytes of a file, or those of a DataFrame as tab-separated text."""
    data: object = source
    if isinstance(source, str | os.PathLike):
        data = _from_path(source)
    elif _is_frame(source):
        data = _from_frame(source)
    elif _is_open_file(source):
        data = _from_open_file(source)
    if isinstance(data, str):
        data = data.encode(errors="replace")
    if not isinstance(data, bytes | bytearray | memoryview):
        raise InputError(
            "Give the path of a file, its bytes, an open file or a pandas DataFrame, "
            f"not {type(source).__name__}."
        )
    if len(data) > limits.MOST_BYTES:
        raise InputError(limits.TOO_MANY_BYTES)
    return bytes(data)


def _is_frame(source: object) -> bool:
    # Whoever has a DataFrame has imported pandas.
    return "pandas" in sys.modules and isinstance(source, sys.modules["pandas"].DataFrame)


def _is_open_file(source: object) -> bool:
    return callable(getattr(source, "read", None))


def _from_path(path: str | os.PathLike[str]) -> bytes:
    try:
        with open(path, "rb") as file:
            return file.read(limits.MOST_BYTES + 1)
    except (OSError, ValueError) as problem:
        cause = getattr(problem, "strerror", None) or problem
        raise InputError(
            f"Cannot open {str(path)[:200]!r}: {cause}. Give the path of a file, or its bytes."
        ) from None


def _from_open_file(file: Any) -> str | bytes:
    """All from its present position on. A pipe may give less at a time than is asked for."""
    parts, room = [], limits.MOST_BYTES + 1
    try:
        while room > 0 and (part := file.read(room)):
            parts.append(part)
            room -= len(part)
    except UnicodeError:
        raise InputError(
            "The file is not in the encoding with which it was opened. Open it with 'rb', and "
            "the encoding will be found."
        ) from None
    except (OSError, ValueError) as problem:
        raise InputError(f"The file cannot be read ({problem}). Open it for reading.") from None
    if not parts:
        raise InputError(
            "The open file is empty, or was read to its end. Call seek(0), or open it again."
        )
    return parts[0][:0].join(parts)


def _from_frame(frame: Any) -> str:
    """The index is a column if it has a name or fractions; labels 0, 1, 2 are no headers."""
    if frame.empty:
        raise InputError("The DataFrame is empty. Give one with a row for each point.")
    if len(frame) > limits.MOST_ROWS:
        raise InputError(limits.TOO_MANY_ROWS)
    has_axis = any(frame.index.names) or frame.index.dtype.kind in "fm"
    has_names = list(frame.columns) != list(range(frame.shape[1]))
    if has_axis and has_names:
        names = [name or "" for name in frame.index.names]
        frame = frame.reset_index(names=names, col_level=-1, allow_duplicates=True)
        has_axis = False
    return frame.to_csv(sep="\t", index=has_axis, header=has_names, lineterminator="\n")
