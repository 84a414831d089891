"""`mapsmt run`: one execution on the interpreter."""

from __future__ import annotations

import argparse
import re
import sys

from mapsmt.cli import flags, single

_INPUT = re.compile(r"([^\[\]=]+)((?:\[[^\[\]]+\])*)\s*=(.+)")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    single.add_arguments(parser)
    parser.add_argument("--format", choices=("text", "json"), default="text")
    add = parser.add_argument_group("the run")
    add.add_argument(
        "--thread", metavar="X[,Y,Z][,NAME=VALUE]", type=_thread, action="append", default=[],
        help="run this thread, such as 3 or 3,blockIdx.x=1 (default: the whole launch)",
    )  # fmt: skip
    add.add_argument(
        "--input", metavar="A[I]=V[,V]", type=_input, action="append", default=[],
        help="what an array starts with, from index I on; the rest is 0",
    )  # fmt: skip
    add.add_argument(
        "--steps", metavar="N", type=flags.positive, default=1_000_000,
        help="the budget of each thread (default: %(default)s)",
    )  # fmt: skip


def run(arguments: argparse.Namespace) -> int:
    from mapsmt.cli import terminal
    from mapsmt.core.errors import InputError
    from mapsmt.core.span import Span
    from mapsmt.project.staging import run_once
    from mapsmt.reporting.history import render_history, render_history_json

    programs = single.programs(arguments)
    if len(programs) > 1:
        message = f"a run takes one kernel, and there are {len(programs)}"
        raise InputError(message, Span(arguments.path), single.choices(programs))
    inputs: dict[str, dict[tuple[int, ...], int]] = {}
    for array, cells in arguments.input:
        inputs.setdefault(array, {}).update(cells)
    history = run_once(*programs[0], arguments.thread, inputs, arguments.steps)
    if arguments.format == "json":
        print(render_history_json(history))
    else:
        print(render_history(history, terminal.coloured(sys.stdout)))
    return 1 if history.races or history.divergences else 3 if history.unfinished else 0


def _thread(text: str) -> dict[int | str, int]:
    wanted: dict[int | str, int] = {}
    for position, part in enumerate(text.split(",")):
        key, value = flags.binding(part) if "=" in part else (position, flags.integer(part))
        wanted[key] = value
    return wanted


def _input(text: str) -> tuple[str, dict[tuple[int, ...], int]]:
    match = _INPUT.fullmatch(text)
    if match is None:
        raise argparse.ArgumentTypeError(f"expected A[3]=7 or A=1,2,3, not {text!r}")
    array, values = match[1].strip(), [flags.integer(value) for value in match[3].split(",")]
    index = [flags.integer(part) for part in re.findall(r"[^\[\],]+", match[2])]
    if not index and array.startswith("?") and len(values) == 1:
        return array, {(): values[0]}
    *row, start = index or [0]
    return array, {(*row, start + offset): value for offset, value in enumerate(values)}
