"""Files for the benchmarks."""

import io

import numpy as np

from irt_core.synthetic.materials import maxwell


def sweep_file(seed, rows=71, digits=6):
    """A synthetic sweep with 2 % noise, different for each seed."""
    rng, omega = np.random.default_rng(seed), np.geomspace(1e-3, 1e4, rows)
    modulus = maxwell().complex_modulus(omega) * (1 + seed)
    moduli = np.array([modulus.real, modulus.imag]) * rng.normal(1, 0.02, (2, rows))
    file = io.BytesIO()
    file.write(b"omega (rad/s),G' (Pa),G'' (Pa)\n")
    np.savetxt(file, np.c_[omega, moduli.T], f"%.{digits}e", ",")
    return file.getvalue()
