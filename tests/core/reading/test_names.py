import tomllib
from importlib.resources import files

import pytest

from irt_core.reading.words.names import understand
from irt_core.reading.words.numerals import number
from irt_core.reading.words.units import find_unit
from irt_core.reading.words.vocabulary import KNOWN


@pytest.mark.parametrize(
    ("header", "quantity", "unit"),
    [
        ("G'", "storage", None),
        ("G''", "loss", None),
        ('G" in kPa', "loss", "kPa"),
        ("G″/MPa", "loss", "MPa"),
        ("G’’ [mPa]", "loss", "mPa"),
        ("G´ (Pa)", "storage", "Pa"),
        ("G' '(Pa)", "loss", "Pa"),
        ("Gâ€² (Pa)", "storage", "Pa"),
        ("G'(ω) (dyn/cm^2)", "storage", "dyn/cm²"),
        ("$G^{\\prime\\prime}$ (Pa)", "loss", "Pa"),
        ("STORAGE MODULUS (KPA)", "storage", "kPa"),
        ("Storage modulus, G' (GPa)", "storage", "GPa"),
        ("Loss Modulus (G'', Pa)", "loss", "Pa"),
        ("StorageModulusKPa", "storage", "kPa"),
        ("G_loss_pa", "loss", "Pa"),
        ("Storage.Modulus..kPa.", "storage", "kPa"),
        ("storage-modulus-kPa", "storage", "kPa"),
        ("Shear Storage Modulus [N/mm²]", "storage", "MPa"),
        ("Speichermodul G' in Pa", "storage", "Pa"),
        ("Module de perte G'' en kPa", "loss", "kPa"),
        ("Module elastique (Pa)", "storage", "Pa"),
        ("Shear modulus (viscous component)(Pa)", "loss", "Pa"),
        ("G' (10^5 Pa)", "storage", "1e5 Pa"),
        ("G' (10³ Pa)", "storage", "1e3 Pa"),
        ("G' 25 °C (Pa)", "storage", "Pa"),
        ("bT*G' (Pa)", "storage", "Pa"),
        ("G''*bT [kPa]", "loss", "kPa"),
        ("b_T·G″ (Pa)", "loss", "Pa"),
        ("G'/bT (Pa)", "storage", "Pa"),
        ("Loss Factor", "tan_delta", None),
        ("tan(δ)", "tan_delta", None),
        ("Tan_Delta [-]", "tan_delta", "1"),
        ("Loss compliance (1/MPa)", "loss_compliance", "1/MPa"),
        ("|η*| in mPas", "complex_viscosity", "mPa·s"),
        ("Eta* (P)", "complex_viscosity", "P"),
        ("δ(°)", "phase", "°"),
        ("ω/rad s⁻¹", "frequency", "rad/s"),
        ("omega_rad_s", "frequency", "rad/s"),
        ("Fréquence (Hz)", "frequency", "Hz"),
        ("Frequency, f [Hz]", "frequency", "Hz"),
        ("Freq. [kHz]", "frequency", "kHz"),
        ("Hz", "frequency", "Hz"),
        ("? in rad/s", "frequency", "rad/s"),
        ("Storage modulus G' Pa", "storage", "Pa"),
        ("t", "time", None),
        ("T", "temperature", None),
        ("T (s)", "time", "s"),
        ("t (°C)", "temperature", "°C"),
        ("Time (action)(s)", "time", "s"),
        ("t/µs", "time", "µs"),
        ("e' (MPa)", "storage", "MPa"),
        ("e'", "eps_real", None),
        ("ε″", "eps_loss", None),
        ("-Im(Z)/Ohm", "z_imaginary", "Ω"),
        ("Z' (kΩ)", "z_real", "kΩ"),
        ("% strain", "strain", "%"),
    ],
)
def test_a_header_gives_its_quantity_and_unit(header, quantity, unit):
    meaning = understand(header)
    found = find_unit(meaning.unit, KNOWN[quantity].dimension)
    assert (meaning.quantity, found and found.name) == (quantity, unit)


@pytest.mark.parametrize(
    "header",
    [
        "G*/sin(delta)",
        "G' error (Pa)",
        "SD G'",
        "ΔG' (Pa)",
        "1/temperature",
        "Strain constant",
        "Frequency shift",
        "Raw phase",
        "Normal stress",
        "Loss Modulus G' (Pa)",
        "G'''",
    ],
)
def test_part_of_a_name_is_not_the_name(header):
    meaning = understand(header)
    assert meaning is None or not find_unit(meaning.unit or "?", KNOWN[meaning.quantity].dimension)
    assert meaning is None or meaning.unit


@pytest.mark.parametrize(
    "header",
    ["G' (Pa s)", "G' [kgf]", "G' x 10^-3 (Pa)", "G'/1000 (Pa)", "G' (x1000 Pa)", "G''/omega"],
)
def test_a_unit_that_is_scaled_or_foreign_is_never_taken_for_pascals(header):
    meaning = understand(header)
    assert meaning is None or (meaning.unit and not find_unit(meaning.unit, "pressure"))


def test_no_name_and_unit_spell_another_name():
    text = files("irt_core.reading.words").joinpath("vocabulary.toml").read_text(encoding="utf-8")
    wrong = [
        (name, unit)
        for quantity, entry in tomllib.loads(text)["quantities"].items()
        for names in entry.values()
        if isinstance(names, list) and entry["dimension"] != "number"
        for name in names
        for unit in KNOWN[quantity].units
        if (meaning := understand(f"{name} ({unit})")) is None
        or meaning.quantity != quantity
        or find_unit(meaning.unit, entry["dimension"]) != find_unit(unit, entry["dimension"])
    ]
    assert not wrong


@pytest.mark.parametrize(
    ("cell", "mark", "value"),
    [
        ("1,234.5", ".", 1234.5),
        ("1.234,5", ",", 1234.5),
        ("1 234,5", ",", 1234.5),
        ("1\u202f234", ",", 1234),
        ("1'234.5", ".", 1234.5),
        ("1,234", ".", 1234),
        ("1,234", ",", 1.234),
        ("1,234E+03", ".", 1234),
        ("0,123", ".", 0.123),
        ("−2,5", ",", -2.5),
        ("1.5D-03", ".", 1.5e-3),
        ("1.5×10³", ".", 1500),
        ("1.5 x 10^-2", ".", 0.015),
        ('="12.5"', ".", 12.5),
        ("2.04E-0005", ".", 2.04e-5),
    ],
)
def test_numbers_are_read_as_people_write_them(cell, mark, value):
    assert number(cell, mark) == value


@pytest.mark.parametrize("cell", ["27.03.2019", "1,23,4", "12 kPa", "<0.5", "1_0", "0x1F", "1|2"])
def test_what_is_not_a_number_is_not_read_as_one(cell):
    assert number(cell) != number(cell)
