"""Writing a solvers.toml for a test."""

import json
import sys
from pathlib import Path

import pytest

from mapsmt.solving.config import load_configuration

UNRULY = str(Path(__file__).with_name("unruly.py"))
FILE_SOLVERS = str(Path(__file__).parents[2] / "examples" / "file-solvers.toml")


def require(*names):
    """These solvers, packaged or Debian's. Skips the test if one is not installed."""
    solvers = load_configuration(FILE_SOLVERS).named(names)
    for solver in solvers:
        if problem := solver.missing():
            pytest.skip(problem)
    return solvers


def unruly(*arguments):
    return [sys.executable, "-S", UNRULY, *map(str, arguments)]


def configure(folder, **solvers):
    """A solver is its table, or just its command."""
    lines = []
    for name, entry in solvers.items():
        lines.append(f"[solvers.{name}]")
        table = entry if isinstance(entry, dict) else {"command": entry}
        lines += [f"{key} = {json.dumps(value)}" for key, value in table.items()]
    path = folder / "mine.toml"
    path.write_text("\n".join(lines))
    return str(path)
