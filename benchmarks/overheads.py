"""What a run costs apart from its kernels: start-up, and memory over many files."""

from __future__ import annotations

import sys

from benchmarks.contenders import Bench, tally
from benchmarks.measuring import measure, side_by_side
from benchmarks.table import Table, megabytes, seconds

_IMPORTS = "import pyparsing, networkx, pysmt.shortcuts, z3"
_START_UP_GOAL = 1.5
_FLAT = 1.15


def _small_protocol(number: int) -> str:
    """Each is another racy protocol, so that it needs the solver and no cache can help."""
    return f"for i in 0..n {{ rd[tid + i + {number}]; sync; wr[{number + 2} * tid + i]; rd[i] }}\n"


def start_up(bench: Bench) -> Table:
    table = Table("Start-up", ("Work", "Time", "Bare imports", "Ratio", "Goal"))
    path = bench.scratch / "small.map"
    path.write_text(_small_protocol(0))
    ours, imports, helped = side_by_side(
        [
            lambda: bench.check(str(path)),
            lambda: measure([[sys.executable, "-c", _IMPORTS]], bench.limit),
            lambda: measure([[*bench.mapsmt, "--help"]], bench.limit),
        ],
        3 * bench.runs,
    )
    for work, run, goal, right in (
        ("a small racy `.map`", ours, _START_UP_GOAL, tally(ours) == "racy"),
        ("`--help`", helped, 1, "usage" in helped.output),
    ):
        ratio = run.seconds / imports.seconds
        cells = (work, seconds(run), seconds(imports), f"{ratio:.2f}", f"{goal:g}")
        table.add(*cells, met=right and ratio <= goal)
    return table


def many_files(bench: Bench) -> Table:
    table = Table("Memory over many files", ("Files", "Verdicts", "Time", "Peak", "Factor"))
    files = [bench.scratch / f"many-{number}.map" for number in range(1000)]
    for number, path in enumerate(files):
        path.write_text(_small_protocol(number))
    runs = {count: bench.check("--jobs", "1", *map(str, files[:count])) for count in (100, 1000)}
    for count, run in runs.items():
        factor = run.megabytes / runs[100].megabytes
        met = tally(run) == f"{count} racy" and factor <= _FLAT
        table.add(str(count), tally(run), seconds(run), megabytes(run), f"{factor:.2f}", met=met)
    return table
