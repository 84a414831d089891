"""Headers that a build would write: made from their templates, or else explained."""

from __future__ import annotations

import os
import re
from collections.abc import Callable
from typing import NamedTuple

from mapsmt.frontend.build.doubt import UNKNOWN, is_sure

_PLACEHOLDER = re.compile(r"@([\w./+-]+)@|\$\{([\w./+-]+)\}")
_CMAKE_DEFINE = re.compile(r"(\s*#\s*)cmakedefine(01)?\s+(\w+)(.*)")
_STRING = re.compile(r'"(?:\\.|[^"\\])*"')
_DEFINED = re.compile(r"\s*#\s*define\s+(\w+)")
_FALSE = re.compile(r"0|off|no|false|n|ignore|notfound|.*-notfound|", re.IGNORECASE)
# By how the header's name ends: the tool that writes it, and the suffix of what that reads.
_GENERATORS = {
    ".grpc.pb.h": ("protoc", ".proto"),
    ".pb.h": ("protoc", ".proto"),
    "_generated.h": ("flatc", ".fbs"),
    ".capnp.h": ("capnp", ".capnp"),
}


class Generated(NamedTuple):
    template: str
    """The path of the file that it is made from, if there is one."""
    text: str
    unsure: frozenset[str] = frozenset()
    """The macros that it leaves undefined for want of a value."""


def templates_of(name: str) -> list[str]:
    """What the template of a header may be called."""
    stem, suffix = os.path.splitext(name)
    endings = (".in", ".cmake.in", ".in.cmake", ".cmake", ".cmakein", ".template")
    return [*(name + ending for ending in endings), f"{stem}.in{suffix}", f"{stem}{suffix}in"]


def generator_of(name: str) -> tuple[str, str] | None:
    """The tool that writes a header of this name, and the name of the file that it reads."""
    for ending, (tool, suffix) in _GENERATORS.items():
        if name.endswith(ending):
            return tool, os.path.basename(name.removesuffix(ending)) + suffix
    return None


def is_false(value: str) -> bool:
    """As CMake reads a constant."""
    return _FALSE.fullmatch(value) is not None


def configured(
    path: str,
    template: str,
    value_of: Callable[[str], str | None] = lambda _: UNKNOWN,
    only_at: bool = False,
) -> Generated:
    """As CMake's `configure_file` does it. Autoconf's `#undef` lines mean the right thing as is."""
    lines, unsure = [], set()

    def fill(found: re.Match[str]) -> str:
        value = found[0] if only_at and found[2] else value_of(found[1] or found[2])
        return UNKNOWN if value is None else value

    for source in template.split("\n"):
        line = _PLACEHOLDER.sub(fill, source)
        if switch := _CMAKE_DEFINE.match(line):
            lead, numeric, name, rest = switch.groups()
            value = value_of(name) or ""
            if not is_sure(value):
                line = f"{lead}define {name} {UNKNOWN}"
            elif numeric:
                line = f"{lead}define {name} {int(not is_false(value))}"
            else:
                line = "" if is_false(value) else f"{lead}define {name}{rest}"
        # No verdict hangs on the text of a version or of a path.
        line = _STRING.sub(lambda string: string[0] if is_sure(string[0]) else '""', line)
        if not is_sure(line) and (macro := _DEFINED.match(line)):
            unsure.add(macro[1])
            line = ""
        # Elsewhere the placeholder stays, and its error costs the code that needs the value.
        lines.append(line if is_sure(line) else source)
    return Generated(path, "\n".join(lines), frozenset(unsure))
