"""The equilibrium modulus that a time-domain test showed before it became a sweep."""

from dataclasses import replace

from irt_core.arrays import Indices
from irt_core.data.measurements import Spectrum
from irt_core.relaxation.auto import estimate as auto
from irt_core.relaxation.result import Estimate
from irt_core.settings import Settings, as_dict

KEY = "equilibrium_modulus"


def automatic_estimate(spectrum: Spectrum, rows: Indices, settings: Settings) -> Estimate:
    """The automatic mode's estimate. A sweep whose test reached a plateau is a solid's.

    The plateau is Gₑ unless the sweep fixes that better. It does not count where the user has
    chosen another extrapolation, or has excluded the longest times.
    """
    plateau = spectrum.findings.get("plateau_reached")
    whole = spectrum.omega[rows[0]] <= spectrum.omega.min()
    found = auto.estimate(spectrum, rows, settings)
    if not (plateau and whole and settings.low_end in ("auto", "solid")):
        return found
    if found.low_end != "solid":
        solid = auto.estimate(spectrum, rows, Settings(**as_dict(settings) | {"low_end": "solid"}))
        found = replace(solid, notes=found.notes, stage_findings=found.stage_findings)
    modulus, half_width = plateau.values["modulus"], plateau.values["half_width"]
    if found.uncertainties.get(KEY, half_width) < half_width:
        return found
    uncertainties = {**found.uncertainties, KEY: half_width}
    return replace(found, equilibrium_modulus=modulus, uncertainties=uncertainties, withheld="")
