"""A property against the number of a series, and the colours of a series."""

from collections.abc import Sequence

import numpy as np

from dashboard.plots.axes import Axes, Axis, Plots, Strand
from dashboard.plots.names import short_names
from dashboard.plots.ranges import fit
from dashboard.plots.styles import GREY, Style
from dashboard.plots.temperature import temperature_colours
from irt_core.batch.trend import Trend
from irt_core.batch.typed import name_and_unit
from irt_core.data.measurements import Reference

POINTS, BARS = Style("points", size=8), Style("line", size=1.5)
LAW = Style("line", GREY, 1.4, dash="dashed")
WIDE = 5  # a series that spans this factor is coloured by its logarithm
CAP = 0.008  # half the width of an error bar's ends, as a share of the axis


def series_colours(values: Sequence[float | None]) -> list[str]:
    """From blue for the least to red for the greatest, and grey for a sample without a value."""
    known = np.array([value for value in values if value is not None], float)
    wide = known.size and known.min() > 0 and known.max() >= WIDE * known.min()
    colours = iter(temperature_colours((np.log(known) if wide else known).tolist()))
    return [GREY if value is None else next(colours) for value in values]


def plots(
    trend: Trend,
    _: Sequence[Reference] = (),
    looks: Sequence[tuple[str, Style]] = (),
) -> Plots:
    """Each sample with its 95 % interval, and the power law. Those outside its fit are hollow.

    `looks` has each sample's entry in the legend and its markers, where other plots set them.
    """
    colours = (Style("points", colour) for colour in series_colours(trend.x.tolist()))
    looks = looks or list(zip(short_names(trend.samples), colours, strict=True))
    has_law = trend.exponent is not None
    log_x, log_y = has_law and bool((trend.x > 0).all()), bool((trend.y > 0).all())
    width = np.nan_to_num(trend.half_width)
    low, high = trend.y - width, trend.y + width
    x = Axis(*name_and_unit(trend.series), log_x, fit([trend.x], log_x, 0.08))
    axes = Axes(x, Axis(trend.label, trend.unit, log_y, fit([low, trend.y, high], log_y, 0.08)))
    assert x.limits
    assert axes.y.limits
    low = np.maximum(low, axes.y.limits[0])
    sides = CAP * np.array([-1, 1, 0, 0, -1, 1]) * np.ptp(np.log(x.limits) if log_x else x.limits)
    filled, hollow, bars = list[Strand](), list[Strand](), list[Strand]()
    for n, (name, style) in enumerate(looks):
        at = slice(n, n + 1)
        point = Strand(name, style.colour, trend.x[at], trend.y[at], marker=style.marker)
        (hollow if has_law and not trend.fitted[n] else filled).append(point)
        if width[n]:
            across = trend.x[n] * np.exp(sides) if log_x else trend.x[n] + sides
            bars.append(Strand(name, style.colour, across, np.repeat([low[n], high[n]], 3)))
    traces = [
        axes.family(POINTS, trend.label, filled),
        axes.family(Style("points", size=8, hollow=True), "Not in the fit", hollow),
        axes.family(BARS, "95 % interval", bars, listed=False),
    ]
    if trend.exponent is not None and trend.prefactor is not None:
        along = np.geomspace(trend.x[trend.fitted].min(), trend.x[trend.fitted].max(), 50)
        law = trend.prefactor * along**trend.exponent
        traces.insert(0, axes.trace(LAW, f"Power law, exponent {trend.exponent_text}", along, law))
    # On the page a plot's name fixes its scales.
    name = "trend" + "_linear_x" * (not log_x) + "_linear_y" * (not log_y)
    return {name: axes.plot(f"{trend.label} against {x.label}", traces)}
