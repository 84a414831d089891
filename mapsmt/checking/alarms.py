"""Judge one pair of accesses that may race: refute it, prove it, or leave it a suspect."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

from mapsmt.algebra.linear import parts
from mapsmt.algebra.logic import and_, eq
from mapsmt.algebra.terms import DATA, INF, QUANTIFIED, Op, walk
from mapsmt.checking import witness as show
from mapsmt.checking.findings import Findings, RaceKey, abstracted, race_key
from mapsmt.checking.oracle import Oracle
from mapsmt.checking.replay import Replayer, Trial
from mapsmt.checking.search import Outcome, Search
from mapsmt.checking.subject import Subject
from mapsmt.checking.witness import Sighting, Witness, witness
from mapsmt.core.protocol import Origin, While
from mapsmt.core.report import Note, Race
from mapsmt.encoding.conflicts import Goal, Positions
from mapsmt.encoding.problem import Model
from mapsmt.encoding.questions import RaceQuestion
from mapsmt.encoding.shape import without_masks_of_data
from mapsmt.inference.result import is_entry
from mapsmt.interpreter import Event, Execution
from mapsmt.phases.nodes import Gap, Node, Repeat


class Alarm:
    def __init__(
        self,
        subject: Subject,
        oracle: Oracle,
        replayer: Replayer,
        findings: Findings,
        question: RaceQuestion,
        pair: Positions,
    ) -> None:
        self._subject, self._oracle, self._replayer = subject, oracle, replayer
        self._findings, self._question = findings, question
        self._sides = question.conflicts.sides(pair)
        self._accesses = [side.touch.statement for side in self._sides]
        self._key = race_key(question.array, *(access.span for access in self._accesses))
        self._goal = subject.questions.with_addresses(
            question.conflicts.one_pair(pair), question.array
        )
        self.blame = [origin for access in self._accesses for origin in access.blame]
        if all(side.value for side in self._sides):
            loaded = (s.touch.statement for s in self._sides if s.value and s.value.flags & DATA)
            self.blame += [
                Origin("the value that is written here", access.span) for access in loaded
            ]
        self._locks = [access.ordered_by for access in self._accesses if access.ordered_by]
        if subject.questions.flow.has_flags and not subject.has_data:  # Its runs have no values.
            self._locks.append(Origin("a read of a flag", self._accesses[0].span))
        # Which phase an access is in depends on every barrier before it.
        self._abstracted = [*self.blame, *subject.barrier_blame]

    def is_plainly_refuted(self) -> bool:
        """If not, the solver's guess at the race is recorded as a suspect."""
        outcome = Search(self._oracle, self._goal, lambda _: False, brief=True).run()
        if outcome.model:
            self._findings.add_race(self._key, self._predicted(outcome.model))
        return outcome.refuted

    def sketch(self) -> Outcome | None:
        """For a goal that is hard on a solver, refute or replay a weaker one."""
        outline = None if self._locks else without_masks_of_data(self._goal.condition)
        if outline is None:
            return None
        return Search(self._oracle, replace(self._goal, condition=outline), self._run).run()

    def judge(self) -> bool:
        """Record the outcome, and return whether the pair is refuted."""
        if (same := self._through_one_entry()) and Search(
            self._oracle, same, self._replay
        ).run().accepted:
            return False
        outcome = Search(self._oracle, self._goal, self._replay).run()
        one, other = self._accesses
        if outcome.reason:
            what = f"whether this {one.mode.value} races with line {other.span.line}"
            self._findings.give_up(one.span, f"it is not decided {what}: {outcome.reason}")
        elif outcome.model:
            why = abstracted(self._abstracted, one.span, "no run has shown it")
            self._findings.add_race(
                self._key, replace(self._predicted(outcome.model), abstracted=why)
            )
        return outcome.refuted

    def _through_one_entry(self) -> Goal | None:
        """The entries of a table of pointers may overlap, but in a run they do not."""
        if self._question.array not in self._subject.inference.entries:
            return None
        ours, theirs = (
            [term for term in parts(side.indices[0])[1] if is_entry(term)] for side in self._sides
        )
        if len(ours) != 1 or len(theirs) != 1:
            return None
        same = eq(ours[0].args[-1], theirs[0].args[-1])
        return replace(self._goal, condition=and_(self._goal.condition, same))

    def _replay(self, model: Model) -> bool:
        """Whether the model leads to a finding that no other model could improve on."""
        if self._locks:
            why = "it follows {}, and a run of a protocol cannot tell what that orders"
            notes = dict.fromkeys(Note.at(lock.span, why.format(lock.what)) for lock in self._locks)
            self._findings.add_race(
                self._key, replace(self._predicted(model), abstracted=tuple(notes))
            )
            return True
        if not self._run(model) and self._replayer.outgrown and self._follows_from_typing():
            self._prove(replace(self._predicted(model), status="proven", evidence="typing"))
        return self._findings.is_proven(self._key)

    def _run(self, model: Model) -> bool:
        # Blame says that already; the goal is asked too, since a lenient run trusts the answer.
        unknowns = self._subject.has_data and self._goal.condition.flags & DATA
        exact, found = not (self._abstracted or unknowns), self._witness(model)
        spans = frozenset(access.span for access in self._accesses)
        everywhere = self._subject.unordered_places(self._question.array)
        trial = Trial(
            found,
            exact,
            spans if exact and self._subject.has_data else spans | everywhere,
            lambda execution: self._look(execution, found, model),
            lambda: self._findings.is_proven(self._key),
            show.realised(self._subject, self._question.conflicts.pair, self._goal, model),
        )
        return self._replayer.prove(trial)

    def _follows_from_typing(self) -> bool:
        """Whether the goal says exactly what the kernel does."""
        condition, subject = self._goal.condition, self._subject
        vague = condition.flags & QUANTIFIED or any(term.op is Op.APP for term in walk(condition))
        unpredictable = any(map(_is_unpredictable, subject.questions.nodes))
        unpredictable |= subject.questions.is_asynchronous or subject.questions.flow.has_flags
        return subject.inference.terminates and not (vague or unpredictable)

    def _look(self, execution: Execution, found: Witness, model: Model) -> bool:
        """A strict run is a real one, so every race that it shows is proven. A lenient run vouches
        only for exact accesses, and a place may hold others beside the two that were asked for."""
        findings, signature = self._findings, self._subject.protocol.signature
        wanted = set(self._sightings(found, model))
        others: dict[RaceKey, tuple[Event, Event]] = {}
        real = execution.setup.strict or not self._subject.has_data
        for seen, a, b in self._subject.races(execution):
            key = self._key if self._subject.fits(seen, self._key) else seen
            if not findings.wants(key):
                continue
            if key == self._key and (real or set(show.seen(a, b)) == wanted):
                self._prove(show.proven_race(signature, execution, a, b))
                findings.witnesses[key] = execution.setup
            elif real and key not in others:
                others[key] = a, b
        for key, (a, b) in others.items():
            if findings.enough():
                break
            findings.add_race(key, show.proven_race(signature, execution, a, b))
            findings.witnesses[key] = execution.setup
        return findings.is_proven(self._key)

    def _prove(self, race: Race) -> None:
        self._findings.add_race(self._key, race)

    def _witness(self, model: Model) -> Witness:
        return witness(self._subject, self._question.conflicts.pair, model)

    def _sightings(self, found: Witness, model: Model) -> Iterable[Sighting]:
        for thread, side in zip(found.threads, self._sides, strict=True):
            access = side.touch.statement
            yield Sighting(access.mode, access.span, thread, tuple(map(model, side.indices)))

    def _predicted(self, model: Model) -> Race:
        """The race as the model has it."""
        signature, found = self._subject.protocol.signature, self._witness(model)
        array = signature.array(self._question.array)
        return show.shown_race(signature, array, found.setup, self._sightings(found, model))


def _is_unpredictable(node: Node) -> bool:
    if isinstance(node, Repeat):
        return isinstance(node.statement, While) and node.count is None and node.turn.high == INF
    return isinstance(node, Gap)
