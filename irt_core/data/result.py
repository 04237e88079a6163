"""What makes a value a result: it can summarise itself."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Protocol

from irt_core.data.measurements import Measurement, Reference
from irt_core.data.summary import ResultTable, Summary

References = Sequence[Reference] | Sequence[Sequence[Reference]]
"""The references that all results share, or a sequence of its own for each."""


class Result(Protocol):
    """All that the tables, the report and the command ask of a result."""

    def summary(self, references: Sequence[Reference] = ()) -> Summary:
        """Its name, verdict, read-outs, notes and tables. A G(t) is scored on the references."""


def summaries(results: Sequence[Result], references: References = ()) -> list[Summary]:
    """The summary of each result. One without a name is called by its number."""
    pairs = zip(results, references_of_each(results, references), strict=True)
    found = [result.summary(own) for result, own in pairs]
    return [replace(s, name=s.name or f"Sample {n}") for n, s in enumerate(found, 1)]


def names_of(results: Sequence[Result | Measurement]) -> list[str]:
    """The name of each result or measurement. One without a name is called by its number."""
    names = (r.label if isinstance(r, Measurement) else r.summary().name for r in results)
    return [name or f"Sample {n}" for n, name in enumerate(names, 1)]


def named_tables(
    results: Sequence[Result], references: References = ()
) -> list[tuple[str, ResultTable]]:
    """Every table of every result, after the name of its sample."""
    return [(s.name, table) for s in summaries(results, references) for table in s.tables]


def references_of_each(
    results: Sequence[Result], references: References
) -> list[Sequence[Reference]]:
    """The references of each result."""
    shared = [item for item in references if isinstance(item, Reference)]
    separate = [item for item in references if not isinstance(item, Reference)]
    return separate or [shared] * len(results)
