"""What is known of a solver without starting it."""

from __future__ import annotations

import importlib.util
import os
import shutil
import sys
import sysconfig
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from mapsmt.processes.search_paths import program_path

OptionValue: TypeAlias = bool | int | float | str
ALL_LOGICS = "ALL"
FILE = "{file}"
"""In a command, it stands for the path of a script."""


class Library(NamedTuple):
    """A solver that is loaded into the worker."""

    requires: str
    """The Python module that holds the solver."""
    backend: str
    """Our module under `mapsmt.solving.backends`, and the class in it."""
    logics: tuple[str, ...]
    counts: bool = False
    """Whether it can stop at a count of its own steps."""


_LINEAR = ("QF_LIA", "QF_UFLIA", "QF_LRA", "QF_IDL", "QF_RDL", "QF_UF")
_BITS = ("QF_BV", "QF_ABV", "QF_UFBV", "QF_AUFBV")

BINDINGS = {
    "z3": Library("z3", "z3_binding.Z3", (ALL_LOGICS,), counts=True),
    "cvc5": Library("cvc5", "cvc5_binding.Cvc5", (ALL_LOGICS,), counts=True),
    # pySMT's converter for MathSAT refuses non-linear products, though the program takes them.
    "msat": Library("mathsat", "binding.MathSat", _LINEAR + _BITS),
    "yices": Library("yices_api", "binding.Yices", (*_LINEAR, "QF_BV")),
    "btor": Library("pyboolector", "binding.Boolector", _BITS),
}
BRIDGES = {
    "bitwuzla": Library("bitwuzla", "bitwuzla_bridge.Bitwuzla", (*_BITS, "QF_FP", "QF_BVFP", "BV")),
}


@dataclass(frozen=True, slots=True, kw_only=True)
class Specification:
    """One table of `solvers.toml`. Exactly one of `pysmt`, `bridge` and `command` is set."""

    name: str
    pysmt: str = ""
    bridge: str = ""
    command: tuple[str, ...] = ()
    logics: tuple[str, ...] = (ALL_LOGICS,)
    options: tuple[tuple[str, OptionValue], ...] = ()
    timeout: float | None = None
    memory_limit: int | None = None
    """In megabytes."""
    install: str = ""

    @property
    def library(self) -> Library | None:
        return BINDINGS.get(self.pysmt) or BRIDGES.get(self.bridge)

    @property
    def takes_file(self) -> bool:
        return any(FILE in word for word in self.command[1:])

    def supports(self, logic: str) -> bool:
        return logic in self.logics or ALL_LOGICS in self.logics

    def program(self) -> str | None:
        """Where the program is. One beside Python comes first, as if its venv were activated."""
        beside = [os.path.dirname(sys.executable), sysconfig.get_path("scripts")]
        return shutil.which(self.command[0], path=os.pathsep.join([*beside, program_path()]))

    def missing(self) -> str | None:
        """What is not installed, if anything."""
        if library := self.library:
            found = importlib.util.find_spec(library.requires)
            return None if found else f"the Python module `{library.requires}` was not found"
        if self.program():
            return None
        if os.path.isfile(self.command[0]) and os.sep in self.command[0]:
            return f"the file `{self.command[0]}` is not executable"
        return f"the program `{self.command[0]}` was not found"
