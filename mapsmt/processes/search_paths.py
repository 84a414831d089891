"""Where modules and programs are looked for: never in the working folder, which may hold the
repository that is checked."""

from __future__ import annotations

import os
import sys

_HOME = os.path.realpath(os.path.join(os.path.dirname(__file__), os.pardir, os.pardir))
"""The folder that mapsmt itself is imported from, which has to stay."""


def module_folders() -> list[str]:
    here = os.getcwd()
    folders = (os.path.abspath(entry) for entry in sys.path if isinstance(entry, str))
    return [folder for folder in folders if here == _HOME or os.path.realpath(folder) != here]


def program_path() -> str:
    """The `PATH` without its relative entries, of which an empty one is the working folder."""
    return os.pathsep.join(filter(os.path.isabs, os.get_exec_path())) or os.defpath
