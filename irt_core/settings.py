"""The settings behind the widgets, the command's flags, links and saved files."""

import re
from collections.abc import Mapping
from numbers import Integral, Real
from typing import Any

import numpy as np
import param

from irt_core.errors import InputError

FREQUENCY_BOUNDS = TIME_BOUNDS = (1e-60, 1e60)
MOST_TERMS = 100
MOST_ISOTHERMS = 100
LARGEST_SHIFT = 40  # decades


class Settings(param.Parameterized):
    """How a sweep becomes G(t). Every setting has a default and bounds.

    Examples
    --------
    >>> Settings(conditioning="paper", interpolation="spline").resample_points
    5000
    """

    conditioning = param.Selector(
        default="auto",
        objects={"Automatic": "auto", "As in the paper": "paper"},
        label="Conditioning",
        doc="Automatic smooths, completes and gives a band; the paper's mode is as published.",
    )
    deformation = param.Selector(
        default="auto",
        objects={"From the file": "auto", "Shear (G)": "shear", "Tension (E)": "tension"},
        label="Deformation",
        doc="What the moduli were measured in. Bending and compression give E, as tension does.",
    )
    omega_min = param.Number(
        None,
        allow_None=True,
        bounds=FREQUENCY_BOUNDS,
        label="Lowest frequency used (rad/s)",
        doc="Points below this frequency are excluded.",
    )
    omega_max = param.Number(
        None,
        allow_None=True,
        bounds=FREQUENCY_BOUNDS,
        label="Highest frequency used (rad/s)",
        doc="Points above this frequency are excluded.",
    )
    left_out = param.List(
        [],
        item_type=Integral,
        bounds=(0, 1_000_000),
        label="Excluded points",
        doc="Positions in the sweep, counted from 0, of points to exclude.",
    )
    instrument_limits = param.Boolean(
        True,
        label="Find the valid frequency range",
        doc="Excludes spoilt points at either end, such as by inertia. Turn it off to use them.",
    )

    smoothing = param.Number(
        0.0,
        bounds=(-3, 3),
        step=0.1,
        label="Smoothing (decades from automatic)",
        doc="0 follows the data's scatter; each step of 1 is a ten times stronger penalty.",
    )
    low_end = param.Selector(
        default="auto",
        objects={
            "From the data": "auto",
            "Liquid": "liquid",
            "Stops before the terminal regime": "open",
            "Critical gel": "gel",
            "Solid": "solid",
        },
        label="Below the lowest frequency",
        doc="How the material is taken to behave at frequencies too low to have been measured.",
    )
    high_end = param.Selector(
        default="auto",
        objects={
            "From the data": "auto",
            "Power law": "open",
            "Plateau": "plateau",
            "Solvent viscosity": "solvent",
        },
        label="Above the highest frequency",
        doc="How the material is taken to behave at frequencies too high to have been measured.",
    )

    interpolation = param.Selector(
        default="pchip",
        objects={"PCHIP": "pchip", "Spline": "spline", "CSAPS": "csaps"},
        label="Interpolation",
        doc="PCHIP never overshoots; the spline suits dense, clean data; CSAPS smooths.",
    )
    csaps_smoothing = param.Number(
        0.999,
        bounds=(0, 1),
        step=0.001,
        label="CSAPS smoothing parameter",
        doc="1 passes through every point; 0 is a straight line.",
    )
    zero_frequency = param.Selector(
        default="fit",
        objects={"Local fit": "fit", "Maxwell completion": "maxwell"},
        label="η′(0) from",
        doc="A polynomial through the lowest points, or one Maxwell mode continued to ω = 0.",
    )
    low_fit_decades = param.Number(
        0.1,
        bounds=(0.05, 5),
        step=0.05,
        label="Low-frequency fit (decades)",
        doc="Range of the log–log fit that gives η′(0); it takes six points at least.",
    )
    low_fit_order = param.Integer(
        1,
        bounds=(0, 3),
        label="Low-frequency fit order",
        doc="Order of the log–log polynomial that gives η′(0).",
    )
    terminal_decades = param.Number(
        1.0,
        bounds=(0.1, 5),
        step=0.1,
        label="Maxwell completion fit (decades)",
        doc="The lowest decades to which the terminal Maxwell mode is fitted.",
    )
    eta_double_prime_zero = param.Number(
        0.0,
        bounds=(0, 1e60),
        label="η″(0) (Pa·s)",
        doc="The value at the zero-frequency node. It is 0 for a liquid.",
    )
    high_fit_decades = param.Number(
        1.0,
        bounds=(0.1, 5),
        step=0.1,
        label="High-frequency fit (decades)",
        doc="Range of the log–log fit that is continued beyond the highest frequency.",
    )
    high_fit_order = param.Integer(
        1,
        bounds=(0, 3),
        label="High-frequency fit order",
        doc="Order of the log–log polynomial that is continued.",
    )
    high_extension_decades = param.Number(
        1.0,
        bounds=(0, 5),
        step=0.1,
        label="High-frequency extension (decades)",
        doc="How far the spectrum is continued beyond the highest frequency.",
    )

    resample_points = param.Integer(
        5000,
        bounds=(50, 100_000),
        step=50,
        label="Resampled frequencies",
        doc="The slope sum runs over at least this many logarithmically spaced nodes.",
    )
    time_points = param.Integer(
        600,
        bounds=(10, 5000),
        step=10,
        label="Times",
        doc="How many logarithmically spaced times G(t) is reported at.",
    )
    maxwell_tail = param.Boolean(
        True,
        label="Maxwell fit and tail",
        doc="Fit one mode below the lowest crossover, as an overlay. It does not change G(t).",
    )
    show_threshold = param.Boolean(
        True,
        label="Threshold and error floor",
        doc="Draw the paper's constant threshold and the 1/t floor that it comes from.",
    )

    prony_terms = param.Integer(
        None,
        allow_None=True,
        bounds=(1, MOST_TERMS),
        label="Maximum number of terms",
        doc="An upper limit. Without one, the Prony series has the fewest that follow the data.",
    )
    prony_time_min = param.Number(
        None,
        allow_None=True,
        bounds=TIME_BOUNDS,
        label="Shortest time simulated (s)",
        doc="The Prony series need not hold before this time, which saves terms.",
    )
    prony_time_max = param.Number(
        None,
        allow_None=True,
        bounds=TIME_BOUNDS,
        label="Longest time simulated (s)",
        doc="The Prony series need not hold after this time, which saves terms.",
    )
    prony_long_term = param.Selector(
        default="auto",
        objects={"From the data, or else solid": "auto", "Solid": "solid", "Liquid": "liquid"},
        label="Solid or liquid",
        doc="After the last time, a solid keeps an equilibrium modulus and a liquid flows.",
    )
    solver = param.Selector(
        default="table",
        objects={
            "Plain table (flow codes)": "table",
            "Abaqus": "abaqus",
            "ANSYS": "ansys",
            "LS-DYNA": "lsdyna",
            "FEBio": "febio",
            "COMSOL": "comsol",
        },
        label="Card for",
        doc="The program that the Prony series is written for.",
    )
    unit_system = param.Selector(
        default="m-kg-s",
        objects={
            "m, kg, s (Pa)": "m-kg-s",
            "mm, tonne, s (MPa)": "mm-t-s",
            "mm, kg, ms (GPa)": "mm-kg-ms",
        },
        label="Units of the card",
        doc="A card holds bare numbers, so these must be the units of your model.",
    )
    temperature_unit = param.Selector(
        default="kelvin",
        objects={"Kelvin": "kelvin", "°C": "celsius"},
        label="Temperatures of the model",
        doc="The scale in which a card gives the reference temperature of its shift law.",
    )
    bulk_modulus = param.Number(
        None,
        allow_None=True,
        bounds=(1e-3, 1e13),
        label="Bulk modulus (Pa)",
        doc="A sweep does not measure it. Most cards need either this or Poisson's ratio.",
    )
    poisson_ratio = param.Number(
        None,
        allow_None=True,
        bounds=(0, 0.5),
        label="Poisson's ratio",
        doc="Below 0.5. It holds at the highest frequency measured, and fixes the bulk modulus.",
    )
    density = param.Number(
        None,
        allow_None=True,
        bounds=(1e-3, 1e5),
        label="Density (kg/m³)",
        doc="LS-DYNA needs it. Other cards hold it if it is given.",
    )

    property_frequency = param.Number(
        None,
        allow_None=True,
        bounds=FREQUENCY_BOUNDS,
        label="Frequency of the properties",
        doc="The moduli, tan δ and the complex viscosity are reported at this frequency.",
    )
    property_frequency_unit = param.Selector(
        default="rad/s",
        objects={"rad/s": "rad/s", "Hz": "hz"},
        label="Unit of that frequency",
        doc="Whether the frequency of the properties is in rad/s or in Hz.",
    )

    reference_celsius = param.Number(
        None,
        allow_None=True,
        bounds=(-273, 3000),
        label="Reference temperature (°C)",
        doc="Of a master curve: any within the measured range. By default the middle isotherm's.",
    )
    reference_isotherm = param.Integer(
        None,
        allow_None=True,
        bounds=(0, MOST_ISOTHERMS - 1),
        label="Reference sweep",
        doc="In place of a temperature: the position, counted from 0, of the sweep that stays put.",
    )
    vertical_shift = param.Selector(
        default="fitted",
        objects={"Fitted": "fitted", "ρT": "density", "None": "none"},
        label="Vertical shift",
        doc="The factor on each sweep's moduli is fitted within physical bounds, is ρT, or is 1.",
    )
    shift_law = param.Selector(
        default="best",
        objects={"Best": "best", "WLF": "wlf", "Arrhenius": "arrhenius"},
        label="Shift law",
        doc="The law of temperature that a master curve hands on to material cards.",
    )
    isotherms_left_out = param.List(
        [],
        item_type=Integral,
        bounds=(0, MOST_ISOTHERMS),
        label="Isotherms excluded",
        doc="Positions, counted from 0, of isotherms to exclude from a master curve.",
    )
    log_shifts = param.List(
        [],
        item_type=(Real, type(None)),
        bounds=(0, MOST_ISOTHERMS),
        label="Your own shift factors",
        doc="The logarithm of each isotherm's shift factor, to any reference, in place of the fit.",
    )
    moved_by = param.List(
        [],
        item_type=(Real, type(None)),
        bounds=(0, MOST_ISOTHERMS),
        label="Isotherms moved by hand",
        doc="Decades by which each isotherm is moved to higher frequency from its shifted place.",
    )

    def __init__(self, **values: Any) -> None:
        for name in values.keys() - {*NAMES, "name"}:
            raise _unknown(name)
        super().__init__(**values)

    def __setattr__(self, name: str, value: Any) -> None:
        # Checked before param sees it, so that a watcher's own error is never taken for a refusal.
        if name in NAMES and not _accepts(_PARAMETERS[name], value):
            raise _refusal(name, value)
        super().__setattr__(name, value)


