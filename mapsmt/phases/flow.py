"""From a protocol to its flow: names become terms, and what binds the whole run is set apart."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from mapsmt.algebra import logic
from mapsmt.algebra.arithmetic import mod, mul, power, shift_right
from mapsmt.algebra.counting import first_failure, is_convex
from mapsmt.algebra.from_syntax import Translator, call, without_overflow, wrapping
from mapsmt.algebra.linear import ONE, ZERO, add, const, variable
from mapsmt.algebra.logic import FALSE, TRUE, all_of, and_, conjuncts, eq, lt, ne, or_
from mapsmt.algebra.ranges import implied_ranges, within
from mapsmt.algebra.rewriting import substitute
from mapsmt.algebra.symbols import Symbols
from mapsmt.algebra.terms import INF, THREAD, Bound, Op, Term, walk
from mapsmt.core import protocol as p
from mapsmt.core.expressions import Expr, names
from mapsmt.core.limits import Deadline, allow_deep_recursion
from mapsmt.core.signals import Ordering
from mapsmt.core.work import Cost, spend
from mapsmt.phases.levels import Level
from mapsmt.phases.nodes import Barrier, Body, Branch, Fence, Gap, Gate, Node, Repeat, Step, Touch
from mapsmt.phases.pairing import paired
from mapsmt.phases.pairs import Pair, copier, side_of


@dataclass(frozen=True, slots=True)
class Flow:
    protocol: p.Protocol
    symbols: Symbols
    pair_conditions: tuple[Expr, ...]
    """The assumptions that speak of both threads."""
    body: Body
    has_flags: bool = False

    def pair(self, level: Level) -> Pair:
        return Pair(self.symbols, self.pair_conditions, level)


def lower(protocol: p.Protocol, deadline: Deadline | None = None, cap: int | None = None) -> Flow:
    """With `cap`, the arithmetic is that of bit-vectors: names that have no bounds are taken to be
    smaller than it in magnitude, and signed overflow wraps."""
    allow_deep_recursion()
    symbols = Symbols(protocol.signature)
    stated = [assumption.condition for assumption in protocol.signature.assumptions]
    of_pair = [c for c in stated if any(map(side_of, names(c)))]
    lowering = _Lowering(protocol, symbols, deadline or Deadline(), wraps=cap is not None)
    binding = lowering.binding([c for c in stated if not any(c is other for other in of_pair)])
    for term in list(symbols.terms.values()) if cap else ():
        if cap and term.high - term.low == INF:
            binding += within(term, -cap + 1, cap - 1)
    symbols.assume(binding)
    body = lowering.body(protocol.body, {})
    return Flow(protocol, symbols, tuple(of_pair), body, lowering.has_flags)


def _is_plain(condition: Term) -> bool:
    """Whether it is about the signature alone."""
    return all(t.op is not Op.APP or t.name == "pow2()" for t in walk(condition))


class _Lowering:
    def __init__(
        self, protocol: p.Protocol, symbols: Symbols, deadline: Deadline, wraps: bool
    ) -> None:
        self._convert = wrapping if wraps else without_overflow
        self._protocol, self._symbols, self._deadline = protocol, symbols, deadline
        self._arrays = {array.name: array for array in protocol.signature.arrays}
        self._binding: set[int] = set()
        self._loops = 0
        self.has_flags = False

    def _translator(self, scope: Mapping[str, Term]) -> Translator:
        signature = self._protocol.signature
        return Translator(
            lambda name: scope.get(name) or self._symbols[name],
            lambda name: self._arrays.get(name) or signature.array(name),
            self._convert,
        )

    def binding(self, stated: list[Expr]) -> list[Term]:
        """The assumptions of the signature, and those outside all loops and conditions."""
        translator = self._translator({})
        found = [translator.truth(condition) for condition in stated]
        found.append(translator.defined(*stated))
        scope: dict[str, Term] = {}
        for statement in self._protocol.body:
            if isinstance(statement, p.Let):
                scope[statement.name] = self._translator(scope).number(statement.value)
            elif isinstance(statement, p.Assume) and statement.about is None:
                translator = self._translator(scope)
                condition = translator.truth(statement.condition)
                parts = conjuncts(translator.defined(statement.condition), condition)
                found += filter(_is_plain, parts)
                if all(map(_is_plain, parts)):
                    self._binding.add(id(statement))
        return found

    def body(
        self, body: p.Body, scope: Mapping[str, Term], known: Translator | None = None
    ) -> Body:
        outermost = body is self._protocol.body
        translator = known or self._translator(scope)
        result: list[Node] = []
        for statement in body:
            spend(Cost.SPLIT)
            self._deadline.check()
            if isinstance(statement, p.Let):
                scope = {**scope, statement.name: translator.number(statement.value)}
                result += _gate(statement, translator.defined(statement.value))
                translator = self._translator(scope)
            elif not (outermost and id(statement) in self._binding):
                result += self._statement(statement, scope, translator)
        return tuple(result)

    def _statement(
        self, statement: p.Statement, scope: Mapping[str, Term], to: Translator
    ) -> Iterator[Node]:
        match statement:
            case p.Access(indices=indices, size=size, value=value, barrier=name):
                flag = statement.found, statement.left, statement.start, statement.expected
                parts = value, name, *flag
                more = [None if part is None else to.number(part) for part in parts]
                touch = Touch(statement, tuple(map(to.number, indices)), to.number(size), *more)
                yield from _gate(statement, to.defined(*indices, size, *filter(None, parts)))
                self.has_flags |= statement.found is not None
                if statement.volatile:
                    yield Fence(p.Fence(ordering=Ordering.ACQUIRE, span=statement.span), True)
                yield touch
            case p.Fence():
                yield Fence(statement)
            case p.Commit():
                yield Step(statement)
            case p.Await(spared):
                step = Step(statement, amount=to.number(spared))
                yield from (*_gate(statement, to.defined(spared)), step)
            case p.Signal(_, name, amount):
                step = Step(statement, to.number(name), to.number(amount))
                yield from (*_gate(statement, to.defined(name, amount)), step)
            case p.Sync(mask=None):
                yield Barrier(statement)
            case p.Sync(mask=mask) if mask is not None:
                lanes = to.number(mask)
                lane = mod(self._symbols.thread_number(), statement.width)
                own, one, other = (
                    _has_bit(lanes, each, statement.width)
                    for each in (lane, *(copier(side, THREAD)(lane) for side in (1, 2)))
                )
                includes = and_(one, other)
                barrier = Barrier(statement, other if lanes.is_const else TRUE, logic.not_(own))
                yield barrier if includes is TRUE else Branch(statement, includes, (barrier,), ())
            case p.If(condition, then, otherwise):
                test = to.truth(condition)
                yield from _gate(statement, to.defined(condition))
                yes = () if test is FALSE else self.body(then, scope, to)
                no = () if test is TRUE else self.body(otherwise, scope, to)
                yield from paired(Branch(statement, test, yes, no))
            case p.For():
                yield from self._for(statement, scope, to)
            case p.While():
                yield from self._while(statement, scope)
            case p.Assume(condition, about):
                holds = to.truth(condition)
                holds = and_(to.defined(condition), holds)
                yield from _gate(statement, logic.fact(holds, f"?{about}") if about else holds)
            case p.Return():
                yield Gate(statement, FALSE)
            case p.Unmodelled():
                yield Gap(statement)

    def _turn(self, name: str, last: Bound) -> Term:
        return variable(f"{name}#{self._loops}", 0, last, THREAD)

    def _for(self, loop: p.For, scope: Mapping[str, Term], to: Translator) -> Iterator[Node]:
        low, high, step = map(to.number, (loop.low, loop.high, loop.step))
        self._loops += 1
        turn = self._turn(loop.variable, INF)
        if not loop.geometric:
            value, moves, rises = add(low, mul(step, turn)), ne(step, ZERO), lt(ZERO, step)
        else:
            value, moves = mul(low, _power(step, turn)), ne(mul(low, step), low)
            rises = or_(lt(ZERO, low), logic.le(step, ZERO))
        yield from _gate(loop, and_(to.defined(loop.low, loop.high, loop.step), moves))
        last: Bound = INF
        if loop.geometric and low.low > 0 and step.low > 1 and high.high != INF:
            last = int(max(high.high, 0)).bit_length()
        monotone = not loop.geometric or step.low > 0
        yield from self._repeat(loop, scope, turn, value, lt(value, high), last, monotone)
        # A variable that moves away from its bound never gets there.
        yield from _gate(loop, or_(logic.le(high, low), rises))

    def _while(self, loop: p.While, scope: Mapping[str, Term]) -> Iterator[Node]:
        self._loops += 1
        turn = self._turn(loop.variable, INF)
        condition = self._translator({**scope, loop.variable: turn}).truth(loop.condition)
        last = INF if loop.limit is None else loop.limit - 1
        yield from self._repeat(loop, scope, turn, turn, condition, last, False)

    def _repeat(
        self,
        loop: p.For | p.While,
        scope: Mapping[str, Term],
        any_turn: Term,
        value: Term,
        condition: Term,
        last: Bound,
        monotone: bool,
    ) -> Iterator[Node]:
        known = implied_ranges([condition])
        if known is None or last < 0:
            return
        implied = known.get(any_turn, (0, INF))[1]
        count = first_failure(condition, any_turn)
        if count and last < implied:
            count = logic.minimum(count, const(int(last) + 1))
        last = min(last, implied)
        turn = self._turn(loop.variable, last)
        tests = [(t, monotone or is_convex(t, any_turn)) for t in conjuncts(condition)]
        whole, convex, rest, value = (
            substitute(term, {any_turn: turn})
            for term in (
                condition,
                all_of(test for test, is_so in tests if is_so),
                all_of(test for test, is_so in tests if not is_so),
                value,
            )
        )
        instance, bound = (variable(f"{any_turn.name}.{role}", 0, last) for role in ("at", "any"))
        number = self._loops
        body = self.body(loop.body, {**scope, loop.variable: value})
        given = loop.last if isinstance(loop, p.While) else None
        final = None if given is None else self._translator(scope).number(given)
        yield Repeat(loop, turn, instance, bound, whole, convex, rest, count, body, number, final)


def _gate(statement: p.Statement, condition: Term) -> list[Node]:
    return [] if condition is TRUE else [Gate(statement, condition)]


def _power(base: Term, exponent: Term) -> Term:
    if base.is_const and base.data > 1:
        return power(base.data, exponent)
    later = logic.ite(eq(exponent, ONE), base, call("pow", [base, exponent]))
    return logic.ite(eq(exponent, ZERO), ONE, later)


def _has_bit(mask: Term, lane: Term, width: int) -> Term:
    if not mask.is_const:
        return eq(mod(shift_right(mask, lane), 2), ONE)
    return all_of(ne(lane, const(bit)) for bit in range(width) if not mask.data >> bit & 1)
