"""What is known so far of each proven race of a kernel."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass

from mapsmt.algebra.terms import Term
from mapsmt.checking.findings import Findings, Focus, RaceKey
from mapsmt.checking.grading.conditions import Chosen
from mapsmt.checking.grading.evidence import Evidence, Harm, Judgement
from mapsmt.checking.grading.reruns import Example
from mapsmt.core.report import Race
from mapsmt.interpreter import Setup


@dataclass(slots=True)
class Case:
    shown: Judgement
    """Of the witness that the report has."""
    latest: Judgement
    proof: Chosen | None = None
    """The preconditions under which it is gone or changes no value."""
    is_dependent: bool = False
    """Whether that proof holds only up to the kernel's first other race."""
    is_refuted: bool = False
    """Whether the solver has found that no careful caller meets it, even if by unfair means."""

    @property
    def is_open(self) -> bool:
        return self.proof is None and not self.shown.is_evidence


class Cases(dict[RaceKey, Case]):
    def __init__(self, findings: Findings, evidence: Evidence) -> None:
        super().__init__()
        self._findings, self._evidence = findings, evidence

    def learn(self, found: Findings, roomy: Collection[Term] = ()) -> list[RaceKey]:
        """Judges the proven races of a check, and returns them. The kernel's findings get those
        that are new, and the better witnesses."""
        keys = found.proven
        for key in keys:
            self._judge(key, found.races[key], found.witnesses.get(key), roomy)
        return keys

    def try_among_neighbours(self, key: RaceKey, odd: Example) -> None:
        if found := self._evidence.among_neighbours(key, odd):
            self._judge(key, found.race, found.shown, ())

    def _judge(
        self, key: RaceKey, race: Race, setup: Setup | None, roomy: Collection[Term]
    ) -> None:
        self._findings.add_race(key, race)
        new = self._evidence.judge(key, race, setup, roomy)
        case = self.setdefault(key, Case(new, new))
        case.latest, case.proof = new, None
        if case.shown is new or _worth(new) > _worth(case.shown):
            case.shown, self._findings.races[key] = new, new.example.race
            if setup := new.example.shown or setup:
                self._findings.witnesses[key] = setup

    def seems_a_defect(self, key: RaceKey) -> bool:
        """With no proof that the values are equal, it is enough that they seem to differ. A read of
        what its thread has stored is as bad as the stores there."""
        if key not in self or (shown := self[key].shown).needs:
            return False
        stores = (c.shown for k, c in self.items() if k[0] == key[0] and not c.shown.has_a_read)
        borrows = shown.has_a_read and any(each.is_evidence for each in stores)
        return shown.harm is not Harm.UNSEEN or borrows

    def open(self, array: str) -> list[RaceKey]:
        return [key for key, case in self.items() if key[0] == array and case.is_open]

    def focus(self, keys: Collection[RaceKey]) -> Focus:
        """On these races, and on those of their arrays that are not known yet."""
        arrays = frozenset(array for array, _ in keys)
        return Focus(arrays, but=frozenset(self._findings.races).difference(keys))

    @property
    def preconditions(self) -> Chosen:
        return Chosen().union(*(case.proof for case in self.values() if case.proof))

    def without_borrowers(self, keys: Collection[RaceKey]) -> list[RaceKey]:
        """A read of what its thread has stored is harmless only if all the stores there are."""
        spoilt = {
            key[0]
            for key, race in self._findings.races.items()
            if not (key in keys or (key in self and self[key].proof is not None))
            if all(access.mode != "read" for access in race.accesses)
        }
        return [key for key in keys if not (key[0] in spoilt and self[key].shown.has_a_read)]


def _worth(judgement: Judgement) -> tuple[bool, bool]:
    return judgement.is_evidence, judgement.harm is Harm.SHOWN
