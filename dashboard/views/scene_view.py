"""A view that shows a `Scene`. The last request always wins."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, ClassVar

import panel as pn
from panel.viewable import Viewable

from dashboard.page.scheduler import attempt
from dashboard.page.store import Store
from dashboard.page.transfer import Downloads
from dashboard.page.view import View
from dashboard.page.widgets import box, button
from dashboard.plots.live import LivePlot, grid, link
from dashboard.plots.printed import KINDS, figure
from dashboard.text import Text, numbers, tag
from dashboard.views.scene import Picture, Scene, in_words
from irt_core import InputError
from irt_core.data.measurements import Measurement
from irt_core.export.tables import file_stem, to_csv, to_excel
from irt_core.synthetic.examples import example

Request = tuple[Any, ...]
"""A function that gives a `Scene`, then its arguments. Equal requests are computed once."""

WRITERS: dict[str, tuple[str, Callable[..., bytes]]] = {
    "CSV": ("csv", to_csv),
    "Excel": ("xlsx", to_excel),
    **{kind.upper(): (kind, partial(figure, kind=kind, with_input=True)) for kind in KINDS},
}


class SceneView(View):
    """A card of words and numbers, over plots that are built when a scene first needs them.

    Attributes
    ----------
    invitation : tuple of str
        A heading and paragraphs, for when there is nothing to show.
    examples : tuple of str
        The keys of the examples that go with the invitation.
    """

    invitation: ClassVar[tuple[str, ...]] = ()
    examples: ClassVar[tuple[str, ...]] = ()

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self.scene: Scene | None = None
        self.problem = ""
        self.plots: dict[str, LivePlot] = {}
        self.words, self.numbers, self.below = Text(), Text(), Text(css="card")
        self._asked: Request | None = None
        self._busy = False
        self._drawn: Scene | None = None
        self._grids: dict[tuple[str, ...], pn.Column] = {}
        self._offers = box(css="row")
        self._outcome = box(self.numbers, *self.actions(), css="row spread")
        self._card = box(self.words, self._outcome, self._offers, css="card")
        self._layout = box(self._card, self.below, css="view")

    def request(self) -> Request | None:
        """What to show; None if nothing suitable is open."""
        raise NotImplementedError

    def actions(self) -> list[Viewable]:
        """What stands beside the read-outs."""
        exports = {label: partial(self.export, label) for label in WRITERS}
        return [Downloads(self.store, exports)]

    def export(self, label: str) -> tuple[str, Callable[[], bytes]]:
        """The name of a file that holds what is on screen, and the work that makes it."""
        if self.scene is None:
            raise InputError("There is no result to download yet.")
        suffix, write = WRITERS[label]
        name = f"{file_stem(self.scene.name)}_{self.key}.{suffix}"
        results = [*(() if suffix in KINDS else self.scene.tables), *self.scene.results]
        return name, partial(write, results, self.scene.references)

    def guarded(self, action: Callable[..., object], *arguments: object) -> None:
        """Do something that the store may refuse, and tell the visitor if it does."""
        if isinstance(problem := attempt(partial(action, *arguments)), InputError):
            self.store.tell(str(problem))

    def refresh(self) -> None:
        if (request := self.request()) != self._asked:
            self._asked, self.problem = request, ""
            self._compute()
        if request is None:
            self.scene = None
        self.words.show(self._in_words())
        self._offer(self.wants_examples())
        self._outcome.visible = self.scene is not None
        if self.scene is not self._drawn:
            self._drawn = self.scene
            self._draw(self.scene)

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
            self.store.changed = True

        self._busy = True
        self.store.scheduler.run(partial(asked[0], *asked[1:]), done, "thread")

    def _in_words(self) -> str:
        if self._asked is None:
            heading, *paragraphs = self.invitation
            return tag("div", tag("p", heading, css="verdict"), *(tag("p", p) for p in paragraphs))
        if self.problem:
            problem = f"{self.store.chosen.label}: {self.problem}" if self.takes else self.problem
            stale = "The plots, numbers and downloads are still the last that worked."
            return in_words(problem, [stale] if self.scene else [], css="bad")
        if self.scene is None or (self._busy and self._other_data()):
            return tag("p", "Computing…", css="verdict")
        return self.scene.words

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
        self._offers.visible = wanted and bool(self.examples)

    def _draw(self, scene: Scene | None) -> None:
        names = tuple(picture.name for picture in scene.pictures) if scene else ()
        self.numbers.show(numbers(scene.readouts) if scene and scene.readouts else "")
        self.below.show(scene.below if scene else "")
        if scene:
            # New plots are filled before they join the page, so that they travel in one piece.
            plots = self._grids[names] if names in self._grids else self._build(scene.pictures)
            self._write(scene)
            if names not in self._grids:
                self._grids[names] = plots
                self._layout.insert(len(self._layout) - 1, plots)
        for its_names, its_plots in self._grids.items():
            its_plots.visible = its_names == names

    def _write(self, scene: Scene) -> None:
        low, high = scene.window
        for p in scene.pictures:
            limits = p.x_limits or ((1 / high, 1 / low) if _in_time(p) else (low, high))
            self.plots[p.name].label(p.title, p.x, p.y)
            self.plots[p.name].draw(p.traces, scene.subject, x_limits=limits, y_limits=p.y_limits)

    def _build(self, pictures: Sequence[Picture]) -> pn.Column:
        self.plots |= {p.name: LivePlot(p.name, p.title, p.x, p.y) for p in pictures}
        linked = [p for p in pictures if p.x_limits is None]
        link(
            [self.plots[p.name] for p in linked if not _in_time(p)],
            [self.plots[p.name] for p in linked if _in_time(p)],
        )
        plots = grid(*(self.plots[p.name] for p in pictures), css="pair" * (len(pictures) == 2))
        return box(plots, css="view")  # a bare grid cannot be hidden: page.css sets its display

    def __panel__(self) -> Viewable:
        return self._layout


def _in_time(picture: Picture) -> bool:
    return picture.x.unit == "s"
