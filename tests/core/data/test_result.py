"""Every kind of result answers the same questions."""

from dataclasses import replace

import numpy as np
import pytest

from irt_core import Settings, Spectrum, reconstruct, time_response
from irt_core.data.result import summaries
from irt_core.data.spans import extent
from irt_core.moduli.loop import closed_loop
from irt_core.synthetic.examples import example

[SWEEP], [EXACT] = example("burgers").measurements, example("burgers").references
AUTO, PAPER = (reconstruct(SWEEP, Settings(conditioning=mode)) for mode in ("auto", "paper"))
KERNEL = time_response(example("permittivity").measurements[0])
LOOP = closed_loop(AUTO)


@pytest.mark.parametrize(
    ("result", "tag", "quantities", "verdict"),
    [
        (AUTO, "Gt", ["G(t)"], "Reliable from"),
        (PAPER, "Gt", ["G(t)"], "Above the threshold from"),
        (replace(AUTO, spectrum=replace(SWEEP, symbol="E")), "Et", ["E(t)"], "Reliable from"),
        (LOOP, "loop", ["G*(ω) after the closed loop", "G(t)"], "The moduli come back within"),
        (KERNEL, "kernel", ["φ(t)"], "Reliable from"),
        (SWEEP, "moduli", ["G*(ω)"], "G′ and G″ at"),
    ],
)
def test_each_result_has_a_name_a_verdict_and_whole_tables(result, tag, quantities, verdict):
    summary = result.summary()
    assert summary.name
    assert summary.tag == tag
    assert summary.verdict.startswith(verdict)
    assert set(result.notes) <= set(summary.notes)
    assert not summary.warnings
    assert [table.quantity for table in summary.tables] == quantities
    for table in summary.tables:
        assert len({column.shape for column in table.columns.values()}) == 1
        assert any("SHA-256" in topic for topic, _ in table.source)


def test_the_papers_mode_is_a_property_and_its_public_fields_stay_none():
    assert (PAPER.paper_mode, AUTO.paper_mode) == (True, False)
    assert PAPER.reliable is PAPER.lower is PAPER.upper is None
    assert PAPER.trusted[0]
    assert AUTO.trusted is AUTO.reliable


def test_each_result_is_scored_on_its_own_references():
    scored, unscored = ({r.key for r in s.readouts} for s in summaries([LOOP, LOOP], [[EXACT], []]))
    assert scored - unscored == {"reference_1_mrae"}
    assert "loop_error" in unscored


def test_a_result_without_a_name_is_called_by_its_number():
    names = [s.name for s in summaries([SWEEP, replace(SWEEP, label="")])]
    assert names == [SWEEP.label, "Sample 2"]


@pytest.mark.parametrize("result", [AUTO, KERNEL])
def test_a_curve_that_is_nowhere_reliable_warns(result):
    summary = replace(result, reliable=np.zeros_like(result.reliable)).summary()
    assert summary.warnings == (summary.findings["nowhere_reliable"].detail,)
    assert summary.extent == ("Reliable", "nowhere")


def test_an_extent_says_when_it_has_gaps():
    time = np.array([0.01, 0.1, 1, 10])
    assert extent(time, np.array([True, True, True, False])) == "10 ms to 1 s"
    assert extent(time, np.array([True, False, True, True])) == "10 ms to 10 s, in parts"


def test_a_missing_frequency_does_not_hide_the_range_of_the_others():
    assert Spectrum([1, np.nan, 5], [1] * 3, [1] * 3).summary().extent[1] == "1 to 5 rad/s"
    assert Spectrum([], [], []).summary().extent[1] == "no frequency"
