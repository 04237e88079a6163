"""What leaves the page: downloads, projects and the Python that repeats a result."""

from collections.abc import Callable
from functools import partial
from typing import Any

from markupsafe import Markup
from panel.viewable import Viewable, Viewer

from dashboard.page.opening import LARGE_BYTES, open_file
from dashboard.page.projects import project_of
from dashboard.page.samples import Sample, size_of
from dashboard.page.scheduler import Lane
from dashboard.page.store import Store
from dashboard.page.transfer import Downloads, Upload
from dashboard.page.widgets import Fold, box
from dashboard.text import Text, tag
from irt_core.data.measurements import Measurement
from irt_core.data.plain_text import file_stem
from irt_core.export import project
from irt_core.export.snippet import snippet

LARGEST_SHOWN_BYTES = 2**15  # data without a file is written into the code
COPY = Markup('<button data-action="copy">Copy the code</button>')


class SharingPanel(Viewer):
    """The foot of the sidebar."""

    def __init__(self, store: Store) -> None:
        super().__init__()
        self._store = store
        self._code: Text | None = None
        self._code_fold = Fold("Python code", self._build_code)
        self._code_fold.toggle.param.watch(lambda _: self.refresh(), "value", precedence=1)
        folds = Fold("Save or open a project", self._build_project), self._code_fold
        self._box = box(*folds, css="folds section")

    def refresh(self) -> None:
        """Follow the store, while the code is unfolded."""
        if self._code is None or not self._code_fold.toggle.value:
            return
        sample = self._store.chosen
        inline = [m for m in (*sample.inputs, *sample.references) if not _has_file(m)]
        if sum(map(size_of, inline)) > LARGEST_SHOWN_BYTES and not sample.example:
            self._code.show("The code holds the data, and is too long to show. Download it.")
        else:
            self._code.show(tag("pre", _script(sample)().decode()) + COPY)

    def _build_code(self) -> Viewable:
        self._code = Text()
        return box(self._code, self._button("Download", "Script"))

    def _build_project(self) -> Viewable:
        hint = "Every sample with its references, column choices and settings, in one file."
        return box(
            self._button("Save", "Project"),
            Upload(self._store, "Open a project", hint, partial(open_file, self._store), "minor"),
        )

    def _button(self, label: str, option: str) -> Downloads:
        store = self._store
        exports = {option: partial(OF_THE_WORK[option], store)}
        return Downloads(store, exports, label, partial(lane_of, store))

    def __panel__(self) -> Viewable:
        return self._box


def lane_of(store: Store) -> Lane:
    """Writing out much data holds Python's lock for seconds, even in a thread."""
    large = sum(sample.size for sample in store.samples) > LARGE_BYTES
    return "process" if large else "export"


def _project_file(store: Store) -> tuple[str, Callable[[], bytes]]:
    name = file_stem(store.chosen.label) + project.SUFFIX
    return name, partial(project.save_project, project_of(store))


def _script_file(store: Store) -> tuple[str, Callable[[], bytes]]:
    return f"{file_stem(store.chosen.label)}.py", _script(store.chosen)


OF_THE_WORK = {"Project": _project_file, "Script": _script_file}
"""By their labels, what gives the name of a file that repeats the work, and makes its content."""


def _has_file(measurement: Measurement) -> bool:
    return bool(measurement.origin and measurement.origin.name)


def _script(sample: Sample) -> Callable[[], bytes]:
    settings = sample.result.settings if sample.result else sample.settings
    return partial(
        _encoded_snippet, sample.isotherms or sample.measurement, settings, sample.references
    )


def _encoded_snippet(*arguments: Any) -> bytes:
    return snippet(*arguments).encode()
