"""The commands that set variables and options, and that write headers from them."""

from __future__ import annotations

import os
import re
from collections.abc import Callable
from itertools import pairwise

from mapsmt.frontend.cxx.build import platforms
from mapsmt.frontend.cxx.build.doubt import UNKNOWN, choice, decided, is_sure
from mapsmt.frontend.cxx.build.generated import Generated, configured, is_false
from mapsmt.frontend.cxx.build.recipes.cmake.computing import absolute
from mapsmt.frontend.cxx.build.recipes.cmake.conditions import compare
from mapsmt.frontend.cxx.build.recipes.cmake.scope import (
    POLICIES,
    UNSET,
    Scope,
    is_set,
    sections,
    set_default,
)
from mapsmt.frontend.cxx.build.recipes.recipe import Recipe

_HEADERS = (".h", ".hh", ".hpp", ".hxx", ".cuh", ".inl", ".inc", ".def", ".cmake")
_POLICIES = {"CMP0077": "3.13", "CMP0124": "3.21", "CMP0126": "3.21"}
"""Those that decide which value a variable has, and the versions that brought them."""
OF_BUILD_TYPES = {
    "DEBUG": "-g",
    "RELEASE": "-O3 -DNDEBUG",
    "RELWITHDEBINFO": "-O2 -g -DNDEBUG",
    "MINSIZEREL": "-Os -DNDEBUG",
}
_USUAL_ARCHITECTURES = ("75", "80")
_FROM_ENVIRONMENT = {"C": "CFLAGS", "CXX": "CXXFLAGS", "CUDA": "CUDAFLAGS", "HIP": "HIPFLAGS"}


def _set(recipe: Recipe, scope: Scope, words: list[str]) -> None:
    match words:
        case [name, *values, "PARENT_SCOPE"]:
            if scope.parent and values:
                scope.parent[name] = ";".join(values)
            elif scope.parent:
                scope.parent.variables.pop(name, None)
        case [name, *rest] if "CACHE" in rest:
            parts = sections(rest, ["CACHE"])
            value, kind = ";".join(parts[""]), parts["CACHE"][0]
            if kind == "BOOL":
                recipe.offer(name, "ON" if is_false(value) else "OFF")
            forced = (kind == "INTERNAL" or rest[-1] == "FORCE") and name not in recipe.choices
            _cache(scope, name, value, forced, hides=not scope.is_new("CMP0126"))
        case [name]:
            _unset(recipe, scope, words)
        # An option that its user is meant to edit, or that a failed search turns off.
        case [name, value] if (
            is_false(value) and name.isupper() and platforms.asks_for_gpu(name, recipe.hip)
        ):
            recipe.offer(name, "ON")
            scope[name] = recipe.choices.get(name, value)
        case [name, *values]:
            scope[name] = ";".join(values)


def _cache(scope: Scope, name: str, value: str, forced: bool, hides: bool) -> None:
    """With `hides`, writing the entry removes a variable of that name, as old versions did."""
    was_there = False if forced else is_set(scope.cache, name)
    if forced:
        scope.cache[name] = value
    set_default(scope.cache, name, value)
    if hides and was_there is False:
        scope.variables.pop(name, None)
    elif hides and was_there is None and name in scope.variables:
        scope[name] = UNSET + scope.variables[name].removeprefix(UNSET)


def _unset(recipe: Recipe, scope: Scope, words: list[str]) -> None:
    if "CACHE" in words or words[0].startswith("ENV{"):
        if words[0] not in recipe.choices:
            scope.cache.pop(words[0], None)
    elif owner := scope.parent if "PARENT_SCOPE" in words else scope:
        owner.variables.pop(words[0], None)


def option(recipe: Recipe, scope: Scope, words: list[str]) -> None:
    name, default = words[0], words[2] if words[2:] else "OFF"
    if not (scope.is_new("CMP0077") and is_set(scope.variables, name)):
        _cache(scope, name, default, forced=False, hides=not scope.is_new("CMP0077"))
        recipe.offer(name, "OFF" if decided(is_false, default) is False else "ON")


