"""The flags that a project builds a file with, from its `compile_commands.json`."""

from __future__ import annotations

import json
import os
import re
import shlex
from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path

from mapsmt.core.errors import InputError
from mapsmt.core.span import Span
from mapsmt.frontend.build.flags import Build

_NAME = "compile_commands.json"
_MAX_OPTION_FILES = 8
# Each spelling, of nvcc's or clang's, of the flags that change what the source means.
_SPELLINGS = {
    "include": ("-I", "--include-path", "-isystem", "--system-include", "-iquote"),
    "define": ("-D", "--define-macro"),
    "undefine": ("-U", "--undefine-macro"),
    "first": ("-include", "--pre-include", "--include"),
    "standard": ("-std", "--std"),
    "architecture": (
        "-arch", "--gpu-architecture", "-gencode", "--generate-code", "--cuda-gpu-arch",
        "--offload-arch",
    ),
    "file": ("-optf", "--options-file"),
    "skip": ("-Xcompiler", "--compiler-options", "-Xptxas", "-Xlinker", "-Xcudafe", "-o"),
}  # fmt: skip
_MEANING = {spelling: key for key, spellings in _SPELLINGS.items() for spelling in spellings}


def build_of(path: str, database: str | None) -> Build:
    """With no `database`, one is looked for in each folder above the file, and in its `build`."""
    source = os.path.realpath(path)
    found = _locate(database) if database is not None else _search(Path(source))
    entries = {} if found is None else _entries(str(found), found.stat().st_mtime_ns)
    if source not in entries and not source.endswith(".cu"):
        # A header is built with the flags of the CUDA file that lies nearest to it.
        near = [name for name in entries if name.endswith(".cu")]
        source = max(near, key=lambda name: len(os.path.commonpath([name, source])), default=source)
    build = Build()
    if source in entries:
        folder, words = entries[source]
        for key, value in _flags(list(words[1:]), folder, _MAX_OPTION_FILES):
            _apply(build, key, value, folder)
    return build


def _locate(database: str) -> Path:
    path = Path(database) / _NAME if os.path.isdir(database) else Path(database)
    if not path.is_file():
        hint = "CMake writes one with -DCMAKE_EXPORT_COMPILE_COMMANDS=ON"
        raise InputError("there is no such compilation database", Span(str(path)), hint)
    return path


def _search(source: Path) -> Path | None:
    for folder in source.parents:
        for candidate in (folder / _NAME, folder / "build" / _NAME):
            if os.path.isfile(candidate):
                return candidate
        if os.path.exists(folder / ".git"):
            break
    return None


@lru_cache(maxsize=4)
def _entries(database: str, _modified: int) -> dict[str, tuple[str, tuple[str, ...]]]:
    hint = "it must be a list of objects with `directory`, `file`, and `arguments` or `command`"
    found: dict[str, tuple[str, tuple[str, ...]]] = {}
    try:
        entries = json.loads(Path(database).read_bytes())
        if not isinstance(entries, list):
            raise TypeError("it is not a list")
        for entry in entries:
            folder = os.path.join(os.path.dirname(database), entry["directory"])
            if entry["file"].endswith((".cu", ".cuh")):
                words = entry.get("arguments") or shlex.split(entry["command"])
                name = os.path.realpath(os.path.join(folder, entry["file"]))
                found.setdefault(name, (folder, tuple(map(str, words))))
    except json.JSONDecodeError as error:
        span = Span(database, error.lineno, error.colno)
        raise InputError(f"this is not JSON: {error.msg}", span, hint) from error
    except KeyError as error:
        raise InputError(f"an entry has no {error}", Span(database), hint) from error
    except (OSError, ValueError, TypeError, AttributeError) as error:
        raise InputError(
            f"the compilation database cannot be read: {error}", Span(database), hint
        ) from error
    return found


def _flags(words: list[str], folder: str, depth: int) -> Iterator[tuple[str, str]]:
    rest = iter(words)
    for word in rest:
        name, equals, value = word.partition("=")
        if word.startswith("@"):
            name, value = "-optf", word[1:]
        elif name in _MEANING and not equals:
            value = next(rest, "")
        elif name not in _MEANING:
            name = next((s for s in ("-isystem", "-I", "-D", "-U") if word.startswith(s)), "")
            value = word[len(name) :]
        if _MEANING.get(name) != "file":
            if name and value:
                yield _MEANING[name], value
        elif depth:
            for file in value.split(","):
                yield from _flags(_option_file(os.path.join(folder, file)), folder, depth - 1)


def _option_file(path: str) -> list[str]:
    try:
        return shlex.split(Path(path).read_text(errors="replace"))
    except (OSError, ValueError) as error:
        message = f"this file of options, which {_NAME} names, cannot be read: {error}"
        raise InputError(message, Span(path), "configure the build again") from error


def _apply(build: Build, key: str, value: str, folder: str) -> None:
    # nvcc takes lists, as in `-DA=1,B=2`.
    items = [item.replace("\\,", ",") for item in re.split(r"(?<!\\),(?![^(<]*[)>])", value)]
    match key:
        case "include" | "first":
            getattr(build, key).extend(os.path.join(folder, item) for item in items)
        case "define" | "undefine":
            build.macros.extend(f"-{key[0].upper()}{item}" for item in items)
        case "standard" if found := re.search(r"\+\+(\d\d)", value):
            build.standard = int(found[1])
        case "architecture" if numbers := re.findall(r"(?:sm|compute)_(\d+)", value):
            build.architectures = tuple(sorted({*build.architectures, *map(int, numbers)}))
