"""The service inside a solver's process: one request in, one `Outcome` out, whatever happens."""

from __future__ import annotations

import gc
import importlib
import os
import resource
import signal
import sys
import time
from contextlib import chdir, suppress
from dataclasses import replace
from itertools import groupby

from pysmt.environment import Environment
from pysmt.logics import get_logic_by_name

from mapsmt.encoding.formula import Formula
from mapsmt.processes.ending import excerpt
from mapsmt.solving.backends.backend import Backend, set_limit
from mapsmt.solving.backends.binding import check
from mapsmt.solving.evaluation import satisfies
from mapsmt.solving.outcome import (
    Counted,
    Identity,
    Outcome,
    Request,
    Script,
    SolverError,
    Status,
    Version,
)
from mapsmt.solving.specification import Specification
from mapsmt.solving.translation import translate

_STACK_BYTES = 120 << 20
"""Solvers recurse over deep formulas. Linux leaves a running process's stack 128 MB to grow in."""
_LONGEST_TIMER = 10**8
_START_SECONDS = 0.1
"""What even a query with next to no work may take."""


class Worker:
    def __init__(self, specification: Specification) -> None:
        library = specification.library
        program = "file_program.FileProgram" if specification.takes_file else "program.Program"
        module, name = (library.backend if library else program).split(".")
        with chdir(os.sep):  # Z3's module loads any libz3.so that the working folder holds.
            backends = importlib.import_module(f"mapsmt.solving.backends.{module}")
            self._backend: Backend = getattr(backends, name)(specification)
        self._claims: tuple[Status, ...] = ()
        sys.set_int_max_str_digits(0)
        with suppress(OSError, ValueError):
            set_limit(resource.RLIMIT_STACK, _STACK_BYTES)
            set_limit(resource.RLIMIT_CORE, 0)
        # Collecting between queries alone frees a solver's objects at the same point on each run.
        gc.disable()

    def prepare(self) -> None:
        gc.collect()
        self._backend.prepare()
        self._environment = Environment()

    def close(self) -> None:
        self._backend.close()

    def handle(self, request: Request) -> Outcome:
        start = time.perf_counter()
        self._claims = ()
        try:
            outcome = self._answer(request)
        except SolverError as error:
            outcome = Outcome("error", self._claims, detail=str(error))
        except Exception as error:
            outcome = Outcome("error", self._claims, detail=_describe(error))
        return replace(outcome, seconds=outcome.seconds or time.perf_counter() - start)

    def _answer(self, request: Request) -> Outcome:
        match request:
            case Script(commands):
                claims = self._run(commands)
                return Outcome("answered", claims, detail="gave up" * ("unknown" in claims))
            case Version():
                return Outcome("answered", detail=self._backend.version())
            case Identity():
                from mapsmt.solving.identity import build_of

                return Outcome("answered", build=build_of(self._backend.specification))
            case Counted(formula, seconds):
                return self._count(formula, seconds)
        with self._environment as environment:
            return self._solve(request, environment)

    def _count(self, formula: Formula, seconds: float) -> Outcome:
        """Some steps go uncounted, so a timer stands behind the count. It kills this process."""
        start, self._work = time.process_time(), 0.0
        signal.signal(signal.SIGPROF, signal.SIG_DFL)
        signal.setitimer(signal.ITIMER_PROF, min(seconds, _LONGEST_TIMER) + _START_SECONDS)
        try:
            with self._environment as environment:
                outcome = self._solve(formula, environment, seconds)
        finally:
            signal.setitimer(signal.ITIMER_PROF, 0)
        if not outcome.decided and outcome.ending == "answered" and self._work >= seconds:
            outcome = replace(outcome, detail="used up the work that --timeout allows")
        return replace(outcome, work=min(self._work, seconds), seconds=time.process_time() - start)

    def _run(self, commands: tuple[str, ...]) -> tuple[Status, ...]:
        """`(reset)` would undo our options, so each part of a script gets a new solver."""
        claims: list[Status] = []
        for is_reset, part in groupby(commands, "(reset)".__eq__):
            if is_reset:
                self._backend.prepare()
            else:
                claims += self._backend.run(list(part))
        return tuple(claims)

    def _solve(self, formula: Formula, environment: Environment, work: float = 0) -> Outcome:
        term, symbols = translate(formula, environment, rename=True)
        with self._backend.open(environment, get_logic_by_name(formula.logic)) as solver:
            if work:
                self._backend.limit_work(solver, formula.logic, work)
            solver.add_assertion(term)
            status = check(solver)
            self._work = self._backend.work(solver, formula.logic) if work else 0.0
            self._claims = (status,)
            if status == "unsat":
                return Outcome("answered", self._claims)
            if status == "unknown":
                why = excerpt(self._backend.why_unknown(solver))
                return Outcome("answered", self._claims, detail="gave up" + (why and f": {why}"))
            values = self._backend.values(solver, list(symbols.values())) if symbols else []
        model = dict(zip(symbols, values, strict=True))
        if not satisfies(formula, model):
            return Outcome("bad-model", self._claims, detail="gave a model that is false")
        return Outcome("answered", self._claims, model)


def _describe(error: Exception) -> str:
    cause = getattr(error, "value", error)  # Z3's errors hold bytes.
    text = cause.decode(errors="replace") if isinstance(cause, bytes) else str(error)
    first_line = excerpt(text.strip().partition("\n")[0])
    return f"failed with {type(error).__name__}" + (first_line and f": {first_line}")
