"""Tries the witness of one instance's race on another instance, which spares most of the search.

A witness is only a guess at a setup. What proves the race is a strict run of the kernel itself.
"""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from mapsmt.checking import witness
from mapsmt.checking.examination import Examination
from mapsmt.checking.findings import Findings
from mapsmt.checking.oracle import Oracle
from mapsmt.checking.subject import Subject, effective
from mapsmt.checking.verdict import reported
from mapsmt.core.kernel import Kernel
from mapsmt.core.limits import Deadline
from mapsmt.core.options import Options
from mapsmt.core.report import Grade, KernelReport, Race
from mapsmt.core.signature import HOST
from mapsmt.interpreter import Ending, Setup, ThreadId, run
from mapsmt.solving.answer import Solver

_STEPS = 20_000
_SHARE = 0.1
"""Of the time limit, to fit a witness to another launch."""
_SHARE_AFTER_A_DEFECT = 0.01
"""Of the time limit. The race is reported once, as the defect that it is in the other instance."""
_ENDED_WELL = (Ending.FINISHED, Ending.RETURNED)


def by_precedent(
    kernel: Kernel,
    options: Options,
    races: Sequence[Race],
    solver: Solver,
    earlier: Sequence[Race] = (),
) -> KernelReport | None:
    """A report with the first race that a run shows. There may be others, so it is incomplete."""
    subject = Subject(kernel, effective(kernel, options), Deadline(options.time_limit))
    findings = Findings(options.max_findings, lambda: 0, 0, until_vague=False)
    findings.complete = False
    for find in (_setup, partial(_solved_again, solver)):
        for race in races:
            if setup := find(subject, race):
                _try(subject, setup, findings)
            if findings.races:
                share = _SHARE_AFTER_A_DEFECT if race.grade is Grade.DEFECT else 1
                deadline = subject.deadline.part(share)
                oracle = Oracle(solver, subject.options, deadline, subject.machine)
                return reported(kernel, subject, findings, oracle, earlier)
        races = races[:1]
    return None


def _solved_again(solver: Solver, subject: Subject, race: Race) -> Setup | None:
    """With the kernel's arguments as in the witness, the queries for the rest are linear."""
    signature, options = subject.program.signature, replace(subject.options, max_findings=1)
    sizes = {axis.size for axis in (*signature.threads, *signature.blocks)}
    values = _setup(subject, race).parameters
    fixed = {
        each.name: values[each.name]
        for each in signature.parameters
        if each.name in race.parameters and each.name not in sizes
        if not (each.name.startswith(HOST) or each.float_bits)
    }
    program = replace(subject.program, signature=signature.with_values(fixed))
    oracle = Oracle(solver, options, subject.deadline.part(_SHARE), subject.machine)
    found = Examination(program, options, oracle, main=False).findings
    return next(iter(found.witnesses.values()), None)


def _setup(subject: Subject, race: Race) -> Setup:
    """The nearest to the witness that lies within this kernel's ranges."""
    signature, options = subject.protocol.signature, subject.options
    parameters = {}
    for variable in signature.parameters:
        value = 0 if variable.float_bits else int(race.parameters.get(variable.name, 0))
        value = value if variable.low is None else max(value, variable.low)
        parameters[variable.name] = value if variable.high is None else min(value, variable.high)
    arrays = (a.name for a in signature.arrays if (a.label or a.name) == race.array)
    inside, across = len(signature.threads), len(signature.blocks)
    return Setup(
        parameters=parameters,
        threads=[ThreadId(each.thread[:inside], each.block[:across]) for each in race.accesses],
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
        flags=subject.inference.flags,
        boxes=subject.inference.boxes,
    )


def _try(subject: Subject, setup: Setup, findings: Findings) -> None:
    execution = run(subject.program, setup, subject.deadline)
    # A thread that stops early may yet have an assumption to meet.
    if execution.broken or any(trace.ending not in _ENDED_WELL for trace in execution.traces):
        return
    for key, a, b in itertools.islice(subject.races(execution), 1):
        findings.add_race(key, witness.proven_race(subject.protocol.signature, execution, a, b))
        findings.witnesses[key] = setup
