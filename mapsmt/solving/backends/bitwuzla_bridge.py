"""Bitwuzla, which pySMT does not know and whose wheel has no program, through its own parser."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import bitwuzla
from pysmt.environment import Environment
from pysmt.exceptions import SolverReturnedUnknownResultError
from pysmt.fnode import FNode
from pysmt.solvers.solver import Solver, SolverOptions

from mapsmt.solving.backends.backend import Backend, status_of
from mapsmt.solving.backends.printing import declare_and_assert
from mapsmt.solving.outcome import Status
from mapsmt.solving.syntax import items


class _ParsingSolver(Solver):  # type: ignore[misc]
    """As much of a pySMT solver as one query needs."""

    OptionsClass = SolverOptions

    def __init__(self, environment: Environment, logic: Any, parser: Any) -> None:
        super().__init__(environment, logic)
        self.parser = parser
        _read(parser, [f"(set-logic {logic})"])

    def add_assertion(self, formula: FNode, named: None = None) -> None:
        _read(self.parser, declare_and_assert(formula, self.environment))

    def solve(self, assumptions: None = None) -> bool:
        status = _check(self.parser)
        if status == "unknown":
            raise SolverReturnedUnknownResultError
        return status == "sat"

    def _exit(self) -> None:
        del self.parser


class Bitwuzla(Backend):
    def open(self, environment: Environment, logic: Any) -> Any:
        return _ParsingSolver(environment, logic, self._parser())

    def values(self, solver: Any, symbols: Sequence[FNode]) -> list[int]:
        terms = {term.symbol(): term for term in solver.parser.get_declared_funs()}
        engine = solver.parser.bitwuzla()
        return [int(engine.get_value(terms[symbol.symbol_name()]).value(10)) for symbol in symbols]

    def run(self, commands: Sequence[str]) -> list[Status]:
        parser = self._parser()
        answers: list[Status] = []
        unread: list[str] = []
        for command in commands:
            if command.startswith("(check-sat"):
                _read(parser, unread)
                unread.clear()
                assumed = [term for group in items(command)[1:] for term in items(group)]
                answers.append(_check(parser, *map(parser.parse_term, assumed)))
            else:
                unread.append(command)
        return answers

    def version(self) -> str:
        return str(bitwuzla.version())

    def _parser(self) -> Any:
        options = bitwuzla.Options()
        options.set(bitwuzla.Option.PRODUCE_MODELS, True)
        for name, value in self.textual_options().items():
            options.set(name, value)
        return bitwuzla.Parser(bitwuzla.TermManager(), options)


def _read(parser: Any, commands: Sequence[str]) -> None:
    if commands:
        parser.parse("\n".join(commands), parse_only=True, parse_file=False)


def _check(parser: Any, *assumptions: Any) -> Status:
    return status_of(str(parser.bitwuzla().check_sat(*assumptions)))
