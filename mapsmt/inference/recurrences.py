"""The value of a loop's variables at the head of turn k, from how one turn changes them.

A variable that adds, multiplies, divides, toggles or counts round gets a closed form. Any other
becomes an unknown function of the turn, and of just those coordinates that it depends on, so that
it stays uniform if it was. Its range and the stride of its changes are kept.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Container, Iterable, Iterator
from dataclasses import dataclass
from enum import Enum, auto

from mapsmt.algebra.arithmetic import div, mod, mul, power, quot
from mapsmt.algebra.from_syntax import typed
from mapsmt.algebra.linear import ONE, ZERO, add, const, parts, plus, scale, sub, variable
from mapsmt.algebra.logic import FALSE, eq, ite, le, maximum, minimum, not_
from mapsmt.algebra.machine import convert, wrap
from mapsmt.algebra.progressions import TURN, closed_forms
from mapsmt.algebra.rewriting import Substitution, substitute
from mapsmt.algebra.terms import (
    BLOCK,
    DATA,
    HEAD,
    INF,
    OPEN,
    THREAD,
    Op,
    Range,
    Term,
    mentions,
    walk,
)
from mapsmt.core.expressions import IntType
from mapsmt.core.work import Cost, spend
from mapsmt.inference import catching_up

_WORD = 64
"""After this many multiplications or divisions, a machine integer has nothing left to change."""
_SMALL_STEP = 1 << 16
_MAX_PERIOD = 8


class Form(Enum):
    LINEAR = auto()  # or another closed form that costs the solver little
    COSTLY = auto()  # geometric, or wrapping round a narrow type
    ABSTRACT = auto()


@dataclass(slots=True)
class Recurrence:
    """`head` is `first` in turn 0, and in each later turn what `next` was in the turn before."""

    head: Term
    first: Term
    next: Term
    closed: Term = ZERO
    form: Form = Form.LINEAR


def closure(terms: Iterable[Term], by_head: dict[Term, Recurrence]) -> list[Recurrence]:
    """The recurrences that `terms` depend on."""
    found: dict[Term, Recurrence] = {}
    pending = list(terms)
    while pending:
        heads = walk(*pending, enter=lambda term: bool(term.flags & HEAD))
        new = {head: by_head[head] for head in heads if head in by_head and head not in found}
        found |= new
        pending = [recurrence.next for recurrence in new.values()]
    return list(found.values())


def is_converted(recurrence: Recurrence) -> bool:
    """Whether a turn converts the value to a type, so that it may wrap."""
    return any(term.op is Op.CONVERT for term in walk(recurrence.next, enter=_has_head))


def is_modest(recurrence: Recurrence) -> bool:
    """Whether it holds no data and no great constant, and is never converted."""
    terms = walk(recurrence.first, recurrence.next)
    return not any(
        term.flags & DATA or term.op in (Op.CONVERT, Op.UNSIGNED) or abs(parts(term)[0]) >> 32
        for term in terms
        if term.op < Op.BOOL
    )


def sharers(terms: Iterable[Term], own: Iterable[Term]) -> list[Term]:
    """The variables in `terms`, but for `own`, that may differ from thread to thread."""
    varying, excluded = THREAD | BLOCK | HEAD, set(own)
    found = walk(*terms, enter=lambda term: bool(term.flags & varying))
    chosen = [t for t in found if t.op is Op.VAR and t.flags & varying and t not in excluded]
    return sorted(chosen, key=lambda term: term.order)


class Solver:
    """Fills in `closed` and `form`. `turns` are the turns of the loops around, and then this
    one's. With `thorough`, it also follows the stages and parities of a pipeline."""

    def __init__(
        self,
        recurrences: list[Recurrence],
        turns: list[Term],
        rising: set[Term],
        fresh: Callable[[], str],
        thorough: bool = False,
    ) -> None:
        self._thorough = thorough
        self._all = {recurrence.head: recurrence for recurrence in recurrences}
        self._turns, self._turn, self._rising, self._fresh = turns, turns[-1], rising, fresh
        self._closed: dict[Term, Term] = {}
        self._reads = {
            head: [term for term in walk(r.next, enter=_has_head) if term in self._all]
            for head, r in self._all.items()
        }
        self._sharers: dict[Term, list[Term]] = {}

    def solve(self) -> None:
        waits_for = {head: set(reads) - {head} for head, reads in self._reads.items()}
        self._stalling()
        while open_heads := [head for head in self._all if head not in self._closed]:
            ready = [head for head in open_heads if waits_for[head] <= self._closed.keys()]
            known = Substitution(self._closed)
            for head in ready:
                self._single(self._all[head], known(self._all[head].next))
            if not ready:
                self._cycle(open_heads, known)

    def _settle(self, recurrence: Recurrence, closed: Term, form: Form = Form.LINEAR) -> None:
        spend(Cost.INFER, 1 + len(self._reads[recurrence.head]))
        recurrence.closed, recurrence.form = closed, form
        self._closed[recurrence.head] = closed

    def _stalling(self) -> None:
        """Settle variables that step together while a test on themselves holds, as in
        `if (t < n) { n /= 2; gap *= 2; }`. Once it fails they stay, and so it fails for good. They
        have thus made some number of steps: one for each turn, unless the test fails there."""
        groups: dict[Term, list[Recurrence]] = {}
        for r in self._all.values():
            if r.next.op is Op.ITE and r.head in r.next.args[1:]:
                test, then, otherwise = r.next.args
                test, step = (test, then) if otherwise is r.head else (not_(test), otherwise)
                groups.setdefault(test, []).append(Recurrence(r.head, r.first, step))
        for test, free in groups.items():
            own = {r.head for r in free}
            used = set(walk(test, *(r.next for r in free), enter=_has_head)) & self._all.keys()
            changes = (
                term.flags & DATA or mentions(term, [self._turn])
                for term in (test, *(r.next for r in free))
            )
            if not (used <= own and mentions(test, own)) or any(changes):
                continue
            Solver(free, self._turns, set(), self._fresh).solve()
            if any(r.form is Form.ABSTRACT for r in free):
                continue
            made = typed(self._fresh(), self._arguments(*free), IntType(64, False), OPEN)
            so_far = Substitution({self._turn: minimum(made, self._turn)})
            goes_on = substitute(test, {r.head: so_far(r.closed) for r in free})
            for r in free:
                self._settle(
                    self._all[r.head], ite(goes_on, r.closed, so_far(r.closed)), Form.ABSTRACT
                )

    def _single(self, recurrence: Recurrence, following: Term) -> None:
        head, first, turn = recurrence.head, recurrence.first, self._turn
        if not mentions(following, [head]):
            previous = substitute(following, {turn: plus(turn, -1)})
            return self._settle(recurrence, ite(eq(turn, ZERO), first, previous))
        bare, kind = unconverted(following, recurrence)
        step = sub(bare, head)
        # A first value outside the type is converted only from the second turn on.
        at_first = eq(turn, ZERO) if kind and convert(first, kind) is not first else FALSE
        if not mentions(step, [head, turn]):
            closed = add(first, mul(step, turn))
            closed = convert(closed, kind) if kind else closed
            wraps = kind and kind.bits < 32
            form = Form.COSTLY if wraps else Form.LINEAR
            return self._settle(recurrence, ite(at_first, first, closed), form)
        if self._thorough and (closed_form := self._in_pipeline(recurrence, following)):
            return self._settle(recurrence, closed_form)
        if closed_form := self._geometric(recurrence, bare, kind):
            return self._settle(recurrence, ite(at_first, first, closed_form), Form.COSTLY)
        extent = _invariant_range(recurrence, following)
        if closed_form := self._cyclic(recurrence, following, extent):
            return self._settle(recurrence, closed_form)
        group, nexts = [recurrence], [following]
        if self._periodic(group, nexts) or self._progresses(group, nexts):
            return None
        if not self._kept(recurrence, following):
            self._abstract(recurrence, following, extent)
        return None

    def _in_pipeline(self, recurrence: Recurrence, following: Term) -> Term | None:
        """A counter that catches up with a bound, or one that takes the same steps as another."""
        head, step = recurrence.head, sub(recurrence.next, recurrence.head)
        for other in map(self._all.__getitem__, self._closed):
            if other.form is not Form.ABSTRACT and step is sub(other.next, other.head):
                return add(recurrence.first, sub(other.closed, other.first))
        if following.flags & DATA:
            return None
        return catching_up.closed_form(head, recurrence.first, sub(following, head), self._turn)

    def _geometric(self, recurrence: Recurrence, bare: Term, kind: IntType | None) -> Term | None:
        head, first = recurrence.head, recurrence.first
        exponent = minimum(self._turn, const(_WORD))
        constant, coefficients = parts(bare)
        factor = coefficients.get(head, 0)
        if not constant and len(coefficients) == 1 and factor > 1:
            closed = mul(first, power(factor, exponent))
            if kind is None or (head in self._rising and type(kind) is IntType and kind.bits >= 32):
                return closed  # It stays below a bound, and is assumed to fit as an index does.
            return wrap(closed, kind) if factor % 2 == 0 else None
        inner = () if kind or bare.flags & DATA else walk(bare, enter=_has_head)
        for divisor in sorted({term.data for term in inner if term.op is Op.DIV}):
            whole = power(divisor, exponent)
            if bare is quot(head, const(divisor)):
                return quot(first, whole)
            if bare is div(head, divisor):
                below_zero = scale(quot(scale(first, -1, -1), whole), -1, -1)
                return ite(le(ZERO, first), quot(first, whole), below_zero)
        return None

    def _cyclic(self, recurrence: Recurrence, following: Term, extent: Range) -> Term | None:
        """Counting round, or flipping between two values."""
        first, turn = recurrence.first, self._turn
        head = variable(recurrence.head.name, *extent, HEAD)
        following = substitute(following, {recurrence.head: head})
        if head.is_const:
            return head
        if (total := add(following, head)).is_const:
            return ite(eq(mod(turn, 2), ZERO), first, sub(total, first))
        counts = following.op is Op.MOD and 0 <= first.low <= first.high < following.data
        if counts and (step := sub(following.args[0], head)).is_const:
            return mod(add(first, mul(step, turn)), following.data)
        return None

    def _periodic(self, group: list[Recurrence], following: list[Term]) -> bool:
        """Settle variables that repeat every few turns, as buffers that are rotated do."""
        if any(term.flags & DATA or mentions(term, [self._turn]) for term in following):
            return False
        rows = [[recurrence.first for recurrence in group]]
        while len(rows) < 3 or rows[-1] != rows[1]:
            # Values that are not plain may grow fast, and repeat early if they ever do.
            plain = all(term.is_const or term in rows[0] for term in rows[-1])
            if len(rows) > (_MAX_PERIOD + 1 if plain else 3):
                return False
            advance = Substitution({r.head: v for r, v in zip(group, rows[-1], strict=True)})
            rows.append([advance(term) for term in following])
        phase = mod(self._turn, len(rows) - 2)
        for recurrence, first, *later in zip(group, *rows[:-1], strict=True):
            closed = ite(eq(self._turn, ZERO), first, later[-1])
            for number, value in enumerate(later[:-1], 1):
                closed = ite(eq(phase, const(number)), value, closed)
            self._settle(recurrence, closed)
        return True

    def _progresses(self, group: list[Recurrence], following: list[Term]) -> bool:
        if not self._thorough or any(term.flags & DATA for term in following):
            return False
        heads, firsts = [r.head for r in group], [r.first for r in group]
        found = closed_forms(heads, firsts, following, self._turn)
        for recurrence, closed in zip(group, found or (), strict=False):
            self._settle(recurrence, substitute(closed, {TURN: self._turn}))
        return found is not None

    def _kept(self, recurrence: Recurrence, following: Term) -> bool:
        """Settle a variable that a turn either keeps or overwrites, as the search for a maximum
        does. It has its first value, or the one that some earlier turn offered."""
        head, turn = recurrence.head, self._turn
        offers = {case for case in cases(following) if case is not head}
        if len(offers) != 1 or (offer := offers.pop()).flags & (HEAD | DATA):
            return False
        chosen = typed(self._fresh(), self._arguments(recurrence), IntType(64, True), OPEN)
        earlier = minimum(chosen, plus(turn, -1))
        offered = substitute(offer, {turn: maximum(earlier, ZERO)})
        self._settle(recurrence, ite(le(ZERO, earlier), offered, recurrence.first), Form.ABSTRACT)
        return True

    def _cycle(self, open_heads: list[Term], known: Substitution) -> None:
        """Break into variables that depend on one another."""
        waiting = set(open_heads)
        groups = ((head, self._reached(self._reads[head], waiting)) for head in open_heads)
        head, heads = next((head, found) for head, found in groups if head in found)
        group = [self._all[each] for each in heads]
        if not any(member.next.flags & DATA for member in group):
            nexts = [known(member.next) for member in group]
            if self._periodic(group, nexts) or self._progresses(group, nexts):
                return
        following = known(self._all[head].next)
        self._abstract(self._all[head], following, _invariant_range(self._all[head], following))

    def _reached(self, heads: Iterable[Term], among: Container[Term]) -> dict[Term, None]:
        """These, and those that they depend on."""
        found: dict[Term, None] = {}
        while new := {head: None for head in heads if head in among and head not in found}:
            found |= new
            heads = [read for head in new for read in self._reads[head]]
        return found

    def _arguments(self, *recurrences: Recurrence) -> list[Term]:
        heads = self._reached([recurrence.head for recurrence in recurrences], self._all)
        for r in (self._all[head] for head in heads if head not in self._sharers):
            self._sharers[r.head] = sharers([r.first, r.next], self._all)
        shared = {term for head in heads for term in self._sharers[head]}
        return [*sorted(shared, key=lambda term: term.order), *self._turns]

    def _abstract(self, recurrence: Recurrence, following: Term, extent: Range) -> None:
        head, first, turn = recurrence.head, recurrence.first, self._turn
        arguments = self._arguments(recurrence)
        bare, kind = unconverted(following, recurrence)
        step = sub(bare, head)
        if (
            head in walk(step, enter=lambda term: Op.APP < term.op < Op.BOOL)
            and step.low < 0 < step.high
        ):
            later = anywhere(self._fresh(), arguments, extent)
        else:
            flags = OPEN if step.high - step.low < _SMALL_STEP or not step.flags & DATA else DATA
            later = add(first, _travelled(self._fresh(), arguments, step, turn, flags))
            later = convert(later, kind) if kind else later
            later = _clamped(later, extent) if extent[1] - extent[0] < _SMALL_STEP else later
        if not (
            mentions(step, [head]) or following.flags & DATA
        ):  # a step that grows with the turn
            later = ite(eq(turn, ONE), substitute(following, {head: first, turn: ZERO}), later)
        self._settle(recurrence, ite(eq(turn, ZERO), first, later), Form.ABSTRACT)


