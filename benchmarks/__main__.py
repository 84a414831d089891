"""Measure mapsmt's speed and memory. Prints Markdown, and exits 1 if a goal is missed."""

from __future__ import annotations

import argparse
import compileall
import os
import platform
import shlex
import shutil
import sys
import tempfile
from importlib.metadata import version
from pathlib import Path

import mapsmt
from benchmarks.contenders import Bench
from benchmarks.first_verdict import first_verdict
from benchmarks.grading import grading
from benchmarks.growth import growth
from benchmarks.overheads import many_files, start_up
from benchmarks.peer import beside_the_peer
from benchmarks.suite import beside_the_release, from_the_cache, more_jobs
from mapsmt.cli import flags

# Each part, and the option that it cannot do without.
_PARTS = {
    "start-up": (start_up, None),
    "growth": (growth, None),
    "peer": (beside_the_peer, "peer"),
    "memory": (many_files, None),
    "release": (beside_the_release, "release"),
    "cache": (from_the_cache, "kernels"),
    "jobs": (more_jobs, "kernels"),
    "grading": (grading, "samples"),
    "first-verdict": (first_verdict, "heavy"),
}


def main(argv: list[str] | None = None) -> int:
    arguments = _arguments(argv)
    out = Path(arguments.out)
    out.mkdir(parents=True, exist_ok=True)
    # An installed package has its bytecode, which an editable one may have been told not to keep.
    compileall.compile_dir(mapsmt.__path__[0], quiet=2)
    sections, missed = [_conditions(arguments.runs, arguments.limit)], []
    print(sections[0], flush=True)
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(
            arguments.mapsmt,
            arguments.peer,
            arguments.release,
            arguments.z3,
            arguments.limit,
            arguments.runs,
            arguments.protocols,
            arguments.kernels,
            arguments.kernel_flags,
            arguments.samples,
            Path(scratch),
            out,
            arguments.heavy,
        )
        for name in arguments.only:
            part, needs = _PARTS[name]
            if needs and not getattr(arguments, needs):
                print(f"skipping `{name}`, which needs --{needs}", file=sys.stderr)
                continue
            table = part(bench)
            sections.append(table.markdown())
            missed += table.missed
            print(sections[-1], flush=True)
            (out / "results.md").write_text("\n".join(sections))
    for goal in missed:
        print(f"missed: {goal}", file=sys.stderr)
    return int(bool(missed))


def _arguments(argv: list[str] | None) -> argparse.Namespace:
    beside = Path(sys.executable).parent
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    add = parser.add_argument
    add("--only", nargs="+", choices=_PARTS, default=list(_PARTS), help="the parts to run")
    add("--peer", metavar="COMMAND", type=shlex.split, default=[], help="turns a file into SMT-LIB")
    add("--protocols", metavar="PATH", nargs="+", default=[], help=".proto files, or folders")
    add("--kernels", metavar="PATH", nargs="+", default=[], help="a suite to check in one call")
    add(
        "--kernel-flags", metavar="FLAGS", type=shlex.split, default=[], help="flags for that suite"
    )
    add("--release", metavar="COMMAND", type=shlex.split, default=[], help="an earlier mapsmt")
    add("--samples", metavar="WORDS", type=shlex.split, default=[], help="paths and flags to grade")
    add("--heavy", metavar="FILE[:KERNEL]", nargs="+", default=[], help="files to a first verdict")
    add("--runs", metavar="N", type=flags.positive, default=3, help="take the median of N runs")
    add("--limit", metavar="S", type=flags.seconds, default=60.0, help="stop a run (default: 60)")
    add("--mapsmt", metavar="COMMAND", type=shlex.split, default=[str(beside / "mapsmt")])
    add("--z3", metavar="PROGRAM", default=str(beside / "z3"), help="default: the one mapsmt uses")
    add("--out", metavar="DIR", default="build/benchmarks", help="for results.md and growth.svg")
    arguments = parser.parse_args(argv)
    if arguments.release and not arguments.kernels:
        parser.error("--release needs --kernels")
    commands = arguments.mapsmt, arguments.peer, arguments.release, [arguments.z3]
    for program in (command[0] for command in commands if command):
        if not shutil.which(program):
            parser.error(f"no such program: {program}")
    for path in (*arguments.protocols, *arguments.kernels):
        if not os.path.exists(path):
            parser.error(f"no such file or folder: {path}")
    return arguments


def _conditions(runs: int, limit: float) -> str:
    processor = platform.machine()
    if (listing := Path("/proc/cpuinfo")).exists():
        models = (line for line in listing.read_text().splitlines() if "model name" in line)
        processor = next((line.partition(":")[2].strip() for line in models), processor)
    return (
        f"mapsmt {version('mapsmt')}, Z3 {version('z3-solver')}, Python "
        f"{platform.python_version()}, on {platform.system()} with {os.cpu_count()} cores "
        f"({processor}); load {os.getloadavg()[0]:.1f} at the start. Whole processes, the median "
        f"of {runs}, stopped at {limit:g} s. Memory is the peak of the largest process.\n"
    )


if __name__ == "__main__":
    sys.exit(main())
