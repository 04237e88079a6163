"""A temperature ramp: an oscillatory test in which every row has a temperature of its own."""

from dataclasses import dataclass

import numpy as np

from irt_core.arrays import Floats, Indices
from irt_core.data.measurements import Mechanical
from irt_core.data.notebook import Columns

SAME_SETTING = 0.03  # in ln ω: an instrument reports one set frequency no more widely than this


@dataclass(frozen=True, eq=False)
class TemperatureRamp(Mechanical):
    """One heating or cooling run: T in kelvin, ω in rad/s, G′ and G″ in Pa, for each row.

    The frequency is constant, or cycles through a few values. It is NaN where the file does not
    state it. `superpose` makes a master curve of a ramp, and `glass_transition` finds its T_g.
    """

    temperatures: Floats
    omega: Floats
    storage: Floats
    loss: Floats

    def __post_init__(self) -> None:
        self._freeze(temperatures=float, omega=float, storage=float, loss=float)

    def _main_table(self) -> Columns:
        columns = dict(super()._main_table())
        return {"T (K)": columns.pop("temperatures"), **columns}


def rows_by_frequency(omega: Floats) -> list[Indices]:
    """The rows at each set frequency, from the lowest. Those without a frequency come first."""
    x = np.log(np.where(np.isfinite(omega) & (omega > 0), omega, np.finfo(float).tiny))
    order = np.argsort(x, kind="stable")
    groups = np.split(order, np.flatnonzero(np.diff(x[order]) > SAME_SETTING) + 1)
    return [np.sort(rows) for rows in groups if rows.size]
