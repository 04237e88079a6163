"""Record the constructor of every public class of a release, in constructors.json.

Run this file with a checkout of the release first on the path, and give its commit:

PYTHONPATH=CHECKOUT python tests/released/constructors.py 65b7083
"""

import json
import sys
from dataclasses import is_dataclass

from surface import HERE, arguments

import irt_core

RECORD = HERE / "constructors.json"


def record(commit):
    """`Settings` takes its parameters by name, and surface.json has those."""
    releases = json.loads(RECORD.read_text("utf-8")) if RECORD.exists() else {}
    public = {name: getattr(irt_core, name) for name in irt_core.__all__}
    for name, kind in public.items():
        if is_dataclass(kind):
            releases[f"{commit} {name}"] = arguments(kind)
    lines = (f"  {json.dumps(key)}: {json.dumps(value)}" for key, value in releases.items())
    RECORD.write_text("{\n" + ",\n".join(lines) + "\n}\n", "utf-8")


if __name__ == "__main__":
    record(sys.argv[1])
