"""What a file is loaded a second time for, once the rest of the run shows that it is needed."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from mapsmt.core.report import Verdict
from mapsmt.frontend.instance_budget import Function, Instance, Ration
from mapsmt.project.entries import Entry, Opened

_MAY_HANG_ON_CALLERS = (Verdict.RACY, Verdict.SUSPECT, Verdict.DIVERGENT)


@dataclass(eq=False, slots=True)
class Revisit:
    file: int
    ration: Ration
    entries: list[Entry] = field(default_factory=list)
    """What the load has brought."""


def for_templates(files: Mapping[int, Opened], paths: list[str], ration: Ration) -> list[Revisit]:
    """Arguments are chosen for the templates of headers that no file instantiates, each in the
    first file that includes it."""
    found: dict[int, set[Function]] = {}
    seen: set[Function] = set()
    for file in sorted(files) if ration.postpones else ():
        own = os.path.realpath(paths[file])
        for function in (e.function for e in files[file].entries if e.standing == "missing"):
            if function not in seen and function.file != own:
                found.setdefault(file, set()).add(function)
            seen.add(function)
    limits = ration.total, ration.each, ration.megabytes
    return [
        Revisit(file, Ration(*limits, functions=each, reading=ration.reading))
        for file, each in found.items()
    ]


def for_callers(file: int, opened: Opened, ration: Ration) -> Revisit | None:
    """Other files are read for the launches that they can make, and that have no proof."""
    needy = [
        entry
        for entry in opened.leaves()
        if entry.called_as and entry.checked and entry.part == (0, None)
        if entry.checked.report.verdict in _MAY_HANG_ON_CALLERS
    ]
    if not needy:
        return None
    only = {entry.instance for entry in needy}
    return Revisit(file, Ration(
        ration.total, megabytes=ration.megabytes, only=only,
        functions={each.function for each in only},
        entries={name for entry in needy for name in entry.called_as},
    ))  # fmt: skip


def with_callers(entries: Iterable[Entry], revisit: Revisit) -> list[Entry]:
    """An instance keeps its old entries unless all its new ones have been checked."""
    new: dict[Instance, list[Entry]] = {}
    for entry in revisit.entries:
        new.setdefault(entry.instance, []).append(entry)
    whole = {
        instance
        for instance, own in new.items()
        if all(each.checked and each.checked.report.checked for each in own)
    }
    return [
        each
        for entry in entries
        for each in (new.pop(entry.instance, []) if entry.instance in whole else [entry])
    ]
