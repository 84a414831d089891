"""Reading any `.smt2` file into the commands that every solver is given alike."""

from __future__ import annotations

import os
import re
from dataclasses import dataclass

from mapsmt.core.errors import InputError
from mapsmt.core.span import Span
from mapsmt.exporting.scripts import GENERATOR
from mapsmt.solving.specification import ALL_LOGICS
from mapsmt.solving.syntax import items, spans

_LARGEST_MEGABYTES = 256
_HEAD = re.compile(r"\((?:\s|;[^\n]*)*+([^\s();|\"]+)")
_KEPT = re.compile(
    r"assert|check-sat(-assuming)?|push|pop|reset(-assertions)?|set-logic"
    r"|declare-(const|fun|sort|datatypes?)|define-(const|fun|sort|funs?-rec)"
)
# Output is not timed. A file's options could favour a solver, lift a limit or write to a file,
# and its status would tell the solver the answer.
_DROPPED = re.compile(r"get-.*|echo|set-info|set-option")


@dataclass(frozen=True, slots=True)
class ScriptFile:
    logic: str
    commands: tuple[str, ...]
    expected: tuple[str, ...]
    """The status that the file states for each `check-sat`."""
    ours: bool
    """Whether it says that mapsmt exported it."""


def read_script(path: str) -> ScriptFile:
    text = _read(path)
    commands: list[str] = []
    expected: list[str] = []
    logics: set[str] = set()
    status, ours, opening = "unknown", False, True
    for start, end in spans(text):
        head = _HEAD.match(text, start)
        if end is None or head is None:
            message = "this is never closed" if end is None else "expected a command in brackets"
            raise InputError(message, _place(path, text, start))
        name, rest = head[1], text[head.end() : end]
        command = f"({name})" if rest.strip() == ")" else f"({name}{rest}"
        if name == "exit":
            break
        if _DROPPED.fullmatch(name):
            match items(command):
                case ["set-info", ":status", "sat" | "unsat" | "unknown" as stated]:
                    status = stated
                case ["set-info", ":source", source]:
                    ours = GENERATOR in source
                case ["set-option", ":global-declarations", _]:
                    commands.append(command)
            continue
        if not _KEPT.fullmatch(name):
            message = f"`{name}` is not a command of SMT-LIB 2.6"
            raise InputError(message, _place(path, text, start), "not every solver could run it")
        if name == "set-logic":
            logics.add("".join(items(command)[1:]))
        elif opening and name != "reset":
            logics.add(ALL_LOGICS)
            commands.append(f"(set-logic {ALL_LOGICS})")
        opening = name == "reset"
        commands.append(command)
        if name.startswith("check-sat"):
            expected.append(status)
            status = "unknown"
    if not expected:
        raise InputError("the file has no `check-sat`", Span(path))
    logic = logics.pop() if len(logics) == 1 else ALL_LOGICS
    return ScriptFile(logic, tuple(commands), tuple(expected), ours)


def _read(path: str) -> str:
    try:
        if os.path.exists(path) and not os.path.isfile(path):
            raise InputError("this is not a regular file", Span(path))
        if os.path.getsize(path) > _LARGEST_MEGABYTES << 20:
            message = f"the file is too large: the limit is {_LARGEST_MEGABYTES} MB"
            raise InputError(message, Span(path))
        with open(path, "rb") as file:
            data = file.read()
    except OSError as error:
        raise InputError(f"cannot read the file: {error.strerror}", Span(path)) from None
    try:
        text = data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except UnicodeDecodeError:
        text = data.decode("latin-1")
    if "\0" in text:
        raise InputError("the file is binary, not SMT-LIB", Span(path))
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _place(path: str, text: str, position: int) -> Span:
    return Span(path, text.count("\n", 0, position) + 1, position - text.rfind("\n", 0, position))
