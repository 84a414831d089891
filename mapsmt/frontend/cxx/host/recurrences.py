"""What is known of a loop's variables at its head, from the values that one iteration leaves when
it starts from stand-ins. Like an index, a counter is taken not to overflow."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple

from mapsmt.core.expressions import (
    Address,
    Binary,
    Call,
    Cond,
    Convert,
    Expr,
    Num,
    Unary,
    Var,
    names,
    subexpressions,
)
from mapsmt.frontend.cxx.host.refutation import is_refuted
from mapsmt.frontend.cxx.host.terms import clauses, substitute
from mapsmt.frontend.cxx.host.unknowns import Unknowns
from mapsmt.frontend.cxx.syntax.arithmetic import ONE, ZERO, call, choice, exact

_MOST_STATES, _MOST_TESTS, _MOST_VALUES = 6, 3, 32


class Recurrence(NamedTuple):
    now: Expr
    """A symbol or an address, which stands for the value at the head."""
    first: Expr
    next: Expr


def name_of(stand_in: Expr) -> str:
    return stand_in.array if isinstance(stand_in, Address) else names(stand_in)[0]


# Counters


def describe(unknowns: Unknowns, own: Recurrence, going_on: Sequence[Expr]) -> None:
    """Give the symbol its facts. `going_on` holds whenever there is a further iteration."""
    now, first, _ = own
    if not isinstance(now, Var):
        return
    symbol = unknowns.symbols[now.name]
    variables = {n: unknowns.symbols[n].variable for n in names(*going_on, now)}
    tests = [part for each in going_on for part in clauses(each, variables)]
    is_closed = bool(tests) and names(tests[0]) == [now.name]
    steps = [unknowns.difference(each, now) for each in _alternatives(own.next)]
    values: list[tuple[int, int]] = []
    if (symbol.variable.high or 0) < 2**31 - 1 or None in steps:
        factor = _factor(own.next, now) if (symbol.variable.high or 0) >= 2**31 - 1 else None
        if factor is None:
            return
        symbol.facts = tuple(_of_scaling(unknowns, own, factor, tests))
        if isinstance(first, Num):
            values = [(each, 0) for each in _scaled(first.value, factor)]
    else:
        symbol.facts = tuple(_of_counting(own, [s for s in steps if s], symbol.variable.low == 0))
        if isinstance(first, Num) and len(steps) == 1 and steps[0]:
            values = [(first.value, steps[0])]
            symbol.links = tuple(_a_step_back(own, steps[0], tests[:is_closed]))
    # Where a caller decides when the loop ends, only the first value is the code's.
    unknowns.describe(now, takes=values if is_closed else [(v, 0) for v, _ in values[:1]])


def _a_step_back(own: Recurrence, step: int, tests: Sequence[Expr]) -> Iterator[Expr]:
    """A bound has held in the iteration before, which fixes where the counter ends."""
    for test in tests:
        name, before = name_of(own.now), exact("-", own.now, Num(step))
        if substitute(substitute(test, {name: before}), {name: own.first}) == ONE:
            yield substitute(test, {name: before})


def _alternatives(term: Expr) -> list[Expr]:
    if isinstance(term, Cond):
        return [*_alternatives(term.then), *_alternatives(term.otherwise)]
    return [term]


def _of_counting(own: Recurrence, steps: list[int], is_unsigned: bool) -> Iterator[Expr]:
    """An unsigned counter that goes down is often meant to wrap."""
    if all(step > 0 for step in steps):
        yield exact(">=", own.now, own.first)
    elif is_unsigned or not all(step < 0 for step in steps):
        return
    else:
        yield exact("<=", own.now, own.first)
    if len(set(steps)) == 1 and abs(steps[0]) > 1:
        yield exact("==", exact("%", exact("-", own.now, own.first), Num(abs(steps[0]))), ZERO)


def _factor(term: Expr, now: Var) -> int | None:
    """By how many bits a step shifts the value to the left."""
    match _unconverted(term):
        case Binary("<<" | ">>" as op, left, Num(by)) if _unconverted(left) == now and 0 < by < 64:
            return by if op == "<<" else -by
        case Binary("*" | "/" as op, left, Num(by)) | Binary("*" as op, Num(by), left):
            if _unconverted(left) == now and by > 1 and by.bit_count() == 1:
                return (by.bit_length() - 1) * (1 if op == "*" else -1)
    return None


def _unconverted(term: Expr) -> Expr:
    is_wide = isinstance(term, Convert) and term.type.bits >= 32
    return _unconverted(term.operand) if is_wide and isinstance(term, Convert) else term


def _of_scaling(
    unknowns: Unknowns, own: Recurrence, factor: int, tests: list[Expr]
) -> Iterator[Expr]:
    now, first, _ = own
    if _is_power(unknowns, first):
        onward = exact(">=" if factor > 0 else "<=", now, first)
        # A counter that doubled to 0 below a bound would stay there, and the loop never end.
        is_bounded = factor < 0 or any(_bounds(test, now) for test in tests)
        yield onward if is_bounded else exact("||", onward, exact("==", now, ZERO))
        yield _power(now)
    elif factor == -1:
        own_tests = [test for test in tests if names(test) == names(now)]
        variables = {name: unknowns.symbols[name].variable for name in names(now)}
        if is_refuted([*own_tests, exact("!=", exact("%", now, Num(2)), ZERO)], variables):
            yield exact("==", call("pow2", first), call("pow2", now))


def _bounds(test: Expr, now: Expr) -> bool:
    match test:
        case Binary("<" | "<=", lesser, _) | Binary(">" | ">=", _, lesser):
            return now in subexpressions(lesser)
        case Unary("!", Binary(">" | ">=", lesser, _) | Binary("<" | "<=", _, lesser)):
            return now in subexpressions(lesser)
    return False


def _power(term: Expr) -> Expr:
    return exact("||", exact("==", term, ZERO), Call("pow2", (term,)))


def _is_power(unknowns: Unknowns, term: Expr) -> bool:
    """Or 0."""
    match _unconverted(term):
        case Num(value):
            return value >= 0 and value.bit_count() <= 1
        case Var(name) as symbol:
            return _power(symbol) in unknowns.symbols[name].facts
        case Binary("/" | "*", left, Num(by)) if by > 0 and by.bit_count() == 1:
            return _is_power(unknowns, left)
        case Binary(">>" | "<<", left, Num()):
            return _is_power(unknowns, left)
    return False


def _scaled(first: int, factor: int) -> list[int]:
    values = [first]
    while len(values) < _MOST_VALUES and 0 < values[-1] < 2**32:
        values.append(values[-1] << factor if factor > 0 else values[-1] >> -factor)
    return values


# Variables that take a few values in turn


class Orbit(NamedTuple):
    members: list[int]
    """Positions among the recurrences."""
    states: list[tuple[Expr, ...]]
    """The values that they have together, in the order in which they come."""
    returns_to: int | None
    """The state after the last, if each state has just one after it."""


def orbit_of(recurrences: Sequence[Recurrence], is_older: Callable[[Expr], bool]) -> Orbit | None:
    """Buffers that change places, indices that flip and flags that are lowered are in it."""
    members = list(range(len(recurrences)))
    while members:
        own = {recurrences[n].now for n in members}
        closed = [
            n
            for n in members
            if all(
                leaf in own or is_older(leaf)
                for value in _alternatives(recurrences[n].next)
                for leaf in subexpressions(value)
                if isinstance(leaf, Var | Address)
            )
        ]
        if closed != members:
            members = closed
            continue
        states, last = _explored([recurrences[n] for n in members])
        if len(states) <= _MOST_STATES:
            return Orbit(members, states, last)
        counts = [len(set(values)) for values in zip(*states, strict=True)]
        members = [n for n, count in zip(members, counts, strict=True) if count < max(counts)]
    return None


def _explored(own: Sequence[Recurrence]) -> tuple[list[tuple[Expr, ...]], int | None]:
    states, last, is_a_line = [tuple(each.first for each in own)], 0, True
    for state in states:
        values = {name_of(each.now): value for each, value in zip(own, state, strict=True)}
        successors = list(dict.fromkeys(_successors([each.next for each in own], values)))
        is_a_line &= len(successors) == 1
        states += (each for each in successors if each not in states)
        last = states.index(successors[0])
        if len(states) > _MOST_STATES:
            break
    return states, last if is_a_line else None


def _successors(terms: list[Expr], values: Mapping[str, Expr]) -> Iterator[tuple[Expr, ...]]:
    """A test that the values do not settle goes both ways, alike in all the terms."""
    tests = list(dict.fromkeys(test for term in terms for test in _tests(term)))
    known = {test: substitute(test, values) for test in tests}
    open_ = [test for test in tests if not isinstance(known[test], Num)]
    if len(open_) > _MOST_TESTS:
        yield from (tuple(Num(n) for _ in terms) for n in range(_MOST_STATES + 1))  # too many
        return
    for truths in itertools.product((ONE, ZERO), repeat=len(open_)):
        known.update(zip(open_, truths, strict=True))
        yield tuple(substitute(_picked(term, known), values) for term in terms)


def _tests(term: Expr) -> list[Expr]:
    return (
        [term.test, *_tests(term.then), *_tests(term.otherwise)] if isinstance(term, Cond) else []
    )


def _picked(term: Expr, known: Mapping[Expr, Expr]) -> Expr:
    while isinstance(term, Cond):
        term = term.otherwise if known[term.test] == ZERO else term.then
    return term


def by_phase(phase: Var, values: Sequence[Expr]) -> Expr:
    term = values[-1]
    for number in reversed(range(len(values) - 1)):
        if values[number] != term:
            term = choice(exact("==", phase, Num(number)), values[number], term)
    return term


def link(unknowns: Unknowns, phase: Var, orbit: Orbit, own: Recurrence) -> Expr | None:
    """How the phase follows from a counter."""
    step = unknowns.difference(own.next, own.now) if isinstance(own.now, Var) else None
    if not step or orbit.returns_to is None or not unknowns.symbols[name_of(own.now)].facts:
        return None
    count, start = exact("/", exact("-", own.now, own.first), Num(step)), Num(orbit.returns_to)
    period = Num(len(orbit.states) - orbit.returns_to)
    later = (
        start if period == ONE else exact("+", exact("%", exact("-", count, start), period), start)
    )
    return exact(
        "==", phase, choice(exact("<", count, start), count, later) if start.value else later
    )
