"""The symbols and the regions of one run of host code, and terms over them.

A pointer is a term: the `Address` of a region and an offset, or a choice between such.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import NamedTuple

from mapsmt.algebra import linear
from mapsmt.algebra.from_syntax import Translator, high_bound, low_bound, wrapping
from mapsmt.algebra.terms import Op, Term, walk
from mapsmt.core.expressions import (
    Address,
    Binary,
    Cond,
    Convert,
    Expr,
    IntType,
    Num,
    Var,
    operands,
    subexpressions,
)
from mapsmt.core.signature import ANONYMOUS, Array, Variable
from mapsmt.frontend.cxx.host.regions import START, Kind, Offset, Region, part_at
from mapsmt.frontend.cxx.syntax.arithmetic import ONE, ZERO, exact, negation
from mapsmt.frontend.cxx.syntax.types import Type

FLAG = IntType(1, signed=False)
OFFSET = IntType(48, signed=True)
ALIGNMENT = 256
"""Of what `cudaMalloc` gives."""
_MAX_TERM = 80


@dataclass(slots=True)
class Symbol:
    variable: Variable
    born: int
    facts: tuple[Expr, ...] = ()
    """What holds of it wherever it is used."""
    links: tuple[Expr, ...] = ()
    """Further facts, which are worth an assumption only where they tell buffers apart."""
    origins: frozenset[Region] = frozenset()
    """Where it may point, if it is taken as a pointer."""
    is_a_guess: bool = False
    """For the phase of a loop: whether those after the first may never come."""
    is_extent: bool = False
    """Whether it is a size or a stride of a tensor."""
    source: object = None
    """Where in memory it was found."""


class Target(NamedTuple):
    """One of the things that a pointer may be. With no region, it is a plain number or null."""

    tests: tuple[Expr, ...]
    region: Region | None
    offset: Expr


def is_small(term: Expr) -> bool:
    parts = [term]
    for part in parts:
        if len(parts) > _MAX_TERM:
            return False
        parts += operands(part)
    return True


class Unknowns:
    def __init__(self) -> None:
        self.symbols: dict[str, Symbol] = {}
        self.searched = 0
        """The sizes of the sets that were made or searched, until they are counted as steps."""
        self.regions: dict[str, Region] = {}
        self.clock = 0
        """Counts what is made, so that a loop can tell what is older than itself."""
        self.distances: dict[Expr, tuple[Expr, Expr]] = {}
        """The differences of pointers that are not known to be in one region."""
        self._pointees: dict[Expr, Region] = {}
        self._residues: dict[Region, Var] = {}
        self._algebra = Translator(self._term_of, Array, _as_index)

    # Making

    def _named(self, label: str) -> str:
        self.clock += 1
        return f"{label}#{self.clock}"

    def between(self, label: str, low: int | None, high: int | None) -> Var:
        name = self._named(label)
        self.symbols[name] = Symbol(Variable(name, low, high, label=label), self.clock)
        return Var(name)

    def number(self, label: str, bits: IntType, origins: frozenset[Region] = frozenset()) -> Var:
        made = self.between(label, bits.low, bits.high)
        self.symbols[made.name].origins = origins
        return made

    def flag(self, label: str = ANONYMOUS) -> Var:
        return self.number(label, FLAG)

    def describe(self, symbol: Var, label: str = "", takes: Iterable[tuple[int, int]] = ()) -> None:
        own = self.symbols[symbol.name]
        label, takes = label or own.variable.label, tuple(takes) or own.variable.takes
        own.variable = replace(own.variable, label=label, takes=takes)

    def region(self, label: str, kind: Kind, of: Type | None = None, site: object = None) -> Region:
        made = Region(self._named(label), label, kind, of, self.clock, site=site)
        made.is_exposed = made.is_visible = kind in (Kind.INPUT, Kind.GLOBAL)
        self.regions[made.name] = made
        return made

    def somewhere(
        self, label: str, of: Type | None, origins: Iterable[Region], site: object = None
    ) -> Region:
        """A region that may lie in any of the `origins`."""
        made = self.region(label, Kind.UNKNOWN, of, site)
        made.origins = frozenset().union(*(each.places for each in origins))
        made.places = made.origins | {made}
        self.searched += 32 * len(made.origins)  # These two sets stay in memory.
        for each in made.origins:
            each.is_an_origin = True
        made.is_exposed = made.is_visible = any(each.is_exposed for each in made.origins)
        return made

    def behind(self, holder: Region, at: Offset = START, within: int = 0) -> Region:
        """What the pointer at a place pointed to when it came from outside."""
        key = at.constant, at.rest, within
        if key not in holder.found:
            part = part_at(holder.type, at.constant)
            of = part.type.target if part.type and part.type.is_address and not within else None
            made = holder.found[key] = self.region(holder.label + part.path, Kind.INPUT, of)
            made.holder, made.at, made.within = holder, at, within
            made.member = member_name(holder, part.members)
        return holder.found[key]

    # Terms

    def mentioned(self, *terms: Expr) -> frozenset[Region]:
        """The regions into which the terms may point."""
        match terms:
            case (Num() | Var(),):
                return frozenset()
            case (Address(name),):
                return self.regions[name].places
        found = (self.regions[e.array] for e in _values(terms) if isinstance(e, Address))
        return frozenset().union(*(region.places for region in found))

    def targets(self, pointer: Expr, tests: tuple[Expr, ...] = ()) -> list[Target]:
        match pointer:
            case Address(name):
                return [Target(tests, self.regions[name], ZERO)]
            case Num():
                return [Target(tests, None, pointer)]
            case Cond(test, then, otherwise):
                return [
                    target
                    for side, holds in ((then, test), (otherwise, negation(test)))
                    if negation(holds) not in tests and holds not in map(negation, tests)
                    for target in self.targets(side, (*tests, holds))
                ]
            case Convert(operand, IntType(64)):
                return self.targets(operand, tests)
            case Binary("+" | "-" as op, left, right) if not self.mentioned(right):
                if self.distances and (crossed := self._across(op, left, right)):
                    return self.targets(crossed, tests)
                found = self.targets(left, tests)
                return [each._replace(offset=exact(op, each.offset, right)) for each in found]
            case Binary("+", left, right) if not self.mentioned(left):
                return self.targets(Binary("+", right, left), tests)
        return [Target(tests, *self._rounded(pointer))]

    def _across(self, op: str, start: Expr, step: Expr) -> Expr | None:
        """A pointer that is moved by its distance from another may land in that one's region."""
        if op == "+" and self.distances.get(step, (None, None))[1] == start:
            return self.distances[step][0]
        ends = (self.distances[e] for e in subexpressions(step) if e in self.distances)
        own, moved = self.mentioned(start), exact(op, start, step)
        others = [each for pair in ends if own & self.mentioned(*pair) for each in pair]
        if others and moved not in self._pointees:
            self._pointees[moved] = self.somewhere(ANONYMOUS, None, self.mentioned(start, *others))
        return self._pointees[moved].address if others else None

    def _rounded(self, pointer: Expr) -> tuple[Region, Expr]:
        """A pointer that was worked out as a number, as to round it up."""
        bases = {e for e in subexpressions(pointer) if isinstance(e, Address)}
        if len(bases) == 1:
            region = self.regions[bases.pop().array]
            split = _split(pointer, self.residue(region))
            if split is not None and split[0] == 1:
                return region, exact("-", split[1], self.residue(region))
        if pointer not in self._pointees:
            held = (self.symbols[e.name].origins for e in _values([pointer]) if isinstance(e, Var))
            made = self.somewhere(ANONYMOUS, None, self.mentioned(pointer).union(*held))
            made.is_exposed = made.is_visible = True
            self._pointees[pointer] = made
        return self._pointees[pointer], ZERO

    def residue(self, region: Region) -> Expr:
        """Its address, modulo `ALIGNMENT`."""
        if region.kind is Kind.ALLOCATED and region.is_on_device:
            return ZERO
        if region not in self._residues:
            self._residues[region] = self.between(ANONYMOUS, 0, ALIGNMENT - 1)
        return self._residues[region]

    def without_address(self, number: Expr) -> Expr | None:
        """A number that is worked out from one address, if only its alignment matters."""
        bases = {e for e in subexpressions(number) if isinstance(e, Address)}
        split = len(bases) == 1 and _split(number, self.residue(self.regions[bases.pop().array]))
        return split[1] if split and split[0] == 0 else None

    def offset(self, region: Region, written: Expr) -> Offset:
        if isinstance(written, Num):
            return Offset(written.value)
        term = self._algebra.number(written)
        constant = linear.parts(term)[0]
        rest = linear.plus(term, -constant)
        if rest is linear.ZERO:
            return Offset(constant)
        first: Expr = written
        while isinstance(first, Binary) and first.operator in ("+", "-"):
            first = first.left
        array = part_at(region.type, first.value if isinstance(first, Num) else 0).array
        if array is None or linear.content(rest) >= len(array):
            return Offset(constant, rest, written)
        return Offset(constant, rest, written, array.start, array.stop)

    def bounded(self, term: Expr, bits: IntType) -> Expr:
        """The term if it is small, and else an unknown that may have its value."""
        if is_small(term):
            return term
        if not (origins := self.mentioned(term)):
            bounds = self._algebra.number(term)
            low, high = max(bounds.low, bits.low), min(bounds.high, bits.high)
            return self.between(
                ANONYMOUS, *((int(low), int(high)) if low <= high else (None, None))
            )
        if bits.bits < 64:
            return self.number(ANONYMOUS, bits, origins)
        (_, region, offset), *others = self.targets(term)
        if others or region is None:
            return self.somewhere(ANONYMOUS, None, origins).address
        return exact("+", region.address, self.multiple_of(self.divisor(offset)))

    def divisor(self, term: Expr) -> int:
        return linear.content(self._algebra.number(term)) or 1

    def multiple_of(self, step: int) -> Expr:
        return exact("*", self.number(ANONYMOUS, OFFSET), Num(step))

    def difference(self, one: Expr, other: Expr) -> int | None:
        term = linear.sub(self._algebra.number(one), self._algebra.number(other))
        return term.data if term.is_const else None

    def apart_by(self, one: Expr, other: Expr) -> list[str]:
        """The symbols on which the difference depends."""
        term = linear.sub(self._algebra.number(one), self._algebra.number(other))
        return [each.name for each in walk(term) if each.op is Op.VAR and each.name in self.symbols]

    def facts_of(self, terms: Sequence[Expr], linked: bool = False) -> list[Expr]:
        """Of the symbols in the terms, and of those in the facts."""
        found: dict[Expr, None] = {}
        seen, pending = set[str](), list(terms)
        for term in pending:
            for name in (e.name for e in subexpressions(term) if isinstance(e, Var)):
                if name not in seen:
                    seen.add(name)
                    own = self.symbols[name]
                    facts = (*own.facts, *own.links * linked)
                    found.update(dict.fromkeys(facts))
                    pending += facts
        return list(found)

    def _term_of(self, name: str) -> Term:
        own = self.symbols[name].variable
        return linear.variable(name, low_bound(own.low), high_bound(own.high))


