"""Remake the small exports in tests/core/export/released/, and what version 1.1.0 read from them.

Run it with a checkout of each release first on the path, the older one first:

    PYTHONPATH=<checkout of 3f81ece> python -P tests/create_data/released_exports.py
    PYTHONPATH=<checkout of 65b7083> python -P tests/create_data/released_exports.py
"""

import json
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np

import irt_core

FOLDER = Path(__file__).parent.parent / "core" / "export" / "released"
WRITERS = {"1.0.0": "irt_core.formats.results", "1.1.0": "irt_core.export.tables"}


def moduli() -> Any:
    """Those of a noisy Maxwell mode, which reach beyond its times."""
    time = np.geomspace(1e-2, 5, 40)
    noise = 1 + 0.02 * np.random.default_rng(0).normal(size=time.size)
    test = irt_core.Relaxation(time, 1000 * np.exp(-time) * noise, label="Synthetic")
    return irt_core.to_moduli(test, omega=np.geomspace(0.1, 100, 13))


def master(phase_error: float) -> Any:
    """That of a Maxwell mode. An error in the phase of one isotherm makes it fail."""
    omega, sweeps = np.geomspace(0.1, 10, 9), []
    for tau, kelvin, error in (10, 280, 0), (1, 300, phase_error), (0.2, 320, 0):
        modulus = (
            1000j
            * omega
            * tau
            / (1 + 1j * omega * tau)
            * np.exp(-1j * error * omega / (1 + omega) ** 2)
        )
        sweeps.append(irt_core.Spectrum(omega, modulus.real, modulus.imag, temperature=kelvin))
    return irt_core.superpose(sweeps)


def reading(path: Path) -> dict[str, Any]:
    """What the program on the path makes of an export."""
    sweep = irt_core.read(path)[0]
    result, errors = irt_core.reconstruct(sweep), sweep.uncertainty
    return {
        "causal": errors.causal,
        "window": errors.window and list(errors.window),
        "warnings": list(sweep.warnings),
        "temperature": sweep.temperature,
        "sizes": np.linalg.norm(errors.changes, axis=1).tolist(),
        "half_width": (result.upper - result.modulus)[::100].tolist(),
    }


def main() -> None:
    version = irt_core.__version__
    tables = import_module(WRITERS[version])
    files = {"moduli.csv": tables.to_csv([moduli()]), "moduli.xlsx": tables.to_excel([moduli()])}
    if version == "1.1.0":
        files["master.tts"] = tables.to_tts(master(0))
        files["master.xlsx"] = tables.to_excel([master(0)])
        files["failed_master.csv"] = tables.to_csv([master(1.5)])
    for name, content in files.items():
        (FOLDER / f"{version}_{name}").write_bytes(content)
    if version == "1.1.0":
        readings = {path.name: reading(path) for path in sorted(FOLDER.glob("1.*"))}
        (FOLDER / "readings.json").write_text(json.dumps(readings) + "\n")


if __name__ == "__main__":
    main()
