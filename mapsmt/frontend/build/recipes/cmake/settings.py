"""The commands that set variables and options, and that write headers from them."""

from __future__ import annotations

import os
from collections.abc import Callable
from itertools import pairwise

from mapsmt.frontend.build import platforms
from mapsmt.frontend.build.doubt import UNKNOWN, either
from mapsmt.frontend.build.generated import Generated, configured, is_false
from mapsmt.frontend.build.recipes.cmake.computing import absolute
from mapsmt.frontend.build.recipes.cmake.scope import Scope, sections
from mapsmt.frontend.build.recipes.recipe import Recipe

_HEADERS = (".h", ".hh", ".hpp", ".hxx", ".cuh", ".inl", ".inc", ".def")


def _set(recipe: Recipe, scope: Scope, words: list[str]) -> None:
    match words:
        case [name, *values, "PARENT_SCOPE"]:
            if scope.parent:
                scope.parent[name] = ";".join(values)
        case [name, *rest] if "CACHE" in rest:
            parts = sections(rest, ["CACHE"])
            value, kind = ";".join(parts[""]), parts["CACHE"][0]
            if kind == "BOOL":
                recipe.offer(name, "ON" if is_false(value) else "OFF")
            forced = kind == "INTERNAL" or rest[-1] == "FORCE"
            if name not in recipe.choices and (forced or name not in scope.cache):
                scope.cache[name] = value
                scope.variables.pop(name, None)
        case [name]:
            scope.variables.pop(name, None)
        # An option that its user is meant to edit, or that a failed search turns off.
        case [name, value] if is_false(value) and name.isupper() and platforms.asks_for_cuda(name):
            recipe.offer(name, "ON")
            scope[name] = recipe.choices.get(name, value)
        case [name, *values]:
            scope[name] = ";".join(values)


def _unset(recipe: Recipe, scope: Scope, words: list[str]) -> None:
    if "CACHE" in words and words[0] not in recipe.choices:
        scope.cache.pop(words[0], None)
    elif owner := scope.parent if "PARENT_SCOPE" in words else scope:
        owner.variables.pop(words[0], None)


def option(recipe: Recipe, scope: Scope, words: list[str]) -> None:
    name, default = words[0], words[2] if words[2:] else "OFF"
    if name not in scope.variables:
        scope.cache.setdefault(name, default)
        recipe.offer(name, "OFF" if default != UNKNOWN and not is_false(default) else "ON")


def _project(_: Recipe, scope: Scope, words: list[str]) -> None:
    name, version = words[0], "".join(sections(words, ["VERSION"]).get("VERSION", [])[:1])
    folder = scope["CMAKE_CURRENT_SOURCE_DIR"]
    facts = {
        "SOURCE_DIR": folder,
        "BINARY_DIR": scope["CMAKE_CURRENT_BINARY_DIR"],
        "IS_TOP_LEVEL": "ON" if folder == scope["CMAKE_SOURCE_DIR"] else "OFF",
        "VERSION": version,
    }
    parts = ("VERSION_MAJOR", "VERSION_MINOR", "VERSION_PATCH")
    facts.update(zip(parts, version.split("."), strict=False))
    for key, value in facts.items():
        scope[f"PROJECT_{key}"] = scope.cache[f"{name}_{key}"] = value
    scope["PROJECT_NAME"] = name
    scope.cache.setdefault("CMAKE_PROJECT_NAME", name)


def _configure_file(recipe: Recipe, scope: Scope, words: list[str]) -> None:
    template = os.path.realpath(absolute(scope, words[0]))
    output = absolute(scope, words[1], "CMAKE_CURRENT_BINARY_DIR")
    if output.endswith(_HEADERS) and (text := recipe.stamps.text(template)):
        made = configured(template, text, scope.get, only_at="@ONLY" in words)
        recipe.generated[output] = Generated(template, text) if "COPYONLY" in words else made


def _export_header(recipe: Recipe, scope: Scope, words: list[str]) -> None:
    """Its macros only say which symbols a library shows."""
    given = dict(pairwise(words[1:]))
    base = given.get("BASE_NAME", words[0])
    kinds = ("EXPORT", "NO_EXPORT", "DEPRECATED")
    macro = base.upper().replace("-", "_")
    names = (given.get(f"{kind}_MACRO_NAME", f"{macro}_{kind}") for kind in kinds)
    file = given.get("EXPORT_FILE_NAME", f"{base.lower()}_export.h")
    text = "".join(f"#define {name}\n" for name in names)
    recipe.generated[absolute(scope, file, "CMAKE_CURRENT_BINARY_DIR")] = Generated("", text)


def merged(outcomes: list[dict[str, str]]) -> dict[str, str]:
    """The variables after an undecided `if`, from those after each of its branches."""
    result = dict(outcomes[0])
    for name in {name for each in outcomes[1:] for name, _ in each.items() ^ outcomes[0].items()}:
        values = [outcome.get(name, "") for outcome in outcomes]
        spaced = any(" " in value for value in values) and ";" not in "".join(values)
        result[name] = either(values, " " if spaced else ";")
    return result


SETTINGS: dict[str, Callable[[Recipe, Scope, list[str]], None]] = {
    "set": _set,
    "unset": _unset,
    "option": option,
    "project": _project,
    "configure_file": _configure_file,
    "generate_export_header": _export_header,
}
