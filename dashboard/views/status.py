"""What heads a tab: one verdict, a few badges, the remedies, and the details folded away."""

from markupsafe import Markup

from dashboard.notation import typeset
from dashboard.text import explained, tag
from irt_core.data.assumptions import KINDS as ASSUMPTIONS
from irt_core.data.summary import Badge, Summary

OF_THE_COLUMNS = ("Band", "Columns")  # topics of remarks that concern an export alone
REMEDY = Markup('<button class="remedy" data-ask="remedy" value="{0}">{0}</button>')
DETAILS = Markup("<details><summary>Details</summary>{}</details>")


def status(summary: Summary) -> Markup:
    """The status of any result. Its read-outs stand apart, since they follow the units."""
    marks = map(mark, _badges(summary))
    remedies = [REMEDY.format(remedy.label) for remedy in summary.remedies]
    items = [tag("li", typeset(text)) for text in _details(summary)]
    folded = DETAILS.format(tag("ul", *items)) if items else ""
    findings = tag("div", *marks, *remedies, folded, css="findings")
    return tag("p", typeset(summary.verdict), css="verdict") + findings


def mark(badge: Badge) -> Markup:
    """A badge, which shows its detail when it is pointed at."""
    return tag("span", explained(typeset(badge.label), badge.detail), css=f"badge {badge.level}")


def _badges(summary: Summary) -> tuple[Badge, ...]:
    """A warning is never out of sight, even if the result gave it no badge."""
    own = (badge for badge in summary.badges if badge.code not in ASSUMPTIONS)
    assumed = {badge.detail for badge in summary.badges if badge.code in ASSUMPTIONS}
    warnings = [warning for warning in summary.warnings if warning not in assumed]
    if warnings and not any(badge.level in ("caution", "bad") for badge in own):
        return Badge("In doubt", "bad", " ".join(warnings), code="in_doubt"), *summary.badges
    return summary.badges


def _details(summary: Summary) -> list[str]:
    """Every finding once, and none that the verdict or a longer finding already holds."""
    remarks = [
        text
        for table in summary.tables
        for topic, text in table.remarks
        if topic not in OF_THE_COLUMNS
    ]
    said = dict.fromkeys([*summary.warnings, *remarks, *summary.notes])
    whole = " ".join([summary.verdict, *said])
    more = [b.detail for b in summary.badges if b.detail not in whole]
    return [text for text in said if text not in summary.verdict] + [
        text for text in more if not any(part in text for part in said)
    ]
