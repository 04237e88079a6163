"""The one list of samples. However long it is, it is one model to the browser."""

import re
from functools import partial
from pathlib import Path
from typing import Any

import param
from panel.custom import JSComponent

from dashboard.page.listing import Entry, Listing
from dashboard.page.opening import open_rest, pick
from dashboard.page.samples import OpenFile, Sample
from dashboard.page.store import Store
from dashboard.page.widgets import set_visible
from irt_core import InputError, Spectrum
from irt_core.data.measurements import ZERO_CELSIUS, Measurement
from irt_core.settings import decimal
from irt_core.superposition.sets import IsothermSet

LONGEST_LABEL = 200
HOTTEST = 5000.0  # K
TEMPERATURE = re.compile(r"([-+]?(?:\d+\.?\d*|\.\d+))\s*(?:°?\s*C|(K))?", re.IGNORECASE)


class SampleList(JSComponent):
    """Samples are selected, renamed, hidden and closed here, and given a temperature."""

    content = param.Dict({})

    _esm = Path(__file__).with_name("sample_list.js")

    def __init__(self, store: Store) -> None:
        super().__init__(margin=0, css_classes=["samples"], visible=False)
        self._store = store
        self._entries: dict[str, Entry] = {}

    def refresh(self) -> None:
        """Follow the store. A lone example is named by the list of examples, and needs no other."""
        store = self._store
        wanted = len(store.samples) > 1 or store.selected.is_own or bool(store.waiting)
        listing = Listing(store) if wanted else None
        self._entries = listing.entries if listing else {}
        if listing and listing.content != self.content:
            self.content = listing.content
        set_visible(self, wanted)

    def _handle_msg(self, data: Any) -> None:
        """`key` names a line of the list; without one, the action is for all samples."""
        entry = self._entries.get(data.get("key"))
        if entry is not None or "key" not in data:
            self._store.guarded(partial(self.act, data["action"], entry, data.get("value")))
        if data["action"] == "show" and self._store.notice:
            self._send_msg("refused")  # the browser has ticked the box already

    def act(self, action: str, entry: Entry | None = None, value: Any = None) -> None:
        """Do what the visitor asks for. Raises `InputError` if that cannot be done."""
        store = self._store
        if isinstance(entry, Sample) and entry not in store.samples:
            return  # it was closed while the click was on its way
        match action, entry:
            case "choose", Sample() as sample:
                store.select(sample)
            case "choose", Measurement() as measurement:
                pick(store, measurement)
            case "rename", Sample() as sample:
                label = " ".join(str(value).split())[:LONGEST_LABEL]
                store.revise(sample, label=label or sample.source.label)
            case "temperature", Sample() as sample if not sample.superposed:
                store.revise(sample, temperature=kelvin_from(str(value)))
            case "master", IsothermSet() as found:
                store.make_master(found.sweeps)
            case "show", _:
                with store.change(f"{'showing' if value else 'hiding'} samples"):
                    store.hide(self._samples(entry), not value)
                    if value and (sweeps := _sweeps_in(entry)):
                        open_rest(store, sweeps)
            case "close", None:
                store.remove(*store.samples, files=store.waiting, listed=store.listed)
            case "close", tuple() as listed:
                store.remove(listed=listed)
            case "close", _:
                files = [entry] if isinstance(entry, OpenFile) else []
                store.remove(*self._samples(entry), files=files)

    def _samples(self, entry: Entry | None) -> list[Sample]:
        samples = self._store.samples
        if isinstance(entry, OpenFile):
            return [sample for sample in samples if entry.holds(sample.source)]
        return [sample for sample in samples if entry in (None, sample)]


def _sweeps_in(entry: Entry | None) -> list[Spectrum]:
    held = entry.survey.measurements if isinstance(entry, OpenFile) else entry
    return [
        m for m in (held if isinstance(held, tuple | list) else [held]) if isinstance(m, Spectrum)
    ]


def kelvin_from(text: str) -> float | None:
    """A temperature as it was typed: in °C, unless it ends in K. None for an empty field."""
    if not text.strip():
        return None
    if found := TEMPERATURE.fullmatch(decimal(text)):
        kelvin = float(found[1]) + (0 if found[2] else ZERO_CELSIUS)
        if 0 < kelvin < HOTTEST:
            return kelvin
    raise InputError(
        f"The temperature cannot be {text!r:.40}. Type it in °C, such as −20 or 37.5, or with a K "
        "after it in kelvin. Leave the field empty if it is not known."
    )
