"""Tries the witness of one instance's race on another instance, which needs no solver.

A witness is only a guess at a setup. What proves the race is a strict run of the kernel itself.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterable

from mapsmt.checking import assumptions, witness
from mapsmt.checking.subject import Subject, effective
from mapsmt.core.kernel import Kernel
from mapsmt.core.limits import Deadline
from mapsmt.core.options import Options
from mapsmt.core.report import KernelReport, Note, Race, Verdict
from mapsmt.interpreter import Ending, Setup, ThreadId, run

_STEPS = 20_000
_MAX_LOOKED_AT = 1000
_ENDED_WELL = (Ending.FINISHED, Ending.RETURNED)


def by_precedent(kernel: Kernel, options: Options, races: Iterable[Race]) -> KernelReport | None:
    """A report with the first race that a run shows. There may be others, so it is incomplete."""
    subject = Subject(kernel, effective(kernel, options), Deadline(options.time_limit))
    setups = (_setup(subject, race) for race in races)
    race = next(filter(None, (_shown(subject, setup) for setup in setups)), None)
    if race is None:
        return None
    return KernelReport(
        name=kernel.name,
        verdict=Verdict.RACY,
        assumptions=assumptions.listed(subject),
        races=(race,),
        file=kernel.span.file,
        line=kernel.span.line,
        launch=Note.at(kernel.launch, "launched here") if kernel.launch else None,
        complete=False,
    )


def _setup(subject: Subject, race: Race) -> Setup:
    """The nearest to the witness that lies within this kernel's ranges."""
    signature, options = subject.protocol.signature, subject.options
    parameters = {}
    for variable in signature.parameters:
        value = 0 if variable.float_bits else int(race.parameters.get(variable.name, 0))
        value = value if variable.low is None else max(value, variable.low)
        parameters[variable.name] = value if variable.high is None else min(value, variable.high)
    arrays = (a.name for a in signature.arrays if (a.label or a.name) == race.array)
    return Setup(
        parameters=parameters,
        threads=[ThreadId(access.thread, access.block) for access in race.accesses],
        inputs={
            name: {tuple(int(i) for i in at.split(",") if i): value for at, value in cells.items()}
            for name, cells in race.inputs.items()
            if not name.startswith("?")  # such a name may stand for something else here
        },
        wrap_signed=options.arith == "bv",
        warp_sync=options.warp_sync,
        allow_same_value=options.allow_same_value,
        steps=_STEPS,
        watch=frozenset(span for name in arrays for span in subject.unordered_places(name)),
        strict=True,
        written=subject.inference.written,
    )


def _shown(subject: Subject, setup: Setup) -> Race | None:
    execution = run(subject.program, setup, subject.deadline)
    # A thread that stops early may yet have an assumption to meet.
    if execution.broken or any(trace.ending not in _ENDED_WELL for trace in execution.traces):
        return None
    for a, b in itertools.islice(execution.races(), _MAX_LOOKED_AT):
        if subject.options.level in (
            "all",
            "block" if a.thread.block == b.thread.block else "grid",
        ):
            return witness.proven_race(subject.protocol.signature, execution, a, b)
    return None
