import os
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption("--slow", action="store_true", help="run the slow tests too")


def pytest_collection_modifyitems(config, items):
    slow = [item for item in items if item.get_closest_marker("slow")]
    if slow and not config.getoption("--slow"):
        config.hook.pytest_deselected(items=slow)
        items[:] = [item for item in items if not item.get_closest_marker("slow")]


@pytest.fixture(scope="session")
def unavailable():
    """Call with the reason why a test cannot run: a skip on a user's machine, a failure in CI."""
    return pytest.fail if os.environ.get("CI") else pytest.skip


@pytest.fixture(scope="session")
def corpus(unavailable):
    """The folder of real instrument files, which belong to other people and are not shipped."""
    if not os.environ.get("IRT_CORPUS"):
        unavailable("IRT_CORPUS does not name a folder of real instrument files")
    return Path(os.environ["IRT_CORPUS"]).resolve()
