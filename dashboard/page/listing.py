"""The list of samples as plain values: what is open, what else its files hold, and the colours."""

from collections import defaultdict
from typing import Any

import numpy as np

from dashboard.page.batch import series_values
from dashboard.page.isotherms import identity
from dashboard.page.samples import OpenFile, Sample, checksum, label_of
from dashboard.page.store import Store
from dashboard.plots.samples import look
from dashboard.plots.temperature import temperature_colours
from dashboard.plots.trend import series_colours
from irt_core import Spectrum
from irt_core.data.measurements import ZERO_CELSIUS, Measurement, Mechanical
from irt_core.data.ramp import TemperatureRamp
from irt_core.ramps.isotherms import has_enough_frequencies
from irt_core.superposition.isotherms import celsius, temperatures_of
from irt_core.superposition.sets import IsothermSet, counted

Entry = Sample | Measurement | OpenFile | IsothermSet | tuple[Measurement, ...]
"""What a line or a button of the list stands for. A tuple is measurements without a file."""


class Listing:
    """The list's `content`, for the browser, and its `entries` by the keys that this has."""

    def __init__(self, store: Store) -> None:
        self.entries: dict[str, Entry] = {}
        self._store = store
        self._of_isotherms = _isotherm_colours(store)
        self._colours = colours_of(store)
        self._numbers = {sample: n for n, sample in enumerate(store.of_kind(Mechanical))}
        selected, kelvin = store.selected, store.selected.measurement.temperature
        offers = store.offers()
        self.content: dict[str, Any] = {
            "groups": self._groups(),
            "offers": [self._offer(found, named=len(offers) > 1) for found in offers],
            "chosen": self._key(selected),
            # A master curve is at its reference temperature, which is one of its settings.
            "temperature": None if selected.superposed else _typed(kelvin),
            "count": len(store.samples),
        }

    def _key(self, entry: Entry) -> str:
        key = f"{id(entry[0]):x}+" if isinstance(entry, tuple) else f"{id(entry):x}"
        self.entries[key] = entry
        return key

    def _groups(self) -> list[dict[str, Any]]:
        """A file of several measurements is a group. Any other sample stands alone."""
        store = self._store
        of_file: dict[OpenFile | None, dict[Measurement, Sample]] = defaultdict(dict)
        order: list[OpenFile | Sample | tuple[Measurement, ...]] = []
        opened = {identity(s.source) for s in store.samples if not s.isotherms}
        for sample in store.samples:
            file = store.file_of(sample.source)
            if file and _several(file) and sample.source not in of_file[file]:
                of_file[file][sample.source] = sample
                order.append(file)
                continue
            order.append(sample)
            behind = {i: f for i in sample.isotherms if (f := store.file_of(i)) and _several(f)}
            order += behind.values()
            loose = (i for i in sample.isotherms if i not in behind and identity(i) not in opened)
            if not sample.example and (isotherms := tuple(loose)):
                order.append(isotherms)
        opened |= {identity(i) for sample in store.samples for i in sample.isotherms}
        of_project = defaultdict(list)
        for measurement in store.listed:
            if identity(measurement) not in opened:
                of_project[checksum(measurement)].append(measurement)
        order += map(tuple, of_project.values())

        def group(entry: OpenFile | Sample | tuple[Measurement, ...]) -> dict[str, Any]:
            if isinstance(entry, OpenFile):
                return self._group(entry, of_file[entry])
            return {"rows": [self._row(entry)]} if isinstance(entry, Sample) else self._loose(entry)

        return [group(entry) for entry in dict.fromkeys([*store.waiting, *order])]

    def _loose(self, found: tuple[Measurement, ...]) -> dict[str, Any]:
        """The isotherms of a master curve, or what a project listed, so that each can be opened."""
        origin, listed = found[0].origin, found[0] in self._store.listed
        kind = "sweeps" if isinstance(found[0], Spectrum) else "tests"
        return {
            "key": self._key(found),
            "name": ((origin and origin.name) or "Not opened") if listed else "Its isotherms",
            "holds": f"{len(found)} more" if listed else f"{len(found)} {kind}",
            "closable": listed,
            "rows": [self._unopened(measurement) for measurement in found],
        }

    def _group(self, file: OpenFile, opened: dict[Measurement, Sample]) -> dict[str, Any]:
        found = file.survey.measurements
        rows = [self._row(opened[m]) if m in opened else self._unopened(m) for m in found]
        if not _several(file):
            return {"rows": [rows[0] | {"closes": self._key(file)}]}
        kind = "sweeps" if all(isinstance(m, Spectrum) for m in found) else "measurements"
        return {
            "key": self._key(file),
            "name": file.name,
            "holds": f"{len(found)} {kind}",
            "closable": bool(opened) or file in self._store.waiting,
            "rows": rows,
        }

    def _row(self, sample: Sample) -> dict[str, Any]:
        row = {
            "key": self._key(sample),
            "closes": self._key(sample),
            "name": sample.label,
            "open": True,
            "detail": _temperature(sample.measurement),
            "problem": sample.problem,
        }
        if isinstance(ramp := sample.source, TemperatureRamp):
            row["detail"] = "ramp"
            row["problem"] = sample.problem * has_enough_frequencies(ramp)  # Tg is its result
        if sample.isotherms:
            row["detail"] = counted(sample.isotherms)
        if sample in self._numbers:
            points, _ = look(self._numbers[sample], self._colours.get(sample, ""))
            row |= {"colour": points.colour, "shown": not sample.hidden}
        return row

    def _unopened(self, measurement: Measurement) -> dict[str, Any]:
        row: dict[str, Any] = {
            "key": self._key(measurement),
            "name": label_of(measurement),
            "detail": _temperature(measurement),
        }
        if isinstance(measurement, Mechanical):
            row |= {"colour": self._of_isotherms.get(identity(measurement), ""), "shown": False}
        return row

    def _offer(self, found: IsothermSet, *, named: bool) -> dict[str, str]:
        kelvins = np.hstack(
            [
                m.temperatures if isinstance(m, TemperatureRamp) else m.temperature or 0
                for m in found.sweeps
            ]
        )
        span = f"{celsius(kelvins.min()).removesuffix(' °C')} to {celsius(kelvins.max())}"
        of = f" of {found.name}" if named and found.name else ""
        return {
            "key": self._key(found),
            "label": f"Make the master curve{of}",
            "detail": f"{counted(found.sweeps)}, {span}",
        }


