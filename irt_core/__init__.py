"""The relaxation modulus G(t) from a frequency sweep, by the i-Rheo-Tempo method.

The names in `__all__` are the public interface; the modules behind them are private.
Everything is in SI units: rad/s, Pa, s.
"""

from irt_core.batch.difference import Difference, compare
from irt_core.batch.table import BatchTable, batch_table
from irt_core.batch.trend import Trend
from irt_core.data.derivation import Derivation
from irt_core.data.displacement import Displacement
from irt_core.data.measurements import (
    Creep,
    Measurement,
    Relaxation,
    Response,
    Spectrum,
    StepStrain,
)
from irt_core.data.ramp import TemperatureRamp
from irt_core.data.summary import Badge, Findings
from irt_core.data.uncertainty import Uncertainty
from irt_core.derived.creep import CreepCompliance, creep_compliance
from irt_core.derived.prony import prony
from irt_core.derived.series import PronySeries
from irt_core.errors import InputError
from irt_core.export.cards.card import check_card, material_card
from irt_core.export.cards.result import MaterialCard
from irt_core.laboratory.properties import MaterialProperties, material_properties
from irt_core.laboratory.replicates import average
from irt_core.laboratory.spectrum import RelaxationSpectrum, relaxation_spectrum
from irt_core.moduli.conversion import to_moduli
from irt_core.ramps.transition import GlassTransition, glass_transition
from irt_core.reading.files import read
from irt_core.relaxation.reconstruction import reconstruct
from irt_core.relaxation.result import Reconstruction
from irt_core.response.inversion import time_response
from irt_core.response.result import TimeResponse
from irt_core.settings import Settings
from irt_core.superposition.master_curve import superpose
from irt_core.superposition.result import MasterCurve
from irt_core.version import __version__

__all__ = [
    "Badge",
    "BatchTable",
    "Creep",
    "CreepCompliance",
    "Derivation",
    "Difference",
    "Displacement",
    "Findings",
    "GlassTransition",
    "InputError",
    "MasterCurve",
    "MaterialCard",
    "MaterialProperties",
    "Measurement",
    "PronySeries",
    "Reconstruction",
    "Relaxation",
    "RelaxationSpectrum",
    "Response",
    "Settings",
    "Spectrum",
    "StepStrain",
    "TemperatureRamp",
    "TimeResponse",
    "Trend",
    "Uncertainty",
    "__version__",
    "average",
    "batch_table",
    "check_card",
    "compare",
    "creep_compliance",
    "glass_transition",
    "material_card",
    "material_properties",
    "prony",
    "read",
    "reconstruct",
    "relaxation_spectrum",
    "superpose",
    "time_response",
    "to_moduli",
]
