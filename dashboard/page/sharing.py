"""What leaves the page: downloads, projects and the Python that repeats a result."""

from collections.abc import Callable
from functools import partial
from typing import Any

from panel.viewable import Viewable

from dashboard.page.opening import LARGE_BYTES, open_file
from dashboard.page.projects import project_of
from dashboard.page.samples import Sample, size_of
from dashboard.page.scheduler import Lane
from dashboard.page.store import Store
from dashboard.page.transfer import Download, Upload
from dashboard.page.view import THE_SAMPLE, Part
from dashboard.page.widgets import Fold, box
from dashboard.text import Text, tag
from irt_core.data.measurements import Measurement
from irt_core.data.plain_text import file_stem
from irt_core.export import project
from irt_core.export.snippet import snippet

LARGEST_SHOWN_BYTES = 2**15  # data without a file is written into the code


class SharingPanel(Part):
    """The foot of the sidebar."""

    dependencies = THE_SAMPLE

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self._code: Text | None = None
        self._code_fold = Fold("Python code", self._build_code)
        self._code_fold.toggle.param.watch(self.expire, "value", precedence=1)
        folds = Fold("Save or open a project", self._build_project), self._code_fold
        self._box = box(*folds, css="folds section")

    def refresh(self) -> None:
        """Follow the store, while the code is unfolded."""
        if self._code is None or not self._code_fold.toggle.value:
            return
        sample = self.store.selected
        inline = [m for m in (*sample.inputs, *sample.references) if not _has_file(m)]
        if sum(map(size_of, inline)) > LARGEST_SHOWN_BYTES and not sample.example:
            self._code.show("The code holds the data, and is too long to show. Download it.")
        else:
            self._code.show(tag("pre", _script(sample)().decode()))

    def _build_code(self) -> Viewable:
        self._code = Text()
        return box(
            self._code,
            self._button("Script", label="Download Script", copy_label="Copy the code"),
        )

    def _build_project(self) -> Viewable:
        hint = "Every sample with its references, column choices and settings, in one file."
        return box(
            self._button("Project", label="Save Project"),
            Upload(self.store, "Open a project", hint, partial(open_file, self.store), "minor"),
        )

    def _button(self, option: str, **labels: str) -> Download:
        store = self.store
        export = partial(OF_THE_WORK[option], store)
        return Download(store, export, partial(lane_of, store), **labels)

    def __panel__(self) -> Viewable:
        return self._box


def lane_of(store: Store) -> Lane:
    """Writing out much data holds Python's lock for seconds, even in a thread."""
    large = sum(s.size for s in store.samples) + sum(map(size_of, store.available())) > LARGE_BYTES
    return "process" if large else "export"


def _project_file(store: Store) -> tuple[str, Callable[[], bytes]]:
    name = file_stem(store.selected.label) + project.SUFFIX
    return name, partial(project.save_project, project_of(store))


def _script_file(store: Store) -> tuple[str, Callable[[], bytes]]:
    return f"{file_stem(store.selected.label)}.py", _script(store.selected)


OF_THE_WORK = {"Project": _project_file, "Script": _script_file}
"""By their labels, what gives the name of a file that repeats the work, and makes its content."""


def _has_file(measurement: Measurement) -> bool:
    return bool(measurement.origin and measurement.origin.name)


def _script(sample: Sample) -> Callable[[], bytes]:
    return partial(
        _encoded_snippet,
        sample.isotherms or (sample.source if sample.superposed else sample.measurement),
        sample.values,
        sample.references,
    )


def _encoded_snippet(*arguments: Any) -> bytes:
    return snippet(*arguments).encode()
