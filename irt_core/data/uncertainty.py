"""The errors that a derived sweep inherits from what it was made of."""

from dataclasses import dataclass

import numpy as np

from irt_core.arrays import Complexes, Floats, Indices
from irt_core.errors import InputError


@dataclass(frozen=True, eq=False)
class Uncertainty:
    """Errors that are smooth in frequency, so that no residual can reveal them.

    Attributes
    ----------
    changes : ndarray
        A row for each row of the sweep, and a column for each independent error: the change of
        ln G*, which is ΔG*/G*, that one standard deviation of that error makes.
    causal : bool
        Whether the moduli obey the Kramers–Kronig relations by construction.
    window : pair of float or None
        The lowest and the highest frequency that the source speaks for, if the sweep goes beyond.
    """

    changes: Complexes
    causal: bool = False
    window: tuple[float, float] | None = None

    def __post_init__(self) -> None:
        try:
            changes = np.array(self.changes, dtype=complex)
            if self.window is not None:
                low, high = self.window
                object.__setattr__(self, "window", (float(low), float(high)))
        except (TypeError, ValueError, OverflowError) as problem:
            raise InputError(f"The uncertainty must be a table of numbers: {problem}.") from None
        if changes.ndim != 2 or not np.isfinite(changes).all():
            raise InputError(
                "The uncertainty must be a table of finite numbers, with a row for each "
                "frequency and a column for each independent error."
            )
        changes.flags.writeable = False
        object.__setattr__(self, "changes", changes)
        object.__setattr__(self, "causal", bool(self.causal))

    @property
    def pooled(self) -> tuple[Complexes, Indices]:
        """A table of changes, and for each row of the sweep the row of the table that it has."""
        return self.changes, np.arange(len(self.changes))

    def deviations(self, modulus: Complexes) -> tuple[Floats, Floats]:
        """The standard deviations of G′ and of G″, given G* at each row."""
        changes = modulus[:, None] * self.changes
        return np.linalg.norm(changes.real, axis=1), np.linalg.norm(changes.imag, axis=1)


class PooledUncertainty(Uncertainty):
    """The errors of a dense sweep, stored once for each pool of neighbouring rows.

    Memory then does not grow with rows times errors, unless `changes` is asked for.
    """

    _pooled: tuple[Complexes, Indices]

    def __init__(self, of_pools: Uncertainty, pool: Indices) -> None:
        vars(self).update(
            _pooled=(of_pools.changes, pool), causal=of_pools.causal, window=of_pools.window
        )

    @property
    def pooled(self) -> tuple[Complexes, Indices]:
        return self._pooled

    @property
    def changes(self) -> Complexes:
        """The changes of every row."""
        table, pool = self._pooled
        return table[pool]

    def __repr__(self) -> str:
        return f"PooledUncertainty({len(self._pooled[1])} rows in {len(self._pooled[0])} pools)"
