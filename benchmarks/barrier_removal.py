"""Weaken the synchronisation of race-free kernels, and see that no race is then missed.

One at a time, each barrier, wait, commit and fence is taken out, each wait spares one more group,
each fence is narrowed to its block, and each atomic is relaxed. Where the checker still says
race-free, the interpreter runs whole blocks, on launches and parameters that meet the kernel's
assumptions. A race in such a run is a miss, and the exit code is 1.

With --fixes, only barriers are taken out, and it counts the racy kernels that the advice mends.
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
from mapsmt.checking.examination import Examination
from mapsmt.checking.oracle import Oracle
from mapsmt.checking.repair import add_fixes
from mapsmt.checking.search import Search
from mapsmt.checking.subject import Subject, effective
from mapsmt.core import kernel
from mapsmt.core.errors import InputError, LimitError
from mapsmt.core.expressions import Binary, Num
from mapsmt.core.limits import Deadline
from mapsmt.core.options import Options
from mapsmt.core.signals import Operation, Ordering
from mapsmt.core.signature import Scope
from mapsmt.core.span import Span
from mapsmt.encoding.conflicts import Goal
from mapsmt.frontend import load
from mapsmt.interpreter import Setup, ThreadId, run
from mapsmt.interpreter.setup import points
from mapsmt.solving import open_solver
from mapsmt.solving.answer import Solver

WISHES = ((64, 256), (256, 1024), (32, 8))
"""Threads in a block, and the value of each integer parameter, where the assumptions allow."""


def weakenings(statement: kernel.Statement) -> dict[str, kernel.Statement | None]:
    """What the statement may become; `None` is nothing."""
    match statement:
        case kernel.Barrier(vote=None):
            return {"no barrier": None}
        case kernel.Commit():
            return {"no commit": None}
        case kernel.Await(spared):
            looser = replace(statement, spared=Binary("+", spared, Num(1)))
            return {"no wait": None, "a looser wait": looser}
        case kernel.Signal(operation) if operation.waits or operation is Operation.ATTACH:
            return {f"no {operation.value}": None}
        case kernel.Fence(scope=Scope.GRID):
            return {"no fence": None, "a block's fence": replace(statement, scope=Scope.BLOCK)}
        case kernel.Fence():
            return {"no fence": None}
        case kernel.Atomic(ordering=ordering) if ordering:
            return {"a relaxed atomic": replace(statement, ordering=Ordering.RELAXED)}
    return {}


def without(body: kernel.Body, place: Span, how: str = "no barrier") -> kernel.Body:
    kept: list[kernel.Statement | None] = []
    for statement in body:
        if isinstance(statement, kernel.If):
            then, otherwise = (
                without(b, place, how) for b in (statement.then, statement.otherwise)
            )
            statement = replace(statement, then=then, otherwise=otherwise)
        elif isinstance(statement, kernel.For | kernel.Loop | kernel.Block):
            statement = replace(statement, body=without(statement.body, place, how))
        weaker = weakenings(statement) if statement.span == place else {}
        kept.append(weaker.get(how, statement))
    return tuple(filter(None, kept))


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
    inside = points(signature.threads, parameters)
    most = 4 if len(inside) <= 256 else 2
    first = {axis.size: min(parameters[axis.size], most) for axis in signature.blocks}
    blocks = points(signature.blocks, first)[:most]
    threads = [ThreadId(thread, block) for block, thread in itertools.product(blocks, inside)]
    inferred = Subject(program, options, Deadline()).inference
    setup = Setup(
        parameters=parameters,
        threads=threads,
        fill=lambda _, index: 1 + sum(index) % 7,
        warp_sync=options.warp_sync,
        steps=2_000_000 // len(threads),
        flags=inferred.flags,
        boxes=inferred.boxes,
    )
    orders = (threads, threads[::-1]) if inferred.flags else (threads,)
    executions = (run(program, replace(setup, threads=order)) for order in orders)
    return any(not execution.broken and any(execution.races()) for execution in executions)


def _verdict(program: kernel.Kernel, options: Options, solver: Solver) -> str:
    oracle = Oracle(solver, options, Deadline(options.time_limit), program.machine)
    return str(Examination(program, options, oracle, main=False).findings.verdict)


def _advice(program: kernel.Kernel, options: Options, solver: Solver) -> str:
    """The verdict, or for a racy kernel whether each proven race gets a fix."""
    options, deadline = replace(options, max_findings=20), Deadline(options.time_limit)
    oracle = Oracle(solver, options, deadline, program.machine)
    findings = Examination(program, options, oracle).findings
    if not findings.witnesses:
        return str(findings.verdict)
    add_fixes(program, options, solver, findings, deadline, findings.witnesses.keys())
    fixed = [findings.races[key].fix is not None for key in findings.witnesses]
    return "racy, with " + ("all" if all(fixed) else "some" if any(fixed) else "no") + " fixes"


def advised(
    program: kernel.Kernel, options: Options, solver: Solver
) -> Iterator[tuple[Span, str, str]]:
    """The place of each barrier, and what the advice is without it."""
    statements = kernel.statements(program.body)
    places = list(dict.fromkeys(s.span for s in statements if "no barrier" in weakenings(s)))
    if places and _verdict(program, options, solver) == "race-free":
        for place in places:
            mutant = replace(program, body=without(program.body, place))
            yield place, "no barrier", _advice(mutant, options, solver)


def outcomes(
    program: kernel.Kernel, options: Options, solver: Solver
) -> Iterator[tuple[Span, str, str]]:
    """The place of each change, the change, and what came of it."""
    statements = kernel.statements(program.body)
    changes = list(dict.fromkeys((s.span, how) for s in statements for how in weakenings(s)))
    if not changes or _verdict(program, options, solver) != "race-free":
        return
    settings: list[dict[str, int]] = []
    for place, how in changes:
        mutant = replace(program, body=without(program.body, place, how))
        verdict = _verdict(mutant, options, solver)
        if verdict == "race-free":
            with contextlib.suppress(LimitError):
                settings = settings or list(launches(program, options, solver))
            raced = any(shows_race(mutant, options, parameters) for parameters in settings)
            verdict = (
                "MISSED" if raced else "race-free, and no run races" if settings else "not run"
            )
        yield place, how, verdict


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paths", metavar="FILE", nargs="+")
    parser.add_argument("-I", dest="include", action="append", default=[], metavar="DIR")
    parser.add_argument("--time-limit", type=float, default=20, metavar="S")
    parser.add_argument("--fixes", action="store_true", help="count the fixes, not the misses")
    arguments = parser.parse_args()
    changes = advised if arguments.fixes else outcomes
    options = Options(
        include=tuple(arguments.include), time_limit=arguments.time_limit, max_findings=1
    )
    tally: Counter[str] = Counter()
    with open_solver(options) as solver:
        for path in arguments.paths:
            try:
                kernels = [p for p in load(path, options).programs if isinstance(p, kernel.Kernel)]
                for program in kernels:
                    for place, how, verdict in changes(
                        program, effective(program, options), solver
                    ):
                        tally[verdict] += 1
                        print(f"{place}\t{program.name}\t{how}\t{verdict}", flush=True)
            except InputError as error:
                print(error, file=sys.stderr)
    print(f"{tally.total()} changes:", "; ".join(f"{n} {what}" for what, n in tally.most_common()))
    return int(bool(tally["MISSED"]))


if __name__ == "__main__":
    sys.exit(main())
