"""Keep those proposals that hold together, in every kernel that runs the edited text."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping, Sequence

from mapsmt.core.errors import InputError, internal
from mapsmt.core.report import Report
from mapsmt.core.span import Span
from mapsmt.execution import Executor, Failure, open_executor
from mapsmt.fixing.draft import Draft, spot_of
from mapsmt.fixing.editing import NoPlaceError
from mapsmt.fixing.proposals import Proposal
from mapsmt.fixing.recheck import Added, Claim, Job, Outcome, name_of, recheck
from mapsmt.fixing.scene import Scene
from mapsmt.fixing.source import Source
from mapsmt.frontend.families import family_of
from mapsmt.frontend.files import drafts
from mapsmt.frontend.files.repository import top_of
from mapsmt.frontend.instance_budget import instance_of

_OF_ONE_KERNEL = (
    "kernel", "block_dim", "grid_dim", "global_size", "parameters", "assume", "instantiate",
)  # fmt: skip
"""The flags that say nothing of the kernels which the user did not ask about."""
_CROWDED = 10
"""A worker is killed after so many budgets. It stops itself long before."""


class Selection:
    """The drafts that `report` is about are in force."""

    def __init__(self, report: Report, scene: Scene) -> None:
        self._report, self._scene = report, scene
        self._sources: dict[str, Source] = {}
        self._options = options = scene.settings.resolve(scene.given)
        self._seconds = options.seconds_for_a_function

    def settle(self, proposals: Sequence[Proposal]) -> Draft | None:
        """The files with the barriers of all the proposals that have an attempt left afterwards."""
        for proposal in proposals:
            self._vet(proposal)
        if not any(proposal.attempts for proposal in proposals):
            return None
        with open_executor(self._options, isolate=True) as executor:
            while live := [proposal for proposal in proposals if proposal.attempts]:
                draft = self._draft(live)
                if not (failures := self._failures(draft, live, executor)):
                    return draft
                for proposal, why in failures.items():
                    proposal.fail(why)
        return None

    def _vet(self, proposal: Proposal) -> None:
        """Refuse one whose text cannot be edited."""
        files = self._scene.files
        for barrier in proposal.attempts[0].barriers if proposal.attempts else ():
            real = os.path.realpath(barrier.file)
            if why := files.refusal(barrier.file, proposal.path):
                return proposal.refuse(why)
            try:
                if real not in self._sources:
                    self._sources[real] = Source(files.read(real), bool(proposal.race.language))
            except UnicodeError:
                return proposal.refuse(f"{barrier.file} is damaged UTF-16 or UTF-32")
        try:
            self._draft([proposal] if proposal.attempts else [])
        except NoPlaceError as error:
            proposal.refuse(str(error))
        return None

    def _draft(self, live: Sequence[Proposal]) -> Draft:
        wanted = ((b, each.race.language) for each in live for b in each.attempts[0].barriers)
        return Draft(self._sources, wanted)

    def _failures(
        self, draft: Draft, live: Sequence[Proposal], executor: Executor
    ) -> dict[Proposal, str]:
        claims = {proposal: _claim(proposal, draft) for proposal in live}
        jobs, outcomes = list(self._jobs(draft, claims)), list[Outcome]()
        with drafts.in_force({**drafts.current(), **draft.files}), self._scene.stop.waiting():
            for result in executor.map(recheck, jobs, limit=_CROWDED * self._seconds):
                outcomes += _outcomes(jobs[result.index], result.value)
        used = {o.instance.function for o in outcomes if o.instance and o.is_used}
        claimed = {claim.kernel for claim in claims.values()}
        # As in a report, a file that merely includes a kernel yields to one that launches it.
        outcomes = [
            each
            for each in outcomes
            if each.is_used or not each.instance or each.instance.function not in used
            or (each.instance.name in claimed and not _is_used(each.instance.name, outcomes))
        ]  # fmt: skip
        harms = {spot: why for each in reversed(outcomes) for spot, why in each.harms.items()}
        harmful = {
            proposal: harms[spot]
            for proposal in live
            for spot in map(spot_of, proposal.attempts[0].barriers)
            if spot in harms
        }
        # While a barrier diverges, nothing is known of the races.
        return _weakest_first(harmful, draft) or {
            proposal: "the check of the edited text does not show that it is gone"
            for proposal, claim in claims.items()
            if not _holds(claim, outcomes)
        }

    def _jobs(self, draft: Draft, claims: Mapping[Proposal, Claim]) -> Iterator[Job]:
        """Each file that may read an edited one, whether or not the run has it."""
        given, settings = self._scene.given, self._scene.settings
        plain = {name: value for name, value in given.items() if name not in _OF_ONE_KERNEL}
        checked = {os.path.realpath(f.path): f.path for f in self._report.files if f.read}
        with_kernels = {os.path.realpath(f.path) for f in self._report.files if f.kernels}
        readers: dict[str, set[str]] = {}
        for file in draft.files:
            own = {os.path.realpath(p.path) for p in claims if file in _files_of(p)}
            family = family_of(file)
            near = {file, *family.dependants(file)} if top_of(file) else {file, *checked}
            for path in own | {p for p in near if family.is_source(p) or p in with_kernels}:
                readers.setdefault(path, set()).add(file)
        kernels = {claim.function for claim in claims.values()}
        for path, files in sorted(readers.items()):
            added = tuple(a for a in _added(draft) if a.spot.file in files)
            job = Job(
                checked.get(path, os.path.relpath(path)), settings,
                given if path in checked else plain, added, tuple(claims.values()), self._seconds,
            )  # fmt: skip
            yield job
            if path in checked and "kernel" in given and any(each.in_helper for each in added):
                yield job._replace(given=plain, passed_over=kernels)


def _files_of(proposal: Proposal) -> set[str]:
    return {spot_of(barrier).file for barrier in proposal.attempts[0].barriers}


def _added(draft: Draft) -> Iterator[Added]:
    for spot, (barrier, language) in draft.barriers.items():
        is_syncwarp = language == "cuda" and barrier.scope == "warp"
        yield Added(spot, *draft.stretches[spot], barrier.function, barrier.in_helper, is_syncwarp)


def _claim(proposal: Proposal, draft: Draft) -> Claim:
    kernel, race = proposal.kernel, proposal.race
    lines = frozenset(
        (os.path.realpath(each.file), draft.new_line(each.file, (each.line, each.column)))
        for each in race.accesses
    )
    function = name_of(instance_of(kernel.name, Span(kernel.file)))
    return Claim(function, kernel.name, race.array, lines, proposal.attempts[0].everywhere)


def _outcomes(job: Job, value: list[Outcome] | Failure) -> list[Outcome]:
    if not isinstance(value, Failure):
        return value
    if value.kind == "exception":
        raise InputError(internal(value.message), Span(job.path))
    why = f"the edited {job.path} was not checked: {value.message}"
    return [Outcome(None, dict.fromkeys((each.spot for each in job.added), why))]


def _is_used(name: str, outcomes: Sequence[Outcome]) -> bool:
    return any(each.is_used and each.instance and each.instance.name == name for each in outcomes)


def _weakest_first(harmful: Mapping[Proposal, str], draft: Draft) -> dict[Proposal, str]:
    """A proposal whose barrier another has made stronger stays, until that other is gone."""

    def is_as_proposed(proposal: Proposal) -> bool:
        barriers = proposal.attempts[0].barriers
        return all(draft.barriers[spot_of(each)][0].scope == each.scope for each in barriers)

    return {each: why for each, why in harmful.items() if is_as_proposed(each)} or dict(harmful)


def _holds(claim: Claim, outcomes: Sequence[Outcome]) -> bool:
    answers = [(each.instance, each.is_gone[claim]) for each in outcomes if claim in each.is_gone]
    own = [is_gone for instance, is_gone in answers if instance and instance.name == claim.kernel]
    return any(own) and (not claim.everywhere or all(is_gone for _, is_gone in answers))
