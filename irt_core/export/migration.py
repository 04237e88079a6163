"""Projects of earlier formats, brought up to the present one."""

from collections.abc import Callable, Mapping
from typing import Any

from irt_core.data.measurements import Spectrum
from irt_core.data.recollection import recalled
from irt_core.export.stored import field, measurement_from, stored_measurement


def migrated(saved: dict[str, Any]) -> dict[str, Any]:
    """The content of a project file, in the latest format. Damage raises `ValueError`."""
    while saved["version"] in _STEPS:
        saved = _STEPS[saved["version"]](saved)
    return saved


def _from_1(saved: dict[str, Any]) -> dict[str, Any]:
    """Format 1 knew no temperatures, uncertainties, master curves, hidden samples or units."""
    samples = [
        {
            "settings": field(sample, "settings", dict),
            "measurement": _measurement_from_1(field(sample, "measurement", dict)),
            "references": list(map(_measurement_from_1, field(sample, "references", list))),
            "hidden": False,
        }
        for sample in field(saved, "samples", list)
    ]
    return saved | {"version": 2, "display": {}, "samples": samples}


def _measurement_from_1(saved: Any) -> dict[str, Any]:
    """The moduli of a record in time get the uncertainty that their notes tell of."""
    if field(saved, "kind", str) != "spectrum":
        return saved | {"temperature": None}
    saved = saved | {
        "temperature": None,
        "uncertainty": None,
        "sources": [],
        "warnings": [],
        "wlf": None,
    }
    sweep = measurement_from(saved)
    assert isinstance(sweep, Spectrum)
    if (uncertain := recalled(sweep, sweep.notes)) is sweep:
        return saved
    return stored_measurement(uncertain) | {"origin": saved.get("origin")}


def _from_2(saved: dict[str, Any]) -> dict[str, Any]:
    """Format 2 knew no listed measurements, looks or derivations.

    `measurement_from` recalls a derivation for each sweep that lacks it.
    That serves the sweeps that a browser keeps too, which are stored apart from any version.
    """
    return saved | {"version": 3, "listed": [], "looks": {}}


_STEPS: Mapping[int, Callable[[dict[str, Any]], dict[str, Any]]] = {1: _from_1, 2: _from_2}
