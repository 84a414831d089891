"""The part of a compiler's command line that changes what the source means."""

from __future__ import annotations

import os
import re
import shlex
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

from mapsmt.frontend.build.doubt import DOUBTFUL, UNKNOWN, is_sure, plain

_MAX_DEPTH = 8
# Each spelling, of nvcc's, gcc's or clang's.
_SPELLINGS = {
    "include": ("-I", "--include-path", "-iquote", "--include-directory"),
    "system": ("-isystem", "--system-include", "-idirafter"),
    "define": ("-D", "--define-macro"),
    "undefine": ("-U", "--undefine-macro"),
    "first": ("-include", "--pre-include", "--include", "-imacros"),
    "standard": ("-std", "--std"),
    "architecture": (
        "-arch", "--gpu-architecture", "-gencode", "--generate-code", "--cuda-gpu-arch",
        "--offload-arch",
    ),
    "language": ("-x", "--x"),
    "file": ("-optf", "--options-file"),
    "host": ("-Xcompiler", "--compiler-options"),
    "skip": (
        "-Xptxas", "--ptxas-options", "-Xlinker", "--linker-options", "-Xnvlink", "-Xcudafe",
        "-Xfatbin", "-o", "-MF", "-MT", "-ccbin",
    ),
}  # fmt: skip
_MEANING = {spelling: key for key, spellings in _SPELLINGS.items() for spelling in spellings}
_JOINED = ("-isystem", "-iquote", "-idirafter", "-I", "-D", "-U", "-x")
_COMMA = re.compile(r"(?<!\\),(?![^(<]*[)>])")
_MACRO = re.compile(rf"([A-Za-z_]\w*)(?:$|[=({UNKNOWN}{DOUBTFUL}])")


@dataclass(frozen=True, slots=True)
class Flags:
    include: tuple[str, ...] = ()
    macros: tuple[str, ...] = ()
    """`-D` and `-U` flags, in order."""
    first: tuple[str, ...] = ()
    standard: int | None = None
    architectures: tuple[int, ...] = ()
    unsure: frozenset[str] = frozenset()
    """The macros that the build may define, or defines as something that is not known."""
    language: str = ""
    """What `-x` says."""


def macro_name(flag: str) -> str:
    return re.split("[=(]", flag[2:])[0]


def split_words(text: str) -> list[str]:
    """As a shell would, or at the spaces if a quote is left open."""
    if not re.search(r"""["'\\]""", text):
        return text.split()
    try:
        return shlex.split(text)
    except ValueError:
        return text.split()


def read_flags(
    words: Iterable[str], folder: str, option_file: Callable[[str], list[str]] = lambda _: []
) -> Flags:
    """`folder` is where the compiler runs."""
    found: dict[str, list[str]] = {key: [] for key in _SPELLINGS}
    macros, unsure = [], set()
    options = _options(words, lambda name: option_file(os.path.join(folder, name)), _MAX_DEPTH)
    for _, key, value in sorted(options, key=lambda option: option[0]):
        # nvcc takes lists, as in `-DA=1,B=2`.
        items = [item.replace("\\,", ",") for item in _COMMA.split(value)]
        if key not in ("define", "undefine"):
            whole = [value] if key == "architecture" else items
            found[key] += (item for item in whole if UNKNOWN not in item)
            continue
        for item in items if all(map(_MACRO.match, items)) else [value]:
            if (name := _MACRO.match(item)) and is_sure(value) and not item.endswith("="):
                macros.append(f"-{key[0].upper()}{item}")
            elif name:
                unsure.add(name[1])
    folders = (os.path.join(folder, plain(name)) for name in (*found["include"], *found["system"]))
    standards = re.findall(r"\+\+(\d\w)", " ".join(found["standard"]))
    return Flags(
        include=tuple(dict.fromkeys(map(os.path.realpath, folders))),
        macros=tuple(macros),
        first=tuple(_near(name, folder) for name in found["first"] if is_sure(name)),
        standard=_year(standards[-1]) if standards else None,
        architectures=_architectures(found["architecture"]),
        unsure=frozenset(unsure),
        language="".join(found["language"][-1:]),
    )


def _options(
    words: Iterable[str], option_file: Callable[[str], list[str]], depth: int, turn: int = 0
) -> Iterator[tuple[int, str, str]]:
    """Each with its turn: the preprocessor gets those of `-Xcompiler` first, and of `-Wp` last."""
    rest = iter(words if depth else ())
    for word in rest:
        name, equals, value = word.partition("=")
        if word.startswith("-Wp,"):
            yield from _options(word.split(",")[1:], option_file, depth - 1, turn=1)
            continue
        if word.startswith("@"):
            name, value = "-optf", word[1:]
        elif plain(name) in _MEANING and not equals:
            name, value = plain(name), next(rest, "") + DOUBTFUL * (DOUBTFUL in name)
        elif name not in _MEANING:
            name = next(filter(word.startswith, _JOINED), "")
            value = word[len(name) :]
        match _MEANING.get(name):
            case "file":
                for file in value.split(","):
                    yield from _options(option_file(file), option_file, depth - 1, turn)
            case "host":
                inner = [w for part in _COMMA.split(value) for w in split_words(part)]
                yield from _options(inner, option_file, depth - 1, turn=-1)
            case str(key) if value:
                yield turn, key, value


def _near(name: str, folder: str) -> str:
    """A forced include is looked for where the compiler runs, and then on the include path."""
    path = os.path.join(folder, name)
    return os.path.realpath(path) if os.path.isfile(path) else name


def _year(standard: str) -> int | None:
    drafts = {"0x": 11, "1y": 14, "1z": 17, "2a": 20, "2b": 23, "2c": 26}
    return int(standard) if standard.isdecimal() else drafts.get(standard)


def _architectures(values: list[str]) -> tuple[int, ...]:
    """`__CUDA_ARCH__` is the virtual architecture, whatever code is then made from it."""
    named = (re.search(r"(?:^|arch=)(?:sm|compute|lto)_(\d{2,3})(?!\d)", value) for value in values)
    return tuple(sorted({int(found[1]) for found in named if found}))
