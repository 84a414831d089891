"""Look for barriers on which two threads disagree."""

from __future__ import annotations

import functools
from dataclasses import replace

from mapsmt.checking import witness as show
from mapsmt.checking.findings import Findings, abstracted
from mapsmt.checking.hints import open_values
from mapsmt.checking.oracle import Oracle
from mapsmt.checking.replay import Replayer, Trial
from mapsmt.checking.search import Search
from mapsmt.checking.subject import Subject
from mapsmt.checking.witness import witness
from mapsmt.core.span import Span
from mapsmt.encoding.conflicts import Goal
from mapsmt.encoding.problem import Model
from mapsmt.interpreter import Execution
from mapsmt.phases.levels import Level
from mapsmt.phases.pairs import Pair

_MAX_FINDINGS = 8


class DivergenceFinder:
    def __init__(
        self, subject: Subject, oracle: Oracle, replayer: Replayer, findings: Findings
    ) -> None:
        self._subject, self._oracle, self._replayer = subject, oracle, replayer
        self._findings = findings

    def search(self, level: Level) -> bool:
        """Returns whether the threads surely agree on the level's barriers."""
        questions, findings = self._subject.questions, self._findings
        pair, agree = questions.pair(level), True
        signature = self._subject.protocol.signature
        for barrier, goal in questions.divergences(level):
            span = barrier.span
            if self._is_proven(span):
                agree = False
                continue
            if self._subject.options.max_findings and len(findings.divergences) >= _MAX_FINDINGS:
                findings.complete = False
                return False
            goal = questions.with_addresses(goal, None)
            outcome = Search(
                self._oracle, goal, functools.partial(self.replay, pair, goal, span)
            ).run()
            agree &= outcome.refuted
            if barrier.has_computed_mask:  # Short of a proven fault, agreement is assumed.
                continue
            if outcome.reason:
                what = "whether all threads reach this barrier"
                findings.give_up(span, f"it is not decided {what}: {outcome.reason}")
            elif outcome.model:
                found = witness(self._subject, pair, outcome.model)
                shown = show.shown_divergence(signature, span, found.setup, *found.threads)
                why = abstracted(barrier.blame, span, "no run has shown it")
                findings.add_divergence(replace(shown, abstracted=why))
        return agree

    def replay(self, pair: Pair, goal: Goal, span: Span, model: Model) -> bool:
        look = functools.partial(self._look, goal)
        exact, settled = not self._subject.barrier_blame, lambda: self._is_proven(span)
        found = witness(self._subject, pair, model)
        others = show.realised(self._subject, pair, goal, model)
        return self._replayer.prove(Trial(found, exact, frozenset(), look, settled, others))

    def _is_proven(self, span: Span) -> bool:
        known = self._findings.divergences.get((span.file, span.line))
        return known is not None and known.status == "proven"

    def _look(self, goal: Goal, execution: Execution) -> bool:
        """The threads may part at an earlier barrier than the one that was asked about. That is
        then the finding, since nothing after it has a meaning."""
        signature, setup = self._subject.protocol.signature, show.used(execution)
        for barrier, arrived, absent in execution.divergences[:1]:
            if self._is_proven(barrier.span):
                break
            shown = show.shown_divergence(signature, barrier.span, setup, arrived, absent)
            hints = open_values(self._subject, goal.condition)
            self._findings.add_divergence(
                replace(shown, status="proven", evidence="replay", hints=hints)
            )
        return bool(execution.divergences)
