"""Runs lowered host code on symbols. Branches run one after the other, and their states are joined.

Calls, loops and launches have modules of their own, and reach the rest through `Machine`.
"""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from mapsmt.core import kernel as k
from mapsmt.core.expressions import Address, Expr, IntType, Num, Var
from mapsmt.core.signature import ANONYMOUS
from mapsmt.core.span import Span
from mapsmt.core.work import Cost, spend
from mapsmt.frontend.cxx.host.logs import Log
from mapsmt.frontend.cxx.host.memory import Memory
from mapsmt.frontend.cxx.host.operators import Operators
from mapsmt.frontend.cxx.host.program import Program
from mapsmt.frontend.cxx.host.records import Record
from mapsmt.frontend.cxx.host.regions import Kind, Region
from mapsmt.frontend.cxx.host.state import State, joined, opposite
from mapsmt.frontend.cxx.host.statements import (
    RESULT,
    THIS,
    Allocate,
    Call,
    Operand,
    Procedure,
    Start,
    Storage,
    Throw,
    Try,
    Unread,
)
from mapsmt.frontend.cxx.syntax import kinds
from mapsmt.frontend.cxx.syntax.nodes import Node
from mapsmt.frontend.cxx.syntax.outline import qualified
from mapsmt.frontend.cxx.syntax.prelude import is_prelude

_ANY = IntType(128, signed=True)
"""The type of a variable of the lowering."""
_OF_THE_DEVICE = (kinds.Kind.DEVICE_ATTRIBUTE, kinds.Kind.CONSTANT_ATTRIBUTE)
TEMPORARY = "a variable that does not outlast its expression"
_MOST_STEPS = 400_000


class TooCostlyError(Exception):
    """A call has used up its steps."""


@dataclass(slots=True)
class Frame:
    function: Node
    procedure: Procedure
    call: Span | None
    values: dict[str, Expr]
    regions: dict[str, Region] = field(default_factory=dict)
    made: list[Region] = field(default_factory=list)
    exits: dict[str, list[State]] = field(default_factory=dict)
    """The states that have left each open block."""
    summarised: dict[k.Loop, object] = field(default_factory=dict)
    """What each loop that could not be unrolled was last seen to change."""


class Mark(NamedTuple):
    """A point to which a run can go back."""

    state: State
    lists: list[tuple[list[State] | list[Record], int]]


