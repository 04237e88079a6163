"""Tell a saved project from a table."""

import json

FORMAT = "irt-project"


def is_project(data: bytes) -> bool:
    """Whether the file is meant as a project, even a damaged one."""
    encoding = json.detect_encoding(data)  # an editor may have saved it as UTF-16
    opens = data[:64].decode(encoding, "replace").lstrip().startswith("{")
    return opens and f'"{FORMAT}"' in data.decode(encoding, "replace")
