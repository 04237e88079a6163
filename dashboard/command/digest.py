"""The little that the command says about each result."""

from argparse import Namespace
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from dashboard.command.targets import MASTER, PRONY
from dashboard.formats import ExportFormat
from dashboard.plots.fonts import missing_letters
from dashboard.plots.printed import KINDS, WITH_GLYPHS
from irt_core.data.measurements import Reference
from irt_core.data.summary import Summary
from irt_core.settings import HANDING_ON, OF_A_MASTER_CURVE, OF_THE_PROPERTIES, Settings, applies

# The read-outs in the overview, by key, with a heading where the label is too long for one.
HEADINGS = {
    "zero_shear_viscosity": "",
    "equilibrium_modulus": "",
    "plateau_modulus": "",
    "terminal_time": "",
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
    if sharp := summary.findings.get("discrete_modes"):  # the data is sound
        advice = dict.fromkeys(filter(advice.get, advice), f" {sharp.detail}")
    return tuple(warning + advice.get(warning, "") for warning in summary.warnings)


def without_effect(
    given: Mapping[str, Any], settings: Settings, summary: Summary, tabled: bool
) -> tuple[str, ...]:
    """A flag that is ignored must not pass for one that was obeyed."""
    idle = {
        name: f"with --conditioning {settings.conditioning}, the other settings and this kind "
        "of result"
        for name in given
        if name not in summary.setting_names or not applies(name, settings)
    }
    if summary.tag == "moduli":
        idle.pop("deformation", None)
    if summary.tag != PRONY:
        idle |= {name: "without --to prony or a card" for name in given if name in HANDING_ON}
    if summary.tag != "properties" and not tabled:
        why = "without --to properties or --table"
        idle |= {name: why for name in given if name in OF_THE_PROPERTIES}
    if summary.tag != MASTER:
        idle |= {name: "without --master" for name in given if name in OF_A_MASTER_CURVE}
    return tuple(f"--{name.replace('_', '-')} has no effect {why}." for name, why in idle.items())


def unused_references(references: Sequence[Reference], summary: Summary) -> tuple[str, ...]:
    """A warning if the result was scored against none of them."""
    if not references or any(r.key.startswith("reference") for r in summary.readouts):
        return ()
    return ("--reference gives no score, since this result has no G(t) at the reference's times.",)


def idle_flags(args: Namespace, formats: Sequence[ExportFormat], master: bool) -> Iterator[str]:
    """Warnings of the flags that have no effect on any file."""
    if args.figure_width and not any(f.suffix in KINDS for f in formats):
        yield f"--figure-width has no effect without one of {', '.join(KINDS)} in --format."
    if (master or args.average) and (args.jobs or 1) > 1:
        yield "--jobs has no effect on a master curve or a mean, which one process makes."


def unprintable(formats: Sequence[ExportFormat], names: Sequence[str]) -> tuple[str, ...]:
    """A warning if a figure will lack some letters of these names."""
    warning = any(f.suffix in WITH_GLYPHS for f in formats) and missing_letters(names)
    return (warning,) if warning else ()
