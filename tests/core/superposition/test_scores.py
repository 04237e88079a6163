"""The scoring script beside the corpus, and the corpus's own files of isotherms."""

import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

from irt_core import read, reconstruct, superpose


@pytest.mark.slow
@pytest.mark.parametrize("check", ["exact", "real"])
def test_the_master_curves_meet_every_mark(corpus, check):
    command = [sys.executable, corpus.parent / "superposition.py", check]
    scored = subprocess.run(command, capture_output=True, text=True, check=False)
    assert scored.returncode == 0, scored.stdout + scored.stderr


@pytest.mark.slow
def test_real_sets_get_the_grade_that_a_rheologist_would_give(corpus):
    command = [sys.executable, corpus.parent / "dma_to_card.py", "real"]
    scored = subprocess.run(command, capture_output=True, text=True, check=False)
    assert scored.returncode == 0, scored.stdout + scored.stderr


@pytest.mark.parametrize(
    ("name", "decades"), [("trios_lims_20_temperatures.txt", 14), ("epdm_rubber_long_table.csv", 7)]
)
def test_a_real_master_curve_has_no_gap_and_slows_as_it_cools(corpus, name, decades):
    master = superpose(sorted(read(corpus / name), key=lambda sweep: sweep.temperature))
    assert not master.warnings
    assert (np.diff(master.log_shift) < 0).all()
    assert np.diff(np.log10(master.spectrum.omega)).max() < 0.2
    result = reconstruct(master.spectrum)
    assert np.ptp(np.log10(result.time[result.reliable])) > decades
    assert name in dict(master.spectrum.provenance)["Input"]


def test_free_levels_that_do_not_mend_a_failure_are_part_of_the_errors(corpus):
    sweeps = read(corpus.parent / "isotherms" / "bitumen.csv")
    nameless = [replace(sweep, temperature=None) for sweep in sweeps]
    master = superpose(nameless, reference=nameless[3])
    apart = np.abs(master.log_shift - superpose(sweeps, reference=sweeps[3]).log_shift)
    assert not master.passed
    assert (apart <= 2.5 * master.log_shift_error).all()
