"""What is known of one thread at one point of a kernel, and how two paths to a point are joined."""

from __future__ import annotations

import itertools
import operator
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from types import MappingProxyType
from typing import NamedTuple, TypeAlias

from mapsmt.algebra.logic import TRUE, all_of, and_, common_prefix, ite, not_, or_
from mapsmt.algebra.terms import POINTER, Term
from mapsmt.core.expressions import IntType
from mapsmt.core.protocol import Origin

Blame: TypeAlias = frozenset[Origin]
BLAMELESS: Blame = frozenset()
_MAX_BLAME = 6


def joint(*blames: Blame) -> Blame:
    """The union, cut to the first few: reports name no more, and long chains stay cheap."""
    union = BLAMELESS.union(*blames)
    return union if len(union) <= _MAX_BLAME else frozenset(in_order(union)[:_MAX_BLAME])


def in_order(blame: Blame | set[Origin]) -> tuple[Origin, ...]:
    return tuple(sorted(blame, key=lambda o: (o.span.file, o.span.line, o.span.column, o.what)))


class Value(NamedTuple):
    term: Term
    blame: Blame = BLAMELESS


class Piece(NamedTuple):
    """A value in a private array."""

    type: IntType
    value: Value

    @property
    def size(self) -> int:
        return self.type.bits // 8


class Region(NamedTuple):
    """Bytes of a private array that were copied or filled: their types show when they are read."""

    size: int
    read: Callable[[int, IntType, bool], Value]
    """The value at an offset, given its type and whether it is a pointer."""
    start: int = 0
    """The offset to give `read` for the first byte."""


Contents: TypeAlias = dict[int, Piece | Region]
"""By offset, with no overlaps; what is missing is not known. Never changed once in a state."""


class Write(NamedTuple):
    """What the thread stored in the current phase, if `guard` holds; `None` is not known."""

    guard: Term
    indices: tuple[Term, ...]
    size: Term
    type: IntType | None
    value: Value | None
    total: Term | None = None
    """For a draw from a counter, what that comes to in this phase."""


class Epoch(NamedTuple):
    """Names the contents of memory at the start of the current phase. Number 0 is the input."""

    number: int = 0
    arguments: tuple[Term, ...] = ()


class View(NamedTuple):
    """What the thread knows of the arrays that it shares."""

    epoch: Epoch
    writes: dict[str, tuple[Write, ...] | None]
    """`None` stands for writes that were lost track of. Never changed once in a state."""
    murky: bool = False
    """Whether other threads may have written without a race, as after a warp barrier."""
    earlier: Mapping[str, tuple[Write, ...]] = MappingProxyType({})
    """The last writes to each array before this phase."""


@dataclass(slots=True)
class State:
    variables: dict[str, Value] = field(default_factory=dict)
    private: dict[str, Contents] = field(default_factory=dict)
    view: View = field(default_factory=lambda: View(Epoch(), {}))
    path: tuple[Term, ...] = ()
    """The conditions under which the thread is here, from the start of the innermost loop's
    turn."""
    path_blame: tuple[Blame, ...] = ()
    lasting: Blame = BLAMELESS
    """Blame from conditions that are not on the path: of outer loops, and of earlier returns."""
    returned: bool = False
    """The protocol has ended the thread, so its values do not matter and its path may be merged."""

    @property
    def control(self) -> Blame:
        return joint(self.lasting, *self.path_blame)

    def copy(self) -> State:
        return replace(self, variables=dict(self.variables), private=dict(self.private))

    def under(self, condition: Term, blame: Blame) -> State:
        """A copy that has taken a branch."""
        branch = self.copy()
        if condition is not TRUE:
            branch.path, branch.path_blame = (*self.path, condition), (*self.path_blame, blame)
        return branch

    def rewrite(self, update: Callable[[Term], Term], before: State | None = None) -> None:
        """Apply `update` to every term. Regions and writes made since `before` are forgotten."""

        def updated(value: Value) -> Value:
            term = update(value.term)
            return value if term is value.term else Value(term, value.blame)

        self.variables = {name: updated(value) for name, value in self.variables.items()}
        for array, contents in self.private.items():
            old = before.private.get(array, {}) if before else contents
            if before is None or contents is not old:
                self.private[array] = {
                    at: Piece(part.type, updated(part.value)) if isinstance(part, Piece) else part
                    for at, part in contents.items()
                    if isinstance(part, Piece) or old.get(at) is part
                }
        self.path = tuple(map(update, self.path))
        epoch, writes, murky, earlier = self.view
        if before is not None:
            kept = before.view.writes
            writes = {array: ws if ws is kept.get(array) else None for array, ws in writes.items()}
            earlier = shared_past(self.view, before.view)
        epoch = Epoch(epoch.number, tuple(map(update, epoch.arguments)))
        self.view = View(epoch, writes, murky, earlier)


