"""Edit, check again, and go on until no defect is left that a barrier removes."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from mapsmt.core.report import KernelReport, Note, Race, Report
from mapsmt.fixing import patch
from mapsmt.fixing.draft import Draft, spot_of
from mapsmt.fixing.proposals import Proposal, foremost, identity, is_open_defect, proposals
from mapsmt.fixing.scene import Scene
from mapsmt.fixing.selection import Selection
from mapsmt.frontend.files import drafts
from mapsmt.processes.interruption import Interrupted

_MAX_ROUNDS = 12
"""A check stops at a limit on its findings, so those that a fix removes may have hidden others."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Repair:
    found: Report
    """On the files as they were. The fixes that have held carry their `edits`."""
    left: Report
    """On the files as they are with the barriers."""
    patch: bytes = b""
    barriers: Mapping[str, int] = field(default_factory=dict)
    """How many each file gets, by its real path."""
    declined: tuple[Note, ...] = ()
    """Why each open defect of `left` stays. The lines are those of the files on disk."""


def with_edits(report: Report, scene: Scene) -> Report:
    """`report`, with the `edits` of the fixes that hold in every kernel. Raises `Interrupted`."""
    open_defects = proposals(report)
    return _with_edits(report, open_defects, Selection(report, scene).settle(open_defects))


def repair(report: Report, check: Callable[[], Report], scene: Scene) -> Repair:
    """`check` makes `report` anew. Raises `Interrupted` or `InputError` with nothing written."""
    if report.error:
        return Repair(found=report, left=report)
    found = left = report
    edited: dict[str, bytes] = {}
    rounds: list[Draft] = []
    while True:
        open_defects = proposals(left)
        if len(rounds) == _MAX_ROUNDS:
            break
        with drafts.in_force(edited):
            selection, tried = Selection(left, scene), foremost(open_defects)
            draft = selection.settle(tried) or selection.settle(tried := open_defects)
        if draft is None:
            break
        with drafts.in_force(edited | draft.files):
            after = check()
        if after.interrupted:
            raise Interrupted
        if _faults(after) > _faults(left):
            for proposal in (each for each in open_defects if each.attempts):
                proposal.refuse("the check of the edited files has new errors or divergences")
            break
        found = found if rounds else _with_edits(report, tried, draft)
        edited, left = edited | draft.files, after
        rounds.append(draft)
    for proposal in (each for each in open_defects if each.attempts):
        proposal.refuse(f"it came to light only after {_MAX_ROUNDS} rounds of edits")
    if scene.writing:
        scene.files.write(edited)
    notes = dict.fromkeys(
        _as_before(p.note(), () if scene.writing else rounds) for p in open_defects
    )
    return Repair(
        found=found,
        left=left,
        patch=patch.patch(scene.files.originals, edited),
        barriers=dict(Counter(spot.file for each in rounds for spot in each.barriers)),
        declined=tuple(notes),
    )


def _faults(report: Report) -> int:
    """Errors, and functions that diverge."""
    kernels = [kernel for file in report.files for kernel in file.kernels]
    divergent = {
        (os.path.realpath(kernel.file), kernel.name)
        for kernel in kernels
        if any(each.status == "proven" for each in kernel.divergences)
    }
    return bool(report.error) + sum(bool(file.error) for file in report.files) + len(divergent)


def _as_before(note: Note, rounds: Sequence[Draft]) -> Note:
    for draft in reversed(rounds):
        note = replace(note, line=draft.old_line(note.file, note.line))
    return note


def _with_edits(report: Report, settled: Sequence[Proposal], draft: Draft | None) -> Report:
    if draft is None:
        return report
    held: dict[object, list[Proposal]] = {}
    for proposal in (each for each in settled if each.attempts):
        held.setdefault(identity(proposal.kernel, proposal.race), []).append(proposal)

    def told(kernel: KernelReport, race: Race) -> Race:
        own = held.get(identity(kernel, race))
        if not (own and race.fix and is_open_defect(race)):
            return race
        spots = dict.fromkeys(spot_of(b) for each in own for b in each.attempts[0].barriers)
        return replace(race, fix=replace(race.fix, edits=draft.edits(spots)))

    def marked(kernel: KernelReport) -> KernelReport:
        return replace(kernel, races=tuple(told(kernel, race) for race in kernel.races))

    files = (replace(file, kernels=tuple(map(marked, file.kernels))) for file in report.files)
    return replace(report, files=tuple(files))
