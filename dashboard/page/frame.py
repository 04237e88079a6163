"""One visitor's page: the tabs, the sidebar and the view on screen."""

from collections.abc import Mapping, Sequence
from functools import cache
from pathlib import Path

import jinja2
import panel as pn
import param
from bokeh.document import Document
from markupsafe import Markup
from panel.io.resources import LOCAL_DIST, get_env
from panel.viewable import Viewable

from dashboard.page import link
from dashboard.page.data_panel import DataPanel
from dashboard.page.keeper import Keeper
from dashboard.page.navigation import Navigation
from dashboard.page.scheduler import Scheduler
from dashboard.page.settings_panel import SettingsPanel
from dashboard.page.sharing import SharingPanel
from dashboard.page.store import Notice, Store
from dashboard.page.tabs import HOME, READING, Tabs
from dashboard.page.view import ALL_SAMPLES, THE_DISPLAY, Part, View
from dashboard.page.widgets import box, set_visible
from dashboard.text import Text
from irt_core import InputError, __version__
from irt_core.synthetic.examples import DEFAULT, example

HERE = Path(__file__).parent
TITLE = "i-Rheo-Tempo dashboard"
MOST_PROBLEMS = 5
NOTICE = Markup(
    '<div class="notice {}" role="{}" data-number="{}"><p>{}</p>{}'
    '<button data-action="dismiss" aria-label="Dismiss">×</button></div>'
)
ANSWER = Markup('<button data-action="answer" value="{0}">{0}</button>')
CORRECT = Markup('<button data-action="view" value="{}">Choose columns and units</button>')
STARTED_OVER = (
    "The connection was lost for too long, so the page has started over. "
    "Open your files or your project again."
)
COMPUTING = Notice("Computing…", "busy")