Exit: TypeAlias = tuple[str, State]
"""A thread that has left for the end of the block with this label."""


def merge(first: State | None, second: State | None, epoch: Callable[[], Epoch]) -> State | None:
    """Join two paths that exclude each other. Both states are used up."""
    if first is None or second is None:
        return first or second
    shared = common_prefix(first.path, second.path)
    test, other = all_of(first.path[shared:]), all_of(second.path[shared:])
    blame = joint(*first.path_blame[shared:], *second.path_blame[shared:])
    joined = second if first.returned else first
    if not (first.returned or second.returned):
        _merge_values(first, second, Value(test, blame))
        first.view = _merge_views(first.view, second.view, test, other, blame, epoch)
    joined.lasting = joint(first.lasting, second.lasting)
    joined.path, joined.path_blame = joined.path[:shared], joined.path_blame[:shared]
    if (either := or_(test, other)) is not TRUE:
        joined.path, joined.path_blame = (*joined.path, either), (*joined.path_blame, blame)
    return joined


def rejoined(
    state: State | None, path: tuple[Term, ...], blames: tuple[Blame, ...], exits: Sequence[Exit]
) -> State | None:
    """Give `state` the plainest form of its path: a thread that entered a statement under `path`
    is behind it unless it took one of `exits`, or else has ended."""
    if state is not None:
        for _, left in exits:
            shared = common_prefix(path, left.path)
            path = (*path, not_(all_of(left.path[shared:])))
            blames = (*blames, joint(*left.path_blame[shared:]))
        state.path, state.path_blame = path, blames
    return state


def either_value(test: Value, then: Value, otherwise: Value) -> Value:
    if then.term is otherwise.term and then.blame == otherwise.blame:
        return then
    term = ite(test.term, then.term, otherwise.term)
    return Value(term, joint(test.blame, then.blame, otherwise.blame))


def _merge_values(first: State, second: State, test: Value) -> None:
    variables = first.variables
    for name, value in [(n, v) for n, v in second.variables.items() if variables.get(n) is not v]:
        variables[name] = either_value(test, variables[name], value) if name in variables else value
    for array, theirs in second.private.items():
        ours = first.private.setdefault(array, theirs)
        if ours is not theirs:
            pairs = ((at, _merge_parts(test, ours, theirs, at)) for at in sorted({*ours, *theirs}))
            first.private[array] = {at: part for at, part in pairs if part is not None}


def _merge_parts(test: Value, ours: Contents, theirs: Contents, at: int) -> Piece | Region | None:
    one, other = ours.get(at), theirs.get(at)
    if one is other:
        return one
    piece = one if isinstance(one, Piece) else other
    if not isinstance(piece, Piece):
        return None
    pointer = bool(piece.value.term.flags & POINTER)
    then, otherwise = (_as_piece(side, at, piece.type, pointer) for side in (ours, theirs))
    return Piece(piece.type, either_value(test, then, otherwise)) if then and otherwise else None


def _as_piece(contents: Contents, at: int, kind: IntType, pointer: bool) -> Value | None:
    part = contents.get(at)
    if isinstance(part, Piece):
        return part.value if part.type == kind else None
    for start, region in contents.items():
        if isinstance(region, Region) and start <= at <= start + region.size - kind.bits // 8:
            return region.read(region.start + at - start, kind, pointer)
    return None


def _merge_views(
    first: View, second: View, test: Term, other: Term, blame: Blame, epoch: Callable[[], Epoch]
) -> View:
    if first is second:
        return first
    writes: dict[str, tuple[Write, ...] | None] = {}
    for array in first.writes | second.writes:
        ours, theirs = first.writes.get(array, ()), second.writes.get(array, ())
        if ours is None or theirs is None or ours is theirs:
            writes[array] = ours if ours is theirs else None
            continue
        shared = sum(1 for _ in itertools.takewhile(bool, map(operator.is_, ours, theirs)))
        writes[array] = ours[:shared] + tuple(
            write._replace(
                guard=and_(guard, write.guard),
                value=write.value and Value(write.value.term, joint(write.value.blame, blame)),
            )
            for guard, rest in ((test, ours[shared:]), (other, theirs[shared:]))
            for write in rest
        )
    same = first.epoch == second.epoch
    murky = first.murky or second.murky
    return View(first.epoch if same else epoch(), writes, murky, shared_past(first, second))


def shared_past(one: View, other: View) -> dict[str, tuple[Write, ...]]:
    return {array: ws for array, ws in one.earlier.items() if other.earlier.get(array) is ws}
