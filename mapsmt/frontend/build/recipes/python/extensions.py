"""The calls that describe an extension module, and the flags that they give to nvcc."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from pathlib import PurePosixPath
from typing import Any

from mapsmt.frontend.build.command_line import read_flags, split_words
from mapsmt.frontend.build.doubt import UNKNOWN, is_sure
from mapsmt.frontend.build.recipes.recipe import Recipe

_MAKER = re.compile(r"(.*\.)?\w*Extension|torch\.utils\.cpp_extension\.load")


def makes_extension(name: str, keywords: dict[str, Any]) -> bool:
    """`sources` also tells a maker that was picked by a test that cannot be decided."""
    return bool(_MAKER.fullmatch(name)) or {"name", "sources"} <= keywords.keys()


def add_extension(recipe: Recipe, arguments: list[Any], keywords: dict[str, Any]) -> None:
    given = {**dict(zip(("name", "sources"), arguments, strict=False)), **keywords}
    flags = read_flags(_words(given), recipe.folder)
    recipe.compiles(_texts(given.get("sources")), recipe.folder, flags)


def _texts(value: object) -> list[str]:
    members = value if isinstance(value, list | tuple) else [value]
    return [os.fspath(each) for each in members if isinstance(each, str | PurePosixPath)]


def _words(given: dict[str, Any]) -> Iterator[str]:
    for key in ("include_dirs", "extra_include_paths"):
        yield from (f"-I{folder}" for folder in _texts(given.get(key)))
    macros = given.get("define_macros")
    for macro in macros if isinstance(macros, list | tuple) else ():
        match macro:
            case [str(name), None]:
                yield f"-D{name}"
            case [str(name), value]:
                yield f"-D{name}={value if isinstance(value, str | int) else UNKNOWN}"
    yield from (f"-U{name}" for name in _texts(given.get("undef_macros")))
    extra = given.get("extra_compile_args", given.get("extra_cuda_cflags"))
    for word in _texts(extra.get("nvcc") if isinstance(extra, dict) else extra):
        yield from (
            split_words(word) if " " in word and is_sure(word) and "=" not in word else [word]
        )
