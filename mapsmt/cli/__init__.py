"""The command line. Each command is a module with `add_arguments` and `run`.

Only the command that was asked for is imported, and it imports its libraries inside `run`.
"""

from __future__ import annotations

import argparse
import atexit
import gc
import importlib
import io
import os
import sys
from collections.abc import Sequence

from mapsmt import __version__

COMMANDS = {
    "check": "give a verdict on each kernel in files and folders",
    "reproduce": "write a program for each proven race, for Compute Sanitizer or Oclgrind",
    "infer": "print the protocol of a kernel, and mark the accesses that are not exact",
    "phases": "show the phases between barriers, as text, DOT or SVG",
    "run": "execute on given threads and inputs, and print the history and its races",
    "export": "write the queries as SMT-LIB benchmarks",
    "compare": "run solvers side by side, on kernels or .smt2 files",
    "solvers": "list the solvers, test each, and say how to install the rest",
}

_INPUT_ERROR = 2
_UNDECIDED = 3
_INTERRUPTED = 130
_PIPE_CLOSED = 141


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command and return its exit code."""
    words = list(sys.argv[1:] if argv is None else argv)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # Source lines and file names may hold characters that the terminal's encoding lacks.
            stream.reconfigure(errors="backslashreplace")
    try:
        code = _run(_parser(words[0] if words else None).parse_args(words))
        sys.stdout.flush()
    except KeyboardInterrupt:
        print("\nmapsmt: interrupted", file=sys.stderr)
        return _INTERRUPTED
    except BrokenPipeError:
        # Python flushes once more at exit, which would complain of the same pipe.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _PIPE_CLOSED
    return code


def _parser(chosen: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="mapsmt",
        description="Prove GPU kernels free of data races, or prove that they race.",
        epilog="Exit codes: 0 race-free; 1 racy, divergent or suspect; 2 bad input; 3 unknown.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"mapsmt {__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    for name, summary in COMMANDS.items():
        description = summary[0].upper() + summary[1:] + "."
        command = commands.add_parser(
            name, help=summary, description=description, allow_abbrev=False
        )
        if name == chosen:
            module = importlib.import_module(f"mapsmt.cli.{name}")
            module.add_arguments(command)
            command.set_defaults(_run=module.run)
    return parser


def _run(arguments: argparse.Namespace) -> int:
    from mapsmt.cli import terminal
    from mapsmt.core.errors import InputError, LimitError
    from mapsmt.core.limits import allow_deep_recursion

    # Imports and terms are many small objects that live long: frequent collections, and a last one
    # at exit, would find nothing.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    allow_deep_recursion()
    sys.set_int_max_str_digits(0)  # arithmetic is unbounded, and so is a witness
    try:
        return int(arguments._run(arguments))
    except InputError as error:
        terminal.error(error)
        return _INPUT_ERROR
    except LimitError as error:
        terminal.error(InputError(str(error)))
        return _UNDECIDED
    except BrokenPipeError:
        raise
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        terminal.error(InputError(f"{place}{error.strerror or error}"))
        return _INPUT_ERROR
    except Exception as error:
        if os.environ.get("MAPSMT_TRACEBACK"):
            raise
        message = f"internal error, which is a bug in mapsmt: {type(error).__name__}: {error}"
        terminal.error(InputError(message, hint="MAPSMT_TRACEBACK=1 shows where"))
        return _UNDECIDED
