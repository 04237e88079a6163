"""Files for the benchmarks."""

import io

import numpy as np

from irt_core.synthetic.isotherms import Process, isotherms, wlf
from irt_core.synthetic.materials import maxwell, melt


def isotherms_file(count, rows):
    """Synthetic isotherms of a melt over 14 decades or so, with 2 % noise, as one long table."""
    omega, file = np.geomspace(0.1, 100, rows), io.BytesIO()
    file.write(b"T (C),omega (rad/s),G' (Pa),G'' (Pa)\n")
    celsius = np.linspace(-65, 130, count).round(1)
    for sweep in isotherms([Process(melt(30), wlf(5.5, 140, 25))], celsius, omega, noise=0.02):
        columns = np.full(rows, sweep.temperature - 273.15), omega, sweep.storage, sweep.loss
        np.savetxt(file, np.transpose(columns), "%.6g", ",")
    return file.getvalue()


def sweep_file(seed, rows=71, digits=6):
    """A synthetic sweep with 2 % noise, different for each seed."""
    rng, omega = np.random.default_rng(seed), np.geomspace(1e-3, 1e4, rows)
    modulus = maxwell().complex_modulus(omega) * (1 + seed)
    moduli = np.array([modulus.real, modulus.imag]) * rng.normal(1, 0.02, (2, rows))
    file = io.BytesIO()
    file.write(b"omega (rad/s),G' (Pa),G'' (Pa)\n")
    np.savetxt(file, np.c_[omega, moduli.T], f"%.{digits}e", ",")
    return file.getvalue()
