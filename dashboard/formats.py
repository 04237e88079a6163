"""The kinds of file that results can become, for the page and the command alike."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any

from dashboard.plots.printed import KINDS, figure, printed, sole_name
from dashboard.plots.report import report
from irt_core.batch.table import BatchTable
from irt_core.data.result import References, Result, summaries
from irt_core.derived.series import PronySeries
from irt_core.errors import InputError
from irt_core.export.batch import curves_csv, table_csv
from irt_core.export.cards.card import check_card, material_card
from irt_core.export.cards.solvers import SOLVERS
from irt_core.export.project import MOST_SAMPLES
from irt_core.export.tables import REPTATE_TAKES_SHEAR, to_csv, to_excel, to_gt, to_tts
from irt_core.relaxation.result import Reconstruction
from irt_core.superposition.result import MasterCurve

if TYPE_CHECKING:
    from dashboard.plots.axes import Plots
    from dashboard.plots.units import Units


@dataclass(frozen=True, kw_only=True)
class ExportOptions:
    """What a file needs beyond the results. Each writer takes those that concern it.

    A figure is "one" or "two" columns in `width`; by default that follows its number of plots.
    The page gives the `plots` on its screen and their `units`; otherwise the results draw their
    own, each beside its input. A workbook and a report add the table of a `batch`, and the
    results' values in its `series` give their colours.
    """

    width: str = ""
    plots: "Plots | None" = None
    units: "Units | None" = None
    batch: BatchTable | None = None
    series: tuple[float | None, ...] = ()


DEFAULT_OPTIONS = ExportOptions()


@dataclass(frozen=True)
class ExportFormat:
    """One kind of file. It can be pickled, and so be written by another process.

    Attributes
    ----------
    label, suffix : str
        The text on its button, and the end of its files' names, without the dot.
    writer : callable
        Makes the content from results, references and options. `write` checks them first.
    kinds, holds
        The classes of result that it suits, and the same in words. By default it suits all.
    most : int or None
        How many results one file can hold.
    drawn : bool
        Whether it holds plots, which take far longer than numbers.
    """

    label: str
    suffix: str
    writer: Callable[[Sequence[Any], References, ExportOptions], bytes]
    kinds: tuple[type, ...] = (object,)
    holds: str = "any result"
    most: int | None = None
    drawn: bool = False

    def suits(self, kind: type) -> bool:
        """Whether it can hold a result of this class."""
        return issubclass(kind, self.kinds)

    def has_room(self, count: int) -> bool:
        """Whether one file can hold so many results."""
        return self.most is None or count <= self.most

    def write(
        self,
        results: Sequence[Result],
        references: References = (),
        options: ExportOptions = DEFAULT_OPTIONS,
    ) -> bytes:
        """The file's content. Raises `InputError` if it cannot hold these results."""
        if not all(self.suits(type(result)) for result in results):
            raise InputError(
                f"A .{self.suffix} file holds {self.holds} alone. Choose another format for this."
            )
        if not self.has_room(len(results)):
            raise InputError(
                f"A .{self.suffix} file has room for {self.most} of the {len(results)} results. "
                "Choose fewer, or use csv or xlsx."
            )
        return self.writer(results, references, options)


def _csv(results: Sequence[Result], references: References, _: ExportOptions) -> bytes:
    return to_csv(results, references)


def _excel(results: Sequence[Result], references: References, options: ExportOptions) -> bytes:
    return to_excel(results, references, options.batch)


def _table(_: Sequence[Result], __: References, options: ExportOptions) -> bytes:
    assert options.batch
    return table_csv(options.batch)


def _curves(results: Sequence[Reconstruction], *_: object) -> bytes:
    return curves_csv(zip((s.name for s in summaries(results)), results, strict=True))


def _gt(results: Sequence[Reconstruction], *_: object) -> bytes:
    return to_gt(results[0])


def _tts(results: Sequence[MasterCurve], *_: object) -> bytes:
    return to_tts(results[0])


def _card(solver: str, results: Sequence[PronySeries], *_: object) -> bytes:
    return material_card(results[0], solver).encode()


def _figure(
    kind: str, results: Sequence[Result], references: References, options: ExportOptions
) -> bytes:
    if options.plots:
        return printed(list(options.plots.values()), sole_name(results), kind, options.width)
    return figure(
        results, references, kind, with_input=True, width=options.width, series=options.series
    )


def _report(results: Sequence[Result], references: References, options: ExportOptions) -> bytes:
    return report(
        results, references, options.plots, options.units, options.batch, options.series
    ).encode()


CARDS: Mapping[str, ExportFormat] = {
    name: ExportFormat(
        f"Card (.{solver.suffix})",
        solver.suffix,
        partial(_card, name),
        kinds=(PronySeries,),
        holds="a Prony series",
        most=1,
    )
    for name, solver in SOLVERS.items()
}
# By their names in `--format`, in the order of the page's buttons.
FORMATS: Mapping[str, ExportFormat] = {
    "csv": ExportFormat("CSV", "csv", _csv),
    "xlsx": ExportFormat("Excel", "xlsx", _excel),
    "gt": ExportFormat(".gt", "gt", _gt, kinds=(Reconstruction,), holds="G(t)", most=1),
    "tts": ExportFormat(".tts", "tts", _tts, kinds=(MasterCurve,), holds="a master curve", most=1),
    **{
        kind: ExportFormat(
            kind.upper(), kind, partial(_figure, kind), most=MOST_SAMPLES, drawn=True
        )
        for kind in KINDS
    },
    "html": ExportFormat("Report", "html", _report, most=MOST_SAMPLES, drawn=True),
    **CARDS,
}
# The files of a whole batch, by what ends their names.
OF_A_BATCH: Mapping[str, ExportFormat] = {
    "table": ExportFormat("Table", "csv", _table),
    "curves": ExportFormat("Long table", "csv", _curves, kinds=(Reconstruction,), holds="G(t)"),
}


def solver_remarks(result: Result, formats: Sequence[ExportFormat]) -> tuple[list[str], list[str]]:
    """The notes and the warnings that these files for other programs add to the result's own."""
    suffixes, notes, warnings = {file.suffix for file in formats}, list[str](), list[str]()
    if isinstance(result, PronySeries):
        for card in (check_card(result, name) for name in CARDS if CARDS[name].suffix in suffixes):
            notes.append(f"For {card.solver.name}: {card.verdict}")
            warnings += card.warnings
    elif isinstance(result, Reconstruction | MasterCurve) and suffixes & {"gt", "tts"}:
        warnings += [REPTATE_TAKES_SHEAR] * (result.spectrum.symbol == "E")
    return notes, warnings


def formats_for(*kinds: type, several: bool = False) -> list[ExportFormat]:
    """The formats that suit all these classes of result, and `several` results in one file."""
    return [f for f in FORMATS.values() if all(map(f.suits, kinds)) and f.has_room(1 + several)]
