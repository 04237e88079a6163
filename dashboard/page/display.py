"""How one visitor wants results shown. It holds for every tab, and changes no result."""

import param


class Display(param.Parameterized):
    """The choices of the Display menu, and the width of a figure."""

    frequency_unit = param.Selector(objects={"rad/s": "rad/s", "Hz": "Hz"}, label="Frequency")
    modulus_unit = param.Selector(objects={"Pa": "Pa", "kPa": "kPa", "MPa": "MPa"}, label="Modulus")
    phase = param.Selector(
        objects={"None": "none", "tan δ": "tan", "δ": "delta"}, label="Plot of the phase"
    )
    slope_jumps = param.Selector(
        objects={"In the paper's mode": "paper", "Always": "always"}, label="Plot of slope jumps"
    )
    figure_width = param.Selector(
        default="two", objects={"One column": "one", "Two columns": "two"}, label="Width"
    )
