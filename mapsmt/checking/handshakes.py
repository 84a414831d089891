"""Prove that split barriers work as the race queries take them to, or look for a run that fails."""

from __future__ import annotations

import functools

from mapsmt.checking.barriers import DivergenceFinder
from mapsmt.checking.findings import Findings
from mapsmt.checking.oracle import Oracle
from mapsmt.checking.search import Search
from mapsmt.checking.subject import Subject


def check_handshakes(
    subject: Subject, oracle: Oracle, barriers: DivergenceFinder, findings: Findings
) -> None:
    """A goal that has a model may stand for no fault at all, so only a run makes it a finding."""
    failed: set[str] = set()
    for span, claim, goal in subject.questions.duties():
        if claim in failed or findings.faulty:
            continue
        goal = subject.questions.with_addresses(goal, None)
        pair = subject.questions.alone
        outcome = Search(oracle, goal, functools.partial(barriers.replay, pair, goal, span)).run()
        if not outcome.refuted:
            failed.add(claim)
        if outcome.model or outcome.reason:
            why = f": {outcome.reason}" if outcome.reason else ""
            findings.give_up(span, f"it is not proved that {claim}{why}")
