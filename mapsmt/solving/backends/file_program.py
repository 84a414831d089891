"""A program that takes the path of a script, and answers once it has read all of it."""

from __future__ import annotations

import os
import re
import shutil
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from typing import Any

from pysmt.environment import Environment
from pysmt.exceptions import SolverReturnedUnknownResultError
from pysmt.fnode import FNode
from pysmt.solvers.solver import Solver, SolverOptions

from mapsmt.solving.backends.backend import STATUSES, unexpected
from mapsmt.solving.backends.dialogue import Dialogue
from mapsmt.solving.backends.models import values_in
from mapsmt.solving.backends.printing import declare_and_assert
from mapsmt.solving.backends.program import Program, version_in
from mapsmt.solving.outcome import SolverError, Status
from mapsmt.solving.specification import FILE, Specification

_GRACE_SECONDS = 0.2
"""For a program to end in, once it has answered. The answer counts even if it does not."""
_NO_MODELS = re.compile(r"unsupported|set-option|produce-models|get-value")


class _FileSolver(Solver):  # type: ignore[misc]
    """As much of a pySMT solver as one query needs."""

    OptionsClass = SolverOptions

    def __init__(self, environment: Environment, logic: Any, backend: FileProgram) -> None:
        super().__init__(environment, logic)
        self._backend = backend
        self._commands = [f"(set-logic {logic})"]
        self.model: list[str] = []

    def add_assertion(self, formula: FNode, named: None = None) -> None:
        self._commands += declare_and_assert(formula, self.environment)

    def solve(self, assumptions: None = None) -> bool:
        symbols = self.environment.formula_manager.get_all_symbols()
        status, self.model = self._backend.query(self._commands, [s.symbol_name() for s in symbols])
        if status == "unknown":
            raise SolverReturnedUnknownResultError
        return status == "sat"

    def _exit(self) -> None:
        """The program has ended."""


class FileProgram(Program):
    def __init__(self, specification: Specification) -> None:
        super().__init__(specification)
        # A runner may be killed at any moment, so the supervisor names the folder, and clears up.
        self._folder = os.path.join(tempfile.gettempdir(), f"mapsmt-{os.urandom(12).hex()}")
        self._takes_requests = True
        """Whether it reads the commands that ask for a model. If not, it needs a flag for that."""

    def close(self) -> None:
        shutil.rmtree(self._folder, ignore_errors=True)

    def open(self, environment: Environment, logic: Any) -> Any:
        return _FileSolver(environment, logic, self)

    def query(self, commands: Sequence[str], names: Sequence[str]) -> tuple[Status, list[str]]:
        """The answer, and what followed it."""
        script = [*commands, "(check-sat)"]
        if self._takes_requests and names:
            option = "(set-option :produce-models true)"
            request = f"(get-value ({' '.join(names)}))"
            try:
                return self._query([option, *script, request])
            except SolverError as error:
                if not _NO_MODELS.search(str(error)):
                    raise
                self._takes_requests = False
        return self._query(script)

    def _query(self, script: Sequence[str]) -> tuple[Status, list[str]]:
        with self._started_on(script) as dialogue:
            status = _answer(dialogue)
            return status, dialogue.rest() if status == "sat" else dialogue.rest(_GRACE_SECONDS)

    def values(self, solver: Any, symbols: Sequence[FNode]) -> list[int]:
        if not solver.model:
            raise SolverError("said sat but printed no model: its command may need a flag for that")
        return values_in(solver.model, symbols)

    def run(self, commands: Sequence[str]) -> list[Status]:
        with self._started_on(commands) as dialogue:
            answers = [_answer(dialogue) for each in commands if each.startswith("(check-sat")]
            return answers + [STATUSES[r] for r in dialogue.rest(_GRACE_SECONDS) if r in STATUSES]

    def version(self) -> str:
        with suppress(SolverError), self._started_on(["(get-info :version)"]) as dialogue:
            if version := version_in(dialogue.hear()):
                return version
        if FILE not in self.specification.command:
            return ""
        with closing(self._start_with("--version")) as dialogue:
            found = re.search(r"\d+\.\d+[\w.+-]*", " ".join(dialogue.rest()))
            return found[0] if found and not dialogue.exit_code() else ""

    @contextmanager
    def _started_on(self, commands: Sequence[str]) -> Iterator[Dialogue]:
        self.close()
        os.mkdir(self._folder, 0o700)  # It fails if someone else has taken the name meanwhile.
        path = os.path.join(self._folder, "query.smt2")  # The suffix tells some their language.
        lines = (*self.settings().values(), *commands, "(exit)")
        try:
            with open(path, "w", encoding="utf-8", errors="surrogateescape") as file:
                file.writelines(f"{line}\n" for line in lines)
            with closing(self._start_with(path)) as dialogue:
                yield dialogue
        finally:
            self.close()

    def _start_with(self, word: str) -> Dialogue:
        arguments = [each.replace(FILE, word) for each in self.specification.command[1:]]
        return self.launch(arguments, listens=False)


def _answer(dialogue: Dialogue) -> Status:
    """After anything else, such as an error that it went on from, no answer could be trusted."""
    while (response := dialogue.hear()) == "success":
        pass
    if response not in STATUSES:
        more = [] if response.startswith("(") else dialogue.rest(_GRACE_SECONDS)
        raise unexpected(" ".join([response, *more]), "sat, unsat or unknown")
    return STATUSES[response]