def _has_head(term: Term) -> bool:
    return bool(term.flags & HEAD)


def cases(term: Term) -> Iterator[Term]:
    """The values between which a nest of choices picks."""
    pending, seen = [term], {term}
    while pending:
        case = pending.pop()
        if case.op is Op.ITE and case.flags & HEAD:
            pending += [branch for branch in case.args[1:] if branch not in seen]
            seen.update(case.args[1:])
        else:
            yield case


def unconverted(term: Term, recurrence: Recurrence) -> tuple[Term, IntType | None]:
    """A term that is equal to `term` once it is converted to the type, if there is one."""
    if term.op is Op.CONVERT:
        return term.args[0], term.data
    if term.op is Op.ITE and term.flags & HEAD:
        branches = [unconverted(branch, recurrence) for branch in term.args[1:]]
        # A branch that leaves the variable alone is within the type, if the first value was.
        kind, *others = {kind for bare, kind in branches if kind or bare is not recurrence.head}
        if kind and not others and convert(recurrence.first, kind) is recurrence.first:
            return ite(term.args[0], branches[0][0], branches[1][0]), kind
    return term, None


def _invariant_range(recurrence: Recurrence, following: Term) -> Range:
    low, high = recurrence.first.low, recurrence.first.high
    for attempt in range(8):
        after = substitute(following, {recurrence.head: variable("head", low, high, HEAD)})
        if low <= after.low and after.high <= high:
            return low, high
        if attempt < 3:
            low, high = min(low, after.low), max(high, after.high)
        else:
            low = low if low <= after.low else following.low
            high = high if after.high <= high else following.high
            low, high = min(low, recurrence.first.low), max(high, recurrence.first.high)
    return -INF, INF


