"""Tasks for the executor tests, in a module that workers can import."""

import ctypes
import os
import time
from pathlib import Path

from mapsmt.execution import warm_solver
from tests.solving.formulas import ANSWERS


def act(step):
    match step:
        case "raise":
            raise ValueError("no such thing")
        case "segfault":
            ctypes.string_at(0)
        case "exit":
            os._exit(7)
        case "hang":
            time.sleep(600)
        case "unpicklable":
            return lambda: None
        case "pid":
            return os.getpid()
        case "bloat":
            return len(b"x" * (400 << 20))
        case "folder":
            return os.getcwd()
    return step


def solve(options):
    solver = warm_solver(options)
    return id(solver), solver.solve(ANSWERS["linear-sat"].formula, 30).status


def meet(step):
    """Leave the file `mine`, then wait until the file `awaited` is there."""
    mine, awaited = step
    with open(mine, "a") as file:
        file.write(f"{os.getpid()}\n")
    while not Path(awaited).exists():
        time.sleep(0.01)
    return Path(mine).name
