"""Which barriers order two threads depends on how near to each other they are.

Pairs of threads are sorted into levels, by the smallest group that holds both, and the protocol is
split into phases once for each level.
"""

from __future__ import annotations

from dataclasses import dataclass

from mapsmt.core.protocol import Sync
from mapsmt.core.signature import Scope, Space


@dataclass(frozen=True, slots=True)
class Level:
    scope: Scope
    width: int = 0
    """For `WARP`: both threads lie in one tile of this width."""
    apart: tuple[int, ...] = ()
    """They do not lie in one tile of any of these widths: those pairs have levels of their own."""
    trusted: bool = True
    """False where threads of a tile may disagree on its barriers, which then order nothing."""
    space: Space | None = None
    """The memory that it is about, if some barriers order one and not the other."""
    clustered: bool = False
    """For `GRID`: they do not lie in one cluster, since those pairs have a level of their own."""

    def cuts(self, barrier: Sync) -> bool:
        if self.space in barrier.unordered:
            return False
        if barrier.scope is Scope.WARP:
            return self.scope is Scope.WARP and self.trusted and barrier.width % self.width == 0
        if barrier.scope is Scope.CLUSTER:
            return self.scope is not Scope.GRID
        return barrier.scope is Scope.GRID or not self.across_blocks

    @property
    def across_blocks(self) -> bool:
        return self.scope in (Scope.CLUSTER, Scope.GRID)

    def __str__(self) -> str:
        group = f"warp{self.width}" if self.scope is Scope.WARP else self.scope.value
        return f"{group}-{self.space.value}" if self.space else group


BLOCK = Level(Scope.BLOCK)
CLUSTER = Level(Scope.CLUSTER)
GRID = Level(Scope.GRID)
ALONE = Level(Scope.THREAD)
