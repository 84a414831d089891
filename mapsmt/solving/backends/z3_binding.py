"""Z3 through pySMT, with a context of its own for each query."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import z3
from pysmt.environment import Environment
from pysmt.fnode import FNode
from pysmt.solvers.solver import IncrementalTrackingSolver
from pysmt.solvers.z3 import Z3Converter, Z3Solver

from mapsmt.solving.backends.backend import Backend, statuses_in, unexpected
from mapsmt.solving.outcome import Status
from mapsmt.solving.specification import Specification

_MODULES = (
    "smt", "sat", "nlsat", "sls", "solver", "combined_solver", "tactic", "rewriter", "parallel",
    "nnf", "pi", "model",
)  # fmt: skip
_RATES = {"QF_LIA": 1_100_000, "QF_NIA": 1_000_000, "QF_BV": 1_200_000}
"""Z3's units in a second of work."""


class _IsolatedSolver(Z3Solver):  # type: ignore[misc]
    """pySMT uses Z3's global context, where earlier queries sway the search and the model."""

    def __init__(self, environment: Environment, logic: Any, context: Any, **options: Any) -> None:
        IncrementalTrackingSolver.__init__(self, environment=environment, logic=logic, **options)
        self.z3 = z3.SolverFor(str(logic), ctx=context)
        self.options(self)
        self.converter = Z3Converter(environment, context)
        self.mgr = environment.formula_manager


class Z3(Backend):
    def __init__(self, specification: Specification) -> None:
        super().__init__(specification)
        self._context: Any = None

    def prepare(self) -> None:
        self._context = None
        self._context = z3.Context()
        super().prepare()

    def open(self, environment: Environment, logic: Any) -> Any:
        options = dict(self.specification.options)
        return _IsolatedSolver(environment, logic, self._context, solver_options=options)

    def limit_work(self, solver: Any, logic: str, seconds: float) -> None:
        if "rlimit" not in dict(self.specification.options):
            solver.z3.set("rlimit", math.ceil(min(seconds * _RATES[logic], 2**32 - 1)))

    def work(self, solver: Any, logic: str) -> float:
        statistics = solver.z3.statistics()
        counted = "rlimit count" in statistics.keys()  # noqa: SIM118
        return float(statistics.get_key_value("rlimit count")) / _RATES[logic] if counted else 0.0

    def values(self, solver: Any, symbols: Sequence[FNode]) -> list[int]:
        """Straight from Z3's C interface: pySMT's way costs more than most queries do."""
        context, model = self._context.ref(), solver.z3.model()
        values = []
        for symbol in symbols:
            declaration = z3.Z3_get_app_decl(context, solver.converter.walk(symbol))
            value = z3.Z3_model_get_const_interp(context, model.model, declaration)
            if not value:
                values.append(0)
            elif symbol.symbol_type().is_bool_type():
                values.append(int(z3.Z3_get_bool_value(context, value) == z3.Z3_L_TRUE))
            else:
                values.append(int(z3.Z3_get_numeral_string(context, value)))
        return values

    def why_unknown(self, solver: Any) -> str:
        return str(solver.z3.reason_unknown())

    def run(self, commands: Sequence[str]) -> list[Status]:
        options = [
            f"(set-option :{full} {value})"
            for name, value in self.textual_options().items()
            for full in _in_a_script(name)
        ]
        try:
            output = z3.Z3_eval_smtlib2_string(
                self._context.ref(), "\n".join([*options, *commands])
            )
        except z3.Z3Exception as error:
            text = error.value
            output = text.decode(errors="replace") if isinstance(text, bytes) else str(text)
            statuses_in(output.splitlines())
            raise unexpected(output, "an answer") from None
        return statuses_in(line for line in output.splitlines() if not line.startswith(";"))

    def version(self) -> str:
        return str(z3.get_version_string())


def _in_a_script(option: str) -> list[str]:
    """A solver takes `random_seed` for each module that has one, but a script must name them."""
    if _exists(option):
        return [option]
    return list(filter(_exists, (f"{module}.{option}" for module in _MODULES))) or [option]


def _exists(option: str) -> bool:
    try:
        z3.get_param(option)
    except z3.Z3Exception:
        return False
    return True
