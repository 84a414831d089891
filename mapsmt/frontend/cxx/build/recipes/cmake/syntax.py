"""CMake's language, as commands nested in blocks. Text that is no command is passed over."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

_COMMENT = r"\#\[(?P<fence>=*)\[.*?\](?P=fence)\]|\#[^\n]*"
_START = re.compile(rf"{_COMMENT}|\b(?P<name>[A-Za-z_]\w*)[ \t]*\(", re.DOTALL)
_ARGUMENT = re.compile(
    rf"""{_COMMENT}
    | \[(?P<equals>=*)\[\n?(?P<bracket>.*?)\](?P=equals)\]
    | "(?P<quoted>(?:\\.|[^"\\])*)"
    | (?P<paren>[()])
    | (?P<plain>(?:\\.|\$\(\w*\)|[^\s()\#"\\])(?:\\.|\$\(\w*\)|"[^"\n()\#]*"|[^\s()\#"\\])*)""",
    re.DOTALL | re.VERBOSE,
)
_BLOCKS = ("if", "foreach", "while", "function", "macro", "block")


class Argument(NamedTuple):
    text: str
    kind: str
    """`plain`, `quoted` or `bracket`."""


@dataclass(slots=True)
class Command:
    name: str
    arguments: list[Argument]
    body: list[Command] = field(default_factory=list)
    others: list[Command] = field(default_factory=list)
    """The `elseif` and `else` of an `if`, each with its own body."""


@lru_cache(maxsize=1024)
def parse(text: str) -> list[Command]:
    file = Command("", [])
    stack = [file]
    for command in _commands(text):
        inner = stack[-1]
        if command.name in ("elseif", "else") and inner.name == "if":
            inner.others.append(command)
        elif command.name.startswith("end") and command.name[3:] in _BLOCKS:
            opened = [depth for depth, block in enumerate(stack) if block.name == command.name[3:]]
            del stack[opened[-1] if opened else len(stack) :]
        else:
            (inner.others[-1] if inner.others else inner).body.append(command)
            if command.name in _BLOCKS:
                stack.append(command)
    return file.body


def _commands(text: str) -> Iterator[Command]:
    at = 0
    while start := _START.search(text, at):
        at = start.end()
        if start["name"] and (read := _arguments(text, at)):
            arguments, at = read
            yield Command(start["name"].lower(), arguments)


def _arguments(text: str, at: int) -> tuple[list[Argument], int] | None:
    """With where they end. None if the bracket is never closed."""
    arguments: list[Argument] = []
    depth = 1
    for token in _ARGUMENT.finditer(text, at):
        if token["paren"]:
            depth += 1 if token["paren"] == "(" else -1
            if not depth:
                return arguments, token.end()
            arguments.append(Argument(token["paren"], "plain"))
        elif token.lastgroup in ("plain", "quoted", "bracket"):
            arguments.append(Argument(token[token.lastgroup], token.lastgroup))
    return None
