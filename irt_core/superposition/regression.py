"""A linear mixed model: coefficients that all groups share, and a few effects for each group.

    data_i = shared_i·c + own_i·u_i + noise
    c ~ N(0, shared_variance),  u_i ~ N(0, own_variance_i)

Each group's effects are eliminated by a small QR factorisation of its own, so the cost grows in
proportion to the number of groups. Rows come in units of the noise, padded with zeros.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import lapack

from irt_core.arrays import Floats


@dataclass(frozen=True, eq=False)
class MixedFit:
    """The posterior of c and u. Arrays of u have a first axis of groups.

    With independent standard normal z and z_i, the error of c is shared_factor·z, and that of u_i
    is coupling_i·z + own_factor_i·z_i.
    """

    shared: Floats
    shared_factor: Floats
    own: Floats
    own_factor: Floats
    coupling: Floats

    @property
    def own_covariance(self) -> Floats:
        """The covariance of each group's effects."""
        return self.own_factor @ self.own_factor.mT + self.coupling @ self.coupling.mT


def fit_mixed(
    shared: Floats, own: Floats, data: Floats, shared_variance: Floats, own_variance: Floats
) -> MixedFit:
    """`shared` and `own` have the axes group, row and column; `data` has group and row."""
    groups, rows, size = shared.shape
    penalty = np.eye(own.shape[2]) / np.sqrt(own_variance)[:, None, :]
    q, r = np.linalg.qr(np.concatenate([own, penalty], axis=1))
    columns = np.concatenate([shared, data[..., None]], axis=2)
    explained = q[:, :rows].mT @ columns
    rest = -q @ explained
    rest[:, :rows] += columns

    system = np.zeros((groups * rest.shape[1] + size, size + 1), order="F")
    system[:-size] = rest.reshape(-1, size + 1)
    np.fill_diagonal(system[-size:], shared_variance**-0.5)
    triangle = np.triu(lapack.dgeqrf(system, lwork=64 * (size + 1), overwrite_a=True)[0][:size])
    factor = lapack.dtrtri(triangle[:, :size])[0]
    coefficients = factor @ triangle[:, size]

    own_factor = np.linalg.inv(r)
    slopes = own_factor @ explained
    effects = slopes[..., size] - slopes[..., :size] @ coefficients
    return MixedFit(coefficients, factor, effects, own_factor, -slopes[..., :size] @ factor)
