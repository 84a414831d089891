"""What a loop carries from one turn to the next, found by running one turn on stand-ins.

The run is repeated until it changes nothing that had no stand-in. What was learnt is kept with the
loop, so that a loop inside another is not studied from nothing each time.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from mapsmt.algebra.from_syntax import address
from mapsmt.algebra.linear import ZERO, add, const, variable
from mapsmt.algebra.logic import eq, ite
from mapsmt.algebra.terms import HEAD, INF, Term
from mapsmt.core import kernel
from mapsmt.inference.context import Context
from mapsmt.inference.pointers import targets
from mapsmt.inference.recurrences import Recurrence
from mapsmt.inference.state import Piece, State, Value, View, shared_past

Slot: TypeAlias = str | tuple[str, int]
"""A variable, or the piece at an offset of a private array."""


def value_of(state: State, slot: Slot) -> Value | None:
    if isinstance(slot, str):
        return state.variables.get(slot)
    part = state.private.get(slot[0], {}).get(slot[1])
    return part.value if isinstance(part, Piece) else None


def set_value(state: State, slot: Slot, value: Value) -> None:
    if isinstance(slot, str):
        state.variables[slot] = value
    else:
        contents = state.private[slot[0]]
        piece = contents[slot[1]]
        assert isinstance(piece, Piece)
        state.private[slot[0]] = contents | {slot[1]: Piece(piece.type, value)}


class StandIn(NamedTuple):
    """A slot's value at the head: `offset` into that one of `arrays` which `choice` numbers."""

    arrays: tuple[str | None, ...]
    choice: Term
    offset: Term
    value: Term


@dataclass(slots=True)
class Carried:
    has_barrier: bool
    assigned: list[str]
    pieces: dict[tuple[str, int], None] = field(default_factory=dict)
    lost: set[tuple[str, int]] = field(default_factory=set)
    """Parts of private arrays that a turn leaves unknown, or with another layout."""
    arrays: dict[Slot, tuple[str | None, ...]] = field(default_factory=dict)
    written: dict[str, None] = field(default_factory=dict)
    """The public arrays that a turn leaves with pending writes."""
    renewed: set[str] = field(default_factory=set)
    """Those whose last writes before a barrier are no longer the same after a turn."""
    murky: bool = False

    @staticmethod
    def by(body: kernel.Body) -> Carried:
        inner = list(kernel.statements(body))
        return Carried(any(isinstance(s, kernel.Barrier) for s in inner), list(_assigned(inner)))

    def head(self, entry: State, context: Context) -> State:
        """The state at the head of any turn, but for the values of the slots."""
        state = entry.copy()
        state.path, state.path_blame, state.lasting = (), (), entry.control
        for array, at in self.lost:
            if at in state.private.get(array, {}):
                state.private[array] = {k: v for k, v in state.private[array].items() if k != at}
        epoch, writes, murky, earlier = entry.view
        forgotten = dict.fromkeys([*self.written, *(writes if self.has_barrier else ())])
        epoch = context.epoch() if self.has_barrier else epoch
        earlier = {array: ws for array, ws in earlier.items() if array not in self.renewed}
        state.view = View(epoch, writes | forgotten, murky or self.murky, earlier)
        return state

    def stand_ins(self, state: State, context: Context) -> dict[Slot, StandIn]:
        """Put stand-ins into `state`."""
        found = {}
        slots: list[Slot] = [*self.assigned, *self.pieces]
        for slot in slots:
            if (value := value_of(state, slot)) is None:
                continue
            known = (*self.arrays.get(slot, ()), *(t.array for t in targets(value.term)))
            arrays = self.arrays[slot] = tuple(dict.fromkeys(known))
            choice = variable(context.fresh("choice"), 0, len(arrays) - 1, HEAD)
            offset = variable(context.fresh("head"), -INF, INF, HEAD)
            *others, base = [ZERO if a is None else address(context.array(a)) for a in arrays]
            for number, other in enumerate(others):
                base = ite(eq(choice, const(number)), other, base)
            found[slot] = StandIn(arrays, choice, offset, add(base, offset))
            set_value(state, slot, Value(found[slot].value, value.blame))
        return found

    def learn(self, head: State, end: State, stand_ins: dict[Slot, StandIn]) -> bool:
        """Take note of what the turn changed. Returns whether any of it was news."""
        before = self._size()
        for array, contents in head.private.items():
            after = end.private.get(array, {})
            for at, part in contents.items() if after is not contents else ():
                new = after.get(at)
                if isinstance(part, Piece) and isinstance(new, Piece) and part.type == new.type:
                    if new.value.term is not part.value.term or new.value.blame != part.value.blame:
                        self.pieces[array, at] = None
                elif new is not part:
                    self.lost.add((array, at))
        for slot in stand_ins:
            if value := value_of(end, slot):
                reached = (*self.arrays[slot], *(target.array for target in targets(value.term)))
                self.arrays[slot] = tuple(dict.fromkeys(reached))
        for array, writes in end.view.writes.items():
            if writes is not head.view.writes.get(array, ()):
                self.written[array] = None
        self.renewed |= head.view.earlier.keys() - shared_past(head.view, end.view).keys()
        self.murky |= end.view.murky and not head.view.murky
        return self._size() != before

    def _size(self) -> tuple[int, ...]:
        arrays = sum(map(len, self.arrays.values()))
        return (
            len(self.pieces),
            len(self.lost),
            arrays,
            len(self.written),
            len(self.renewed),
            self.murky,
        )


def _assigned(statements: list[kernel.Statement]) -> dict[str, None]:
    names = []
    for statement in statements:
        match statement:
            case (
                kernel.Assign(name)
                | kernel.Havoc(name)
                | kernel.Load(name)
                | kernel.Atomic(str(name))
            ):
                names.append(name)
            case kernel.Barrier(vote=kernel.Vote(name)) | kernel.Signal(target=str(name)):
                names.append(name)
    return dict.fromkeys(names)


def recurrences(stand_in: StandIn, first: Term, following: Term) -> Iterator[Recurrence]:
    """How the array and the offset of one slot change."""
    (first_choice, first_offset), (choice, offset) = (
        _taken_apart(term, stand_in.arrays.index) for term in (first, following)
    )
    yield Recurrence(stand_in.offset, first_offset, offset)
    if not stand_in.choice.is_const:
        yield Recurrence(stand_in.choice, first_choice, choice)


def _taken_apart(pointer: Term, number: Callable[[str | None], int]) -> tuple[Term, Term]:
    *others, last = targets(pointer)
    choice, offset = const(number(last.array)), last.offset
    for target in others:
        choice = ite(target.condition, const(number(target.array)), choice)
        offset = ite(target.condition, target.offset, offset)
    return choice, offset
