"""Ask all the questions of one protocol."""

from __future__ import annotations

import itertools
from dataclasses import replace
from functools import partial

from mapsmt.algebra.terms import INF, Term
from mapsmt.checking import assumptions
from mapsmt.checking.barriers import DivergenceFinder
from mapsmt.checking.findings import Findings, Focus
from mapsmt.checking.handshakes import check_handshakes
from mapsmt.checking.oracle import NoPatienceError, Oracle
from mapsmt.checking.probing import probe
from mapsmt.checking.proofs import Proofs, claim
from mapsmt.checking.races import RaceFinder
from mapsmt.checking.replay import Replayer
from mapsmt.checking.shrinking import wishes
from mapsmt.checking.subject import Subject
from mapsmt.core.errors import LimitError
from mapsmt.core.options import Options
from mapsmt.core.report import Note, Verdict
from mapsmt.core.signature import Scope
from mapsmt.core.unit import Program
from mapsmt.encoding.conflicts import Goal

_SHARE_FOR_MORE = 0.1
"""Of the time limit, to look for further races once one is proven."""
_SHARE = 0.25
_SHARE_IF_FAULTY = 0.03
"""Of the time limit, for long replays. With a fault proven, they cannot change the exit code."""
_PATIENCE = 0.5
"""Seconds of work on one step of the proof of an invariant."""
_FIRST_EFFORT = 0.1
"""Of the search for inputs, made before the runs that have no model to go by."""


class Examination:
    """Running out of time ends it, and what was found until then stands.

    `tolerant` is that of the subject, and `focus` that of the findings. Only the main one of a
    kernel should `persist`: probe, make long runs, and ask whether the assumptions can hold. A
    `brief` one seeks a proof and nothing else, so it gives up at the first pair that is not refuted
    at once.
    """

    def __init__(
        self,
        program: Program,
        options: Options,
        oracle: Oracle,
        main: bool = True,
        proofs: Proofs | None = None,
        tolerant: bool = False,
        focus: Focus | None = None,
        brief: bool = False,
    ) -> None:
        self._program, self._options, self._oracle = program, options, oracle
        self._proofs, self._tolerant, self._focus = proofs, tolerant, focus
        self._is_main, self._is_brief, self._has_probed = main, brief, False
        self.findings, self.subject, replayer = self._attempt(eager=False)
        refinable = self.subject is not None and self.subject.inference.can_refine
        if refinable and self.findings.vague and not self.findings.faulty:
            again = self._attempt(eager=True)
            if again[0].faulty or not again[0].vague:
                self.findings, self.subject, replayer = again
        if replayer and self.subject and not brief:
            replayer.search(_SHARE_IF_FAULTY, _FIRST_EFFORT)
            if main and self.subject.machine and self.findings.vague:
                self._interlude(self.subject, replayer, self.findings)
        if replayer and main:
            replayer.persist(_SHARE_IF_FAULTY if self.findings.faulty else _SHARE)

    def _attempt(self, eager: bool) -> tuple[Findings, Subject | None, Replayer | None]:
        """An eager attempt is of use only if it decides the kernel, so it ends at a first doubt."""
        patience = _SHARE_FOR_MORE * self._options.time_limit
        most, oracle = self._options.max_findings, self._oracle
        findings = Findings(most, lambda: oracle.queries, patience, eager, self._focus)
        subject = replayer = None
        oracle.patience = findings.time_left
        try:
            subject = Subject(
                self._program,
                self._options,
                oracle.deadline,
                eager,
                self._tolerant,
                self._refutes if eager else None,
            )
            if self._proofs and (queries := self._proofs.get(claim(subject))) is not None:
                oracle.queries = queries
                return findings, subject, None
            replayer, oracle.wishes = Replayer(subject), wishes(subject)
            oracle.counts_turns = (
                subject.questions.is_asynchronous or subject.questions.flow.has_flags
            )
            if subject.machine and self._is_main and not eager:
                oracle.when_slow = partial(self._when_slow, subject, replayer, findings)
            self._ask(subject, replayer, findings)
        except NoPatienceError:
            findings.complete = False
        except LimitError as error:
            findings.give_up(self._program.span, str(error))
        except RecursionError:
            findings.give_up(self._program.span, "a chain of values is too long to follow")
        oracle.when_slow, oracle.patience = None, lambda: INF
        for reason in oracle.disagreements:
            findings.give_up(self._program.span, reason)
        return findings, subject, replayer

    def _refutes(self, condition: Term) -> bool:
        return self._oracle.refutes(Goal(condition), _PATIENCE)

    def _interlude(self, subject: Subject, replayer: Replayer, findings: Findings) -> None:
        """See whether runs alone show a fault, before the solver is given more time."""
        if findings.faulty or self._has_probed:
            return
        self._has_probed = True
        replayer.search(_SHARE_IF_FAULTY, _FIRST_EFFORT)
        probe(subject, replayer, findings, _SHARE_FOR_MORE)

    def _when_slow(self, subject: Subject, replayer: Replayer, findings: Findings) -> None:
        known = findings.faulty
        self._interlude(subject, replayer, findings)
        if not known and findings.verdict is Verdict.RACY and self._options.max_findings:
            raise NoPatienceError

    def _ask(self, subject: Subject, replayer: Replayer, findings: Findings) -> None:
        oracle, questions = self._oracle, subject.questions
        if self._is_main:
            assumptions.check_consistency(subject, oracle, findings)
        for gap, reached in questions.gaps(subject.machine):
            note = Note.at(gap.span, f"not modelled: {gap.reason}")
            if note not in findings.unknown and not oracle.refutes(reached):
                findings.unknown[note] = None
        barriers = DivergenceFinder(subject, oracle, replayer, findings)
        races = RaceFinder(subject, oracle, replayer, findings, self._is_brief)
        for level in questions.barrier_levels():
            barriers.search(level)
        check_handshakes(subject, oracle, barriers, findings)
        levels = (
            replace(level, trusted=False)
            if level.scope is Scope.WARP and not barriers.search(level)
            else level
            for level in questions.levels()
        )
        for group in itertools.chain(map(questions.races, levels), [questions.lock_step_races()]):
            for question in group:
                if findings.enough():
                    return
                races.search(question)
        races.finish(lambda: replayer.search(_SHARE_IF_FAULTY, _FIRST_EFFORT))
