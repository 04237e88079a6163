"""The provenance of a sweep that was computed from other measurements."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass
from typing import Literal, get_args

from irt_core.data.summary import Badge
from irt_core.errors import InputError

Source = Literal["time_domain", "isotherms", "replicates"]

APPROXIMATE: Mapping[str, str] = {
    "time_domain": (
        "These moduli were computed from a time-domain test, and only its notes tell how uncertain "
        "they are, so the band is approximate. Open the test itself for the full band."
    ),
    "isotherms": (
        "This is a master curve, and only its notes tell how uncertain its shifts are, so the "
        "band is approximate. Open the isotherms, or their project, for the full band."
    ),
    "replicates": "The band is approximate. Open the replicates themselves for the full band.",
}


@dataclass(frozen=True)
class Derivation:
    """What a sweep was computed from. Its errors are in the sweep's `uncertainty`.

    Attributes
    ----------
    source : {"time_domain", "isotherms", "replicates"}
        A time-domain test, the isotherms of a master curve, or replicates that were averaged.
    approximate : bool
        Whether the errors were rebuilt from the size that a file states for them.
    doubts : tuple of str
        Those of the sweep's `warnings` that concern the derivation, such as failed superposition.
    findings : tuple of Badge
        What the derivation found, such as the instrument's inertia.
    """

    source: Source
    _: KW_ONLY
    approximate: bool = False
    doubts: tuple[str, ...] = ()
    findings: tuple[Badge, ...] = ()

    def __post_init__(self) -> None:
        if self.source not in get_args(Source):
            choices = ", ".join(get_args(Source))
            raise InputError(
                f"A sweep cannot come from {self.source!r:.40}; choose from {choices}."
            )
