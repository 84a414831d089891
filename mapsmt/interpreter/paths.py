"""What a run shows of a race beyond its two accesses: how each thread came to its own."""

from __future__ import annotations

from dataclasses import replace

from mapsmt.core.report import Race, RaceAccess, Step
from mapsmt.core.signature import Scope
from mapsmt.interpreter.history import Ending, Event, Execution, Instance, Passage

_NEAR = 3
"""How many steps are kept on each side of the access, besides the barriers at the ends."""
_ALIGNMENT = 256


def traced(race: Race, execution: Execution, a: Event, b: Event) -> Race:
    """`race`, which stands for the events `a` and `b`, with its paths and its odd addresses."""
    first, second = race.accesses
    if _distance(first, b) + _distance(second, a) < _distance(first, a) + _distance(second, b):
        a, b = b, a
    ordering = {Scope.GRID} if a.thread.block != b.thread.block else set(Scope) - {Scope.WARP}
    return replace(
        race,
        accesses=(
            replace(first, path=_path(execution, a, ordering)),
            replace(second, path=_path(execution, b, ordering)),
        ),
        addresses={
            name: address % _ALIGNMENT
            for name, address in execution.setup.addresses.items()
            if address == 0 or address % _ALIGNMENT
        },
    )


def _distance(access: RaceAccess, event: Event) -> int:
    who, span = event.thread, event.span
    return (
        ((access.mode, access.line, access.column) != (event.mode.value, span.line, span.column))
        + (access.thread[: len(who.thread)] != who.thread)
        + (access.block[: len(who.block)] != who.block)
        + (access.locals != dict(who.locals))
    )


def _path(execution: Execution, racing: Event, ordering: set[Scope]) -> tuple[Step, ...]:
    trace = racing.trace
    cuts = [
        n
        for n, passage in enumerate(trace.passages)
        if passage.scope in ordering and racing.array.space not in passage.unordered
    ]
    opening = max((n for n in cuts if n < racing.passed), default=-1)
    closing = min((n for n in cuts if n >= racing.passed), default=len(trace.passages))
    # An access that has passed n barriers stands just before the barrier with the number n.
    course: list[tuple[int, Event | Passage]] = [
        (event.passed, event)
        for event in execution.events
        if event.trace is trace
        and event.array.name == racing.array.name
        and opening < event.passed <= closing
    ]
    course += [(n, trace.passages[n]) for n in range(opening + 1, closing)]
    points = [point for _, point in sorted(course, key=lambda each: each[0])]
    at = next(n for n, point in enumerate(points) if point is racing)
    start = max(at - _NEAR, 0)
    steps = [_step(point, point is racing) for point in points[start : at + _NEAR + 1]]
    steps[0] = replace(steps[0], skipped=start)
    first = _step(trace.passages[opening]) if opening >= 0 else Step(kind="start")
    if closing < len(trace.passages):
        last = _step(trace.passages[closing])
    elif trace.ending in (Ending.FINISHED, Ending.RETURNED):
        last = Step(kind="end")
    else:  # the run had seen enough
        return first, *steps
    return first, *steps, replace(last, skipped=len(points) - start - len(steps))


def _step(point: Event | Passage, racing: bool = False) -> Step:
    if isinstance(point, Event):
        step = Step(kind=point.mode.value, index=point.array.elements(point.indices), racing=racing)
    elif point.scope is Scope.GRID:
        step = Step(kind="grid")
    else:
        step = Step(kind="warp" if point.scope is Scope.WARP else "block")
    return _placed(step, point.instance)


def _placed(step: Step, instance: Instance) -> Step:
    return replace(step, file=instance.span.file, line=instance.span.line, turns=instance.turns)