def colours_of(store: Store) -> dict[Sample, str]:
    """The colours of samples in a series, or that are isotherms. Others take the palette's."""
    values = series_values(store)
    if any(value is not None for value in values.values()):
        return dict(zip(values, series_colours(list(values.values())), strict=True))
    sweeps = [s for s in store.of_kind(Mechanical) if not s.superposed]
    if of_isotherms := _isotherm_colours(store):
        found = {sample: of_isotherms.get(identity(sample.source)) for sample in sweeps}
        return {sample: colour for sample, colour in found.items() if colour}
    # Sweeps of any names count as isotherms if each has a temperature of its own.
    measured = [s.measurement for s in sweeps if isinstance(s.measurement, Spectrum)]
    kelvins = temperatures_of(measured) if measured else None
    if kelvins is None or len(set(kelvins.round())) < len(sweeps):
        return {}
    return dict(zip(sweeps, temperature_colours(kelvins.tolist()), strict=True))


def _isotherm_colours(store: Store) -> dict[object, str]:
    """Each specimen's whole series spans the scale, so no colour changes as more are opened."""
    colours: dict[object, str] = {}
    for found in store.isotherm_sets():
        scale = temperature_colours([sweep.temperature or 0 for sweep in found.sweeps])
        colours |= dict(zip(map(identity, found.sweeps), scale, strict=True))
    return colours


def _several(file: OpenFile) -> bool:
    return len(file.survey.measurements) > 1


def _temperature(measurement: Measurement) -> str:
    """Unless its name says so already."""
    if measurement.temperature is None or "°C" in measurement.label:
        return ""
    return celsius(measurement.temperature)


def _typed(kelvin: float | None) -> str:
    return "" if kelvin is None else f"{round(kelvin - ZERO_CELSIUS, 3) + 0:g}"
