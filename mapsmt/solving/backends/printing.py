"""pySMT's terms as SMT-LIB commands, for solvers that read text."""

from __future__ import annotations

import io

from pysmt.environment import Environment
from pysmt.fnode import FNode
from pysmt.smtlib.printers import SmtDagPrinter


def declare_and_assert(term: FNode, environment: Environment) -> list[str]:
    """Declare every symbol of `environment`, whose names need no quotes, and assert `term`."""
    commands = [
        f"(declare-fun {symbol.symbol_name()} {symbol.symbol_type().as_smtlib()})"
        for symbol in environment.formula_manager.get_all_symbols()
    ]
    text = io.StringIO()
    # Names with a dot, as pySMT's are, belong to the solver. And its `printer` method would gather
    # the free symbols of every node, which takes quadratic time in a deep formula.
    printer = SmtDagPrinter(text, template="t%d")
    printer.names = set()
    root = printer.walk(term)
    return [*commands, f"(assert {text.getvalue()}{root}{')' * printer.openings})"]
