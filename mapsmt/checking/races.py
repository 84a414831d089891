"""Look for the races of one phase and array.

One query over all the accesses asks for any pair that meets. Each pair that it gives is then taken
alone, to be refuted or replayed, and is excluded from the next asking.
"""

from __future__ import annotations

import functools
import itertools
from collections import Counter
from collections.abc import Callable, Iterable, Sequence

from mapsmt.algebra.logic import and_, any_of, not_
from mapsmt.algebra.terms import INF, Term
from mapsmt.checking.alarms import Alarm
from mapsmt.checking.findings import Findings, RaceKey, race_key
from mapsmt.checking.oracle import Oracle
from mapsmt.checking.replay import Replayer
from mapsmt.checking.subject import Subject
from mapsmt.checking.tactics import PATIENCE
from mapsmt.core.errors import LimitError
from mapsmt.encoding.conflicts import Goal, Positions
from mapsmt.encoding.quantifiers import Instances
from mapsmt.encoding.questions import RaceQuestion
from mapsmt.encoding.shape import without_products

_MANY = 100
_TRIES = 3
"""How many alarms on one pair of lines are replayed before it is left a suspect."""


class RaceFinder:
    def __init__(
        self, subject: Subject, oracle: Oracle, replayer: Replayer, findings: Findings, brief: bool
    ) -> None:
        """If `brief`, it raises `LimitError` at a pair that is not refuted at once."""
        self._subject, self._oracle, self._replayer = subject, oracle, replayer
        self._findings, self._is_brief = findings, brief
        self._tries: Counter[RaceKey] = Counter()
        self._hard: list[tuple[RaceQuestion, Positions, Alarm]] = []

    def finish(self, search_inputs: Callable[[], None]) -> None:
        """Judge the hard pairs, which wait so that they cannot take the time of easy ones."""
        if self._hard:
            search_inputs()
        for question, pair, alarm in self._hard:
            if self._findings.enough(hard=True):
                return
            if not self._is_done(question, pair):
                self._judge(question, pair, alarm)

    def search(self, question: RaceQuestion) -> None:
        if not self._findings.wants_any(question.array):
            return
        conflicts = question.conflicts
        pairs, large = conflicts.unsettled(question.pruner, self._subject.deadline)
        pairs = [pair for pair in pairs if not self._is_done(question, pair)]
        # So many pairs are rarely left by a race-free kernel, and one query for all is then slow.
        while len(pairs) > _MANY and not self._findings.enough():
            if self._examine(question, pairs.pop(0)):
                break
        if (not pairs and not large) or self._findings.enough():
            return
        if len(pairs) == 1 and not all(conflicts.occurrences[i].value for i in pairs[0]):
            self._examine(question, pairs[0])
        elif pairs:
            firsts, seconds = (sorted(set(side)) for side in zip(*pairs, strict=True))
            self._sift(question, firsts, seconds, lambda: pairs, 1 + len(pairs) / 20)
        for cluster in large:
            listed = functools.partial(conflicts.pairs, cluster)
            self._sift(question, conflicts.firsts(cluster), cluster, listed, INF)

    def _key(self, question: RaceQuestion, pair: Positions) -> RaceKey:
        a, b = (question.conflicts.occurrences[i].touch.statement.span for i in pair)
        return race_key(question.array, a, b)

    def _is_done(self, question: RaceQuestion, pair: Positions) -> bool:
        key = self._key(question, pair)
        return not self._findings.wants(key) or self._tries[key] >= _TRIES

    def _sift(
        self,
        question: RaceQuestion,
        firsts: Sequence[int],
        seconds: Sequence[int],
        pairs: Callable[[], Iterable[Positions]],
        patience: float,
    ) -> None:
        oracle, conflicts = self._oracle, question.conflicts
        goal, first, second = conflicts.any_pair(firsts, seconds, pairs())
        if (weaker := without_products(goal.condition)) is not None:
            goal = Goal(weaker)  # It may give more pairs, and each is examined in full.
        if oracle.refutes_by_digits(goal, min(patience, PATIENCE)):
            return
        problem, encoding = oracle.first_attempt(goal, Instances())
        excluded: list[Term] = []
        examined: set[Positions] = set()

        def examine(i: int, j: int) -> bool:
            refuted, ours, theirs = self._examine(question, (i, j)), [i], [j]
            if self._is_done(question, (i, j)):
                ours, theirs = (self._same_line(question, k) for k in (i, j))
            for one, other in ((ours, theirs), (theirs, ours))[: 1 + conflicts.pair.symmetric]:
                examined.update(itertools.product(one, other))
                picked = any_of(first[k] for k in one if k in first)
                excluded.append(not_(and_(picked, any_of(second[k] for k in other if k in second))))
            return refuted

        remaining = (pair for pair in pairs() if pair not in examined)
        while not (reply := oracle.ask(problem, encoding, excluded, patience)).refuted:
            if self._findings.enough():
                return
            if reply.values is not None:
                model = problem.model(reply.values)
                examine(*(next(k for k in picks if model(picks[k])) for picks in (first, second)))
            # Where one pair races the next ones often do, and small queries are cheaper than this
            # one. They are also all that is left if the solver could not take it.
            for pair in remaining:
                if self._findings.enough():
                    return
                if examine(*pair) and reply.values is not None:
                    break
            else:
                return

    def _same_line(self, question: RaceQuestion, position: int) -> list[int]:
        key = self._key(question, (position, position))
        positions = range(len(question.conflicts.occurrences))
        return [k for k in positions if self._key(question, (k, k)) == key]

    def _examine(self, question: RaceQuestion, pair: Positions) -> bool:
        """Returns whether the pair is refuted."""
        if self._is_done(question, pair):
            return False
        alarm = Alarm(self._subject, self._oracle, self._replayer, self._findings, question, pair)
        if self._is_brief:
            if not alarm.is_plainly_refuted():
                raise LimitError("no short proof was found")
            return True
        if alarm.blame and self._findings.enough_suspects():
            return False
        sketch = alarm.sketch()
        if sketch is None:
            return self._judge(question, pair, alarm)
        if not (sketch.refuted or sketch.accepted):
            self._hard.append((question, pair, alarm))
        return sketch.refuted

    def _judge(self, question: RaceQuestion, pair: Positions, alarm: Alarm) -> bool:
        refuted = alarm.judge()
        self._tries[self._key(question, pair)] += not refuted
        return refuted
