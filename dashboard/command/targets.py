"""What `--to` can ask for."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from irt_core.data.deformation import with_deformation
from irt_core.data.displacement import Displacement
from irt_core.data.measurements import Creep, Measurement, Reference, Response, Spectrum
from irt_core.data.ramp import TemperatureRamp
from irt_core.data.result import Result
from irt_core.derived.creep import creep_compliance
from irt_core.derived.prony import prony
from irt_core.errors import InputError
from irt_core.export.cards.isotherms import source_for
from irt_core.laboratory.properties import material_properties
from irt_core.laboratory.spectrum import relaxation_spectrum
from irt_core.moduli.conversion import to_moduli
from irt_core.moduli.loop import closed_loop
from irt_core.ramps.transition import glass_transition
from irt_core.relaxation.reconstruction import reconstruct
from irt_core.response.inversion import time_response
from irt_core.settings import Settings

TIME, MASTER, PRONY, TRANSITION = "time", "master", "prony", "tg"


@dataclass(frozen=True)
class Target:
    """Its words in the help, how it is computed, and the tags that its results' files end in."""

    meaning: str
    compute: Callable[[Measurement, Settings], Result]
    tags: tuple[str, ...]


def _time(measurement: Measurement, settings: Settings) -> Result:
    if isinstance(measurement, Response):
        return time_response(measurement, settings)
    return reconstruct(_moduli(measurement, settings), settings)


def _moduli(measurement: Measurement, settings: Settings) -> Spectrum:
    mechanical = with_deformation(_mechanical(measurement, "moduli"), settings.deformation)
    return mechanical if isinstance(mechanical, Spectrum) else to_moduli(mechanical)


def _loop(measurement: Measurement, settings: Settings) -> Result:
    return closed_loop(_mechanical(measurement, "loop"), settings)


def _prony(measurement: Measurement, settings: Settings) -> Result:
    result = reconstruct(_moduli(_mechanical(measurement, PRONY), settings), settings)
    return prony(source_for(result, settings.solver))


def _properties(measurement: Measurement, settings: Settings) -> Result:
    sweep = _moduli(_mechanical(measurement, "properties"), settings)
    return material_properties(reconstruct(sweep, settings))


def _spectrum(measurement: Measurement, settings: Settings) -> Result:
    sweep = _moduli(_mechanical(measurement, "spectrum"), settings)
    return relaxation_spectrum(reconstruct(sweep, settings))


def _creep(measurement: Measurement, settings: Settings) -> Result:
    if isinstance(measurement, Displacement):  # a bead gives J(t) directly
        return measurement
    sweep = _moduli(_mechanical(measurement, "creep"), settings)
    return creep_compliance(reconstruct(sweep, settings))


def _transition(measurement: Measurement, _: Settings) -> Result:
    if not isinstance(measurement, TemperatureRamp):
        raise InputError(f"Only a temperature ramp shows Tg. Leave out --to {TRANSITION}.")
    return glass_transition(measurement)


def _mechanical(measurement: Measurement, target: str) -> Spectrum | Reference | Creep:
    if isinstance(measurement, Displacement):
        return measurement.creep()
    if not isinstance(measurement, Spectrum | Reference | Creep):
        raise InputError(f"A response has no moduli. Leave out --to {target}.")
    return measurement


TARGETS: Mapping[str, Target] = {
    TIME: Target("G(t) or a kernel (default)", _time, ("Gt", "Et", "kernel")),
    "moduli": Target("G′ and G″", _moduli, ("moduli",)),
    MASTER: Target("the master curve and its shifts alone", _moduli, ("master",)),
    TRANSITION: Target("Tg of a temperature ramp", _transition, ("Tg",)),
    "loop": Target("back to G′ and G″ again", _loop, ("loop",)),
    "creep": Target("the creep compliance J(t)", _creep, ("Jt", "Dt")),
    "properties": Target("the crossover, plateau and other numbers", _properties, ("properties",)),
    "spectrum": Target("the relaxation spectrum H(τ)", _spectrum, ("spectrum",)),
    PRONY: Target("a Prony series, which a solver's card implies", _prony, (PRONY,)),
}
