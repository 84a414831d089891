"""Compares the verdict on a random program with all its schedules."""

import random
import re
from pathlib import Path
from typing import NamedTuple

from mapsmt.checking.examination import Examination
from mapsmt.checking.oracle import Oracle
from mapsmt.checking.subject import effective
from mapsmt.core.limits import Deadline
from mapsmt.core.options import Options
from mapsmt.frontend import load
from tests.schedules import flags, numbered, pipelines

KINDS = {
    "pipelines": (pipelines, range(5)),
    "flags": (flags, range(3)),
    "numbered": (numbered, range(3)),
}
"""Each with the numbers of turns that are searched."""
OPTIONS = Options(max_findings=1)
CASES = sorted(Path(__file__).parent.glob("cases/*.cu"))
_LABEL = re.compile(r"// ([\w-]+)( \(long\))?")


class Outcome(NamedTuple):
    judgement: str
    """`right`, `wrong` or `undecided`."""
    verdict: str
    faults: frozenset
    source: str


def examined(kernel, solver):
    """The findings alone: grades and advice take longer than they do."""
    options = effective(kernel, OPTIONS)
    oracle = Oracle(solver, options, Deadline(options.time_limit), True)
    return Examination(kernel, options, oracle).findings


def mislabelled(path, solver, long):
    """The kernels of a file that do not get the verdict in the comment above them (model-labelled).
    Without `long`, those whose comment says that they are long are left out."""
    lines = path.read_text().splitlines()
    for kernel in load(str(path), OPTIONS).programs:
        label = _LABEL.fullmatch(lines[kernel.span.line - 2])
        if (long or not label[2]) and (verdict := examined(kernel, solver).verdict) != label[1]:
            yield f"{path.name}: `{kernel.name}` is {verdict}"


def outcome(kind, seed, solver, folder):
    (notion, turns), source = KINDS[kind], random.Random(seed)
    program = source.choice(notion.SHAPES)(source)
    for _ in range(source.choice([0, 1, 1, 1, 2])):
        changed = program.changed(source)
        program = changed if notion.can_judge(changed) else program
    path = folder / f"{kind}-{seed}.cu"
    path.write_text(program.source())
    (kernel,) = load(str(path), OPTIONS).programs
    findings = examined(kernel, solver)
    verdict = str(findings.verdict)
    if findings.faulty:
        shown = (*findings.races.values(), *findings.divergences.values())
        turns = {max(f.parameters.get("n", 0), 0) for f in shown if f.status == "proven"}
    faults = frozenset().union(*(notion.faults(program, n) for n in turns))
    agrees = {
        "race-free": faults <= {"possible", "doubtful"},
        "racy": faults & {"race", "possible", "undefined", "doubtful"},
        "divergent": faults & {"hang", "undefined", "doubtful"},
    }
    judgement = "undecided" if verdict not in agrees else "right" if agrees[verdict] else "wrong"
    return Outcome(judgement, verdict, faults, program.source())
