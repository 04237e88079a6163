"""The units that a visitor has asked for. Plots and read-outs are made in SI, and changed here."""

from dataclasses import dataclass, replace
from math import tau

import holoviews as hv

from dashboard.plots.axes import Axes, Axis, axes_of
from dashboard.terms import RELABELLED
from irt_core.data.summary import Readout

PASCALS = {"Pa": 1.0, "kPa": 1e3, "MPa": 1e6}
WITH_THE_MODULUS = ("Pa", "Pa·s", "Pa·s²")


@dataclass(frozen=True)
class Units:
    """Those of frequency and of modulus. Viscosity and compliance take the modulus's prefix."""

    frequency: str = "rad/s"
    modulus: str = "Pa"

    def of(self, unit: str) -> tuple[str, float]:
        """What stands in place of an SI unit, and the factor that takes a value there."""
        if unit == "rad/s" and self.frequency == "Hz":
            return "Hz", 1 / tau
        if unit in WITH_THE_MODULUS:
            return unit.replace("Pa", self.modulus), 1 / PASCALS[self.modulus]
        if unit == "1/Pa":
            return f"1/{self.modulus}", PASCALS[self.modulus]
        return unit, 1.0

    def axis(self, axis: Axis) -> Axis:
        """In hertz, ω becomes f."""
        unit, factor = self.of(axis.unit)
        limits = axis.limits and (factor * axis.limits[0], factor * axis.limits[1])
        label = axis.label.replace("ω", "f") if unit == "Hz" else axis.label
        return Axis(label, unit, axis.log, limits)

    def plot(self, plot: hv.Overlay) -> hv.Overlay:
        """Any plot in these units."""
        if self == SI:
            return plot
        given = axes_of(plot)
        axes = Axes(self.axis(given.x), self.axis(given.y))
        across, up = self.of(given.x.unit)[1], self.of(given.y.unit)[1]
        if axes == given:
            return plot
        return axes.plot(plot.label, [axes.scaled(element, across, up) for element in plot])

    def readout(self, readout: Readout) -> Readout:
        """Any read-out as it is shown: in these units, and under its label on the page."""
        if readout.key in RELABELLED:
            readout = replace(readout, label=RELABELLED[readout.key])
        unit, factor = self.of(readout.unit)
        if unit == readout.unit:
            return readout
        uncertainty = readout.uncertainty and factor * readout.uncertainty
        return replace(readout, value=factor * readout.value, unit=unit, uncertainty=uncertainty)


SI = Units()
