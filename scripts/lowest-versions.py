"""Print pip constraints that pin each dependency in pyproject.toml to the lowest version it allows."""

import re
import sys
import tomllib
from pathlib import Path

project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text("utf-8"))["project"]
for requirement in (*project["dependencies"], *project["optional-dependencies"]["cluster"]):
    found = re.fullmatch(r"([\w.-]+)(?:\[.*\])?>=([\d.]+)(?:[,;].*)?", requirement)
    if not found:
        sys.exit(f"pyproject.toml: '{requirement}' has no lowest version. Write it as NAME>=VERSION.")
    print(f"{found[1]}=={found[2]}")
