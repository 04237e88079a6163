"""Which package may import which."""

import ast
import doctest
import re
import subprocess
import sys
from collections import defaultdict
from pathlib import Path

import pytest

import irt_core

CORE = Path(irt_core.__file__).parent


def test_the_library_loads_no_plotting_package():
    code = "import sys, irt_core; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"panel", "holoviews", "bokeh", "matplotlib", "dashboard"} & set(loaded)


def test_the_numerics_do_not_import_the_file_formats():
    importers = {
        file.name
        for file in CORE.rglob("*.py")
        if not {"reading", "export"} & set(file.relative_to(CORE).parts)
        and re.search(r"^from irt_core\.(reading|export)", file.read_text("utf-8"), re.M)
    }
    assert importers == {"__init__.py", "examples.py"}


def test_the_examples_in_public_docstrings_hold():
    modules = {getattr(irt_core, n).__module__ for n in irt_core.__all__ if n != "__version__"}
    results = [doctest.testmod(sys.modules[module]) for module in modules]
    assert sum(result.attempted for result in results) > 0
    assert sum(result.failed for result in results) == 0


@pytest.mark.slow
def test_each_class_name_is_defined_once():
    places = defaultdict(list)
    for file in [*CORE.rglob("*.py"), *(CORE.parent / "dashboard").rglob("*.py")]:
        for node in ast.walk(ast.parse(file.read_text("utf-8"))):
            if isinstance(node, ast.ClassDef):
                places[node.name.lstrip("_")].append(str(file.relative_to(CORE.parent)))
    assert {"Settings", "Store"} <= places.keys()
    assert {name: files for name, files in places.items() if len(files) > 1} == {}
