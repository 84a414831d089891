"""Rules T-READ and T-WRITE, for cells and for bytes, and the atomics and copies built on them."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from typing import NamedTuple

from mapsmt.algebra.linear import ONE, ZERO, add, const, plus
from mapsmt.algebra.logic import TRUE, all_of, and_, le, lt
from mapsmt.algebra.machine import as_index, launch_fits
from mapsmt.algebra.terms import DATA, Term, mentions, walk
from mapsmt.core import kernel, protocol
from mapsmt.core.expressions import Expr, IntType
from mapsmt.core.protocol import Mode, Origin
from mapsmt.core.signals import Ordering, Queue
from mapsmt.core.signature import Array, Scope, Space
from mapsmt.core.span import Span
from mapsmt.inference import private_memory, promises, public_memory, tickets
from mapsmt.inference.context import LEAVES, WRITTEN, Draw
from mapsmt.inference.evaluation import Evaluation
from mapsmt.inference.flags import RELEASES, Use, Values
from mapsmt.inference.handover import Handover
from mapsmt.inference.pointers import targets
from mapsmt.inference.state import (
    Blame,
    Contents,
    Piece,
    Region,
    State,
    Value,
    Write,
    either_value,
    in_order,
    joint,
)

_NO_FLAG = Values()
_MAX_COPIED_VALUE = 16
_MAX_VALUE_SIZE = 1000


class Location(NamedTuple):
    """Where an access goes if `condition` holds. With no array, that is not known."""

    condition: Term
    array: Array | None
    indices: tuple[Term, ...]
    blame: Blame
    anchor: int | None = None


class Accesses(Evaluation):
    def load(self, statement: kernel.Load, state: State) -> None:
        place, span = statement.place, statement.span
        kind, pointer = (
            (place.type, place.pointer) if isinstance(place, kernel.Bytes) else (None, False)
        )
        result, volatile = None, self._acquires(statement)
        for location in self._locations(place, state, span):
            self._touch(Mode.READ, location, _size(kind), state, span, volatile=volatile)
            value = self._polled(statement, location, kind)
            value = value or self._value(location, kind, pointer, state, span)
            for fact in promises.facts(self.context, value.term):
                self.fact(state, fact, value.term.name, span)
            if left := self._handed_over(location, kind, pointer, state, span):
                value = Value(left, value.blame)
            test = Value(location.condition, location.blame)
            result = value if result is None else either_value(test, value, result)
        assert result is not None
        state.variables[statement.target] = result

    def _polled(self, load: kernel.Load, location: Location, kind: IntType | None) -> Value | None:
        """A word that a loop keeps reading may be changed by the host or by another GPU."""
        context, array = self.context, location.array
        if not (load in context.polls and array and array.space is Space.GLOBAL):
            return None
        if mentions(location.indices[0], context.turns[-1:]):
            return None
        return context.unknown("polled", kind, context.origin("the load of", array, load.span))

    def _acquires(self, access: kernel.Load | kernel.Store) -> bool:
        volatile = self.observes and kernel.is_volatile(access)
        return volatile and not self.context.effects.absent(*RELEASES)

    def _handed_over(
        self, location: Location, kind: IntType | None, pointer: bool, state: State, span: Span
    ) -> Term | None:
        """A pointer or a ticket that another thread left here. Of other values, only facts are
        stated. All but pointers and flags wait for an eager pass."""
        array = location.array
        if array is None or array.name not in state.view.earlier:
            return None
        self.can_refine = True
        stored = (write.value.term for write in state.view.earlier[array.name] if write.value)
        if not (pointer or (self.emitting and (self.eager or self.flags.are_in(*stored)))):
            return None
        total = tickets.total_in(state.view, array, location.indices, kind)
        if total and self.context.effects.absent(*LEAVES):
            return total
        handover = Handover(self.context, state.view, array, location.indices, kind)
        if pointer:
            return handover.value()
        self.fact(state, *handover.fact(), span)
        if (ticket := handover.ticket()) is None:
            return None
        self.fact(state, ticket[1], ticket[0].name, span)
        return ticket[0]

    def store(self, statement: kernel.Store, state: State) -> None:
        place, span = statement.place, statement.span
        kind = place.type if isinstance(place, kernel.Bytes) else None
        locations = self._locations(place, state, span)
        value = self.number(statement.value, state, span)
        size, volatile = _size(kind), self._acquires(statement)
        for location in locations:
            array = location.array
            flag = self.flags.of_store(array, kind, value.term) if self.observes else _NO_FLAG
            self._touch(
                Mode.WRITE, location, size, state, span, value, flag=flag, volatile=volatile
            )
            # With no fence between, a thread may read the old pixel where it has just written.
            is_image = array and array.space is Space.IMAGE
            self._update(location, size, kind, None if is_image else value, state)

    def atomic(self, statement: kernel.Atomic, state: State) -> None:
        place, span, operator = statement.place, statement.span, statement.operator
        kind = place.type if isinstance(place, kernel.Bytes) else None
        operands = [self.number(operand, state, span).term for operand in statement.operands]
        amount = tickets.growth(operator, operands, kind)
        locations = self._locations(place, state, span)
        blame = frozenset([Origin("the result of an atomic operation", span)])
        old, drawn = self.context.result_of(statement, "atomic", kind, DATA), None
        _, array, indices, *_ = locations[0]
        is_one = len(locations) == 1 and _is_public(locations[0])
        if statement.target and is_one and array and kind and amount:
            drawn = tickets.draw(self.context, state.view, statement, array, indices, kind, amount)
            old = drawn.ticket if drawn else old
        total = drawn.total if drawn and self.eager else None
        use = Use(operator, operands, old if statement.target else None, statement.ordering)
        for location in locations:
            array, flag = location.array, _NO_FLAG
            if self.observes and array and kind and _is_public(location):
                flag = self.flags.of_atomic(array, location.indices[0], kind, old, use)
            self._touch(
                Mode.ATOMIC, location, _size(kind), state, span, atomic=statement, flag=flag
            )
            if not use.only_reads:
                self._update(location, _size(kind), kind, None, state, plain=False, total=total)
            elif array and _is_public(location):  # What it observes may be read again.
                state.view = public_memory.forget(state.view, [array.name])
            if array and (amount is None or not _is_whole(statement.scope, array)):
                effects, size = self.context.effects, _size(kind).high
                effects.note_at(tickets.LOWERED, array.name, location.indices, size)
        if drawn:
            self.fact(state, drawn.fact, old.name, span)
            if total and amount:
                self.fact(state, le(add(old, amount), total), old.name, span)
            fits = le(add(old, amount or ONE), const(int(old.high) + 1))
            self.context.draws[old] = Draw(drawn.fact, fits, all_of(state.path), self.context.turns)
            if self.emitting:
                self.context.tickets[old] = drawn.fact
        if statement.target:
            state.variables[statement.target] = Value(old, blame)
        self._synchronise(statement.ordering, state)

    def _synchronise(self, ordering: Ordering, state: State) -> None:
        """An atomic may release what the thread wrote, or observe what others did."""
        effects = self.context.effects
        if Ordering.RELEASE in ordering:
            effects.note(*RELEASES)
        if self.observes and not effects.absent(*RELEASES):
            state.view = public_memory.forget(state.view, effects.written())

    def fence(self, fence: kernel.Fence, state: State) -> None:
        effects = self.context.effects
        if self.observes and Ordering.RELEASE in fence.ordering:
            effects.note(*RELEASES)
        if self.observes and fence.ordering and not effects.absent(*RELEASES):
            kept = protocol.Fence(fence.scope, fence.ordering, fence.span, fence.unordered)
            self.emit(state, (), lambda _, __: kept)

    def transfer(self, statement: kernel.Copy | kernel.Fill, state: State) -> None:
        span = statement.span
        size = self.number(statement.size, state, span)
        count = size.term.data if size.term.is_const else None
        if size.term.high <= 0:
            return
        parts: Contents = {}
        if isinstance(statement, kernel.Fill):
            byte = self.number(statement.value, state, span)
            parts = {0: private_memory.filled(count, byte)} if count else {}
        else:
            sources = self._at(statement.source, state, span, size.blame)
            for source in sources:
                self._touch(Mode.READ, source, size.term, state, span)
            if count and len(sources) == 1:
                parts = self._snapshot(sources[0], count, state, span)
        for location in self._at(statement.destination, state, span, size.blame):
            array, (offset,) = location.array, location.indices
            whole = None
            if (
                count
                and count <= _MAX_COPIED_VALUE
                and self.options.allow_same_value
                and _is_public(location)
            ):
                whole = self._whole(parts, count, span)
            self._touch(Mode.WRITE, location, size.term, state, span, whole)
            exact = count and offset.is_const and location.condition is TRUE
            if array and array.space is Space.PRIVATE and count and exact:
                contents = state.private.get(array.name, {})
                state.private[array.name] = private_memory.overwrite(
                    contents, offset.data, count, parts
                )
            else:
                self._update(location, size.term, None, None, state)

    def _whole(self, parts: Contents, count: int, span: Span) -> Value:
        kind, origin = IntType(8 * count, False), Origin("a copied value", span)
        return private_memory.read(
            parts, Value(ZERO), kind, False, lambda: self.context.unknown("copied", kind, origin)
        )

    def _snapshot(self, source: Location, count: int, state: State, span: Span) -> Contents:
        """The bytes at `source` as they are now."""
        array, (offset,) = source.array, source.indices
        if array is None:
            return {}
        if array.space is Space.PRIVATE and offset.is_const:
            contents = state.private.get(array.name, {})
            kept = private_memory.section(contents, offset.data, offset.data + count)
            return {at - offset.data: part for at, part in kept.items()}
        then = State(private={array.name: state.private.get(array.name, {})}, view=state.view)

        def read(at: int, kind: IntType, pointer: bool) -> Value:
            field = source._replace(indices=(plus(offset, at),))
            return self._value(field, kind, pointer, then, span)

        return {0: Region(count, read)}

    def _locations(self, place: kernel.Place, state: State, span: Span) -> list[Location]:
        if isinstance(place, kernel.Bytes):
            found = self._at(place.address, state, span)
            return [location._replace(anchor=place.anchor) for location in found]
        values = [self.deciding(self.number(index, state, span)) for index in place.indices]
        indices, blame = tuple([v.term for v in values]), joint(*[v.blame for v in values])
        return [Location(TRUE, self.context.array(place.array), indices, blame)]

    def _at(
        self, address: Expr, state: State, span: Span, more: Blame = frozenset()
    ) -> list[Location]:
        term, blame = self.number(address, state, span)
        locations = []
        for condition, name, offset in targets(term):
            array = None if name is None else self.context.array(name)
            index = offset if self.options.arith == "bv" else as_index(offset)
            locations.append(Location(condition, array, (index,), joint(blame, more)))
        if any(map(_is_public, locations)):
            self.deciding(Value(term, blame))
        return locations

    def _value(
        self, location: Location, kind: IntType | None, pointer: bool, state: State, span: Span
    ) -> Value:
        context, (_, array, indices, blame, anchor) = self.context, location
        if array is None:
            return context.unknown(
                "loaded", kind, Origin("a load through an unknown pointer", span)
            )
        origin = context.origin("the load of", array, span)
        if array.space is Space.PRIVATE and kind:
            contents, offset = state.private.get(array.name, {}), Value(indices[0], blame)
            return private_memory.read(
                contents, offset, kind, pointer, lambda: context.unknown("local", kind, origin)
            )
        value = public_memory.load(
            context, state.view, array, indices, kind, pointer, origin, anchor
        )
        return Value(value.term, joint(value.blame, blame))

    def _update(
        self,
        location: Location,
        size: Term,
        kind: IntType | None,
        value: Value | None,
        state: State,
        plain: bool = True,
        total: Term | None = None,
    ) -> None:
        condition, array, indices, blame, _ = location
        if array is None:
            # The kernel is unknown at best, if this is reached. Pointers keep their targets so that
            # races elsewhere are still found, and each of those is replayed.
            return
        if array.space is Space.PRIVATE:
            contents = state.private.get(array.name, {})
            if kind and value and self._follows(array, indices[0]):
                test, offset = Value(condition, blame), Value(indices[0], blame)
                contents = private_memory.write(contents, test, offset, Piece(kind, value))
            else:
                contents = private_memory.forget(contents, indices[0], size.high)
            state.private[array.name] = contents
            return
        self.context.effects.note_at(WRITTEN, array.name, indices, size.high)
        if plain and state.view.writes.get(array.name, ()) != () and self.flags.holds(array):
            # It may follow others' additions in this phase, and without a race.
            self.context.effects.note_at(tickets.LOWERED, array.name, indices, size.high)
        if plain:
            term = value.term if value else None
            tickets.note_store(self.context, state.view, array, indices, size.high, term)
        stored = value and Value(value.term, joint(value.blame, blame))
        state.view = public_memory.record(
            state.view, array.name, Write(condition, indices, size, kind, stored, total)
        )

    def _follows(self, array: Array, offset: Term) -> bool:
        """Whether to keep what is stored in a private array. A loop over a tile of sums ties each
        cell to all the others, which costs much, and their values seldom decide anything."""
        if offset.is_const or not array.floats or self.eager or self.options.allow_same_value:
            return True
        self.can_refine = True
        return False

    def _touch(
        self,
        mode: Mode,
        location: Location,
        size: Term,
        state: State,
        span: Span,
        value: Value | None = None,
        atomic: kernel.Atomic | None = None,
        queue: Queue | None = None,
        barrier: Term | None = None,
        flag: Values = _NO_FLAG,
        volatile: bool = False,
    ) -> None:
        condition, array, indices, blame, _ = location
        if not self.emitting or (array and (array.space is Space.PRIVATE or array.is_null)):
            return
        condition = and_(condition, lt(ZERO, size))
        if array is None:
            reason = "an access through a pointer whose array is not known"
            self.emit(state, (), lambda _, __: protocol.Unmodelled(reason, span), condition)
            return
        if self.context.kernel.machine and self.options.arith != "bv":
            condition = and_(condition, *map(launch_fits, indices))
        kept = value if self.options.allow_same_value else None
        if kept and next(itertools.islice(walk(kept.term), _MAX_VALUE_SIZE, None), None):
            kept = self.blurred(kept)
        origins = in_order(joint(blame, state.control))
        rank, optional = len(indices), (kept.term if kept else None, barrier, *flag)
        self.observations += flag.found is not None

        def build(parts: Sequence[Expr], _: protocol.Body) -> protocol.Access:
            given = iter(parts[rank + 1 :])
            filled = (next(given) if term else None for term in optional)
            stored, name, found, left, start, expected = filled
            return protocol.Access(
                mode, array.name, tuple(parts[:rank]), parts[rank], stored,
                atomic.scope if atomic else Scope.GRID, not atomic or atomic.operator != "load",
                span, origins, None, queue, name, found, left, start,
                atomic.ordering if atomic and (found or left) else Ordering.RELAXED, volatile,
                expected,
            )  # fmt: skip

        self.emit(state, (*indices, size, *filter(None, optional)), build, condition)


def _size(kind: IntType | None) -> Term:
    return const(kind.bits // 8) if kind else ONE


def _is_public(location: Location) -> bool:
    return location.array is None or location.array.space is not Space.PRIVATE


def _is_whole(scope: Scope, array: Array) -> bool:
    """Whether an atomic of `scope` is atomic among all the threads that share `array`."""
    return scope is Scope.GRID or array.space is Space.SHARED
