"""The folder of results, in which nothing is overwritten unasked."""

import io
import os
import shutil
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import BinaryIO

from dashboard.command.signature import is_ours
from irt_core.data.plain_text import distinct
from irt_core.errors import InputError


class Destination:
    """Gives every result of a run its own name. `force` replaces our own results alone."""

    def __init__(self, folder: Path, force: bool, inputs: Iterable[Path]) -> None:
        if os.path.exists(folder) and not os.path.isdir(folder):
            raise InputError(f"{folder} is a file. Give --output a folder.")
        self._folder, self._force = folder, force
        self._inputs = {_identity(path) for path in inputs} - {None}
        self._taken: set[str] = set()

    def write(self, stem: Path, files: Mapping[str, bytes | BinaryIO]) -> Path:
        """Write the files, given by suffix, under one stem. Returns it, numbered if need be."""
        stem = Path(distinct(str(stem), self._taken))
        paths = {Path(f"{self._folder / stem}.{suffix}"): data for suffix, data in files.items()}
        for path in paths:
            if _identity(path) in self._inputs:
                raise InputError(f"{path} is one of the inputs. Choose another --output.")
            if os.path.lexists(path) and not is_ours(path):
                raise InputError(
                    f"{path} exists, and its header is not that of a result, so even --force "
                    "leaves it. Move it, or choose another --output."
                )
            if os.path.lexists(path) and not self._force:
                raise InputError(f"{path} exists. Add --force to replace it, or another --output.")
        for path, data in paths.items():
            try:
                _write(path, data)
            except OSError as problem:
                raise InputError(
                    f"{path} cannot be written: {problem.strerror}. "
                    "Close it if it is open, or choose another --output."
                ) from None
        return stem


def _identity(path: Path) -> tuple[int, int] | None:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_dev, status.st_ino


def _write(path: Path, data: bytes | BinaryIO) -> None:
    """A full disk or Ctrl+C leaves the old file or the new one, never a part."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        with draft.open("wb") as file:
            source = io.BytesIO(data) if isinstance(data, bytes) else data
            source.seek(0)
            shutil.copyfileobj(source, file)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
