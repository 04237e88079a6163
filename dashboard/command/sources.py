"""The files that the command line names."""

import glob
import os
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from irt_core.errors import InputError
from irt_core.reading.limits import LIMITS, MOST_BYTES

NOT_DATA = (".doc", ".docx", ".html", ".jpg", ".md", ".pdf", ".png", ".pptx", ".py", ".svg", ".zip")
SYSTEM_FILES = ("thumbs.db", "desktop.ini")


@dataclass(frozen=True)
class Source:
    """A file, and the subfolder that it has within a folder that was named."""

    path: Path
    subfolder: Path = Path()


def find(names: Sequence[str], output: Path | None = None) -> tuple[list[Source], list[Path]]:
    """Each file once, and the files in folders that were passed over as documents or pictures.

    Folders are searched with their subfolders, apart from `output`.
    """
    sources: dict[str, Source] = {}
    passed_over: list[Path] = []
    for path in _expanded(names):
        if not os.path.isdir(path):
            sources.setdefault(os.path.realpath(path), Source(path))
            continue
        for file in _walk(path, output):
            if file.suffix.lower() in NOT_DATA:
                passed_over.append(file)
            else:
                source = Source(file, file.parent.relative_to(path))
                sources.setdefault(os.path.realpath(file), source)
    if not sources:
        raise InputError(f"There are no data files in {', '.join(names)}. Check the path.")
    return list(sources.values()), passed_over


def contents(path: Path) -> bytes:
    """The file's bytes; past the size limit it is not read to its end."""
    try:
        with path.open("rb") as file:
            data = file.read(MOST_BYTES + 1)
    except OSError as problem:
        raise InputError(f"It cannot be opened: {problem.strerror}. Check the path.") from None
    if len(data) > MOST_BYTES:
        raise InputError(f"The file is too large. {LIMITS} Export fewer rows.")
    return data


def _expanded(names: Sequence[str]) -> Iterator[Path]:
    """Windows' shells leave wildcards to the program."""
    for name in names:
        matches = [] if os.path.lexists(name) else sorted(glob.glob(name))
        yield from map(Path, matches or [name])


def _by_number(path: Path) -> tuple[str, str]:
    """So that run 9 comes before run 10."""
    return re.sub(r"\d+", lambda number: number[0].zfill(20), path.name.casefold()), path.name


def _walk(folder: Path, output: Path | None) -> Iterator[Path]:
    """Files by name, without hidden ones and Office's lock files."""
    try:
        entries = sorted(folder.iterdir(), key=_by_number)
    except OSError:
        yield folder  # so that it is reported with the files that cannot be opened
        return
    for entry in entries:
        if entry.name.startswith((".", "~$")) or entry.name.lower() in SYSTEM_FILES:
            continue
        if entry.is_dir():
            if not entry.is_symlink() and not (output and entry.resolve() == output.resolve()):
                yield from _walk(entry, output)
        elif entry.is_file() or not entry.exists():
            yield entry
