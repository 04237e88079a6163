"""Everything that belongs to one visitor. Views read it, and change it through its methods."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, Literal

import param

from dashboard.page import room
from dashboard.page.computing import compute
from dashboard.page.display import Display
from dashboard.page.history import History, Snapshot
from dashboard.page.isotherms import IsothermFinder, identity
from dashboard.page.samples import (
    OF_THE_MATERIAL,
    OF_THE_POINTS,
    OpenFile,
    Sample,
    count_of,
    edited,
    file_of,
    number_apart,
)
from dashboard.page.scheduler import Scheduler, attempt
from dashboard.page.tabs import HOME, MASTER, Tabs
from irt_core import InputError, Settings
from irt_core.batch.choices import NO_CHOICES, BatchChoices
from irt_core.data.measurements import Measurement, Mechanical, Reference
from irt_core.export.project import MOST_REFERENCES
from irt_core.settings import NAMES, as_dict, changed
from irt_core.superposition.isotherms import MOST_ISOTHERMS
from irt_core.superposition.kinds import of_one_kind
from irt_core.superposition.reference import without_reference
from irt_core.superposition.sets import IsothermSet
from irt_core.synthetic.examples import DEFAULT, example

QUICK_SAMPLES = 3  # of those that come together, so many may be computed on the event loop
DISPLAY_CHOICES = tuple(name for name in Display.param if name != "name")

NoticeKind = Literal["problem", "note", "busy", "done"]


@dataclass(frozen=True, eq=False)
class Notice:
    """A message about the last thing that the visitor did, and what they can answer to it."""

    text: str
    kind: NoticeKind = "problem"
    answers: Mapping[str, Callable[[], object]] = field(default_factory=dict)


class Store(param.Parameterized):
    """One visitor's samples, the selection among them, and the history of their work.

    Every change of the work happens within `change`, which makes it one step of Undo. A list is
    replaced, never changed in place.
    """

    samples: list[Sample] = param.Parameter([], doc="Oldest first. There is always one.")
    files: list[OpenFile] = param.Parameter([], doc="Behind the samples, or `waiting`.")
    waiting: list[OpenFile] = param.Parameter([], doc="Of isotherms with no room as samples.")
    listed: tuple[Measurement, ...] = param.Parameter((), doc="Unopened ones, from a project.")
    looks: dict[str, Any] = param.Parameter({}, doc="By view: its zoom, hidden curves and choices.")
    unread: OpenFile | None = param.Parameter(doc="The last file, if it gave nothing.")
    refused: dict[str, str] = param.Parameter({}, doc="By its name, why a file gave no sample.")
    view: str = param.String(HOME, doc="The key of the view on screen.")
    selected: Sample = param.Parameter(doc="The last selected sample that this view can show.")
    notice: Notice | None = param.Parameter()
    display: Display = param.Parameter(doc="How results are shown, in every view.")
    batch: BatchChoices = param.Parameter(NO_CHOICES, doc="The limits, and the series' name.")
    history: History = param.Parameter()
    sample_changed = param.Event(doc="Fires when a parameter of any sample changes.")
    selected_changed = param.Event(doc="Fires when a parameter of the selected sample changes.")
    display_changed = param.Event(doc="Fires when a parameter of the display changes.")

    def __init__(
        self, scheduler: Scheduler | None = None, first: str = DEFAULT, tabs: Tabs | None = None
    ) -> None:
        super().__init__(display=Display(), history=History())
        self.scheduler, self.tabs = scheduler or Scheduler(), tabs or Tabs()
        self._selection: list[Sample] = []  # every sample, the last selected first
        self._finder = IsothermFinder()
        self._watchers: dict[Sample, list[tuple[param.Parameterized, Any]]] = {}
        self._changing = False
        self.open_example(first)
        self.history.clear()

    @property
    def settings(self) -> Settings:
        """Those of the selected sample."""
        return self.selected.settings

    @property
    def display_choices(self) -> dict[str, str]:
        """Those of `display` that differ from a new page's."""
        values = {name: getattr(self.display, name) for name in DISPLAY_CHOICES}
        return {name: v for name, v in values.items() if v != Display.param[name].default}

    def of_kind(self, *kinds: type) -> list[Sample]:
        """The samples whose measurement is of one of these classes."""
        return [sample for sample in self.samples if isinstance(sample.measurement, kinds)]

    def file_of(self, measurement: Measurement) -> OpenFile | None:
        """The file that it was read from, unless it came from an example or a project."""
        return file_of(self.files, measurement)

    def available(self) -> list[Measurement]:
        """What the open files hold, and what a project listed, whether it is a sample or not."""
        data = (file for file in self.files if not file.as_reference)
        return [*(m for file in data for m in file.survey.measurements), *self.listed]

    def isotherm_sets(self) -> list[IsothermSet]:
        """The isotherms of each specimen, among the open samples and the rest of their files."""
        return self._finder.sets(self.available(), self.samples)

    def offers(self) -> list[IsothermSet]:
        """Those sets of isotherms that have no master curve yet."""
        made = [set(map(identity, s.isotherms)) for s in self.samples if s.isotherms]
        sets = self.isotherm_sets()
        return [s for s in sets if not any(set(map(identity, s.sweeps)) <= m for m in made)]

    # Messages

    def tell(
        self,
        text: str,
        kind: NoticeKind = "problem",
        answers: Mapping[str, Callable[[], object]] | None = None,
    ) -> None:
        """Show a message, with a button for each answer, until the visitor does something else."""
        self.notice = Notice(text, kind, answers or {})

    def report(self, text: str) -> None:
        """Say what the last change did or dropped, and offer to undo it."""
        self.tell(text, "done", {"Undo": self.undo})

    def answer(self, label: str) -> None:
        """Do what one of the notice's buttons offers."""
        if self.notice and label in self.notice.answers:
            self.guarded(self.notice.answers[label])

    def guarded(self, action: Callable[[], object]) -> None:
        """Do something for the visitor, and tell them if it is refused."""
        if isinstance(problem := attempt(action), InputError):
            self.tell(str(problem))

    def dismiss(self) -> None:
        """Take the notice away, unless it tells of work in progress."""
        if self.notice and self.notice.kind != "busy":
            self.notice = None

    # The selection

    def select(self, sample: Sample) -> None:
        """Select a sample. If the view on screen cannot show it, turn to one that can."""
        with self.scheduler.together():
            if not self._changing:
                self.dismiss()
            self.unread = None
            self._selection = list(dict.fromkeys([sample, *self._selection]))
            if not self.tabs.shows(self.view, sample):
                self.view = self.tabs.home_of(sample)
            self._reselect()

    def introduce(self, sample: Sample) -> None:
        """Select a sample that has just been opened. The first tab leads on to its own.

        So does a tab that shows no samples, where the new one would go unseen.
        """
        if self.view == HOME or self.view in self.tabs.without_samples:
            self.view = self.tabs.home_of(sample)
        self.select(sample)

    @param.depends("view", watch=True)
    def _reselect(self) -> None:
        suited = (s for s in self._selection if self.tabs.shows(self.view, s))
        if (sample := next(suited, self._selection[0])) is not self.selected:
            self.selected = sample

    # Undo and Redo

    @contextmanager
    def change(self, what: str, gesture: Hashable = None) -> Iterator[None]:
        """One step of Undo, named as in 'closing PS'. If it fails, the work is as before.

        Changes within it belong to it. Changes with one `gesture`, as of a slider, join up.
        """
        if self._changing:
            yield
            return
        with self.scheduler.together():
            before, self._changing = self._snapshot(), True
            self.dismiss()
            try:
                yield
            except Exception:
                self._restore(before)
                raise
            finally:
                self._changing = False
            self._drop_unused_files()
            if (after := self._snapshot()).work != before.work:
                self.history.record(what, before, after, gesture)

    def undo(self) -> None:
        """Take back the last change, and return to where it was made."""
        with self.scheduler.together():
            if step := self.history.back():
                self._restore(step.before)
                self.tell(f"Undone: {step.what}.", "done", {"Redo": self.redo})
            else:
                self.tell("There is nothing to undo.", "done")

    def redo(self) -> None:
        """Make the change again that was undone last."""
        with self.scheduler.together():
            if step := self.history.forward():
                self._restore(step.after)
                self.report(f"Redone: {step.what}.")
            else:
                self.tell("There is nothing to redo.", "done")

    def _snapshot(self) -> Snapshot:
        states = {sample: sample.state for sample in self.samples}
        return Snapshot(
            states, self.files, self.waiting, self.listed, self._selection, self.view, self.batch
        )

    def _restore(self, snapshot: Snapshot) -> None:
        moved = [s for s, state in snapshot.samples.items() if s.state != state]
        for sample in moved:
            sample.take(
                **{k: v for k, v in snapshot.samples[sample].items() if v != sample.state[k]}
            )
        due = [s for s in snapshot.selection if s in moved or s not in self.samples]
        self._selection = snapshot.selection
        self.param.update(
            files=snapshot.files,
            waiting=snapshot.waiting,
            listed=snapshot.listed,
            view=snapshot.view,
            batch=snapshot.batch,
        )
        self._hold(list(snapshot.samples), due)

    # Opening and closing

    def open_example(self, key: str, *, keep: bool = False) -> None:
        """Open an example, in place of the last one of its kind unless that is to be kept."""
        entry, values = example(key), self.inherited_settings()
        if entry.kind == "isotherms":
            sweeps = [m for m in entry.measurements if isinstance(m, Mechanical)]
            new = [Sample.of_isotherms(sweeps, values, references=entry.references, example=key)]
        else:
            new = [
                Sample(measurement, values, references=entry.references[n : n + 1], example=key)
                for n, measurement in enumerate(entry.measurements)
            ]
        old = [s for s in self.samples if s.example and type(s.source) is type(new[0].source)]
        with self.change(f"opening the example {entry.title}"):
            self.put(new, replacing=[s for s in old if s.example == key or not keep])
            self.introduce(new[0])
            if new[0].superposed and not keep:
                self.view = MASTER

    def add(self, measurements: Sequence[Measurement], *, replacing: Iterable[Sample] = ()) -> None:
        """Make a sample of each measurement, and select the first."""
        new = [Sample(m, self.inherited_settings()) for m in measurements]
        with self.change(f"opening {count_of(new)}"):
            self.put(new, replacing=replacing)
            self.introduce(new[0])

    def make_master(self, sweeps: Sequence[Mechanical]) -> None:
        """Make one sample of these sweeps, and turn to it. They stay listed under it.

        Those that have references or settings of their own stay open beside it.
        """
        if not sweeps:
            raise InputError("There are no sweeps to superpose. Open some isotherms first.")
        if len(sweeps) > MOST_ISOTHERMS:
            raise InputError(
                f"A master curve takes up to {MOST_ISOTHERMS} isotherms, not {len(sweeps)}. "
                "Export every second one, or a narrower range of temperature."
            )
        merged = set(map(identity, of_one_kind(sweeps)))
        parts = [s for s in self.samples if identity(s.source) in merged]
        plain = [s for s in parts if not (s.tuned or s.own_references or "label" in s.edits)]
        with self.change("making the master curve"):
            self.put([Sample.of_isotherms(sweeps, self.inherited_settings())], replacing=plain)
            self.view = MASTER

    def put(
        self,
        new: Sequence[Sample],
        *,
        replacing: Iterable[Sample] = (),
        selecting: Sample | None = None,
        places: Mapping[Sample, Sample] | None = None,
    ) -> None:
        """Take in samples and select one, by default the first. Raises `InputError` when full.

        They go last, but for those that `places` names as the successors of replaced samples.
        """
        gone, places = list(replacing), places or {}
        kept = [sample for sample in self.samples if sample not in gone]
        closed = room.to_close(kept, new, self.files, self.selected)
        staying = [places.get(s, s) for s in self.samples if s in places or s in kept]
        samples = [s for s in dict.fromkeys([*staying, *new]) if s not in closed]
        with self.change(f"opening {count_of(new)}"):
            if not samples:
                samples = new = [_first_example()]
            for n, sample in enumerate(new):
                number_apart(sample, [s for s in samples if s not in new[n:]])
            self._selection = [places.get(s, s) for s in self._selection]
            self.waiting = room.still_listed(closed, self.files, self.waiting)
            self._hold(samples, sorted(new, key=lambda sample: sample is not selecting))
            if first := next((s for s in (selecting, *new) if s in samples), None):
                self.select(first)
            if lost := [s for s in closed if self.file_of(s.source) not in self.waiting]:
                names = ", ".join(sample.label for sample in lost)
                self.report(f"Closed to make room, with no settings of yours lost: {names}.")

    def remove(
        self, *samples: Sample, files: Sequence[OpenFile] = (), listed: Sequence[Measurement] = ()
    ) -> None:
        """Close samples, files that are waiting, and measurements that are only listed."""
        names = ", ".join(file.name for file in files) or f"{len(listed)} unopened measurements"
        what = count_of(samples) if samples else names
        last = set(self.samples) <= set(samples)
        with self.change(f"closing {what}"):
            self.waiting = [f for f in self.waiting if f not in files]
            self.listed = tuple(m for m in self.listed if m not in listed)
            self.put([], replacing=samples)
            self.report(f"Closed {what}." + " The example stands in until you open a file." * last)

    def start_afresh(self) -> None:
        """Close everything, and show the first example as a new page does."""
        with self.change("starting afresh"):
            self.param.update(waiting=[], listed=(), looks={}, batch=NO_CHOICES, refused={})
            self.put([], replacing=self.samples)
            self.display.param.update({n: Display.param[n].default for n in DISPLAY_CHOICES})
            self.view = HOME
            self.report("Started afresh. This tab keeps none of your data.")

    def inherited_settings(self) -> dict[str, Any]:
        """What a new sample starts with: the method in use, but nothing about the last sweep."""
        own, values = {*OF_THE_POINTS, *OF_THE_MATERIAL}, self.selected and self.selected.values
        return {name: value for name, value in (values or {}).items() if name not in own}

    def _hold(self, samples: list[Sample], due: Sequence[Sample]) -> None:
        """Have these samples open and no others, and compute those that are `due`."""
        for sample in self._watchers.keys() - set(samples):
            for owner, watcher in self._watchers.pop(sample):
                owner.param.unwatch(watcher)
            sample.param.update(sweep=None, result=None)  # Undo computes them again
        for sample in set(samples) - self._watchers.keys():
            own, edit = sample.settings, partial(self._settings_edited, sample)
            self._watchers[sample] = [
                (own, own.param.watch(edit, list(NAMES))),
                (sample, sample.param.watch(self._pass_on, list(sample.param))),
            ]
        for n, sample in enumerate(s for s in due if s in samples):
            compute(sample, self.scheduler, crowded=n >= QUICK_SAMPLES)
        order = dict.fromkeys([*self._selection, *reversed(samples)])
        self._selection = [sample for sample in order if sample in samples]
        if samples != self.samples:
            self.samples = samples
        self._reselect()

    def _pass_on(self, event: param.parameterized.Event, *_: param.parameterized.Event) -> None:
        with self.scheduler.together():
            self.sample_changed = True
            if event.obj is self.selected:
                self.selected_changed = True

    @param.depends("display.param", watch=True)
    def _pass_display_on(self) -> None:
        self.display_changed = True

    def _drop_unused_files(self) -> None:
        used = {self.file_of(m) for s in self.samples for m in (*s.inputs, *s.references)}
        waiting = [file for file in self.waiting if file in self.files and file not in used]
        files = [file for file in self.files if file in used or file in waiting]
        if (files, waiting) != (self.files, self.waiting):
            self.param.update(files=files, waiting=waiting)

    # Editing a sample

    def configure(self, sample: Sample, values: Mapping[str, Any], *, drag: bool = False) -> None:
        """Change some of a sample's settings. A slider's moves are a `drag`, and undo as one."""
        values = as_dict(Settings(**changed(sample.values) | dict(values)))
        if not (names := tuple(name for name in NAMES if values[name] != sample.values[name])):
            return
        what = f"“{Settings.param[names[0]].label}”" if len(names) == 1 else "the settings"
        with self.change(f"changing {what} of {sample.label}", (sample, names) if drag else None):
            if sample is self.selected:
                self._selection = list(dict.fromkeys([sample, *self._selection]))
            sample.take(values=values)
            compute(sample, self.scheduler)

    def reset(self, names: Iterable[str]) -> None:
        """Give these settings of the selected sample their defaults."""
        sample, defaults = self.selected, {name: Settings.param[name].default for name in names}
        labels = [Settings.param[n].label for n, v in defaults.items() if sample.values[n] != v]
        with self.change(f"resetting the settings of {sample.label}"):
            self.configure(sample, defaults)
        if labels:
            self.report(f"Back at the default: {'; '.join(labels)}.")
        else:
            self.tell("These settings are at their defaults already.", "done")

    def _settings_edited(self, sample: Sample, *_: param.parameterized.Event) -> None:
        if (values := as_dict(sample.settings)) != sample.values:
            self.configure(sample, values)

    def revise(self, sample: Sample, **values: Any) -> None:
        """Set fields of a sample's measurement, such as its `label` or its `temperature`.

        Raises `InputError` if a value does not suit.
        """
        if sample.superposed and "label" in values:
            values["label"] = without_reference(values["label"]) or sample.source.label
        edits = sample.edits | values
        edits = {name: v for name, v in edits.items() if v != getattr(sample.source, name)}
        edited(sample.source, edits)
        fields = " and ".join(values).replace("label", "name")
        with self.change(f"changing the {fields} of {sample.label}"):
            sample.take(edits=edits, number=1 if "label" in values else sample.number)
            number_apart(sample, [other for other in self.samples if other is not sample])
            compute(sample, self.scheduler)
            if "temperature" in values:
                self._pass_temperature_on(sample.measurement)

    def _pass_temperature_on(self, sweep: Measurement) -> None:
        """The master curves that have this sweep follow its temperature."""
        key, kelvin = identity(sweep), sweep.temperature
        for master in self.samples:
            if key in map(identity, master.isotherms):
                master.isotherms = tuple(
                    replace(i, temperature=kelvin) if identity(i) == key else i
                    for i in master.isotherms
                )
                compute(master, self.scheduler)

    def hide(self, samples: Sequence[Sample], hidden: bool = True) -> None:
        """Leave samples out where they are compared, or take them back."""
        with self.change(f"{'hiding' if hidden else 'showing'} {count_of(samples)}"):
            for sample in samples:
                sample.hidden = hidden

    def set_references(self, sample: Sample, references: Sequence[Reference]) -> None:
        """Replace a sample's references. Raises `InputError` if there is no room."""
        if len(references) > MOST_REFERENCES:
            raise InputError(
                f"That makes {len(references)} references, and a sample takes {MOST_REFERENCES}. "
                "Remove some, or save those you want in a file of their own."
            )
        if not room.has_room(self.samples, self.files, references):
            raise room.no_room()
        with self.change(f"changing the references of {sample.label}"):
            sample.references, self.unread = tuple(references), None


def _first_example() -> Sample:
    entry = example(DEFAULT)
    return Sample(entry.measurements[0], {}, references=entry.references[:1], example=DEFAULT)
