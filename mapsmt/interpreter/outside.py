"""Ends the waits that no thread of the launch can end, as the host or another GPU would.

When the threads stand exactly where they stood some rounds ago, none will ever go on, and the flags
that they poll are raised. That stands only if no thread then writes a flag that it would have
raised itself, given time: the run is otherwise made again, with that flag left alone.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Hashable, Sequence
from dataclasses import dataclass, field

from mapsmt.core.signature import Space
from mapsmt.interpreter.history import Ending, Execution
from mapsmt.interpreter.thread import Extent, Thread

_ENDED = (Ending.FINISHED, Ending.RETURNED)
_MAX_TRIES = 24
"""The values that are tried for one wait."""


@dataclass(slots=True)
class _Raised:
    waiters: set[Thread]
    """Those who cannot have gone on without it."""
    values: list[int] = field(default_factory=list)


class Outside:
    """`spared` holds the flags, and the pairs of a flag and a value, that are the launch's own."""

    def __init__(
        self, execution: Execution, threads: Sequence[Thread], spared: Collection[Hashable]
    ) -> None:
        self._execution, self._threads, self._spared = execution, threads, spared
        for thread in threads:
            thread.on_update = self._written
        self._raised: dict[Hashable, _Raised] = {}
        self._idle = self._fruitless = 0
        self._earlier: list[object] = []
        self.overtaken: set[Hashable] = set()
        """What this run has shown to be the launch's own."""
        self.is_pending = False
        """Whether the rest of the run may yet show that a flag was not the outside's to raise."""

    def _written(self, thread: Thread, extent: Extent, value: int | None) -> None:
        self._idle = self._fruitless = 0
        if raised := self._raised.get(flag := _flag(thread, extent)):
            if thread not in raised.waiters:
                self.overtaken.add(flag)
            elif value is not None and value % (1 << 8 * extent.size) in raised.values:
                self.overtaken.add((flag, value % (1 << 8 * extent.size)))

    def after_round(self, turns: Collection[int], whole: bool) -> None:
        """`turns` are the slots that count the turns of loops. `whole` says that the run has all
        the threads of the launch; otherwise only what nobody writes can be raised."""
        threads = self._threads
        self._idle += 1
        if self._idle & (self._idle - 1):  # Looking costs more than a round.
            return
        state: list[object] = [
            (t.position, [value for slot, value in enumerate(t.slots) if slot not in turns])
            for t in threads
            if not t.trace.ending
        ]
        is_stuck, self._earlier = self._idle > 1 and state == self._earlier, state
        if is_stuck and self._fruitless < _MAX_TRIES and not any(t.unmodelled for t in threads):
            whole &= all(thread.trace.ending in (None, *_ENDED) for thread in threads)
            self._raise_flags(threads, whole)
        if is_stuck and self._idle:  # Nothing was raised, so they would only use up their steps.
            for thread in (thread for thread in threads if thread.spins):
                thread.steps = 0

    def _raise_flags(self, threads: Sequence[Thread], whole: bool) -> None:
        pollers: dict[Hashable, list[Thread]] = defaultdict(list)
        for thread in threads:
            if thread.spins and (whole or self._is_unwritten(thread.spins)):
                pollers[_flag(thread, thread.spins)].append(thread)
        for flag, group in pollers.items():
            extent, blocks = group[0].spins, {thread.trace.id.block for thread in group}
            assert extent is not None
            behind = (t for t in threads if (t.waiting or t.halt) and t.trace.id.block in blocks)
            raised = self._raised.get(flag) or _Raised({*group, *behind})
            is_own = flag in self._spared or any(
                _has_stored(t, extent) for t in threads if t not in raised.waiters
            )
            value = None if is_own else self._untried(flag, extent, group[0], raised)
            if value is not None:
                self._raised[flag] = raised
                raised.values.append(value)
                self._store(group, extent, value)
                self.is_pending |= not self._is_unwritten(extent)
                self._idle = 0
        self._fruitless += 1

    def _untried(
        self, flag: Hashable, extent: Extent, poller: Thread, raised: _Raised
    ) -> int | None:
        """The next value up, and then those that the kernel and the model suggest."""
        memory, limit = self._execution.memory, 1 << 8 * extent.size
        old = memory.number(memory.read(poller.view, extent.array, extent.locations))
        first = [] if old is None or raised.values else [old + 1]
        values = (value % limit for value in (*first, *self._execution.setup.signals))
        fresh = (v for v in values if v != old and v not in raised.values)
        return next((value for value in fresh if (flag, value) not in self._spared), None)

    def _store(self, pollers: Sequence[Thread], extent: Extent, value: int) -> None:
        """Through each poller's buffer, where its own earlier store would hide the value."""
        memory, array = self._execution.memory, extent.array
        for view in (thread.view for thread in pollers):
            memory.write(view, array, extent.locations, value.to_bytes(extent.size, "little"))
            memory.publish(view, array, extent.locations)
        shown = memory.inputs.setdefault(f"?{array.label or array.name} from outside", {})
        shown[array.elements(extent.indices)] = value

    def _is_unwritten(self, extent: Extent) -> bool:
        setup, name = self._execution.setup, extent.array.name
        if setup.written is None or name not in setup.written:
            return setup.written is not None
        return name in setup.written_at and setup.written_at[name].isdisjoint(extent.locations)

    def is_borne_out(self) -> bool:
        """At the end of a run. One that stopped short may have missed a write."""
        threads = self._threads
        ended = not self.is_pending or all(thread.trace.ending in _ENDED for thread in threads)
        return ended and not self.overtaken


def _has_stored(thread: Thread, extent: Extent) -> bool:
    """Whether a plain store to the flag waits in its buffer, where no poll sees it."""
    return not thread.view.own.get(extent.array.name, {}).keys().isdisjoint(extent.locations)


def _flag(thread: Thread, extent: Extent) -> Hashable:
    owner = extent.array.space is Space.SHARED and thread.trace.id.block
    return extent.array.name, extent.indices, owner
