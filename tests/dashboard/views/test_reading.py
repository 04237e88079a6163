"""The reader's questions can be answered in the page's form, and on the command line."""

import pytest

from dashboard.command import main
from dashboard.page.frame import Page
from dashboard.page.opening import open_file
from dashboard.text import Text
from dashboard.views import VIEWS
from irt_core.reading.files import LAYOUTS
from tests.core.reading import quirks
from tests.core.reading.conftest import lines
from tests.core.reading.samples import ASKING, A, B, W


def answered(data, columns, units):
    """Open a file that is asked about, and choose only from the lists and the button."""
    page = Page(VIEWS, {"view": "file"})
    open_file(page.store, "a.csv", data)
    assert page.store.unread
    form = page.view.form
    title = next(title for title, layout in LAYOUTS.items() if set(layout) == set(columns))
    form._read_as.widget.value = title
    for key, (column, _, _) in zip(LAYOUTS[title], form._rows, strict=False):
        column.widget.value = next(text for text, n in column._items.items() if n == columns[key])
    for key, (_, unit, _) in zip(LAYOUTS[title], form._rows, strict=False):
        if key in units:
            unit.widget.value = next(t for t, name in unit._items.items() if name == units[key])
    if page.store.unread:
        assert form._accept_row.visible
        form._accept.clicks += 1
    assert not page.store.unread
    return page.store.selected.source


@pytest.mark.slow
@pytest.mark.parametrize("name", ASKING)
def test_the_form_answers_each_kind_of_question(name):
    text, _, columns, units, is_right = ASKING[name]
    assert is_right(answered(text.encode(), columns, units))


def test_the_form_answers_the_questions_of_random_tables():
    cases = (case for seed in range(150) if "logarithms" in (case := quirks.build(seed)).quirks)
    asked = [case for case in cases if quirks.judge(case) == "asked"]
    assert len(asked) > 5
    for case in asked:
        answer = case.answers[0]
        units = {key: unit.replace("cm2", "cm²") for key, unit in answer["units"].items()}
        assert quirks.is_reading_of(answered(case.data, answer["columns"], units), case.sweeps[0])


@pytest.mark.parametrize("name", ASKING)
def test_the_command_answers_each_kind_of_question(tmp_path, name):
    text, _, columns, units, _ = ASKING[name]
    (file := tmp_path / "a.csv").write_text(text, encoding="utf-8")
    flags = [f"--column={key}={column}" for key, column in columns.items()]
    flags += [f"--unit={key}={unit}" for key, unit in units.items()]
    assert (main(["inspect", str(file)]), main(["inspect", str(file), *flags])) == (1, 0)


def test_a_unit_that_is_chosen_applies_to_every_specimen_in_the_table():
    page = Page(VIEWS, {"view": "file"})
    names = "w,G' (lb),G'' (lb),w,G' (lb),G'' (lb)\n"
    open_file(page.store, "a.csv", (names + lines(W, A, B, W, 2 * A, 2 * B)).encode())
    for _, unit, _ in page.view.form._rows[1:3]:
        unit.widget.value = "Pa"
    assert len(page.store.file_of(page.store.selected.source).survey.measurements) == 2


def test_the_temperature_is_shown_with_its_source():
    page = Page(VIEWS, {"view": "file"})
    open_file(page.store, "a.csv", ("w,G',G'',T (K)\n" + lines(W, A, B, 300)).encode())
    assert "Temperature: 26.85 °C, as measured in column 4" in page.view.summary.value


def test_an_impedance_is_listed_in_its_two_parts():
    page = Page(VIEWS, {"view": "file"})
    open_file(
        page.store,
        "a.csv",
        b"f (Hz),Z' (ohm),Z'' (ohm)\n1,90,-7\n10,60,-31\n100,20,-12\n1000,10,-2\n",
    )
    shown = "".join(text.value for text in page.view.__panel__().select(Text))
    assert "<th>−Z″ (Ω)</th>" in shown
    assert "<td>60</td><td>31</td>" in shown
