"""Look for the races of one phase and array.

One query over all the accesses asks for any pair that meets. Each pair that it gives is then taken
alone, to be refuted or replayed, and is excluded from the next asking.
"""

from __future__ import annotations

import functools
import itertools
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from mapsmt.algebra.logic import and_, any_of, not_
from mapsmt.algebra.terms import INF, QUANTIFIED, Op, Term, walk
from mapsmt.checking import witness as show
from mapsmt.checking.findings import Findings, RaceKey, abstracted, race_key
from mapsmt.checking.hints import Hints
from mapsmt.checking.oracle import Oracle
from mapsmt.checking.replay import Replayer
from mapsmt.checking.search import Search
from mapsmt.checking.subject import Subject
from mapsmt.checking.witness import Witness, witness
from mapsmt.core.protocol import Origin, While
from mapsmt.core.report import Note, Race, RaceAccess
from mapsmt.core.span import Span
from mapsmt.encoding.conflicts import Goal, Positions
from mapsmt.encoding.problem import Model, Problem
from mapsmt.encoding.quantifiers import Instances
from mapsmt.encoding.questions import RaceQuestion
from mapsmt.interpreter import Event, Execution, ThreadId
from mapsmt.interpreter.setup import Index
from mapsmt.phases.nodes import Barrier, Gap, Repeat, Touch
from mapsmt.phases.paths import Occurrence

_TRIES = 3
"""How many alarms on one pair of lines are replayed before it is left a suspect."""
_MAX_LOOKED_AT = 20_000


