"""Any SMT-LIB 2 program, through pySMT's generic interface. Each query gets a new process."""

from __future__ import annotations

import io
import re
from collections.abc import Sequence
from contextlib import closing
from typing import Any

from pysmt.environment import Environment
from pysmt.fnode import FNode
from pysmt.smtlib.solver import SmtLibSolver
from pysmt.solvers.solver import Solver

from mapsmt.processes.ending import excerpt
from mapsmt.processes.supervisor import die_with_parent
from mapsmt.solving.backends.backend import Backend, status_of, unexpected
from mapsmt.solving.backends.dialogue import Dialogue
from mapsmt.solving.backends.models import values_in
from mapsmt.solving.backends.printing import declare_and_assert
from mapsmt.solving.outcome import SolverError, Status
from mapsmt.solving.syntax import items


class _PipedSolver(SmtLibSolver):  # type: ignore[misc]
    """pySMT's `SmtLibSolver` over a `Dialogue`. The original sleeps at its start, waits for each
    `success` in turn, and blocks for good once the program has filled its standard error."""

    def __init__(self, environment: Environment, logic: Any, backend: Program) -> None:
        Solver.__init__(self, environment, logic=logic)
        self._dialogue = backend.start()
        self._unconfirmed = 0
        self.set_option(":produce-models", "true")
        self.set_logic(logic)

    def add_assertion(self, formula: FNode, named: None = None) -> None:
        for command in declare_and_assert(formula, self.environment):
            self._dialogue.say(command)
            self._check_success()

    def ask(self, command: str) -> str:
        self._dialogue.say(command)
        return self._dialogue.hear()

    def _send_command(self, command: Any) -> None:
        text = io.StringIO()
        command.serialize(text)
        self._dialogue.say(text.getvalue())

    def _check_success(self) -> None:
        self._unconfirmed += 1

    def _get_answer(self) -> str:
        for _ in range(self._unconfirmed):
            _confirm(self._dialogue)
        self._unconfirmed = 0
        return status_of(self._dialogue.hear())

    def _exit(self) -> None:
        self._dialogue.close()


class Program(Backend):
    def prepare(self) -> None:
        """The memory limit is the program's, not the worker's."""

    def launch(self, arguments: Sequence[str], listens: bool) -> Dialogue:
        program = self.specification.program() or self.specification.command[0]
        return Dialogue([program, *arguments], self._confine, listens)

    def settings(self) -> dict[str, str]:
        """The command that sets each option."""
        options = self.textual_options().items()
        return {name: f"(set-option :{name} {_literal(value)})" for name, value in options}

    def start(self) -> Dialogue:
        dialogue = self.launch(self.specification.command[1:], listens=True)
        dialogue.say("(set-option :print-success true)")
        _confirm(dialogue)
        for option, command in self.settings().items():
            dialogue.say(command)
            if (response := dialogue.hear()) != "success":
                raise SolverError(f"refused the option `{option}`: {excerpt(response)}")
        return dialogue

    def open(self, environment: Environment, logic: Any) -> Any:
        return _PipedSolver(environment, logic, self)

    def values(self, solver: Any, symbols: Sequence[FNode]) -> list[int]:
        names = " ".join(symbol.symbol_name() for symbol in symbols)
        return values_in([solver.ask(f"(get-value ({names}))")], symbols)

    def run(self, commands: Sequence[str]) -> list[Status]:
        answers = []
        with closing(self.start()) as dialogue:
            for command in commands:
                dialogue.say(command)
            for command in commands:
                if command.startswith("(check-sat"):
                    answers.append(status_of(dialogue.hear()))
                else:
                    _confirm(dialogue, optional=command.startswith("(set-option"))
        return answers

    def version(self) -> str:
        with closing(self.start()) as dialogue:
            dialogue.say("(get-info :version)")
            return version_in(dialogue.hear())

    def _confine(self) -> None:
        die_with_parent()
        self.limit_memory()


def _confirm(dialogue: Dialogue, optional: bool = False) -> None:
    """A command that was not taken changes the question, so no later answer could be trusted."""
    response = dialogue.hear()
    if response != "success" and not (optional and response == "unsupported"):
        raise unexpected(response, "`success`")


def _literal(value: str) -> str:
    """An option's value as one token, so that it cannot end the command."""
    return value if re.fullmatch(r"[\w.+-]+", value) else '"' + value.replace('"', '""') + '"'


def version_in(response: str) -> str:
    words = items(response)
    return excerpt(words[1].strip('"')) if len(words) == 2 and words[0] == ":version" else ""
