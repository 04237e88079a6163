"""The server's half of keeping work, against a stand-in for the browser."""

import json

import numpy as np
import pytest

from dashboard.page import keeper as keeper_module
from dashboard.page.keeper import Keeper
from dashboard.page.opening import correct, open_file
from dashboard.page.samples import fingerprint
from dashboard.page.store import Store
from irt_core import to_moduli
from irt_core.export.project import VERSION
from irt_core.synthetic.examples import example
from tests.dashboard.page.files import REFERENCE, isotherm_files, sweep


class Browser:
    def __init__(self, store):
        self.keeper, self.messages, self.parts = Keeper(store), [], {}
        self.keeper._send_msg = self.messages.append

    def keep(self):
        """The outline, once every part has come."""
        self.keeper._handle_msg({"action": "keep", "has": list(self.parts)})
        work = self.messages[-1]["work"]
        while self.messages:
            for chunk in self.messages.pop()["chunks"]:
                self.parts[chunk["key"]] = self.parts.get(chunk["key"], b"") + chunk["chunk"]
            self.keeper._handle_msg({"action": "more"})
        assert set(work["needs"]) == self.parts.keys()
        return work["outline"]

    def restore(self, outline, parts):
        for key, chunk in parts.items():
            self.keeper._handle_msg({"action": "part", "key": key, "offset": 0, "chunk": chunk})
        self.keeper._handle_msg({"action": "restore", "outline": outline, "view": ""})
        return self.messages[-1]["answer"]


@pytest.fixture(scope="module")
def busy():
    """A store with work of every sort, its outline and its parts."""
    store = Store(first="impedance")
    for name, content in isotherm_files(3).items():
        open_file(store, name, content)
    store.revise(store.selected, temperature=313.0)
    store.make_master(store.offers()[0].sweeps)
    store.configure(store.selected, {"reference_celsius": 10})
    open_file(store, "a.csv", sweep(1))
    open_file(store, "a.txt", sweep(2))
    correct(store, store.files[-1], {}, {"frequency": "Hz"})
    open_file(store, "measured.csv", REFERENCE, as_reference=True)
    store.add([to_moduli(example("creep").measurements[0])])
    store.revise(store.selected, label="Derived")
    store.hide([store.selected])
    store.open_example("comb")
    store.display.frequency_unit, store.view = "Hz", "samples"
    browser = Browser(store)
    return store, browser.keep(), browser.parts


def test_work_of_every_sort_comes_back_as_it_was(busy):
    store, outline, parts = busy
    browser = Browser(other := Store())
    assert browser.restore(outline, parts)
    for before, after in zip(store.samples, other.samples, strict=True):
        assert fingerprint(after.measurement) == fingerprint(before.measurement)
        for name in "values", "example", "hidden", "is_own":
            assert getattr(after, name) == getattr(before, name)
        if before.result:
            np.testing.assert_array_equal(after.result.upper, before.result.upper)
    browser.parts, browser.messages[:] = dict(parts), []
    assert browser.keep() == outline
    assert browser.parts == parts  # nothing was sent again


def test_parts_travel_in_chunks_and_a_change_of_a_setting_sends_none(monkeypatch):
    monkeypatch.setattr(keeper_module, "CHUNK", 100)
    browser = Browser(store := Store())
    open_file(store, "a.csv", sweep())
    browser.keep()
    assert list(browser.parts.values()) == [sweep()]
    store.settings.smoothing = 1
    browser.keeper.refresh()
    browser.keeper.refresh()
    (message,) = browser.messages
    assert len(json.dumps(message)) < 1000


@pytest.mark.parametrize(
    "damage",
    [
        lambda outline, parts: (outline[:-20], parts),
        lambda outline, parts: (outline, {}),
        lambda outline, parts: (outline, {key: part[:-9] for key, part in parts.items()}),
        lambda outline, parts: (outline.replace(f'"version":{VERSION}', '"version":99'), parts),
        lambda outline, parts: (outline.replace('"index":0', '"index":7'), parts),
        lambda outline, parts: (outline.replace('{"label":', '{"omega":'), parts),
    ],
)
def test_damaged_work_is_refused_with_a_remedy_and_changes_nothing(busy, damage):
    store = Store()
    before = store.samples
    assert not Browser(store).restore(*damage(*busy[1:]))
    assert "could not be restored" in store.notice.text
    assert store.samples == before


def test_no_more_is_taken_than_a_page_holds(monkeypatch):
    monkeypatch.setattr(keeper_module, "MOST_BYTES", 10)
    browser = Browser(store := Store())
    browser.keeper._handle_msg({"action": "part", "key": "a", "offset": 0, "chunk": bytes(11)})
    assert browser.messages == [{"answer": False}]
    assert "did not arrive whole" in store.notice.text
