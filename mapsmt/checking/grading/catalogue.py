"""The conditions that a careful caller meets, as far as one array goes.

Each is read off the indices and the guards of that array. None is about a flag or a mode. A gap
here costs a precondition, and so leaves a race `latent`.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from functools import cached_property

from mapsmt.algebra.from_syntax import Translator
from mapsmt.algebra.linear import ONE, ZERO, const, content, factors, parts, plus, polynomial
from mapsmt.algebra.rewriting import Substitution
from mapsmt.algebra.symbols import Symbols
from mapsmt.algebra.terms import DATA, Op, Term, mentions, walk
from mapsmt.checking.grading import layout
from mapsmt.checking.grading.conditions import (
    Condition,
    Kind,
    comparing,
    quoted,
    stating,
    written,
)
from mapsmt.checking.grading.outline import (
    VARYING,
    Outline,
    coordinates,
    indices,
    split,
    writes,
)
from mapsmt.checking.grading.roles import Roles, bounded_by
from mapsmt.checking.grading.tables import Tables
from mapsmt.core.expressions import Binary, Call, Num, Var, names
from mapsmt.core.signature import HOST, Array, Order, Promise, Signature, Space
from mapsmt.frontend.text.spelling import spell
from mapsmt.phases.paths import Occurrence

_MAX_MULTIPLE = 1024
_LEAST_TILE = 16
"""A smaller step along the only axis of a block is taken for a mistake."""


def not_negative(parameter: Term) -> Condition:
    return comparing(Kind.SIGN, parameter, ">=", ZERO, "negative")


def not_zero(parameter: Term) -> Condition:
    return comparing(Kind.SIZE, parameter, ">", ZERO, "0")


def whole_warps(sizes: Sequence[Term], warp: int, known: Sequence[Condition]) -> list[Condition]:
    """For the sizes of a block that nothing in sight gives."""
    found = [_power_of_two(size) for size in sizes]
    if len(sizes) == 1 and all(each.kind is not Kind.TILE for each in known):
        found.append(_multiple(sizes[0], warp))
    return found


def flat_blocks(outline: Outline, sizes: Sequence[Term], array: str) -> Iterator[Condition]:
    """Where no index into shared memory has a thread's `y` or `z`, the block has one row."""
    signature = outline.subject.program.signature
    shared = [name for name in outline.accesses if signature.array(name).space is Space.SHARED]
    places = indices(each for name in shared for each in outline.accesses[name])
    for thread, size in list(outline.threads.items())[1:] if array in shared else ():
        if size in sizes and not any(mentions(place, [thread]) for place in places):
            yield comparing(Kind.TILE, size, "==", ONE, "above {}")


def _power_of_two(size: Term) -> Condition:
    otherwise = f"{quoted(size)} is not a power of two"
    return stating(Kind.MULTIPLE, Call("pow2", (written(size),)), otherwise)


def _multiple(size: Term, step: int) -> Condition:
    says = Binary("==", Binary("%", written(size), Num(step)), Num(0))
    return stating(Kind.MULTIPLE, says, f"{quoted(size)} is not a multiple of {step}")


def conversions(
    signature: Signature, symbols: Symbols, used: Collection[str]
) -> Iterator[Condition]:
    """That the kernel gets the very size from which the host computes the launch."""
    for parameter, value in _definitions(signature, symbols).items():
        is_plain = parameter.op is Op.VAR and not value.flags & DATA
        if is_plain and parameter.name in used and value.high > parameter.high:
            says = Binary("<=", written(value), Num(int(parameter.high)))
            yield stating(Kind.LIMIT, says, f"{quoted(parameter)} gets more than its type holds")


def _definitions(signature: Signature, symbols: Symbols) -> dict[Term, Term]:
    """What the host computes launch sizes and parameters from, if nothing is cut off."""
    found, translator = {}, Translator(symbols.__getitem__, signature.array, lambda term, _: term)
    for assumption in signature.assumptions:
        match assumption.condition:
            case Binary("==", Var(name), value) if "@" not in "".join((name, *names(value))):
                found[symbols[name]] = translator.number(value)
    return found


def orders(roles: Roles, tables: Tables) -> Iterator[Condition]:
    for table in tables.unique:
        is_offsets, label = table in tables.offsets, table.label or table.name
        order: Order = "sorted" if is_offsets else "distinct"
        otherwise = f"`{label}` falls" if is_offsets else f"`{label}` has repeats"
        is_named = not (table.floats or table.name.startswith("*"))
        offered = is_named and _is_one_column(roles, tables, table)
        says = Promise(order, table.name)
        yield Condition(f"{order}({spell(label)})", Kind.TABLE, says, otherwise, offered)


def _is_one_column(roles: Roles, tables: Tables, table: Array) -> bool:
    """Real data has repeats across the fields of a record, across the rows of a batch, and in a
    table whose entries the kernel tests."""
    loads = tables.loads(table)
    places = [parts(load.args[-1]) for load in loads]
    rows = {polynomial(0, terms) for _, terms in places}
    if len(rows) != 1 or content(row := rows.pop()) != table.unit or roles.weighs(row):
        return False
    if table in tables.offsets:
        return True
    rest = Substitution(dict.fromkeys(loads, ZERO))
    others = walk(*map(rest, indices(roles.accesses)), enter=lambda t: t.op not in (Op.REM, Op.MOD))
    is_tested = any(mentions(access.guard, loads) for access in roles.accesses)
    return len(loads) == 1 and not is_tested and coordinates(row).isdisjoint(others)


