"""What every tab of the page has in common, and how a part says what it depends on."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any, ClassVar

import param
from panel.viewable import Viewable, Viewer

from dashboard.page.samples import Sample
from dashboard.page.store import Store
from irt_core.reading.limits import EXPECTED

# Parameters of the store, for the `dependencies` of a part.
THE_SAMPLE = ("selected", "selected_changed")
ALL_SAMPLES = ("selected", "samples", "files", "waiting", "listed", "batch", "sample_changed")
THE_DISPLAY = ("display_changed",)
NO_LOOK: Mapping[str, Any] = {}


class Part(Viewer):
    """A piece of the page. The page refreshes it when it is `stale` and on screen."""

    dependencies: ClassVar[tuple[str, ...]] = ()  # the parameters of the store that it shows
    stale: bool = param.Boolean(True)

    def __init__(self, store: Store) -> None:
        super().__init__()
        self.store = store
        store.param.watch(self.expire, list(self.dependencies))

    def expire(self, *_: param.parameterized.Event) -> None:
        """Ask to be refreshed."""
        self.stale = True

    def catch_up(self) -> None:
        """Refresh, if anything that it depends on has changed."""
        if self.stale:
            self.stale = False
            self.refresh()

    def refresh(self) -> None:
        """Bring the screen up to date."""
        raise NotImplementedError


class View(Part):
    """A tab. It is built when first shown. A change of its own parameters makes it stale too.

    Attributes
    ----------
    key, title : str
        Its name in a link, and on its tab.
    takes : tuple of type
        The kinds of measurement that it shows. A view that takes none has no data panel.
    opens : tuple of type
        Those of them that lead to this view when they are opened.
    has_settings : bool
        Whether the sidebar offers the sample's settings.
    upload : pair of str
        The label and the hint of the main upload.
    in_link : tuple of str
        Those of its own parameters that the page's address carries, in the order that they apply.
    """

    key: ClassVar[str]
    title: ClassVar[str]
    takes: ClassVar[tuple[type, ...]] = ()
    opens: ClassVar[tuple[type, ...]] = ()
    has_settings: ClassVar[bool] = False
    upload: ClassVar[tuple[str, str]] = ("Open a frequency sweep", EXPECTED)
    in_link: ClassVar[tuple[str, ...]] = ()

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self._look: Mapping[str, Any] = NO_LOOK
        if own := [name for name in self.param if name not in Part.param]:
            self.param.watch(self.expire, own)

    def catch_up(self) -> None:
        if self.takes and (look := self.store.looks.get(self.key, NO_LOOK)) is not self._look:
            self._look = look
            self.take_on(look)
        super().catch_up()
        self.keep_look()

    def look(self) -> dict[str, Any]:
        """What the visitor has chosen on this tab, as plain values for a project."""
        chosen = {name: getattr(self, name) for name in self.in_link}
        return {name: v for name, v in chosen.items() if v != self.param[name].default}

    def take_on(self, look: Mapping[str, Any]) -> None:
        """Return to a look that was kept. A value that this version lacks is passed over."""
        for name in self.in_link:
            with suppress(ValueError, TypeError):
                setattr(self, name, look.get(name, self.param[name].default))

    def keep_look(self) -> None:
        """Tell the store of a change of the look."""
        if self.takes and (look := self.look()) != self._look:
            self._look = look
            self.store.looks = self.store.looks | {self.key: look}

    @property
    def sample(self) -> Sample | None:
        """The one that it shows and names; None if none of its kinds is open."""
        selected = self.store.selected
        return selected if isinstance(selected.source, self.takes) else None

    @property
    def section(self) -> str:
        """The part of it that is on screen, if its parts are steps of the browser's history."""
        return ""

    def turn_to(self, section: str) -> None:
        """Return to such a part."""

    def sidebar(self) -> Viewable | None:
        """Its own controls, which go between the data panel and the settings."""
        return None
