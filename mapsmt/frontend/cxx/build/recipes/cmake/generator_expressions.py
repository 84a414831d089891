"""Expressions such as `$<$<COMPILE_LANGUAGE:CUDA>:-DX>`, in a project's own build tree."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import NamedTuple

from mapsmt.frontend.cxx.build.doubt import (
    UNKNOWN,
    all_hold,
    any_holds,
    combinations,
    doubted,
    either,
    negated,
)
from mapsmt.frontend.cxx.build.generated import is_false
from mapsmt.frontend.cxx.build.recipes.cmake.conditions import compare
from mapsmt.frontend.cxx.build.recipes.cmake.scope import items
from mapsmt.frontend.cxx.build.recipes.recipe import TOOLKIT

_PIECE = re.compile(r"\$<|[>:,]|[^$>:,]+|\$")
_FACTS = {
    "HIP_COMPILER_ID": "Clang",
    "CUDA_COMPILER_ID": "NVIDIA",
    "CUDA_COMPILER_VERSION": TOOLKIT,
    "CXX_COMPILER_ID": "GNU",
    "C_COMPILER_ID": "GNU",
    "PLATFORM_ID": "Linux",
}
_CHARACTERS = {"COMMA": ",", "SEMICOLON": ";", "ANGLE-R": ">", "QUOTE": '"'}
_KEPT = (
    "1",
    "BUILD_INTERFACE",
    "BUILD_LOCAL_INTERFACE",
    "TARGET_NAME_IF_EXISTS",
    "TARGET_NAME",
    "GENEX_EVAL",
)
_DROPPED = ("0", "INSTALL_INTERFACE", "LINK_ONLY", "TARGET_OBJECTS")
_TRUTHS = {"1": True, "0": False}


class Context(NamedTuple):
    configuration: str
    language: str
    property_of: Callable[[str, str], str]
    """Takes a target's name, empty for the one being built, and a property's."""
    has_target: Callable[[str], bool | None]


def evaluated(text: str, context: Context) -> str:
    if "$<" not in text:
        return text
    stack = [[""]]  # the name and the arguments of each expression that is open
    for piece in _PIECE.findall(text):
        inner = stack[-1]
        if piece == "$<":
            stack.append([""])
        elif len(stack) > 1 and piece == ">":
            name, *arguments = stack.pop()
            stack[-1][-1] += _each(name, arguments, context)
        elif len(stack) > 1 and piece == (":" if len(inner) == 1 else ","):
            inner.append("")
        else:
            inner[-1] += piece
    return stack[0][0]


def _each(name: str, arguments: list[str], context: Context) -> str:
    """For all that its name and its arguments may be."""
    if name in _KEPT or name in _DROPPED:
        return ",".join(arguments) * (name in _KEPT)
    if not name.isidentifier():
        return doubted(",".join(arguments))
    if name == "IF" and len(arguments) == 3:
        test, yes, no = arguments
        return {"1": yes, "0": no}.get(test, either([yes, no], ";"))
    ways = combinations(arguments) or [(UNKNOWN,)]
    return either([_applied(name, list(way), context) for way in ways], ";")


def _applied(name: str, arguments: list[str], context: Context) -> str:
    whole = ",".join(arguments)
    facts = {**_FACTS, "CONFIG": context.configuration, "COMPILE_LANGUAGE": context.language}
    match [name, *arguments]:
        case [_] if name in facts or name in _CHARACTERS:
            return {**facts, **_CHARACTERS}[name]
        case ["TARGET_PROPERTY", *target, key]:
            return context.property_of("".join(target), key)
        case ["JOIN", members, *glue]:
            return ",".join(glue).join(items(members))
        case ["LINK_LIBRARY" | "LINK_GROUP", _, *libraries]:
            return ";".join(libraries)
        case ["REMOVE_DUPLICATES", members]:
            return ";".join(dict.fromkeys(items(members)))
        case ["UPPER_CASE" | "LOWER_CASE", _]:
            return whole.upper() if name == "UPPER_CASE" else whole.lower()
        case ["TARGET_EXISTS", target]:
            truth = context.has_target(target)
        case _ if name.startswith("TARGET_") and name.endswith(("FILE", "DIR")):
            return f"/{UNKNOWN}"
        case _:
            truth = _truth(name, arguments, facts)
    return UNKNOWN if truth is None else str(int(truth))


def _truth(name: str, arguments: list[str], facts: dict[str, str]) -> bool | None:
    match [name, *arguments]:
        case ["AND", *parts]:
            return all_hold(map(_TRUTHS.get, parts))
        case ["OR", *parts]:
            return any_holds(map(_TRUTHS.get, parts))
        case ["NOT", part]:
            return negated(_TRUTHS.get(part))
        case _ if UNKNOWN in "".join(arguments):
            return None
        case ["BOOL", *parts]:
            return not is_false(",".join(parts))
        case ["COMPILE_LANG_AND_ID", language, *compilers]:
            return (
                language == facts["COMPILE_LANGUAGE"]
                and facts.get(f"{language}_COMPILER_ID") in compilers
            )
        case ["CONFIG", *names]:
            return facts[name].lower() in map(str.lower, names)
        case _ if name in facts:
            return facts[name] in arguments
        case ["IN_LIST", member, members]:
            return member in items(members)
        case [_, left, right] if name in ("STREQUAL", "EQUAL") or name.startswith("VERSION_"):
            return compare(name, left, right)
    return None
