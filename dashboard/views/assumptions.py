"""Badges for what the reader assumed, on a tab whose own result does not show them."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from markupsafe import Markup

from dashboard.page.samples import Sample, label_of
from dashboard.text import shorten, tag
from dashboard.views.status import mark
from irt_core.data.measurements import assumed_in
from irt_core.data.summary import Badge

MOST_NAMED = 5


def assumed(samples: Sequence[Sample], shown: Collection[str] = ()) -> Markup:
    """Those of the samples, unless their codes are `shown` already, and of their references."""
    own = {s.label: assumed_in(s.isotherms or [s.measurement]) for s in samples}
    together = assumed_in(m for s in samples for m in s.isotherms or [s.measurement])
    badges = [badge for badge in together if badge.code not in shown]
    if len(samples) > 1:
        badges = [_of(b, [label for label in own if b.code in own[label]]) for b in badges]
    for reference in dict.fromkeys(r for s in samples for r in s.references if len(samples) == 1):
        name = shorten(label_of(reference))
        badges += [replace(b, label=f"{b.label} ({name})") for b in reference.assumptions]
    badges = badges[: 2 * MOST_NAMED]
    return tag("div", *map(mark, badges), css="findings") if badges else Markup()


def _of(badge: Badge, labels: Sequence[str]) -> Badge:
    """Among several samples, a badge says which it concerns."""
    which = shorten(labels[0]) if len(labels) == 1 else f"{len(labels)} samples"
    names = ", ".join(labels[:MOST_NAMED]) + ", …" * (len(labels) > MOST_NAMED)
    detail = badge.detail if len(labels) == 1 else f"For {names}. “What was read” has the reasons."
    return replace(badge, label=f"{badge.label} ({which})", detail=detail)
