"""Remake the synthetic examples in datasets/: python -m tests.create_data.examples"""

import json
from math import gamma
from pathlib import Path

import numpy as np
from scipy.constants import Boltzmann

from irt_core.synthetic import isotherms, materials
from tests.create_data.dma import RUBBER
from tests.create_data.exact import creep, ramp

FOLDER = Path(__file__).parents[2] / "datasets"
VACUUM_PERMITTIVITY = 8.8541878188e-12
BEAD = {"radius": 2.5e-7, "temperature": 298.15, "dimensions": 2}


def points(low, high, per_decade=10):
    return np.geomspace(low, high, round(per_decade * np.log10(high / low)) + 1)


def table(title, columns):
    rows = (",".join(f"{v:.9g}" for v in row) for row in zip(*columns.values(), strict=True))
    comments = [f"# {title}", "# Synthetic data, computed from a formula and not measured."]
    return "\n".join([*comments, ",".join(columns), *rows, ""])


def exact_modulus(name, label, material, first, last):
    """G(t) down to where it is a ten-billionth of its first value."""
    time = points(first, last, 40)
    modulus = material.relaxation(time)
    kept = modulus > 1e-10 * modulus[0]
    return f"{name}_exact.csv", label, {"t (s)": time[kept], "G(t) (Pa)": modulus[kept]}


def sweep(name, label, material, low, high, exact_label="Exact G(t)"):
    s = materials.sample(material, low, high)
    columns = {"omega (rad/s)": s.omega, "G' (Pa)": s.storage, "G'' (Pa)": s.loss}
    return {
        "measurements": [(f"{name}.csv", label, columns)],
        "references": [exact_modulus(name, exact_label, material, 1 / high, 1 / low)],
    }


def molar_masses():
    parts = [
        sweep(f"melt_z{z}", f"Z = {z}", materials.melt(z, 1.1e6, 4e-7), low, 1e7, f"Exact, Z = {z}")
        for z, low in ((35, 1e-1), (150, 1e-3), (400, 1e-4))
    ]
    return {role: [part[role][0] for part in parts] for role in ("measurements", "references")}


def melt_isotherms(celsius=(-50, -38, -22, 0, 25, 55, 90, 130)):
    material = materials.melt(30)
    process = isotherms.Process(material, isotherms.wlf(5.5, 140, 25))
    omega = points(0.1, 100, 5)
    sweeps = isotherms.isotherms([process], celsius, omega, entropic_about=25, noise=0.01)
    columns = {
        "T (°C)": np.repeat(celsius, omega.size),
        "omega (rad/s)": np.tile(omega, len(sweeps)),
        "G' (Pa)": np.concatenate([sweep.storage for sweep in sweeps]),
        "G'' (Pa)": np.concatenate([sweep.loss for sweep in sweeps]),
    }
    exact = exact_modulus("isotherms", "Exact G(t) at 25 °C", material, 1e-9, 1e3)
    return {"measurements": [("isotherms.csv", "Synthetic melt", columns)], "references": [exact]}


def rubber_ramp():
    """The middle isotherm, which is the default reference, is at 25 °C."""
    test = RUBBER.ramp(noise=0.005, celsius=np.linspace(-33, 83, 500))
    columns = {
        "T (°C)": (test.temperatures - 273.15).round(2),
        "Frequency (Hz)": test.omega / (2 * np.pi),
        "E' (MPa)": test.storage / 1e6,
        "E'' (MPa)": test.loss / 1e6,
    }
    name, label, exact = exact_modulus("ramp", "Exact E(t) at 25 °C", RUBBER.material, 1e-12, 1e4)
    exact["E(t) (Pa)"] = exact.pop("G(t) (Pa)")
    measured = ("ramp.csv", "Synthetic rubber", columns)
    return {"measurements": [measured], "references": [(name, label, exact)]}


def step_strain():
    time = np.r_[np.linspace(0.001, 0.06, 60), points(0.06, 2000, 40)[1:]]
    test = ramp(materials.rubber(), time, rise=0.03)
    columns = {"t (s)": time, "stress (Pa)": test.stress, "strain (%)": 100 * test.strain}
    name = "rubber_step_strain"
    return {
        "measurements": [(f"{name}.csv", "Rubber, step strain", columns)],
        "references": [exact_modulus(name, "Exact G(t)", materials.rubber(), 1e-3, 2000)],
    }


