"""The names of a signature as terms, narrowed by the assumptions that bind the whole run."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from mapsmt.algebra.arithmetic import mul
from mapsmt.algebra.from_syntax import high_bound, low_bound
from mapsmt.algebra.linear import ZERO, add, parts, polynomial, variable
from mapsmt.algebra.logic import conjuncts, lt
from mapsmt.algebra.ranges import deep_ranges, implied_ranges, within
from mapsmt.algebra.rewriting import Substitution
from mapsmt.algebra.terms import BLOCK, DATA, INF, OPEN, POINTER, THREAD, Bound, Op, Term, walk
from mapsmt.core.signature import Signature

_WIDE = (1 << 16) - 2
"""A range this wide is one that the user has left open."""
_ROUNDS = 50


def bounded(name: str, low: Bound, high: Bound, flags: int = 0, stated: bool = False) -> Term:
    """A variable that is open if its range is wide, unless it is `stated` to run through it all."""
    return variable(name, low, high, flags | (OPEN if high - low >= _WIDE and not stated else 0))


def _is_stated(size: Term) -> bool:
    """Whether a launch is large because the program says so, and not for want of a bound."""
    return not size.flags & OPEN or size.low >= _WIDE


class Symbols:
    """`terms` gives each name's value, and `conditions` what is assumed beyond their bounds."""

    def __init__(self, signature: Signature) -> None:
        self.signature = signature
        self.terms = {
            v.name: bounded(v.name, low_bound(v.low), high_bound(v.high), flags)
            for variables, flags in ((signature.parameters, 0), (signature.locals, THREAD))
            for v in variables
        }
        self.conditions: list[Term] = []
        self.contradictory = any(term.low > term.high for term in self.terms.values())
        for axes, flags in ((signature.threads, THREAD), (signature.blocks, BLOCK)):
            for axis in axes:
                size = self.terms.setdefault(axis.size, bounded(axis.size, 1, INF))
                index = bounded(axis.index, 0, max(size.high - 1, 0), flags, _is_stated(size))
                self.terms[axis.index] = index
                self.conditions.append(lt(index, size))

    def __getitem__(self, name: str) -> Term:
        """A name that the signature does not list is a parameter, and a natural."""
        if name not in self.terms:
            self.terms[name] = bounded(name, 0, INF)
        return self.terms[name]

    def thread_number(self) -> Term:
        """A thread's position in its block, by which it belongs to a warp."""
        number = ZERO
        for axis in reversed(self.signature.threads):
            number = add(mul(number, self[axis.size]), self[axis.index])
        return number

    def assume(self, conditions: Iterable[Term]) -> Callable[[Term], Term]:
        """Add `conditions`, and return what brings terms that were built earlier up to date."""
        self.conditions = conjuncts(*self.conditions, *conditions)
        steps: list[Substitution] = []
        for _ in range(_ROUNDS):
            mapping = self._narrowed() or self._defined() or self._signed()
            if not mapping:
                break
            step = Substitution(mapping)
            steps.append(step)
            self.terms = {name: step(term) for name, term in self.terms.items()}
            self.conditions = conjuncts(*map(step, self.conditions))

        def update(term: Term) -> Term:
            for step in steps:
                term = step(term)
            return term

        return update

    def _narrowed(self) -> dict[Term, Term]:
        known = implied_ranges(self.conditions)
        self.contradictory |= known is None
        ranges = known or {}
        axes = (*self.signature.threads, *self.signature.blocks)
        stated = {self[axis.index] for axis in axes if _is_stated(self[axis.size])}
        ranges = {term: (term.low, term.high) for term in stated if term.flags & OPEN} | ranges
        return {
            old: bounded(old.name, low, high, old.flags & ~OPEN, old in stated)
            for old, (low, high) in ranges.items()
            if old.op is Op.VAR and not old.flags & POINTER
        }

    def _signed(self) -> dict[Term, Term]:
        """The sizes that cannot be negative, since a launch is computed from them."""
        return {
            old: bounded(old.name, min(low, 1), old.high, old.flags & ~OPEN)
            for old, (low, _) in (deep_ranges(self.conditions) or {}).items()
            if old.op is Op.VAR and old.low < 0 <= low and not old.flags & POINTER
        }

    def _defined(self) -> dict[Term, Term]:
        """Replace one parameter by what it equals, unless that loses sight of its sign, or brings
        in a conversion that later arithmetic would assume away."""
        for condition in self.conditions:
            if condition.op is not Op.EQ or condition.flags & (THREAD | BLOCK | DATA):
                continue
            constant, coefficients = parts(condition.args[0])
            for name in sorted(coefficients, key=lambda m: m.low - m.high):
                sign = -coefficients[name]
                rest = {m: c * sign for m, c in coefficients.items() if m is not name}
                if name.op is not Op.VAR or abs(sign) != 1 or name.flags & POINTER:
                    continue
                value = polynomial(constant * sign, rest)
                wraps = any(part.op in (Op.MOD, Op.UNSIGNED) for part in walk(value))
                if not (value.mask & name.mask or wraps) and value.low >= min(name.low, 0):
                    self.conditions += within(value, name.low, name.high)
                    return {name: value}
        return {}
