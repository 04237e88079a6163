"""A view that shows a `Scene`. The last request always wins."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any, ClassVar

import panel as pn
from panel.viewable import Viewable

from dashboard.formats import ExportFormat, ExportOptions, formats_for
from dashboard.page.scheduler import Lane
from dashboard.page.store import Store
from dashboard.page.transfer import Downloads
from dashboard.page.view import View
from dashboard.page.widgets import box, button, set_visible
from dashboard.plots.board import Board
from dashboard.text import Text, numbers, tag
from dashboard.views.scene import Scene, in_words
from dashboard.views.status import status
from irt_core import InputError
from irt_core.data.measurements import Measurement
from irt_core.data.plain_text import file_stem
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
    formats, export_options
        The downloads on offer, and what their writers are told.
    grid_css : str
        CSS classes for the grid of plots.
    hints : mapping
        A few words to stand beside a plot's title, by the plot's name.
    """

    invitation: ClassVar[tuple[str, ...]] = ()
    examples: ClassVar[tuple[str, ...]] = ()
    formats: ClassVar[Sequence[ExportFormat]] = formats_for(object, several=True)
    export_options: ClassVar[ExportOptions] = ExportOptions()
    grid_css: ClassVar[str] = ""
    hints: ClassVar[Mapping[str, str]] = {}

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self.scene: Scene | None = None
        self.problem = ""
        self.board = Board(self.grid_css, self.hints)
        self.words, self.numbers, self.below = Text(), Text(), Text(css="card")
        self._asked: Request | None = None
        self._busy = False
        self._drawn: Scene | None = None
        # A bare grid cannot be hidden, since page.css sets its display.
        self._grid = box(pn.pane.Bokeh(self.board.model), css="view")
        self._offers = box(css="row")
        self._outcome = box(self.numbers, *self.actions(), css="row spread")
        self._card = box(self.words, self._outcome, self._offers, css="card")
        self._layout = box(self._card, self._grid, self.below, css="view")

    def request(self) -> Request | None:
        """What to show; None if nothing suitable is open."""
        raise NotImplementedError

    def lane(self) -> Lane:
        """Where the request is worked out."""
        return "thread"

    def actions(self) -> list[Viewable]:
        """What stands beside the read-outs."""
        exports = {f.label: partial(self.export, f) for f in self.formats}
        return [Downloads(self.store, exports)]

    def file_tag(self, scene: Scene) -> str:
        """What follows the scene's name in the names of its files."""
        return self.key

    def export(self, file: ExportFormat) -> tuple[str, Callable[[], bytes]]:
        """The name of a file that holds what is on screen, and the work that makes it."""
        if (scene := self.scene) is None:
            raise InputError("There is no result to download yet.")
        name = f"{file_stem(scene.name)}_{self.file_tag(scene)}.{file.suffix}"
        results = [*(() if file.drawn else scene.tables), *scene.results]
        return name, partial(file.write, results, scene.references, self.export_options)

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
        if self.scene is not self._drawn:
            self._drawn = self.scene
            self.draw(self.scene)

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
        self.numbers.show(numbers(scene.readouts) if scene and scene.readouts else "")
        self.below.show(scene.below if scene else "")
        if scene:
            self.board.show(scene.plots, scene.subject)

    def __panel__(self) -> Viewable:
        return self._layout
