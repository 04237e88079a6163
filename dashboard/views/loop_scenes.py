"""The closed loop, from a sweep or from a record in time."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from dashboard.plots import sweep_traces
from dashboard.plots.live import fit
from dashboard.plots.sweep_traces import BEST, ELASTIC, THIN, VISCOUS
from dashboard.plots.traces import BLUE, GREY, ORANGE, PINK, Axis, Style, Trace, only
from dashboard.text import powers, shorten
from dashboard.views.relaxation import OMEGA, TIME
from dashboard.views.scene import Picture, Scene, in_words, signed, thinned, two_figures
from irt_core import Creep, Reconstruction, Relaxation, Settings, StepStrain
from irt_core.arrays import Flags, Floats
from irt_core.data.measurements import Reference
from irt_core.moduli.loop import Loop, closed_loop
from irt_core.relaxation.comparison import trusted
from irt_core.relaxation.summary import assumptions, readouts, verdict

RECORD = Style("points", ORANGE, 5, hollow=True)
SCORED = Style("band", GREY, alpha=0.13)
OFF_SCALE = Style("points", PINK, 7, marker="diamond")
RESIDUAL = Axis("Residual", "%", log=False)


def from_sweep(result: Reconstruction, references: Sequence[Reference] = ()) -> Scene:
    """Moduli, G(t), the moduli that come back from it, and their residuals."""
    loop, g = closed_loop(result), result.spectrum.symbol
    name, y = result.spectrum.label or "Unnamed", Axis(f"{g}′, {g}″", "Pa")
    moduli = sweep_traces.moduli(replace(result, maxwell=None))
    limits = fit([trace.y for trace in moduli])
    given = [replace(trace, style=replace(trace.style, alpha=0.4)) for trace in moduli[:2]]
    back = given + recovered(loop)
    return Scene(
        name=name,
        subject=result.spectrum,
        words=in_words(closure(loop), loop.notes, result.spectrum.notes),
        readouts=loop.readouts,
        window=sweep_traces.frequency_limits(result),
        pictures=(
            Picture("loop_moduli", f"1. {shorten(name, 40)}", OMEGA, y, moduli, limits),
            _relaxation("loop_relaxation", f"2. {g}(t)", result, references),
            Picture("loop_recovered", "3. Recovered moduli", OMEGA, y, back, limits),
            residuals("loop_residuals", f"4. (Recovered − input)/|{g}*|", loop),
        ),
        results=[loop],
        references=references,
    )


def from_record(
    record: Relaxation | StepStrain | Creep,
    settings: dict[str, Any],
    references: Sequence[Reference] = (),
) -> Scene:
    """A record, its moduli, their G(t), and how that compares with the record."""
    loop = closed_loop(record, Settings(**settings))
    result, name, g = loop.result, record.label or "Unnamed", record.symbol
    prefix = "record" if isinstance(record, Relaxation) else "transient"
    y, raw = _as_recorded(record)
    moduli = sweep_traces.moduli(replace(result, maxwell=None))
    curve = _relaxation(f"{prefix}_relaxation", f"3. {g}(t) from the moduli", result, references)
    if loop.in_time:
        label = "σ/γ" if isinstance(record, StepStrain) else "Record"
        dots = Trace(RECORD, label, *thinned(loop.in_time.time, loop.in_time.record, 70), fit=False)
        curve = replace(curve, traces=[dots, *curve.traces])
    low, high = sweep_traces.frequency_limits(result)
    first, last = fit([trace.x for trace in raw], margin=0.03)
    numbers = [r for r in readouts(result, references) if not r.key.startswith("maxwell")]
    headline = verdict(result).replace("measure to lower frequency", "record for longer")
    remarks = [
        *result.spectrum.notes,
        f"Back to {g}(t): {assumptions(result).lower().replace(':', '')}",
    ]
    remarks += [note for note in result.notes if "Maxwell fit" not in note]
    return Scene(
        name=name,
        subject=record,
        words=in_words(headline, remarks, record.notes),
        readouts=[*(r for r in loop.readouts if r.key == "record_error"), *numbers],
        window=(min(low, 1 / last), max(high, 1 / first)),
        pictures=(
            Picture(f"{prefix}_input", f"1. {shorten(name, 40)}", TIME, y, raw),
            Picture(f"{prefix}_moduli", "2. Moduli", OMEGA, Axis(f"{g}′, {g}″", "Pa"), moduli),
            curve,
            _check(f"{prefix}_check", loop, record),
        ),
        results=[result],
        references=[item for item in (record, *references) if isinstance(item, Reference)],
        tables=[result.spectrum],
    )


def closure(loop: Loop) -> str:
    """How well the loop closes."""
    if loop.error is None:
        return "The sweep spans less than two decades, which is too little to score the loop."
    return f"The moduli come back within {two_figures(100 * loop.error)} % on average."


def recovered(loop: Loop) -> list[Trace]:
    """The moduli that came back, as lines."""
    back, g = loop.recovered, loop.given.symbol
    return [
        Trace(replace(THIN, colour=BLUE), f"{g}′ recovered", back.omega, back.storage, fit=False),
        Trace(replace(THIN, colour=ORANGE), f"{g}″ recovered", back.omega, back.loss, fit=False),
    ]


def residuals(name: str, title: str, loop: Loop) -> Picture:
    """Those of the moduli, over the stretch that is scored."""
    omega, g = loop.given.omega, loop.given.symbol
    traces = [
        Trace(ELASTIC, f"{g}′", omega, 100 * loop.storage_residual),
        Trace(VISCOUS, f"{g}″", omega, 100 * loop.loss_residual),
    ]
    return _scored(name, title, OMEGA, traces, loop.scored)


def _scored(name: str, title: str, x: Axis, traces: list[Trace], scored: Flags) -> Picture:
    """Residuals on a scale that suits most of the scored ones. Others are marked at its edge."""
    at, values = traces[0].x, np.array([trace.y for trace in traces])
    usual = np.percentile(np.abs(values[:, scored] if scored.any() else values), 90)
    reach = min(np.abs(values).max(), 5 * usual)
    beyond = only(values.clip(-reach, reach), np.abs(values) > reach)
    traces = [replace(trace, y=only(trace.y, np.abs(trace.y) <= reach)) for trace in traces]
    traces += [Trace(OFF_SCALE, "Off the scale", at, row) for row in beyond]
    if scored.any():
        far = np.full(2, 1e3 * reach)
        traces.insert(0, Trace(SCORED, "Scored", at[scored][[0, -1]], -far, far))
    return Picture(name, title, x, RESIDUAL, traces, fit([np.array([-reach, reach])], log=False))


def _relaxation(
    name: str, title: str, result: Reconstruction, references: Sequence[Reference]
) -> Picture:
    traces = best_estimate(result, references)
    y = Axis(f"{result.spectrum.symbol}(t)", "Pa")
    return Picture(name, title, TIME, y, traces, sweep_traces.relaxation_limits(result))


def best_estimate(result: Reconstruction, references: Sequence[Reference] = ()) -> list[Trace]:
    """G(t) as the main view draws it, without the Maxwell tail and the automatic branches."""
    traces = sweep_traces.relaxation(replace(result, maxwell=None), references)
    return [trace for trace in traces if not trace.label.endswith(" branch")]


def _as_recorded(record: Relaxation | StepStrain | Creep) -> tuple[Axis, list[Trace]]:
    if isinstance(record, StepStrain):
        traces = []
        for name, style, values, scale, unit in (
            ("σ", RECORD, record.stress, 1, "Pa"),
            ("γ", ELASTIC, record.strain, 100, "%"),
        ):
            time, shown = thinned(record.time, values)
            peak = np.copysign(np.abs(shown).max() or 1, np.median(shown))
            traces += signed(
                style, powers(f"{name} / {scale * peak:.3g} {unit}"), time, shown / peak
            )
        return Axis("Fraction of the peak"), traces
    if isinstance(record, Creep):
        j = "J(t)" if record.symbol == "G" else "D(t)"
        return Axis(j, "1/Pa"), signed(RECORD, j, *thinned(record.time, record.compliance))
    g = f"{record.symbol}(t)"
    return Axis(g, "Pa"), signed(RECORD, g, *thinned(record.time, record.modulus))


def _check(name: str, loop: Loop, record: Relaxation | StepStrain | Creep) -> Picture:
    """The residuals against the record. Creep has none, but G(t)·J(t) cannot exceed 1."""
    result, g = loop.result, f"{record.symbol}(t)"
    if isinstance(record, Creep):
        time, compliance = thinned(record.time, record.compliance, 1000)
        at: Floats = np.interp(np.log(result.time), np.log(time), compliance)
        product = only(result.modulus * at, trusted(result))
        limit = Trace(
            replace(THIN, colour=GREY, dash="dashed"), "Upper limit", time[[0, -1]], np.ones(2)
        )
        traces = [limit, Trace(BEST, "Product", result.time, product)]
        y = Axis(f"{g} × compliance", log=False)
        return Picture(name, "4. Modulus times compliance", TIME, y, traces, (0, 1.2))
    against = "σ/γ" if isinstance(record, StepStrain) else "the record"
    title = f"4. {g} against {against}"
    if (found := loop.in_time) is None:
        return Picture(name, title, TIME, RESIDUAL, [])
    dots = Trace(Style("points", BLUE, 4), "Residual", found.time, 100 * found.residual)
    return _scored(name, title, TIME, [dots], found.scored)
