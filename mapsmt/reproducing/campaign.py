"""Writes a program for each distinct proven race of a report."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from mapsmt.checking.readable import listed_notes
from mapsmt.checking.subject import effective
from mapsmt.core.errors import InputError
from mapsmt.core.kernel import Kernel
from mapsmt.core.report import KernelReport, Race, Report
from mapsmt.core.span import Span
from mapsmt.execution import Failure, open_executor
from mapsmt.exporting.storage import Storage
from mapsmt.frontend.families import family_of, has_launches
from mapsmt.frontend.instance_budget import Ration, instance_of
from mapsmt.project import loading
from mapsmt.project.recorded import as_written
from mapsmt.project.settings import Settings
from mapsmt.reporting import wording
from mapsmt.reporting.gist import Gist
from mapsmt.reporting.problems import function_name
from mapsmt.reproducing import program, simulator
from mapsmt.reproducing.program import MARK, Program
from mapsmt.reproducing.scene import stage

_SECONDS = 300, 60
"""For loading a file, and for each of its races."""


@dataclass(frozen=True, slots=True)
class Reproduction:
    """The program for one race, or else the reason why there is none."""

    kernel: KernelReport
    race: Race
    path: str | None = None
    commands: tuple[str, ...] = ()
    """For a shell in the program's folder: they build it, and run it under a race detector."""
    caveats: tuple[str, ...] = ()
    error: str | None = None


class _Order(NamedTuple):
    kernel: KernelReport
    race: Race
    stem: str


def reproduce(
    report: Report, out: str, settings: Settings, given: Mapping[str, Any]
) -> tuple[Reproduction, ...]:
    """`settings` and `given` are those of the check. No file but one of ours is replaced."""
    orders = _orders(report)
    if not orders:
        return ()
    made: dict[str, Program | str] = {}
    with Storage(out) as storage, open_executor(settings.resolve(given), isolate=True) as executor:
        tasks = {}
        for path, own in orders.items():
            limit = _SECONDS[0] + _SECONDS[1] * len(own)
            tasks[executor.submit(programs, path, settings, given, own, limit=limit)] = own
        while executor.pending:
            result = executor.next_result()
            for position, order in enumerate(tasks[result.index]):
                value = result.value
                made[order.stem] = value.message if isinstance(value, Failure) else value[position]
        written = [each.files for each in made.values() if isinstance(each, Program)]
        texts = {name: text for each in written for name, text in each.items()}
        _store(storage, texts)
    return tuple(
        _outcome(order, made[order.stem], storage) for own in orders.values() for order in own
    )


def _orders(report: Report) -> dict[str, list[_Order]]:
    """By the file through which each kernel was checked."""
    through = {id(kernel): file.path for file in report.files for kernel in file.kernels}
    gist, stems = Gist(report), set[str]()
    orders: dict[str, list[_Order]] = {}
    for problem in (each for first in gist.open + gist.accepted for each in first.with_kin):
        kernel, race = problem.kernel, problem.finding
        if isinstance(race, Race) and race.status == "proven":
            stem = next(stem for stem in _stems(kernel, race) if stem.lower() not in stems)
            stems.add(stem.lower())
            orders.setdefault(through[id(kernel)], []).append(_Order(kernel, race, stem))
    return orders


def _stems(kernel: KernelReport, race: Race) -> Iterator[str]:
    names = (function_name(kernel), wording.array(race))
    words = [re.sub(r"[^A-Za-z0-9]+", "_", name).strip("_")[:60] or "x" for name in names]
    stem = "-".join([*words, *map(str, sorted({access.line for access in race.accesses}))])
    yield stem
    yield from (f"{stem}_{number}" for number in range(2, 1 << 30))


def programs(
    path: str, settings: Settings, given: Mapping[str, Any], orders: Sequence[_Order]
) -> list[Program | str]:
    """What a worker does for one file. A string says why a race has no program."""
    if not has_launches(path):
        return ["only a kernel in CUDA, HIP or OpenCL can be launched"] * len(orders)
    wanted = {instance_of(o.kernel.name, Span(o.kernel.file, o.kernel.line)) for o in orders}
    with Ration(only=wanted).in_force():
        loaded = loading.load(path, settings, given)
        if any(order.kernel.broken_preconditions for order in orders):
            loaded.programs += [each[:2] for each in as_written(path, settings, given, loaded)]
    entries = {name for p, _ in loaded.programs if isinstance(p, Kernel) for name in p.entries}
    if family_of(path).callers(path, entries).files:
        with Ration(only=wanted, entries=entries).in_force():
            loaded.programs[:0] = loading.load(path, settings, given).programs
    return [_program(order, loaded) for order in orders]


def _program(order: _Order, loaded: loading.Loaded) -> Program | str:
    """A name and a launch may stand for several builds. The one that shows the race is meant."""
    entry, scenes = order.kernel, []
    for kernel, options in loaded.programs:
        signature = kernel.signature
        same = (kernel.name, kernel.span.line) == (entry.name, entry.line)
        if not (same and isinstance(kernel, Kernel) and signature.interface):
            continue
        if set(listed_notes(kernel)) <= set(entry.assumptions):
            kept = (a for a in signature.assumptions if a.text not in entry.broken_preconditions)
            kernel = replace(kernel, signature=replace(signature, assumptions=tuple(kept)))
            scenes.append(
                stage(kernel, signature.interface, order.race, effective(kernel, options))
            )
            if scenes[-1].shown:
                break
    if not scenes:
        return "the file has changed since it was checked"
    write = simulator.write if order.race.language == "opencl" else program.write
    try:
        return write(scenes[-1] if scenes[-1].shown else scenes[0], order.stem)
    except InputError as error:
        return error.message


def _store(storage: Storage, texts: Mapping[str, str]) -> None:
    for name in texts:
        if (old := storage.read(name)) is not None and MARK[2:].encode() not in old[: len(MARK)]:
            raise storage.refusal(name, "a file that mapsmt did not write is in the way")
    for name, text in texts.items():
        storage.write(name, text.encode(errors="surrogateescape"))


def _outcome(order: _Order, made: Program | str, storage: Storage) -> Reproduction:
    if isinstance(made, str):
        return Reproduction(order.kernel, order.race, error=made)
    path = str(storage.root / made.main)
    return Reproduction(order.kernel, order.race, path, made.commands, made.caveats)
