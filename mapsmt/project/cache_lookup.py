"""What a worker looks up before it loads a file or checks a kernel, and under which key.

A key holds all that the result is a function of. A result that a failure or the clock has marked
is not kept, since another run may do better.
"""

from __future__ import annotations

import os
from collections.abc import Callable
from typing import TypeVar

from mapsmt.caching.place import Place
from mapsmt.caching.store import Store, key_of
from mapsmt.core.options import Options
from mapsmt.core.report import Verdict
from mapsmt.core.work import METER
from mapsmt.execution.residents import resident
from mapsmt.frontend.families import family_of
from mapsmt.frontend.instance_budget import Ration
from mapsmt.project.entries import Checked, Opened

Result = TypeVar("Result", Checked, Opened)


def verdict(place: Place, about: object, check: Callable[[], Checked]) -> Checked:
    """`about` stands for the program, the options, the solvers and what else the check is given."""
    alarms = METER.alarms

    def holds(result: Checked) -> bool:
        is_proof = result.report.verdict is Verdict.RACE_FREE
        return not result.report.failures and (is_proof or METER.alarms == alarms)

    return _recalled(place, key_of("verdict", about), check, holds)


def opened(
    place: Place, path: str, ways: list[Options], about: object, ration: Ration,
    load: Callable[[], Opened],
) -> Opened:  # fmt: skip
    """`ways` are all the options under which the file may be read."""
    family = family_of(path)
    before, alarms = family.basis(path, ways), METER.alarms
    callers, closed = family.callers(path, ration.entries)
    others = [family.basis(each, ways) for each in callers]
    if before is None or None in others:
        return load()
    around = [each and each.digest for each in others], sorted(closed)
    key = key_of("file", os.getcwd(), path, before.digest, ways, about, ration.key, around)

    def holds(result: Opened) -> bool:
        """Whether clang read only what the key covers, and nobody edited that meanwhile."""
        is_the_files_own = result.error is None or bool(result.error.span.file)
        return (
            is_the_files_own
            and METER.alarms == alarms
            and before.files.issuperset(result.files)
            and family.basis(path, ways) == before
        )

    return _recalled(place, key, load, holds)


def _recalled(
    place: Place, key: bytes, compute: Callable[[], Result], holds: Callable[[Result], bool]
) -> Result:
    store, mishaps = resident(place, lambda: Store(*place)), METER.mishaps
    result: Result | None = store.get(key)
    if result is None:
        result = compute()
        if METER.mishaps == mishaps and holds(result):
            store.put(key, result)
    return result
