"""The names of results. They follow from the list of inputs, whichever of these then fail."""

import re
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

from dashboard.command.sources import Source
from dashboard.command.targets import TARGETS
from dashboard.formats import FORMATS, OF_A_BATCH
from irt_core.data.plain_text import file_stem
from irt_core.export.project import SUFFIX

TAGS = "|".join(tag for target in TARGETS.values() for tag in target.tags)
RESULT_STEM = re.compile(rf"_({TAGS}|{'|'.join(OF_A_BATCH)}|trend_\w+)(_\d+)?$")
AFTER_THE_STEM = re.compile(r"\d+_.*|[^_]+")  # a measurement's number and more, or a tag alone


def stem_of(path: Path) -> str:
    """What the names of a file's results start with."""
    return path.name.removesuffix(SUFFIX) if path.name.endswith(SUFFIX) else path.stem


def is_named_as_result(path: Path, stems: Sequence[str]) -> bool:
    """Whether a result could have this name. `stems` are those of the whole batch's files."""
    exported = any(path.suffix == f".{f.suffix}" for f in FORMATS.values())
    return exported and (path.stem in stems or bool(RESULT_STEM.search(path.stem)))


class Names:
    """Numbers a result after every input that could give its name, and has the better claim.

    The longer stem has the better claim, and of equal stems the earlier input.
    """

    def __init__(self, sources: Sequence[Source]) -> None:
        self._sources = sources
        self._by_stem: dict[str, list[Source]] = defaultdict(list)
        for source in sources:
            self._by_stem[_key(source, stem_of(source.path))].append(source)

    def of(self, source: Source, stem: str) -> Path:
        """Where a result of this input goes within the output folder, without a suffix."""
        if not stem:
            return source.subfolder
        name = _key(source, stem)
        cuts = (n for n in reversed(range(len(name))) if name[n] == "_")
        stems = (name[:n] for n in cuts if AFTER_THE_STEM.fullmatch(name, n + 1))
        rivals = [rival for own in stems for rival in self._by_stem.get(own, ())]
        before = rivals.index(source) if source in rivals else self._namesakes(source, stem)
        return source.subfolder / (f"{stem}_{before + 1}" if before else stem)

    def _namesakes(self, source: Source, stem: str) -> int:
        """For a result that is named after its specimen: the earlier folders with such files."""
        specimen = stem.rpartition("_")[0].casefold()
        folders = {
            other.path.parent
            for other in self._sources[: self._sources.index(source)]
            if other.subfolder == source.subfolder
            and (
                other.path.name == source.path.name
                or file_stem(other.path.stem).casefold().startswith(specimen)
            )
        }
        return len(folders - {source.path.parent})


def _key(source: Source, stem: str) -> str:
    return f"{source.subfolder}/{stem}".casefold()
