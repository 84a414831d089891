"""Compares the verdict on each program with what the program does."""

import re
from dataclasses import dataclass

import mapsmt
from tests.programs.generator import Program, file_of, program

_WORST_FIRST = ["racy", "divergent", "suspect", "unknown", "race-free"]


@dataclass(frozen=True)
class Outcome:
    program: Program
    with_main: bool
    run: str
    """`race`, `divergence`, `clean`, or `undefined`, which says nothing of the verdict."""
    verdict: str
    judgement: str
    """`right`, `wrong`, `undecided`, `set aside`, or `open`: a fault that needs a value or an
    overlap which mapsmt left open, and which the program never gives."""
    kernels: tuple


def _needs_open_value(kernel, each):
    """Whether the report itself says that the fault hangs on something that it left open."""
    findings = [f for f in (*kernel.races, *kernel.divergences) if f.status == "proven"]
    is_float = bool(re.search(r"(float|double) k\)", each.source))
    unfixed = is_float and not any("k = " in a for a in kernel.assumptions)
    return each.is_open or unfixed or all(_has_open_value(kernel, f) for f in findings)


def _needs_an_overlap(kernel):
    """Host code that is not followed may share buffers, and a race that needs that is latent."""
    needs = [" ".join(race.needs) for race in kernel.races if race.status == "proven"]
    return kernel.grade == "latent" and all("overlap" in text for text in needs)


def _has_open_value(kernel, finding):
    """A witness leaves out the sizes that the launch fixes, and the assumptions fix arguments."""
    fixed = re.findall(r"([\w.]+) = -?\d", " ".join(kernel.assumptions))
    left = ((name, value) for name, value in finding.parameters.items() if name not in fixed)
    return any(value > 1 or "Dim." not in name for name, value in left)


def _judge(each, behaviour, kernels, with_main):
    assert kernels and "crash" not in behaviour.events, each.source
    verdict = min((str(kernel.verdict) for kernel in kernels), key=_WORST_FIRST.index)
    run = next((e for e in ("undefined", "race", "divergence") if e in behaviour.events), "clean")
    if run == "undefined":
        judgement = "set aside"
    elif verdict in ("suspect", "unknown"):
        judgement = "undecided"
    elif verdict == "race-free":
        judgement = "right" if run == "clean" else "wrong"
    elif run != "clean":
        judgement = "right"
    else:
        faulty = [kernel for kernel in kernels if kernel.verdict in ("racy", "divergent")]
        excused = all(_needs_open_value(k, each) or _needs_an_overlap(k) for k in faulty)
        judgement = "open" if excused else "wrong"
    return Outcome(each, with_main, run, verdict, judgement, tuple(kernels))


def outcomes(seeds, with_main, oracle, folder):
    """The programs go into one file, since starting a compiler costs more than any of them."""
    programs = [program(seed) for seed in seeds]
    source = file_of(programs, with_main)
    behaviours = oracle.run(source, programs)
    path = folder / "programs.cu"
    path.write_text(source)
    (report,) = mapsmt.check(path, settings=False, jobs=1, time_limit=20).files
    assert report.error is None, report.error
    for each, behaviour in zip(programs, behaviours, strict=True):
        kernels = [k for k in report.kernels if re.match(rf"kernel_{each.seed}\b", k.name)]
        yield _judge(each, behaviour, kernels, with_main)
