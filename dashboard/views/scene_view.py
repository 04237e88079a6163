"""A view that shows a `Scene`. The last request always wins."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, ClassVar

import panel as pn
from bokeh.models import Plot
from markupsafe import Markup
from panel.viewable import Viewable

from dashboard.formats import ExportFormat, ExportOptions, formats_for
from dashboard.page.live_text import LiveText
from dashboard.page.menus import Menus
from dashboard.page.samples import Sample
from dashboard.page.scheduler import Lane
from dashboard.page.store import Store
from dashboard.page.view import THE_DISPLAY, THE_SAMPLE, View
from dashboard.page.widgets import box, button, set_visible
from dashboard.plots.board import Board
from dashboard.plots.fonts import missing_letters
from dashboard.plots.printed import KINDS, WITH_GLYPHS, texts_of
from dashboard.plots.units import Units
from dashboard.text import numbers, shorten, tag
from dashboard.views.assumptions import assumed
from dashboard.views.scene import Scene, failure
from dashboard.views.status import status
from irt_core import InputError
from irt_core.data.plain_text import file_stem
from irt_core.data.summary import Remedy
from irt_core.synthetic.examples import example

BETWEEN_SCENES = Markup("<template data-between-scenes></template>")  # for live_text.js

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

    dependencies: ClassVar[tuple[str, ...]] = (*THE_SAMPLE, *THE_DISPLAY)

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self.scene: Scene | None = None
        self.problem = ""
        self.board = Board(self.grid_css, self.hints, self.keep_look, self.listen)
        self._awaited: Mapping[str, Any] | None = None  # a look that waits for its plots
        self.words, self.numbers, self.below = LiveText(), LiveText(), LiveText(css="card of-scene")
        self._asked: Request | None = None
        self._owners: Sequence[Sample] = ()
        self._busy = False
        self._drawn: tuple[Scene | None, Units, tuple[str, ...]] | None = None
        self.menus = Menus(
            store,
            lambda label, without: self.export(self.format_called(label), without),
            {"hide": self._hide, "enlarge": self._enlarge, "remedy": self._remedy},
        )
        self.menus.param.watch(self.expire, "without")
        # A bare grid cannot be hidden, since page.css sets its display.
        self._grid = box(pn.pane.Bokeh(self.board.model), css="view of-scene")
        self._offers = box(css="row")
        self._outcome = box(self.numbers, *self.actions(), self.menus, css="row spread of-scene")
        self._card = box(self.words, self._outcome, self._offers, css="card status")
        self._layout = box(self._card, self._grid, self.below, css="view")

    def request(self) -> Request | None:
        """What to show; None if nothing suitable is open."""
        raise NotImplementedError

    def owners(self) -> Sequence[Sample]:
        """The samples that it shows. A scene leaves the screen as soon as they are others."""
        return [self.sample] if self.sample else []

    def lane(self) -> Lane:
        """Where the request is worked out."""
        return "thread"

    def actions(self) -> list[Viewable]:
        """The view's own buttons, which stand between the read-outs and the menus."""
        return []

    def listen(self, figure: Plot) -> None:
        """Subscribe to the events of a new figure, which has the name of its plot."""

    def apply(self, remedy: Remedy) -> None:
        """Do what a button of the status offers."""
        self.store.configure(self.store.selected, remedy.settings)

    def file_tag(self, scene: Scene) -> str:
        """What follows the scene's name in the names of its files."""
        return self.key

    def offered(self) -> Sequence[ExportFormat]:
        """The downloads on offer now."""
        return self.formats

    def format_called(self, label: str) -> ExportFormat:
        """The download that a button asks for."""
        for file in self.offered():
            if file.label == label:
                return file
        raise InputError(f"The download {label!r:.40} is no longer on offer. Choose another.")

    def export(
        self, file: ExportFormat, without: Sequence[str] = ()
    ) -> tuple[str, Callable[[], bytes]]:
        """The name of a file that holds what is on screen, and the work that makes it.

        A figure leaves out the plots that are named in `without`.
        """
        scene = self.scene
        if self._busy or self.request() != self._asked:
            raise InputError(f"The {self.title} tab was left before its file was ready. Ask again.")
        if scene is None or not scene.results:
            reason = self.problem or (self.sample.problem if self.sample else "")
            raise InputError(f"There is no result to download. {reason}".strip())
        stem = self._owners[0].with_reference(scene.name) if len(self._owners) == 1 else scene.name
        name = f"{file_stem(stem)}_{self.file_tag(scene)}.{file.suffix}"
        results = [*(() if file.drawn else scene.tables), *scene.results]
        options = ExportOptions(batch=scene.batch)
        if file.drawn:
            plots = self.board.as_seen()
            if file.suffix in KINDS and len(plots) > 1:
                plots = {key: plot for key, plot in plots.items() if key not in without}
            if not plots:
                raise InputError("Tick at least one plot for the figure.")
            texts = [scene.name, *texts_of(plots.values())] if file.suffix in WITH_GLYPHS else []
            if warning := missing_letters(texts):
                self.store.tell(warning, "note")
            width = self.store.display.figure_width
            options = replace(options, plots=plots, units=self.units, width=width)
        return name, partial(file.write, results, scene.references, options)

    @property
    def units(self) -> Units:
        """Those that the visitor has asked for."""
        return Units(self.store.display.frequency_unit, self.store.display.modulus_unit)

    def guarded(self, action: Callable[..., object], *arguments: object) -> None:
        """Do something that the store may refuse, and tell the visitor if it does."""
        self.store.guarded(partial(action, *arguments))

    def refresh(self) -> None:
        request, owners = self.request(), self.owners()
        if request is None or owners != self._owners:
            self.scene = None
        if (request, owners) != (self._asked, self._owners):
            self._asked, self._owners, self.problem = request, owners, ""
            self._compute()
        # Each part that comes or goes has the browser lay out every plot. So between two scenes
        # the last one stays, and the mark makes it invisible.
        between = self._has_drawn() and self.scene is None and (self._busy or self.is_waiting())
        self.words.show(self._name() + self.in_words() + self._assumed() + BETWEEN_SCENES * between)
        self._offer(self.wants_examples())
        if not between:
            self._draw_if_new()
        if self.scene and self._awaited is not None and not self._is_provisional():
            look, self._awaited = self._awaited, None
            self.board.take_on(look, zoom=look.get("of") == self._zoom_is_of())
        if self.scene:
            self.menus.show(self.offered(), self.board.titles, list(self.scene.on_request))

    def _has_drawn(self) -> bool:
        return self._drawn is not None and self._drawn[0] is not None

    def _draw_if_new(self) -> None:
        for part in self._outcome, self._grid:
            set_visible(part, self.scene is not None)
        if (wanted := (self.scene, self.units, self._requested())) != self._drawn:
            self._drawn = wanted
            self.draw(self.scene)

    def forget_scene(self) -> None:
        """Take the scene off the screen until the next one is ready."""
        self.scene = self._asked = None
        self.expire()

    def look(self) -> dict[str, Any]:
        if self._awaited is not None:
            return dict(self._awaited)
        look = super().look() | self.board.look()
        if self.menus.without:
            look["without"] = self.menus.without
        return look | ({"of": self._zoom_is_of()} if "zoom" in look else {})

    def take_on(self, look: Mapping[str, Any]) -> None:
        super().take_on(look)
        without = look.get("without")
        self.menus.without = list(map(str, without)) if isinstance(without, list) else []
        self._awaited = look
        self.expire()

    def _is_provisional(self) -> bool:
        """Whether the scene on screen is about to make way for another."""
        return self._busy or any(sample.busy for sample in self._owners)

    def _zoom_is_of(self) -> list[str]:
        """A zoom holds for these samples, in these units."""
        display = self.store.display
        return [*(s.label for s in self._owners), display.frequency_unit, display.modulus_unit]

    def _requested(self) -> tuple[str, ...]:
        display = self.store.display
        return display.phase, *(["jumps"] if display.slope_jumps == "always" else [])

    def _hide(self, plot: str, entry: str) -> None:
        self.store.scheduler.soon(partial(self.board.hide, plot, entry))
        self.expire()

    def _enlarge(self, plot: str, _: str) -> None:
        self.store.scheduler.soon(partial(self.board.enlarge, plot))
        self.expire()

    def _remedy(self, _: str, label: str) -> None:
        summary = self.scene.summary if self.scene else None
        for remedy in summary.remedies if summary else ():
            if remedy.label == label:
                self.guarded(self.apply, remedy)

    def wants_examples(self) -> bool:
        """Whether the examples are on offer."""
        return self._asked is None and not self.is_waiting()

    def is_waiting(self) -> bool:
        """Whether the store has yet to compute what the view needs."""
        return False

    def _compute(self) -> None:
        asked, owners = self._asked, self._owners
        if self._busy or asked is None:
            return

        def done(outcome: Scene | InputError) -> None:
            self._busy, fresh = False, self._asked is asked
            if isinstance(outcome, Scene) and self._owners == owners and self._asked:
                self.scene = outcome
            if not fresh:
                self._compute()
            elif isinstance(outcome, InputError):
                self.scene, self.problem = None, str(outcome)
            if lane != "now":
                self.expire()

        def work() -> Scene:
            scene = asked[0](*asked[1:])
            if lane == "thread":
                self.board.prepare(scene.plots)
            return scene

        self._busy, lane = True, self.lane()
        self.store.scheduler.run(work, done, lane)

    def _name(self) -> Markup:
        if len(self._owners) != 1:
            return Markup()
        [owner] = self._owners
        return tag("h2", owner.with_reference(shorten(owner.label)), css="subject")

    def _assumed(self) -> Markup:
        summary = self.scene.summary if self.scene and not self.scene.words else None
        return assumed(self._owners, summary.findings.codes if summary else ())

    def in_words(self) -> str:
        """What heads the card: the scene's words, or why there are none."""
        if self._asked is None and not self.is_waiting():
            heading, *paragraphs = self.invitation
            return tag("div", tag("p", heading, css="verdict"), *(tag("p", p) for p in paragraphs))
        if self.problem:
            return failure(self.problem)
        if self.scene is None:
            return tag("p", "Computing…", css="verdict")
        return self.scene.words or (status(self.scene.summary) if self.scene.summary else "")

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
