"""The paper's long-time threshold."""

import numpy as np

from irt_core.data.viscosity import Viscosity


def constant_threshold(measured: Viscosity) -> float:
    """G_thr = (2/π)·|δa₁|·Δω₁·ω_min, in Pa (eq. 36 of the paper).

    The paper leaves δa₁ open. It is taken as the slope of the first measured interval itself,
    on the branch where that is larger.
    """
    step = max(abs(eta[1] - eta[0]) for eta in (measured.prime, measured.double_prime))
    return float(2 / np.pi * step * measured.omega[0])