class Machine(ABC):
    def __init__(self, program: Program) -> None:
        self.program, self.memory = program, Memory()
        self.unknowns = self.memory.unknowns
        self.operators = Operators(self.unknowns)
        self.frames: list[Frame] = []
        self.is_reached = True
        self.records: list[Record] = []
        self.thrown: list[list[State]] = []
        """For each open `try`, the states from which an exception may come."""
        self.steps, self.limit, self.most = 0, math.inf, _MOST_STEPS
        """So far, for the present call, and for the run. A call counts for more steps the more
        objects there are."""
        self.granted = _MOST_STEPS
        """What `most` started as."""
        self.unfollowed: dict[Node, bool] = {}
        """The functions that may also be called in ways that were not followed, and whether such a
        call may make their arguments overlap."""
        self.unseen: set[str] = set()
        """The functions with no body that may have set a size."""
        self.exposures = 0
        """How many of the exposed regions have been searched for what may be called."""
        self.notes: dict[Hashable, object] = {}
        """What models of the libraries remember."""
        self._statics: dict[object, Region] = {}
        self._constants: dict[Region, dict[Region, Log]] = {}

    @abstractmethod
    def call(self, call: Call) -> None: ...

    @abstractmethod
    def unread(self, code: Unread) -> None: ...

    @abstractmethod
    def loop(self, statement: k.Loop) -> None: ...

    @abstractmethod
    def attempt(self, statement: Try) -> None: ...

    @abstractmethod
    def start(self, launch: Start) -> None: ...

    # Control

    def enter(self, function: Node, procedure: Procedure, call: Call) -> None:
        values = dict(zip(procedure.parameters, (a.address for a in call.arguments), strict=False))
        for name, operand in ((THIS, call.this), (RESULT, call.result)):
            if operand is not None:
                values[name] = operand.address
        frame = Frame(function, procedure, call.span if self.frames else None, values)
        self.frames.append(frame)
        try:
            self.run(procedure.body)
        finally:
            self.frames.pop()
        for region in frame.made:
            self.memory.state.logs.pop(region, None)

    def run(self, body: k.Body) -> None:
        self.steps += len(body)
        spend(Cost.HOST, len(body))
        for statement in body:
            if not self.is_reached:
                return
            if self.steps > min(self.limit, self.most):
                raise TooCostlyError
            self._step(statement)

    def either(self, ways: Iterable[tuple[Sequence[Expr], Callable[[], object]]]) -> None:
        """Go each way under its conditions, of which those of just one hold."""
        before, ends = self.memory.state, []
        self.steps += len(before.logs) // 16
        for conditions, go in ways:
            self.memory.state, self.is_reached = before.copy(), True
            self.memory.state.conditions += tuple(conditions)
            go()
            ends += [self.memory.state] * self.is_reached
        self.join(ends, len(before.conditions))

    def join(self, states: Sequence[State], depth: int) -> None:
        self.is_reached = bool(states)
        if states:
            self.memory.state = joined(states, self.unknowns, depth)

    def assume(self, condition: Expr) -> None:
        state = self.memory.state
        self.is_reached &= condition != Num(0)
        state.conditions += (condition,) * (not isinstance(condition, Num))

    def may_throw(self) -> None:
        for states in self.thrown:
            states.append(self.memory.state.copy())

    def mark(self) -> Mark:
        lists: list[list[State] | list[Record]] = [self.records, *self.thrown]
        lists += (each for frame in self.frames[-1:] for each in frame.exits.values())
        return Mark(self.memory.state.copy(), [(each, len(each)) for each in lists])

    def go_back(self, mark: Mark) -> None:
        self.memory.state, self.is_reached = mark.state.copy(), True
        for each, length in mark.lists:
            del each[length:]

    # Statements

    def _step(self, statement: k.Statement) -> None:
        memory, frame, value = self.memory, self.frames[-1], self.value
        match statement:
            case k.Load(target, k.Bytes(address, bits, is_pointer, is_volatile)):
                found = memory.load(value(address), bits, is_pointer)
                frame.values[target] = self._changed(found, bits) if is_volatile else found
            case k.Store(k.Bytes(address, bits, is_pointer), stored):
                memory.store(value(address), value(stored), bits, is_pointer)
            case k.Declare(name):
                self._local(name, statement)
            case k.Assign(target, assigned) if target in frame.procedure.merged:
                memory.store(self._variable(target).address, value(assigned), _ANY)
            case k.Assign(target, assigned):
                frame.values[target] = value(assigned)
            case Call():
                self.call(self._bound(statement))
            case k.If(condition, then, otherwise):
                self._branch(value(condition), then, otherwise)
            case k.Block(label, body):
                depth, frame.exits[label] = len(memory.state.conditions), []
                try:
                    self.run(body)
                finally:
                    exits = frame.exits.pop(label)
                self.join([*exits, *[memory.state] * self.is_reached], depth)
            case k.Break(label):
                frame.exits[label].append(memory.state)
                self.is_reached = False
            case k.Loop():
                self.loop(statement)
            case k.Havoc(target, bits):
                frame.values[target] = self.unknowns.number(ANONYMOUS, bits)
            case k.Copy(destination, source, size):
                memory.copy(value(destination), value(source), value(size))
            case k.Fill(destination, byte, size):
                memory.fill(value(destination), value(byte), value(size))
            case Allocate(target=target, type=of):
                frame.values[target] = memory.new("", Kind.ALLOCATED, of, statement).address
            case Start(kernel=kernel, grid=grid, block=block, arguments=arguments):
                self.start(Start(
                    kernel=value(kernel), grid=self._at(grid), block=self._at(block),
                    arguments=tuple(a and self._at(a) for a in arguments), span=statement.span,
                ))  # fmt: skip
            case Unread(named=named, results=results, functions=functions):
                self.unread(Unread(
                    named=tuple(map(self._at, named)), results=tuple(map(self._at, results)),
                    functions=tuple(map(value, functions)), text=statement.text,
                ))  # fmt: skip
            case Try():
                self.attempt(statement)
            case Throw():
                self.may_throw()
                self.is_reached = False
            case k.Return() | k.Assume():
                self.is_reached = isinstance(statement, k.Assume)
            case _:
                self.unread(Unread())

    def _branch(self, test: Expr, then: k.Body, otherwise: k.Body) -> None:
        holds = bool(test.value) if isinstance(test, Num) else self.memory.state.decides(test)
        if holds is not None:
            return self.run(then if holds else otherwise)
        for body, rest, otherwise_holds in (
            (then, otherwise, opposite(test)),
            (otherwise, then, test),
        ):
            if not self.thrown and self.program.is_dead_end(body):
                self.assume(otherwise_holds)
                return self.run(rest)
        ways = ((test,), lambda: self.run(then)), ((opposite(test),), lambda: self.run(otherwise))
        return self.either(ways)

    def _changed(self, found: Expr, bits: IntType) -> Expr:
        """A volatile object may hold another value at each read."""
        if origins := self.unknowns.mentioned(found):
            return self.unknowns.somewhere(ANONYMOUS, None, origins).address
        return self.unknowns.number(ANONYMOUS, bits)

    def _at(self, operand: Operand) -> Operand:
        return Operand(operand.type, self.value(operand.address), *operand[2:])

    def _bound(self, call: Call) -> Call:
        function = call.function
        return Call(
            function=function if isinstance(function, Node) else self.value(function),
            this=call.this and self._at(call.this),
            arguments=tuple(map(self._at, call.arguments)),
            result=call.result and self._at(call.result),
            is_virtual=call.is_virtual,
            span=call.span,
        )

    # Names

    def value(self, expression: Expr) -> Expr:
        frame = self.frames[-1]
        match expression:
            case Var(name) if name in frame.procedure.merged:
                return self.memory.load(self._variable(name).address, _ANY)
            case Var(name):
                # It has none if the path that would have given it one has ended.
                return frame.values.get(name) or self.unknowns.number(ANONYMOUS, _ANY)
            case Address(name):
                return (frame.regions.get(name) or self._named(name)).address
            case Num():
                return expression
        return self.operators.apply(expression, self.value)

    def _variable(self, name: str) -> Region:
        frame = self.frames[-1]
        if name not in frame.regions:
            site = None if name in frame.procedure.carried else TEMPORARY
            frame.regions[name] = self.memory.new("", Kind.LOCAL, None, site)
            frame.made.append(frame.regions[name])
        return frame.regions[name]

    def _local(self, name: str, site: object = None) -> Region:
        frame = self.frames[-1]
        label, of, *_ = frame.procedure.storage[name]
        frame.regions[name] = region = self.memory.new(label, Kind.LOCAL, of, site)
        frame.made.append(region)
        return region

    def _named(self, name: str) -> Region:
        storage = self.frames[-1].procedure.storage[name]
        if storage.declaration is None and storage.text is None:
            return self._local(name)
        return self.static(storage)

    def static(self, storage: Storage) -> Region:
        """A function, a string, or a variable that outlasts calls."""
        key: object = storage.text
        if (named := storage.declaration) is not None:
            is_shared = named.kind == kinds.Kind.VARIABLE and named.is_external
            is_named = named.kind == kinds.Kind.OVERLOADS or (is_shared and not named.template)
            key = (named.kind, qualified(named, named.name)) if is_named else named.canonical
        if key not in self._statics:
            self._statics[key] = region = self.unknowns.region(
                storage.label, Kind.CONSTANT, storage.type
            )
            region.text, region.declaration = storage.text, named
            region.is_function = named is not None and named.kind != kinds.Kind.VARIABLE
            if named is not None and not region.is_function:
                self._introduce(region, named)
        region = self._statics[key]
        for each, log in self._constants.get(region, {}).items():
            self.memory.state.logs.setdefault(each, log)
        return region

    def _introduce(self, region: Region, variable: Node) -> None:
        source, own = self.program.source(variable), variable.definition or variable
        is_constant = source.keeps_its_value(variable)
        if any(map(own.marked, _OF_THE_DEVICE)) and not own.type.is_const:
            region.kind = Kind.DEVICE
            region.is_on_device = source.is_written_by_kernels(variable.canonical)
        elif not (is_constant and self._initialise(region, own)):
            region.kind, region.is_exposed = Kind.GLOBAL, not is_prelude(own.position.file)
            region.is_visible = not _is_sealed(own, self.program)

    def _initialise(self, region: Region, variable: Node) -> bool:
        """Its initialiser ran at a time of which nothing is known."""
        procedure = self.program.procedure(variable)
        if procedure is None:
            return False
        memory, now, was_reached = self.memory, self.memory.state, self.is_reached
        memory.state, region.kind = State(Log(), now.variables), Kind.ALLOCATED
        limit, self.limit = self.limit, math.inf
        this = Operand(variable.type, region.address)
        self.enter(variable, procedure, Call(function=variable, this=this))
        logs, is_made = memory.state.logs, self.is_reached
        memory.state, self.is_reached, self.limit = now, was_reached, limit
        if is_made:
            region.kind = Kind.CONSTANT
            for each in memory.reach(logs[region].held if region in logs else ()):
                each.is_exposed |= each.kind is not Kind.CONSTANT
            self._constants[region] = {region: logs.get(region) or Log()}
        return is_made


def _is_sealed(variable: Node, program: Program) -> bool:
    """Whether it is a static variable of a function that has no way to hand on or to launch a
    kernel that it keeps there, as a cache of kernels' attributes does."""
    owner = variable.parent
    if owner is None or owner.kind not in kinds.FUNCTIONS or owner in program.leading:
        return False
    return owner.result_type.category in ("void", "bool", "integer") and owner.result_type.size < 8