class Catalogue:
    """`outline` is in the kernel's own terms, so that a condition holds for all its launches."""

    def __init__(self, outline: Outline, launched: Signature) -> None:
        self._outline, self._launched = outline, launched
        self._sizes, symbols = bounded_by(outline), outline.subject.symbols
        self._declared = [symbols[variable.name] for variable in launched.parameters]
        self._definitions = _definitions(launched, symbols)
        self.exact: dict[str, set[str]] = {}
        """For each array, the strides whose dense values are known."""

    def about(self, array: str) -> list[Condition]:
        roles = Roles(self._outline, self._sizes, array)
        found = (
            *self._strides(roles, array),
            *self._multiples(roles),
            *self._tiles(writes(roles.accesses)),
        )
        return list(dict.fromkeys(found))

    def _strides(self, roles: Roles, array: str) -> Iterator[Condition]:
        outline, exact, inexact = self._outline, set[Term](), set[Term]()
        named = Substitution({
            size: value
            for size in outline.blocks.values()
            if (value := self._definitions.get(size)) in outline.parameters(*self._declared)
            and not value.name.startswith(HOST)
        })  # fmt: skip
        strides = [each for each in self._declared if each in roles.strides]
        for step in layout.steps(outline, roles.accesses, strides):
            own, length = outline.parameters(step.stride), named(step.length)
            if not own:
                yield from self._capacity(step)
            elif any(self._holds_only(each, step) for each in own) and not mentions(length, own):
                margin = parts(step.stride)[0]
                stride, length = plus(step.stride, -margin), plus(length, -margin)
                if length is not ONE:  # That much is `not_zero`.
                    yield comparing(Kind.STRIDE, stride, ">=", length, "below {}")
                (exact if step.is_exact and step.stride in own else inexact).update(own)
        self.exact[array] = {each.name for each in exact - inexact}

    def _holds_only(self, parameter: Term, step: layout.Step) -> bool:
        """One that bounds anything but what it steps over is a size, and no stride."""
        return self._sizes.get(parameter, set()) <= coordinates(step.inner.value)

    def _capacity(self, step: layout.Step) -> Iterator[Condition]:
        """Where a constant or the block is the stride, a size can be too great for it."""
        outline = self._outline
        is_size = step.length.op is Op.VAR and step.length not in outline.threads.values()
        if step.stride.is_const:
            fits = step.stride.data > 1
        else:
            fits = step.stride in outline.threads.values() and bool(outline.parameters(step.length))
        if is_size and fits:
            yield comparing(Kind.LIMIT, step.length, "<=", step.stride, "above {}")

    def _multiples(self, roles: Roles) -> Iterator[Condition]:
        outline, terms = self._outline, [*indices(roles.accesses)]
        terms += (access.guard for access in roles.accesses)
        steps = [(bound, content(counter)) for counter, bound in roles.limits]
        shares = (self._definitions.get(size, ZERO) for size in outline.blocks.values())
        untested = [
            each
            for each in shares
            if mentions(each, roles.parameters) and not mentions(each, self._sizes)
        ]
        packed: list[tuple[Term, int]] = []
        for term in walk(*terms, *untested):
            if term.op in (Op.DIV, Op.MOD):
                own = parts(term.args[0])[1]
                steps += [] if term.flags & VARYING else [(polynomial(0, own), term.data)]
                packed += [(split(m)[1], term.data) for m in own if m.flags & VARYING]
                packed += [(size, term.data) for at, size in outline.threads.items() if at in own]
            elif term.op in (Op.BITAND, Op.BITXOR) or _halves(term):
                sizes = (size for each in term.args for size in parts(each)[1])
                yield from map(_power_of_two, filter(self._is_open, sizes))
        steps = [(size, step) for size, step in steps if not roles.has_any_value(size)]
        for size, step in (*steps, *packed):
            if self._is_open(size) and 1 < step <= _MAX_MULTIPLE:
                yield _multiple(size, step)

    def _is_open(self, size: Term) -> bool:
        return size in self._free or set(factors(size)) == set(self._outline.parameters(size))

    @cached_property
    def _free(self) -> list[Term]:
        """The sizes of the block that are not constants in sight."""
        fixed = {each.name for each in self._launched.parameters if each.low == each.high}
        return [s for s in self._outline.threads.values() if s.op is Op.VAR and s.name not in fixed]

    def _tiles(self, accesses: Sequence[Occurrence]) -> Iterator[Condition]:
        steps = list(layout.tiles(self._outline, accesses))
        for thread, size in self._outline.threads.items():
            is_alone = all(
                other.high == 1 or other is size for other in self._outline.threads.values()
            )
            widths = [s.stride.data for s in steps if s.length is size and s.stride.is_const]
            widths += () if is_alone else _periods(thread, accesses)
            least = _LEAST_TILE if is_alone else 2
            if size in self._free and (width := min((n for n in widths if n >= least), default=0)):
                yield comparing(Kind.TILE, size, "==", const(width), "above {}")


def _halves(term: Term) -> bool:
    """Whether a size is halved, or is doubled up to."""
    inner = parts(term.args[-1])[1] if term.op in (Op.QUOT, Op.LE) else ()
    return any(part.op is Op.POW and part.data == 2 for part in inner)


def _periods(thread: Term, accesses: Sequence[Occurrence]) -> Iterator[int]:
    """After how many threads a write repeats itself, as one under `if (x % 32 == 0)` does."""
    for access in accesses:
        found = walk(access.guard, *access.indices)
        lanes = [term for term in found if term.op is Op.MOD and mentions(term, [thread])]
        for period in sorted({term.data for term in lanes}):
            moved = Substitution({thread: plus(thread, period)})
            if all(moved(term) is term for term in (*lanes, *access.indices)):
                yield period
