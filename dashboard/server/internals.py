"""How a change that rests on a library's private parts steps aside when those differ.

docs/serving.md lists every such part, with the reason for using it.
"""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache


@contextmanager
def stepping_aside(loss: str) -> Iterator[None]:
    """Leave the block with a warning if a name is missing or takes other arguments.

    `loss` is a sentence that says what users will notice.
    """
    try:
        yield
    except (AttributeError, ImportError, TypeError) as difference:
        _warn_once(loss, str(difference))


@cache
def _warn_once(loss: str, difference: str) -> None:
    logging.getLogger(__name__).warning(
        "This version of Panel or Bokeh differs from those that the dashboard knows (%s). "
        "The page works without the change that it would make there. %s",
        difference,
        loss,
    )
