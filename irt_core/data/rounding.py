"""Numbers rounded for a sentence."""


def two_figures(value: float) -> str:
    """A rounded number, without an exponent where it can do without."""
    return f"{float(f'{value:.2g}'):g}"
