"""Small synthetic files of the three-mode Maxwell material, one for each form of table."""

import numpy as np

from tests.core.reading.conftest import OMEGA, lines, moduli

W, G, HERTZ = OMEGA, moduli(OMEGA), OMEGA / (2 * np.pi)
A, B = G.real, G.imag
COUNT = np.arange(1, 14)
INDEX = [f"1|{n}" for n in COUNT]
NAMES = "omega (rad/s),G' (Pa),G'' (Pa)"
SWEEP = {"frequency": 1, "storage": 2, "loss": 3}
TIME = np.logspace(-2, 2, 21)


def row(*cells):
    return ",".join(cell if isinstance(cell, str) else f"{cell:.7g}" for cell in cells) + "\n"


def quoted(values):
    return [f'"{value:.7g}"'.replace(".", ",") for value in values]


def written(form, *columns):
    return [form.format(*values) for values in zip(*columns, strict=True)]


RHEOWIN = ',t in s,f in Hz,G\' in Pa,"G"" in Pa",T in °C,----'
AT = [f"{hertz:.7g} Hz" for hertz in HERTZ]

# Each holds the sweep of `conftest`, and no other.
TEXTS = {
    "no first name, blank last column": f"{RHEOWIN}\n"
    + lines(INDEX, 25.0 * COUNT, HERTZ, A, B, 25, " "),
    "the same, rows end early": f"{RHEOWIN}\n" + lines(INDEX, 25.0 * COUNT, HERTZ, A, B, 25),
    "no first name over times": ",w,G',G'',Status\n" + lines(7.5 * COUNT, W, A, B),
    "blank first column, no last name": "Status,w,G',G''\n" + lines("", W, A, B, 0.5),
    "an index, and no last name": "No.,w,G',G''\n" + lines(COUNT, W, A, B, 0.5),
    "units legal one column on": "Pt,Frequency,Storage modulus,Loss modulus,Stress,Status\n"
    + ",[Hz],[kPa],[kPa],[Pa],[]\n"
    + lines(COUNT, HERTZ, A / 1e3, B / 1e3, abs(G) / 100, ""),
    "bars and quoted commas": f"{RHEOWIN}\n"
    + lines(INDEX, quoted(2.5 * COUNT), quoted(HERTZ), quoted(A), quoted(B), 25, " "),
    "time sweep to the left": "time (min),G',G'',w,G',G''\n" + lines(COUNT, 900, 80, W, A, B),
    "time sweep to the right": "w,G',G'',,time (min),G',G''\n" + lines(W, A, B, "", COUNT, 900, 80),
    "ramp beside f and ω": "f (Hz),G',G'',w,T (°C),G',G''\n"
    + lines(HERTZ, A, B, W, 5 * COUNT, 9, 8),
    "a fit and its residuals": ",Data,,Fit,,Residuals,\nw,G',G'',G',G'',G',G''\n"
    + lines(W, A, B, 1.1 * A, 0.9 * B, A / 10, B / 10),
    "replicates under a group": ",G' (Pa),,,,G'' (Pa)\nw,1,2,mean,SD,1,2,mean,SD\n"
    + lines(W, 0.8 * A, 1.2 * A, A, A / 9, 0.8 * B, 1.2 * B, B, B / 9),
    "a mean and a count": "w,G',,G'',\n,mean,n,mean,n\n" + lines(W, A, 3, B, 3),
    "replicates by name": "w,G' run1,G' run2,G' mean,G'' run1,G'' run2,G'' mean\n"
    + lines(W, 0.8 * A, 1.2 * A, A, 0.8 * B, 1.2 * B, B),
    "mean and scatter over the names": ",Mean,,SD,\nw,G',G'',G',G''\n"
    + lines(W, A, B, A / 9, B / 9),
    "frequencies in the header": row("", *AT)
    + row("Dynamic modulus (MPa)", *abs(G) / 1e6)
    + row("Phase angle (Degrees)", *np.angle(G, deg=True)),
    "frequencies above raw data": row("", *AT)
    + row("G' (Pa)", *A)
    + row("G'' (Pa)", *B)
    + "\nRaw data\nTime,Load\n"
    + lines(np.arange(500), 3),
    "frequencies beside the names": row(
        "T (°C)", *(f"E{p} {f} (kPa)" for f in AT for p in ("'", "''"))
    )
    + row(30, *np.c_[A, B].ravel() / 1e3),
    "frequencies under the names": row("", "G' (Pa)", *[""] * 12, "G'' (Pa)")
    + row("Sample", *AT, *AT)
    + row("A", *A, *B),
    "a list of signals": "CLOSED\nSize\t17.5\t12.9\t3.1\tmm\nNsig\t4\nSig1\tTime (min)\n"
    + "Sig2\tStorage Modulus (MPa)\nSig3\tLoss Modulus (MPa)\nSig4\tFrequency (Hz)\n"
    + "Date\t2020-01-01\nOrgMethod\t1: Frequency sweep\nStartOfData\n"
    + lines(0.5 * COUNT, A / 1e6, B / 1e6, HERTZ, separator="\t"),
    "a list of columns": "# Column 1: f (Hz)\n# Column 2: G'' (Pa)\n# Column 3: G' (Pa)\n"
    + lines(HERTZ, B, A, separator=" "),
    "errors after ±": "w,G' ± SD (Pa),G'' (Pa)\n"
    + lines(W, written("{:.7g} ± {:.2g}", A, A / 9), written("{:.7g}+/-{:.2g}", B, B / 9)),
    "errors between spaces": "w G' G''\n"
    + lines(W, written("{:.7g} ± {:.2g}", A, A / 9), B, separator=" "),
    "complex numbers": "w,G* (kPa)\n" + lines(W, written("{:.7g} + {:.7g}i", A / 1e3, B / 1e3)),
    "complex numbers from NumPy": "# w G*\n"
    + lines(written(" ({:.8e})", W + 0j), written(" ({:.8e})", G), separator=" "),
    "a complex viscosity": "w;eta* (Pa s)\n"
    + lines(W, written("{:.7g}", G / (1j * W)), separator=";"),
    "kgf/cm²": "w,G' (kgf/cm²),G'' (kg/mm2)\n" + lines(W, A / 98066.5, B / 9806650),
    "ksi": "w (/s),G' ksi,G'' [lbf/in2]\n" + lines(W, A / 6894757.3, B / 6894.7573),
    "logarithms in the unit": "w,G' (log Pa),G'' (log10 Pa)\n" + lines(W, np.log10(A), np.log10(B)),
    "a space for a tab": lines(W[:2], A[:2], B[:2], separator=" ")
    + lines(W[2:], A[2:], B[2:], separator="\t"),
}


