"""Gives each race its grade: by evidence, or by a proof, or else by its shape."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from mapsmt.algebra.terms import mentions
from mapsmt.checking.findings import Findings, Focus, RaceKey
from mapsmt.checking.grading import room
from mapsmt.checking.grading.cases import Cases
from mapsmt.checking.grading.conditions import Kind, texts, under
from mapsmt.checking.grading.evidence import Harm
from mapsmt.checking.grading.proving import Prover
from mapsmt.checking.oracle import Oracle
from mapsmt.checking.subject import Subject
from mapsmt.core.errors import LimitError
from mapsmt.core.language import understood
from mapsmt.core.report import Grade, Race, Verdict
from mapsmt.core.signature import Space

# Shares of the time limit, each for the whole kernel.
_FOR_RUNS = 0.5
_FOR_PROOFS = 0.04
_FOR_DECISIVE_PROOFS = 0.12
"""Where a race's shape would otherwise make it a defect."""
_FOR_MORE_WITNESSES = 0.04


class Grading(NamedTuple):
    grade: Grade
    unless: tuple[str, ...]
    complete: bool


def in_doubt(findings: Findings, doubts: tuple[str, ...]) -> Grading:
    """The launch without the doubts is another program, which has the races that need none."""
    needs = (" or ".join(doubts),)
    for key in findings.proven:
        findings.races[key] = replace(findings.races[key], grade=Grade.LATENT, needs=needs)
    return Grading(Grade.LATENT, (), True)


