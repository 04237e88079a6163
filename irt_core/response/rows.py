"""Which rows of a response are used."""

import numpy as np

from irt_core.arrays import Complexes, Floats
from irt_core.data.measurements import Response
from irt_core.data.selection import Selection, select
from irt_core.errors import InputError
from irt_core.numerics.curves.samples import spikes
from irt_core.settings import Settings

LARGEST = 1e60
END_ROWS = 8  # an end row is judged against so many
STRAY, LEAST_STRAY = 4.0, 0.03  # its miss over theirs, and over |F|
WIDEST_END_STEP = 1.5  # over the next step in ln ω; a row further out cannot be judged


def usable_rows(response: Response, settings: Settings) -> Selection:
    """Those that the settings allow, less unusable rows and, in the automatic mode, outliers."""
    omega, value = response.omega, response.value
    flaws = {
        "a value is missing or infinite": ~np.isfinite(value),
        "a value is beyond 1e60": np.maximum(*np.abs([value.real, value.imag])) > LARGEST,
        "both parts are zero": value == 0,
    }
    selection = select(omega, settings, flaws)
    if settings.conditioning == "auto":
        rows, outliers = selection.rows, np.zeros(omega.size, bool)
        outliers[rows] = spikes(value[rows])
        for inwards in rows, rows[::-1]:
            outliers[inwards[0]] |= _strays(omega[inwards], value[inwards])
        flaws["far from the points on either side"] = outliers
        selection = select(omega, settings, flaws)
    used = value[selection.rows]
    if min(np.abs(used.imag).max(), np.abs(used.real).max()) < 1 / LARGEST:
        raise InputError(
            "One part of the response is zero throughout. Give it as complex numbers, "
            "real + 1j * imaginary, or check the columns chosen."
        )
    return selection


def _strays(omega: Floats, value: Complexes) -> bool:
    """Whether the first row lies far off the line of those that follow, as they do not."""
    if value.size < 2 * END_ROWS:
        return False
    steps, y = np.abs(np.diff(np.log(omega[:3]))), value[:END_ROWS]
    # In the logarithm, a power law is a straight line.
    bends = np.abs(np.diff(np.log(y[1:] / y[:-1])))
    even = steps[1] / WIDEST_END_STEP < steps[0] < WIDEST_END_STEP * steps[1]
    return bool(even and bends[0] > max(STRAY * float(bends[1:].max()), LEAST_STRAY))
