"""What a script gets from Python and its libraries, on Linux with PyTorch for CUDA or for ROCm.

Only functions in these tables are ever called, and only on plain values. None has any effect
outside the reader.
"""

from __future__ import annotations

import operator
import os
import re
from collections.abc import Callable
from pathlib import PurePosixPath
from typing import Any

from mapsmt.frontend.cxx.build.command_line import split_words
from mapsmt.frontend.cxx.build.doubt import UNKNOWN, alternatives, is_sure
from mapsmt.frontend.cxx.build.generated import is_false
from mapsmt.frontend.cxx.build.recipes.python.values import (
    ABSENT,
    Instance,
    Outside,
    doubted,
    forget,
    is_known,
    members_of,
    one_of,
    options_of,
    over,
    text_of,
)
from mapsmt.frontend.cxx.build.recipes.recipe import ENVIRONMENT, MALFORMED, TOOLKIT, Recipe

_FACTS: dict[str, object] = {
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
_READ = "read:"
"""Begins the name of the method that reads a file."""
_WITH_ROCM: dict[str, object] = {
    "torch.version.cuda": None,
    "torch.version.hip": "6.4.0",
    "torch.utils.cpp_extension.CUDA_HOME": None,
    "torch.utils.cpp_extension.ROCM_HOME": "/opt/rocm",
    "torch.utils.cpp_extension.IS_HIP_EXTENSION": True,
}
_METHODS: dict[type, str] = {
    str: """format join split rsplit strip lstrip rstrip lower upper replace startswith endswith
        removeprefix removesuffix splitlines partition isdigit""",
    list: "append extend insert remove copy pop clear reverse sort index count",
    dict: "get items keys values update copy setdefault pop clear",
    PurePosixPath: "joinpath relative_to as_posix with_name with_suffix",
}
PATH_ATTRIBUTES = ("parent", "parents", "name", "stem", "suffix")


def _version(text: str) -> tuple[int, ...]:
    return (*map(int, re.findall(r"\d+", text.partition("+")[0])), 0, 0)[:3]


def _range(*bounds: int) -> list[int]:
    return list(range(*bounds)[:1000])


def _copied(value: Any) -> Any:
    if isinstance(value, dict):
        return type(value)({key: _copied(member) for key, member in value.items()})
    return list(map(_copied, value)) if isinstance(value, list) else value


_PURE: dict[str, Callable[..., object]] = {
    "str": text_of,
    "min": min,
    "max": max,
    "sum": sum,
    "reversed": lambda members: members[::-1],
    "int": int,
    "bool": bool,
    "len": len,
    "list": lambda members=(): members_of(members),
    "tuple": lambda members=(): tuple(members_of(members)),
    "set": lambda members=(): list(dict.fromkeys(members_of(members))),
    "dict": dict,
    "sorted": lambda members: sorted(members) if is_known(members) else members_of(members),
    "any": any,
    "all": all,
    "range": _range,
    "zip": lambda *lists: list(zip(*lists, strict=False)),
    "enumerate": lambda members: list(enumerate(members)),
    "copy.copy": lambda value: value.copy(),
    "copy.deepcopy": _copied,
    "itertools.chain": lambda *lists: [member for each in lists for member in members_of(each)],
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
_CARRY_DOUBT = re.compile(
    r"str|list|tuple|set|dict|sorted|reversed|(copy|itertools|os|pathlib|shlex|glob)\..*"
)
_CHANGE_NOTHING = re.compile(
    r"print|isinstance|type|repr|hasattr|filter|frozenset|next|iter|\w*(Error|Exception|Exit)"
    r"|(os|sys|re|json|subprocess|shutil|warnings|logging|pprint|itertools|torch|packaging)\..*"
)
"""The functions that neither change nor keep the lists which they are given."""


class Library:
    def __init__(self, recipe: Recipe) -> None:
        self._recipe = recipe
        self.facts = {**_FACTS, **(_WITH_ROCM if recipe.hip else {})}
        self.environment: dict[str, Any] = {**ENVIRONMENT, **recipe.choices}
        self._functions: dict[str, Callable[..., object]] = {
            **_PURE,
            "os.getcwd": lambda: recipe.folder,
            "pathlib.Path.cwd": lambda: PurePosixPath(recipe.folder),
            "os.getenv": self.setting,
            "os.environ.get": self.setting,
            "os.environ.setdefault": self._set_default,
            "os.environ.update": self.environment.update,
            "os.environ.pop": self._pop,
            "open": lambda path, *_, **__: Instance(read=Outside(f"{_READ}{path}")),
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
            "read_text": self._read,
            "glob": self._glob,
            "rglob": lambda path, pattern: self._glob(path, f"**/{pattern}"),
        }

    def call(self, name: str, arguments: list[Any], keywords: dict[str, Any]) -> object:
        if name.startswith(_READ):
            return self._read(name.removeprefix(_READ))
        if name not in self._functions:
            if not _CHANGE_NOTHING.fullmatch(name):
                forget([*arguments, *keywords.values()])
            return UNKNOWN

        def called(*given: Any) -> object:
            given = tuple(UNKNOWN if isinstance(each, Outside) else each for each in given)
            if not is_known(given) and not _CARRY_DOUBT.fullmatch(name):
                return UNKNOWN
            return self._functions[name](*given, **keywords)

        return over(called, *arguments)

    def method(
        self, owner: object, name: str, arguments: list[Any], keywords: dict[str, Any]
    ) -> object:
        if isinstance(owner, PurePosixPath) and name in self._of_paths:
            return self._of_paths[name](owner, *arguments)
        try:
            if owner == UNKNOWN or name not in _METHODS.get(type(owner), "").split():
                raise NotImplementedError
            if isinstance(owner, list):
                return _of_list(owner, name, arguments, keywords)
            if isinstance(owner, dict):
                return _of_dictionary(owner, name, arguments, keywords)
            return _of_text(owner, name, arguments, keywords)
        except MALFORMED:
            forget(
                [owner]
                if isinstance(owner, list | dict)
                else arguments
                if owner == UNKNOWN and name not in _METHODS[str]
                else []
            )
            return UNKNOWN

    def setting(self, name: str, default: object = None) -> object:
        """A variable of the environment, which is empty but for the options that are chosen."""
        if name not in self.environment and is_known([name, default]):
            word = "" if default is None else str(default)
            opposites = {"FALSE": "TRUE", "False": "True", "false": "true", "OFF": "ON"}
            opposites.update({on: off for off, on in opposites.items()})
            self._recipe.offer(name, opposites.get(word, "1" if is_false(word) else "0"))
        if not is_known(name) or UNKNOWN in self.environment:
            return UNKNOWN
        return _or(self.environment.get(name, ABSENT), default)

    def _set_default(self, name: str, value: object) -> object:
        self.environment[name] = self.setting(name, value)
        return self.environment[name]

    def _pop(self, name: str, default: object = None) -> object:
        return _or(self.environment.pop(name, ABSENT), default)

    def _read(self, path: str) -> str:
        whole = os.path.realpath(self._absolute(path))
        return (self._recipe.stamps.text(whole) if self._recipe.reaches(whole) else "") or UNKNOWN

    def is_passed(self, flag: str) -> bool:
        """Whether a flag is in `sys.argv`."""
        if flag.startswith("--"):
            self._recipe.offer(flag, "1")
        return flag in self._recipe.choices

    def _absolute(self, path: str) -> str:
        return os.path.normpath(os.path.join(self._recipe.folder, path))

    def _exists(self, path: str) -> object:
        whole = self._absolute(path)
        if not is_sure(whole) or not self._recipe.reaches(whole):
            return UNKNOWN
        return self._recipe.stamps.exists(whole)

    def _glob(self, path: str, pattern: str) -> list[PurePosixPath]:
        found = self._recipe.matches(os.path.join(path, pattern), self._recipe.folder)
        return list(map(PurePosixPath, found))

    def _walk(self, path: str) -> list[tuple[str, list[str], list[str]]]:
        names: dict[str, list[str]] = {}
        for file in self._glob(path, "**/*"):
            names.setdefault(str(file.parent), []).append(file.name)
        return [(folder, [], files) for folder, files in names.items()]


def _or(value: object, default: object) -> object:
    return one_of(default if each is ABSENT else each for each in options_of(value))


def _of_list(owner: list[Any], name: str, arguments: list[Any], keywords: dict[str, Any]) -> object:
    match [name, *arguments]:
        case ["extend", more]:
            arguments = [members_of(more)]
        case ["remove", gone] if is_known(gone) and not is_known(owner):
            owner[:] = [doubted(each) if gone in options_of(each) else each for each in owner]
            return None
        case ["append" | "copy" | "clear" | "reverse", *_] | ["insert", 0, _]:
            pass
        case _ if not is_known([owner, arguments[:1]]):
            raise NotImplementedError
    return operator.methodcaller(name, *arguments, **keywords)(owner)


def _of_dictionary(
    owner: dict[Any, Any], name: str, arguments: list[Any], keywords: dict[str, Any]
) -> object:
    match [name, *arguments]:
        case ["get" | "setdefault" | "pop", key, *default] if is_known(key):
            value = _or(
                owner.get(key, doubted(UNKNOWN) if UNKNOWN in owner else ABSENT), *default or [None]
            )
            if name == "setdefault":
                owner[key] = value
            elif name == "pop":
                owner.pop(key, None)
            return value
        case ["get", _, *default]:
            return one_of([*owner.values(), *(default or [None])])
        case ["items" | "keys" | "values"]:
            members = zip(getattr(owner, name)(), owner.values(), strict=True)
            return [
                doubted(each) if ABSENT in options_of(value) else each for each, value in members
            ]
        case ["copy" | "clear"] | ["update"] | ["update", dict()]:
            return operator.methodcaller(name, *arguments, **keywords)(owner)
    raise NotImplementedError


def _of_text(owner: object, name: str, arguments: list[Any], keywords: dict[str, Any]) -> object:
    if name == "join":
        return str(owner).join(map(text_of, members_of(*arguments)))
    if name == "format":
        # A field such as `{0.name}` or `{:99999}` would reach beyond plain text.
        if re.search(r"\{[^}]*[.:!\[]", str(owner)):
            return UNKNOWN
        return str(owner).format(
            *map(text_of, arguments), **{k: text_of(v) for k, v in keywords.items()}
        )
    if name == "split" and not arguments:
        return [
            one_of(each or ABSENT for each in alternatives(word)) for word in str(owner).split()
        ]

    def called(text: object, *given: object) -> object:
        result = operator.methodcaller(name, *given, **keywords)(text)
        is_exact = is_known([text, given])
        return (
            result
            if is_exact or (is_known(given) and isinstance(result, str | PurePosixPath))
            else UNKNOWN
        )

    return over(called, one_of(map(type(owner), alternatives(str(owner)))), *arguments)