NAMES = tuple(name for name in Settings.param if name != "name")
# These shape the Prony series and its card, and leave G(t) as it is.
OF_THE_SERIES = ("prony_terms", "prony_time_min", "prony_time_max", "prony_long_term")
OF_THE_CARD = (
    "solver",
    "unit_system",
    "temperature_unit",
    "bulk_modulus",
    "poisson_ratio",
    "density",
)
HANDING_ON = OF_THE_SERIES + OF_THE_CARD
# These choose where the material's properties are read, and leave G(t) as it is.
OF_THE_PROPERTIES = ("property_frequency", "property_frequency_unit")
# These make a master curve of isotherms. The last two have a number, or None, for each isotherm.
SHIFT_LISTS = ("log_shifts", "moved_by")
OF_A_MASTER_CURVE = (
    "reference_celsius",
    "reference_isotherm",
    "vertical_shift",
    "shift_law",
    "isotherms_left_out",
    *SHIFT_LISTS,
)
_PARAMETERS = {name: Settings.param[name] for name in NAMES}

_AUTO, _PAPER = {"conditioning": "auto"}, {"conditioning": "paper"}
_NEEDS: Mapping[str, Mapping[str, str]] = {
    "instrument_limits": _AUTO,
    "smoothing": _AUTO,
    "low_end": _AUTO,
    "high_end": _AUTO,
    "interpolation": _PAPER,
    "csaps_smoothing": _PAPER | {"interpolation": "csaps"},
    "zero_frequency": _PAPER,
    "low_fit_decades": _PAPER | {"zero_frequency": "fit"},
    "low_fit_order": _PAPER | {"zero_frequency": "fit"},
    "terminal_decades": _PAPER | {"zero_frequency": "maxwell"},
    "eta_double_prime_zero": _PAPER,
    "high_fit_decades": _PAPER,
    "high_fit_order": _PAPER,
    "high_extension_decades": _PAPER,
    "show_threshold": _PAPER,
}