def _policy(_: Recipe, scope: Scope, words: list[str]) -> None:
    match words:
        case ["VERSION", versions, *_]:
            version = versions.rpartition("...")[2]
            scope[POLICIES] = "".join(
                f"{name}=NEW,"
                for name, since in _POLICIES.items()
                if compare("VERSION_GREATER_EQUAL", version, since)
                or scope[f"CMAKE_POLICY_DEFAULT_{name}"] == "NEW"
            )
        case ["SET", name, value] if name in _POLICIES:
            scope[POLICIES] += f"{name}={value},"
        case ["PUSH"]:
            scope[f"{POLICIES}s"] += f"/{scope[POLICIES]}"
        case ["POP"]:
            scope[f"{POLICIES}s"], _slash, scope[POLICIES] = scope[f"{POLICIES}s"].rpartition("/")
        case ["GET", _, name]:
            scope[name] = UNKNOWN


def enable(_: Recipe, scope: Scope, languages: list[str]) -> None:
    """A language gets its flags in the cache when it is first enabled."""
    set_default(scope.cache, "CMAKE_BUILD_TYPE", scope["ENV{CMAKE_BUILD_TYPE}"])
    if "CUDA" in languages and "CMAKE_CUDA_ARCHITECTURES" not in scope.cache:
        # CMake fills in nvcc's default, so a later `if(NOT DEFINED ...)` may do nothing.
        scope.cache["CMAKE_CUDA_ARCHITECTURES"] = UNSET + choice(_USUAL_ARCHITECTURES)
    for language in (each for each in languages if each in _FROM_ENVIRONMENT):
        flags = f"CMAKE_{language}_FLAGS"
        starts = {f"{flags}_{kind}": value for kind, value in OF_BUILD_TYPES.items()}
        starts[flags] = scope[f"ENV{{{_FROM_ENVIRONMENT[language]}}}"]
        for name, value in starts.items():
            parts = (value, scope[f"{name}_INIT"])[:: 1 if name == flags else -1]
            set_default(scope.cache, name, " ".join(filter(None, parts)))


def _project(recipe: Recipe, scope: Scope, words: list[str]) -> None:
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
    named = [word for word in words[1:] if word in (*_FROM_ENVIRONMENT, "NONE")]
    enable(
        recipe,
        scope,
        (named or ["C", "CXX"]) if is_sure("".join(words)) else [*named, "C", "CXX", "CUDA"],
    )


def _configure_file(recipe: Recipe, scope: Scope, words: list[str]) -> None:
    template = os.path.realpath(absolute(scope, words[0]))
    output = absolute(scope, words[1], "CMAKE_CURRENT_BINARY_DIR")
    if output.endswith(_HEADERS) and (text := recipe.stamps.text(template)):
        made = configured(template, text, scope.get, only_at="@ONLY" in words)
        recipe.generated[output] = Generated(template, text) if "COPYONLY" in words else made


def write(recipe: Recipe, scope: Scope, words: list[str]) -> None:
    """The forms of `file` that make a header or a module."""
    how, base = words[0], "CMAKE_CURRENT_SOURCE_DIR"
    name, text = words[1], "".join(words[2:])
    if how in ("GENERATE", "CONFIGURE"):
        given, base = dict(pairwise(words)), "CMAKE_CURRENT_BINARY_DIR"
        name, text = given["OUTPUT"], given.get("CONTENT", "")
    if (output := absolute(scope, name, base)).endswith(_HEADERS) and text:
        old = recipe.generated.get(output) if how == "APPEND" else None
        text = re.sub(r"\$<.*>", UNKNOWN, text)
        made = configured("", text, scope.get, only_at=how != "CONFIGURE" or "@ONLY" in words)
        recipe.generated[output] = (
            Generated("", old.text + made.text, old.open + made.open) if old else made
        )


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


SETTINGS: dict[str, Callable[[Recipe, Scope, list[str]], None]] = {
    "set": _set,
    "unset": _unset,
    "option": option,
    "project": _project,
    "enable_language": enable,
    "cmake_minimum_required": _policy,
    "cmake_policy": _policy,
    "configure_file": _configure_file,
    "generate_export_header": _export_header,
}
