"""Two files packed as one, so that a sweep in two files is kept and corrected like any other."""

import json
from collections.abc import Sequence

from irt_core.errors import InputError
from irt_core.reading.tables.two_files import half_by_name

MARK = b"irt-two-files\0"

File = tuple[str, bytes]
"""A name and a content."""


def packed(files: Sequence[File]) -> File:
    """The pair's name and its bytes."""
    if len(files) != 2:
        raise InputError(
            f"A list has to hold two files, of G′ and of G″, and this one has {len(files)} items. "
            "Read other files one by one."
        )
    index = json.dumps([[name, len(data)] for name, data in files]).encode()
    name = " + ".join(name for name, _ in files if name)
    return name, b"".join([MARK, index, b"\n", *(data for _, data in files)])


def as_one_name(data: bytes) -> str:
    """The name that one file of a pair's sweep would have; '' if the bytes are no pair."""
    halves = [half_by_name(name) for name, _ in unpacked(data)]
    stems = dict.fromkeys(half.rest for half in halves if half.rest)
    return f"{' + '.join(stems) or 'G′ and G″'}.txt" if halves else ""


def unpacked(data: bytes) -> list[File]:
    """The two files of a pair; none if the bytes are not one."""
    if not data.startswith(MARK):
        return []
    index, _, both = data[len(MARK) :].partition(b"\n")
    try:
        (first, size), (second, _) = json.loads(index)
        return [(str(first), both[:size]), (str(second), both[size:])]
    except (TypeError, ValueError, RecursionError):
        raise InputError("This pair of files is damaged. Open the two files again.") from None
