"""Which other files of a repository may call a function or launch a kernel, going by their text."""

from __future__ import annotations

import os
import re
from collections.abc import Collection

from mapsmt.frontend.cxx.build.suffixes import CHECKED, OF_HOSTS, OF_OPENCL, is_header
from mapsmt.frontend.cxx.build.words import files_with
from mapsmt.frontend.family import Callers
from mapsmt.frontend.files.reading import suffix
from mapsmt.frontend.files.repository import distance, repository_of
from mapsmt.frontend.files.stamps import text_of

_MOST_FILES = 6
_COMMENT = re.compile(r'("(?:\\.|[^"\\\n])*")|//[^\n]*|/\*.*?\*/', re.DOTALL)
_HEAD = re.compile(
    r"(?:[;{}]|^[ \t]*#.*$|\A)\s*(?!.*\b(?:return|else|do|throw|new|case)\b)"
    r'(?:[\w:<>,*&"\[\]\s]|\([\w\s,()"]*\)(?=\s*\w))*[\w>*&][\s*&]*(?<=[\s*&])(?:\w+::)*\Z',
    re.MULTILINE,
)
"""What stands before the name in a declaration."""
_BODY = re.compile(r"\s*\([^;{}]*\)\s*(?:const\s*)?\{")
_ASIDE = re.compile(r"(?i)(?:^|[/_.-])(?:(?:g|unit)?test|example|sample|demo|bench)")


def callers_of(path: str, names: Collection[str]) -> Callers:
    """A name in quotes is that of an OpenCL kernel, and of one after `&` the definition is wanted.
    One that a header uses stays open, since a macro or a template there may be used anywhere."""
    own = os.path.realpath(path)
    users = {name: _users(path, name) for name in sorted(names) if name[0] != "&"}
    helpers = {file for name in names if name[0] == "&" for file in _definer(own, name[1:])}
    every = helpers.union(*users.values())
    readable = (file for file in every if suffix(file) in (*OF_HOSTS, ".cu", ".cuh", ".hip"))
    files = sorted(
        readable, key=lambda f: (f not in helpers, _is_aside(f, own), distance(own, f), f)
    )
    del files[_MOST_FILES:]
    closed = (
        name
        for name, found in users.items()
        if set(found) <= set(files) and not any(map(is_header, found))
        if not all(_is_aside(file, own) for file in found)
    )
    named = (file if os.path.isabs(path) else os.path.relpath(file) for file in files)
    return Callers(tuple(named), frozenset(closed))


def _definer(own: str, name: str) -> list[str]:
    """The file that defines a function, if one is nearer than all others that do."""
    found = [file for file in files_with(own, [name]) if _occurrences(file, name)[1]]
    nearest = min((distance(own, file) for file in found), default=None)
    found = [file for file in found if distance(own, file) == nearest]
    return found * (len(found) == 1)


def _is_aside(file: str, own: str) -> bool:
    return bool(_ASIDE.search(os.path.relpath(file, os.path.commonpath([file, own]))))


def _users(path: str, name: str) -> list[str]:
    """A file that is nearer to another definition of the name means that one."""
    own, bare = os.path.realpath(path), name.strip('"')
    users, rivals = [], []
    for file in files_with(path, [bare]) if repository_of(path).top else ():
        uses, defines = _occurrences(file, name)
        users += [file] * (uses and (file != own or name != bare))
        rivals += [file] * (defines and file != own)
    if name != bare:  # The kernel of another program may take other arguments.
        return [f for f in users if all(distance(f, own) < distance(f, r) for r in rivals)]
    return [
        file
        for file in users
        if file not in rivals
        and all(distance(file, own)[0] <= distance(file, r)[0] for r in rivals)
    ]


def _occurrences(file: str, name: str) -> tuple[bool, bool]:
    """Whether the file uses the name, and whether it defines it."""
    text, bare = text_of(file), name.strip('"')
    if name != bare:
        is_defined = re.search(rf"\bvoid\s+{re.escape(bare)}\s*\(", text) and "kernel" in text
        return name in text or f"'{bare}'" in text, bool(is_defined and suffix(file) in OF_OPENCL)
    if suffix(file) not in (*CHECKED, *OF_HOSTS):
        return True, False
    return occurrences_in(text, name)


def occurrences_in(text: str, name: str) -> tuple[bool, bool]:
    """Whether C++ code uses the name, and whether it defines a function of it."""
    code = _COMMENT.sub(lambda found: '""' if found[1] else " ", text)
    uses = defines = False
    for found in re.finditer(rf"\b{re.escape(name)}\b", code):
        start = max(code.rfind(mark, 0, found.start()) for mark in ";{}")
        is_declared = _HEAD.search(code[max(start, found.start() - 300, 0) : found.start()])
        uses |= not is_declared
        defines |= bool(is_declared and _BODY.match(code, found.end()))
    return uses, defines
