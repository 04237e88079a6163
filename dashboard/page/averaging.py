"""The mean of the samples on display, as one more sample."""

from dashboard.page.samples import Sample
from dashboard.page.store import Store
from irt_core import InputError, Spectrum, average
from irt_core.data.measurements import Mechanical


def replicates_in(store: Store) -> list[Sample]:
    """The samples that are ticked, but for those that are means already."""
    shown = [sample for sample in store.of_kind(Mechanical) if not sample.hidden]
    return [sample for sample in shown if not _is_mean(sample)]


def average_samples(store: Store) -> None:
    """Add their mean and select it. Each stays open, and its excluded points stay out."""
    samples, sweeps, left_out = replicates_in(store), [], []
    for sample in samples:
        if sample.problem:
            raise InputError(f"{sample.label} cannot be averaged, so untick it. {sample.problem}")
        if sample.busy or sample.result is None:
            raise InputError(f"{sample.label} is still being computed. Try again in a moment.")
        sweeps.append(sample.result.spectrum)
        left_out.append(sample.result.left_out)
    mean = average(sweeps, left_out=left_out)
    with store.change(f"averaging {len(samples)} samples"):
        before = store.notice
        store.put([Sample(mean, store.inherited_settings())])
        closed = [store.notice.text] if store.notice and store.notice is not before else []
        cautions = [finding.detail for finding in mean.findings if finding.level == "caution"]
        words = " ".join([f"Added {store.selected.label}.", *cautions, *closed])
        store.tell(words, "note" if cautions else "done", {"Undo": store.undo})


def _is_mean(sample: Sample) -> bool:
    return isinstance(sample.source, Spectrum) and sample.source.derived_from == "replicates"
