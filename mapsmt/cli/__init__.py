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
from contextlib import suppress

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

_ERROR = 2
_UNDECIDED = 3
_INTERRUPTED = 130
_PIPE_CLOSED = 141


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command and return its exit code."""
    words = list(sys.argv[1:] if argv is None else argv)
    has_output = sys.stdout is not None
    _prepare_streams()
    try:
        if not has_output:
            raise OSError("the standard output is closed")
        try:
            return _run(_parser(words[0] if words else None).parse_args(words))
        except KeyboardInterrupt:
            print("\nmapsmt: interrupted", file=sys.stderr)
            return _INTERRUPTED
        finally:
            sys.stdout.flush()
            sys.stderr.flush()
    except OSError as error:
        is_left = isinstance(error, BrokenPipeError)
        if not is_left:
            with suppress(OSError):
                print(
                    f"error: cannot write: {error.strerror or error}", file=sys.stderr, flush=True
                )
        # Python flushes once more at exit, which would fail in the same way.
        for stream in (sys.stdout, sys.stderr):
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
        return _PIPE_CLOSED if is_left else _ERROR


def _prepare_streams() -> None:
    """A closed one is opened on nothing, or a socket to a worker would take its number."""
    for name, mode in (("stdin", "r"), ("stdout", "w"), ("stderr", "w")):
        if getattr(sys, name) is None:
            setattr(sys, name, open(os.devnull, mode))  # noqa: SIM115
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # Source lines and file names may hold characters that the terminal's encoding lacks.
            stream.reconfigure(errors="backslashreplace")


def _parser(chosen: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="mapsmt",
        description="Prove GPU kernels free of data races, or prove that they race.",
        epilog="Exit codes: 0 race-free; 1 racy, divergent or suspect; 2 an error; 3 unknown.",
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


def prepare_process() -> None:
    from mapsmt.core.limits import allow_deep_recursion

    # Imports and terms are many small objects that live long: frequent collections, and a last one
    # at exit, would find nothing.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    allow_deep_recursion()
    sys.set_int_max_str_digits(0)  # arithmetic is unbounded, and so is a witness


def _run(arguments: argparse.Namespace) -> int:
    from mapsmt.cli import terminal
    from mapsmt.core.errors import InputError, LimitError

    prepare_process()
    try:
        return int(arguments._run(arguments))
    except LimitError as error:
        terminal.error(InputError(str(error)))
        return _UNDECIDED
    except Exception as error:
        terminal.error(terminal.as_fault(error))
        return _ERROR