def applies(name: str, settings: Settings) -> bool:
    """Whether the named setting has any effect, given the others."""
    return all(getattr(settings, key) == value for key, value in _NEEDS.get(name, {}).items())


def as_dict(settings: Settings) -> dict[str, Any]:
    """Every setting as a plain value; ``Settings(**as_dict(s))`` is a copy."""
    values = {name: getattr(settings, name) for name in NAMES}
    for name in ("left_out", "isotherms_left_out"):
        values[name] = [int(position) for position in values[name]]
    for name in SHIFT_LISTS:
        values[name] = [None if shift is None else float(shift) for shift in values[name]]
    return {name: v.item() if isinstance(v, np.generic) else v for name, v in values.items()}


def changed(values: Mapping[str, Any]) -> dict[str, Any]:
    """Those of `values` that differ from their defaults."""
    return {name: v for name, v in values.items() if v != Settings.param[name].default}


def parse(name: str, text: str) -> Any:
    """The value of one setting from its spelling in a flag or a link."""
    if name not in NAMES:
        raise _unknown(name)
    parameter, word = Settings.param[name], text.strip().lower()
    value: Any = word
    try:
        if isinstance(parameter, param.Boolean):
            value = {"true": True, "1": True, "false": False, "0": False}[word]
        elif name in SHIFT_LISTS:
            value = _shifts(word)
        elif isinstance(parameter, param.List):
            value = [int(item) for item in word.replace(",", " ").split()]
        elif isinstance(parameter, param.Number):
            kind = int if isinstance(parameter, param.Integer) else float
            value = None if word in ("", "none") else kind(decimal(word))
    except InputError:
        raise
    except (KeyError, ValueError):
        raise _refusal(name, text) from None
    return getattr(Settings(**{name: value}), name)