def is_sweep(found):
    return np.allclose([found.omega, found.storage, found.loss], [W, A, B], rtol=1e-4, atol=0)


def is_near_sweep(found):
    return found.omega.size > 4 and np.allclose(found.loss, moduli(found.omega).imag, rtol=0.35)


def is_as_written(found):
    return np.allclose(vars(found).get("omega", vars(found).get("time"))[0], 0.01)


LOGS = {"frequency": "log10 rad/s", "storage": "log10 Pa", "loss": "log10 Pa"}
OWN = {"frequency": 1, "storage": 2, "second_frequency": 3, "loss": 4}
SPARSE, DECAY = W[::2], {"time": 1, "modulus": 2}

# The text, the reader's question, the columns and units that answer it, and a check of the result.
ASKING = {
    "unknown names": (
        "a,b,c\n" + lines(W, A, B),
        "headers are unknown",
        SWEEP,
        {"frequency": "rad/s"},
        is_sweep,
    ),
    "no names": (
        lines(A, B, W),
        "have no names",
        {"frequency": 3, "storage": 1, "loss": 2},
        {},
        is_sweep,
    ),
    "two storage moduli": (
        "w,G',G'',G'\n" + lines(W, A, B, 2 * A),
        "could be the Storage",
        SWEEP,
        {},
        is_sweep,
    ),
    "a scaled unit": (
        "w,G' x 10^-4 (Pa),G'' x 10^-4 (Pa)\n" + lines(W, A / 1e4, B / 1e4),
        "not a known unit",
        SWEEP,
        {"storage": "1e4 Pa", "loss": "1e4 Pa"},
        is_sweep,
    ),
    "a small angle": (
        "w,G*,delta\n" + lines(W, abs(G), np.angle(G)),
        "degrees or in radians",
        {"frequency": 1, "complex_modulus": 2, "phase": 3},
        {"phase": "rad"},
        is_sweep,
    ),
    "logarithms": (
        "w,Storage,Loss\n" + lines(*np.log10([W, A, B])),
        "negative, so they may be logarithms",
        SWEEP,
        LOGS,
        is_sweep,
    ),
    "logarithms of the moduli alone": (
        f"{NAMES}\n" + lines(W, *np.log10([A, B])),
        "may be logarithms",
        SWEEP,
        LOGS | {"frequency": "rad/s"},
        is_sweep,
    ),
    "logarithms that are all positive": (
        "w,G',G''\n" + lines(*np.log10([1e3 * W, A, B])),
        "may be logarithms",
        SWEEP,
        LOGS,
        lambda found: np.allclose([found.omega, found.loss], [1e3 * W, B], rtol=1e-4),
    ),
    "logarithms of time": (
        "t,G(t)\n" + lines(np.log10(TIME), 3 - np.log10(1 + TIME)),
        "may be logarithms",
        DECAY,
        {"time": "log10 s", "modulus": "log10 Pa"},
        lambda found: np.allclose(found.modulus, 1e3 / (1 + found.time), rtol=1e-4),
    ),
    "tan δ disagrees": (
        f"{NAMES},tan d\n" + lines(W, B, A, B / A),
        "disagree with tan δ",
        {"frequency": 1, "storage": 3, "loss": 2},
        {},
        is_sweep,
    ),
    "δ disagrees": (
        f"{NAMES},delta (°)\n" + lines(W, A, B / 1e3, np.angle(G, deg=True)),
        "disagree with δ",
        SWEEP,
        {"loss": "kPa"},
        is_sweep,
    ),
    "|G*| disagrees": (
        f"{NAMES},G* (Pa)\n" + lines(W, A / 1e3, B / 1e3, abs(G)),
        r"\|G\*\| in column 4 .* by a factor of 1e\+03",
        SWEEP,
        {"storage": "kPa", "loss": "kPa"},
        is_sweep,
    ),
    "|η*| disagrees": (
        f"{NAMES},eta* (Pa s)\n" + lines(HERTZ, A, B, abs(G) / W),
        "by a factor of 0.159",
        SWEEP,
        {"frequency": "Hz"},
        is_sweep,
    ),
    "the other column is the wrong one": (
        f"{NAMES},tan d\n" + lines(W, A, B, 5 * B / A),
        "disagree with tan δ",
        SWEEP,
        {},
        lambda found: is_sweep(found) and "disagree" in found.notes[0],
    ),
    "f disagrees with ω": (
        f"{NAMES},f (Hz)\n" + lines(W, A, B, W),
        "frequencies in column 1 .* differ",
        SWEEP,
        {},
        is_sweep,
    ),
    "replicates without names": (
        "w,G',,,G'',,\n" + lines(W, 0.8 * A, 1.2 * A, A, 0.8 * B, 1.2 * B, B),
        "may be a replicate",
        {"frequency": 1, "storage": 4, "loss": 7},
        {},
        is_sweep,
    ),
    "many Prony terms": (lines(TIME, TIME / (1 + TIME) ** 3), "Prony", DECAY, {}, is_as_written),
    "stiffer than diamond": (
        "w,G' (GPa),G'' (GPa)\n" + lines(W, 1e3 * A, 1e3 * B),
        "no material has",
        SWEEP,
        {"storage": "mPa", "loss": "mPa"},
        is_sweep,
    ),
    "falling with frequency": (
        f"{NAMES}\n" + lines(W, A[::-1], B[::-1]),
        "falls steeply",
        SWEEP,
        {},
        is_as_written,
    ),
    "a negative loss": (f"{NAMES}\n" + lines(W, A, -B), "negative", SWEEP, {}, is_as_written),
    "curing": ("Time,Modulus\n" + lines(TIME, 5 * TIME), "as in curing", DECAY, {}, is_as_written),
    "Prony terms": (
        lines(TIME[::5], [2, 6, 9, 4, 1]),
        "Prony series",
        DECAY,
        {},
        is_as_written,
    ),
    "falling Prony terms": (lines(TIME[::5], [9, 6, 3, 2, 1]), "Prony", DECAY, {}, is_as_written),
    "Prony terms under a title": (
        "Prony series\nt,G\n" + lines(TIME, 1 / TIME),
        "Prony series",
        DECAY,
        {},
        is_as_written,
    ),
    "few frequencies of their own": (
        "w,G',w,G''\n" + lines(SPARSE, A[::2], 2 * SPARSE, moduli(2 * SPARSE).imag),
        "too far apart",
        OWN,
        {},
        is_near_sweep,
    ),
    "a plot digitiser's X and Y": (
        "G',,G'',\nX,Y,X,Y\n" + lines(W, A, 1.3 * W, moduli(1.3 * W).imag),
        "Choose the unit of frequency",
        OWN,
        {"frequency": "rad/s"},
        is_near_sweep,
    ),
    "own frequencies without names": (
        lines(W, A, 1.3 * W, moduli(1.3 * W).imag),
        "have no names",
        OWN,
        {},
        is_near_sweep,
    ),
    "an area without a unit": (
        "lag time,MSD\n" + lines(TIME, TIME),
        "Choose the unit of msd",
        {"time": 1, "msd": 2},
        {"msd": "µm²"},
        lambda found: np.allclose(found.mean_square * 1e12, TIME),
    ),
    "a large strain": (
        "t,stress,strain\n" + lines(TIME, 50 / (1 + TIME), 5),
        "fraction or in per cent",
        {"time": 1, "stress": 2, "strain": 3},
        {"strain": "%"},
        lambda found: np.allclose(found.modulus, 1e3 / (1 + TIME)),
    ),
}
