"""Finds the source files that paths on a command line stand for, always in the same order."""

from __future__ import annotations

import os
from collections import deque
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from mapsmt.core.errors import InputError
from mapsmt.core.report import Note
from mapsmt.core.span import Span
from mapsmt.frontend.families import KINDS, SUFFIXES, family_of
from mapsmt.frontend.files.reading import read_text, suffix
from mapsmt.frontend.files.repository import is_shared, lies_in
from mapsmt.frontend.files.vendored import copy_note, vendored_root

_OTHERS = {
    ending: language
    for language, endings in {
        "Metal": ".metal", "GLSL": ".glsl .comp", "HLSL": ".hlsl", "WGSL": ".wgsl", "PTX": ".ptx",
        "Slang": ".slang", "Python": ".py", "Fortran": ".cuf .f90", "Julia": ".jl", "Rust": ".rs",
        "C++ for OpenCL": ".clcpp", "SPIR-V": ".spv",
    }.items()
    for ending in endings.split()
}  # fmt: skip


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


def discover(
    paths: Iterable[str | os.PathLike[str]],
    suffixes: Collection[str] = SUFFIXES,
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


def is_foreign(path: str) -> bool:
    return family_of(path).is_foreign(path)


def refuse_uncheckable(path: str) -> None:
    if os.path.isdir(path):
        if not os.access(path, os.R_OK | os.X_OK):
            raise InputError("cannot read the folder: permission denied", Span(path))
        if discover([path]) == [Found(path, True)]:
            raise InputError(f"the folder holds no file to check ({KINDS})", Span(path))
        raise InputError("this is a folder, and the command takes a file", Span(path))
    if suffix(path) not in SUFFIXES:
        if not os.path.exists(path):
            read_text(path)
        other = _OTHERS.get(suffix(path))
        message = f"this is {other}, which mapsmt does not read" if other else "unknown file type"
        raise InputError(message, Span(path), f"the name must end in one of {KINDS}")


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
