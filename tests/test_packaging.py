"""What a wheel will hold."""

import tomllib
from pathlib import Path

ROOT = Path(__file__).parents[1]
SETUP = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["tool"]["setuptools"]


def test_every_file_is_in_a_package_and_is_source_or_declared_data():
    patterns = ["*.py", *SETUP["package-data"]["*"]]
    files = [
        path
        for folder in SETUP["package-dir"].values()
        for path in (ROOT / folder).rglob("*")
        if path.is_file() and "__pycache__" not in path.parts and not path.name.startswith(".")
    ]
    assert ROOT / "datasets" / "index.json" in files
    assert [path for path in files if not any(map(path.match, patterns))] == []
    assert [path for path in files if not (path.parent / "__init__.py").exists()] == []
