"""The instrument's inertia in a creep test, which takes Iω² from the storage modulus."""

import numpy as np
from scipy.optimize import lsq_linear

from irt_core.arrays import Complexes, Floats
from irt_core.data.summary import Badge
from irt_core.moduli.loading import could_be_inertia
from irt_core.moduli.record import ConditionedRecord

FITTED = np.geomspace(0.02, 1.5, 30)  # the frequencies of the fit, over that where inertia rules
MODES = np.geomspace(0.5, 100, 12)  # its relaxation times, times that frequency
PROBES = 60
RULING_ANGLE = 3 * np.pi / 4  # of the uncorrected G*, where nothing rings
MISFIT = 0.003  # of the moduli: what the fit is allowed beside their own errors
NEGLIGIBLE = 0.1  # Iω² over |G*| at the highest frequency; less could not have caused the lag
UNCERTAINTY = 0.03  # of I: modes that are faster than the fit's look like less inertia
NARROWEST = 4.0  # the least ratio of the highest frequency to the lowest


def without_inertia(record: ConditionedRecord, ringing: float | None) -> ConditionedRecord:
    """The sample's own moduli, up to the frequency at which the inertia is as large as they are.

    `ringing` is the frequency at which the creep curve rings, if it does.
    """
    low, high = record.window
    omega = np.geomspace(low, high, PROBES)
    modulus = record.modulus(omega)
    ruled = (modulus.real < 0) & (np.abs(np.angle(modulus)) > RULING_ANGLE)
    ruling = ringing or omega[ruled].min(initial=high / FITTED[-1])
    inertia = _inertia(record, ruling)
    share = inertia * omega**2 / np.abs(modulus + inertia * omega**2)
    if ringing is None and (share[-1] < NEGLIGIBLE or not could_be_inertia(1 / ruling, inertia)):
        return record
    highest = min(omega[np.logical_and.accumulate(share < 1)].max(initial=low), ringing or high)
    highest = min(max(highest, NARROWEST * low), high)

    def covariance_factor(omega: Floats, own: Complexes) -> Complexes:
        term = inertia * omega**2
        return np.column_stack([record.covariance_factor(omega, own - term), UNCERTAINTY * term])

    found = f"rings at {ringing:.3g} rad/s" if ringing else "lags at its start"
    note = (
        f"The instrument's inertia was corrected for: the creep curve {found}, "
        f"as {inertia:.3g} Pa·s² would make it"
    )
    note += f". Above {highest:.3g} rad/s it outweighs the sample." if highest < high else "."
    values = {"inertia": inertia, "omega_max": float(highest)}
    finding = Badge("Inertia corrected", "note", note, code="inertia_corrected", values=values)
    return ConditionedRecord(
        lambda omega: record.modulus(omega) + inertia * omega**2,
        covariance_factor,
        (low, highest),
        (finding, *record.notes),
    )


def _inertia(record: ConditionedRecord, ruling: float) -> float:
    """I in Pa·s², from a fit of −Iω² beside a spring, a viscosity and Maxwell modes."""
    omega = ruling * FITTED
    modulus = record.modulus(omega)
    size = np.maximum.accumulate(np.abs(modulus))
    sigma = np.hypot(
        np.linalg.norm(record.covariance_factor(omega, modulus), axis=1), MISFIT * size
    )
    s = 1j * FITTED[:, None]
    design = np.hstack([s**2, s**0, s, s * MODES / (1 + s * MODES)]) * (size[-1] / sigma)[:, None]
    target = modulus / sigma
    if not (np.isfinite(design).all() and np.isfinite(target).all()):
        return 0.0
    found = lsq_linear(
        np.r_[design.real, design.imag], np.r_[target.real, target.imag], (0, np.inf), "bvls"
    )
    return float(found.x[0] * size[-1] / ruling**2)
