"""The calls that describe an extension module, and the flags that they give to the compiler."""

from __future__ import annotations

import re
from collections.abc import Iterator
from pathlib import PurePosixPath
from typing import Any

from mapsmt.frontend.cxx.build.command_line import split_words
from mapsmt.frontend.cxx.build.doubt import UNKNOWN, changed, either, is_sure
from mapsmt.frontend.cxx.build.recipes.python.values import (
    ABSENT,
    Instance,
    OneOf,
    members_of,
    one_of,
    options_of,
    text_of,
    truth_of,
)
from mapsmt.frontend.cxx.build.recipes.recipe import Recipe

_MAKER = re.compile(r"(.*\.)?\w*Extension|torch\.utils\.cpp_extension\.load")
_LISTS = ("include_dirs", "define_macros", "undef_macros", "extra_compile_args")


def makes_extension(name: str, keywords: dict[str, Any]) -> bool:
    """`sources` also tells a maker that is the script's own class."""
    is_command = name.endswith("BuildExtension")
    return (bool(_MAKER.fullmatch(name)) and not is_command) or {
        "name",
        "sources",
    } <= keywords.keys()


def extension(arguments: list[Any], keywords: dict[str, Any]) -> Instance:
    """It holds the very lists that it is given, but for empty ones, as that of setuptools does."""
    names = ("name", "sources", "include_dirs", "define_macros", "undef_macros")
    given = Instance(zip(names, arguments, strict=False), **keywords)
    for key in _LISTS:
        truth = truth_of(given.get(key))
        given[key] = one_of([given.get(key)] * (truth is not False) + [[]] * (not truth))
    return given


def compile_extension(recipe: Recipe, given: Instance, environment: dict[str, Any]) -> None:
    def setting(name: str) -> list[str]:
        return split_words(text_of(environment.get(name, "")))

    words = [*setting("NVCC_PREPEND_FLAGS"), *_words(given), *setting("NVCC_APPEND_FLAGS")]
    for number, minor in re.findall(r"(\d+)\.(\d[af]?)", " ".join(setting("TORCH_CUDA_ARCH_LIST"))):
        words += [f"-arch=sm_{number}{minor}"] * (not any("arch" in word for word in _words(given)))
    words += (f"--offload-arch={name}" for name in setting("PYTORCH_ROCM_ARCH"))
    flags = recipe.flags(["hipcc" if recipe.hip else "nvcc", *words], recipe.folder)
    recipe.compiles(_texts(given.get("sources")), recipe.folder, flags)


def _texts(value: object) -> list[str]:
    is_one = isinstance(value, str | PurePosixPath)
    return [text_of(member) for member in ([value] if is_one else members_of(value))]


def _led(lead: str, value: object) -> Iterator[str]:
    return (changed(lambda text: lead + text, word, " ") for word in _texts(value))


def _macro(macro: object) -> str:
    match macro:
        case OneOf(options):
            return either(list(map(_macro, options)), " ")
        case [name]:
            return f"-U{text_of(name)}"
        case [name, value]:
            values = ("" if each is None else f"={text_of(each)}" for each in options_of(value))
            return either([f"-D{text_of(name)}{each}".replace(",", "\\,") for each in values], " ")
    return "" if macro is ABSENT else UNKNOWN


def _words(given: Instance) -> Iterator[str]:
    yield from _led("-I", given["include_dirs"])
    yield from _led("-I", given.get("extra_include_paths"))
    yield from map(_macro, members_of(given["define_macros"]))
    yield from _led("-U", given["undef_macros"])
    extra = options_of(given.get("extra_cuda_cflags") or given["extra_compile_args"])
    lists = (
        e.get("nvcc", e.get("hipcc", e.get(UNKNOWN, []))) if isinstance(e, dict) else e
        for e in extra
    )
    for word in _texts(one_of(lists)):
        is_several = " -" in word or (" " in word and is_sure(word) and "=" not in word)
        yield from split_words(word) if is_several else [word]
    # Keywords from a dictionary that is not known.
    yield from [UNKNOWN] * (UNKNOWN in given)
