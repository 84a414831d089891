"""Expressions such as `$<$<COMPILE_LANGUAGE:CUDA>:-DX>`, for nvcc in a project's own build tree."""

from __future__ import annotations

import re
from collections.abc import Callable

from mapsmt.frontend.build.doubt import (
    UNKNOWN,
    all_hold,
    any_holds,
    doubted,
    either,
    is_sure,
    negated,
)
from mapsmt.frontend.build.generated import is_false
from mapsmt.frontend.build.recipes.cmake.conditions import compare
from mapsmt.frontend.build.recipes.cmake.scope import items
from mapsmt.frontend.build.recipes.recipe import TOOLKIT

_PIECE = re.compile(r"\$<|[>:,]|[^$>:,]+|\$")
_FACTS = {
    "COMPILE_LANGUAGE": "CUDA",
    "CUDA_COMPILER_ID": "NVIDIA",
    "CUDA_COMPILER_VERSION": TOOLKIT,
    "CXX_COMPILER_ID": "GNU",
    "C_COMPILER_ID": "GNU",
    "PLATFORM_ID": "Linux",
}
_CHARACTERS = {"COMMA": ",", "SEMICOLON": ";", "ANGLE-R": ">", "QUOTE": '"'}
_KEPT = ("1", "BUILD_INTERFACE", "BUILD_LOCAL_INTERFACE", "TARGET_NAME_IF_EXISTS", "TARGET_NAME")
_DROPPED = ("0", "INSTALL_INTERFACE", "LINK_ONLY", "TARGET_OBJECTS")
_TRUTHS = {"1": True, "0": False}


def evaluated(text: str, configuration: str, property_of: Callable[[str, str], str]) -> str:
    """`property_of` takes a target's name, empty for the one being built, and a property's."""
    if "$<" not in text:
        return text
    stack = [[""]]  # the name and the arguments of each expression that is open
    for piece in _PIECE.findall(text):
        inner = stack[-1]
        if piece == "$<":
            stack.append([""])
        elif len(stack) > 1 and piece == ">":
            name, *arguments = stack.pop()
            stack[-1][-1] += _applied(name, arguments, configuration, property_of)
        elif len(stack) > 1 and piece == (":" if len(inner) == 1 else ","):
            inner.append("")
        else:
            inner[-1] += piece
    return stack[0][0]


def _applied(
    name: str, arguments: list[str], configuration: str, property_of: Callable[[str, str], str]
) -> str:
    whole, facts = ",".join(arguments), {**_FACTS, "CONFIG": configuration}
    match [name, *arguments]:
        case _ if name in _KEPT or name in _DROPPED:
            return whole * (name in _KEPT)
        case _ if not is_sure(name):
            return doubted(whole)
        case [_] if name in facts or name in _CHARACTERS:
            return {**facts, **_CHARACTERS}[name]
        case ["IF", test, yes, no]:
            return {"1": yes, "0": no}.get(test, either([yes, no], ";"))
        case ["TARGET_PROPERTY", *target, key]:
            return property_of("".join(target), key)
        case ["JOIN", members, *glue]:
            return ",".join(glue).join(items(members))
        case ["UPPER_CASE" | "LOWER_CASE", _]:
            return whole.upper() if name == "UPPER_CASE" else whole.lower()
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
        case _ if not is_sure("".join(arguments)):
            return None
        case ["BOOL", *parts]:
            return not is_false(",".join(parts))
        case ["COMPILE_LANG_AND_ID", language, *compilers]:
            return language == "CUDA" and "NVIDIA" in compilers
        case _ if name in facts:
            return facts[name].lower() in map(str.lower, arguments)
        case ["IN_LIST", member, members]:
            return member in items(members)
        case [_, left, right] if name in ("STREQUAL", "EQUAL") or name.startswith("VERSION_"):
            return compare(name, left, right)
    return None
