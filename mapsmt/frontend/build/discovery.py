"""Finds the source files that paths on a command line stand for, always in the same order."""

from __future__ import annotations

import os
import re
from collections import deque
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from mapsmt.core.errors import InputError
from mapsmt.core.limits import MAX_FILE_BYTES
from mapsmt.core.report import Note
from mapsmt.core.span import Span
from mapsmt.frontend.build.reading import decoded, read_text
from mapsmt.frontend.build.repository import is_shared, lies_in
from mapsmt.frontend.build.unsupported_languages import warnings_on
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

_OF_KERNELS = re.compile(r"__global__|<<\s?<|(?:cuda|hip)Launch\w*Kernel")
_NOT_CODE = re.compile(
    r"""//[^\n]*|/\*.*?\*/|R"(\w*)\(.*?\)\1"|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])'"""
    r"|\#\s*(?:define|undef|ifn?def)\s+__global__|operator\s*<<",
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


@dataclass(slots=True)
class Survey:
    """What a search saw besides the files that it was for."""

    files: list[str] = field(default_factory=list)
    """Those of every kind."""
    notes: list[Note] = field(default_factory=list)
    """On the folders that it passed over."""


def suffix(path: str) -> str:
    return os.path.splitext(path)[1].lower()


def is_header(path: str) -> bool:
    return suffix(path) in (".cuh", *_CPP_HEADERS)


def discover(
    paths: Iterable[str | os.PathLike[str]],
    suffixes: Collection[str] = LANGUAGES,
    survey: Survey | None = None,
) -> list[Found]:
    """Each file once. A folder that gives no file is itself listed, so that loading reports it."""
    found: dict[str, Found] = {}
    survey = survey or Survey()
    for path in [os.fspath(path) for path in paths]:
        seen = list(_walk(path, survey.notes)) if os.path.isdir(path) else [Found(path, True)]
        survey.files += (entry.path for entry in seen)
        inside = [f for f in seen if f.named or _is_source(f.path, suffixes)]
        for entry in inside or [Found(path, True)]:
            key = os.path.realpath(entry.path) if "\0" not in entry.path else entry.path
            if key not in found or entry.named > found[key].named:
                found[key] = entry
    return list(found.values())


def _is_source(path: str, suffixes: Collection[str]) -> bool:
    return suffix(path) in suffixes and not is_foreign(path)


def copy_note(root: str) -> Note:
    message = "the kernels of a vendored library are not checked, unless it is named"
    return Note(message, os.path.relpath(root))


def language_of(path: str) -> str:
    """The language of the file at `path`, by its suffix."""
    if os.path.isdir(path):
        if not os.access(path, os.R_OK | os.X_OK):
            raise InputError("cannot read the folder: permission denied", Span(path))
        if discover([path]) == [Found(path, True)]:
            raise InputError(f"the folder holds no file to check ({KINDS})", Span(path))
        raise InputError("this is a folder, and the command takes a file", Span(path))
    if suffix(path) not in LANGUAGES:
        if not os.path.exists(path):
            read_text(path)
        other = _OTHERS.get(suffix(path))
        message = f"this is {other}, which mapsmt does not read" if other else "unknown file type"
        raise InputError(message, Span(path), f"the name must end in one of {KINDS}")
    return LANGUAGES[suffix(path)]


def _walk(folder: str, notes: list[Note]) -> Iterator[Found]:
    """Hidden folders, virtual environments and vendored libraries are not the user's source.

    Linked folders come last, so that a folder with several names goes by its own.
    """
    unreadable: list[OSError] = []
    own, entered, tops = vendored_root(folder), set[str](), deque([folder])
    while tops:
        for root, folders, files in os.walk(tops.popleft(), onerror=unreadable.append):
            real, copy = os.path.realpath(root), vendored_root(root)
            if copy and copy != own:
                notes.append(copy_note(copy))
            if real in entered or (copy and copy != own):
                folders.clear()
                continue
            entered.add(real)
            folders[:] = sorted(
                name
                for name in folders
                if not name.startswith(".")
                and not os.path.exists(os.path.join(root, name, "pyvenv.cfg"))
            )
            for link in filter(os.path.islink, (_joined(root, name) for name in folders)):
                if _is_safe_to_follow(os.path.realpath(link), os.path.realpath(folder)):
                    tops.append(link)
                else:
                    message = f"the link to {os.path.realpath(link)} is not followed, unless named"
                    notes.append(Note(message, link))
            names = sorted(name for name in files if not name.startswith("."))
            yield from (Found(_joined(root, name), False) for name in names)
    yield from (Found(error.filename, True) for error in unreadable)


def _joined(root: str, name: str) -> str:
    return os.path.join(root, name).removeprefix(os.curdir + os.sep)


def _is_safe_to_follow(target: str, folder: str) -> bool:
    """Not to a folder above the checked one, a system's, or a hidden one such as a tool's cache."""
    if lies_in(target, folder):
        return True
    parts = os.path.relpath(target, os.path.commonpath([target, folder])).split(os.sep)
    is_virtual = target.split(os.sep)[1] in ("proc", "sys", "dev")
    return not (is_shared(target) or is_virtual or any(part.startswith(".") for part in parts))


def is_foreign(path: str) -> bool:
    """Whether the file only shares its suffix with those that are checked, as most C++ does."""
    is_cpp = suffix(path) in _CPP_SOURCES + _CPP_HEADERS
    if not (is_cpp or suffix(path) in _FOREIGN) or not os.path.isfile(path):
        return False
    try:
        with open(path, "rb") as file:
            text = decoded(file.read(MAX_FILE_BYTES if is_cpp else 8192))
    except OSError:
        return False
    if not is_cpp:
        return _FOREIGN[suffix(path)].search(text) is not None
    is_cuda = _OF_KERNELS.search(text) and _OF_KERNELS.search(_NOT_CODE.sub(" ", text))
    return not (is_cuda or warnings_on(path, text))
