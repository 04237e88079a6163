"""Badges for what the reader assumed, on a tab whose own result does not show them."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from markupsafe import Markup

from dashboard.page.samples import Sample, label_of
from dashboard.text import shorten, tag
from dashboard.views.status import mark
from irt_core.data.assumptions import KINDS
from irt_core.data.measurements import assumed_in
from irt_core.data.summary import Badge

MOST_NAMED = 5


def assumed(samples: Sequence[Sample], shown: Collection[str] = ()) -> Markup:
    """Those of the samples, unless their codes are `shown` already, and of their references."""
    own = {s.label: s.measurement.assumptions or assumed_in(s.isotherms) for s in samples}
    if len(samples) == 1:
        badges = [badge for badge in own[samples[0].label] if badge.code not in shown]
        for reference in samples[0].references:
            name = shorten(label_of(reference))
            badges += [replace(b, label=f"{b.label} ({name})") for b in reference.assumptions]
    else:
        concerned = {code: [label for label in own if code in own[label]] for code in KINDS}
        badges = [_of(own[labels[0]][code], labels) for code, labels in concerned.items() if labels]
    badges = badges[: 2 * MOST_NAMED]
    return tag("div", *map(mark, badges), css="findings") if badges else Markup()


def _of(badge: Badge, labels: Sequence[str]) -> Badge:
    """Among several samples, a badge says which it concerns."""
    if len(labels) == 1:
        return replace(badge, label=f"{badge.label} ({shorten(labels[0])})")
    names = ", ".join(labels[:MOST_NAMED]) + ", …" * (len(labels) > MOST_NAMED)
    label = f"{KINDS[badge.code].label} ({len(labels)} samples)"
    return replace(badge, label=label, detail=f"For {names}. “What was read” has the reasons.")
