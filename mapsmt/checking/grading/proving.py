"""Proves the two milder grades, by checking the kernel again.

A check that fails gives a witness. That may be evidence, or else it says which conditions to add.
"""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace

from mapsmt.checking.examination import Examination
from mapsmt.checking.findings import Findings, Focus, RaceKey
from mapsmt.checking.grading.callers import Callers
from mapsmt.checking.grading.cases import Cases
from mapsmt.checking.grading.conditions import Chosen, Kind, in_order, under
from mapsmt.checking.grading.evidence import Harm
from mapsmt.checking.grading.fairness import is_fair
from mapsmt.checking.grading.independence import is_independent
from mapsmt.checking.oracle import Oracle
from mapsmt.checking.subject import Subject
from mapsmt.core.report import Verdict

_OF_ROWS = (Kind.SIGN, Kind.SIZE, Kind.STRIDE)
_ROUNDS = 6
_FOR_TRIMMING = 0.02
"""Of the time limit."""


class Prover:
    def __init__(self, subject: Subject, callers: Callers, cases: Cases, oracle: Oracle) -> None:
        self._subject, self._callers, self._cases, self._oracle = subject, callers, cases, oracle
        self._options = replace(subject.options, max_findings=1)
        self._subjects: dict[tuple[Chosen, bool], dict[bool, Subject]] = {}

    def check(
        self, chosen: Chosen, focus: Focus, tolerant: bool, brief: bool = False
    ) -> Examination:
        self._oracle.deadline.check()
        program = under(self._subject.program, chosen)
        subjects = self._subjects.setdefault((chosen, tolerant), {})
        return Examination(
            program, self._options, self._oracle, False, None, tolerant, focus, brief, subjects
        )

    def same_value(self, array: str) -> None:
        """Rows that overlap are a matter for `unless`, whatever is stored in them. Another odd
        witness often stores equal values by chance, so it gets only a short try."""
        cases = self._cases

        def seems_harmless(key: RaceKey) -> bool:
            latest = cases[key].latest
            overlaps = any(each.kind in _OF_ROWS for each in latest.broken)
            return latest.harm is not Harm.SHOWN and not overlaps

        while keys := cases.without_borrowers(list(filter(seems_harmless, cases.open(array)))):
            brief = all(cases[key].latest.needs for key in keys)
            examination = self.check(Chosen(), cases.focus(keys), True, brief)
            if examination.findings.verdict is Verdict.RACE_FREE:
                self._accept(keys, Chosen(), examination)
            if set(cases.learn(examination.findings)).isdisjoint(keys):
                return

    def conditional(self, array: str, known: Collection[str]) -> None:
        """The conditions whose texts are `known` have served before, and are tried first."""
        callers, cases, stuck = self._callers, self._cases, set[RaceKey]()
        start = chosen = Chosen(each for each in callers.conditions(array) if each.text in known)
        for number in range(_ROUNDS):
            latest = {key: cases[key].latest for key in cases.open(array) if key not in stuck}
            keys = [key for key, each in latest.items() if each.broken or not each.needs]
            if tolerant := any(not latest[key].needs for key in keys):
                keys = cases.without_borrowers(keys)
            if number or not start:
                chosen = chosen.union(*(callers.enough_for(array, latest[k].broken) for k in keys))
            if not (chosen and keys):
                return
            examination = self.check(chosen, cases.focus(keys), tolerant)
            if examination.findings.verdict is Verdict.RACE_FREE:
                self._offer(keys, chosen, examination, tolerant, trim=chosen != start)
                return
            if racing := cases.learn(examination.findings):
                odd = (key for key in racing if cases[key].latest.needs)
                stuck.update(key for key in odd if chosen.issuperset(cases[key].latest.broken))
            elif more := self._guessed(array, examination.findings) - chosen:
                chosen |= more
            elif number or not start:
                return

    def _guessed(self, array: str, found: Findings) -> Chosen:
        """What the values of a suspect or of a divergence break."""
        shown = [race.parameters for race in found.races.values()]
        shown += (divergence.parameters for divergence in found.divergences.values())
        own, callers = self._callers.conditions(array), self._callers
        return Chosen().union(*(callers.broken(own, callers.values(each)) for each in shown))

    def _offer(
        self, keys: list[RaceKey], chosen: Chosen, proof: Examination, tolerant: bool, trim: bool
    ) -> None:
        for key in keys:
            self._cases[key].is_refuted = True
        budget = self._oracle.deadline
        with budget.lent(_FOR_TRIMMING * self._options.time_limit):
            chosen = self._trimmed(chosen, self._cases.focus(keys), tolerant) if trim else chosen
        is_offered = all(each.is_offered for each in chosen)
        if is_offered and self._callers.is_contradicted(*in_order(chosen)) is False:
            with budget.lent(budget.seconds):
                if is_fair(self._subject, self._oracle, chosen | self._cases.preconditions, keys):
                    self._accept(keys, chosen, proof)

    def _trimmed(self, chosen: Chosen, focus: Focus, tolerant: bool) -> Chosen:
        """Without each condition that a short proof can do without, while the budget lasts."""
        signs = [each for each in chosen if each.kind is Kind.SIGN]
        last_first = [[each] for each in reversed(in_order(chosen))]
        for group in [signs] * (len(signs) > 1) + last_first:
            rest = chosen.difference(group)
            if rest and rest != chosen and self._oracle.deadline.remaining() > 0:
                found = self.check(rest, focus, tolerant, brief=True).findings
                chosen = rest if found.verdict is Verdict.RACE_FREE else chosen
        return chosen

    def _accept(self, keys: Collection[RaceKey], chosen: Chosen, proof: Examination) -> None:
        for key in keys:
            case = self._cases[key]
            case.proof = chosen
            case.is_dependent = not (proof.subject and is_independent(proof.subject, key))
