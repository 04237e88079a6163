"""What a user chooses for a batch, as the page and a project keep it."""

from dataclasses import dataclass

from irt_core.batch.limits import Limit


@dataclass(frozen=True)
class BatchChoices:
    """The limits, and the name of the series. None leaves that to the files, and '' has none."""

    limits: tuple[Limit, ...] = ()
    series: str | None = None


@dataclass(frozen=True)
class Role:
    """A sample's part in a batch: the number that was typed for it, and being the reference."""

    series_value: float | None = None
    is_reference: bool = False


NO_CHOICES, NO_ROLE = BatchChoices(), Role()
