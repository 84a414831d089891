"""The preconditions that every sensible caller of a kernel meets, as far as one array goes.

Each is read off the indices and the guards of that array. None bounds the size of the problem, and
none is about a flag or a mode.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence

from mapsmt.algebra.linear import (
    ONE,
    ZERO,
    const,
    content,
    factors,
    monomial,
    parts,
    plus,
    polynomial,
)
from mapsmt.algebra.rewriting import Substitution
from mapsmt.algebra.terms import DATA, Op, Term, mentions, walk
from mapsmt.checking.grading.layout import Layout
from mapsmt.checking.grading.outline import VARYING, Outline, limits
from mapsmt.checking.grading.preconditions import (
    Kind,
    Precondition,
    comparing,
    promising,
    stating,
    written,
)
from mapsmt.core.expressions import Binary, Call, Num
from mapsmt.core.protocol import Mode
from mapsmt.core.signature import Space
from mapsmt.phases.paths import Occurrence

_MAX_MULTIPLE = 1024
_PERIODS = [1 << n for n in range(1, 10)]


def candidates(outline: Outline, array: str) -> list[Precondition]:
    """The likeliest first."""
    accesses, layout = outline.accesses(array), Layout(outline, array)
    found = (
        *_strides(layout),
        *_signs(outline, layout, accesses),
        *_tables(outline, accesses),
        *_multiples(outline, layout, accesses),
        *_powers_of_two(outline, accesses),
        *_tiles(outline, accesses),
    )
    return list(dict.fromkeys(found))


def _strides(layout: Layout) -> Iterator[Precondition]:
    for stride, extent, is_size in layout.steps():
        if is_size or mentions(extent.length, parts(stride)[1]):
            continue
        if extent.length is not ONE:
            yield comparing(Kind.STRIDE, stride, ">=", extent.length)
        else:
            yield comparing(Kind.STRIDE, monomial(parts(stride)[1]), ">", ZERO)


def _signs(
    outline: Outline, layout: Layout, accesses: Sequence[Occurrence]
) -> Iterator[Precondition]:
    """Of what goes into an index or an extent, or is compared with a coordinate or a turn."""
    tests = (t for t in walk(*(o.guard for o in accesses)) if t.op is Op.LE and t.flags & VARYING)
    counted = [test for test in tests if not test.flags & DATA]
    extents = [step.extent.length for step in layout.steps() if not step.is_size]
    used = outline.parameters_in(*(i for o in accesses for i in o.indices), *counted, *extents)
    yield from (comparing(Kind.SIGN, parameter, ">=", ZERO) for parameter in used)
    yield from (comparing(Kind.SIGN, parameter, ">", ZERO) for parameter in used)


def _tables(outline: Outline, accesses: Sequence[Occurrence]) -> Iterator[Precondition]:
    inference, signature = outline.subject.inference, outline.launched
    terms = [term for o in accesses for term in (o.guard, *o.indices)]
    entries: dict[str, list[Term]] = defaultdict(list)
    for term in walk(*terms):
        source = inference.sources.get(term.name[1:]) if term.op is Op.APP else None
        if source and source.initial and source.rank == 1 and term.args[-1].flags & VARYING:
            entries[source.array].append(term)
    for name, loads in entries.items():
        table = signature.array(name)
        is_input = inference.written is not None and name not in inference.written
        if table.floats or table.space is not Space.GLOBAL or not is_input:
            continue
        placed = {o.touch.statement.mode for o in accesses if _places(loads, o)}
        # A kernel that compares entries with one another expects repeats.
        tests = (term for term in walk(*terms) if term.op is Op.EQ)
        compared = any(sum(m in loads for m in parts(test.args[0])[1]) > 1 for test in tests)
        if placed == {Mode.WRITE} and not compared:
            yield promising("distinct", table)
        ends = (t for t in walk(*(o.guard for o in accesses)) if t.op is Op.LE)
        if placed and any(_is_span(end.args[0], loads) for end in ends):
            yield promising("sorted", table)


def _is_span(difference: Term, loads: Sequence[Term]) -> bool:
    """Whether a test is of where a segment ends, so that it has two entries of the table."""
    return sum(term in loads for term in walk(difference)) > 1


def _places(loads: Sequence[Term], access: Occurrence) -> bool:
    return any(mentions(index, loads) for index in access.indices)


def _multiples(
    outline: Outline, layout: Layout, accesses: Sequence[Occurrence]
) -> Iterator[Precondition]:
    """A size that is also tested element by element is meant to have any value."""
    steps: dict[tuple[Term, int], None] = {}
    for counter, bound, _ in (limit for o in accesses for limit in limits(o.guard)):
        steps[bound, content(counter)] = None
    for stride, extent, is_size in layout.steps():
        if extent.tile > 1:
            steps[stride if is_size else extent.length, extent.tile] = None
    any_value = {size for size, step in steps if step == 1}
    shares = (outline.definitions.get(size, ZERO) for size in outline.blocks.values())
    tested = [limit.bound for o in outline.accesses() for limit in limits(o.guard)]
    grid = [share for share in shares if not mentions(share, outline.parameters_in(*tested))]
    for term in walk(*(term for o in accesses for term in (o.guard, *o.indices)), *grid):
        if term.op in (Op.DIV, Op.MOD):
            terms = parts(term.args[0])[1]
            if not term.flags & VARYING:
                steps[polynomial(0, terms), term.data] = None
            for index, size in outline.threads.items():
                if terms.get(index) == 1:
                    steps[size, term.data] = None
    for size, step in sorted(steps, key=lambda pair: pair[1]):
        if _is_open_size(outline, size) and size not in any_value and 1 < step <= _MAX_MULTIPLE:
            remainder = Binary("%", written(size), Num(step))
            yield stating(Kind.MULTIPLE, Binary("==", remainder, Num(0)))


def _is_open_size(outline: Outline, size: Term) -> bool:
    if size in outline.threads.values():
        return outline.is_free(size)
    return outline.parameters.issuperset(factors(size))


def _powers_of_two(outline: Outline, accesses: Sequence[Occurrence]) -> Iterator[Precondition]:
    """Of sizes that serve as masks, or are halved or doubled up to."""
    for term in walk(*(term for o in accesses for term in (o.guard, *o.indices))):
        halved = term.op in (Op.QUOT, Op.LE) and any(
            part.op is Op.POW and part.data == 2 for part in parts(term.args[-1])[1]
        )
        if halved or term.op in (Op.BITAND, Op.BITXOR):
            for size in (m for operand in term.args for m in parts(operand)[1]):
                if size.op is Op.VAR and _is_open_size(outline, size):
                    yield stating(Kind.MULTIPLE, Call("pow2", (written(size),)))


def _tiles(outline: Outline, accesses: Sequence[Occurrence]) -> Iterator[Precondition]:
    for thread, size in outline.threads.items():
        if outline.is_free(size):
            widths = sorted({*_widths(outline, thread, accesses), *_periods(thread, accesses)})
            yield from (
                comparing(Kind.TILE, size, "==", const(n)) for n in widths if n <= size.high
            )


def _widths(outline: Outline, thread: Term, accesses: Sequence[Occurrence]) -> Iterator[int]:
    """How many values of a thread's coordinate the writes have room for. That is up to the next
    greater constant by which anything else steps, under the same parameters."""
    writes = [o for o in accesses if o.indices and o.touch.statement.mode is not Mode.READ]
    shifts: dict[Term, set[int]] = defaultdict(set)
    for constant, terms in (parts(o.indices[-1]) for o in writes):
        shifts[polynomial(0, terms)].add(constant)
    for index, constants in shifts.items():
        terms = parts(index)[1]
        for product, coefficient in terms.items():
            own, weight = _split(product)
            divided = own.op in (Op.DIV, Op.MOD) and own.args[0] is thread
            if own is not thread and not divided:
                continue
            if own.op is Op.MOD:
                others = (other for other in terms if other is not product)
                yield from [own.data] * (not any(mentions(other, [thread]) for other in others))
                continue
            steps = [c for m, c in terms.items() if m.flags & VARYING and _split(m)[1] is weight]
            alike = constants | shifts.get(ZERO, set()) if len(terms) == 1 else constants
            steps += [constant - min(constants) for constant in alike if weight is ONE]
            greater = [step for step in steps if step > coefficient > 0 == step % coefficient]
            if greater:
                yield min(greater) // coefficient * (own.data if divided else 1)


def _periods(thread: Term, accesses: Sequence[Occurrence]) -> Iterator[int]:
    """After how many threads a write repeats itself, as one under `if (x % 32 == 0)` does."""
    for access in (o for o in accesses if o.touch.statement.mode is not Mode.READ):
        found = walk(access.guard, *access.indices)
        lanes = [term for term in found if term.op is Op.MOD and mentions(term, [thread])]
        for period in _PERIODS if lanes else ():
            moved = Substitution({thread: plus(thread, period)})
            if all(moved(term) is term for term in (*lanes, *access.indices)):
                yield period
                break


def _split(product: Term) -> tuple[Term, Term]:
    """The factors that vary, and the others."""
    own = factors(product)
    return (
        monomial(factor for factor in own if factor.flags & VARYING),
        monomial(factor for factor in own if not factor.flags & VARYING),
    )
