"""What every tab of the page has in common."""

from typing import ClassVar

from panel.viewable import Viewable, Viewer

from dashboard.page.store import Store
from irt_core.reading.limits import EXPECTED

READING = "file"  # the key of the view in which a refused file can be corrected


class View(Viewer):
    """A tab. It is built when first shown, and refreshed only while it is on screen.

    Attributes
    ----------
    key, title : str
        Its name in a link, and on its tab.
    takes : tuple of type
        The kinds of measurement that it shows. Choosing another kind leads to the first view that
        takes it. A view that takes none has no data panel.
    has_settings : bool
        Whether the sidebar offers the chosen sample's settings.
    upload : pair of str
        The label and the hint of the main upload.
    in_link : tuple of str
        Those of its own parameters that the page's address carries, in the order that they apply.
    """

    key: ClassVar[str]
    title: ClassVar[str]
    takes: ClassVar[tuple[type, ...]] = ()
    has_settings: ClassVar[bool] = False
    upload: ClassVar[tuple[str, str]] = ("Open a frequency sweep", EXPECTED)
    in_link: ClassVar[tuple[str, ...]] = ()

    def __init__(self, store: Store) -> None:
        super().__init__()
        self.store = store

    def sidebar(self) -> Viewable | None:
        """Its own controls, which go between the data panel and the settings."""
        return None

    def refresh(self) -> None:
        """Bring the screen up to date, after a change of the store or of its own parameters."""
        raise NotImplementedError
