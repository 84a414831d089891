"""Everything that has to be asked of one protocol."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from mapsmt.algebra.from_syntax import address
from mapsmt.algebra.linear import ZERO
from mapsmt.algebra.logic import FALSE, TRUE, all_of, and_, eq, ne, or_
from mapsmt.algebra.terms import POINTER, Op, Term, walk
from mapsmt.core import protocol
from mapsmt.core.limits import Deadline
from mapsmt.core.options import Options
from mapsmt.core.signature import SHAREABLE, Scope, Space
from mapsmt.encoding.asynchrony import Asynchrony
from mapsmt.encoding.conflicts import Conflicts, Goal, changes, may_conflict, merged
from mapsmt.encoding.handshakes import Duty, Handshakes
from mapsmt.encoding.pruning import Footprint, Pruner, envelope
from mapsmt.encoding.releases import Releases
from mapsmt.phases import Splitting, lower
from mapsmt.phases.levels import ALONE, BLOCK, CLUSTER, GRID, Level
from mapsmt.phases.nodes import Barrier, Gap, Gate, Step, Touch, nodes
from mapsmt.phases.pairs import Pair
from mapsmt.phases.paths import Occurrence, Paths
from mapsmt.phases.reach import Reach

NAME_CAP = 1 << 32
"""With bit-vectors, parameters and thread numbers that have no bounds are taken to be below it."""
STRAY_LANE = "a lane that comes to a barrier whose mask leaves it out"


@dataclass(frozen=True, slots=True)
class RaceQuestion:
    level: str
    phase: int
    opening: protocol.Sync | None
    array: str
    conflicts: Conflicts
    pruner: Pruner


def _is_promise(statement: protocol.Statement) -> bool:
    return isinstance(statement, protocol.Assume) and statement.about is None


class Questions:
    def __init__(self, subject: protocol.Protocol, options: Options, deadline: Deadline) -> None:
        self._options, self.deadline = options, deadline
        self.flow = lower(subject, deadline, NAME_CAP if options.arith == "bv" else None)
        self._arrays = {array.name: array for array in subject.signature.arrays}
        self.nodes = list(nodes(self.flow.body))
        self._barriers = [node for node in self.nodes if isinstance(node, Barrier)]
        self._has_clusters = any(b.statement.scope is Scope.CLUSTER for b in self._barriers)
        self._touches: dict[str, list[Touch]] = {}
        for node in self.nodes:
            if isinstance(node, Touch):
                self._touches.setdefault(node.statement.array, []).append(node)
        self._pairs: dict[Level, Pair] = {}
        self.is_asynchronous = any(
            isinstance(node, Step) or (isinstance(node, Touch) and node.statement.queue)
            for node in self.nodes
        )

    @cached_property
    def _asynchrony(self) -> Asynchrony | None:
        return Asynchrony(self.flow, self.deadline) if self.is_asynchronous else None

    @cached_property
    def _releases(self) -> Releases | None:
        return Releases(self.flow, self._reach, self.deadline) if self.flow.has_flags else None

    @property
    def has_split_barriers(self) -> bool:
        return bool(self._asynchrony and self._asynchrony.instants.signals)

    @property
    def alone(self) -> Pair:
        return self.pair(ALONE)

    @cached_property
    def _reach(self) -> Reach:
        return Reach(self.flow, self.deadline)

    def pair(self, level: Level) -> Pair:
        if level not in self._pairs:
            self._pairs[level] = self.flow.pair(level)
        return self._pairs[level]

    def consistency(self) -> Goal:
        """That a thread can meet the assumptions."""
        pair, symbols = self.pair(GRID), self.flow.symbols
        gates = (node for node in self.flow.body if isinstance(node, Gate))
        stated = [g.condition for g in gates if _is_promise(g.statement)]
        own = FALSE if symbols.contradictory else all_of([*symbols.conditions, *stated])
        return Goal(and_(pair.both(own), pair.stated))

    def gaps(self, machine: bool) -> Iterator[tuple[protocol.Unmodelled, Goal]]:
        """What is not modelled, and that a thread reaches it. On a `machine`, that includes a lane
        at a barrier whose mask leaves it out: PTX does not define what happens then."""
        copy, assumed = self.pair(BLOCK).first, self.flow.symbols.conditions
        for node in self.nodes:
            if isinstance(node, Gap):
                yield node.statement, Goal(copy(and_(*assumed, self._reach.instance(node))))
        for barrier in self._barriers if machine else ():
            if barrier.excludes is not FALSE and not barrier.statement.has_computed_mask:
                gap = protocol.Unmodelled(STRAY_LANE, barrier.statement.span)
                yield gap, Goal(copy(and_(*assumed, self._reach.strays(barrier))))

    def levels(self) -> list[Level]:
        """Those that hold a pair of threads, and that the options ask for."""
        lock_step = self._options.warp_sync
        tiles = {b.statement.width for b in self._barriers if b.statement.scope is Scope.WARP}
        apart: tuple[int, ...] = (lock_step,) if lock_step else ()
        found = []
        for width in sorted(tiles):
            found.append(Level(Scope.WARP, width, apart))
            apart = (*apart, width)
        within = [*found, replace(BLOCK, apart=apart)] if self._options.level != "grid" else []
        if any(barrier.statement.unordered for barrier in self._barriers):
            has_images = any(array.space is Space.IMAGE for array in self._arrays.values())
            spaces = [space for space in SHAREABLE if has_images or space is not Space.IMAGE]
            within = [replace(level, space=space) for level in within for space in spaces]
        across = [CLUSTER, replace(GRID, clustered=True)] if self._has_clusters else [GRID]
        across = across if self._options.level != "block" else []
        within = [ALONE, *within] if within and self.is_asynchronous else within
        return [level for level in (*within, *across) if self.pair(level).context is not FALSE]

    def barrier_levels(self) -> list[Level]:
        """Those at which a disagreement on a barrier is a fault."""
        across = [CLUSTER, GRID] if self._has_clusters else [GRID]
        levels = {"block": [BLOCK], "grid": across, "all": [BLOCK, *across]}[self._options.level]
        return levels if self._barriers else []

    def divergences(self, level: Level) -> Iterator[tuple[protocol.Sync, Goal]]:
        """For each barrier of the level's own kind, that two of its threads disagree on it."""
        pair = self.pair(level)
        # A barrier that leaves out shared memory may order none, and threads still wait at it.
        waits = replace(level, space=None).cuts if level.space is Space.SHARED else level.cuts
        for barrier in self._barriers:
            is_tile = barrier.statement.scope is Scope.WARP
            if waits(barrier.statement) and is_tile == (level.scope is Scope.WARP):
                parting = self._reach.divergence(barrier, pair)
                if parting and (goal := and_(pair.context, parting)) is not FALSE:
                    yield barrier.statement, Goal(goal)

    def duties(self) -> Iterator[Duty]:
        """What has to be proved of the split barriers."""
        if self._asynchrony and self._options.level != "grid":
            yield from Handshakes(self._asynchrony.instants, self.alone, self.pair(BLOCK)).duties()

    def races(self, level: Level, prune: bool = True) -> Iterator[RaceQuestion]:
        """One question for each phase and written array. With `prune`, an array whose indices
        plainly tell the threads apart, whatever the phase, has none."""
        pair = self.pair(level)
        pruner, late = Pruner(pair), self._asynchrony
        if late and level == ALONE:
            for number, (name, overtaken) in enumerate(late.overtaken(pair)):
                yield RaceQuestion(str(level), number, None, name, overtaken, pruner)
            return
        arrays = {name for name in self._touches if self._may_race(name, pair, pruner, prune)}
        if not arrays:
            return
        paths = late.paths(level) if late else Paths(self.flow, level.cuts, self.deadline)
        unordered = self._releases.unordered if self._releases else None
        phases = Splitting(self.flow, level).phases
        for phase in phases:
            carried = late.carried(phase.opening, level) if late else []
            accesses = [touch.statement for touch in (*phase.touches, *(o.touch for o in carried))]
            written = dict.fromkeys(a.array for a in accesses if a.array in arrays and changes(a))
            occurrences = paths.after(phase.opening) if written else []
            for name in written:
                own = merged(o for o in (*occurrences, *carried) if o.touch.statement.array == name)
                opening = self._reach.instance(phase.opening) if phase.opening else TRUE
                sync = phase.opening.statement if phase.opening else None
                if any(changes(o.touch.statement) for o in own):
                    opening = and_(opening, late.others(level)) if late else opening
                    conflicts = Conflicts(pair, opening, own, unordered)
                    yield RaceQuestion(str(level), phase.number, sync, name, conflicts, pruner)
        left = late.left_behind(pair, paths, arrays) if late else ()
        for number, (name, overtaken) in enumerate(left, len(phases)):
            yield RaceQuestion(str(level), number, None, name, overtaken, pruner)

    def lock_step_races(self) -> Iterator[RaceQuestion]:
        """In lock step, threads of a warp race only where they run one write together."""
        if not self._options.warp_sync or self._options.level == "grid":
            return
        pair = self.pair(Level(Scope.WARP, self._options.warp_sync))
        pruner = Pruner(pair)
        touches = (touch for touches in self._touches.values() for touch in touches)
        for number, touch in enumerate(
            t for t in touches if t.statement.mode is protocol.Mode.WRITE
        ):
            own = Occurrence(touch, TRUE, touch.indices, touch.size, touch.value)
            together = own.mapped(self._reach.paths.instance(touch))
            conflicts = Conflicts(pair, self._reach.instance(touch), [together])
            yield RaceQuestion("lockstep", number, None, touch.statement.array, conflicts, pruner)

    def _may_race(self, name: str, pair: Pair, pruner: Pruner, prune: bool) -> bool:
        across, touches = pair.level.across_blocks, self._touches[name]
        space = self._arrays[name].space if name in self._arrays else Space.GLOBAL
        if (across and not space.spans_blocks) or pair.level.space not in (None, space):
            return False
        kinds = {
            (t.statement.mode, t.statement.scope, t.statement.changes): t.statement for t in touches
        }
        if not any(may_conflict(a, b, across) for a in kinds.values() for b in kinds.values()):
            return False
        whole = envelope([Footprint(touch.indices, touch.size.high, {}) for touch in touches])
        return not (prune and pruner.apart(whole, whole))

    def with_addresses(self, goal: Goal, array: str | None) -> Goal:
        """Add that arrays start at distinct addresses, and that `array` is not at null."""
        if not any(array.nullable for array in self._arrays.values()):
            return goal
        used = [t for t in walk(goal.condition) if t.op is Op.VAR and t.flags & POINTER]
        facts: list[Term] = [
            or_(eq(a, ZERO), ne(a, b)) for i, a in enumerate(used) for b in used[:i]
        ]
        if array in self._arrays and address(self._arrays[array]) in used:
            facts.append(ne(address(self._arrays[array]), ZERO))
        return replace(goal, condition=and_(goal.condition, *facts))
