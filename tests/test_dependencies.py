"""pyproject.toml declares what the code imports, each with a floor that `make test-lowest` installs."""

import ast
import re
import subprocess
import sys
import tomllib
from importlib.metadata import packages_distributions
from pathlib import Path

import pytest
from typer.main import get_command
from typer.testing import CliRunner

from fea.cli import app

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
EXTRAS = PROJECT["optional-dependencies"]


def names(requirements):
    return {re.sub(r"[_.]", "-", re.match(r"[\w.-]+", one)[0]).lower() for one in requirements}


def imported(file):
    for node in ast.walk(ast.parse(file.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name.partition(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and not node.level:
            yield node.module.partition(".")[0]


def test_every_imported_package_is_declared():
    providers, undeclared = packages_distributions(), set()
    for file in (*ROOT.glob("fea/**/*.py"), *ROOT.glob("geometries/**/*.py")):
        extra = EXTRAS["cluster"] if file.is_relative_to(ROOT / "fea/sweeps") else []
        declared = names([*PROJECT["dependencies"], *extra])
        for module in set(imported(file)) - sys.stdlib_module_names - {"fea", "geometries"}:
            if declared.isdisjoint(names(providers.get(module, [module]))):
                undeclared.add(f"{module} in {file.relative_to(ROOT)}")
    assert not undeclared


def test_every_dependency_has_a_floor_that_the_tested_version_meets():
    def versions(text):
        pins = (line.split("==") for line in text.splitlines() if "==" in line)
        return {names([name]).pop(): [*map(int, re.findall(r"\d+", version))] for name, version in pins}

    floors = versions(
        subprocess.check_output([sys.executable, ROOT / "scripts/lowest-versions.py"], text=True)
    )
    tested = versions((ROOT / "constraints.txt").read_text("utf-8"))
    assert floors.keys() == names([*PROJECT["dependencies"], *EXTRAS["cluster"]])
    assert [name for name, floor in floors.items() if tested[name] < floor] == []


# An older typer beside a newer click fails these two, and little else.
@pytest.mark.parametrize("command", get_command(app).commands)
def test_each_command_prints_its_help(command):
    done = CliRunner().invoke(app, [command, "--help"], catch_exceptions=False)
    assert (done.exit_code, "Usage:" in done.output) == (0, True)


def test_a_missing_argument_is_named():
    done = CliRunner().invoke(app, ["run"], catch_exceptions=False)
    assert (done.exit_code, "Missing argument" in done.output) == (2, True)
