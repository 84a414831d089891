"""pySMT's own bindings. Each is imported by name, as pySMT's factory would import them all."""

from __future__ import annotations

import importlib
import io
from collections.abc import Sequence
from typing import Any, ClassVar

from pysmt.environment import Environment
from pysmt.exceptions import SolverReturnedUnknownResultError
from pysmt.logics import QF_AUFBVLIRA

from mapsmt.solving.backends.backend import Backend
from mapsmt.solving.outcome import Status
from mapsmt.solving.specification import Specification


class Binding(Backend):
    module: ClassVar[str]
    solver_class: ClassVar[str]

    def __init__(self, specification: Specification) -> None:
        super().__init__(specification)
        self.adapter = importlib.import_module(f"pysmt.solvers.{self.module}")

    def open(self, environment: Environment, logic: Any) -> Any:
        solver_class = getattr(self.adapter, self.solver_class)
        return solver_class(environment, logic, solver_options=self.textual_options())

    def run(self, commands: Sequence[str]) -> list[Status]:
        """Through pySMT's parser, for the bindings whose own parser cannot run a script."""
        from pysmt.smtlib.parser import SmtLibParser

        answers: list[Status] = []
        with Environment() as environment:
            script = SmtLibParser(environment).get_script(io.StringIO("\n".join(commands)))
            logics = [command.args[0] for command in script.filter_by_command_name("set-logic")]
            with self.open(environment, (logics and logics[0]) or QF_AUFBVLIRA) as solver:
                steps = {
                    "assert": solver.add_assertion,
                    "push": solver.push,
                    "pop": solver.pop,
                    "reset-assertions": solver.reset_assertions,
                }
                for name, arguments in script.commands:
                    if name in steps:
                        steps[name](*arguments)
                    elif name.startswith("check-sat"):
                        answers.append(check(solver, arguments or None))
        return answers


def check(solver: Any, assumptions: Any = None) -> Status:
    try:
        return "sat" if solver.solve(assumptions) else "unsat"
    except SolverReturnedUnknownResultError:
        return "unknown"


class MathSat(Binding):
    module, solver_class = "msat", "MathSAT5Solver"

    def version(self) -> str:
        return str(importlib.import_module("mathsat").msat_get_version()).removeprefix(
            "MathSAT5 version "
        )


class Yices(Binding):
    module, solver_class = "yices", "YicesSolver"

    def version(self) -> str:
        return str(getattr(self.adapter.yices_api, "yices_version", ""))


class Boolector(Binding):
    module, solver_class = "btor", "BoolectorSolver"

    def version(self) -> str:
        return str(self.adapter.pyboolector.Boolector().Version())
