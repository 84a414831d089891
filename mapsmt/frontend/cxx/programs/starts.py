"""Where a kernel's locks, flags and counters start: as the host and earlier launches leave them.

An earlier kernel that may put a flag back is taken to do so, as one that unlocks does.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterator
from dataclasses import replace

from mapsmt.core.signature import Array
from mapsmt.frontend.cxx.host.histories import UNKNOWN
from mapsmt.frontend.cxx.host.launch import Contents, History, Launch
from mapsmt.frontend.cxx.host.records import KernelKey
from mapsmt.frontend.cxx.lowering.arguments import Slot
from mapsmt.frontend.cxx.lowering.entry import Lowered
from mapsmt.frontend.cxx.lowering.flags import Traffic

_MOST_WAYS = 4
Earlier = Callable[[KernelKey], Lowered | None]


def with_starts(lowered: Lowered, launch: Launch | None, earlier: Earlier) -> Iterator[Lowered]:
    """One for each way in which the flags may start."""
    arrays = {array.name: array for array in lowered.arrays}
    ways: dict[str, list[Contents | None]] = {}
    for place, name in lowered.buffers.items() if launch else ():
        if launch and name in lowered.traffic and lowered.traffic[name].is_tested:
            stand_in = launch.histories.get("", ()) if isinstance(place, str) else ()
            found = {
                _left(each, arrays[name], place, earlier)
                for each in launch.histories.get(place, stand_in)
            }
            if found == {UNKNOWN}:  # The races that do not hang on it keep their grades.
                found.add(None)
            if found - {None}:
                ways[name] = sorted(found, key=lambda each: (each == UNKNOWN, each or ()))
    combinations = list(itertools.islice(itertools.product(*ways.values()), _MOST_WAYS + 1))
    if len(combinations) > _MOST_WAYS:
        combinations = [(None,) * len(ways), (UNKNOWN,) * len(ways)]
    for combination in combinations:
        given = {name: each for name, each in zip(ways, combination, strict=True) if each}
        doubts = (
            f"`{arrays[name].label or name}` does not start where the kernel expects it"
            for name, contents in given.items()
            if not contents.is_known
        )
        yield replace(
            lowered,
            arrays=tuple(_started(array, given.get(array.name)) for array in lowered.arrays),
            doubts=(*lowered.doubts, *doubts),
        )


def _started(array: Array, contents: Contents | None) -> Array:
    if contents is None:
        return array
    if not contents.is_known:
        return replace(array, initial=b"")
    return replace(array, initial=contents.data or None, filler=contents.filler)


def _left(history: History, array: Array, place: Slot | str, earlier: Earlier) -> Contents | None:
    """`None` if the flags are where they would be with no host code in sight."""
    traffic = []
    for kernel, slot in history.writers:
        other = earlier(kernel) if kernel else None
        name = other and other.buffers.get(slot or (place if isinstance(place, str) else ""))
        traffic.append(
            other.traffic.get(name or "", Traffic()) if other else Traffic(may_restore=True)
        )
    first = history.contents or Contents(array.initial or b"")
    constants = {constant for each in traffic for constant in each.constants}
    is_restored = any(each.may_restore for each in traffic) or any(
        constant == (first.data + first.filler * len(constant))[: len(constant)]
        for constant in constants
    )
    if is_restored or not (constants or any(each.advances for each in traffic)):
        return history.contents if first.is_known or not traffic else None
    if len(constants) == 1 and not any(each.advances for each in traffic):
        return Contents(filler=constants.pop())
    return UNKNOWN