def member_name(region: Region, members: Sequence[str]) -> str:
    """What other functions would call a part of the region."""
    return members[-1] if members else region.label * (region.kind is Kind.GLOBAL)


def _as_index(term: Term, conversion: Convert) -> Term:
    """Like a kernel's index, one of the host is taken not to overflow."""
    return term if conversion.type.bits >= 32 else wrapping(term, conversion)


def _values(terms: Iterable[Expr]) -> Iterator[Expr]:
    """The leaves that go into the values, which those of a test do not."""
    pending = list(terms)
    while pending:
        match term := pending.pop():
            case Cond(_, then, otherwise):
                pending += (then, otherwise)
            case Binary("==" | "!=" | "<" | "<=" | ">" | ">=" | "&&" | "||"):
                pass
            case Binary(_, left, right):
                pending += (left, right)
            case Convert(operand):
                pending.append(operand)
            case Var() | Address():
                yield term


def _split(term: Expr, residue: Expr) -> tuple[Fraction, Expr] | None:
    """The term as `scale * P + rest`, where its one address is `P + residue`, with `P` aligned."""
    if not any(isinstance(e, Address) for e in subexpressions(term)):
        return Fraction(0), term
    match term:
        case Address():
            return Fraction(1), residue
        case Convert(operand, IntType(64)):
            return _split(operand, residue)
        case Binary(op, left, right):
            one, other = _split(left, residue), _split(right, residue)
            if one is None or other is None:
                return None
            (scale, rest), (other_scale, by) = one, other
            if op in ("+", "-"):
                return scale + (other_scale if op == "+" else -other_scale), exact(op, rest, by)
            if other_scale or not isinstance(by, Num) or by.value < 0:
                return None
            factor = 1 << min(by.value, 64) if op in ("<<", ">>") else by.value + (op == "&")
            if op in ("*", "<<"):
                return scale * factor, exact(op, rest, by)
            divides = factor.bit_count() == 1 and (scale * ALIGNMENT / factor).denominator == 1
            if divides and op in ("/", ">>"):
                return scale / factor, exact(">>", rest, Num(factor.bit_length() - 1))
            if divides and op in ("%", "&"):
                return Fraction(0), exact("&", rest, exact("-", Num(factor), ONE))
    return None
