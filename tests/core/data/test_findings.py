"""Findings are asked for by code, and the manual lists every code."""

import ast
import pickle
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import irt_core
from irt_core import (
    Badge,
    Derivation,
    Findings,
    InputError,
    Relaxation,
    Settings,
    Uncertainty,
    creep_compliance,
    prony,
    reconstruct,
    superpose,
    time_response,
    to_moduli,
)
from irt_core.moduli.loop import closed_loop
from irt_core.synthetic.examples import example
from tests.create_data.series import OLEFIN

LIBRARY = Path(irt_core.__file__).parent
[SWEEP] = example("burgers").measurements
RESULT = reconstruct(SWEEP)
MASTER = superpose(OLEFIN.sweeps())


def codes_in_the_library():
    """The code of each `Badge(...)` in the source. It must be written out there."""
    for path in LIBRARY.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "Badge":
                code = next((k.value for k in node.keywords if k.arg == "code"), None)
                if path.name not in ("stored.py", "provenance_block.py"):  # they only restore
                    assert isinstance(code, ast.Constant), f"{path}:{node.lineno} has no code"
                    yield code.value


def test_the_manual_lists_every_code_once_and_no_other():
    manual = (LIBRARY.parent / "docs" / "library.md").read_text("utf-8")
    section = manual.partition("\n### Codes\n")[2].partition("\n## ")[0]
    listed = re.findall(r"^\| `(\w+)` \|", section, re.M)
    assert sorted(listed) == sorted(set(codes_in_the_library()))


def test_findings_are_a_tuple_that_answers_to_codes():
    fine, grave = Badge("Fine", "good", code="fine"), Badge("Grave", "bad", code="grave")
    found = pickle.loads(pickle.dumps(Findings([fine, grave, Badge("Note", "note")])))
    assert (found["grave"], found.get("fine"), found.get("absent")) == (grave, fine, None)
    assert (found[0], found[:2]) == (fine, (fine, grave))
    assert ["fine" in found, fine in found, "Fine" in found] == [True, True, False]
    assert (found.level, Findings().level) == ("bad", "good")
    with pytest.raises(KeyError, match="'fine', 'grave'"):
        found["absent"]


@pytest.mark.parametrize(
    "make",
    [
        lambda: SWEEP,
        lambda: RESULT,
        lambda: MASTER,
        lambda: reconstruct(SWEEP, Settings(conditioning="paper")),
        lambda: prony(RESULT),
        lambda: creep_compliance(RESULT),
        lambda: closed_loop(RESULT),
        lambda: time_response(example("permittivity").measurements[0], Settings(left_out=[3])),
    ],
)
def test_a_result_and_its_summary_have_the_same_findings(make):
    result = make()
    assert isinstance(result.findings, Findings)
    assert result.findings == result.summary().findings == result.summary().badges
    assert all(result.findings.codes)


def test_the_values_behind_the_words():
    result = reconstruct(SWEEP, Settings(left_out=[3, 4]))
    found, kept = result.findings, result.reliable
    assert found["points_excluded"].values == {"count": 2}
    assert found["points_excluded"].detail in result.notes
    assert found["consistent"].values["disagreement"] == result.consistency.effect
    assert found["extrapolation"].values["low_end"] == "liquid"
    half_width = np.median((result.upper / result.modulus - 1)[kept])
    assert found["band"].values["half_width"] == pytest.approx(half_width)


def test_an_extrapolation_that_the_data_contradicts_has_a_remedy():
    result = reconstruct(SWEEP, Settings(low_end="solid", high_end="solvent"))
    assert result.findings["extrapolation_inconsistent"].detail in result.notes
    assert {"low_end": "auto", "high_end": "auto"} in [
        r.settings for r in result.summary().remedies
    ]


def test_the_findings_of_a_time_domain_test_reach_its_result():
    time = np.geomspace(1e-3, 10, 60)
    modulus = 1000 * np.exp(-time)
    modulus[20], time[0] = np.nan, -1
    sweep = to_moduli(Relaxation(time, modulus, notes=("The lid was left out.",)))
    assert sweep.derived_from == "time_domain"
    finding = reconstruct(sweep).findings["rows_excluded"]
    assert finding.values == {"count": 2}
    assert "lid" not in finding.detail


@pytest.mark.parametrize("sweep", [SWEEP, MASTER.spectrum])
def test_a_warning_is_not_taken_for_a_doubt_about_superposition(sweep):
    result = reconstruct(replace(sweep, warnings=("The sample slipped.",)))
    for made in result, prony(result), creep_compliance(result):
        assert made.findings["sweep_in_doubt"].detail == "The sample slipped."
        assert "master_curve_in_doubt" not in made.findings
        assert "master curve" not in made.verdict


def test_doubtful_shifts_put_the_master_curve_in_doubt():
    result = reconstruct(superpose(OLEFIN.sweeps(), moved_by={0: 0.5}).spectrum)
    assert "master_curve_in_doubt" in result.findings
    assert "sweep_in_doubt" not in result.findings


def test_an_uncertainty_implies_no_derivation():
    stated = replace(SWEEP, uncertainty=Uncertainty(np.full((SWEEP.omega.size, 1), 1e-4)))
    assert (stated.derived_from, MASTER.spectrum.derived_from) == (None, "isotherms")
    mean = replace(stated, derivation=Derivation("replicates"))
    assert [s.has_instrument_errors for s in (SWEEP, stated, mean)] == [True, False, True]


def test_a_derivation_is_checked():
    with pytest.raises(InputError, match="time_domain"):
        Derivation("guess")
    with pytest.raises(InputError, match="Derivation"):
        replace(SWEEP, derivation="isotherms")
