"""The sandbox and the guided lessons."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import param
from bokeh.models import CustomJSTickFormatter
from panel.custom import JSComponent
from panel.viewable import Viewable

from dashboard.formats import FORMATS
from dashboard.page.store import Store
from dashboard.page.view import THE_DISPLAY
from dashboard.page.widgets import box, button, control
from dashboard.plots.printed import KINDS
from dashboard.text import Text, tag
from dashboard.views.lessons import LESSONS, Lesson
from dashboard.views.sandbox import NAMES, Setup, run
from dashboard.views.scene import Scene
from dashboard.views.scene_view import Request, SceneView

POWERS_OF_TEN = {"lowest": "rad/s", "highest": "rad/s", "time": "s"}


class LessonLinks(JSComponent):
    """A link to each lesson. They are relative, so they hold under any prefix."""

    entries = param.List()
    value = param.String()

    _esm = Path(__file__).with_name("lessons.js")

    def __init__(self, start: Callable[[str], None]) -> None:
        entries = [
            [key, f"{n}. {lesson.title}" if n else lesson.title, f"?view=teaching&lesson={key}"]
            for n, (key, lesson) in enumerate(LESSONS.items())
        ]
        super().__init__(entries=entries, margin=0, css_classes=["lessons"])
        self._start = start

    def _handle_msg(self, data: Any) -> None:
        if data in LESSONS:
            self._start(data)


class TeachingView(SceneView, Setup):
    """A synthetic experiment. It leaves the visitor's own samples alone."""

    key, title = "teaching", "Teaching"
    in_link = ("lesson", *NAMES)
    formats = tuple(FORMATS[kind] for kind in KINDS)
    grid_css = "fitted"

    dependencies = THE_DISPLAY

    lesson = param.Selector(default="sandbox", objects=list(LESSONS))

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self.text, self._links = Text(css="lesson"), LessonLinks(self.start)
        self._controls: dict[str, Viewable] = {}
        self._shelf = box()
        self.param.watch(self._turned, "lesson")

    def sidebar(self) -> Viewable:
        return box(self._links, self.text, self._shelf)

    def start(self, lesson: str) -> None:
        """Begin a lesson, or begin it again."""
        with self.store.scheduler.together():
            self.lesson = lesson
            self._set_up()

    @property
    def section(self) -> str:
        return self.lesson

    def turn_to(self, section: str) -> None:
        if section in LESSONS:
            self.start(section)

    def request(self) -> Request:
        return _scene, self.lesson, {name: getattr(self, name) for name in NAMES}

    def refresh(self) -> None:
        super().refresh()
        lesson = LESSONS[self.lesson]
        self.text.show(_text(lesson))
        self._links.value = self.lesson
        # A link may set what the lesson does not offer, and that must not stay out of sight.
        moved = [n for n in NAMES if getattr(self, n) != self.param[n].default]
        names = list(dict.fromkeys([*lesson.controls, *moved]))
        self._controls |= {n: self._control(n) for n in names if n not in self._controls}
        if self._shelf.objects != (wanted := [self._controls[name] for name in names]):
            self._shelf.objects = wanted

    def _turned(self, *_: param.parameterized.Event) -> None:
        with self.store.scheduler.together():
            self.forget_scene()  # another lesson's plots must not stand beside this one's text
            self._set_up()

    def _set_up(self) -> None:
        """The lesson's values become the defaults too, so a link holds only what was changed."""
        values = {name: Setup.param[name].default for name in NAMES} | {
            **LESSONS[self.lesson].setup
        }
        with param.parameterized.batch_call_watchers(self):
            # In this order: a value that follows its default there would tell no widget.
            self.param.update(**values)
            for name, value in values.items():
                self.param[name].default = value

    def _control(self, name: str) -> Viewable:
        if name == "seed":
            return button("New noise", self._reseed)
        if name in POWERS_OF_TEN:
            code = f"return `${{+(10 ** tick).toPrecision(2)}} {POWERS_OF_TEN[name]}`"
            return control(self.param[name], format=CustomJSTickFormatter(code=code))
        return control(self.param[name])

    def _reseed(self) -> None:
        self.seed = (self.seed + 1) % self.param.seed.bounds[1]


def _scene(lesson: str, values: dict[str, Any]) -> Scene:
    return LESSONS[lesson].scene(run(values))


def _text(lesson: Lesson) -> str:
    parts = [tag("p", tag("b", f"{lesson.title}. "), lesson.text)]
    if lesson.question:
        answer = tag("details", tag("summary", "Show the answer"), tag("p", lesson.answer))
        parts += [tag("p", lesson.question, css="question"), answer]
    return tag("div", *parts)
