"""Sets that only grow, and pass on what they get."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Hashable


class Pool:
    def __init__(self, *items: Hashable) -> None:
        self.items: dict[Hashable, None] = dict.fromkeys(items)
        self.watchers: list[Callable[[Hashable], object]] = []


class Network:
    """Nothing is passed on before `settle`, so no chain of pools is too long for the stack."""

    def __init__(self) -> None:
        self._pending: deque[tuple[Callable[[Hashable], object], Hashable]] = deque()

    def add(self, pool: Pool, item: Hashable) -> None:
        if item not in pool.items:
            pool.items[item] = None
            self._pending.extend((watcher, item) for watcher in pool.watchers)

    def each(self, pool: Pool, watcher: Callable[[Hashable], object]) -> None:
        """Calls `watcher` with all that the pool holds, or comes to hold."""
        pool.watchers.append(watcher)
        self._pending.extend((watcher, item) for item in pool.items)

    def pipe(self, source: Pool, target: Pool) -> None:
        self.each(source, lambda item: self.add(target, item))

    def union(self, *sources: Pool) -> Pool:
        if len(sources) == 1:
            return sources[0]
        joined = Pool()
        for source in sources:
            self.pipe(source, joined)
        return joined

    def settle(self) -> None:
        while self._pending:
            watcher, item = self._pending.popleft()
            watcher(item)
