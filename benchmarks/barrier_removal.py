"""Take each barrier out of race-free kernels, and see that no race is then missed.

Where the checker still says race-free, the interpreter runs whole blocks, on launches and
parameters that meet the kernel's assumptions. A race in such a run is a miss, and the exit code is
1.
"""

from __future__ import annotations

import argparse
import contextlib
import itertools
import sys
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from mapsmt.algebra.linear import const
from mapsmt.algebra.logic import and_, eq
from mapsmt.checking import verify
from mapsmt.checking.oracle import Oracle
from mapsmt.checking.search import Search
from mapsmt.checking.subject import Subject, effective
from mapsmt.core import kernel
from mapsmt.core.errors import InputError, LimitError
from mapsmt.core.limits import Deadline
from mapsmt.core.options import Options
from mapsmt.core.span import Span
from mapsmt.encoding.conflicts import Goal
from mapsmt.frontend import load
from mapsmt.interpreter import Setup, ThreadId, run
from mapsmt.interpreter.setup import points
from mapsmt.solving import open_solver
from mapsmt.solving.answer import Solver

WISHES = ((64, 256), (256, 1024), (32, 8))
"""Threads in a block, and the value of each integer parameter, where the assumptions allow."""


def without(body: kernel.Body, place: Span) -> kernel.Body:
    kept: list[kernel.Statement] = []
    for statement in body:
        if isinstance(statement, kernel.If):
            then, otherwise = without(statement.then, place), without(statement.otherwise, place)
            statement = replace(statement, then=then, otherwise=otherwise)
        elif isinstance(statement, kernel.For | kernel.Loop | kernel.Block):
            statement = replace(statement, body=without(statement.body, place))
        if not (isinstance(statement, kernel.Barrier) and statement.span == place):
            kept.append(statement)
    return tuple(kept)


def launches(program: kernel.Kernel, options: Options, solver: Solver) -> Iterator[dict[str, int]]:
    deadline = Deadline(options.time_limit)
    subject, oracle = Subject(program, options, deadline), Oracle(solver, options, deadline, True)
    signature, symbols = program.signature, subject.symbols
    names = [variable.name for variable in signature.parameters if not variable.float_bits]
    sizes = [axis.size for axis in (*signature.threads, *signature.blocks)]
    for threads, value in WISHES:
        wanted = dict.fromkeys(sizes, 2) | {sizes[0]: threads}
        wanted |= {name: value for name in names if name not in wanted}
        condition, model = subject.questions.consistency().condition, None
        for name in ("", *wanted):
            narrower = (
                and_(condition, eq(symbols[name], const(wanted[name]))) if name else condition
            )
            found = Search(oracle, Goal(narrower), lambda _: False, shrink=not name).run().model
            condition, model = (narrower, found) if found else (condition, model)
        if model:
            yield {
                variable.name: model(symbols[variable.name]) for variable in signature.parameters
            }


def shows_race(program: kernel.Kernel, options: Options, parameters: dict[str, int]) -> bool:
    signature = program.signature
    first_two = {axis.size: min(parameters[axis.size], 2) for axis in signature.blocks}
    blocks = points(signature.blocks, first_two)[:2]
    inside = points(signature.threads, parameters)
    setup = Setup(
        parameters=parameters,
        threads=[ThreadId(thread, block) for block, thread in itertools.product(blocks, inside)],
        fill=lambda _, index: 1 + sum(index) % 7,
        warp_sync=options.warp_sync,
        steps=2_000_000 // (len(blocks) * len(inside)),
    )
    execution = run(program, setup)
    return not execution.broken and any(execution.races())


def outcomes(
    program: kernel.Kernel, options: Options, solver: Solver
) -> Iterator[tuple[Span, str]]:
    barriers = (s for s in kernel.statements(program.body) if isinstance(s, kernel.Barrier))
    places = list(dict.fromkeys(barrier.span for barrier in barriers if not barrier.vote))
    if not places or verify(program, options, solver).verdict != "race-free":
        return
    settings: list[dict[str, int]] = []
    for place in places:
        mutant = replace(program, body=without(program.body, place))
        verdict = str(verify(mutant, options, solver).verdict)
        if verdict == "race-free":
            with contextlib.suppress(LimitError):
                settings = settings or list(launches(program, options, solver))
            raced = any(shows_race(mutant, options, parameters) for parameters in settings)
            verdict = (
                "MISSED" if raced else "race-free, and no run races" if settings else "not run"
            )
        yield place, verdict


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paths", metavar="FILE", nargs="+")
    parser.add_argument("-I", dest="include", action="append", default=[], metavar="DIR")
    parser.add_argument("--time-limit", type=float, default=20, metavar="S")
    arguments = parser.parse_args()
    options = Options(
        include=tuple(arguments.include), time_limit=arguments.time_limit, max_findings=1
    )
    tally: Counter[str] = Counter()
    with open_solver(options) as solver:
        for path in arguments.paths:
            try:
                kernels = [p for p in load(path, options).programs if isinstance(p, kernel.Kernel)]
                for program in kernels:
                    for place, verdict in outcomes(program, effective(program, options), solver):
                        tally[verdict] += 1
                        print(f"{place}\t{program.name}\t{verdict}", flush=True)
            except InputError as error:
                print(error, file=sys.stderr)
    print(f"{tally.total()} barriers:", "; ".join(f"{n} {what}" for what, n in tally.most_common()))
    return int(bool(tally["MISSED"]))


if __name__ == "__main__":
    sys.exit(main())