def in_words(name: str, value: Any) -> str:
    """A setting as the page names it, such as 'Conditioning: As in the paper'."""
    parameter = Settings.param[name]
    words = {v: word for word, v in getattr(parameter, "names", {}).items()}
    if isinstance(value, list):  # of positions, or of a shift for each isotherm
        count = sum(bool(item) if name == "moved_by" else item is not None for item in value)
        text = f"{count} {'point' if name == 'left_out' else 'isotherm'}{'s' * (count != 1)}"
    elif isinstance(value, bool):
        text = "yes" if value else "no"
    else:
        text = words.get(value) or (f"{value:g}" if isinstance(value, float) else spell(value))
    return f"{parameter.label}: {text}"


def decimal(text: str) -> str:
    """A typed number as `float` reads it. It may have a decimal comma, or a true minus sign.

    The comma of 1,000 may as well separate thousands, so that raises `InputError`.
    """
    if re.fullmatch(r"[-+−]?[1-9]\d{0,2},\d{3}", text := text.strip()):
        whole, fraction = text.replace(",", ""), text.replace(",", ".")
        raise InputError(f"{text} can be read in two ways. Type {whole} or {fraction}.")
    return text.replace(",", ".").replace("−", "-")


def spell(value: Any) -> str:
    """The spelling of a setting's value that `parse` reads back."""
    if isinstance(value, list) and None in value:
        last = len(value) - 1
        given = [(n, item) for n, item in enumerate(value) if item is not None or n == last]
        return ",".join(f"{n}:{spell(item)}" for n, item in given)
    return ",".join(map(str, value)) if isinstance(value, list) else str(value).lower()


def _shifts(text: str) -> list[float | None]:
    """A number for each isotherm in turn. '3:0.5' passes on to position 3."""
    shifts: list[float | None] = []
    for item in text.replace(",", " ").replace("−", "-").split():
        position, _, number = item.rpartition(":")
        if position:
            if not len(shifts) <= int(position) < MOST_ISOTHERMS:
                raise ValueError("the positions must rise")
            shifts += [None] * (int(position) - len(shifts))
        shifts.append(None if number == "none" else float(number))
    return shifts


def allowed(name: str) -> str:
    """The values that a setting takes, in words."""
    parameter = Settings.param[name]
    if isinstance(parameter, param.Selector):
        return "one of " + ", ".join(parameter.objects)
    if isinstance(parameter, param.Boolean):
        return "true or false"
    if name in SHIFT_LISTS:
        return (
            f"decades from -{LARGEST_SHIFT} to {LARGEST_SHIFT}, for each isotherm as in 1.2,0,-0.9 "
            "or for some by rising position as in 0:1.2,2:-0.9"
        )
    if isinstance(parameter, param.List):
        return "a list of whole numbers"
    kind = "whole number" if isinstance(parameter, param.Integer) else "number"
    return f"a {kind} from {parameter.bounds[0]:g} to {parameter.bounds[1]:g}"


def _accepts(parameter: param.Parameter, value: Any) -> bool:
    """Whether `value` is of the kind and within the bounds that `parameter` declares."""
    if value is None:
        return bool(parameter.allow_None)
    if callable(value):  # param would take it for a source of numbers
        return False
    if isinstance(parameter, param.Boolean):
        return isinstance(value, bool)
    if isinstance(parameter, param.Integer) and not isinstance(value, int | np.integer):
        return False
    try:
        if isinstance(parameter, param.Selector):
            return value in parameter.objects
        least, most = parameter.bounds
        if isinstance(parameter, param.List):
            fits = isinstance(value, list) and least <= len(value) <= most
            fits = fits and all(isinstance(item, parameter.item_type) for item in value)
            if fits and parameter.name in SHIFT_LISTS:
                return all(abs(item or 0) <= LARGEST_SHIFT for item in value)
            return fits
        return hasattr(value, "__int__") and bool(least <= value <= most)
    except (TypeError, ValueError):  # it cannot be compared, as with an array of several values
        return False


def _refusal(name: str, value: Any) -> InputError:
    return InputError(f"{name} cannot be {value!r:.60}; give {allowed(name)}.")


def _unknown(name: str) -> InputError:
    return InputError(f"There is no setting {name!r:.60}; choose from {', '.join(NAMES)}.")
