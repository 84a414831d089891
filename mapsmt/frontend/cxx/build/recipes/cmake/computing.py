"""The commands that compute the value of a variable from lists, strings, numbers and paths."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterable
from itertools import pairwise

from mapsmt.frontend.cxx.build.command_line import split_words
from mapsmt.frontend.cxx.build.doubt import UNKNOWN, alternatives, changed, doubted, is_sure, plain
from mapsmt.frontend.cxx.build.recipes.arithmetic import calculated
from mapsmt.frontend.cxx.build.recipes.cmake.conditions import matched, regex
from mapsmt.frontend.cxx.build.recipes.cmake.scope import Scope, items, sections
from mapsmt.frontend.cxx.build.recipes.recipe import Recipe

_CONVERSIONS: dict[str, Callable[[str], str]] = {
    "TOUPPER": str.upper,
    "TOLOWER": str.lower,
    "STRIP": str.strip,
    "LENGTH": lambda text: str(len(text)) if is_sure(text) else UNKNOWN,
    "MAKE_C_IDENTIFIER": lambda text: re.sub(r"[^\w\ue000]", "_", text),
}
_BY_VALUE = ("APPEND", "PREPEND", "REMOVE_ITEM", "REMOVE_DUPLICATES", "FILTER", "TRANSFORM")
_COMPONENTS: dict[str, Callable[[str], str]] = {
    "DIRECTORY": os.path.dirname,
    "PATH": os.path.dirname,
    "PARENT_PATH": os.path.dirname,
    "NAME": os.path.basename,
    "FILENAME": os.path.basename,
    "NAME_WE": lambda path: os.path.basename(path).partition(".")[0],
    "STEM": lambda path: os.path.basename(path).partition(".")[0],
    "NAME_WLE": lambda path: os.path.splitext(os.path.basename(path))[0],
    "EXT": lambda path: "".join(os.path.basename(path).partition(".")[1:]),
    "EXTENSION": lambda path: "".join(os.path.basename(path).partition(".")[1:]),
    "LAST_EXT": lambda path: os.path.splitext(path)[1],
}


def absolute(scope: Scope, path: str, base: str = "CMAKE_CURRENT_SOURCE_DIR") -> str:
    return os.path.normpath(os.path.join(scope[base], plain(path)))


def distinct(members: Iterable[str]) -> list[str]:
    """Only the first of each stays. So one that follows a twin in doubt is in doubt."""
    kept: list[str] = []
    sure: set[str] = set()
    possible: set[str] = set()
    for member in members:
        if " " in member and not is_sure(member):  # a whole line of flags is not spelt out
            kept.append(member)
            continue
        rest = changed(lambda option: option * (option not in sure), member, ";")
        options = alternatives(rest)
        kept += [rest if possible.isdisjoint(options) else doubted(rest)] * bool(rest)
        (sure if is_sure(member) else possible).update(filter(None, options))
    return kept


def _list(_: Recipe, scope: Scope, words: list[str]) -> None:
    action, name, *rest = words
    members = items(scope[name])
    if members and "" in scope[name].split(";") and action not in _BY_VALUE:
        members = scope[name].split(";")  # an empty member has a place too
    sure = is_sure(scope[name] + "".join(rest))
    parts = sections(rest, ["OUTPUT_VARIABLE"] * (action == "TRANSFORM"))
    if (new := _changed(action, members, parts[""], sure)) is not None:
        scope[parts.get("OUTPUT_VARIABLE", [name])[0]] = ";".join(filter(None, new))
    elif action in ("POP_BACK", "POP_FRONT") and sure:
        for into in rest or ["_"]:
            scope[into] = members.pop(-(action == "POP_BACK")) if members else ""
        scope[name] = ";".join(members)
    elif action == "JOIN":
        scope[rest[1]] = rest[0].join(members)
    elif action == "LENGTH" and sure:
        scope[rest[0]] = str(len(members))
    elif action == "GET" and sure:
        scope[rest[-1]] = ";".join(members[int(index)] for index in rest[:-1])
    elif action == "FIND" and sure:
        scope[rest[1]] = str(members.index(rest[0]) if rest[0] in members else -1)
    elif action == "SUBLIST" and sure:
        scope[rest[2]] = ";".join(
            members[int(rest[0]) :][: None if rest[1] == "-1" else int(rest[1])]
        )
    elif action in ("LENGTH", "GET", "FIND", "SUBLIST"):
        scope[rest[-1]] = UNKNOWN
    else:
        raise NotImplementedError


def _changed(action: str, members: list[str], rest: list[str], sure: bool) -> list[str] | None:
    def each(change: Callable[[str], str]) -> list[str]:
        return [changed(lambda m: m if m == UNKNOWN else change(m), word, ";") for word in members]

    match [action, *rest]:
        case ["APPEND", *more]:
            return [*members, *more]
        case ["PREPEND", *more] | ["INSERT", "0", *more]:
            return [*more, *members]
        case ["REMOVE_DUPLICATES"]:
            return distinct(members)
        case ["REVERSE"]:
            return members[::-1]
        case ["REMOVE_ITEM", *gone] if is_sure("".join(gone)):
            return each(lambda member: member * (member not in gone))
        case ["REMOVE_ITEM" | "REMOVE_AT", *_] if not sure:
            return list(map(doubted, members))
        case ["FILTER", mode, "REGEX", pattern] if is_sure(pattern):
            return each(lambda m: m * (bool(re.search(regex(pattern), m)) == (mode == "INCLUDE")))
        case ["TRANSFORM", "APPEND", text]:
            return [changed(lambda member: member + text, word, ";") for word in members]
        case ["TRANSFORM", "PREPEND", text]:
            return [changed(lambda member: text + member, word, ";") for word in members]
        case ["TRANSFORM", "REPLACE", pattern, text]:
            return each(lambda member: _replaced(pattern, text, member))
        case ["TRANSFORM", conversion] if conversion in _CONVERSIONS:
            return each(_CONVERSIONS[conversion])
        case ["INSERT", index, *more] if sure:
            return [*members[: int(index)], *more, *members[int(index) :]]
        case ["REMOVE_AT", *indices]:
            gone_at = {int(index) % len(members) for index in indices}
            return [member for index, member in enumerate(members) if index not in gone_at]
        case ["SORT"] | ["SORT", "ORDER", _]:
            return sorted(members, key=plain, reverse="DESCENDING" in rest)
    return None


def _replaced(pattern: str, replacement: str, text: str) -> str:
    if not is_sure(pattern + text):
        return UNKNOWN
    return re.sub(regex(pattern), re.sub(r"\\(\d)", r"\\g<\1>", replacement), text)


def _string(_: Recipe, scope: Scope, words: list[str]) -> None:
    match words:
        case ["APPEND", name, *texts]:
            scope[name] += "".join(texts)
        case ["PREPEND", name, *texts]:
            scope[name] = "".join(texts) + scope[name]
        case ["CONCAT", name, *texts]:
            scope[name] = "".join(texts)
        case ["JOIN", glue, name, *texts]:
            scope[name] = glue.join(texts)
        case ["REPLACE", old, new, name, *texts] if is_sure(old):
            scope[name] = "".join(texts).replace(old, new) if old else "".join(texts)
        case ["REGEX", "REPLACE", pattern, new, name, *texts]:
            scope[name] = _replaced(pattern, new, "".join(texts))
        case ["REGEX", _, pattern, name, *texts] if not is_sure(pattern + "".join(texts)):
            scope[name] = UNKNOWN
            scope.variables.update({f"CMAKE_MATCH_{number}": UNKNOWN for number in range(10)})
        case ["REGEX", "MATCH", pattern, name, *texts]:
            matched(scope, re.search(regex(pattern), "".join(texts)))
            scope[name] = scope["CMAKE_MATCH_0"]
        case ["REGEX", "MATCHALL", pattern, name, *texts]:
            scope[name] = ";".join(
                found[0] for found in re.finditer(regex(pattern), "".join(texts))
            )
        case [conversion, text, name] if conversion in _CONVERSIONS:
            scope[name] = _CONVERSIONS[conversion](text)
        case ["FIND", text, part, name] if is_sure(text + part):
            scope[name] = str(text.find(part))
        case ["SUBSTRING", text, start, length, name] if is_sure(text + start + length):
            scope[name] = text[int(start) :][: None if int(length) < 0 else int(length)]
        case ["TIMESTAMP" | "JSON" | "UUID" | "MD5" | "SHA1" | "SHA256", name, *_]:
            scope[name] = UNKNOWN
        case ["LENGTH" | "FIND" | "SUBSTRING" | "COMPARE" | "REPEAT", *_, name] if (
            name != "REVERSE"
        ):
            scope[name] = UNKNOWN
        case _:
            raise NotImplementedError


def _file(recipe: Recipe, scope: Scope, words: list[str]) -> None:
    match words:
        case ["GLOB" | "GLOB_RECURSE" as how, name, *rest]:
            parts = sections(rest, ["RELATIVE", "LIST_DIRECTORIES", "CONFIGURE_DEPENDS"])
            base = parts.get("RELATIVE", [])[:1]
            patterns = [*parts[""], *parts.get("CONFIGURE_DEPENDS", [])]
            patterns += parts.get("RELATIVE", [])[1:] + parts.get("LIST_DIRECTORIES", [])[1:]
            found = []
            for pattern in patterns:
                folder, last = os.path.split(absolute(scope, pattern))
                middle = "**" if how == "GLOB_RECURSE" else ""
                whole = os.path.join(folder.removesuffix("/**"), middle, last.replace("**", "*"))
                found += recipe.matches(whole, recipe.folder)
            scope[name] = ";".join(os.path.relpath(p, base[0]) if base else p for p in found)
        case ["RELATIVE_PATH", name, base, path]:
            scope[name] = os.path.relpath(path, base)
        case ["TO_CMAKE_PATH" | "TO_NATIVE_PATH", path, name]:
            scope[name] = path
        case ["REAL_PATH", path, name]:
            scope[name] = absolute(scope, path)
        case ["READ" | "STRINGS" as how, path, name] if is_sure(path):
            path = os.path.realpath(absolute(scope, path))
            text = (recipe.stamps.text(path) if recipe.reaches(path) else "") or UNKNOWN
            scope[name] = text if how == "READ" else ";".join(filter(None, text.split("\n")))
        case ["READ" | "STRINGS" | "SIZE" | "MD5" | "SHA1" | "SHA256" | "TIMESTAMP", _, name, *_]:
            scope[name] = UNKNOWN


def _sources_in(recipe: Recipe, scope: Scope, words: list[str]) -> None:
    found = recipe.matches(os.path.join(words[0], "*.c*"), scope["CMAKE_CURRENT_SOURCE_DIR"])
    scope[words[1]] = ";".join([*items(scope[words[1]]), *found])


def _component(_: Recipe, scope: Scope, words: list[str]) -> None:
    name, path, part, *rest = words
    if UNKNOWN in path:
        scope[name] = UNKNOWN
    elif part in ("ABSOLUTE", "REALPATH"):
        scope[name] = absolute(scope, os.path.join(*rest[1:2], path))
    else:
        scope[name] = changed(_COMPONENTS[part], path, ";")


def _path(_: Recipe, scope: Scope, words: list[str]) -> None:
    match words:
        case ["GET", path, part, name] if part in _COMPONENTS:
            scope[name] = _COMPONENTS[part](scope[path])
        case ["SET", name, *_, path]:
            scope[name] = path
        case ["APPEND", name, *rest]:
            parts = sections(rest, ["OUTPUT_VARIABLE"])
            scope[parts.get("OUTPUT_VARIABLE", [name])[0]] = os.path.join(scope[name], *parts[""])
        case _:
            raise NotImplementedError


def _math(_: Recipe, scope: Scope, words: list[str]) -> None:
    scope[words[1]] = calculated(words[2])


def _separate(_: Recipe, scope: Scope, words: list[str]) -> None:
    scope[words[0]] = ";".join(split_words(words[-1] if words[1:] else scope[words[0]]))


def _parse_arguments(_: Recipe, scope: Scope, words: list[str]) -> None:
    if words[0] == "PARSE_ARGV":
        words = [*words[2:6], *items(scope["ARGV"])[int(words[1]) :]]
    prefix, (switches, singles, lists) = words[0], map(items, words[1:4])
    given = sections(items(";".join(words[4:])), {*switches, *singles, *lists})
    for key in switches:
        scope[f"{prefix}_{key}"] = "TRUE" if key in given else "FALSE"
        given[""] += given.get(key, [])
    following = dict(pairwise(items(";".join(words[4:]))))
    for key in singles:
        values = given.get(key, [])
        given[key] = [following[key]] if following.get(key) in values else values[:1]
        given[""] += (value for value in values if value not in given[key])
    given["UNPARSED_ARGUMENTS"] = given[""]
    keywords = {*switches, *singles, *lists}
    if any(keywords.intersection(alternatives(w)) for w in words[4:] if not is_sure(w)):
        scope.variables.update({f"{prefix}_{key}": UNKNOWN for key in (*keywords, *given)})
        return
    for key in (*singles, *lists, "UNPARSED_ARGUMENTS"):
        scope.variables.pop(f"{prefix}_{key}", None)
        if given.get(key):
            scope[f"{prefix}_{key}"] = ";".join(given[key])


COMPUTING: dict[str, Callable[[Recipe, Scope, list[str]], None]] = {
    "list": _list,
    "string": _string,
    "file": _file,
    "aux_source_directory": _sources_in,
    "get_filename_component": _component,
    "cmake_path": _path,
    "math": _math,
    "separate_arguments": _separate,
    "cmake_parse_arguments": _parse_arguments,
}
