"""Keep BLAS to one thread while the numerics run.

The matrices are small. NumPy and SciPy each bring a pool of threads, and when calls alternate
between them the pools spin against each other: a fit then takes tens of times as long.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from threading import Lock

import scipy.linalg  # noqa: F401  (loads the second pool, so that it is found)
from threadpoolctl import ThreadpoolController

_POOLS = ThreadpoolController().select(user_api="blas")
_LOCK = Lock()
_limits: list = []  # one for each call in progress; the first remembers the caller's own setting


@contextmanager
def one_thread() -> Iterator[None]:
    """Limit BLAS until the last of any overlapping calls has ended. Also a decorator."""
    with _LOCK:
        _limits.append(_POOLS.limit(limits=1))
    try:
        yield
    finally:
        with _LOCK:
            _limits.pop().restore_original_limits()
