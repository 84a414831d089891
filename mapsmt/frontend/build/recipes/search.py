"""Finds the build file, and the choice of its options, under which a source is compiled."""

from __future__ import annotations

import os
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from difflib import SequenceMatcher
from typing import TypeAlias

from mapsmt.frontend.build import platforms
from mapsmt.frontend.build.command_line import Flags
from mapsmt.frontend.build.generated import Generated, is_false
from mapsmt.frontend.build.includers import includers_of, is_source
from mapsmt.frontend.build.recipes.files import build_files, reader_of
from mapsmt.frontend.build.recipes.recipe import OutOfStepsError, Recipe
from mapsmt.frontend.build.repository import distance, lies_in, reaches
from mapsmt.frontend.build.stamps import Stamps, kept

Choices: TypeAlias = tuple[tuple[str, str], ...]

_MAX_ROUNDS = 4
_MAX_TRIES = 12
_MAX_INCLUDERS = 4


@dataclass(frozen=True, slots=True)
class Inferred:
    flags: tuple[Flags, ...] = ()
    file: str = ""
    choices: Choices = ()
    generated: Mapping[str, Generated] = field(default_factory=dict)

    def within_reach(self, folders: tuple[str, ...]) -> tuple[str, ...]:
        """Less the machine's own folders, so that no verdict depends on what is installed."""
        return tuple(folder for folder in folders if not self.file or reaches(self.file, folder))


def inferred_for(source: str) -> Inferred:
    """`source` is a real path. A header is built as a file that includes it is."""
    recipes = [_for_cuda(file) for file in build_files(source)]
    if not recipes:
        return Inferred()
    users = [source] if is_source(source) else includers_of(source)[:_MAX_INCLUDERS]
    for user in users:
        for recipe in recipes:
            if user in recipe.compiled:
                return _inferred(recipe, recipe.compiled[user])
    for user in users[:1]:
        for recipe in recipes:
            if found := _switched_on(recipe, user):
                return _inferred(found, found.compiled[user])
    return _as_neighbours(recipes, source)


def _inferred(recipe: Recipe, flags: list[Flags]) -> Inferred:
    return Inferred(tuple(flags), recipe.file, tuple(recipe.choices.items()), recipe.generated)


def _read(file: str, choices: Mapping[str, str]) -> Recipe:
    return _reading((file, tuple(sorted(choices.items()))))


@kept(64)
def _reading(key: tuple[str, Choices], stamps: Stamps) -> Recipe:
    recipe = Recipe(key[0], dict(key[1]), stamps)
    with suppress(OutOfStepsError, RecursionError):
        reader_of(recipe.file)(recipe)
    return recipe


def _for_cuda(file: str, chosen: Choices = ()) -> Recipe:
    """With CUDA on and other platforms off. Switching one option may bring more to light."""
    recipe = _read(file, dict(chosen))
    for _ in range(_MAX_ROUNDS):
        more = {name: value for name, value in recipe.offers if _serves_cuda(name, value)}
        # Beside an option for CUDA, one for "GPU" is for something else, such as OpenCL.
        if any("cuda" in name.lower() for name in (*more, *recipe.choices)):
            more = {name: value for name, value in more.items() if "gpu" not in name.lower()}
        if not more:
            break
        recipe = _read(file, {**recipe.choices, **more})
    return recipe


def _serves_cuda(name: str, value: str) -> bool:
    if is_false(value):
        return platforms.is_for_another(name)
    return value.lower() in ("cuda", "nvidia") or (_is_on(value) and platforms.asks_for_cuda(name))


def _is_on(value: str) -> bool:
    return value.lower() in ("1", "on", "true", "yes", "y")


def _switched_on(recipe: Recipe, source: str) -> Recipe | None:
    """Changes one option at a time, and keeps each change that leads nearer to the source."""
    tries = 0
    waiting = _promising(recipe, source)
    while waiting and tries < _MAX_TRIES:
        tries += 1
        changed = _for_cuda(recipe.file, (*recipe.choices.items(), waiting.pop(0)))
        if source in changed.compiled:
            return changed
        if _depth(changed, source) > _depth(recipe, source):
            recipe, waiting, tries = changed, _promising(changed, source), 0
    return None


def _depth(recipe: Recipe, source: str) -> int:
    return max((len(folder) for folder in recipe.entered if lies_in(source, folder)), default=0)


def _promising(recipe: Recipe, source: str) -> list[tuple[str, str]]:
    """An option is usually named after what it builds."""
    path = os.path.relpath(source, recipe.folder).lower()

    def likeness(offer: tuple[str, str]) -> float:
        words = platforms.words_of(" ".join(offer))
        runs = (SequenceMatcher(None, word, path).find_longest_match().size for word in words)
        return sum(run for run in runs if run > 2) + 0.5 * _is_on(offer[1])

    offers = [
        (name, value)
        for name, value in recipe.offers
        if not platforms.is_for_another(f"{name} {value}")
        and not (platforms.asks_for_cuda(name) and is_false(value))
    ]
    return sorted(offers, key=likeness, reverse=True)


def _as_neighbours(recipes: list[Recipe], source: str) -> Inferred:
    """For a file that no target names: what the nearest CUDA sources have in common."""
    near = [
        (distance(source, path)[0], recipe, flags)
        for recipe in recipes
        for path, builds in recipe.compiled.items()
        if path.endswith(".cu")
        for flags in builds
    ]
    if not near:
        return Inferred()
    least, recipe, first = min(near, key=lambda each: each[0])
    alike = [flags for steps, own, flags in near if steps == least and own is recipe]
    shared = set(first.macros).intersection(*(flags.macros for flags in alike))
    common = replace(
        first,
        include=tuple(f for f in first.include if all(f in flags.include for flags in alike)),
        macros=tuple(macro for macro in first.macros if macro in shared),
        first=tuple(f for f in first.first if all(f in flags.first for flags in alike)),
        architectures=first.architectures
        if all(flags.architectures == first.architectures for flags in alike)
        else (),
    )
    return _inferred(recipe, [common])
