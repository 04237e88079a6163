"""The one table of export formats."""

import pickle

import numpy as np
import pytest

from dashboard.formats import FORMATS, formats_for
from irt_core import InputError, Reconstruction, TimeResponse, reconstruct
from irt_core.data.summary import Readout, ResultTable, Summary
from irt_core.synthetic.examples import example

RESULT = reconstruct(example("burgers").measurements[0])


class Shifts:
    """A kind of result that no exporter has heard of."""

    def summary(self, references=()):
        tables = tuple(
            ResultTable(
                quantity=name,
                columns={name: np.array([0.5, 2.0])},
                source=(),
                verdict="It holds.",
                readouts=(Readout("c1", "C₁", 17.4, ""),),
            )
            for name in ("a_T", "b_T")
        )
        return Summary(name="", tag="shifts", verdict="", extent=("", ""), tables=tables)


def test_a_new_kind_of_result_needs_only_its_summary_to_be_exported():
    text = FORMATS["csv"].write([Shifts()]).decode()
    assert text.count("# Sample: Sample 1\n") == text.count("# Verdict: It holds.\n") == 2
    assert "# c1: 17.4\n" in text
    assert text.endswith("b_T\n0.5\n2.0\n")
    assert FORMATS["xlsx"].write([Shifts()]).startswith(b"PK")


def test_only_the_formats_that_suit_are_offered():
    labels = ["CSV", "Excel", ".gt", "SVG", "PDF", "PNG", "Report"]
    assert [f.label for f in formats_for(Reconstruction)] == labels
    labels.remove(".gt")
    assert [f.label for f in formats_for(Reconstruction, several=True)] == labels
    assert [f.label for f in formats_for(Reconstruction, TimeResponse)] == labels


def test_a_format_refuses_what_it_cannot_hold_instead_of_dropping_it():
    with pytest.raises(InputError, match=r"holds G\(t\) alone"):
        FORMATS["gt"].write([RESULT.spectrum])
    with pytest.raises(InputError, match="room for 1 of the 2 results"):
        FORMATS["gt"].write([RESULT, RESULT])


def test_every_format_can_go_to_a_worker_process():
    copies = pickle.loads(pickle.dumps(FORMATS))
    assert list(copies) == list(FORMATS)
    assert copies["gt"].write([RESULT]) == FORMATS["gt"].write([RESULT])