class RaceFinder:
    def __init__(
        self, subject: Subject, oracle: Oracle, replayer: Replayer, findings: Findings
    ) -> None:
        self._subject, self._oracle, self._replayer = subject, oracle, replayer
        self._findings = findings
        self._tries: Counter[RaceKey] = Counter()
        nodes = subject.questions.nodes
        barriers = (node.statement for node in nodes if isinstance(node, Barrier))
        self._barrier_blame = [origin for barrier in barriers for origin in barrier.blame]
        self._accesses = [node.statement for node in nodes if isinstance(node, Touch)]
        self._ordered = {a.span: a.ordered_by for a in self._accesses if a.ordered_by}
        self._predictable = subject.inference.terminates and not any(
            isinstance(node, Gap) or (isinstance(node, Repeat) and _may_not_end(node))
            for node in nodes
        )

    def search(self, question: RaceQuestion) -> None:
        conflicts = question.conflicts
        pairs, large = conflicts.unsettled(question.pruner, self._subject.deadline)
        pairs = [pair for pair in pairs if not self._is_done(question, pair)]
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
        return self._findings.is_proven(key) or self._tries[key] >= _TRIES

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
        problem = Problem(goal, Instances(), oracle.bits)
        excluded: list[Term] = []
        examined: set[Positions] = set()
        while True:
            reply = oracle.ask(problem, oracle.first_encoding, excluded, patience)
            if reply.refuted or self._findings.enough():
                return
            if reply.values is None:
                break
            model = problem.model(reply.values)
            i, j = (
                next(k for k, pick in picks.items() if model(pick)) for picks in (first, second)
            )
            self._examine(question, (i, j))
            ours, theirs = [i], [j]
            if self._is_done(question, (i, j)):
                ours, theirs = (self._same_line(question, k) for k in (i, j))
            for one, other in ((ours, theirs), (theirs, ours))[: 1 + conflicts.pair.symmetric]:
                examined.update(itertools.product(one, other))
                picked = any_of(first[k] for k in one if k in first)
                excluded.append(not_(and_(picked, any_of(second[k] for k in other if k in second))))
        # The solver could not take them all at once.
        for pair in pairs():
            if pair not in examined and not self._findings.enough():
                self._examine(question, pair)

    def _same_line(self, question: RaceQuestion, position: int) -> list[int]:
        key = self._key(question, (position, position))
        positions = range(len(question.conflicts.occurrences))
        return [k for k in positions if self._key(question, (k, k)) == key]

    def _examine(self, question: RaceQuestion, pair: Positions) -> None:
        conflicts, findings, key = question.conflicts, self._findings, self._key(question, pair)
        sides = conflicts.sides(pair)
        blame = [origin for side in sides for origin in side.touch.statement.blame]
        if self._is_done(question, pair) or (blame and findings.enough_suspects()):
            return
        goal = self._subject.questions.with_addresses(conflicts.one_pair(pair), question.array)
        accept = functools.partial(
            self._replay, question, sides, goal, not (blame or self._barrier_blame)
        )
        outcome = Search(self._oracle, goal, accept).run()
        if outcome.refuted:
            return
        self._tries[key] += 1
        if outcome.proof:
            findings.add_race(key, outcome.proof)
        elif outcome.reason:
            accesses = [side.touch.statement for side in sides]
            what = f"whether this {accesses[0].mode.value} races with line {accesses[1].span.line}"
            findings.give_up(accesses[0].span, f"it is not decided {what}: {outcome.reason}")
        elif outcome.model:
            why = abstracted(
                [*blame, *self._barrier_blame], sides[0].touch.statement.span, "no run has shown it"
            )
            findings.add_race(
                key, replace(self._predicted(question, sides, outcome.model), abstracted=why)
            )

    def _replay(
        self,
        question: RaceQuestion,
        sides: Sequence[Occurrence],
        goal: Goal,
        exact: bool,
        model: Model,
    ) -> Race | None:
        found = witness(self._subject, question.conflicts.pair, model)
        spans = [side.touch.statement.span for side in sides]
        key = race_key(question.array, *spans)
        predicted = self._predicted(question, sides, model)
        if any(span in self._ordered for span in spans):
            return self._perhaps_ordered(predicted, spans)
        wanted = {
            (thread, side.touch.statement.span, tuple(map(model, side.indices)))
            for thread, side in zip(found.threads, sides, strict=True)
        }
        nearby = [a.span for a in self._accesses if a.array == question.array and not a.ordered_by]
        look = functools.partial(self._look, question, key, wanted)
        proof = self._replayer.prove(found, exact, frozenset(spans if exact else nearby), look)
        if proof is None and exact and self._replayer.outgrown and self._follows_from_typing(goal):
            proof = replace(predicted, status="proven", evidence="typing")
        if proof is None:
            return None
        terms = [term for side in sides for term in (side.guard, *side.indices)]
        hints = Hints(self._subject, self._oracle, goal, model).about(
            [*terms, question.conflicts.opening]
        )
        return replace(proof, hints=hints)

    def _follows_from_typing(self, goal: Goal) -> bool:
        """Whether the goal says exactly what the kernel does."""
        terms = walk(goal.condition)
        vague = goal.condition.flags & QUANTIFIED or any(term.op is Op.APP for term in terms)
        return self._predictable and not vague

    def _perhaps_ordered(self, race: Race, spans: Sequence[Span]) -> Race:
        origins: list[Origin] = [self._ordered[span] for span in spans if span in self._ordered]
        why = "it follows {}, and locks and fence protocols are not modelled"
        notes = dict.fromkeys(Note.at(origin.span, why.format(origin.what)) for origin in origins)
        return replace(race, abstracted=tuple(notes))

    def _look(
        self,
        question: RaceQuestion,
        key: RaceKey,
        wanted: set[tuple[ThreadId, Span, Index]],
        execution: Execution,
    ) -> Race | None:
        """The race that was asked for. A strict run is a real one, so any other that it shows is
        proven too; a lenient run vouches only for the two exact accesses."""
        level, other = self._subject.options.level, None
        for a, b in itertools.islice(execution.races(), _MAX_LOOKED_AT):
            across = a.thread.block != b.thread.block
            if a.array.name != question.array or level == ("block" if across else "grid"):
                continue
            own_key = race_key(question.array, a.span, b.span)
            if not execution.setup.strict:
                if {(event.thread, event.span, event.indices) for event in (a, b)} == wanted:
                    return self._shown(execution, a, b)
            elif own_key == key:
                return self._shown(execution, a, b)
            elif other is None and not self._findings.is_proven(own_key):
                other = own_key, self._shown(execution, a, b)
        if other:
            self._findings.add_race(*other)
        return None

    def _shown(self, execution: Execution, *events: Event) -> Race:
        signature = self._subject.protocol.signature
        array = events[0].array
        a, b = (
            show.shown_access(signature, array, e.mode, e.span, e.thread, e.indices) for e in events
        )
        return Race(
            array=array.label or array.name,
            status="proven",
            evidence="replay",
            parameters=show.shown_parameters(signature, execution.parameters),
            inputs=show.shown_inputs(execution.memory.inputs),
            accesses=_write_first(a, b),
        )

    def _predicted(self, question: RaceQuestion, sides: Sequence[Occurrence], model: Model) -> Race:
        """The race as the model has it."""
        signature = self._subject.protocol.signature
        array = signature.array(question.array)
        found: Witness = witness(self._subject, question.conflicts.pair, model)
        a, b = (
            show.shown_access(
                signature,
                array,
                side.touch.statement.mode,
                side.touch.statement.span,
                thread,
                tuple(map(model, side.indices)),
            )
            for thread, side in zip(found.threads, sides, strict=True)
        )
        return Race(
            array=array.label or array.name,
            status="suspect",
            evidence=None,
            parameters=show.shown_parameters(signature, found.setup.parameters),
            inputs=show.shown_inputs(found.setup.inputs),
            accesses=_write_first(a, b),
        )


def _may_not_end(loop: Repeat) -> bool:
    return isinstance(loop.statement, While) and loop.count is None and loop.turn.high == INF


def _write_first(*accesses: RaceAccess) -> tuple[RaceAccess, RaceAccess]:
    a, b = sorted(accesses, key=lambda x: (x.mode == "read", x.line, x.column, x.block, x.thread))
    return a, b
