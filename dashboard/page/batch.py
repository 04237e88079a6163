"""The visitor's series, reference sample and limits. Each change is one step of Undo."""

from collections.abc import Sequence
from dataclasses import replace

from dashboard.page.samples import Sample
from dashboard.page.store import Store
from irt_core import InputError
from irt_core.batch.choices import BatchChoices
from irt_core.batch.limits import MOST_LIMITS, Limit
from irt_core.batch.series import LONGEST_NAME, series_among, stated_numbers, stated_value
from irt_core.data.measurements import Mechanical


def series_of(store: Store) -> str:
    """Its name, or ''. Until the visitor names one, molar masses that differ make a series."""
    if store.batch.series is not None:
        return store.batch.series
    return series_among(map(_stated, store.of_kind(Mechanical)))


def series_values(store: Store) -> dict[Sample, float | None]:
    """Each sample's number, as typed or else as stated, from the least. Empty without a series."""
    if not (series := series_of(store)):
        return {}
    values = {
        s: stated_value(_stated(s), series) if s.role.series_value is None else s.role.series_value
        for s in store.of_kind(Mechanical)
    }
    return dict(sorted(values.items(), key=lambda pair: (pair[1] is None, pair[1])))


def reference_of(store: Store) -> Sample | None:
    """The sample that the others are compared with."""
    return next((sample for sample in store.samples if sample.role.is_reference), None)


def name_series(store: Store, name: str) -> None:
    """An empty name ends the series."""
    with store.change("naming the series"):
        store.batch = replace(store.batch, series=" ".join(name.split())[:LONGEST_NAME])


def place(store: Store, sample: Sample, value: float | None) -> None:
    """Give a sample its number in the series. Without one it has what its file states."""
    with store.change(f"changing the number of {sample.label}"):
        store.batch = replace(store.batch, series=series_of(store))
        sample.role = replace(sample.role, series_value=value)


def choose_reference(store: Store, reference: Sample | None) -> None:
    """Compare the samples with this one, or with none."""
    with store.change("choosing the reference sample"):
        for sample in store.samples:
            sample.role = replace(sample.role, is_reference=sample is reference)


def set_limit(store: Store, key: str, limit: Limit | None) -> None:
    """Replace that on one column, or remove it."""
    limits = [other for other in store.batch.limits if other.key != key] + [limit] * bool(limit)
    if len(limits) > MOST_LIMITS:
        raise InputError(f"A table takes {MOST_LIMITS} limits. Clear one first.")
    with store.change("changing the limits"):
        store.batch = replace(store.batch, limits=tuple(filter(None, limits)))


def clear_limits(store: Store) -> None:
    """Remove them all."""
    with store.change("clearing the limits"):
        store.batch = replace(store.batch, limits=())
        store.report("Cleared the limits.")


def adopt(
    store: Store, choices: BatchChoices, new: Sequence[Sample], replacing: Sequence[Sample]
) -> None:
    """Take a project's choices. Where it joins open samples, the visitor's own come first."""
    if not (staying := [sample for sample in store.samples if sample not in replacing]):
        store.batch = choices
        return
    own, limited = store.batch, {limit.key for limit in store.batch.limits}
    limits = (*own.limits, *(limit for limit in choices.limits if limit.key not in limited))
    store.batch = BatchChoices(limits[:MOST_LIMITS], own.series or choices.series)
    for sample in new:
        if any(other.role.is_reference for other in staying):
            sample.role = replace(sample.role, is_reference=False)
        if choices.series != store.batch.series:  # its numbers are of another quantity
            sample.role = replace(sample.role, series_value=None)


def _stated(sample: Sample) -> dict[str, float]:
    return stated_numbers(sample.measurement, sample.isotherms)
