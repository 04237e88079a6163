"""The verdict, the badges and the details that head a tab."""

from dataclasses import replace

import pytest

from dashboard.notation import powers
from dashboard.views.status import status
from irt_core.data.assumptions import KINDS
from irt_core.data.summary import Badge, Readout, Remedy, ResultTable, Summary

TABLE = ResultTable(quantity="G(t)", columns={}, source=(), remarks=(("Ends", "A liquid."),))
PLAIN = Summary(name="", tag="Gt", verdict="Reliable.", extent=("", ""), tables=(TABLE,))


def test_a_warning_without_a_badge_gets_one():
    assert "badge" not in status(PLAIN)
    unfolded = status(replace(PLAIN, warnings=("It fails.",))).partition("<details")[0]
    assert 'class="badge bad"' in unfolded


def test_each_finding_is_in_the_details_once():
    badges = Badge("Liquid", "note", "A liquid."), Badge("Narrow", "good", "The band is narrow.")
    folded = status(replace(PLAIN, badges=badges)).partition("<details")[2]
    assert [folded.count(text) for text in ("A liquid.", "The band is narrow.")] == [1, 1]


def test_text_stays_text():
    text = '"><img src=x>'
    summary = replace(
        PLAIN,
        verdict=text,
        tables=(replace(TABLE, notes=(text + "!",)),),
        badges=(Badge(text, "note", text),),
        remedies=(Remedy(text, {}),),
    )
    assert "<img" not in status(summary)


@pytest.mark.parametrize(
    ("typed", "printed"),
    [
        ("t^-0.15", "t⁻⁰·¹⁵"),
        ("(2.35 ± 0.04)e+07 Pa", "(2.35 ± 0.04)×10⁷ Pa"),
        ("after 4.23e+03 s", "after 4.23×10³ s"),
        ("batch_2e+03", "batch_2e+03"),
    ],
)
def test_powers_are_raised(typed, printed):
    assert powers(typed) == printed


def test_an_assumption_alone_puts_nothing_in_doubt():
    assumed = Badge("Units assumed", "caution", "Assumed Pa.", code=next(iter(KINDS)))
    summary = replace(PLAIN, badges=(assumed,), warnings=(assumed.detail,))
    assert "badge bad" not in status(summary)
    assert "badge bad" in status(replace(summary, warnings=(assumed.detail, "It fails.")))


@pytest.mark.parametrize(
    ("value", "uncertainty", "text"),
    [(482, 4120, "480 ± 4120 K"), (-97.3, 710, "-97 ± 710 K"), (0.003, 0.04, "0.00 ± 0.04 K")],
)
def test_a_large_value_is_not_rounded_away_by_a_larger_uncertainty(value, uncertainty, text):
    assert Readout("wlf_c2", "WLF C₂", value, "K", uncertainty).text == text
