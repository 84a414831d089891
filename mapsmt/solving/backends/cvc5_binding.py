"""cvc5 through pySMT."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import cvc5
from pysmt.environment import Environment
from pysmt.fnode import FNode
from pysmt.solvers.cvcfive import CVC5Solver

from mapsmt.solving.backends.backend import Backend, statuses_in
from mapsmt.solving.outcome import Status

# pySMT turns these on. They are experimental, and cvc5's own default is off.
_DEFAULTS = {"ite-simp": "false", "simp-ite-compress": "false"}
_RATE = 60_000
"""cvc5's units in a second of work."""


class Cvc5(Backend):
    def open(self, environment: Environment, logic: Any) -> Any:
        options = _DEFAULTS | self.textual_options()
        return CVC5Solver(environment, logic, incremental=False, solver_options=options)

    def limit_work(self, solver: Any, logic: str, seconds: float) -> None:
        if "rlimit-per" not in self.textual_options():
            solver.cvc5.setOption("rlimit-per", str(math.ceil(min(seconds * _RATE, 2**62))))

    def work(self, solver: Any, logic: str) -> float:
        used = solver.cvc5.getStatistics()["resource::resourceUnitsUsed"]
        return float(used["value"]) / _RATE

    def values(self, solver: Any, symbols: Sequence[FNode]) -> list[int]:
        terms = solver.cvc5.getValue([solver.converter.convert(symbol) for symbol in symbols])
        return [
            int(term.getBitVectorValue(10) if term.isBitVectorValue() else term.toPythonObj())
            for term in terms
        ]

    def run(self, commands: Sequence[str]) -> list[Status]:
        solver = cvc5.Solver(cvc5.TermManager())
        checks = sum(command.startswith("(check-sat") for command in commands)
        stacked = any(command.startswith("(push") for command in commands)
        solver.setOption("incremental", "true" if checks > 1 or stacked else "false")
        for name, value in self.textual_options().items():
            solver.setOption(name, value)
        parser = cvc5.InputParser(solver)
        parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, "\n".join(commands), "input")
        responses = []
        while not (command := parser.nextCommand()).isNull():
            response = command.invoke(solver, parser.getSymbolManager()).strip()
            responses.append("unknown" if response.startswith("unknown") else response)
        return statuses_in(responses)

    def version(self) -> str:
        version = cvc5.Solver(cvc5.TermManager()).getVersion()
        return version.decode() if isinstance(version, bytes) else str(version)
