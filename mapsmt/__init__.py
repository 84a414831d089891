"""Prove GPU kernels free of data races, or prove that they race, with any SMT solver.

The names here are loaded on first use, since every worker and every `--help` imports this file.
"""

import importlib
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from mapsmt.api import (
        check,
        expression,
        fix,
        infer,
        load,
        parse,
        queries,
        render,
        reproduce,
        run,
        split,
        to_map,
        to_pysmt,
        verify,
    )
    from mapsmt.core.errors import InputError, LimitError
    from mapsmt.core.report import FileReport, Grade, KernelReport, Report, Verdict

__version__ = "0.2.0"
__all__ = [
    "FileReport", "Grade", "InputError", "KernelReport", "LimitError", "Report", "Verdict",
    "check", "expression", "fix", "infer", "load", "parse", "queries", "render", "reproduce",
    "run", "split", "to_map", "to_pysmt", "verify",
]  # fmt: skip

if not TYPE_CHECKING:  # so that a type checker still reports a misspelt name

    def __getattr__(name):
        if name not in __all__:
            raise AttributeError(f"module 'mapsmt' has no attribute {name!r}")
        home = "api" if name.islower() else "core.errors" if "Error" in name else "core.report"
        return getattr(importlib.import_module(f"mapsmt.{home}"), name)

    def __dir__():
        return sorted({*globals(), *__all__})
