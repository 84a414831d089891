"""Control flow, compiled to a flat list of instructions, so that a thread can wait anywhere."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple, TypeAlias, cast

from mapsmt.core import kernel as k
from mapsmt.core import protocol as p
from mapsmt.core.expressions import Expr, Unknown, Var
from mapsmt.core.signals import Queue
from mapsmt.core.signature import Scope
from mapsmt.core.span import Span
from mapsmt.core.unit import Program
from mapsmt.interpreter import accesses, asynchrony
from mapsmt.interpreter.accesses import Action, Site, attempt
from mapsmt.interpreter.calculations import Calculations
from mapsmt.interpreter.evaluation import Evaluator, Slots, World, compile_expression
from mapsmt.interpreter.history import Ending, Execution, Instance, Passage
from mapsmt.interpreter.meetings import Meetings
from mapsmt.interpreter.releases import Releases, can_order
from mapsmt.interpreter.setup import Index
from mapsmt.interpreter.thread import Ballot, Offer, Thread

PAUSE = -1
Instruction: TypeAlias = Callable[[Thread], int | None]
"""Returns the position to jump to, `PAUSE` to wait or to end, or `None` to go on."""


class Enclosure(NamedTuple):
    """A branch of a condition, or a loop with the slot of its turn."""

    site: int
    turn: int | None
    then: bool


Nest: TypeAlias = tuple[Enclosure, ...]


@dataclass(slots=True)
class _Label:
    position: int = 0


_Skip: TypeAlias = tuple[_Label, tuple[int, ...]]
"""The end of a calculation, and the slots that it assigns."""


class Code:
    """A compiled program. `names` gives the slot of each variable that no statement binds."""

    def __init__(self, program: Program, execution: Execution) -> None:
        setup, memory = execution.setup, execution.memory
        self.instructions: list[Instruction] = []
        self.spans: list[Span] = []
        self.nests: list[Nest] = []
        self.names: dict[str, int] = {}
        self.size = 0
        self.meetings = Meetings(execution)
        self._releases = None
        if isinstance(program, k.Kernel) and can_order(program.body):
            warp = program.signature.warp
            self._releases, self.meetings.active = Releases(execution.orders, memory, warp), True
        self.polls = k.volatile_polls(program.body) if isinstance(program, k.Kernel) else set()
        self._program = program
        self._execution = execution
        self._havocs = k.havoc_names(program.body) if isinstance(program, k.Kernel) else {}
        unset = set(self._havocs.values())  # No fill: it would crowd the real inputs of a report.
        self._world = World(
            memory.address,
            lambda name, arguments: memory.input(f"?{name}", arguments, name not in unset),
            setup.wrap_signed,
            setup.strict,
        )
        self._bound: dict[str, int] = {}
        self._turns: tuple[int, ...] = ()
        self._nest: Nest = ()
        self._exits: dict[str, _Label] = {}
        self._calculations = Calculations()
        self._skip: _Skip | None = None
        self._body(program.body)
        self._emit(program.span, _ending(Ending.FINISHED))

    def expression(self, expression: Expr) -> Evaluator:
        return compile_expression(expression, self._slot, self._world)

    def _fresh(self) -> int:
        self.size += 1
        return self.size - 1

    def _slot(self, name: str) -> int:
        if name in self._bound:
            return self._bound[name]
        if name not in self.names:
            self.names[name] = self._fresh()
        return self.names[name]

    def _emit(self, span: Span, instruction: Instruction | Action) -> None:
        self.instructions.append(instruction)
        self.spans.append(span)
        self.nests.append(self._nest)

    def _here(self, label: _Label) -> _Label:
        label.position = len(self.instructions)
        return label

    def _instance(self, span: Span) -> Callable[[Slots], Instance]:
        site, turns = len(self.instructions), self._turns
        return lambda slots: Instance(site, cast(Index, tuple([slots[t] for t in turns])), span)

    def _site(self, span: Span) -> Site:
        watch = self._execution.setup.watch
        instance = self._instance(span) if watch is None or span in watch else lambda _: None
        return Site(self._execution.memory, self.expression, self._slot, instance)

    def _body(self, body: Sequence[k.Statement | p.Statement]) -> None:
        outer = self._bound
        for statement in body:
            self._statement(statement)
        self._bound = outer

    def _statement(self, statement: k.Statement | p.Statement) -> None:
        span = statement.span
        if self._releases and k.is_volatile(statement):
            self._emit(span, self._releases.before_volatile)
        match statement:
            case k.Assign(target, value):
                self._emit(span, _assignment(self._slot(target), self.expression(value)))
            case p.Let(name, value):
                slot = self._fresh()
                self._emit(span, _assignment(slot, self.expression(value)))
                self._bound = {**self._bound, name: slot}
            case k.Havoc():
                self._havoc(statement)
            case k.Load():
                load = partial(accesses.load, statement, self._site(span))
                self._read(span, load, statement in self.polls)
            case k.Store():
                self._emit(span, accesses.store(statement, self._site(span)))
            case k.Atomic():
                update = partial(accesses.atomic, statement, self._site(span), self._releases)
                self._read(span, update, bool(self._turns and statement.target))
            case k.Copy() | k.Fill():
                self._emit(span, accesses.transfer(statement, self._site(span)))
            case k.AsyncCopy():
                self._emit(span, asynchrony.copy(statement, self._site(span), self.meetings))
            case p.Access(queue=Queue() as queue):
                site = self._site(span)
                self._emit(span, asynchrony.lasting_touch(statement, queue, site, self.meetings))
            case k.Commit(queue) | p.Commit(queue):
                self._emit(span, lambda thread: thread.pending.commit(queue))
            case k.Await() | p.Await():
                self._emit(span, asynchrony.wait_for_groups(statement, self._site(span)))
            case k.Signal() | p.Signal():
                self._signal(statement)
            case p.Access():
                self._emit(span, accesses.touch(statement, self._site(span)))
            case k.Declare(array):
                self._emit(span, lambda thread: thread.view.own.update({array: {}}))
            case k.If() | p.If():
                self._if(statement)
            case k.For() | p.For():
                self._for(statement)
            case p.While():
                self._while(statement)
            case k.Loop(body):
                self._loop(span, self._fresh(), lambda _: True, body, {})
            case k.Block(label, body):
                end = self._exits[label] = _Label()
                with self._skippable(statement, end):
                    self._body(body)
                self._here(end)
            case k.Break(label):
                after = self._exits[label]
                self._emit(span, lambda _: after.position)
            case k.Return(traps=True):
                self._emit(span, _ending(Ending.TRAPPED))
            case k.Return() | p.Return():
                self._emit(span, _ending(Ending.RETURNED))
            case k.Assume() | p.Assume():
                self._assume(statement)
            case k.Barrier() | p.Sync():
                self._barrier(statement)
            case k.Unmodelled() | p.Unmodelled():
                self._unmodelled(statement)
            case k.Fence():
                self._fence(statement)

    def _fence(self, fence: k.Fence) -> None:
        if releases := self._releases:
            self._emit(fence.span, lambda t: releases.fence(t, fence))

    def _read(self, span: Span, access: Callable[[int | None], Action], polls: bool) -> None:
        """A thread that `polls`, and finds what it found before, lets the others go first."""
        resume = len(self.instructions) + 1
        update = access(resume if polls else None)

        def act(thread: Thread) -> int | None:
            update(thread)
            thread.position = resume
            return PAUSE if thread.spins else None

        self._emit(span, act if polls else update)

    def _havoc(self, havoc: k.Havoc) -> None:
        slot = self._slot(havoc.target)
        if self._execution.setup.strict and havoc.exchange:
            self._exchange(havoc, havoc.exchange)
            return
        if self._execution.setup.strict and not havoc.free:
            self._emit(havoc.span, lambda thread: thread.slots.__setitem__(slot, None))
            return
        if havoc.broadcast is not None:  # right wherever inference has relied on it
            self._emit(havoc.span, _assignment(slot, self.expression(havoc.broadcast)))
            return
        outer = self._bound
        turns = {f"turn {depth}": turn for depth, turn in enumerate(self._turns)}
        self._bound = outer | turns
        names = (*self._program.signature.coordinates(havoc.scope), *turns)
        value = Unknown(self._havocs[havoc], tuple(map(Var, names)), havoc.type)
        self._emit(havoc.span, _assignment(slot, self.expression(value)))
        self._bound = outer

    def _exchange(self, havoc: k.Havoc, exchange: k.Exchange) -> None:
        slot, resume = self._slot(havoc.target), len(self.instructions) + 1
        parts = (exchange.value, exchange.selector, exchange.width)
        operands = [self.expression(part) for part in parts]
        lanes = None if exchange.mask is None else self.expression(exchange.mask)
        loops = [(around.site, around.turn) for around in self._nest if around.turn is not None]

        warp = self._program.signature.warp

        def offer(thread: Thread) -> int | None:
            slots = thread.slots
            mask = None if lanes is None else attempt(lanes, slots)
            if lanes is not None and not (mask or 0) >> thread.trace.number % warp & 1:
                slots[slot] = None
                return None
            progress = (*(n for site, turn in loops for n in (site, slots[turn] or 0)), resume - 1)
            given = (attempt(operand, slots) for operand in operands)
            thread.offer = Offer(slot, havoc.type, exchange.operator, mask, progress, *given)
            thread.position = resume
            return PAUSE

        self._emit(havoc.span, offer)

    @contextmanager
    def _skippable(self, statement: object, end: _Label) -> Iterator[None]:
        """Where a test in it has no value, neither has anything that it assigns."""
        outer = self._skip
        own = self._calculations.of(statement) if self._execution.setup.strict else None
        if own and not own.exits:
            self._skip = end, tuple(map(self._slot, sorted(own.assigned)))
        yield
        self._skip = outer

    def _if(self, statement: k.If | p.If) -> None:  # IF-T and IF-F
        test, otherwise, end = self.expression(statement.condition), _Label(), _Label()
        with self._skippable(statement, end):
            self._emit(statement.span, _branch(test, otherwise, self._skip))
        outer, site = self._nest, len(self.instructions)
        self._nest = (*outer, Enclosure(site, None, True))
        self._body(statement.then)
        if statement.otherwise:
            self._emit(statement.span, lambda _: end.position)
        self._here(otherwise)
        self._nest = (*outer, Enclosure(site, None, False))
        self._body(statement.otherwise)
        self._nest = outer
        self._here(end)

    def _for(self, loop: k.For | p.For) -> None:  # FOR-1 and FOR-2
        low, high, step = map(self.expression, (loop.low, loop.high, loop.step))
        turn, variable, bound, stride = (self._fresh() for _ in range(4))
        block = _ending(Ending.BLOCKED)

        def advance(value: int, by: int) -> int:
            return value * by if loop.geometric else value + by

        def enter(thread: Thread) -> int | None:
            slots = thread.slots
            first, by = low(slots), step(slots)
            slots[variable], slots[bound], slots[stride] = first, high(slots), by
            return block(thread) if advance(first, by) == first else None

        def goes_on(slots: Slots) -> bool:
            values = cast(list[int], slots)
            if values[turn]:
                values[variable] = advance(values[variable], values[stride])
            return values[variable] < values[bound]

        self._emit(loop.span, enter)
        self._loop(loop.span, turn, goes_on, loop.body, {loop.variable: variable})

    def _while(self, loop: p.While) -> None:
        turn, outer = self._fresh(), self._bound
        self._bound = {**outer, loop.variable: turn}
        test = self.expression(loop.condition)
        self._bound = outer

        def goes_on(slots: Slots) -> bool:
            return slots[turn] != loop.limit and bool(test(slots))

        self._loop(loop.span, turn, goes_on, loop.body, {loop.variable: turn})

    def _loop(
        self,
        span: Span,
        turn: int,
        goes_on: Callable[[Slots], bool],
        body: Sequence[k.Statement | p.Statement],
        binds: dict[str, int],
    ) -> None:
        end = _Label()

        def again(thread: Thread) -> int:
            thread.slots[turn] = cast(int, thread.slots[turn]) + 1
            return start.position

        self._emit(span, _assignment(turn, lambda _: 0))
        start = self._here(_Label())
        self._emit(span, lambda thread: None if goes_on(thread.slots) else end.position)
        outer = self._bound, self._turns, self._nest
        self._nest = (*self._nest, Enclosure(start.position, turn, True))
        self._bound, self._turns = self._bound | binds, (*self._turns, turn)
        self._body(body)
        self._bound, self._turns, self._nest = outer
        self._emit(span, again)
        self._here(end)

    def _assume(self, statement: k.Assume | p.Assume) -> None:
        test, block = self.expression(statement.condition), _ending(Ending.BLOCKED)
        strict = self._execution.setup.strict

        def check(thread: Thread) -> int | None:
            holds = test(thread.slots) if strict else attempt(test, thread.slots)
            return block(thread) if holds == 0 else None

        self._emit(statement.span, check)

    def _barrier(self, barrier: k.Barrier | p.Sync) -> None:
        instance, resume = self._instance(barrier.span), len(self.instructions) + 1
        mask = None if barrier.mask is None else self.expression(barrier.mask)
        vote = barrier.vote if isinstance(barrier, k.Barrier) else None
        cast_vote = vote and (self._slot(vote.target), self.expression(vote.predicate))

        def wait(thread: Thread) -> int:
            slots = thread.slots
            # A mask that is not known must not prove a race: take it to order every lane.
            lanes = None if mask is None else attempt(mask, slots)
            members = -1 if lanes is None or lanes == (1 << barrier.width) - 1 else lanes
            certain = mask is None or lanes is not None
            here = instance(slots)
            thread.waiting = Passage(
                here, barrier.scope, barrier.width, members, certain, barrier.unordered,
                here if barrier.aligned else None,
            )  # fmt: skip
            if vote and cast_vote:
                thread.ballot = Ballot(cast_vote[0], vote.operator, attempt(cast_vote[1], slots))
            thread.position = resume
            return PAUSE

        self.meetings.active |= barrier.scope is Scope.CLUSTER
        self._emit(barrier.span, wait)

    def _signal(self, signal: k.Signal | p.Signal) -> None:
        span, resume = signal.span, len(self.instructions) + 1
        halts = asynchrony.signal(signal, self._site(span), self.meetings, self._instance(span))
        self.meetings.active = True

        def act(thread: Thread) -> int | None:
            thread.position = resume
            return PAUSE if halts(thread) else None

        self._emit(span, act)

    def _unmodelled(self, statement: k.Unmodelled | p.Unmodelled) -> None:
        may_order = not isinstance(statement, k.Unmodelled) or statement.may_order

        def skip(thread: Thread) -> None:
            self._execution.unmodelled[statement.span] = statement.reason
            thread.unmodelled += may_order
            if may_order:  # It could be the wait that covers them.
                thread.pending.events = []
            thread.view.doubts_all = self._execution.setup.strict

        self._emit(statement.span, skip)


def _branch(test: Evaluator, otherwise: _Label, skip: _Skip | None) -> Instruction:
    if skip is None:
        return lambda thread: None if test(thread.slots) else otherwise.position

    def branch(thread: Thread) -> int | None:
        if (holds := attempt(test, thread.slots)) is not None:
            return None if holds else otherwise.position
        for slot in skip[1]:
            thread.slots[slot] = None
        return skip[0].position

    return branch


def _assignment(slot: int, value: Evaluator) -> Action:
    def assign(thread: Thread) -> None:
        thread.slots[slot] = attempt(value, thread.slots)

    return assign


def _ending(ending: Ending) -> Instruction:
    def end(thread: Thread) -> int:
        thread.trace.ending = ending
        return PAUSE

    return end
