"""Finds the build file, and the choice of its options, under which a source is compiled."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from difflib import SequenceMatcher
from functools import cache, lru_cache
from itertools import product
from typing import TypeAlias

from mapsmt.frontend.cxx.build import platforms
from mapsmt.frontend.cxx.build.command_line import ABSENT, Flags, last_flags, macro_name
from mapsmt.frontend.cxx.build.generated import Generated, is_false
from mapsmt.frontend.cxx.build.includers import includers_of
from mapsmt.frontend.cxx.build.recipes.files import build_files, reader_of
from mapsmt.frontend.cxx.build.recipes.recipe import OutOfStepsError, Recipe
from mapsmt.frontend.cxx.build.suffixes import is_source
from mapsmt.frontend.files.repository import distance, lies_in, reaches
from mapsmt.frontend.files.stamps import Stamps, kept, text_of

Choices: TypeAlias = tuple[tuple[str, str], ...]
Key: TypeAlias = tuple[str, bool, Choices]
Read: TypeAlias = Callable[[str, bool, Mapping[str, str]], Recipe]
"""Reads a build file, for a machine with ROCm or without, under a choice of its options."""

_MAX_ROUNDS = 4
_MAX_TRIES = 12
_MAX_INCLUDERS = 4
_INCLUDES_HIP = re.compile(r'#\s*include\s*[<"](hip/|hipcub/|rocprim/)')


@dataclass(frozen=True, slots=True)
class Inferred:
    flags: tuple[Flags, ...] = (Flags(),)
    file: str = ""
    choices: Choices = ()
    generated: Mapping[str, Generated] = field(default_factory=dict)
    lost: str = ""
    """The first thing that was not followed, and that leaves all macros in doubt."""

    def within_reach(self, folders: tuple[str, ...]) -> tuple[str, ...]:
        """Less the machine's own folders, so that no verdict depends on what is installed."""
        return tuple(folder for folder in folders if not self.file or reaches(self.file, folder))


def inferred_for(source: str) -> list[Inferred]:
    """One for each build system that compiles `source`, which is a real path.

    A header is built as a file that includes it is.
    """
    return inferred_by(_read, list(build_files(source, Stamps())), source)


def inferred_by(read: Read, files: Sequence[str], source: str) -> list[Inferred]:
    if not files:
        return []
    users = [source] if is_source(source) else includers_of(source)[:_MAX_INCLUDERS]
    machines = _machines(users[0] if users else source)
    for hip in machines:
        recipes = [_for_gpu(read, file, hip) for file in files]
        for user in users:
            best = {reader_of(r.file): r for r in reversed(recipes) if user in r.compiled}
            if best:
                found = (recipe for recipe in recipes if recipe in best.values())
                return [each for recipe in found for each in _with_default(read, recipe, user)]
        for user, recipe in product(users[:1], recipes):
            if switched := _switched_on(read, recipe, user):
                return [_inferred(switched, switched.compiled[user])]
    return _as_neighbours([_for_gpu(read, file, machines[0]) for file in files], source)


def _with_default(read: Read, recipe: Recipe, source: str) -> Iterator[Inferred]:
    """With no option changed too, if the source is built then."""
    yield _inferred(recipe, recipe.compiled[source])
    usual = read(recipe.file, recipe.hip, {})
    if recipe.choices and source in usual.compiled and source not in usual.optional:
        yield _inferred(usual, usual.compiled[source])


def _machines(source: str) -> tuple[bool, ...]:
    """Whether the machine that builds the file has ROCm: the likelier answer first."""
    text = text_of(source)
    if source.endswith(".hip") or (_INCLUDES_HIP.search(text) and "cuda_runtime" not in text):
        return (False, True) if source.endswith(".cu") else (True, False)
    return (False,)


def _inferred(recipe: Recipe, flags: list[Flags]) -> Inferred:
    return Inferred(
        tuple(each.doubted() if recipe.lost else each for each in flags),
        recipe.file,
        tuple(recipe.choices.items()),
        recipe.generated,
        "".join(recipe.lost[:1]),
    )


def key_of(file: str, hip: bool, choices: Mapping[str, str]) -> Key:
    return file, hip, tuple(sorted(choices.items()))


def read_recipe(key: Key, stamps: Stamps) -> Recipe:
    recipe = Recipe(key[0], dict(key[2]), key[1], stamps)
    try:
        reader_of(recipe.file)(recipe)
    except (OutOfStepsError, RecursionError):
        recipe.lost.append("it takes too many steps to follow")
    return recipe


