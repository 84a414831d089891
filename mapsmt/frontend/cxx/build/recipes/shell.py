"""What the few commands that build files use to find their way would print. None of them is run."""

from __future__ import annotations

import os
import re

from mapsmt.frontend.cxx.build.command_line import split_words
from mapsmt.frontend.cxx.build.doubt import UNKNOWN, combinations, either
from mapsmt.frontend.cxx.build.recipes.arithmetic import calculated
from mapsmt.frontend.cxx.build.recipes.recipe import Recipe

_UNAME = {"": "Linux", "-s": "Linux", "-m": "x86_64", "-p": "x86_64", "-o": "GNU/Linux"}
_QUIET = re.compile(r"\s*2>\s*(/dev/null|&1)")
_OF_PACKAGES = re.compile(r"\s*(\S*/)?[\w.-]*-?(config|conf)\s+[^|;&]*")
"""These print the folders and libraries of a package, and none of the project's macros."""


def printed(recipe: Recipe, folder: str, command: str) -> str:
    """On one line."""
    command = _QUIET.sub("", command)
    if _OF_PACKAGES.fullmatch(command) and re.search(
        r"--(c\w*flags|l\w*flags|libs|includes)", command
    ):
        return f"-I/{UNKNOWN}"
    ways = combinations([command]) or [(UNKNOWN,)]
    return either([_printed(recipe, folder, each) for (each,) in ways], " ")


def _printed(recipe: Recipe, folder: str, command: str) -> str:
    command = re.sub(r"\$\(\((.*?)\)\)", lambda found: calculated(found[1]), command)
    if re.search(rf"[|;&`$<>{UNKNOWN}]", command):
        return UNKNOWN
    match split_words(command):
        case ["uname", *flags] if "".join(flags) in _UNAME:
            return _UNAME["".join(flags)]
        case ["pwd"]:
            return folder
        case ["echo", "-n", *words] | ["echo", *words]:
            return " ".join(words)
        case ["cat", name] if recipe.reaches(path := os.path.realpath(os.path.join(folder, name))):
            return " ".join(recipe.stamps.text(path).splitlines()) or UNKNOWN
        case ["expr", *words]:
            return calculated(" ".join(words))
        case ["which", name] | ["command", "-v", name] if name.endswith("nvcc"):
            return "/usr/local/cuda/bin/nvcc" * (not recipe.hip)
        case ["which", name] | ["command", "-v", name] if name.endswith("hipcc"):
            return "/opt/rocm/bin/hipcc" * recipe.hip
        case ["dirname", path]:
            return os.path.dirname(path) or os.curdir
        case ["realpath", path] | ["readlink", "-f", path]:
            return os.path.realpath(os.path.join(folder, path))
        case ["ls", *patterns] if all("*" in pattern for pattern in patterns):
            return " ".join(path for each in patterns for path in recipe.matches(each, folder))
        case ["find", *words]:
            return _found(recipe, folder, words)
    return UNKNOWN


def _found(recipe: Recipe, folder: str, words: list[str]) -> str:
    """Only names are tested, so more files may be listed than `find` would list."""
    count = next((at for at, word in enumerate(words) if word[:1] in "-(!"), len(words))
    tests = zip(["", *words], words, words[1:], strict=False)
    names = [name for lead, test, name in tests if test == "-name" and lead not in ("!", "-not")]
    if "d" in words:
        names = [f"{name}/" for name in names or ["*"]]
    patterns = (f"{start.rstrip('/')}/**/{name}" for start in words[:count] for name in names)
    found = [path.rstrip("/") for each in patterns for path in recipe.matches(each, folder)]
    return " ".join(words[:count] * ("d" in words) + found) if names else UNKNOWN
