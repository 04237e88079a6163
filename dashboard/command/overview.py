"""What `irt convert` prints when it is done."""

from pathlib import Path

from dashboard.command.conversion import Conversion
from dashboard.terminal import say, table, tell
from irt_core.batch.rows import FAILED
from irt_core.batch.table import BatchTable

MOST_NAMES = 3


class Overview:
    """A row for each result, and each remark once, with the files that it concerns."""

    def __init__(self) -> None:
        self._rows: list[dict[str, str]] = []
        self._remarks: dict[str, dict[str, list[str]]] = {"note": {}, "warning": {}, "error": {}}
        self._files = 0
        self._verdicts: list[str] = []

    @property
    def failed(self) -> bool:
        """Whether anything was not converted."""
        return bool(self._remarks["error"])

    def note(self, file: str, *texts: str, level: str = "note") -> None:
        """Keep remarks for the end."""
        for text in texts:
            files = self._remarks[level].setdefault(text, [])
            files += [file] * (files[-1:] != [file])

    def add(self, file: str, conversion: Conversion) -> None:
        """Keep what there is to say of a conversion, and none of its data."""
        name = f"{file} #{conversion.number}" if conversion.number else file
        self.note(name, *conversion.notes)
        self.note(name, *conversion.warnings, level="warning")
        self._verdicts += filter(None, [conversion.verdict])
        if conversion.problem:
            self.note(name, conversion.problem, level="error")
            self._rows.append({"File": name, "Result": "failed"})
            return
        if not conversion.cells and not conversion.files:  # it has only remarks
            return
        self._files += len(conversion.files)
        written = f"{conversion.stem}.{'/'.join(conversion.files)}" if conversion.files else ""
        self._rows.append({"File": name, **conversion.cells, "Result": written})

    def judge(self, batch: BatchTable) -> None:
        """Keep how each sample differs from the reference, and which do not keep the limits."""
        if batch.reference:
            self._verdicts += [f"{r.name}: {r.difference}." for r in batch.rows if r.difference]
        for limit in batch.limits:
            for row in batch.rows:
                if row.grade != FAILED and (mark := limit.mark(row)) != "within":
                    self.note(
                        row.name, f"Against the limits of {limit.key}: {mark}.", level="warning"
                    )
        self._verdicts += [batch.verdict] * bool(batch.limits)

    def show(self, folder: Path, quiet: bool) -> None:
        """The table on standard output, then the remarks on standard error."""
        if not quiet:
            headers = dict.fromkeys(header for row in self._rows for header in row)
            ordered = sorted(headers, key=lambda header: header == "Result")
            table([ordered, *([row.get(h, "") for h in ordered] for row in self._rows)])
            for verdict in self._verdicts:
                say(verdict)
        for level, remarks in self._remarks.items():
            if level != "note" or not quiet:
                for text, files in remarks.items():
                    where = _listed(files, every=level != "note")
                    tell(level, f"{where}: {text}" if where else text)
        if not quiet:
            failures = sum(map(len, self._remarks["error"].values()))
            written = f"{self._files:,} file{'s' * (self._files != 1)} written to {folder}"
            say(written + (f"; {failures:,} failed." if failures else "."))


def _listed(files: list[str], every: bool) -> str:
    if every or len(files) <= MOST_NAMES:
        return ", ".join(files)
    return f"{files[0]} and {len(files) - 1:,} more"