class Grader:
    """`earlier` are the races of another instance of the function. Its search for preconditions is
    not made again: those that it found are checked, and what it left latent gets only runs."""

    def __init__(
        self, subject: Subject, findings: Findings, oracle: Oracle, earlier: Sequence[Race]
    ) -> None:
        self._subject, self._findings, self._earlier = subject, findings, earlier
        self._main, self._budget = oracle, oracle.deadline.beside(_FOR_PROOFS)
        self._oracle = Oracle(oracle.solver, subject.options, self._budget, subject.machine)
        self._oracle.refuted = oracle.refuted
        self._oracle.signs_have_helped = oracle.signs_have_helped
        self._cases = Cases(subject, findings, self._oracle, subject.deadline.beside(_FOR_RUNS))
        self._prover = Prover(subject, self._cases, self._oracle)
        self._is_complete = True
        self._is_whole = False
        """Whether the preconditions leave nothing in the kernel but races of equal values."""

    def search(self) -> list[RaceKey]:
        """Puts better witnesses into the findings, and the races that come to light. Returns those
        that a barrier may remove: `conclude` takes a fix for a sign of a defect."""
        with self._within(_FOR_PROOFS):
            self._cases.learn(self._findings)
        seen: set[str] = set()
        while arrays := [a for a in dict.fromkeys(a for a, _ in self._cases) if a not in seen]:
            seen.update(arrays)
            self._settle(list(filter(self._is_worth_solving, arrays)))
            with self._within(_FOR_MORE_WITNESSES):
                self._check_the_rest()
        self._main.queries += self._oracle.queries
        return list(filter(self._may_lack_a_barrier, self._findings.proven))

    def conclude(self) -> Grading:
        races, keys = self._findings.races, self._findings.proven
        races.update({key: self._graded(key, races[key]) for key in keys})
        grades = {races[key].grade for key in keys} | (set() if self._is_whole else {Grade.LATENT})
        worst = next(grade for grade in Grade if grade in grades)
        unless = texts(self._cases.preconditions) if worst is Grade.CONDITIONAL else ()
        return Grading(worst, unless, self._is_complete)

    def _graded(self, key: RaceKey, race: Race) -> Race:
        case, otherwise = self._cases.get(key), "values that there was no time to judge"
        if case and case.proof is not None:
            otherwise = "another race of the kernel changes what is stored"
            # A read of what its thread has stored is harmless only if all the stores there are.
            reads_back = case.best.example.has_a_read and case.best.harm < Harm.SHOWN
            is_exposed = reads_back and any(array == key[0] for array, _ in self._unproved())
            if self._is_whole or not (case.is_dependent or is_exposed):
                proof = self._cases.preconditions if case.is_dependent else case.proof
                grade = Grade.CONDITIONAL if proof else Grade.SAME_VALUE
                return replace(race, grade=grade, unless=texts(proof))
        elif race.fix or self._seems_a_defect(key):
            return replace(race, grade=Grade.DEFECT)
        elif case:
            otherwise = "the two threads store different values"
        return replace(race, grade=Grade.LATENT, needs=(case and case.best.needs) or (otherwise,))

    @contextlib.contextmanager
    def _within(self, share: float) -> Iterator[None]:
        self._budget.restart(share * self._main.deadline.seconds)
        try:
            yield
            self._is_complete &= self._budget.remaining() > 0
        except (LimitError, RecursionError):
            self._is_complete = False

    def _is_worth_solving(self, array: str) -> bool:
        latent = {_identity(race) for race in self._earlier if race.grade is Grade.LATENT}
        races = (self._findings.races[key] for key in self._cases.open(array))
        return not latent.issuperset(map(_identity, races))

    def _settle(self, arrays: list[str]) -> None:
        cases = self._cases
        decisive = [a for a in arrays if any(map(self._has_a_defects_shape, cases.open(a)))]
        others = [array for array in arrays if array not in decisive]
        known = {understood(text) for race in self._earlier for text in race.unless}
        for group, share in ((decisive, _FOR_DECISIVE_PROOFS), (others, _FOR_PROOFS)):
            with self._within(share):
                for array in group:
                    self._prover.same_value(array)
                    self._prover.conditional(array, known.union(texts(cases.preconditions)))
        with self._within(_FOR_MORE_WITNESSES):
            for array in arrays:
                self._search_with_room(array)

    def _search_with_room(self, array: str) -> None:
        """One width is raised, since it may have to hold another."""
        cases, evidence = self._cases, self._cases.evidence(array)
        callers, odd = evidence.callers, [cases[key].latest for key in cases.open(array)]
        if not (odd := [each for each in odd if each.needs]):
            return
        narrow = [each for each in odd if each.too_small in callers.use.widths]
        evidence.widened.update(each.too_small for each in narrow[:1] if each.too_small)
        values = room.roomy(callers, [*narrow, *odd][0].example.setup.parameters, evidence.widened)
        if callers.tables.apart():  # The solver would make them odd again.
            for each in odd:
                if found := cases.runs.racing(room.among_neighbours(callers, each.example, values)):
                    cases.judge(found)
            return
        program = room.with_fixed_sizes(callers, values, evidence.widened)
        keys = cases.open(array)
        cases.learn(self._prover.check(program, cases.focus(keys), len(odd) < len(keys)).findings)

    def _check_the_rest(self) -> None:
        """Checks the whole kernel under the preconditions, but for the arrays that have none. The
        first check may have stopped at the races that it had, with a defect yet to find. What
        those need is ruled out, or the same odd caller would use up this check too."""
        findings, cases, unproved = self._findings, self._cases, self._unproved()
        if any(map(self._seems_a_defect, unproved)):
            return
        may_be_whole = not (unproved or findings.unknown) and len(cases) == len(findings.races)
        if findings.complete and not (may_be_whole and findings.divergences):
            self._is_whole = may_be_whole
            return
        careful = (
            cases.evidence(key[0]).callers.enough_for(cases[key].best.broken)
            for key in unproved
            if key in cases
        )
        program = under(self._subject.program, cases.preconditions.union(*careful))
        focus = Focus(self._subject.arrays - {array for array, _ in unproved})
        tolerant = any(c.proof is not None and c.latest.harm < Harm.SHOWN for c in cases.values())
        cases.learn(found := self._prover.check(program, focus, tolerant).findings)
        self._is_whole = may_be_whole and found.verdict is Verdict.RACE_FREE

    def _unproved(self) -> list[RaceKey]:
        proved = {key for key, case in self._cases.items() if case.proof is not None}
        return [key for key in self._findings.proven if key not in proved]

    def _seems_a_defect(self, key: RaceKey) -> bool:
        """With no proof that the values are equal, it is enough that they seem to differ."""
        case = self._cases.get(key)
        is_careful = case is not None and not case.best.needs and case.best.harm > Harm.UNSEEN
        return is_careful or self._has_a_defects_shape(key)

    def _has_a_defects_shape(self, key: RaceKey) -> bool:
        """Whether a wait removes it, or it is in shared memory under a launch in sight."""
        if len({bool(access.queue) for access in self._subject.accesses(key)}) > 1:
            return True
        program, case = self._subject.program, self._cases.get(key)
        sizes = (self._subject.symbols[axis.size] for axis in program.signature.threads)
        is_in_sight = getattr(program, "launch", None) or all(size.is_const for size in sizes)
        is_shared = program.signature.array(key[0]).space is Space.SHARED
        return bool(is_shared and is_in_sight and not (case and case.best.outgrows_a_tile))

    def _may_lack_a_barrier(self, key: RaceKey) -> bool:
        """An odd layout of global memory makes blocks meet too, and no barrier parts those."""
        case, signature = self._cases.get(key), self._subject.program.signature
        if case is None or case.proof is not None or case.best.outgrows_a_tile:
            return case is None
        is_alone = all(self._subject.symbols[axis.size].high == 1 for axis in signature.blocks)
        use, broken = self._cases.evidence(key[0]).callers.use, case.best.broken
        placing = use.outline.parameters(*use.indices)
        is_launch = broken and not any(
            c.kind is Kind.TABLE or mentions(c.test, placing) for c in broken
        )
        is_shared = signature.array(key[0]).space is Space.SHARED
        return bool(is_shared or is_alone or is_launch or not case.best.needs)


def _identity(race: Race) -> tuple[str, frozenset[tuple[str, int]]]:
    return race.array, frozenset((access.file, access.line) for access in race.accesses)
