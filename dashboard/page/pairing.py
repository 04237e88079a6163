"""A file of G′ and a file of G″, opened one after the other, as one sweep."""

from collections.abc import Callable

from dashboard.page.samples import OpenFile
from dashboard.page.store import Store
from dashboard.text import shorten
from irt_core import InputError
from irt_core.reading.files import Survey
from irt_core.reading.pairs import File, packed

OFFER = "It was read as G(t). If it and the file before it hold G′ and G″ of one sweep, join them."


def possible_partner(store: Store) -> OpenFile | None:
    """The file that was opened or refused last, if it may hold one of the two moduli."""
    last = store.unread or next(reversed(store.files), None)
    return last if last and last.survey.half and not last.as_reference else None


def may_pair(partner: Survey, found: Survey) -> bool:
    """Whether they could be the two moduli. If each is a G(t) on its own, they are not."""
    if not (partner.half and found.half) or partner.sha256 == found.sha256:
        return False
    are_different = partner.half.modulus != found.half.modulus or not found.half.modulus
    return are_different and bool(partner.problem or found.problem)


def is_pair(partner: Survey, found: Survey) -> bool:
    """Whether their names leave no doubt of it, so that the visitor need not be asked."""
    return bool(
        partner.problem and partner.half and found.half and partner.half.matches(found.half)
    )


def offer(
    store: Store,
    partner: OpenFile,
    file: OpenFile,
    problem: InputError | None,
    join: Callable[[], None],
) -> None:
    """Say what became of the file on its own, with a button that joins the two."""
    answers = {f"Join it with {shorten(partner.name)}": join}
    if problem:
        store.tell(f"{file.name}: {problem}", "problem", answers)
    else:
        store.tell(OFFER, "note", answers)


def as_one(partner: OpenFile, name: str, data: bytes) -> File:
    """The name and the content of the pair."""
    return packed([(partner.survey.name, partner.data), (name, data)])
