"""Each card is read back as its solver would, and must give the series again."""

import importlib
import re
from dataclasses import dataclass, replace
from xml.etree import ElementTree

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from irt_core import InputError, Settings, check_card, material_card, prony, reconstruct, superpose
from irt_core.export.cards.solvers import SOLVERS
from irt_core.synthetic.materials import maxwell, melt, ringing, sample, solid

# The sizes of each system's stress in Pa, time in s and density in kg/m³.
UNITS = {"m-kg-s": (1, 1, 1), "mm-t-s": (1e6, 1, 1e12), "mm-kg-ms": (1e9, 1e-3, 1e9)}
MARKS = {"table": "#", "abaqus": "**", "ansys": "!", "lsdyna": "$", "febio": "<!--", "comsol": "%"}
LIQUID = prony(reconstruct(sample(melt(), 1e-2, 1e5)), 6)
SOLID = prony(reconstruct(sample(solid(), 1e-2, 1e3)), 6)
GIVEN = {"bulk_modulus": 2e9, "density": 950.0}


@dataclass
class Read:
    """What a card says, in its own units."""

    tau: np.ndarray
    modulus: np.ndarray
    equilibrium: float
    bulk: float | None = None
    bulk_shares: np.ndarray | float = 0.0
    density: float | None = None

    def relaxation(self, time):
        return self.equilibrium + np.exp(-time[:, None] / self.tau) @ self.modulus

    def tensile(self, omega):
        z = 1j * omega[:, None] * self.tau
        shear = self.equilibrium + z / (1 + z) @ self.modulus
        bulk = self.bulk * (1 - (self.bulk_shares / (1 + z)).sum(1))
        return 9 * bulk * shear / (3 * bulk + shear)


def from_young(young, poisson, g, k, tau, density):
    shear = young / (2 + 2 * poisson)
    assert g.sum() < 1
    return Read(tau, shear * g, shear * (1 - g.sum()), young / (3 - 6 * poisson), k, density)


def body(text, solver):
    return [line for line in text.splitlines() if not line.startswith(MARKS[solver])]


def read_abaqus(text, load, path):
    parser = load("abq2ccx")
    path.write_text(text)
    blocks = {b.keyword.lstrip("*"): b for b in parser.read_blocks(str(path), parser.Report())}
    assert blocks["ELASTIC"].params["MODULI"] == "INSTANTANEOUS"
    assert blocks["VISCOELASTIC"].params["TIME"] == "PRONY"

    def rows(keyword):
        return np.array([line.rstrip(",").split(",") for line in blocks[keyword].data], float)

    assert max(map(len, re.findall(r"[\d.]+E[-+]\d+", text))) <= 20
    return from_young(*rows("ELASTIC")[0], *rows("VISCOELASTIC").T, rows("DENSITY").item())


def read_ansys(text, *_):
    values, tables = {}, {}
    for command, *fields in (line.split(",") for line in body(text, "ansys")):
        if command == "MP":
            values[fields[0]] = float(fields[2])
        elif command == "TB":
            table = tables[fields[4]] = np.zeros(2 * int(fields[3]))
        else:
            assert command == "TBDATA"
            table[int(fields[0]) - 1 :][: len(fields) - 1] = fields[1:]
    g, tau = tables["SHEAR"].reshape(-1, 2).T
    k = tables["BULK"][::2] if "BULK" in tables else 0
    return from_young(values["EX"], values["PRXY"], g, k, tau, values["DENS"])


def read_lsdyna(text, load, path):
    """The parser reads a card's first term only, so it is given one term at a time."""
    lines, terms = text.splitlines(), []
    assert max(map(len, lines)) <= 80
    first = next(n for n, line in enumerate(lines) if line.split()[:3] == ["$", "GI", "BETAI"]) + 1
    assert lines[-1] == "*END"
    for line in body("\n".join(lines[first:-1]), "lsdyna"):
        path.write_text("\n".join([*lines[:first], line, lines[-1], ""]))
        table = load("dynars").parse_deck(str(path)).table("MAT_GENERAL_VISCOELASTIC")
        row = {name.upper(): column[0] for name, column in table.items()}
        terms.append((row["GI"], row["BETAI"]))
    modulus, rate = np.array(terms).T
    lasting = rate == 0
    tau = 1 / rate[~lasting]
    return Read(tau, modulus[~lasting], modulus[lasting].sum(), row["BULK"], 0, row["RO"])


def read_febio(text, load, _):
    material = load("pyfebio.material").ViscoelasticMaterialUC.from_xml(text.encode())

    def value(name, of=material):
        return float(getattr(of, name).text)

    g, tau = (np.array([value(f"{letter}{i}") for i in range(1, 7)]) for letter in "gt")
    shear = 2 * (value("c1", material.elastic) + value("c2", material.elastic))
    return Read(tau, shear * g, shear * value("g0"), value("k"), 0, value("density"))


