"""Random synthetic materials that do not ring, each with frequencies that suit it."""

import numpy as np

from irt_core.synthetic import materials as m

FAMILIES = ("modes", "melt", "comb", "gel", "solid", "solution")


def random_material(seed):
    """A material of family number `seed`, and the lowest and highest frequency of its sweep."""
    rng = np.random.default_rng(seed)

    def decades(low, high):
        return 10 ** rng.uniform(low, high)

    match FAMILIES[seed % len(FAMILIES)]:
        case "modes":
            tau = decades(-3, 0) * 10 ** np.cumsum(rng.uniform(1, 2.5, rng.integers(1, 4)))
            moduli = 1e5 * (tau / tau[0]) ** -rng.uniform(0.2, 0.8)
            return m.maxwell(moduli, tau), decades(-2, -1) / tau[-1], decades(1, 2) / tau[0]
        case "melt":
            material = m.melt(rng.uniform(20, 100), decades(5, 6), decades(-6, -4))
            return material, 0.03 * material.terms[0].rate, decades(4, 5)
        case "comb":
            slow = m.power_law(decades(3, 4), decades(0.5, 2), rng.uniform(0.05, 0.3))
            fast = m.power_law(decades(4.5, 5.5), decades(-3, -1), rng.uniform(0.1, 0.6))
            return slow + fast, 3e-4, decades(3, 4)
        case "gel":
            return m.gel(decades(1, 3), rng.uniform(0.15, 0.8)), decades(-2, -1), decades(1.5, 2.5)
        case "solid":
            relaxing = m.power_law(decades(4, 5), decades(-2, 0), rng.uniform(0.2, 0.6))
            return relaxing + m.spring(decades(4, 5)), 1e-2, decades(2, 4)
    solvent = m.Material(solvent_viscosity=decades(-3, -2))
    return m.power_law(decades(0, 2), decades(-1, 0), 0.5) + solvent, 2e-2, decades(3, 5)
