"""Everything that belongs to one visitor. Views read it, and change it through its methods."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, Literal

import param

from dashboard.page.samples import OF_THE_MATERIAL, OF_THE_POINTS, OpenFile, Sample, size_of
from dashboard.page.scheduler import Scheduler, attempt
from irt_core import InputError, Reconstruction, Settings, Spectrum, reconstruct
from irt_core.data.measurements import Measurement, Reference
from irt_core.export.project import MOST_REFERENCES, MOST_SAMPLES
from irt_core.settings import NAMES, as_dict, changed
from irt_core.synthetic.examples import DEFAULT, example

MOST_HELD_BYTES = 200 * 2**20

# Up to these sizes a result takes milliseconds, and handing it to a thread would only delay it.
QUICK_SAMPLES = 3
QUICK_POINTS = 500
QUICK_SETTINGS = {"resample_points": 10_000, "time_points": 1000}


@dataclass(frozen=True, eq=False)
class Notice:
    """A message about the last thing that the visitor did."""

    text: str
    kind: Literal["problem", "note", "busy"] = "problem"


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
    files : list of OpenFile
        The files behind the samples and references.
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
        self.samples: list[Sample] = []
        self.files: list[OpenFile] = []
        self.unread: OpenFile | None = None
        self.notice: Notice | None = None
        self.current: Sample
        self.shown: Sample
        self.open_example(first if example(first).kind == "sweep" else DEFAULT)
        if example(first).kind != "sweep":
            self.open_example(first)
        self.settings.param.watch(self._settings_edited, list(NAMES))

    @property
    def result(self) -> Reconstruction:
        """The last good result."""
        assert self.shown.result
        return self.shown.result

    def of_kind(self, *kinds: type) -> list[Sample]:
        """The samples whose measurement is of one of these classes."""
        return [sample for sample in self.samples if isinstance(sample.measurement, kinds)]

    def file_of(self, measurement: Measurement) -> OpenFile | None:
        """The file that it was read from, unless it came from an example or a project."""
        return next((f for f in self.files if measurement in f.survey.measurements), None)

    def tell(self, text: str, kind: Literal["problem", "note", "busy"] = "problem") -> None:
        """Show a message until the visitor does something else."""
        self.notice = Notice(text, kind)
        self.changed = True

    def guarded(self, action: Callable[[], object]) -> None:
        """Do something for the visitor, and tell them if it is refused."""
        if isinstance(problem := attempt(action), InputError):
            self.tell(str(problem))

    def open_example(self, key: str, *, keep: bool = False) -> None:
        """Open an example, in place of the last one of its kind unless that is to be kept."""
        entry = example(key)
        new = [
            Sample(measurement, self.inherited_settings(), entry.references[n : n + 1], key)
            for n, measurement in enumerate(entry.measurements)
        ]
        old = [s for s in self.samples if s.example and example(s.example).kind == entry.kind]
        self.put(new, replacing=[s for s in old if s.example == key or not keep])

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

    def put(
        self,
        new: Sequence[Sample],
        *,
        replacing: Iterable[Sample] = (),
        choosing: Sample | None = None,
    ) -> None:
        """Take in samples and choose one, by default the first. Raises `InputError` when full."""
        gone = list(replacing)
        kept = [sample for sample in self.samples if sample not in gone]
        closed = self._make_room(kept, new)
        self.samples = [sample for sample in kept if sample not in closed] + list(new)
        for n, sample in enumerate(new):
            self._compute(sample, crowded=n >= QUICK_SAMPLES)
        if not self.of_kind(Spectrum):
            self.open_example(DEFAULT)
        elif sweeps := [s for s in new if isinstance(s.measurement, Spectrum)]:
            self._make_current(sweeps[0])
        elif self.current not in self.samples:
            self._make_current(self.of_kind(Spectrum)[-1])
        candidates = [choosing, *new, self.chosen, self.current]
        self.choose(next(sample for sample in candidates if sample and sample in self.samples))
        if closed:
            names = ", ".join(sample.label for sample in closed)
            self.tell(f"Closed to make room, with no settings of yours lost: {names}.", "note")

    def remove(self, sample: Sample) -> None:
        """Close a sample."""
        self.put([], replacing=[sample])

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
        if self._held([*self.samples, Sample(sample.measurement, {}, tuple(references))]) > (
            MOST_HELD_BYTES
        ):
            raise _no_room()
        sample.references, self.unread = tuple(references), None
        self._done()

    def _done(self) -> None:
        used = {self.file_of(m) for s in self.samples for m in (s.measurement, *s.references)}
        self.files = [file for file in self.files if file in used]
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
        spectrum, asked = sample.measurement, sample.settings
        if sample.busy or not isinstance(spectrum, Spectrum):
            return

        def done(outcome: Reconstruction | InputError) -> None:
            sample.busy = False
            if isinstance(outcome, InputError):
                sample.problem = str(outcome)
            else:
                sample.result, sample.problem = outcome, ""
            if sample.settings is not asked and sample in self.samples:
                self._compute(sample)
            if sample.result and sample is getattr(self, "current", None):
                self.shown = sample
            if not quick:
                self.changed = True

        quick = not crowded and _quick(spectrum, asked)
        sample.busy = True
        work = partial(reconstruct, spectrum, Settings(**changed(asked)))
        self.scheduler.run(work, done, "now" if quick else "thread")

    def _make_room(self, kept: list[Sample], new: Sequence[Sample]) -> list[Sample]:
        """The oldest samples that must close. Only those that can simply be opened again may."""
        spare = sorted(filter(self._untouched, kept), key=lambda sample: sample is self.current)
        for count in range(len(spare) + 1):
            left = [s for s in kept if s not in spare[:count]] + list(new)
            if len(left) <= MOST_SAMPLES and self._held(left) <= MOST_HELD_BYTES:
                return spare[:count]
        raise _no_room()

    def _held(self, samples: Sequence[Sample]) -> int:
        measurements = {m for s in samples for m in (s.measurement, *s.references)}
        files = {self.file_of(m) for m in measurements}
        return sum(map(size_of, measurements)) + sum(file.size for file in files if file)

    def _untouched(self, sample: Sample) -> bool:
        file = self.file_of(sample.measurement)
        as_read = bool(sample.example) or (file is not None and not (file.columns or file.units))
        tuned = changed(sample.settings).keys() - {"conditioning"}
        return as_read and not tuned and not sample.own_references


def _quick(spectrum: Spectrum, settings: Mapping[str, Any]) -> bool:
    modest = all(settings[name] <= most for name, most in QUICK_SETTINGS.items())
    return modest and spectrum.omega.size <= QUICK_POINTS


def _no_room() -> InputError:
    return InputError(
        f"There is no room: the page holds {MOST_SAMPLES} samples and "
        f"{MOST_HELD_BYTES // 2**20} MB of data. Save a project and remove some samples."
    )