def stated(text, name):
    return float(re.search(rf"{name} =\W+([\d.e+-]+)", text)[1])


def read_comsol(text, *_):
    branch, modulus, tau = np.loadtxt(text.splitlines(), comments="%").T
    assert branch.tolist() == list(range(1, branch.size + 1))
    return Read(tau, modulus, stated(text, "G_e"), stated(text, "K"))


def read_table(text, *_):
    tau, modulus, viscosity = np.loadtxt(text.splitlines()).T
    assert viscosity == pytest.approx(modulus * tau)
    return Read(tau, modulus, stated(text, "G_e"), stated(text, "K"))


@pytest.fixture
def read_back(unavailable, tmp_path):
    def load(module):
        try:
            return importlib.import_module(module)
        except ImportError:
            unavailable(f"{module} is not installed; pip install '.[cards]' adds it")

    return lambda text, solver: globals()[f"read_{solver}"](text, load, tmp_path / "card")


def changed(series, **fields):
    spectrum = replace(series.source.spectrum, **fields)
    return replace(series, source=replace(series.source, spectrum=spectrum))


@pytest.mark.parametrize("series", [LIQUID, SOLID], ids=["liquid", "solid"])
@pytest.mark.parametrize("system", UNITS)
@pytest.mark.parametrize("solver", SOLVERS)
def test_the_printed_numbers_give_the_series_back(read_back, solver, system, series):
    text, (stress, second, density) = (
        material_card(series, solver, unit_system=system, **GIVEN),
        UNITS[system],
    )
    card, time = read_back(text, solver), series.source.time[series.checked]
    digits = 5e-4 if solver == "lsdyna" else 2e-5
    assert stress * card.relaxation(time / second) == pytest.approx(series.relaxation(time), digits)
    assert stress * card.bulk == pytest.approx(2e9, digits)
    assert not np.any(card.bulk_shares)
    assert solver in ("table", "comsol") or density * card.density == pytest.approx(950)
    assert text.isascii()
    assert all(word in text for word in (f"Units: {system}", "Valid:", "Misfit:", "SHA-256"))


@pytest.mark.parametrize("series", [LIQUID, SOLID], ids=["liquid", "solid"])
@pytest.mark.parametrize(
    "constant", [{"poisson_ratio": 0.35}, {"bulk_modulus": 4e7}, {"bulk_modulus": 1e13}], ids=str
)
@pytest.mark.parametrize("solver", SOLVERS)
def test_tensile_data_comes_back_in_tension(read_back, solver, constant, series):
    text = material_card(changed(series, symbol="E"), solver, density=950, **constant)
    card, omega = read_back(text, solver), 1 / series.source.time[series.checked]
    ours, wanted = card.tensile(omega), series.complex_modulus(omega)
    assert np.abs(ours / wanted - 1).max() < 2e-4
    constant_ratio = "poisson_ratio" in constant and solver in ("abaqus", "ansys")
    assert np.any(card.bulk_shares) == constant_ratio


@pytest.mark.parametrize(
    "narrowed", [{}, {"terms": 2}, {"time_min": 0.1}, {"time_max": 0.1}], ids=str
)
@pytest.mark.parametrize(("symbol", "young"), [("G", 2 * 1.49975), ("E", 1)])
def test_poisson_s_ratio_fixes_the_bulk_modulus_at_the_top_frequency(narrowed, symbol, young):
    series = changed(prony(SOLID.source, **narrowed), symbol=symbol)
    text = material_card(series, "comsol", poisson_ratio=0.49975)
    top = abs(solid().complex_modulus(1e3))
    assert stated(text, "K") == pytest.approx(young * top / (3 * 0.0005), rel=1e-3)


def test_a_liquid_s_stand_in_is_small_against_its_slowest_mode():
    series = prony(reconstruct(sample(maxwell([1e9, 1e5, 20], [1e-9, 1e-3, 1e4]), 1e-6, 1e11, 5)))
    text = material_card(series, "ansys", bulk_modulus=5e9, density=950)
    assert 0 < read_ansys(text).equilibrium < 1e-4 * 20
    assert "Stand-in" in text


@pytest.mark.parametrize("slowest", [1, 1e4])
def test_a_capped_series_that_has_relaxed_before_the_data_ends_still_gets_its_card(slowest):
    material = maxwell([1e6, 1e5, 1e4], [1e-4, 1e-2, slowest])
    series = prony(reconstruct(sample(material, 0.1 / slowest, 1e5)), 1)
    series = replace(series, tau=np.array([1e-2]))
    card = read_ansys(material_card(series, "ansys", **GIVEN))
    assert card.modulus == pytest.approx(series.modulus, rel=1e-4)
    assert 0 < card.equilibrium < 1e-5 * 1e4


def test_a_tensile_table_without_constants_says_what_it_holds():
    text = material_card(changed(LIQUID, symbol="E"))
    assert "tensile modes" in text
    assert np.loadtxt(text.splitlines())[:, 1] == pytest.approx(LIQUID.modulus)


