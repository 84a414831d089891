"""Compares the verdict on a random program with all its schedules."""

import random
from typing import NamedTuple

from mapsmt.checking.examination import Examination
from mapsmt.checking.oracle import Oracle
from mapsmt.core.limits import Deadline
from mapsmt.core.options import Options
from mapsmt.frontend import load
from tests.schedules import flags, pipelines

KINDS = {"pipelines": (pipelines, range(5)), "flags": (flags, range(3))}
"""Each with the numbers of turns that are searched."""
OPTIONS = Options(max_findings=1, time_limit=20)


class Outcome(NamedTuple):
    judgement: str
    """`right`, `wrong` or `undecided`."""
    verdict: str
    faults: frozenset
    source: str


def outcome(kind, seed, solver, folder):
    (notion, turns), source = KINDS[kind], random.Random(seed)
    program = source.choice(notion.SHAPES)(source)
    for _ in range(source.choice([0, 1, 1, 1, 2])):
        changed = program.changed(source)
        program = changed if notion.can_judge(changed) else program
    path = folder / f"{kind}-{seed}.cu"
    path.write_text(program.source())
    (kernel,) = load(str(path), OPTIONS).programs
    oracle = Oracle(solver, OPTIONS, Deadline(OPTIONS.time_limit), True)
    findings = Examination(kernel, OPTIONS, oracle, persist=False).findings
    verdict = str(findings.verdict)
    if findings.faulty:
        shown = (*findings.races.values(), *findings.divergences.values())
        turns = {max(f.parameters.get("n", 0), 0) for f in shown if f.status == "proven"}
    faults = frozenset().union(*(notion.faults(program, n) for n in turns))
    agrees = {
        "race-free": not faults,
        "racy": faults & {"race", "undefined"},
        "divergent": faults & {"hang", "undefined"},
    }
    judgement = "undecided" if verdict not in agrees else "right" if agrees[verdict] else "wrong"
    return Outcome(judgement, verdict, faults, program.source())