class Page:
    """Builds each view when it is first shown, and refreshes what is stale and on screen.

    Bokeh lays out the whole of a root whenever a part of it changes, shown or not. So each view and
    its controls are roots of their own, which workspace.js puts in place and shows in turn.
    """

    def __init__(
        self,
        views: Sequence[type[View]],
        arguments: Mapping[str, str],
        document: Document | None = None,
        owner: str = "",
        scheduler: Scheduler | None = None,
    ) -> None:
        self._kinds = {kind.key: kind for kind in views}
        self._home = HOME if HOME in self._kinds else views[0].key
        self._built: dict[str, View] = {}
        self._parts: dict[str, Viewable] = {}
        self._document: Document | None = None
        self._due = False
        self._notice = Text()
        self._follow(dict(arguments), scheduler or Scheduler(document))

        store = self.store
        self._data, self._settings = DataPanel(store), SettingsPanel(store)
        self._sharing = SharingPanel(store)
        logout = getattr(document and document.session_context, "logout_url", None)
        self._keeper = Keeper(store, owner, str(logout or ""))
        titles = [[kind.key, kind.title] for kind in views]
        self.navigation = Navigation(store, titles=titles)
        self.navigation.param.watch(self._navigate, "value")
        self._refresh()
        for part in self._data, self._settings, self._sharing:
            part.param.watch(self._schedule, "stale")
        store.param.watch(self._schedule, ["view", "notice", "looks", *ALL_SAMPLES, *THE_DISPLAY])
        store.history.param.watch(self._schedule, "done")

    @property
    def view(self) -> View:
        """The view on screen."""
        key = self.store.view
        if key not in self._built:
            view = self._kinds[key](self.store)
            view.param.watch(self._schedule, "stale")
            self._built[key] = view
        return self._built[key]

    def show(self, key: str) -> None:
        """Turn to a view. It shows the last selected sample that it can."""
        store = self.store
        if key == store.view or key not in self._kinds:
            return
        with store.scheduler.together():
            if not store.unread:  # a refusal stays, since another view can mend the file
                store.dismiss()
            store.view = key

    def _navigate(self, event: param.parameterized.Event) -> None:
        key, _, section = event.new.partition("/")
        if section or key != self.store.view:
            with self.store.scheduler.together():
                self.show(key)
                if section and section != self.view.section:
                    self.view.turn_to(section)
                self._schedule(event)

    def attach(self, document: Document) -> None:
        """Fill a document with the page. Panel's `Template` would do the same at twice the cost."""
        roots = {
            "tabs": self.navigation,
            "data": box(self._data, css="sidebar"),
            "settings": box(self._settings, self._sharing, self._keeper, css="sidebar lower"),
            "notice": self._notice,
        }
        document.template = _html()
        # A session that a websocket alone has made would otherwise take its styles from a CDN.
        document.template_variables.setdefault("dist_url", LOCAL_DIST)
        document.template_variables["session_id"] = getattr(document.session_context, "id", "")
        document.template_variables["oauth"] = pn.config.oauth_provider or ""
        self._document = document
        self._add_roots(roots | self._parts)

    def _add_roots(self, roots: Mapping[str, Viewable]) -> None:
        if (document := self._document) is None:
            return
        with document.models.freeze(), pn.config.set(browser_info=False):
            for name, root in roots.items():
                root.server_doc(document, TITLE, location=False)
                document.roots[-1].name = name

    def _follow(self, arguments: dict[str, str], scheduler: Scheduler) -> None:
        """Set the page up as its link asks. A bad value is reported, and the rest apply."""
        problems = []
        try:
            first = example(arguments.pop("example", DEFAULT)).key
        except InputError as problem:
            first = DEFAULT
            problems.append(str(problem))
        kinds = self._kinds.items()
        tabs = Tabs({k: v.takes for k, v in kinds}, {k: v.opens for k, v in kinds})
        self.store = Store(scheduler, first, tabs)
        if self.store.view not in self._kinds:
            self.store.view = self._home
        key = arguments.pop("view", self.store.view)
        if key not in self._kinds:
            problems.append(f"There is no view {key!r:.60}; choose from {', '.join(self._kinds)}.")
        self.show(key)
        problems += link.follow(arguments, self.store, self.view)
        self.store.history.clear()
        if problems:
            self.store.tell(" ".join(["Part of the link was not used.", *problems[:MOST_PROBLEMS]]))
        elif "_resumed" in arguments:
            self.store.tell(STARTED_OVER, "note")

    def _schedule(self, *events: param.parameterized.Event) -> None:
        """Changes that come close together are drawn once, as they stand in the end."""
        caught_up = all(event.name == "stale" and not event.new for event in events)
        if not (self._due or caught_up) and hasattr(self, "navigation"):
            self._due = True
            self.store.scheduler.soon(self._refresh)

    def _refresh(self) -> None:
        self._due = False
        if self.store.view not in self._kinds:  # a project may name any view
            self.store.view = self._home
        self._keeper.refresh()
        view = self.view
        # First, since the browser can lay out only the view that is on screen.
        self.navigation.show(view.key, view.section)
        view.catch_up()
        self._place(view)
        with_data = bool(view.takes)
        if self._data.view is not view:
            self._data.view = view
        sidebar: dict[Part, bool] = {
            self._data: with_data,
            self._settings: view.has_settings and view.sample is not None,
            self._sharing: with_data,
        }
        for part, shown in sidebar.items():
            set_visible(part.__panel__(), shown)
            if shown:
                part.catch_up()
        self._notice.show(self._message())
        self.navigation.follow(link.query(self.store, view, self._home))

    def _message(self) -> str:
        store = self.store
        notice = store.notice or (COMPUTING if any(s.busy for s in store.samples) else None)
        if notice is None:
            return ""
        mendable = store.unread and store.unread.survey.tables and store.view != READING
        offer = CORRECT.format(READING) if mendable and notice.kind == "problem" else Markup()
        offer += Markup().join(map(ANSWER.format, notice.answers))
        role = "alert" if notice.kind == "problem" else "status"
        return NOTICE.format(notice.kind, role, id(notice), notice.text, offer)

    def _place(self, view: View) -> None:
        if f"views-{view.key}" in self._parts:
            return
        parts = {"views": (view.__panel__(), "content"), "own": (view.sidebar(), "own")}
        new = {
            f"{holder}-{view.key}": box(part, css=f"{css} in-{holder}-{view.key}")
            for holder, (part, css) in parts.items()
            if part is not None
        }
        self._parts |= new
        self._add_roots(new)


@cache
def _html() -> jinja2.Template:
    def read(*names: str) -> list[str]:
        return [(HERE / name).read_text("utf-8") for name in names]

    css, scripts = "".join(read("page.css", "workspace.css")), read("page.js", "workspace.js")
    values = {"page_css": css, "page_scripts": scripts, "version": __version__}
    return get_env().from_string(*read("page.html"), globals=values)
