"""Everything that belongs to one visitor. Views read it, and change it through its methods."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, Literal

import param

from dashboard.page.computing import Computed, is_quick, same_points, work_for
from dashboard.page.display import Display
from dashboard.page.isotherms import IsothermFinder, identity
from dashboard.page.samples import (
    OF_THE_MATERIAL,
    OF_THE_POINTS,
    OpenFile,
    Sample,
    edited,
    number_apart,
    size_of,
)
from dashboard.page.scheduler import Scheduler, attempt
from irt_core import InputError, Reconstruction, Settings, Spectrum
from irt_core.data.measurements import Measurement, Reference
from irt_core.export.project import MOST_REFERENCES, MOST_SAMPLES
from irt_core.settings import NAMES, as_dict
from irt_core.superposition.isotherms import MOST_ISOTHERMS
from irt_core.superposition.sets import IsothermSet
from irt_core.synthetic.examples import DEFAULT, example

MOST_HELD_BYTES = 200 * 2**20
LARGEST_WAITING_BYTES = 2**18  # of a file that stays listed without a sample, as an isotherm
QUICK_SAMPLES = 3  # of those that come together, so many may be computed on the event loop
DISPLAY_CHOICES = tuple(name for name in Display.param if name != "name")
HOME, MASTER = "relaxation", "master"  # the keys of the first view, and that of a master curve

NoticeKind = Literal["problem", "note", "busy", "done"]


@dataclass(frozen=True, eq=False)
class Notice:
    """A message about the last thing that the visitor did, and what they can answer to it."""

    text: str
    kind: NoticeKind = "problem"
    answers: Mapping[str, Callable[[], object]] = field(default_factory=dict)


class Store(param.Parameterized):
    """One visitor's samples, settings and results.

    Attributes
    ----------
    samples : list of Sample
        Of any kind, oldest first. One at least is a sweep.
    chosen : Sample
        The one that is selected. `settings` are its settings, and the widgets edit them.
    current : Sample
        The sweep that was chosen last.
    shown : Sample
        The last current sweep that has a result: what stays on screen when something fails.
    display : Display
        How results are shown, in every view.
    files : list of OpenFile
        The files behind the samples and references, and those that are `waiting`.
    waiting : list of OpenFile
        Files of isotherms for which there was no room as samples. A master curve can take them.
    unread : OpenFile or None
        The last file, if nothing could be taken from it.
    """

    view = param.String(doc="The key of the view on screen.")
    chosen: Sample = param.ClassSelector(class_=Sample)
    changed = param.Event(doc="Fires after any change, once the store is consistent again.")

    def __init__(self, scheduler: Scheduler | None = None, first: str = DEFAULT) -> None:
        super().__init__()
        self.scheduler = scheduler or Scheduler()
        self.settings = Settings()
        self.display = Display()
        self.samples: list[Sample] = []
        self.files: list[OpenFile] = []
        self.waiting: list[OpenFile] = []
        self._finder = IsothermFinder()
        self.unread: OpenFile | None = None
        self.notice: Notice | None = None
        self.current: Sample
        self.shown: Sample
        self.open_example(first if example(first).kind == "sweep" else DEFAULT)
        if example(first).kind != "sweep":
            self.open_example(first)
        self.settings.param.watch(self._settings_edited, list(NAMES))
        self.display.param.watch(lambda *_: setattr(self, "changed", True), list(DISPLAY_CHOICES))

    @property
    def result(self) -> Reconstruction:
        """The last good result."""
        assert self.shown.result
        return self.shown.result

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
        return next((file for file in self.files if file.holds(measurement)), None)

    def isotherm_sets(self) -> list[IsothermSet]:
        """The isotherms of each specimen, among the open samples and the rest of their files."""
        return self._finder.sets(self.files, self.samples)

    def offers(self) -> list[IsothermSet]:
        """Those sets of isotherms that have no master curve yet."""
        made = [set(map(identity, s.isotherms)) for s in self.samples if s.isotherms]
        sets = self.isotherm_sets()
        return [s for s in sets if not any(set(map(identity, s.sweeps)) <= m for m in made)]

    def tell(
        self,
        text: str,
        kind: NoticeKind = "problem",
        answers: Mapping[str, Callable[[], object]] | None = None,
    ) -> None:
        """Show a message, with a button for each answer, until the visitor does something else."""
        self.notice = Notice(text, kind, answers or {})
        self.changed = True

    def answer(self, label: str) -> None:
        """Do what one of the notice's buttons offers."""
        if self.notice and label in self.notice.answers:
            self.guarded(self.notice.answers[label])

    def guarded(self, action: Callable[[], object]) -> None:
        """Do something for the visitor, and tell them if it is refused."""
        if isinstance(problem := attempt(action), InputError):
            self.tell(str(problem))

    def open_example(self, key: str, *, keep: bool = False) -> None:
        """Open an example, in place of the last one of its kind unless that is to be kept."""
        entry = example(key)
        if entry.kind == "isotherms":
            sweeps = [m for m in entry.measurements if isinstance(m, Spectrum)]
            settings = self.inherited_settings()
            new = [Sample.of_isotherms(sweeps, settings, references=entry.references, example=key)]
        else:
            new = [
                Sample(measurement, self.inherited_settings(), entry.references[n : n + 1], key)
                for n, measurement in enumerate(entry.measurements)
            ]
        old = [s for s in self.of_kind(type(new[0].source)) if s.example]
        self.put(new, replacing=[s for s in old if s.example == key or not keep])
        if entry.kind == "isotherms" and not keep:
            self.view = MASTER

    def add(
        self,
        measurements: Sequence[Measurement],
        references: Sequence[Reference] = (),
        *,
        replacing: Iterable[Sample] = (),
    ) -> None:
        """Make a sample of each measurement, and choose the first."""
        new = [Sample(m, self.inherited_settings(), tuple(references)) for m in measurements]
        self.put(new, replacing=replacing)

    def make_master(self, sweeps: Sequence[Spectrum]) -> None:
        """Make one sample of these sweeps, and turn to it. It takes the place of their own.

        Those that have references or settings of their own stay open beside it.
        """
        if not sweeps:
            raise InputError("There are no sweeps to superpose. Open some isotherms first.")
        if len(sweeps) > MOST_ISOTHERMS:
            raise InputError(
                f"A master curve takes up to {MOST_ISOTHERMS} isotherms, not {len(sweeps)}. "
                "Export every second one, or a narrower range of temperature."
            )
        merged = set(map(identity, sweeps))
        parts = [s for s in self.of_kind(Spectrum) if identity(s.source) in merged]
        plain = [s for s in parts if not (s.tuned or s.own_references)]
        self.put([Sample.of_isotherms(sweeps, self.inherited_settings())], replacing=plain)
        self.view = MASTER

    def put(
        self,
        new: Sequence[Sample],
        *,
        replacing: Iterable[Sample] = (),
        choosing: Sample | None = None,
        places: Mapping[Sample, Sample] | None = None,
    ) -> None:
        """Take in samples and choose one, by default the first. Raises `InputError` when full.

        They go last, but for those that `places` names as the successors of replaced samples.
        """
        gone, places = list(replacing), places or {}
        kept = [sample for sample in self.samples if sample not in gone]
        closed = self._make_room(kept, new)
        staying = [places.get(s, s) for s in self.samples if s in places or s in kept]
        self.samples = [s for s in dict.fromkeys([*staying, *new]) if s not in closed]
        for n, sample in enumerate(new):
            number_apart(sample, [s for s in self.samples if s not in new[n:]])
        first = sorted(new, key=lambda sample: sample is not choosing)
        for n, sample in enumerate(first):
            self._compute(sample, crowded=n >= QUICK_SAMPLES)
        lost = [sample for sample in closed if not self._keep_listed(sample)]
        if not self.of_kind(Spectrum):
            self.open_example(DEFAULT)
        elif sweeps := [s for s in new if isinstance(s.measurement, Spectrum)]:
            self._make_current(sweeps[0])
        elif self.current not in self.samples:
            self._make_current(self.of_kind(Spectrum)[-1])
        candidates = [choosing, *new, self.chosen, self.current]
        self.choose(next(sample for sample in candidates if sample and sample in self.samples))
        if lost:
            names = ", ".join(sample.label for sample in lost)
            self.tell(f"Closed to make room, with no settings of yours lost: {names}.", "done")

    def remove(self, *samples: Sample, files: Sequence[OpenFile] = ()) -> None:
        """Close samples, and files that are waiting. The visitor can undo that."""
        undo = partial(self.restore, self.samples, self.files, self.waiting, self.chosen)
        names = [sample.label for sample in samples] or [file.name for file in files]
        self.waiting = [f for f in self.waiting if f not in files]
        self.put([], replacing=samples)
        what = names[0] if len(names) == 1 else f"{len(names)} samples"
        self.tell(f"Closed {what}.", "done", {"Undo": undo})

    def restore(
        self,
        samples: Sequence[Sample],
        files: Sequence[OpenFile],
        waiting: Sequence[OpenFile],
        chosen: Sample,
    ) -> None:
        """Have these samples and files open, and no others."""
        before = self.files, self.waiting
        self.files, self.waiting = list(files), list(waiting)
        try:
            self.put(samples, replacing=self.samples, choosing=chosen)
        except InputError:
            self.files, self.waiting = before
            raise

    def start_afresh(self) -> None:
        """Close everything, and show the first example as a new page does. That can be undone."""
        undo = partial(self.restore, self.samples, self.files, self.waiting, self.chosen)
        entry = example(DEFAULT)
        first = Sample(entry.measurements[0], as_dict(Settings()), entry.references[:1], DEFAULT)
        self.restore([first], [], [], first)
        self.display.param.update({n: Display.param[n].default for n in DISPLAY_CHOICES})
        self.view = HOME
        self.tell("Started afresh. This tab keeps none of your data.", "done", {"Undo": undo})

    def revise(self, sample: Sample, **values: Any) -> None:
        """Set fields of a sample's measurement, such as its `label` or its `temperature`.

        Raises `InputError` if a value does not suit.
        """
        edits = sample.edits | values
        edits = {name: v for name, v in edits.items() if v != getattr(sample.source, name)}
        edited(sample.source, edits)
        sample.edits = edits
        if "label" in values:
            sample.number = 1
        sample.apply_edits()
        number_apart(sample, [other for other in self.samples if other is not sample])
        self._compute(sample)
        if "temperature" in values:
            self._pass_temperature_on(sample.measurement)
        self._done()

    def _pass_temperature_on(self, sweep: Measurement) -> None:
        """The master curves that have this sweep follow its temperature."""
        key, kelvin = identity(sweep), sweep.temperature
        for master in self.samples:
            if key in map(identity, master.isotherms):
                master.isotherms = tuple(
                    replace(i, temperature=kelvin) if identity(i) == key else i
                    for i in master.isotherms
                )
                master.settings = dict(master.settings)  # so that work under way counts as stale
                self._compute(master)

    def hide(self, samples: Iterable[Sample], hidden: bool = True) -> None:
        """Leave samples out where they are compared, or take them back."""
        for sample in samples:
            sample.hidden = hidden
        self._done()

    def choose(self, sample: Sample) -> None:
        """Select a sample."""
        if isinstance(sample.measurement, Spectrum):
            self._make_current(sample)
        self.unread = None
        self.chosen = sample
        self.settings.param.update(**sample.settings)
        self._done()

    def configure(self, sample: Sample, values: Mapping[str, Any]) -> None:
        """Change some of a sample's settings."""
        settings = as_dict(Settings(**sample.settings | dict(values)))
        if sample is self.chosen:
            self.settings.param.update(**settings)
        else:
            sample.settings = settings
            self._compute(sample)
            self._done()

    def reset(self) -> None:
        """Give the chosen sample the default settings."""
        self.configure(self.chosen, as_dict(Settings()))

    def set_references(self, sample: Sample, references: Sequence[Reference]) -> None:
        """Replace a sample's references. Raises `InputError` if there is no room."""
        if len(references) > MOST_REFERENCES:
            raise InputError(
                f"That makes {len(references)} references, and a sample takes {MOST_REFERENCES}. "
                "Remove some, or save those you want in a file of their own."
            )
        if self._held(self.samples, references) > MOST_HELD_BYTES:
            raise _no_room()
        sample.references, self.unread = tuple(references), None
        self._done()

    def _done(self) -> None:
        used = {self.file_of(m) for s in self.samples for m in (*s.inputs, *s.references)}
        self.waiting = [file for file in self.waiting if file in self.files and file not in used]
        self.files = [file for file in self.files if file in used or file in self.waiting]
        if self.notice and self.notice.kind != "busy":
            self.notice = None
        self.changed = True

    def inherited_settings(self) -> dict[str, Any]:
        """What a new sample starts with: the method in use, but nothing about the last sweep."""
        own = {*OF_THE_POINTS, *OF_THE_MATERIAL}
        return as_dict(
            Settings(**{k: v for k, v in as_dict(self.settings).items() if k not in own})
        )

    def _make_current(self, sample: Sample) -> None:
        self.current = sample
        if sample.result:
            self.shown = sample

    def _settings_edited(self, *_: param.parameterized.Event) -> None:
        if (settings := as_dict(self.settings)) != self.chosen.settings:
            self.chosen.settings = settings
            self._compute(self.chosen)
            self._done()

    def _compute(self, sample: Sample, *, crowded: bool = False) -> None:
        """One computation at a time for each sample; settings that came meanwhile go next."""
        if sample.busy or not isinstance(sample.measurement, Spectrum):
            return
        asked, edits, number = sample.settings, sample.edits, sample.number

        def done(outcome: Computed | InputError) -> None:
            sample.busy = False
            fresh = sample.settings is asked and sample.edits is edits and sample.number == number
            result = outcome.result if isinstance(outcome, Computed) else outcome
            if isinstance(outcome, Computed) and outcome.master:
                self._take_master(sample, outcome)
            if isinstance(result, InputError):
                sample.problem = str(result)
            else:
                sample.result, sample.problem = result, ""
            if not fresh and sample in self.samples:
                self._compute(sample)
            if sample.result and sample is getattr(self, "current", None):
                self.shown = sample
            if not quick:
                self.changed = True

        quick = not crowded and is_quick(sample)
        sample.busy = True
        self.scheduler.run(work_for(sample), done, "now" if quick else "thread")

    def _take_master(self, sample: Sample, computed: Computed) -> None:
        settings = same_points(sample.settings, sample.master, computed.master)
        sample.master, sample.measurement = computed.master, computed.spectrum
        if settings != sample.settings:
            sample.settings = settings
            if sample is self.chosen:
                self.settings.param.update(**settings)

    def _keep_listed(self, closed: Sample) -> bool:
        """Whether its file can stay, as one of a series that is too long to open one by one."""
        file = self.file_of(closed.source)
        isotherm = isinstance(closed.source, Spectrum) and closed.source.temperature is not None
        if not (file and isotherm) or len(self.waiting) >= MOST_ISOTHERMS:
            return False
        if file.size <= LARGEST_WAITING_BYTES and file not in self.waiting:
            self.waiting = [*self.waiting, file]
        return file in self.waiting

    def _make_room(self, kept: list[Sample], new: Sequence[Sample]) -> list[Sample]:
        """The oldest samples that must close. Only those that can simply be opened again may."""
        spare = sorted(filter(self._untouched, kept), key=lambda sample: sample is self.current)
        for count in range(len(spare) + 1):
            left = [s for s in kept if s not in spare[:count]] + list(new)
            if len(left) <= MOST_SAMPLES and self._held(left) <= MOST_HELD_BYTES:
                return spare[:count]
        raise _no_room()

    def _held(self, samples: Sequence[Sample], others: Sequence[Measurement] = ()) -> int:
        measurements = {m for s in samples for m in (*s.inputs, *s.references)} | {*others}
        files = {self.file_of(m) for m in measurements}
        return sum(map(size_of, measurements)) + sum(file.size for file in files if file)

    def _untouched(self, sample: Sample) -> bool:
        file = self.file_of(sample.source)
        as_read = bool(sample.example) or (file is not None and not (file.columns or file.units))
        return as_read and not (sample.tuned or sample.own_references or sample.edits)


def _no_room() -> InputError:
    return InputError(
        f"There is no room: the page holds {MOST_SAMPLES} samples and "
        f"{MOST_HELD_BYTES // 2**20} MB of data. Save a project and close some samples."
    )