def _clamped(term: Term, extent: Range) -> Term:
    low, high = extent
    term = term if low == -INF else maximum(term, const(int(low)))
    return term if high == INF else minimum(term, const(int(high)))


def anywhere(name: str, arguments: list[Term], extent: Range) -> Term:
    low, high = extent
    types = [IntType(bits, low < 0) for bits in (32, 64)]
    kind = next((kind for kind in types if kind.low <= low and high <= kind.high), None)
    return _clamped(typed(name, arguments, kind), extent)


def stride(term: Term) -> int:
    """A number that divides `term`, whichever way its choices go."""
    if term.op is Op.ITE:
        return math.gcd(stride(term.args[1]), stride(term.args[2]))
    constant, coefficients = parts(term)
    strides = [c * (stride(m) if m.op is Op.ITE else 1) for m, c in coefficients.items()]
    return math.gcd(constant, *strides)


def _travelled(name: str, arguments: list[Term], step: Term, turn: Term, flags: int) -> Term:
    """The sum of `turn` steps, each within the range and of the stride of `step`."""
    unit = stride(step) or 1
    strides = typed(name, arguments, None, flags)
    if step.low != -INF:
        strides = maximum(strides, scale(turn, -(-int(step.low) // unit)))
    if step.high != INF:
        strides = minimum(strides, scale(turn, int(step.high) // unit))
    return scale(strides, unit)
