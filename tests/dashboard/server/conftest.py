import pytest

from dashboard.server import internals


@pytest.fixture
def warned(caplog):
    """Call for the warnings of the changes that have stepped aside during the test."""
    internals._warn_once.cache_clear()
    return lambda: [r.getMessage() for r in caplog.records if r.name == internals.__name__]
