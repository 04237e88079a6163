"""First screens that `irt serve` renders while it is idle, so that a class need not wait for them.

They are those of the page as it opens, and of the last link that led elsewhere, since a lecturer
tries a link before the class does. They hold the bundled examples, and nothing of a visitor's.
"""

import asyncio
import time
from collections.abc import Mapping
from functools import lru_cache

from dashboard.page.frame import Page
from dashboard.plots.axes import Plots
from dashboard.plots.board import READY, rendered_ahead
from dashboard.views import VIEWS
from dashboard.views.scene_view import SceneView

Link = tuple[tuple[str, str], ...]

SCREENS = 30  # of each of the two; one takes about 1.5 MB
CHOOSING = ("view", "example", "lesson")  # the arguments of a link that choose its plots
QUIET = 0.4  # seconds without work before rendering starts, since that holds up the event loop
IDLE_SHARE = 0.1  # of the time that passes; a process that works less is idle
PAUSE, SHORT_PAUSE = 0.1, 0.02  # seconds, between looks and between plots

_last_link: list[Link] = [()]


def expect_more(arguments: Mapping[str, str]) -> None:
    """Note the link that a visitor has come by."""
    if link := tuple((name, arguments[name]) for name in CHOOSING if name in arguments):
        _last_link[0] = link


def render_one() -> bool:
    """Render the plot of which the fewest are ready. False if there are enough of all."""
    wanted = {**_first_screen(_last_link[0]), **_first_screen(())}
    for name in READY.keys() - wanted.keys():
        del READY[name]
    name = min(wanted, key=lambda name: len(READY[name]))
    if len(READY[name]) >= SCREENS:
        return False
    READY[name].append(rendered_ahead(name, wanted[name]))
    return True


async def keep_ready() -> None:
    """Render one plot at a time whenever the process is idle, for as long as the server runs."""
    quiet, pause = 0.0, PAUSE
    while True:
        before = time.process_time()
        await asyncio.sleep(pause)
        idle = time.process_time() - before < IDLE_SHARE * pause
        quiet = quiet + pause if idle else 0.0
        pause = SHORT_PAUSE if quiet >= QUIET and render_one() else PAUSE


@lru_cache(maxsize=2)
def _first_screen(link: Link) -> Plots:
    view = Page(VIEWS, dict(link)).view
    return view.scene.plots if isinstance(view, SceneView) and view.scene else {}
