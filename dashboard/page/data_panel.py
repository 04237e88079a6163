"""Where data comes in: files, pasted cells, examples and references."""

from functools import partial

import param
from markupsafe import Markup
from panel.viewable import Viewable

from dashboard.page.fields import setting
from dashboard.page.opening import correct, open_file
from dashboard.page.sample_list import SampleList
from dashboard.page.samples import label_of
from dashboard.page.store import Store
from dashboard.page.transfer import Upload
from dashboard.page.view import ALL_SAMPLES, Part, View
from dashboard.page.widgets import Chooser, Fold, box, button, set_visible
from dashboard.text import Text
from irt_core.data.measurements import Measurement
from irt_core.data.origin import Choice
from irt_core.reading.files import QUANTITIES
from irt_core.reading.limits import EXPECTED_REFERENCE
from irt_core.synthetic.examples import example, examples

# Plain HTML: page.js hands the cells to the upload, so that they travel in chunks like a file.
PASTE_BOX = Markup(
    '<textarea aria-label="Cells" rows="5" wrap="off" spellcheck="false" '
    'placeholder="Cells from a spreadsheet, with their headers"></textarea>'
    '<button data-action="cells">Read the cells</button>'
)


class DataPanel(Part):
    """The top of the sidebar. Lists appear only when there is something to choose."""

    view: View = param.Parameter(doc="The one on screen, which words the upload.")
    dependencies = (*ALL_SAMPLES, "notice")

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self.param.watch(self.expire, "view")
        self._state: object = None
        self._example = Chooser(
            "Example", lambda key: store.guarded(partial(store.open_example, key))
        )
        self._about = Text(css="help")
        self._list = SampleList(store)
        self._unit = Chooser("Frequency unit", self._correct_unit)
        self._unit.widget.css_classes = ["control", "inline"]
        self._deformation = setting(store, "deformation")[0]
        self._deformation.css_classes = ["control", "inline"]
        self._assumed = Text(css="help caution")
        self._forget = button("Remove references", self._remove_references, "quiet")
        as_reference = partial(open_file, store, as_reference=True)
        self._upload = Upload(store, "", "", partial(open_file, store), "main")
        self._reference = Upload(
            store, "Add a measured G(t)", EXPECTED_REFERENCE, as_reference, "minor"
        )
        self._box = box(
            self._upload,
            self._list,
            self._unit,
            self._assumed,
            self._deformation,
            self._example,
            self._about,
            self._reference,
            self._forget,
            Fold("Paste cells", partial(Text, PASTE_BOX, "paste")),
            css="stack section",
        )

    def refresh(self) -> None:
        (label, hint), suited = self.view.upload, self.view.sample is not None
        store, sample = self.store, self.store.selected
        self._list.refresh()
        settable = sample.is_own or "deformation" in sample.tuned
        set_visible(self._deformation, settable and sample.is_rheological)
        file = store.file_of(sample.inputs[0])
        state = sample, file, sample.references, store.notice, label, suited
        if state == self._state:
            return
        self._state = state
        # The hint makes way for the list, once the visitor has opened such a file.
        self._upload.param.update(label=label, hint="" if suited and sample.is_own else hint)
        titles = {entry.key: entry.title for entry in examples()}
        self._example.show(titles, sample.example)
        self._about.show(example(sample.example).description if sample.example else "")
        self._reference.visible = suited and sample.is_rheological
        self._forget.visible = suited and bool(sample.own_references)

        choice = _frequency(sample.inputs[0]) if file else None
        units = dict.fromkeys([*QUANTITIES["frequency"].units, *([choice.unit] if choice else [])])
        self._unit.show({u: u for u in units}, choice and choice.unit, visible=bool(choice))
        self._assumed.show(
            f"The file names no unit, so {choice.unit} was assumed. Check it."
            if choice and choice.unit_basis == "assumed"
            else ""
        )

    def _remove_references(self) -> None:
        sample = self.store.selected
        bundled = [r for r in sample.references if r not in sample.own_references]
        names = ", ".join(map(label_of, sample.own_references))
        self.store.set_references(sample, bundled)
        self.store.report(f"{sample.label} is no longer compared with {names}.")

    def _correct_unit(self, unit: str) -> None:
        """Correct this table, and with it those for which the file is just as silent."""
        measurement = self.store.selected.inputs[0]
        file, old = self.store.file_of(measurement), _frequency(measurement)
        if not (file and old and measurement.origin):
            return
        together = [m for m in self.store.selected.inputs if file.holds(m)]
        tables = {m.origin.table for m in together if m.origin}
        for other in file.survey.measurements:
            choice = _frequency(other)
            silent = choice and "stated" not in (old.unit_basis, choice.unit_basis)
            if other.origin and choice and silent and choice.unit == old.unit:
                tables.add(other.origin.table)
        units = file.units | {f"{table}.frequency": unit for table in sorted(tables)}
        correct(self.store, file, file.columns, units)

    def __panel__(self) -> Viewable:
        return self._box


def _frequency(measurement: Measurement) -> Choice | None:
    choices = measurement.origin.choices if measurement.origin else ()
    return next((choice for choice in choices if choice.quantity == "frequency"), None)
