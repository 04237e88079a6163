"""Between the store and a project."""

from collections.abc import Sequence
from functools import partial

from dashboard.page.batch import adopt
from dashboard.page.display import Display
from dashboard.page.isotherms import identity
from dashboard.page.samples import OpenFile, Sample, edited, fingerprint
from dashboard.page.store import DISPLAY_CHOICES, Store
from irt_core.data.measurements import Measurement
from irt_core.export.project import MOST_SAMPLES, Project, SavedSample


def project_of(store: Store) -> Project:
    """All that is open."""
    samples = tuple(map(_saved, store.samples))
    used = {identity(m) for sample in store.samples for m in sample.inputs}
    listed = tuple(m for m in store.available() if identity(m) not in used)
    return project_with(store, samples, listed)


def project_with(
    store: Store, samples: tuple[SavedSample, ...], listed: tuple[Measurement, ...]
) -> Project:
    """The project of these samples, with the page's selection and looks."""
    selected = store.samples.index(store.selected)
    return Project(
        samples, selected, store.view, store.display_choices, listed, store.looks, store.batch
    )


def sample_from(saved: SavedSample) -> Sample:
    """A project's sample as one of the page's."""
    settings, references, hidden = saved.settings, saved.references, saved.hidden
    if saved.measurement is not None:
        return Sample(
            saved.measurement, settings, references=references, hidden=hidden, role=saved.role
        )
    edits = {"label": saved.name} if saved.name else {}
    return Sample.of_isotherms(
        saved.isotherms,
        settings,
        references=references,
        hidden=hidden,
        edits=edits,
        role=saved.role,
    )


def take_project(store: Store, project: Project) -> None:
    """Open a project. If the visitor has work open, ask whether to replace that or add to it."""
    new = list(map(sample_from, project.samples))
    offer(store, "The project", project, new)


def show_as_saved(store: Store, project: Project) -> None:
    """Turn to its view and its units. A choice that this version lacks takes the default."""
    for name in DISPLAY_CHOICES:
        choice, value = Display.param[name], project.display.get(name)
        setattr(store.display, name, value if value in choice.objects else choice.default)
    store.param.update(looks=dict(project.looks), view=project.view or store.view)


def offer(
    store: Store,
    what: str,
    project: Project,
    new: Sequence[Sample],
    files: Sequence[OpenFile] = (),
) -> None:
    """Open its samples, `new`, in place of the examples; or ask what is to become of the others."""
    chosen = new[project.current]

    def take(taken: Sequence[Sample], replacing: Sequence[Sample]) -> None:
        with store.change(f"opening {what.lower()}"):
            store.files = [*store.files, *files]
            known = set(map(identity, store.available()))
            store.listed += tuple(m for m in project.listed if identity(m) not in known)
            adopt(store, project.batch, taken, replacing)
            store.put(taken, replacing=replacing, selecting=chosen if chosen in taken else None)
            show_as_saved(store, project)

    def replace_all() -> None:
        with store.change(f"opening {what.lower()}"):
            store.param.update(waiting=[], files=[], listed=())
            take(new, store.samples)
            store.report(f"Closed the {_samples(len(own))} that you had open.")

    own = [sample for sample in store.samples if sample.is_own]
    if not own:
        take(new, store.samples)
        return
    missing = [sample for sample in new if not any(_twins(sample, other) for other in own)]
    room, examples = MOST_SAMPLES - len(own), [s for s in store.samples if s not in own]
    text = f"{what} has {_samples(len(new))}, and you have {len(own)} open."
    answers = {"Replace mine": replace_all}
    if len(missing) <= room:
        answers["Add to mine"] = partial(take, missing, examples)
    else:
        text += f" The page holds {MOST_SAMPLES}."
        if room:
            answers[f"Add the first {room}"] = partial(take, missing[:room], examples)
    store.tell(text, "note", answers)


def _saved(sample: Sample) -> SavedSample:
    if not sample.isotherms:
        measurement = edited(sample.source, sample.edits, sample.number)
        return SavedSample(
            measurement, sample.values, sample.references, sample.hidden, role=sample.role
        )
    name = sample.edits.get("label", "")
    return SavedSample(
        None, sample.values, sample.references, sample.hidden, sample.isotherms, name, sample.role
    )


def _twins(one: Sample, other: Sample) -> bool:
    """Whether adding the one would only repeat the other."""

    def traits(sample: Sample) -> object:
        inputs = sample.superposed or (sample.measurement,)
        return sample.values, [fingerprint(m) for m in (*inputs, *sample.references)]

    return traits(one) == traits(other)


def _samples(count: int) -> str:
    return f"{count} sample{'s' * (count != 1)}"
