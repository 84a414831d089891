"""What grading adds to a check. Both are timed in one run, in this process."""

from __future__ import annotations

import argparse
import time
from contextlib import suppress
from typing import Any
from unittest import mock

from benchmarks.contenders import Bench
from benchmarks.table import Table
from mapsmt.checking import verify
from mapsmt.checking.grading import Grader
from mapsmt.core.errors import InputError
from mapsmt.core.limits import allow_deep_recursion
from mapsmt.core.options import Options
from mapsmt.frontend import load
from mapsmt.frontend.discovery import discover
from mapsmt.solving import open_solver

_GOAL = 0.1


def grading(bench: Bench) -> Table:
    parser = argparse.ArgumentParser(prog="--samples")
    parser.add_argument("paths", nargs="+")
    parser.add_argument("-I", dest="include", action="append", default=[])
    given = parser.parse_args(bench.samples)
    options, grade, spent = Options(include=tuple(given.include)), Grader.search, []

    def timed(*arguments: Any) -> object:
        start = time.perf_counter()
        try:
            return grade(*arguments)
        finally:
            spent.append(time.perf_counter() - start)

    allow_deep_recursion()
    start, kernels = time.perf_counter(), 0
    with open_solver(options) as solver, mock.patch.object(Grader, "search", timed):
        for found in discover(given.paths, [".cu"]):
            with suppress(InputError):  # A file of host code alone.
                for program in load(found.path, options).programs:
                    verify(program, options, solver)
                    kernels += 1
    rest = time.perf_counter() - start - sum(spent)
    table = Table("Grading", ("Kernels", "Graded", "Grading", "The rest", "Ratio", "Goal"))
    cells = (str(kernels), str(len(spent)), f"{sum(spent):.1f} s", f"{rest:.1f} s")
    ratio = sum(spent) / rest
    table.add(*cells, f"{ratio:.2f}", f"{_GOAL:g}", met=bool(spent) and ratio <= _GOAL)
    return table
