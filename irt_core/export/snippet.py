"""The Python that repeats a result, in public names only."""

import math
import textwrap
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from irt_core.data.displacement import FACTS, Displacement
from irt_core.data.measurements import (
    ZERO_CELSIUS,
    Measurement,
    Mechanical,
    Reference,
    Response,
    Spectrum,
)
from irt_core.data.ramp import TemperatureRamp
from irt_core.data.uncertainty import Uncertainty
from irt_core.errors import InputError
from irt_core.moduli.conversion import to_moduli
from irt_core.ramps.isotherms import why_no_master_curve
from irt_core.settings import HANDING_ON, OF_A_MASTER_CURVE, changed
from irt_core.synthetic.examples import examples

MOST_WRITTEN_ROWS = 2000
LONGEST_ROW_OF_NUMBERS, LONGEST_ARGUMENTS = 88, 60  # characters on one line
STANDARD = {"replace": "dataclasses", "files": "importlib.resources"}  # where these names are from
SHIFTING = {  # by the name of a setting, the argument of `superpose`
    "vertical_shift": "vertical",
    "isotherms_left_out": "left_out",
    "log_shifts": "log_shift",
    "moved_by": "moved_by",
    "instrument_limits": "instrument_limits",
}


def snippet(
    measurement: Measurement | tuple[Measurement, ...],
    settings: Mapping[str, Any],
    references: Sequence[Reference] = (),
) -> str:
    """A script that leaves what the page shows in `result`. Several sweeps give a master curve.

    A file is expected in the working folder. Data that has no file is written into the script.
    """
    names = {"Settings"}
    if isinstance(measurement, TemperatureRamp):
        return _of_a_ramp(measurement, settings, references)
    if isinstance(measurement, tuple):
        lines = _superposing(measurement, settings, names)
    elif (record := _source(measurement, references)) is not None:
        names.add("to_moduli")
        lines = [f"record = {_loading(record, names)}", "data = to_moduli(record)"]
    else:
        lines = [f"data = {_loading(measurement, names)}"]
    if isinstance(measurement, Displacement):
        facts = _keywords({name: getattr(measurement, name) for name in FACTS})
        lines.append(f"creep = {_call('data.creep', facts)}  # m, K")
    if references:
        items = [textwrap.indent(_loading(r, names), "    ") + "," for r in references]
        lines += ["references = [", *items, "]"]
    own = {name: v for name, v in changed(settings).items() if name not in OF_A_MASTER_CURVE}
    lines.append("settings = " + _call("Settings", _keywords(own)))
    if isinstance(measurement, Response):
        names.add("time_response")
        lines.append("result = time_response(data, settings)")
    else:
        direct = isinstance(measurement, Spectrum | tuple)
        names |= {"reconstruct"} if direct else {"reconstruct", "to_moduli"}
        source = "creep" if isinstance(measurement, Displacement) else "data"
        sweep = "data" if direct else f"to_moduli({source})"
        lines.append(f"result = reconstruct({sweep}, settings)")
        lines.append("print(result.time, result.modulus)  # s, Pa")
        if "property_frequency" in own:
            names.add("material_properties")
            lines.append("print(material_properties(result))")
        if own.keys() & set(HANDING_ON):
            names.add("prony")
            lines += [
                "series = prony(result)",
                "print(series.tau, series.modulus, series.equilibrium)",
            ]
        if "solver" in own and own.keys() & {"bulk_modulus", "poisson_ratio"}:
            names.add("material_card")
            lines.append("print(material_card(series))")
    return _script(lines, names)


def _of_a_ramp(
    ramp: TemperatureRamp, settings: Mapping[str, Any], references: Sequence[Reference]
) -> str:
    """The script of its master curve, or of T_g alone if it has too few frequencies."""
    if not why_no_master_curve(ramp):
        return snippet((ramp,), settings, references) + "print(master.transition)\n"
    names = {"glass_transition"}
    lines = [f"data = {_loading(ramp, names)}", "result = glass_transition(data)", "print(result)"]
    return _script(lines, names)


def _script(lines: Sequence[str], names: set[str]) -> str:
    imports = [f"from irt_core import {', '.join(sorted(names - STANDARD.keys()))}", ""]
    if standard := [f"from {STANDARD[name]} import {name}" for name in STANDARD if name in names]:
        imports = [*standard, "", *imports]
    return "\n".join([*imports, *lines, ""])


def _superposing(
    isotherms: Sequence[Measurement], settings: Mapping[str, Any], names: set[str]
) -> list[str]:
    """Lines that read each file once, and leave the merged sweep in `data`."""
    names |= {"superpose", "replace"}
    files: dict[str, str] = {}
    items = []
    for isotherm in isotherms:
        loading = _loading(isotherm, names)
        if loading.startswith("read("):
            reading, bracket, index = loading.rpartition("[")
            loading = files.setdefault(reading, f"file_{len(files) + 1}") + bracket + index
        given = [loading, f"temperature={isotherm.temperature!r}"]
        items.append(textwrap.indent(_call("replace", given), "    ") + ",")
    own = changed(settings)
    arguments = ["isotherms"]
    if "reference_isotherm" in own and isinstance(isotherms[0], TemperatureRamp):
        kelvin = f"superpose(isotherms).sweeps[{own['reference_isotherm']}].temperature"
        arguments.append(f"reference={kelvin}")
    elif "reference_isotherm" in own:
        arguments.append(f"reference=isotherms[{own['reference_isotherm']}]")
    elif "reference_celsius" in own:
        arguments.append(f"reference={own['reference_celsius']!r} + {ZERO_CELSIUS}")
    arguments += _keywords({word: own[name] for name, word in SHIFTING.items() if name in own})
    return [
        *(f"{name} = {reading}" for reading, name in files.items()),
        "isotherms = [  # temperatures in kelvin",
        *items,
        "]",
        f"master = {_call('superpose', arguments)}",
        "print(master.verdict, master.log_shift)",
        "data = master.spectrum",
    ]


