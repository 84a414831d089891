"""What is known so far of each proven race of a kernel."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import cache, cached_property

from mapsmt.checking.findings import Findings, Focus, RaceKey
from mapsmt.checking.grading.callers import Callers
from mapsmt.checking.grading.conditions import Chosen
from mapsmt.checking.grading.evidence import Evidence, Judgement
from mapsmt.checking.grading.outline import Outline
from mapsmt.checking.grading.reruns import Example, Reruns
from mapsmt.checking.oracle import Oracle
from mapsmt.checking.subject import Subject
from mapsmt.checking.witness import shown_parameters
from mapsmt.core.limits import Deadline
from mapsmt.interpreter.setup import Setup, parameter_values


@dataclass(slots=True)
class Case:
    best: Judgement
    """Of the witness that the report has."""
    latest: Judgement
    proof: Chosen | None = None
    """The preconditions under which it is gone or changes no value."""
    is_dependent: bool = False
    """Whether that proof holds only up to the kernel's first other race."""


class Cases(dict[RaceKey, Case]):
    def __init__(
        self, subject: Subject, findings: Findings, oracle: Oracle, runs: Deadline
    ) -> None:
        super().__init__()
        self._subject, self._findings, self._oracle, self._budget = subject, findings, oracle, runs
        self.runs, self.evidence = Reruns(subject, runs), cache(self._evidence)

    @cached_property
    def _outline(self) -> Outline:
        return Outline(self._subject, self._budget)

    def _evidence(self, array: str) -> Evidence:
        callers = Callers(self._outline, array, self._oracle.solver, self._budget)
        return Evidence(callers, self.runs, self._oracle)

    def learn(self, found: Findings) -> None:
        """Judges the proven races of a check, which may have had some parameters fixed."""
        signature, known = self._subject.program.signature, self._subject.inference
        for key in found.proven:
            race, witness = found.races[key], found.witnesses.get(key)
            shown = {name: n for name, n in race.parameters.items() if isinstance(n, int)}
            setup = witness or Setup(parameters=shown, threads=())
            values = parameter_values(signature, setup)
            setup = replace(
                setup, parameters=values, written=known.written, written_at=known.written_at
            )
            if witness:
                race = replace(race, parameters=shown_parameters(signature, values))
            self.judge(Example(key, race, setup, shown=witness and setup))

    def judge(self, example: Example) -> None:
        """The kernel's findings get the race if it is new, and else the better witness."""
        self._findings.add_race(key := example.key, example.race)
        new = self.evidence(key[0]).judge(example)
        case = self.setdefault(key, Case(new, new))
        case.latest, case.proof = new, None
        if case.best is new or new.worth > case.best.worth:
            case.best, self._findings.races[key] = new, new.example.race
            if new.example.shown:
                self._findings.witnesses[key] = new.example.shown

    def open(self, array: str) -> list[RaceKey]:
        """Those with neither evidence nor a proof."""
        own = (key for key in self if key[0] == array)
        return [key for key in own if self[key].proof is None and not self[key].best.is_evidence]

    def focus(self, keys: Collection[RaceKey]) -> Focus:
        """On these races, and on those of their arrays that are not known yet."""
        others = frozenset(self._findings.races).difference(keys)
        return Focus(frozenset(array for array, _ in keys), but=others)

    @property
    def preconditions(self) -> Chosen:
        return Chosen().union(*(self[key].proof or () for key in self))
