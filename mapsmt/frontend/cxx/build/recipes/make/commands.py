"""The simple commands of a line of shell, with its variables filled in. None of them is run."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from mapsmt.frontend.cxx.build.command_line import split_words
from mapsmt.frontend.cxx.build.doubt import UNKNOWN, choice, either, plain
from mapsmt.frontend.cxx.build.recipes.arithmetic import calculated
from mapsmt.frontend.cxx.build.recipes.recipe import Recipe
from mapsmt.frontend.cxx.build.recipes.shell import printed

_SUBSTITUTION = r"`[^`]*`|\$\((?:[^()]|\((?:[^()]|\([^()]*\))*\))*\)|\$\{[^}]*\}|\$\w+"
_TOKEN = re.compile(
    rf"""(?P<comment>\#[^\n]*) | (?P<end>&&|\|\||[;|&()\n])
      | (?:\\.|'[^']*'|"(?:\\.|[^"\\])*"|{_SUBSTITUTION}|[<>]&|[^\s;|&()])+""",
    re.VERBOSE | re.DOTALL,
)
_EXPANDED = re.compile(rf"""\\.|'[^'"]*'|({_SUBSTITUTION})""")
_ASSIGNMENT = re.compile(r"([A-Za-z_]\w*)=(.*)", re.DOTALL)
_KEYWORDS = frozenset({"if", "then", "else", "elif", "do", "while", "until", "case", "!", "{"})
_LEADING = frozenset({"env", "time", "exec", "command", "nice", "export", "ccache", "sccache"})


class Simple(NamedTuple):
    words: list[str]
    folder: str
    environment: Mapping[str, str]


def commands_of(
    recipe: Recipe, line: str, folder: str, environment: Mapping[str, str]
) -> Iterator[Simple]:
    """After any test or loop, an assignment may not have happened."""
    variables, exported = dict(environment), set(environment)
    outer: list[str] = []
    is_sure, unset = True, ""

    def filled(found: re.Match[str]) -> str:
        text = found[1]
        if text is None:
            return found[0]
        if text.startswith("$(("):
            return calculated(_EXPANDED.sub(filled, text[3:-2]))
        if text.startswith(("`", "$(")):
            return printed(recipe, folder, _EXPANDED.sub(filled, text[1 + (text[0] == "$") : -1]))
        name, _, default = text[1:].strip("{}").partition(":-")
        return (variables.get(name, unset) or default) if name.isidentifier() else UNKNOWN

    for tokens, end in _simple(line):
        while tokens and plain(tokens[0]) in _KEYWORDS | _LEADING and plain(tokens[0]) != "export":
            is_sure &= tokens.pop(0) in _LEADING
        is_export = tokens[:1] == ["export"]
        del tokens[:is_export]
        own: dict[str, str] = {}
        while tokens and (assignment := _ASSIGNMENT.fullmatch(tokens[0])):
            own[assignment[1]] = " ".join(split_words(_EXPANDED.sub(filled, assignment[2])))
            del tokens[0]
        words = split_words(_EXPANDED.sub(filled, " ".join(tokens)))
        match words:
            case _ if is_export or not words:
                for name, value in own.items():
                    variables[name] = (
                        value if is_sure else either([variables.get(name, ""), value], " ")
                    )
                exported.update((*own, *words) if is_export else ())
            case ["for", name, "in", *values]:
                variables[name] = choice(values)
            case ["cd", path]:
                folder = os.path.join(folder, path)
            case ["." | "source" | "eval" | "read", *_]:
                variables, unset = dict.fromkeys(variables, UNKNOWN), UNKNOWN
            case _:
                passed = {name: variables[name] for name in exported if name in variables}
                yield Simple(words, folder, {**passed, **own})
                is_sure &= end not in ("&&", "||") or words[0] not in ("[", "test")
        is_sure &= end != "||"
        if end == "(":
            outer.append(folder)
        elif end == ")" and outer:
            folder = outer.pop()


def _simple(line: str) -> Iterator[tuple[list[str], str]]:
    """The words of each simple command, and the operator that ends it."""
    words: list[str] = []
    for token in _TOKEN.finditer(line.replace("\\\n", "") + "\n"):
        if token["end"]:
            yield words, token["end"]
            words = []
        elif not token["comment"]:
            words.append(token[0])
