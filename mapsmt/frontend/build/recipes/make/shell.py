"""What the few commands that makefiles use to find their way would print. None of them is run."""

from __future__ import annotations

import os
import re

from mapsmt.frontend.build.command_line import split_words
from mapsmt.frontend.build.doubt import UNKNOWN, is_sure
from mapsmt.frontend.build.recipes.arithmetic import calculated
from mapsmt.frontend.build.recipes.recipe import Recipe

_UNAME = {"": "Linux", "-s": "Linux", "-m": "x86_64", "-p": "x86_64", "-o": "GNU/Linux"}
_QUIET = re.compile(r"\s*2>\s*(/dev/null|&1)")


def printed(recipe: Recipe, folder: str, command: str) -> str:
    command = _QUIET.sub("", command)
    if not is_sure(command) or re.search(r"[|;&`$<>]", command):
        return UNKNOWN
    match split_words(command):
        case ["uname", *flags] if "".join(flags) in _UNAME:
            return _UNAME["".join(flags)]
        case ["pwd"]:
            return folder
        case ["echo", *words]:
            return " ".join(words)
        case ["expr", *words]:
            return calculated(" ".join(words))
        case ["which", name] | ["command", "-v", name] if name.endswith("nvcc"):
            return "/usr/local/cuda/bin/nvcc"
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