_reading = kept(64)(read_recipe)


def _read(file: str, hip: bool, choices: Mapping[str, str]) -> Recipe:
    return _reading(key_of(file, hip, choices))


def _for_gpu(read: Read, file: str, hip: bool, chosen: Choices = ()) -> Recipe:
    """With CUDA or HIP on and other platforms off. Switching one option may bring more to light."""
    recipe = read(file, hip, dict(chosen))
    for _ in range(_MAX_ROUNDS):
        more = {name: value for name, value in recipe.offers if _serves(name, value, hip)}
        # Beside an option for CUDA, one for "GPU" is for something else, such as OpenCL.
        if any(platforms.names_platform(name, hip) for name in (*more, *recipe.choices)):
            more = {n: v for n, v in more.items() if "gpu" not in n.lower() or not _is_on(v)}
        if not more:
            break
        recipe = read(file, hip, {**recipe.choices, **more})
    return recipe


@lru_cache(maxsize=4096)
def _serves(name: str, value: str, hip: bool) -> bool:
    if is_false(value):
        return platforms.is_for_another(name, hip)
    names = ("hip", "rocm", "amd") if hip else ("cuda", "nvidia")
    return value.lower() in names or (_is_on(value) and platforms.asks_for_gpu(name, hip))


def _is_on(value: str) -> bool:
    return value.lower() in ("1", "on", "true", "yes", "y")


def _switched_on(read: Read, recipe: Recipe, source: str) -> Recipe | None:
    """Changes one option at a time, and keeps each change that leads nearer to the source."""
    tries = 0
    waiting = _promising(recipe, source)
    while waiting and tries < _MAX_TRIES:
        tries += 1
        chosen = (*recipe.choices.items(), waiting.pop(0))
        changed = _for_gpu(read, recipe.file, recipe.hip, chosen)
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
    matcher = SequenceMatcher(None, "", path)

    @cache
    def longest_run(word: str) -> int:
        matcher.set_seq1(word)
        return matcher.find_longest_match().size

    def likeness(offer: tuple[str, str]) -> float:
        runs = map(longest_run, platforms.words_of(" ".join(offer)))
        return sum(run for run in runs if run > 2) + 0.5 * _is_on(offer[1])

    offers = [
        (name, value)
        for name, value in recipe.offers
        if not platforms.is_for_another(f"{name} {value}", recipe.hip)
        and not (platforms.asks_for_gpu(name, recipe.hip) and is_false(value))
    ]
    return sorted(offers, key=likeness, reverse=True)


def _as_neighbours(recipes: list[Recipe], source: str) -> list[Inferred]:
    """For a file that no target names: as the nearest kernels, and open where those differ."""
    near = [
        (distance(source, path)[0], recipe, flags)
        for recipe in recipes
        for path, builds in recipe.compiled.items()
        for flags in builds
        if path.endswith((".cu", ".hip")) or flags.language == "hip"
    ]
    if not near:
        # The macros of an OpenCL program are given as the host runs, and not by its build.
        lost = [recipe for recipe in recipes if recipe.lost and not source.endswith(".cl")]
        return [_inferred(recipe, [Flags()]) for recipe in lost[:1]]
    least, recipe, first = min(near, key=lambda each: each[0])
    alike = [*dict.fromkeys(f for steps, own, f in near if steps == least and own is recipe)]
    options = [
        {**{name: (flag,) for name, flag in last_flags(flags.macros).items()}, **dict(flags.open)}
        for flags in alike
    ]
    every = {
        name: tuple(dict.fromkeys(flag for each in options for flag in each.get(name, [ABSENT])))
        for name in dict.fromkeys(name for each in options for name in each)
    }
    opened = {name: flags for name, flags in every.items() if flags[1:] or name in dict(first.open)}
    common = replace(
        first,
        include=tuple(f for f in first.include if all(f in flags.include for flags in alike)),
        macros=tuple(macro for macro in first.macros if macro_name(macro) not in opened),
        first=tuple(f for f in first.first if all(f in flags.first for flags in alike)),
        architectures=first.architectures
        if all(flags.architectures == first.architectures for flags in alike)
        else (),
        open=tuple(opened.items()),
        unnamed=tuple(dict.fromkeys(pattern for flags in alike for pattern in flags.unnamed)),
        language=first.language * all(flags.language == first.language for flags in alike),
    )
    return [_inferred(recipe, [common])]
