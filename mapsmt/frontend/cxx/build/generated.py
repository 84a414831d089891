"""Headers that a build would write: made from their templates, or else explained."""

from __future__ import annotations

import os
import re
from collections.abc import Callable
from typing import NamedTuple

from mapsmt.frontend.cxx.build.command_line import ABSENT
from mapsmt.frontend.cxx.build.doubt import UNKNOWN, alternatives, decided, is_sure

_PLACEHOLDER = re.compile(r"@([\w./+-]+)@|\$\{([\w./+-]+)\}")
_CMAKE_DEFINE = re.compile(r"(\s*#\s*)cmakedefine(01)?\s+(\w+)(.*)")
_STRING = re.compile(r'"(?:\\.|[^"\\])*"')
_DEFINED = re.compile(r"\s*#\s*define\s+(\w+)\s*(.*?)\s*(?://.*|/\*.*)?")
_FOR_AUTOCONF = re.compile(r"#\s*undef\s+([A-Z]\w*)\s*")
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
    open: tuple[tuple[str, tuple[str, ...]], ...] = ()
    """The macros that it leaves to the command line, as in `Flags`."""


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
    path: str, template: str, value_of: Callable[[str], str | None] | None = None,
    only_at: bool = False,
) -> Generated:  # fmt: skip
    """As CMake's `configure_file` does it. With no `value_of`, it may be Autoconf that does."""
    lines, opened = [], {}
    known = value_of or (lambda _: UNKNOWN)

    def fill(found: re.Match[str]) -> str:
        value = found[0] if only_at and found[2] else known(found[1] or found[2])
        return "" if value is None else value

    for source in template.split("\n"):
        line = _PLACEHOLDER.sub(fill, source)
        # No verdict hangs on the text of a version or of a path.
        line = _STRING.sub(lambda string: string[0] if is_sure(string[0]) else '""', line)
        options = [line]
        if switch := _CMAKE_DEFINE.match(line):
            lead, numeric, name, rest = switch.groups()
            off, on = (f"{lead}define {name}{value}" for value in (" 0", " 1" if numeric else rest))
            is_off = decided(is_false, known(name) or "")
            options = [off * bool(numeric)] * (is_off is not False) + [on] * (not is_off)
        elif value_of is None and (switch := _FOR_AUTOCONF.fullmatch(line)):
            options = ["", f"#define {switch[1]} {UNKNOWN}"]
        options = [each for option in options for each in alternatives(option)]
        macros = [_DEFINED.fullmatch(option) for option in options]
        if len(options) == 1 and is_sure(options[0]):
            lines.append(options[0])
        elif macros[-1] and not macros[-1][0].partition(macros[-1][1])[2].startswith("("):
            flags = (f"-D{macro[1]}={macro[2]}" if macro else ABSENT for macro in macros)
            opened[macros[-1][1]] = tuple(flags)
            lines.append("")
        else:  # the placeholder stays, and its error costs the code that needs the value
            lines.append(source)
    return Generated(path, "\n".join(lines), tuple(opened.items()))
