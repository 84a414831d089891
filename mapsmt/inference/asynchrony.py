"""Asynchronous copies and split barriers. The protocol keeps them as they are, with a number for
the address of each barrier; what they order is worked out in `phases`."""

from __future__ import annotations

import math
from functools import cached_property

from mapsmt.algebra.from_syntax import address
from mapsmt.algebra.linear import ZERO, const, plus
from mapsmt.algebra.logic import TRUE, all_of, and_, eq, ite, ne, not_
from mapsmt.algebra.rewriting import substitute
from mapsmt.algebra.terms import Term
from mapsmt.core import kernel, protocol
from mapsmt.core.expressions import Expr, IntType, Num
from mapsmt.core.protocol import Mode, Origin
from mapsmt.core.signals import Operation
from mapsmt.core.signature import Space
from mapsmt.core.span import Span
from mapsmt.inference import private_memory
from mapsmt.inference.accesses import Accesses, Location
from mapsmt.inference.recurrences import stride
from mapsmt.inference.state import Piece, State, Value, in_order, joint

_STATE = IntType(64, False)
"""The type of a barrier in memory, and of a token."""
_VOTES = IntType(11, False)
_LATEST = "latest arrival"
"""A private array with its token, and then its barrier."""
_BOX = "box"
"""The effect that tensor copies begin at multiples of some number in an array."""
_BOX_ROW = 16
_SPACING = 1_000_000
"""The barriers in the nth shared array are numbered by their offsets, from n times this."""


