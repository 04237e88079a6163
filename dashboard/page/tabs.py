"""Which tab shows which samples."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from dashboard.page.samples import Sample

HOME, MASTER, READING = "relaxation", "master", "file"  # the keys of views that others lead to

Kinds = tuple[type, ...]


@dataclass(frozen=True)
class Tabs:
    """By each view's key, the kinds of measurement that it takes, and those that open in it."""

    takes: Mapping[str, Kinds] = field(default_factory=dict)
    opens: Mapping[str, Kinds] = field(default_factory=dict)

    @property
    def without_samples(self) -> set[str]:
        """The keys of the views that take no kind."""
        return {key for key, kinds in self.takes.items() if not kinds}

    def shows(self, key: str, sample: Sample) -> bool:
        """Whether the view can show the sample. One without samples passes any."""
        return isinstance(sample.source, self.takes.get(key) or object)

    def home_of(self, sample: Sample) -> str:
        """The view in which the sample opens."""
        if sample.superposed:
            return MASTER
        homes = (key for key, kinds in self.opens.items() if isinstance(sample.source, kinds))
        return next(homes, HOME)