def _source(measurement: Measurement, references: Sequence[Reference]) -> Reference | None:
    """The reference whose moduli this sweep is, if there is one."""
    if not isinstance(measurement, Spectrum) or measurement.origin:
        return None
    if measurement.derived_from == "time_domain":
        for reference in references:
            with suppress(InputError):
                if np.array_equal(to_moduli(reference).storage, measurement.storage):
                    return reference
    return None


def _loading(measurement: Measurement, names: set[str]) -> str:
    """An expression for the measurement. The names that it needs are added to `names`."""
    if isinstance(measurement, Spectrum) and measurement.replicates:
        return _averaging(measurement, names)
    if bundled := _bundled(measurement):
        names |= {"read", "files"}
        return f"read(files('irt_datasets') / {bundled[0]!r})[{bundled[1]}]"
    origin, rows = measurement.origin, max(map(len, _columns(measurement).values()))
    # Pasted cells have a name without a suffix, and no file.
    if origin and ("." in origin.name or rows > MOST_WRITTEN_ROWS):
        names.add("read")
        corrections = {"columns": origin.columns, "units": origin.units}
        given = _keywords({key: value for key, value in corrections.items() if value})
        return f"{_call('read', [repr(origin.name), *given])}[{origin.index}]"
    kind = type(measurement).__name__
    names.add(kind)
    given = [f"{name}={_literal(column)}" for name, column in _columns(measurement).items()]
    if isinstance(measurement, Response):
        given.append(f"kind={measurement.kind!r}")
    elif isinstance(measurement, Mechanical) and measurement.symbol != "G":
        given.append(f"symbol={measurement.symbol!r}")
    if isinstance(measurement, Spectrum) and measurement.uncertainty:
        names.add("Uncertainty")
        given.append(f"uncertainty={_uncertainty(measurement.uncertainty)}")
    if isinstance(measurement, Spectrum) and (made := measurement.derivation):
        names.add("Derivation")
        facts = [repr(made.source), *["approximate=True"] * made.approximate]
        given.append(f"derivation={_call('Derivation', facts)}")
    return _call(kind, given)


def _averaging(mean: Spectrum, names: set[str]) -> str:
    names.add("average")
    items = "".join(
        textwrap.indent(_loading(r.sweep, names), "    ") + ",\n" for r in mean.replicates
    )
    left_out = [list(replicate.left_out) for replicate in mean.replicates]
    return _call("average", [f"[\n{items}]", *[f"left_out={left_out}"] * any(left_out)])


def _uncertainty(uncertainty: Uncertainty) -> str:
    rows = (", ".join(f"{change:.6g}" for change in row) for row in uncertainty.changes.tolist())
    changes = "[\n" + "".join(f"    [{row}],\n" for row in rows) + "]"
    facts = _keywords({"causal": uncertainty.causal, "window": uncertainty.window})
    return _call("Uncertainty", [f"changes={changes}", *facts])


def _bundled(measurement: Measurement) -> tuple[str, int] | None:
    """The bundled file that holds exactly these numbers, and their place in it."""
    ours, origin = _columns(measurement), measurement.origin
    for example in examples():
        files = dict(example.measurement_files + example.reference_files)
        if measurement.label in files.values() or (origin and origin.name in files):
            for bundled in (*example.measurements, *example.references):
                theirs = _columns(bundled)
                same = all(np.array_equal(column, theirs.get(k, ())) for k, column in ours.items())
                if same and bundled.origin:
                    return bundled.origin.name, bundled.origin.index
    return None


def _columns(measurement: Measurement) -> dict[str, Any]:
    return {name: v for name, v in vars(measurement).items() if isinstance(v, np.ndarray)}


def _literal(column: Any) -> str:
    kind = "complex" if np.iscomplexobj(column) else "float"
    items = [repr(x) if math.isfinite(abs(x)) else f"{kind}('{x}')" for x in column.tolist()]
    lines = textwrap.wrap(", ".join(items), LONGEST_ROW_OF_NUMBERS, break_on_hyphens=False)
    return "[\n" + textwrap.indent("\n".join(lines), "    ") + "\n]"


def _keywords(values: Mapping[str, Any]) -> list[str]:
    return [f"{name}={value!r}" for name, value in values.items()]


def _call(function: str, arguments: Sequence[str]) -> str:
    joined = ", ".join(arguments)
    if len(joined) < LONGEST_ARGUMENTS and "\n" not in joined:
        return f"{function}({joined})"
    return f"{function}(\n" + "".join(textwrap.indent(a, "    ") + ",\n" for a in arguments) + ")"
