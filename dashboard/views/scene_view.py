"""A view that shows a `Scene`. The last request always wins."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any, ClassVar

import panel as pn
from panel.viewable import Viewable

from dashboard.formats import ExportFormat, ExportOptions, formats_for
from dashboard.page.live_text import LiveText
from dashboard.page.menus import Menus
from dashboard.page.scheduler import Lane
from dashboard.page.store import Store
from dashboard.page.view import View
from dashboard.page.widgets import box, button, set_visible
from dashboard.plots.board import Board
from dashboard.plots.printed import KINDS
from dashboard.plots.units import Units
from dashboard.text import numbers, tag
from dashboard.views.scene import Scene, in_words
from dashboard.views.status import status
from irt_core import InputError
from irt_core.data.measurements import Measurement
from irt_core.data.plain_text import file_stem
from irt_core.data.summary import Remedy
from irt_core.synthetic.examples import example

Request = tuple[Any, ...]
"""A function that gives a `Scene`, then its arguments. Equal requests are computed once."""


class SceneView(View):
    """A card of words and numbers, over plots that are built when a scene first needs them.

    Attributes
    ----------
    invitation : tuple of str
        A heading and paragraphs, for when there is nothing to show.
    examples : tuple of str
        The keys of the examples that go with the invitation.
    formats : sequence of ExportFormat
        The downloads on offer.
    grid_css : str
        CSS classes for the grid of plots. With "lead", the first plot is by far the largest.
    hints : mapping
        A few words to stand beside a plot's title, by the plot's name.
    """

    invitation: ClassVar[tuple[str, ...]] = ()
    examples: ClassVar[tuple[str, ...]] = ()
    formats: ClassVar[Sequence[ExportFormat]] = formats_for(object, several=True)
    grid_css: ClassVar[str] = ""
    hints: ClassVar[Mapping[str, str]] = {}

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self.scene: Scene | None = None
        self.problem = ""
        self.board = Board(self.grid_css, self.hints)
        self.words, self.numbers, self.below = LiveText(), LiveText(), LiveText(css="card")
        self._asked: Request | None = None
        self._busy = False
        self._drawn: object = None
        self.menus = Menus(
            store,
            self.export,
            {"hide": self._hide, "enlarge": self._enlarge, "remedy": self._remedy},
        )
        # A bare grid cannot be hidden, since page.css sets its display.
        self._grid = box(pn.pane.Bokeh(self.board.model), css="view")
        self._offers = box(css="row")
        self._outcome = box(self.numbers, *self.actions(), self.menus, css="row spread")
        self._card = box(self.words, self._outcome, self._offers, css="card status")
        self._layout = box(self._card, self._grid, self.below, css="view")

    def request(self) -> Request | None:
        """What to show; None if nothing suitable is open."""
        raise NotImplementedError

    def lane(self) -> Lane:
        """Where the request is worked out."""
        return "thread"

    def actions(self) -> list[Viewable]:
        """The view's own buttons, which stand between the read-outs and the menus."""
        return []

    def apply(self, remedy: Remedy) -> None:
        """Do what a button of the status offers."""
        self.store.configure(self.store.chosen, remedy.settings)

    def file_tag(self, scene: Scene) -> str:
        """What follows the scene's name in the names of its files."""
        return self.key

    def export(
        self, file: ExportFormat, without: Sequence[str] = ()
    ) -> tuple[str, Callable[[], bytes]]:
        """The name of a file that holds what is on screen, and the work that makes it.

        A figure leaves out the plots that are named in `without`.
        """
        if (scene := self.scene) is None:
            raise InputError("There is no result to download yet.")
        name = f"{file_stem(scene.name)}_{self.file_tag(scene)}.{file.suffix}"
        results = [*(() if file.drawn else scene.tables), *scene.results]
        options = ExportOptions()
        if file.drawn:
            plots = self.board.as_seen()
            if file.suffix in KINDS and len(plots) > 1:
                plots = {key: plot for key, plot in plots.items() if key not in without}
            if not plots:
                raise InputError("Tick at least one plot for the figure.")
            width = self.store.display.figure_width
            options = ExportOptions(plots=plots, units=self.units, width=width)
        return name, partial(file.write, results, scene.references, options)

    @property
    def units(self) -> Units:
        """Those that the visitor has asked for."""
        return Units(self.store.display.frequency_unit, self.store.display.modulus_unit)

    def guarded(self, action: Callable[..., object], *arguments: object) -> None:
        """Do something that the store may refuse, and tell the visitor if it does."""
        self.store.guarded(partial(action, *arguments))

    def refresh(self) -> None:
        if (request := self.request()) != self._asked:
            self._asked, self.problem = request, ""
            self._compute()
        if request is None:
            self.scene = None
        self.words.show(self.in_words())
        self._offer(self.wants_examples())
        for part in self._outcome, self._grid:
            set_visible(part, self.scene is not None)
        if (wanted := (self.scene, self.units, self._requested())) != self._drawn:
            self._drawn = wanted
            self.draw(self.scene)
        if self.scene:
            self.menus.show(self.formats, self.board.titles, list(self.scene.on_request))

    def _requested(self) -> tuple[str, ...]:
        display = self.store.display
        return display.phase, *(["jumps"] if display.slope_jumps == "always" else [])

    def _hide(self, plot: str, entry: str) -> None:
        self.store.scheduler.soon(partial(self.board.hide, plot, entry))

    def _enlarge(self, plot: str, _: str) -> None:
        self.store.scheduler.soon(partial(self.board.enlarge, plot))
        self.store.scheduler.soon(self.refresh)

    def _remedy(self, _: str, label: str) -> None:
        summary = self.scene.summary if self.scene else None
        for remedy in summary.remedies if summary else ():
            if remedy.label == label:
                self.guarded(self.apply, remedy)

    def wants_examples(self) -> bool:
        """Whether the examples are on offer."""
        return self._asked is None

    def _compute(self) -> None:
        asked = self._asked
        if self._busy or asked is None:
            return

        def done(outcome: Scene | InputError) -> None:
            self._busy = False
            if isinstance(outcome, Scene):
                self.scene = outcome
            if self._asked is not asked:
                self._compute()
            elif isinstance(outcome, InputError):
                self.problem = str(outcome)
            if lane != "now":
                self.store.changed = True

        self._busy, lane = True, self.lane()
        self.store.scheduler.run(partial(asked[0], *asked[1:]), done, lane)

    def in_words(self) -> str:
        """What heads the card: the scene's words, or why there are none."""
        if self._asked is None:
            heading, *paragraphs = self.invitation
            return tag("div", tag("p", heading, css="verdict"), *(tag("p", p) for p in paragraphs))
        if self.problem:
            problem = f"{self.store.chosen.label}: {self.problem}" if self.takes else self.problem
            stale = "The plots, numbers and downloads are still the last that worked."
            return in_words(problem, [stale] if self.scene else [], css="bad")
        if self.scene is None or (self._busy and self._other_data()):
            return tag("p", "Computing…", css="verdict")
        return self.scene.words or (status(self.scene.summary) if self.scene.summary else "")

    def _other_data(self) -> bool:
        """Whether the scene on screen is of another measurement than the chosen one."""
        subject = self.scene and self.scene.subject
        return isinstance(subject, Measurement) and subject is not self.store.chosen.measurement

    def _offer(self, wanted: bool) -> None:
        if wanted and not len(self._offers):
            self._offers.objects = [
                button(
                    f"Example: {example(key).title}",
                    partial(self.guarded, self.store.open_example, key),
                )
                for key in self.examples
            ]
        set_visible(self._offers, wanted and bool(self.examples))

    def draw(self, scene: Scene | None) -> None:
        """Put a new scene's numbers and plots on screen."""
        readouts = [self.units.readout(readout) for readout in scene.readouts] if scene else []
        self.numbers.show(numbers(readouts) if readouts else "")
        if self._card.css_classes != (css := ["card", "status", *([] if readouts else ["bare"])]):
            self._card.css_classes = css
        self.below.show(scene.below if scene else "")
        if scene:
            plots = dict(scene.plots)
            for key in self._requested():
                plots |= scene.on_request[key]() if key in scene.on_request else {}
            self.board.show(plots, scene.subject, self.units)

    def __panel__(self) -> Viewable:
        return self._layout
