"""What is said and exported of a reference, a rejected Maxwell tail, and tensile data."""

from dataclasses import replace

import numpy as np
import pytest

from irt_core import Relaxation, Settings, reconstruct
from irt_core.export.tables import to_csv, to_excel
from irt_core.synthetic import materials
from irt_core.synthetic.materials import sample

SWEEP = sample(materials.maxwell(1e3, 1.0), 0.01, 100)
BROAD = sample(materials.maxwell([1e3, 30], [0.1, 10]), 0.01, 100)


@pytest.mark.parametrize(
    ("time", "words"), [([1e3, 1e4], "does not overlap"), ([-1, 1], "fewer than two")]
)
def test_a_reference_without_an_error_figure_has_a_reason(time, words):
    near = Relaxation([0.1, 1], 1e3 * np.exp([-0.1, -1]))
    result, references = reconstruct(SWEEP), [near, Relaxation(time, [2, 1])]
    summary = result.summary(references)
    assert [r.key for r in summary.readouts if "reference" in r.key] == ["reference_1_mrae"]
    finding = summary.findings["reference_unscored"]
    assert finding.values == {"number": 2}
    assert words in finding.detail
    assert finding.detail.encode() in to_csv([result], references)


def test_a_rejected_maxwell_tail_has_no_numbers_in_an_export():
    good, rejected = (reconstruct(s, Settings(conditioning="paper")) for s in (SWEEP, BROAD))
    assert rejected.maxwell
    assert not rejected.maxwell_shown
    assert rejected.to_frame()["maxwell_tail (Pa)"].isna().all()
    assert good.to_frame()["maxwell_tail (Pa)"].notna().all()
    assert to_excel([rejected])


def test_what_is_said_of_tensile_data_names_its_own_modulus():
    drift = np.linspace(1.3, 1, SWEEP.omega.size)
    sweep = replace(SWEEP, storage=SWEEP.storage * drift, loss=SWEEP.loss * drift, symbol="E")
    summary = reconstruct(sweep, Settings(instrument_limits=False)).summary()
    said = " ".join([summary.verdict, *summary.notes, *(b.detail for b in summary.badges)])
    assert "E(t)" in said
    assert "G(t)" not in said
