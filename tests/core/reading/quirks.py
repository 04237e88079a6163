"""Synthetic tables with the quirks of real exports in random combinations, and their true values.

    python tests/core/reading/quirks.py 12000

prints how many were read right, asked about and misread.
"""

import random
import sys
from collections import Counter
from dataclasses import dataclass, field

import numpy as np

from irt_core import InputError, Spectrum, read
from irt_core.reading.files import survey

KEYS = ("omega", "hertz", "storage", "loss", "tan", "time", "temperature")
LANGUAGES = {
    "ω|f|G′|G″|tan δ|t|T": "utf-16",
    "w|f|G'|G\"|tan(delta)|t|Temp": "cp1252",
    "Angular frequency|Frequency|Storage modulus|Loss modulus|Loss factor"
    "|Time|Temperature": "utf-8",
    "Kreisfrequenz|Frequenz|Speichermodul|Verlustmodul|Verlustfaktor|Zeit|Temperatur": "cp1252",
    "Pulsation|Fréquence|Module élastique|Module visqueux|Facteur de perte"
    "|Temps|Température": "cp850",
    "Frecuencia angular|Frecuencia|Módulo de almacenamiento|Módulo de pérdida|Factor de pérdida"
    "|Tiempo|Temperatura": "cp1252",
    "Frequência angular|Frequência|Módulo de armazenamento|Módulo de perda|Fator de perda"
    "|Tempo|Temperatura": "mac_roman",
    "Pulsazione|Frequenza|Modulo conservativo|Modulo dissipativo|Fattore di perdita"
    "|Tempo|Temperatura": "cp1252",
    "角周波数|周波数|貯蔵弾性率|損失弾性率|損失正接|時間|温度": "cp932",
    "角频率|频率|储能模量|损耗模量|损耗因子|时间|温度": "gbk",
    "角頻率|頻率|儲存模數|損失模數|損耗因子|時間|溫度": "cp950",
}
MODULUS_UNITS = {"Pa": 1, "kPa": 1e3, "MPa": 1e6, "dyn/cm2": 0.1, "kgf/cm2": 98066.5}
MODULUS_UNITS["ksi"] = 6894757.3


@dataclass
class Column:
    name: str
    unit: str
    cells: list
    quantity: str = ""
    true_unit: str = ""


@dataclass
class Sweep:
    """A sweep in a table: its true G*(ω), its frequencies, and the columns that hold it."""

    material: object
    omega: np.ndarray
    columns: list
    tolerance: float = 2e-3


@dataclass
class Case:
    data: bytes
    sweeps: list
    answers: list
    quirks: list = field(default_factory=list)


def material(chance):
    times = 10 ** (np.linspace(-4, 3, 12) + chance.uniform(-0.5, 0.5))
    weights = 10 ** chance.uniform(2.5, 6) * times ** -chance.uniform(0.1, 0.7)

    def modulus(omega):
        modes = 1j * np.multiply.outer(omega, times)
        return (modes / (1 + modes)) @ weights

    return modulus


