"""Which of the command's files hold G′ and G″ of one sweep."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path

from dashboard.command.sources import Source, contents
from irt_core.errors import InputError
from irt_core.reading.files import Survey, survey
from irt_core.reading.pairs import File, packed
from irt_core.reading.tables.two_files import half_by_name
from irt_core.reading.words.vocabulary import name_key

LARGEST_UNNAMED = 2**18  # bytes; a larger file is not read twice to see if it is half of a sweep


def paired(sources: Sequence[Source], in_turn: bool) -> tuple[list[Source], dict[Path, Path]]:
    """The sources without the second file of each pair, and that file by the path of the first.

    They are paired `in_turn`, or else where two in a folder differ only by the modulus in their
    names, or are the only two and say which modulus each holds.
    """
    paths = [source.path for source in sources]
    if in_turn and len(paths) % 2:
        raise InputError(f"--pair takes the files two by two, and there are {len(paths)}.")
    pairs = zip(paths[::2], paths[1::2], strict=True) if in_turn else _by_name(paths)
    partners = dict(pairs)
    seconds = set(partners.values())
    return [source for source in sources if source.path not in seconds], partners


def with_partner(path: Path, partners: Mapping[Path, Path]) -> File:
    """The name and the content of a file, or of its pair."""
    if path not in partners:
        return path.name, contents(path)
    return packed([(own.name, contents(own)) for own in (path, partners[path])])


def _by_name(paths: Sequence[Path]) -> list[tuple[Path, Path]]:
    alike = defaultdict(list)
    for path in paths:
        if (half := half_by_name(path.name)).modulus:
            alike[path.parent, name_key(half.rest)].append(path)
    groups = [group for group in alike.values() if len(group) == 2]
    if len(paths) == 2 and not alike and all(map(_is_small, paths)):
        groups = [list(paths)]
    found = []
    for group in groups:
        surveys = [_surveyed(path) for path in group]
        moduli = [own.half.modulus if own and own.half else "" for own in surveys]
        # G1 and G2 may be two gels, and then each file is read on its own.
        if set(moduli) == {"storage", "loss"} and any(own and own.problem for own in surveys):
            found.append((group[moduli.index("storage")], group[moduli.index("loss")]))
    return found


def _is_small(path: Path) -> bool:
    return path.is_file() and path.stat().st_size <= LARGEST_UNNAMED


def _surveyed(path: Path) -> Survey | None:
    """None for a pipe, which can be read only once."""
    return survey(path) if path.is_file() else None
