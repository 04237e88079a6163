import os
import pkgutil
from functools import cache
from importlib import import_module
from pathlib import Path

import pytest
from hypothesis import is_hypothesis_test, settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption("--slow", action="store_true", help="run the slow tests too")


def is_slow(item):
    """A visit in a browser is, except for the one that is marked as the smoke test."""
    visits = "browser" in item.fixturenames and not item.get_closest_marker("smoke")
    return visits or bool(item.get_closest_marker("slow"))


def pytest_collection_modifyitems(config, items):
    if not config.getoption("--slow"):
        config.hook.pytest_deselected(items=list(filter(is_slow, items)))
        items[:] = [item for item in items if not is_slow(item)]


@cache
def import_all_source():
    for package in "irt_core", "dashboard":
        for module in pkgutil.walk_packages(import_module(package).__path__, f"{package}."):
            if not module.name.endswith((".main", ".__main__")):  # these are scripts
                import_module(module.name)


@pytest.fixture(autouse=True)
def _same_draws(request):
    """Hypothesis also draws the constants of every module loaded, so all are loaded first."""
    if is_hypothesis_test(request.function):
        import_all_source()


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