class Builder:
    def __init__(self, seed):
        self.chance, self.quirks = random.Random(seed), []
        language, self.encoding = self.chance.choice(list(LANGUAGES.items()))
        self.names = dict(zip(KEYS, language.split("|"), strict=True))
        self.unit = self.chance.choice(list(MODULUS_UNITS))
        self.in_hertz, self.axis_first = self.has("hertz", 0.5), self.has("axis first", 0.7)
        self.is_logged = self.has("logarithms", 0.04)
        self.extras = [
            extra
            for extra in ("tan", "phase", "size", "viscosity", "other axis", "time", "temperature")
            if not self.is_logged and self.has(extra, 0.25)
        ]
        self.chance.shuffle(self.extras)
        self.index = self.chance.choice(["", "", "No.", "unnamed", "bars"])
        self.blank = self.chance.choice(["", "", "last", "middle", "first"])
        self.has_unnamed = self.has("unnamed last column", 0.1)
        self.quirks += [f"index {self.index}", f"blank {self.blank}"]

    def has(self, quirk, probability):
        found = self.chance.random() < probability
        self.quirks += [quirk] * found
        return found

    def axis(self, omega, in_hertz, quantity=""):
        name, unit, size = ("hertz", "Hz", 2 * np.pi) if in_hertz else ("omega", "rad/s", 1)
        return self.scaled(self.names[name], unit, omega / size, quantity)

    def scaled(self, name, unit, values, quantity):
        if self.is_logged and quantity:
            return Column(name, "", list(np.log10(values)), quantity, f"log10 {unit}")
        return Column(name, unit, list(values), quantity, unit)

    def moduli(self, g):
        size = MODULUS_UNITS[self.unit]
        parts = {"storage": g.real, "loss": g.imag}
        return [self.scaled(self.names[q], self.unit, v / size, q) for q, v in parts.items()]

    def framed(self, columns):
        """With the columns that an instrument adds: an index, a status, one without a name."""
        rows = len(columns[0].cells)
        if self.blank:
            place = {"first": 0, "middle": 1, "last": len(columns)}[self.blank]
            columns.insert(place, Column("Status", "", [""] * rows))
        if self.index:
            cells = [f"1|{n}" if self.index == "bars" else str(n) for n in range(1, rows + 1)]
            columns.insert(0, Column("No." * (self.index == "No."), "", cells))
        if self.has_unnamed:
            columns.append(Column("", "", [self.chance.uniform(1, 2) for _ in range(rows)]))
        return columns

    def sweep(self, may_be_digitised):
        chance = self.chance
        step, modulus = 1 / chance.choice([3, 5, 10]), material(chance)
        omega = 10 ** (chance.choice([-2, -1.5, -1]) + step * np.arange(round(3 / step) + 1))
        omega = omega[: chance.randint(omega.size - 2, omega.size)][:: chance.choice([1, -1])]
        g, axis = modulus(omega), self.axis(omega, self.in_hertz, "frequency")
        storage, loss = self.moduli(g)
        if may_be_digitised and self.has("own frequencies", 0.1):
            own = omega * 10 ** (step * chance.uniform(0.15, 0.85))
            second = self.axis(own, self.in_hertz, "second_frequency")
            columns = [axis, storage, second, self.moduli(modulus(own))[1]]
            return Sweep(modulus, omega, columns, tolerance=0.02)
        size = MODULUS_UNITS[self.unit]
        known = {
            "tan": Column(self.names["tan"], "", list(g.imag / g.real)),
            "phase": Column("delta", "deg", list(np.angle(g, deg=True))),
            "size": Column("G*", self.unit, list(abs(g) / size)),
            "viscosity": Column("Eta*", "Pa.s", list(abs(g) / omega)),
            "other axis": self.axis(omega, not self.in_hertz),
            "time": Column(self.names["time"], "s", list(np.cumsum(5 + 6 / omega))),
            "temperature": Column(self.names["temperature"], "°C", [25.0] * omega.size),
        }
        others = [known[extra] for extra in self.extras]
        cut = len(others) // 2
        first, last = ([axis], []) if self.axis_first else ([], [axis])
        columns = [*others[:cut], *first, storage, loss, *last, *others[cut:]]
        return Sweep(modulus, omega, self.framed(columns))

    def other_test(self):
        """A time sweep or a temperature ramp: moduli that belong to no frequencies."""
        count = np.arange(self.chance.randint(6, 40))
        key, unit = self.chance.choice([("time", "s"), ("temperature", "°C")])
        driver = Column(self.names[key], unit, list(20.0 + 2.5 * count))
        moduli = self.moduli((1500 + 1100j) * (1 + 0.002 * count))
        for column in moduli:
            column.quantity = ""
        self.quirks.append(f"beside a sweep of {key}")
        return self.framed([driver, *moduli])

    def text(self, columns):
        chance = self.chance
        separator, mark = chance.choice(",;\t"), chance.choice("..,")
        form = chance.choice(["{:.6g}", "{:.5E}"])
        style = chance.choice(["{} ({})", "{} [{}]", "{} in {}", "row", "[row]"])
        has_errors, is_stripped = self.has("errors", 0.08), self.has("stripped", 0.3)
        self.quirks += [repr(separator), mark, style]

        def cell(column, row):
            value = column.cells[row] if row < len(column.cells) else ""
            if isinstance(value, str):
                return value
            error = f" ± {form.format(abs(value) / 30)}" * (
                has_errors and column.quantity == "loss"
            )
            return (form.format(value) + error).replace(".", mark)

        def line(cells):
            cells = ('"' + c.replace('"', '""') + '"' if separator in c else c for c in cells)
            return separator.join(cells).rstrip(separator * is_stripped)

        if "row" in style:
            units = [style.replace("row", c.unit) * bool(c.unit) for c in columns]
            heading = [line(c.name for c in columns), line(units)]
        else:
            heading = [line(style.format(c.name, c.unit) if c.unit else c.name for c in columns)]
        above = ["Project: demo", "Operator: A. N.", ""] * self.has("preamble", 0.3)
        rows = range(max(len(column.cells) for column in columns))
        body = [line(cell(column, row) for column in columns) for row in rows]
        text = chance.choice(["\n", "\r\n"]).join([*above, *heading, *body])
        if self.has("cut", 0.1):
            return text[: -chance.randint(1, 6)] if "E" in form and not has_errors else text
        return text + "\n"