def creep_curve():
    material = materials.maxwell([4e4, 6e3], [0.05, 8])
    test = creep(material, points(1e-3, 1e3, 20))
    columns = {"t (s)": test.time, "J(t) (1/Pa)": test.compliance}
    return {
        "measurements": [("creep.csv", "Burgers, creep", columns)],
        "references": [exact_modulus("creep", "Exact G(t)", material, 1e-3, 1e3)],
    }


def bead():
    """A bead moves in each of d directions by ⟨Δx²⟩ = 2 k_B T J(t) / (6πa)."""
    material = materials.maxwell([60, 4], [2e-3, 0.5])
    test = creep(material, points(1e-4, 100, 12))
    thermal = 2 * Boltzmann * BEAD["temperature"] / (6 * np.pi * BEAD["radius"])
    square = 1e12 * BEAD["dimensions"] * thermal * test.compliance
    return {
        "measurements": [("bead.csv", "Bead", {"Lag time (s)": test.time, "MSD (µm²)": square})],
        "references": [exact_modulus("bead", "Exact G(t)", material, 1e-4, 100)],
    }


def response(name, label, columns, time, kernel, unit):
    kept = np.abs(kernel) > 1e-10 * np.abs(kernel).max()
    exact = {"t (s)": time[kept], f"kernel ({unit})": kernel[kept]}
    return {
        "measurements": [(f"{name}.csv", label, columns)],
        "kernels": [(f"{name}_exact.csv", "Exact kernel", exact)],
    }


def permittivity(step=12.0, tau=2e-4, beta=0.6):
    hertz = points(1e-1, 1e7)
    s, t = 2j * np.pi * hertz, points(1e-7, 10, 40) / (2 * np.pi)
    value = 3.2 + step / (1 + s * tau) ** beta + 2e-11 / (s * VACUUM_PERMITTIVITY)
    kernel = step / (tau * gamma(beta)) * (t / tau) ** (beta - 1) * np.exp(-t / tau)
    columns = {"frequency (Hz)": hertz, "eps'": value.real, "eps''": -value.imag}
    return response("permittivity", "Cole–Davidson dielectric", columns, t, kernel, "1/s")


def impedance(pairs=((220.0, 1e-4), (900.0, 0.05))):
    hertz = points(1e-2, 1e6)
    s, t = 2j * np.pi * hertz, points(1e-6, 100, 40) / (2 * np.pi)
    value = 35 + sum(r / (1 + s * tau) for r, tau in pairs)
    kernel = sum(r / tau * np.exp(-t / tau) for r, tau in pairs)
    columns = {"frequency (Hz)": hertz, "Z' (ohm)": value.real, "Z'' (ohm)": value.imag}
    return response("impedance", "Resistor and two RC pairs", columns, t, kernel, "ohm/s")


def susceptibility(static=1.8, resonance=2e13, damping=2e12):
    omega, t = points(1e11, 1e15, 60), points(1e-15, 1e-11, 200)
    value = static * resonance**2 / (resonance**2 - omega**2 + 2j * damping * omega)
    ring = np.sqrt(resonance**2 - damping**2)
    kernel = static * resonance**2 / ring * np.exp(-damping * t) * np.sin(ring * t)
    columns = {"omega (rad/s)": omega, "chi'": value.real, "chi''": -value.imag}
    return response("susceptibility", "Lorentz oscillator", columns, t, kernel, "1/s")


def generic():
    omega, t = points(1e-3, 1e4), points(1e-4, 1e3, 40)
    value = 0.5 + 2 / (1 + 0.02j * omega) - 1.5 / (1 + 3j * omega)
    kernel = 100 * np.exp(-t / 0.02) - 0.5 * np.exp(-t / 3)
    columns = {"omega (rad/s)": omega, "F'": value.real, "F''": value.imag}
    return response("generic_response", "Overshooting response", columns, t, kernel, "1/s")


