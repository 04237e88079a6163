"""The colours of isotherms, which are the same in the list of samples and in every plot."""

from collections.abc import Sequence

import numpy as np

# From cold to hot, at a lightness that suits both themes: red, green and blue of each stop.
STOPS = np.array([(92, 96, 224), (31, 150, 208), (0, 158, 115), (201, 160, 0), (213, 62, 40)])


def temperature_colours(temperatures: Sequence[float]) -> list[str]:
    """A colour for each, from blue for the coldest of them to red for the hottest."""
    values = np.array(temperatures, float)
    if not values.size:
        return []
    place = (values - values.min()) / (np.ptp(values) or 1)
    channels = [np.interp(place, np.linspace(0, 1, len(STOPS)), stops) for stops in STOPS.T]
    return ["#{:02x}{:02x}{:02x}".format(*rgb) for rgb in np.rint(channels).astype(int).T]
