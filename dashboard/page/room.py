"""How much one page holds, and which samples close when more arrive."""

from collections.abc import Iterable, Sequence

from dashboard.page.samples import OpenFile, Sample, file_of, size_of
from irt_core import InputError
from irt_core.batch.choices import NO_ROLE
from irt_core.data.measurements import Measurement
from irt_core.export.project import MOST_SAMPLES
from irt_core.superposition.isotherms import MOST_ISOTHERMS

MOST_HELD_BYTES = 200 * 2**20
LARGEST_WAITING_BYTES = 2**18  # of a file that stays listed without a sample, as an isotherm


def weights(measurements: Iterable[Measurement], files: Iterable[OpenFile]) -> dict[object, int]:
    """The bytes that each of these takes in memory."""
    return {m: size_of(m) for m in measurements} | {file: file.size for file in files}


def has_room(
    samples: Sequence[Sample], files: Sequence[OpenFile], others: Iterable[Measurement] = ()
) -> bool:
    """Whether a page holds these samples, those of `files` that are behind them, and `others`."""
    measurements = {m for s in samples for m in (*s.inputs, *s.references)} | {*others}
    behind = filter(None, {file_of(files, m) for m in measurements})
    held = sum(weights(measurements, behind).values())
    return len(samples) <= MOST_SAMPLES and held <= MOST_HELD_BYTES


def to_close(
    kept: Sequence[Sample], new: Sequence[Sample], files: Sequence[OpenFile], last: Sample | None
) -> list[Sample]:
    """The oldest samples that must close. Only those that can simply be opened again may."""
    spare = sorted((s for s in kept if _untouched(s, files)), key=lambda sample: sample is last)
    for count in range(len(spare) + 1):
        if has_room([*(s for s in kept if s not in spare[:count]), *new], files):
            return spare[:count]
    raise no_room()


def still_listed(
    closed: Sequence[Sample], files: Sequence[OpenFile], waiting: Sequence[OpenFile]
) -> list[OpenFile]:
    """`waiting`, and the files of closed isotherms: their series is too long to open one by one."""
    sweeps = (s.source for s in closed if s.is_rheological)
    behind = (file_of(files, sweep) for sweep in sweeps if sweep.temperature is not None)
    small = (file for file in behind if file and file.size <= LARGEST_WAITING_BYTES)
    return list(dict.fromkeys([*waiting, *small]))[:MOST_ISOTHERMS]


def no_room() -> InputError:
    """The refusal of a full page."""
    return InputError(
        f"There is no room: the page holds {MOST_SAMPLES} samples and "
        f"{MOST_HELD_BYTES // 2**20} MB of data. Save a project and close some samples."
    )


def _untouched(sample: Sample, files: Sequence[OpenFile]) -> bool:
    file = file_of(files, sample.source)
    as_read = bool(sample.example) or (file is not None and not (file.columns or file.units))
    return (
        as_read
        and sample.role == NO_ROLE
        and not (sample.tuned or sample.own_references or sample.edits)
    )
