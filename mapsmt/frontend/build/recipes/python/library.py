"""What a script gets from Python and from its libraries, on Linux with CUDA and PyTorch.

Only functions in these tables are ever called, and only on plain values. None has any effect
outside the reader.
"""

from __future__ import annotations

import operator
import os
import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import PurePosixPath
from typing import Any

from mapsmt.frontend.build.command_line import split_words
from mapsmt.frontend.build.doubt import UNKNOWN, is_sure
from mapsmt.frontend.build.generated import is_false
from mapsmt.frontend.build.recipes.recipe import TOOLKIT, Recipe


@dataclass(frozen=True, slots=True)
class Outside:
    """Something that was imported or is built in, by its full name."""

    name: str


FACTS: dict[str, object] = {
    "os.name": "posix",
    "os.sep": "/",
    "os.path.sep": "/",
    "os.pardir": "..",
    "sys.platform": "linux",
    "torch.__version__": "2.8.0",
    "torch.version.cuda": TOOLKIT,
    "torch.version.hip": None,
    "torch.utils.cpp_extension.CUDA_HOME": "/usr/local/cuda",
    "torch.utils.cpp_extension.ROCM_HOME": None,
    "torch.utils.cpp_extension.IS_HIP_EXTENSION": False,
    "torch.utils.cpp_extension.IS_WINDOWS": False,
}
_METHODS: dict[type, str] = {
    str: """format join split rsplit strip lstrip rstrip lower upper replace startswith endswith
        removeprefix removesuffix""",
    list: "append extend insert remove copy pop",
    dict: "get items keys values update copy setdefault pop",
    set: "add union",
    PurePosixPath: "joinpath relative_to as_posix with_name with_suffix",
}
PATH_ATTRIBUTES = ("parent", "parents", "name", "stem", "suffix")


def _version(text: str) -> tuple[int, ...]:
    return (*map(int, re.findall(r"\d+", text.partition("+")[0])), 0, 0)[:3]


def _range(*bounds: int) -> list[int]:
    return list(range(*bounds)[:1000])


_PURE: dict[str, Callable[..., object]] = {
    "str": str,
    "int": int,
    "bool": bool,
    "len": len,
    "list": list,
    "tuple": tuple,
    "set": lambda members=(): list(dict.fromkeys(members)),
    "dict": dict,
    "sorted": sorted,
    "any": any,
    "all": all,
    "range": _range,
    "zip": lambda *lists: list(zip(*lists, strict=False)),
    "enumerate": lambda members: list(enumerate(members)),
    "copy.copy": lambda value: value.copy(),
    "copy.deepcopy": lambda value: value.copy(),
    "itertools.chain": lambda *lists: [member for each in lists for member in each],
    "os.fspath": os.fspath,
    "os.path.join": os.path.join,
    "os.path.dirname": os.path.dirname,
    "os.path.basename": os.path.basename,
    "os.path.normpath": os.path.normpath,
    "os.path.split": os.path.split,
    "os.path.splitext": os.path.splitext,
    "pathlib.Path": PurePosixPath,
    "shlex.split": split_words,
    "platform.system": lambda: "Linux",
    "platform.machine": lambda: "x86_64",
    "torch.cuda.is_available": lambda: True,
    "packaging.version.parse": _version,
    "packaging.version.Version": _version,
    "pkg_resources.parse_version": _version,
}
_CARRY_DOUBT = (
    "str",
    "list",
    "tuple",
    "set",
    "dict",
    "sorted",
    "copy.",
    "itertools.",
    "os.",
    "path",
)


def is_known(value: object) -> bool:
    match value:
        case str() | PurePosixPath():
            return is_sure(str(value))
        case list() | tuple():
            return all(map(is_known, value))
    return value is None or isinstance(value, int | float | dict)


