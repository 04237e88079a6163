import gc
import weakref

import numpy as np
import pytest

from dashboard.page import room
from dashboard.page.opening import correct, open_file, pick
from dashboard.page.scheduler import attempt
from dashboard.page.store import Store
from dashboard.page.transfer import Upload
from irt_core import InputError, Settings, reconstruct
from irt_core.export.project import MOST_SAMPLES
from irt_core.reading.limits import MOST_BYTES
from irt_core.synthetic.examples import example
from tests.dashboard.page.files import Postponing

BURGERS = example().measurements[0]
REFERENCE = b"t (s),G(t) (Pa)\n0.01,1e5\n1,1e4\n10,1e3"


def sweep(scale=1.0, rows=slice(None), header="w (rad/s),G' (Pa),G'' (Pa)"):
    columns = np.array([BURGERS.omega, scale * BURGERS.storage, scale * BURGERS.loss])[:, rows]
    return "\n".join([header, *(",".join(map(str, row)) for row in columns.T)]).encode()


def test_each_sample_keeps_its_own_settings():
    store = Store(first="molar_masses")
    first, second, _ = store.samples
    store.settings.smoothing = 2
    store.select(second)
    assert store.settings.smoothing == 0
    store.select(first)
    assert store.settings.smoothing == 2
    expected = reconstruct(first.measurement, Settings(smoothing=2))
    np.testing.assert_array_equal(store.selected.result.modulus, expected.modulus)


def test_a_new_file_inherits_the_method_and_the_references_but_not_the_points():
    store = Store()
    store.settings.param.update(conditioning="paper", left_out=[70], omega_min=1)
    open_file(store, "measured.csv", REFERENCE, as_reference=True)
    open_file(store, "short.csv", sweep(rows=slice(30)))
    (sample,) = store.samples
    assert store.selected.result.settings == sample.values
    assert (store.settings.conditioning, store.selected.result.left_out) == ("paper", ())
    assert [reference.label for reference in sample.references] == ["measured"]


@pytest.mark.parametrize("content", [b"", b"\0\1\2", b"PK\3\4"])
def test_a_file_that_cannot_be_read_changes_nothing(content):
    store = Store()
    before = store.selected.result
    open_file(store, "bad.csv", content)
    assert store.selected.result is before
    assert "bad.csv" in store.notice.text


@pytest.mark.parametrize("content", [sweep(rows=slice(3)), REFERENCE])
def test_a_file_that_gives_no_curve_is_a_sample_that_says_why(content):
    store = Store()
    open_file(store, "bad.csv", content)
    assert (store.selected.label, store.selected.result) == ("bad", None)
    assert store.selected.problem


def test_settings_that_fail_give_no_result_until_they_are_mended():
    store = Store()
    before = store.selected.result
    store.settings.omega_min = 1e9
    assert "Too few points" in store.selected.problem
    assert store.selected.result is None
    store.reset(["omega_min"])
    assert not store.selected.problem
    np.testing.assert_array_equal(store.selected.result.modulus, before.modulus)


def test_heavy_work_is_postponed_skips_stale_values_and_ends_on_the_last():
    store = Store(scheduler := Postponing())
    for count in (20_000, 30_000, 40_000):
        store.settings.resample_points = count
    assert store.selected.result.settings["resample_points"] == 5000
    assert scheduler.finish() == 2
    assert store.selected.result.settings["resample_points"] == 40_000


def test_a_correction_keeps_the_same_points_in_use():
    store = Store()
    open_file(store, "a.csv", sweep())
    store.settings.param.update(left_out=[4], omega_max=100, smoothing=1)
    before = store.selected.result.left_out
    correct(store, store.files[0], {}, {"frequency": "Hz"})
    (sample,) = store.samples
    np.testing.assert_allclose(sample.measurement.omega, 2 * np.pi * BURGERS.omega)
    assert store.selected.result.left_out == before
    assert store.settings.omega_max == pytest.approx(200 * np.pi)
    assert "range was converted" in store.notice.text
    assert store.settings.smoothing == 1
    assert len(store.files) == 1


def test_picking_another_sweep_keeps_one_that_was_worked_on():
    store = Store()
    open_file(store, "three.csv", b"\n\n".join(map(sweep, (1, 2, 3))))
    _, second, third = store.files[0].survey.measurements
    pick(store, second)
    store.settings.left_out = [1]
    pick(store, third)
    assert [sample.measurement for sample in store.samples] == [second, third]


def test_the_oldest_untouched_sample_makes_room_and_tuned_ones_never_do():
    store = Store()
    store.settings.conditioning = "paper"
    for n in range(MOST_SAMPLES + 1):
        open_file(store, f"s{n}.csv", sweep(n + 1))
        if n == 0:
            store.settings.left_out = [0]
    assert [sample.label for sample in store.samples[:2]] == ["s0", "s2"]
    assert "s1" in store.notice.text
    assert len(store.samples) == len(store.files) == MOST_SAMPLES
    for sample in store.samples:
        store.configure(sample, {"left_out": [0]})
    before = list(store.samples)
    open_file(store, "more.csv", sweep(0.5))
    assert "no room" in store.notice.text
    assert store.samples == before


def test_memory_is_bounded_and_given_back(monkeypatch):
    monkeypatch.setattr(room, "MOST_HELD_BYTES", 3 * len(sweep()))
    store = Store()
    open_file(store, "first.csv", sweep(2))
    first = weakref.ref(store.files[0]), weakref.ref(store.selected.result)
    for n in range(3):
        open_file(store, f"{n}.csv", sweep(n + 3))
    gc.collect()
    assert [held() for held in first] == [None, None]
    assert sum(file.size for file in store.files) <= room.MOST_HELD_BYTES


def test_removing_the_last_sweep_brings_the_example_back():
    store = Store()
    open_file(store, "a.csv", sweep(2))
    store.remove(store.selected)
    assert store.selected.result.spectrum is BURGERS
    assert not store.files


def test_the_server_counts_the_chunks_whatever_size_is_declared():
    store, received = Store(), []
    upload = Upload(store, "", "", lambda *file: received.append(file), "main")
    chunk = bytes(MOST_BYTES // 2 + 1)
    for offset in (0, len(chunk)):
        upload._handle_msg({"name": "a", "size": MOST_BYTES, "offset": offset, "chunk": chunk})
    assert "too large" in store.notice.text
    assert not received
    assert not upload._buffer


def test_one_file_is_read_at_a_time():
    store, received = Store(), []
    upload = Upload(store, "", "", lambda *file: received.append(file), "main")
    message = {"name": "a", "size": 2, "offset": 0, "chunk": b"12"}
    upload._handle_msg(message)
    upload._handle_msg(message)
    assert "still being read" in store.notice.text
    ((_, _, finished),) = received
    finished()
    upload._handle_msg(message)
    assert [content for _, content, _ in received] == [b"12", b"12"]


def test_a_fault_of_ours_becomes_a_message_and_is_logged(caplog):
    assert isinstance(attempt(lambda: 1 / 0), InputError)
    assert "ZeroDivisionError" in caplog.text
