"""What a master curve adds to its summary when it was not measured as frequency sweeps."""

from collections.abc import Sequence

import numpy as np

from irt_core.arrays import Floats
from irt_core.data.measurements import Measurement
from irt_core.data.ramp import TemperatureRamp
from irt_core.data.summary import ResultTable
from irt_core.ramps.isotherms import pooled
from irt_core.ramps.transition import GlassTransition, glass_transition
from irt_core.superposition.in_time.alignment import TimeAlignment


def transition_of(measured: Sequence[Measurement]) -> GlassTransition | None:
    """T_g of the ramps among them, pooled."""
    ramps = [m for m in measured if isinstance(m, TemperatureRamp)]
    return glass_transition(pooled(ramps)) if ramps else None


def reduced_tests(
    alignment: TimeAlignment, log_shift: Floats, vertical_shift: Floats, symbol: str
) -> ResultTable:
    """The points of the isotherms in use, by rising t/a_T. The shifts are by position."""
    sizes = [decay.x.size for decay in alignment.decays]
    position = np.repeat([isotherm.position for isotherm in alignment.isotherms], sizes)
    x, y = np.hstack([[decay.x, decay.y] for decay in alignment.decays])
    time, size = np.exp(-x) / 10 ** log_shift[position], np.exp(y) * vertical_shift[position]
    name, order = alignment.quantity(symbol), np.argsort(time)
    header, values = (f"{name} (1/Pa)", 1 / size) if alignment.is_creep else (f"{name} (Pa)", size)
    return ResultTable(
        quantity=f"shifted isotherms {name}",
        columns={"t/aT (s)": time[order], header: values[order], "from isotherm": position[order]},
        source=(),
    )
