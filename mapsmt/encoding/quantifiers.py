"""Make a goal quantifier-free, by weakening it.

A statement about all turns of a loop is required of a few: the two ends, the turns that it singles
out, and those that earlier models were found to break. A fact is kept if its function is in use.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable

from mapsmt.algebra.arithmetic import div
from mapsmt.algebra.counting import is_convex, slope
from mapsmt.algebra.linear import const, plus, scale
from mapsmt.algebra.logic import TRUE, all_of, and_, conjuncts, implies, le, lt
from mapsmt.algebra.rewriting import rebuild, substitute
from mapsmt.algebra.terms import QUANTIFIED, Op, Term, walk

_BUDGET = 4000
"""Instances in one goal. Nested loops multiply them; past the budget, nothing more is required."""
_FEW_TURNS = 16
_MAX_ROOTS = 6
_MAX_SCANNED = 2000


class Instances:
    """The turns that were learnt, by the loop's bound variable."""

    def __init__(self) -> None:
        self._turns: dict[Term, dict[int, None]] = defaultdict(dict)
        self._offsets: dict[Term, dict[int, None]] = defaultdict(dict)

    def ground(self, goal: Term) -> Term:
        if not goal.flags & QUANTIFIED:
            return goal
        wanted: set[str] = set()
        while True:
            grounding = _Grounding(self._instances, wanted)
            result = grounding(goal)
            used = {term.name for term in walk(result) if term.op is Op.APP} & grounding.left_out
            if not used:
                return result
            wanted |= used

    def _instances(self, statement: Term) -> list[Term]:
        turn, first, end, body = statement.args
        ends = [first, plus(end, -1)]
        if all(is_convex(test, turn) for test in conjuncts(body)):
            return ends
        if turn.high < _FEW_TURNS and not body.flags & QUANTIFIED:
            return [const(number) for number in range(int(turn.high) + 1)]
        learnt = [const(number) for number in self._turns[turn]]
        learnt += [plus(first, offset) for offset in self._offsets[turn]]
        return list(dict.fromkeys([*ends, *_roots(body, turn), *learnt]))

    def learn(self, goal: Term, evaluate: Callable[[Term], int]) -> bool:
        """Note the turns in which a model breaks `goal`. Returns whether any of them was new."""
        broken: list[tuple[Term, int, int]] = []
        done: dict[Term, bool] = {}
        budget = [_MAX_SCANNED]

        def holds(term: Term) -> bool:
            if term not in done:
                done[term] = judge(term)
            return done[term]

        def judge(term: Term) -> bool:
            if not term.flags & QUANTIFIED:
                return bool(evaluate(term))
            if term.op is not Op.FORALL:
                known = len(broken)
                verdict = term.op is Op.FACT or (all if term.op is Op.AND else any)(
                    map(holds, term.args)
                )
                if verdict:
                    del broken[known:]
                return verdict
            turn, first, end, body = term.args
            start = evaluate(first)
            for number in range(start, evaluate(end)):
                budget[0] -= 1
                if budget[0] < 0:
                    break
                if not holds(substitute(body, {turn: const(number)})):
                    broken.append((turn, number, number - start))
                    return False
            return True

        if not goal.flags & QUANTIFIED or holds(goal):
            return False
        new = [entry for entry in broken if entry[1] not in self._turns[entry[0]]]
        for turn, number, offset in new:
            self._turns[turn][number] = self._offsets[turn][offset] = None
        return bool(new)


def _roots(body: Term, turn: Term) -> list[Term]:
    """The turns at which a linear test in `body` changes its value."""
    roots = []
    for test in walk(body, enter=lambda term: Op.EQ < term.op < Op.FORALL):
        factor, rest = slope(test, turn) or (None, body)
        if factor and factor.is_const and factor.data:
            sign = 1 if factor.data > 0 else -1
            root = div(scale(rest, -sign), abs(factor.data))
            roots += [root] if test.op is Op.EQ else [root, plus(root, sign)]
    return roots[:_MAX_ROOTS]


class _Grounding:
    def __init__(self, instances: Callable[[Term], list[Term]], wanted: set[str]) -> None:
        self._instances, self._wanted = instances, wanted
        self._budget = _BUDGET
        self._done: dict[Term, Term] = {}
        self.left_out: set[str] = set()

    def __call__(self, term: Term) -> Term:
        if not term.flags & QUANTIFIED:
            return term
        if term not in self._done:
            self._done[term] = self._ground(term)
        return self._done[term]

    def _ground(self, term: Term) -> Term:
        if term.op is Op.FACT:
            if term.data in self._wanted:
                return self(term.args[0])
            self.left_out.add(term.data)
            return TRUE
        if term.op is not Op.FORALL:
            return rebuild(term, [self(part) for part in term.args])
        turn, first, end, body = term.args
        required = []
        for instance in self._instances(term):
            self._budget -= 1
            if self._budget > 0:
                within = and_(le(first, instance), lt(instance, end))
                required.append(implies(within, self(substitute(body, {turn: instance}))))
        return all_of(required)