class Library:
    def __init__(self, recipe: Recipe) -> None:
        self._recipe = recipe
        self.environment: dict[str, Any] = dict(recipe.choices)
        self._functions: dict[str, Callable[..., object]] = {
            **_PURE,
            "os.getcwd": lambda: recipe.folder,
            "pathlib.Path.cwd": lambda: PurePosixPath(recipe.folder),
            "os.getenv": self.setting,
            "os.environ.get": self.setting,
            "os.path.abspath": self._absolute,
            "os.path.realpath": self._absolute,
            "os.path.relpath": lambda path, start="": os.path.relpath(
                self._absolute(path), self._absolute(start)
            ),
            "os.path.exists": self._exists,
            "os.path.isdir": self._exists,
            "os.path.isfile": self._exists,
            "os.listdir": lambda path: [p.name for p in self._glob(path, "*")],
            "os.walk": self._walk,
            "glob.glob": lambda pattern, **_: recipe.matches(str(pattern), recipe.folder),
            "glob.iglob": lambda pattern, **_: recipe.matches(str(pattern), recipe.folder),
        }
        self._of_paths: dict[str, Callable[..., object]] = {
            "resolve": lambda path: PurePosixPath(self._absolute(path)),
            "absolute": lambda path: PurePosixPath(self._absolute(path)),
            "exists": self._exists,
            "is_dir": self._exists,
            "is_file": self._exists,
            "glob": self._glob,
            "rglob": lambda path, pattern: self._glob(path, f"**/{pattern}"),
        }

    def call(self, name: str, arguments: list[Any], keywords: dict[str, Any]) -> object:
        if name not in self._functions or any(isinstance(each, Outside) for each in arguments):
            return UNKNOWN
        if not is_known(arguments) and (
            arguments[0] == UNKNOWN or not name.startswith(_CARRY_DOUBT)
        ):
            return UNKNOWN
        return self._functions[name](*arguments, **keywords)

    def method(
        self, owner: object, name: str, arguments: list[Any], keywords: dict[str, Any]
    ) -> object:
        if isinstance(owner, PurePosixPath) and name in self._of_paths:
            return self._of_paths[name](owner, *arguments)
        if owner == UNKNOWN or name not in _METHODS.get(type(owner), "").split():
            return UNKNOWN
        # A field such as `{0.name}` or `{:99999}` would reach beyond plain text.
        if name == "format" and re.search(r"\{[^}]*[.:\[]", str(owner)):
            return UNKNOWN
        result = operator.methodcaller(name, *arguments, **keywords)(owner)
        if isinstance(result, bool) and not is_known(owner):
            return UNKNOWN
        return list(result) if name in ("items", "keys", "values") else result

    def setting(self, name: str, default: object = None) -> object:
        """A variable of the environment, which is empty but for the options that are chosen."""
        if name not in self.environment:
            word = "" if default is None else str(default)
            opposites = {"FALSE": "TRUE", "False": "True", "false": "true", "OFF": "ON"}
            opposites.update({on: off for off, on in opposites.items()})
            self._recipe.offer(name, opposites.get(word, "1" if is_false(word) else "0"))
        return self.environment.get(name, default)

    def is_passed(self, flag: str) -> bool:
        """Whether a flag is in `sys.argv`."""
        if flag.startswith("--"):
            self._recipe.offer(flag, "1")
        return flag in self._recipe.choices

    def _absolute(self, path: str) -> str:
        return os.path.normpath(os.path.join(self._recipe.folder, path))

    def _exists(self, path: str) -> object:
        whole = self._absolute(path)
        return os.path.exists(whole) if is_sure(whole) and self._recipe.reaches(whole) else UNKNOWN

    def _glob(self, path: str, pattern: str) -> list[PurePosixPath]:
        found = self._recipe.matches(os.path.join(path, pattern), self._recipe.folder)
        return list(map(PurePosixPath, found))

    def _walk(self, path: str) -> list[tuple[str, list[str], list[str]]]:
        names: dict[str, list[str]] = {}
        for file in self._glob(path, "**/*"):
            names.setdefault(str(file.parent), []).append(file.name)
        return [(folder, [], files) for folder, files in names.items()]
