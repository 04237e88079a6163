"""Measurements and results as a notebook shows them."""

import inspect
import typing
from dataclasses import is_dataclass, replace

import numpy as np
import pytest

import irt_core
from irt_core import Spectrum, creep_compliance, prony, reconstruct, superpose, time_response
from irt_core.data.notebook import Shown
from irt_core.synthetic.examples import example, examples

NAME = "<script>x</script>"


def first(key):
    return replace(example(key).measurements[0], label=NAME)


MAKERS = {
    **{entry.key: lambda key=entry.key: first(key) for entry in examples()},
    "G(t)": lambda: reconstruct(first("burgers")),
    "series": lambda: prony(reconstruct(first("burgers"))),
    "J(t)": lambda: creep_compliance(reconstruct(first("burgers"))),
    "kernel": lambda: time_response(first("impedance")),
    "master": lambda: superpose(example("isotherms").measurements[:3]),
    "reference": lambda: example().references[0],
    "empty": lambda: Spectrum([], [], []),
}


@pytest.mark.parametrize("key", MAKERS)
def test_each_has_a_table_a_short_repr_and_an_html_form_in_which_names_stay_text(key):
    value = MAKERS[key]()
    frame, text, html = value.to_frame(), repr(value), value._repr_html_()
    assert text.startswith(type(value).__name__)
    assert len(text.splitlines()) <= 10
    assert len(text) < 1000
    assert f"{len(frame):,} rows: {frame.columns[0]}" in text
    assert "<table" in html
    assert "<script" not in html


def test_the_table_has_the_numbers_in_si_and_is_a_copy():
    result = reconstruct(sweep := first("burgers"))
    assert list(sweep.to_frame()) == ["omega (rad/s)", "G' (Pa)", "G'' (Pa)"]
    frame, before = result.to_frame(), result.modulus.copy()
    np.testing.assert_array_equal(frame["G(t) (Pa)"], before)
    assert frame["reliable"].dtype == bool
    frame.loc[0, "G(t) (Pa)"] = 0
    np.testing.assert_array_equal(result.modulus, before)


def classes_in(hint):
    return [kind for part in typing.get_args(hint) for kind in classes_in(part)] or [hint]


@pytest.mark.parametrize("name", irt_core.__all__)
def test_what_a_public_function_returns_is_public_and_suits_a_notebook(name):
    value = getattr(irt_core, name)
    hint = (
        typing.get_type_hints(inspect.unwrap(value))["return"] if inspect.isfunction(value) else 0
    )
    for kind in filter(is_dataclass, classes_in(hint)):
        assert kind.__name__ in irt_core.__all__
        assert issubclass(kind, Shown)


def test_one_text_is_one_note():
    sweep = replace(first("burgers"), notes="batch 7", warnings="old")
    assert (sweep.notes, sweep.warnings) == (("batch 7",), ("old",))
    assert "batch 7" in reconstruct(sweep).summary().notes
