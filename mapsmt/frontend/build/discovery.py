"""Finds the source files that paths on a command line stand for, always in the same order."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Collection, Iterable, Iterator
from typing import NamedTuple

from mapsmt.core.errors import InputError
from mapsmt.core.limits import MAX_FILE_BYTES
from mapsmt.core.report import Note
from mapsmt.core.span import Span
from mapsmt.frontend.build.reading import read_text
from mapsmt.frontend.build.strangers import HINT, strangers
from mapsmt.frontend.build.vendored import vendored_root

_OWN = {".map": "map", ".bcu": "bcu", ".proto": "proto"} | dict.fromkeys(
    (".cu", ".cuh", ".hip", ".cl"), "cuda"
)
"""One front end reads CUDA, HIP and OpenCL."""
_CPP_SOURCES = (".cpp", ".cc", ".cxx", ".c++")
_CPP_HEADERS = (".h", ".hpp", ".hh", ".hxx", ".h++", ".inl", ".inc", ".ipp", ".tpp", ".tcc", ".txx")
LANGUAGES = _OWN | dict.fromkeys(_CPP_SOURCES + _CPP_HEADERS, "cuda")
KINDS = f"{', '.join(_OWN)}, or those of C++"
_OTHERS = {
    ending: language
    for language, endings in {
        "Metal": ".metal", "GLSL": ".glsl .comp", "HLSL": ".hlsl", "WGSL": ".wgsl", "PTX": ".ptx",
        "Slang": ".slang", "Python": ".py", "Fortran": ".cuf .f90", "Julia": ".jl", "Rust": ".rs",
        "C++ for OpenCL": ".clcpp", "SPIR-V": ".spv",
    }.items()
    for ending in endings.split()
}  # fmt: skip

_OF_KERNELS = re.compile(rb"__global__|<<\s?<|(?:cuda|hip)Launch\w*Kernel")
_NOT_CODE = re.compile(
    rb"""//[^\n]*|/\*.*?\*/|R"(\w*)\(.*?\)\1"|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])'"""
    rb"|\#\s*(?:define|undef|ifn?def)\s+__global__|operator\s*<<",
    re.DOTALL,
)

# Repositories hold files of other formats under these suffixes: Protocol Buffers, JavaScript's
# source maps, linkers' maps and version scripts.
_FOREIGN = {
    ".proto": re.compile(
        r"^\s*(?:(?:syntax|edition)\s*=|(?:message|service|enum)\s+\w+\s*\{|package\s+[\w.]+\s*;)",
        re.MULTILINE,
    ),
    ".map": re.compile(
        r'\A\s*\{\s*"|^\s*(?:global|local)\s*:|^(?:Memory Configuration|Archive member included)',
        re.MULTILINE,
    ),
}


class Found(NamedTuple):
    path: str
    named: bool
    """Whether the user named it, as opposed to a folder that holds it."""


def suffix(path: str) -> str:
    return os.path.splitext(path)[1].lower()


def is_header(path: str) -> bool:
    return suffix(path) in (".cuh", *_CPP_HEADERS)


def discover(
    paths: Iterable[str | os.PathLike[str]],
    suffixes: Collection[str] = LANGUAGES,
    on_copy: Callable[[str], object] = lambda _: None,
) -> list[Found]:
    """Each file once. A folder that gives no file is itself listed, so that loading reports it.

    `on_copy` is told the real path of each vendored library that is passed over.
    """
    found: dict[str, Found] = {}
    for path in [os.fspath(path) for path in paths]:
        inside = list(_walk(path, suffixes, on_copy)) if os.path.isdir(path) else []
        for entry in inside or [Found(path, True)]:
            key = os.path.realpath(entry.path) if "\0" not in entry.path else entry.path
            if key not in found or entry.named > found[key].named:
                found[key] = entry
    return list(found.values())


def copy_note(root: str) -> Note:
    message = "the kernels of a vendored library are not checked, unless it is named"
    return Note(message, os.path.relpath(root))


def language_of(path: str) -> str:
    """The language of the file at `path`, by its suffix."""
    if os.path.isdir(path):
        if not os.access(path, os.R_OK | os.X_OK):
            raise InputError("cannot read the folder: permission denied", Span(path))
        if next(_walk(path, LANGUAGES, lambda _: None), None) is None:
            raise InputError(f"the folder holds no file to check ({KINDS})", Span(path))
        raise InputError("this is a folder, and the command takes a file", Span(path))
    if suffix(path) not in LANGUAGES:
        if not os.path.exists(path):
            read_text(path)
        other = _OTHERS.get(suffix(path))
        message = f"this is {other}, which mapsmt does not read" if other else "unknown file type"
        raise InputError(message, Span(path), f"the name must end in one of {KINDS}")
    return LANGUAGES[suffix(path)]


def _walk(
    folder: str, suffixes: Collection[str], on_copy: Callable[[str], object]
) -> Iterator[Found]:
    """Hidden folders, virtual environments and vendored libraries are not the user's source."""
    unreadable: list[OSError] = []
    own = vendored_root(folder)
    for root, folders, files in os.walk(folder, onerror=unreadable.append):
        if (copy := vendored_root(root)) and copy != own:
            on_copy(copy)
            folders.clear()
            continue
        folders[:] = sorted(
            name
            for name in folders
            if not name.startswith(".")
            and not os.path.exists(os.path.join(root, name, "pyvenv.cfg"))
        )
        for name in sorted(files):
            path = os.path.join(root, name).removeprefix(os.curdir + os.sep)
            if suffix(name) in suffixes and not name.startswith(".") and not is_foreign(path):
                yield Found(path, False)
    yield from (Found(error.filename, True) for error in unreadable)


def is_foreign(path: str) -> bool:
    """Whether the file only shares its suffix with those that are checked, as most C++ does."""
    is_cpp = suffix(path) in _CPP_SOURCES + _CPP_HEADERS
    if not (is_cpp or suffix(path) in _FOREIGN) or not os.path.isfile(path):
        return False
    try:
        if is_cpp:
            return not _speaks_of_kernels(path)
        with open(path, encoding="utf-8", errors="replace") as file:
            return _FOREIGN[suffix(path)].search(file.read(8192)) is not None
    except OSError:
        return False


def _speaks_of_kernels(path: str) -> bool:
    with open(path, "rb") as file:
        data = file.read(MAX_FILE_BYTES).replace(b"\0", b"")  # which makes ASCII of UTF-16
    if HINT.search(data) and strangers(path, data.decode(errors="replace")):
        return True
    return bool(_OF_KERNELS.search(data) and _OF_KERNELS.search(_NOT_CODE.sub(b" ", data)))