def catalogue():
    """Key, kind, title, description and tables of each example."""
    burgers = materials.maxwell([8e5, 2e4], [5e-3, 4])
    return [
        ("burgers", "sweep", "Two-mode Burgers",
         "Two Maxwell modes: 800 kPa at 5 ms and 20 kPa at 4 s.",
         sweep("burgers", "Burgers", burgers, 1e-3, 1e4)),
        ("burgers_terminal", "sweep", "Burgers, extended terminal regime",
         "The same two modes, followed two decades further into the terminal regime.",
         sweep("burgers_terminal", "Burgers, extended", burgers, 1e-5, 1e4)),
        ("rubber", "sweep", "Broad rubber",
         "An uncured rubber whose relaxation times spread over more than five decades.",
         sweep("rubber", "Rubber", materials.rubber(), 1e-4, 1e4)),
        ("melt", "sweep", "Linear melt",
         "A monodisperse melt of 40 entanglements: Rouse modes, a plateau and flow.",
         sweep("melt", "Linear melt", materials.melt(), 1e-3, 1e6)),
        ("molar_masses", "sweep", "Three molar masses",
         "One polymer with Z = 35, 150 and 400 entanglements. The curves meet at short times.",
         molar_masses()),
        ("comb", "sweep", "Comb polymer",
         "The branches relax first and the backbone much later.",
         sweep("comb", "Comb", materials.comb(), 1e-4, 1e6)),
        ("micelles", "sweep", "Wormlike micelles",
         "Nine decades, as from microrheology: one Maxwell mode, bending modes and the solvent.",
         sweep("micelles", "Micelles", materials.micelles(), 1e-2, 1e7)),
        ("isotherms", "isotherms", "Melt at eight temperatures",
         "Isotherms with 1 % noise, that follow WLF (C₁ = 5.5, C₂ = 140 K at 25 °C) and ρT.",
         melt_isotherms()),
        ("ramp", "ramp", "Rubber, temperature ramp",
         "A DMA ramp through five frequencies with 0.5 % noise: WLF, C₁ = 9, C₂ = 110 K at 25 °C.",
         rubber_ramp()),
        ("rubber_step_strain", "step_strain", "Rubber, step strain",
         "The broad rubber under a strain that takes 30 ms to reach 5 %.",
         step_strain()),
        ("creep", "creep", "Burgers, creep",
         "The compliance of two Maxwell modes: 40 kPa at 50 ms and 6 kPa at 8 s.",
         creep_curve()),
        ("bead", "displacement", "Bead in a polymer solution",
         "A bead's mean-squared displacement in two Maxwell modes: 60 Pa at 2 ms, 4 Pa at 0.5 s.",
         bead()),
        ("permittivity", "response", "Dielectric permittivity",
         "A Cole–Davidson relaxation (Δε = 12, τ = 0.2 ms, β = 0.6), ε∞ = 3.2 and 20 pS/m.",
         permittivity()),
        ("impedance", "response", "Electrical impedance",
         "35 Ω in series with two parallel RC pairs: 220 Ω at 0.1 ms and 900 Ω at 50 ms.",
         impedance()),
        ("susceptibility", "response", "Optical susceptibility",
         "A Lorentz oscillator at 2e13 rad/s, whose kernel rings and decays in 0.5 ps.",
         susceptibility()),
        ("generic_response", "response", "Generic response",
         "A constant and two relaxations of opposite sign, so that the kernel changes sign.",
         generic()),
    ]  # fmt: skip


def contents():
    """The text of every file, by name."""
    files, index = {}, []
    for key, kind, title, description, roles in catalogue():
        entry = {"key": key, "kind": kind, "title": title}
        entry["description"] = f"Synthetic. {description}"
        for role, tables in roles.items():
            entry[role] = {name: label for name, label, _ in tables}
            files |= {name: table(label, columns) for name, label, columns in tables}
        index.append(entry | {"facts": BEAD} if kind == "displacement" else entry)
    return files | {"index.json": json.dumps(index, indent=2, ensure_ascii=False) + "\n"}


if __name__ == "__main__":
    for name, text in contents().items():
        (FOLDER / name).write_text(text, encoding="utf-8", newline="\n")