def test_a_master_curve_s_constants_go_only_where_their_convention_is_known():
    def log_shift(kelvin):
        return -8.0 * (kelvin - 300) / (90 + kelvin - 300)

    sweeps = []
    for kelvin in 270, 285, 300, 320, 345:
        sweep = sample(melt(tau_e=2e-5 * 10 ** log_shift(kelvin)), 0.1, 300, 6)
        sweeps.append(replace(sweep, temperature=kelvin))
    series = prony(reconstruct(superpose(sweeps, reference=300).spectrum), 6)
    for solver in SOLVERS:
        text = material_card(series, solver, **GIVEN)
        lines = body(text, solver)
        assert "T_ref = 300" in text
        assert any("WLF" in line for line in lines) == (solver in ("abaqus", "ansys"))
        if solver in ("abaqus", "ansys"):
            assert list(map(float, lines[-1].split(",")[-3:])) == pytest.approx([300, 8, 90], 0.02)


@pytest.mark.parametrize(
    ("solver", "arguments", "words"),
    [
        ("abaqus", {}, "bulk modulus or Poisson's ratio"),
        ("lsdyna", {}, "Poisson's ratio, and the density"),
        ("ansys", {"bulk_modulus": 2e9, "poisson_ratio": 0.4}, "either"),
        ("ansys", {"poisson_ratio": 0.5}, "infinite"),
        ("ansys", {"bulk_modulus": 2000}, "negative Poisson's ratio"),
        ("ansys", {"density": -1}, "density cannot be"),
        ("nastran", {}, "one of table, abaqus"),
        ("table", {"unit_system": "inch"}, "one of m-kg-s"),
    ],
)
def test_no_constant_is_invented_or_taken_unchecked(solver, arguments, words):
    with pytest.raises(InputError, match=words):
        material_card(SOLID, solver, **arguments)


def test_tensile_data_needs_a_constant_for_comsol_too():
    with pytest.raises(InputError, match="Poisson's ratio"):
        material_card(changed(SOLID, symbol="E"), "comsol")


@pytest.mark.parametrize(
    ("series", "solver", "most"),
    [(LIQUID, "febio", 6), (LIQUID, "lsdyna", 18), (SOLID, "lsdyna", 17), (SOLID, "ansys", 100)],
)
def test_too_many_terms_are_refused(series, solver, most):
    def with_terms(count):
        return replace(series, tau=np.geomspace(1e-3, 10, count), modulus=np.full(count, 1e4))

    assert material_card(with_terms(most), solver, **GIVEN)
    with pytest.raises(InputError, match=f"maximum to {most} "):
        material_card(with_terms(most + 1), solver, **GIVEN)


def test_the_settings_stand_in_for_the_arguments():
    settings = Settings(solver="ansys", unit_system="mm-t-s", prony_terms=6, **GIVEN)
    series = prony(reconstruct(SOLID.source.spectrum, settings))
    assert material_card(series) == material_card(SOLID, "ansys", unit_system="mm-t-s", **GIVEN)
    assert check_card(series, poisson_ratio=0.4).material.elastic.poisson == 0.4


def test_a_card_repeats_the_warnings():
    series = prony(reconstruct(sample(maxwell() + ringing(), 1e-2, 1e4, 30)))
    assert "WARNING: G(t) rises" in material_card(series)


PIECES = [
    "\n",
    "\r",
    "\u2028",
    "\x85",
    "-->",
    "--",
    "－－＞",
    "$",
    "*END",
    "<k>",
    '"',
    "é",
    "名",
    "x" * 90,
]


@pytest.mark.slow
@given(st.lists(st.sampled_from([*PIECES, ",=1+1"]) | st.text(max_size=3), max_size=6).map("".join))
def test_a_name_cannot_break_out_of_a_comment(name):
    named = changed(SOLID, label=name, notes=(name,), sources=((name, name),))
    for solver in SOLVERS:
        text, usual = (material_card(series, solver, **GIVEN) for series in (named, SOLID))
        ours, theirs = (
            [re.sub(r'(?i)name="?[A-Za-z]\w*', "", line) for line in body(card, solver)]
            for card in (text, usual)
        )
        assert ours == theirs
        assert text.isascii()
        assert ",=" not in text
        if solver == "febio":
            assert ElementTree.fromstring(text).tag == "material"
        elif solver == "ansys":
            assert "$" not in text  # it would start another command


def test_a_card_gives_a_warning_once_and_says_that_it_has_no_shift_law():
    doubt = "It fails at 20 °C, by 2° or 3°."
    sweep = replace(sample(melt(), 1e-2, 1e5), notes=(doubt,), warnings=(doubt,))
    card = material_card(prony(reconstruct(sweep), 6), "abaqus", **GIVEN)
    assert card.count("It fails") == 1
    assert "WARNING: It fails at 20 deg C, by 2 deg or 3 deg." in card
    assert "no shift law" in card