def build(seed):
    builder = Builder(seed)
    chance = builder.chance
    sweeps = [builder.sweep(may_be_digitised=True)]
    is_digitised = "own frequencies" in builder.quirks
    if not is_digitised:
        sweeps += [builder.sweep(False) for _ in range(chance.choice([0, 0, 1, 2]))]
    blocks = [sweep.columns for sweep in sweeps]
    if not is_digitised and builder.has("neighbour", 0.3):
        blocks.insert(chance.choice([0, len(blocks)]), builder.other_test())
    gap = [Column("", "", [])] * builder.has("gap", 0.5)
    columns = [column for block in blocks for column in (*gap, *block)][len(gap) :]
    numbers = {id(column): number for number, column in enumerate(columns, 1)}
    answers = [
        {
            "columns": {c.quantity: numbers[id(c)] for c in sweep.columns if c.quantity},
            "units": {c.quantity: c.true_unit for c in sweep.columns if c.quantity},
        }
        for sweep in sweeps
    ]
    text = builder.text(columns)
    try:
        data = text.encode(chance.choice([builder.encoding, "utf-8", "utf-8-sig"]))
    except UnicodeEncodeError:
        data = text.encode()
    return Case(data, sweeps, answers, builder.quirks)


def is_reading_of(found, sweep):
    """Whether each point is true, and each that is missing is accounted for."""
    if not isinstance(found, Spectrum):
        return False
    g = sweep.material(found.omega)
    on_grid = np.isclose(found.omega[:, None], sweep.omega, rtol=1e-3).any(1).all()
    is_true = np.allclose(
        [found.storage, found.loss], [g.real, g.imag], rtol=sweep.tolerance, atol=0
    )
    accounted = found.omega.size + sum(rows.count for rows in found.origin.left_out)
    return on_grid and is_true and found.omega.size + 2 >= sweep.omega.size <= accounted


def judge(case):
    """'right', 'asked' or 'misread'."""
    try:
        found = read(case.data)
    except InputError:
        return "asked"
    matches = [[is_reading_of(m, sweep) for sweep in case.sweeps] for m in found]
    if not all(map(any, matches)) or len(found) > len(case.sweeps):
        return "misread"
    if all(map(any, zip(*matches, strict=True))):
        return "right"
    return "asked" if any("unclear values" in note for note in found[0].notes) else "misread"


def is_answerable(case):
    """Whether the true columns and units give the first sweep."""
    found = survey(case.data, **case.answers[0]).measurements
    return any(is_reading_of(measurement, case.sweeps[0]) for measurement in found)


def main(count):
    verdicts, seeds = Counter(), {}
    for seed in range(count):
        verdict = judge(case := build(seed))
        if verdict == "asked" and not is_answerable(case):
            verdict = "asked, but not answerable"
        elif verdict == "asked" and "logarithms" in case.quirks:
            verdict = "asked about logarithms"
        verdicts[verdict] += 1
        seeds.setdefault(verdict, []).append(seed)
    for verdict, number in verdicts.most_common():
        print(f"{number:7,} {verdict}, such as the seeds {seeds[verdict][:12]}")


if __name__ == "__main__":
    main(int(sys.argv[1]))