class Asynchrony(Accesses):
    @cached_property
    def boxes(self) -> dict[str, int]:
        return {}

    @cached_property
    def has_pipeline(self) -> bool:
        body = kernel.statements(self.context.kernel.body)
        return any(isinstance(s, kernel.AsyncCopy | kernel.Signal) for s in body)

    def issue(self, copy: kernel.AsyncCopy, state: State) -> None:
        span = copy.span
        if self.lock_step:
            self._refuse("an asynchronous copy among threads in lock step", state, span)
        barrier = None if copy.barrier is None else self._barrier_at(copy.barrier, state, span)[0]
        ends = (Mode.READ, copy.source, copy.taken), (Mode.WRITE, copy.destination, copy.size)
        for mode, end, count in ends:
            size = self.number(count, state, span)
            blame = joint(size.blame, barrier.blame) if barrier else size.blame
            for location in () if end is None else self._at(end, state, span, blame):
                if location.array and location.array.space is Space.PRIVATE:
                    what = "an asynchronous copy of local memory"
                    self._refuse(what, state, span, location.condition)
                name = barrier.term if barrier else None
                size = Value(self._box(location, mode, state, span)) if copy.boxed else size
                self._touch(mode, location, size.term, state, span, queue=copy.queue, barrier=name)
                if mode is Mode.WRITE:
                    self._update(location, size.term, None, None, state)
                if copy.boxed and name:
                    self.emit(
                        state,
                        (name, size.term),
                        lambda e, _: protocol.Signal(Operation.SEND, e[0], e[1], span),
                        location.condition,
                    )

    def _box(self, location: Location, mode: Mode, state: State, span: Span) -> Term:
        """A tensor map's box is taken to fill the room between the places where such copies begin.
        Loads and stores may have boxes of their own. For a load, the bytes that its barrier expects
        put that to the test."""
        array, effects = location.array, self.context.effects
        if not (array and self.emitting):
            return ZERO
        # A kernel may round the array's address up, which moves all those places alike.
        spacing = array.name, mode, stride(substitute(location.indices[0], {address(array): ZERO}))
        if effects.absent(_BOX, spacing):
            effects.note(_BOX, spacing)
        known = (each for kind, each in effects.present if kind == _BOX and isinstance(each, tuple))
        places = [(own, apart) for name, own, apart in known if name == array.name and apart]
        alike = [apart for own, apart in places if own is mode]
        size = math.gcd(array.size, *(alike or (apart for _, apart in places)))
        if size % _BOX_ROW or not size or array.space is not Space.SHARED:
            self._refuse("a tensor copy whose box is not in sight", state, span, location.condition)
            return ZERO
        if mode is Mode.WRITE:
            self.boxes[array.name] = size
        self.context.notes[
            f"a tensor map's box in `{array.label or array.name}` has {size} bytes"
        ] = None
        return const(size)

    def group(self, statement: kernel.Commit | kernel.Await, state: State) -> None:
        span, queue = statement.span, statement.queue
        if isinstance(statement, kernel.Commit):
            commit = protocol.Commit(queue, span, in_order(state.control))
            self.emit(state, (), lambda _, __: commit)
            return
        spared = self.number(statement.spared, state, span)
        blame, reads_only = in_order(joint(state.control, spared.blame)), statement.reads_only
        self.emit(
            state, (spared.term,), lambda e, _: protocol.Await(e[0], queue, reads_only, span, blame)
        )

    def split(self, signal: kernel.Signal, state: State) -> None:
        span, operation = signal.span, signal.operation
        amount = self.number(signal.amount, state, span)
        if signal.named:
            barrier = self.number(signal.barrier, state, span)
        else:
            barrier, locations = self._barrier_at(signal.barrier, state, span)
            for location in locations:
                self._use(signal, location, state)
            self._tokens(signal, barrier, amount, locations, state)
            self.context.notes["each barrier in memory is initialised before it is used"] = None
        if signal.named and signal.target is not None:
            self.flags.stored.append(self.truth(signal.amount, state, span).term)
            origin = Origin("the vote at a named barrier", span)
            state.variables[signal.target] = self.context.unknown("vote", _VOTES, origin)
        if signal.redeems or operation is Operation.STAY:
            operation, amount = Operation.STAY, Value(ZERO)
        blame = in_order(joint(state.control, barrier.blame, amount.blame))
        self.emit(
            state,
            (barrier.term, amount.term),
            lambda e, _: protocol.Signal(operation, e[0], e[1], span, blame, signal.aligned),
        )
        if operation is Operation.INIT:  # So that a later choice has something to choose from.
            state.private.setdefault(_LATEST, dict.fromkeys((0, 8), Piece(_STATE, Value(ZERO))))
        if operation.waits:  # From here on, others may have written without a race.
            state.view = state.view._replace(murky=True)

    def _use(self, signal: kernel.Signal, location: Location, state: State) -> None:
        """A barrier's memory is written to set it up, and is then used atomically."""
        size, is_new = const(_STATE.bits // 8), signal.operation is Operation.INIT
        place = kernel.Bytes(Num(0), _STATE)
        use = kernel.Atomic(None, place, "load" if signal.operation.waits else "other")
        mode, atomic = (Mode.WRITE, None) if is_new else (Mode.ATOMIC, use)
        self._touch(mode, location, size, state, signal.span, atomic=atomic)
        if is_new:
            self._update(location, size, None, None, state)

    def _tokens(
        self,
        signal: kernel.Signal,
        barrier: Value,
        given: Value,
        locations: list[Location],
        state: State,
    ) -> None:
        """A wait with a token is modelled only if the token is that of the thread's latest arrival
        there. So the thread keeps those, in a private array beside the barriers'."""
        if not (signal.operation.arrives or signal.redeems):
            return
        origin = Origin("the token of an arrival", signal.span)
        token = self.context.unknown("token", _STATE, origin)
        if signal.target is not None:
            state.variables[signal.target] = token
        last = state.private.get(_LATEST, {})
        is_last = all_of(
            eq(private_memory.read(last, Value(const(at)), _STATE, False, lambda: token).term, term)
            for at, term in ((0, given.term), (8, barrier.term))
        )
        if not signal.redeems:
            state.private[_LATEST] = {0: Piece(_STATE, token), 8: Piece(_STATE, barrier)}
        for condition, array, (offset,), *_ in locations:
            name, at = f"tokens of {array and array.name}", Value(offset)
            kept = state.private.get(name, {})
            if signal.redeems:
                latest = private_memory.read(kept, at, _STATE, False, lambda: token)
                stale = and_(condition, not_(is_last), ne(latest.term, given.term))
                what = "a wait whose token may not be that of the thread's latest arrival"
                self._refuse(what, state, signal.span, stale)
            else:
                piece = Piece(_STATE, token)
                state.private[name] = private_memory.write(kept, Value(condition), at, piece)

    def _barrier_at(self, address: Expr, state: State, span: Span) -> tuple[Value, list[Location]]:
        locations, number = self._at(address, state, span), None
        shared = [a.name for a in self.context.arrays.values() if a.space is Space.SHARED]
        for condition, array, (offset,), *_ in locations:
            if array and array.name in shared:
                own = plus(offset, _SPACING * (1 + shared.index(array.name)))
                number = own if number is None else ite(condition, own, number)
            else:
                self._refuse("a barrier outside shared memory", state, span, condition)
        return Value(number or ZERO, locations[0].blame), locations

    def _refuse(self, what: str, state: State, span: Span, condition: Term = TRUE) -> None:
        self.emit(state, (), lambda _, __: protocol.Unmodelled(what, span), condition)
