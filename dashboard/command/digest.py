"""The little that the command says about each result."""

from collections.abc import Mapping
from typing import Any

from dashboard.command.targets import PRONY
from irt_core.data.summary import Summary
from irt_core.settings import HANDING_ON, Settings, applies

# The read-outs in the overview, by key, with a heading where the label is too long for one.
HEADINGS = {
    "zero_shear_viscosity": "",
    "equilibrium_modulus": "",
    "high_frequency_constant": "Constant",
    "master_temperature": "",
    "prony_terms": "",
    "prony_error": "",
    "loop_error": "Loop error",
    "reference_1_mrae": "MRAE",
}
REMEDIES = {"nowhere_reliable": " Check how it was read with irt inspect."}  # by a finding's code


def cells(summary: Summary) -> dict[str, str]:
    """The result's row in the overview, by heading."""
    numbers = {HEADINGS[r.key] or r.label: r.text for r in summary.readouts if r.key in HEADINGS}
    return dict([summary.extent]) | numbers


def warnings(summary: Summary) -> tuple[str, ...]:
    """Reasons to doubt the whole result, with what the command can do about them."""
    advice = {finding.detail: REMEDIES.get(finding.code, "") for finding in summary.findings}
    return tuple(warning + advice.get(warning, "") for warning in summary.warnings)


def without_effect(
    given: Mapping[str, Any], settings: Settings, summary: Summary
) -> tuple[str, ...]:
    """A flag that is ignored must not pass for one that was obeyed."""
    taken = {
        name for name in summary.setting_names if summary.tag == PRONY or name not in HANDING_ON
    }
    return tuple(
        f"--{name.replace('_', '-')} has no effect with --conditioning {settings.conditioning}, "
        "the other settings and this kind of result."
        for name in given
        if name not in taken or not applies(name, settings)
    )
