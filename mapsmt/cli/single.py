"""What `infer`, `phases` and `run` share: they take one file, and work in this process."""

from __future__ import annotations

import argparse
from typing import TYPE_CHECKING

from mapsmt.cli import flags

if TYPE_CHECKING:
    from mapsmt.core.options import Options
    from mapsmt.core.protocol import Protocol
    from mapsmt.core.unit import Program


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "path", metavar="FILE", help="a CUDA, HIP, OpenCL, .map, .bcu or .proto file"
    )
    parser.add_argument(
        "--launch", metavar="N", type=flags.positive,
        help="of several kernels or launches that are left, only the Nth",
    )  # fmt: skip
    flags.add_time_limit(parser)
    flags.add_settings(parser)
    flags.add_program(parser)
    flags.add_semantics(parser)


def programs(arguments: argparse.Namespace) -> list[tuple[Program, Options]]:
    """The programs that the flags select, each with the options in force for it."""
    from mapsmt.cli import terminal
    from mapsmt.core.errors import InputError
    from mapsmt.core.span import Span
    from mapsmt.frontend.constraints import refuse_unused
    from mapsmt.project import loading, settings

    chosen = settings.choose(arguments.settings, [arguments.path])
    loaded = loading.load(arguments.path, chosen, flags.given(arguments))
    for note in loaded.warnings:
        terminal.warning(note)
    refuse_unused(flags.options(arguments), loaded.used)
    if arguments.launch is None:
        return loaded.programs
    if arguments.launch > len(loaded.programs):
        message = f"--launch {arguments.launch} is past the last one"
        raise InputError(message, Span(arguments.path), choices(loaded.programs))
    return [loaded.programs[arguments.launch - 1]]


def title(program: Program) -> str:
    from mapsmt.reporting.snippets import printable

    launch = getattr(program, "launch", None)
    return printable(program.name + (f" (launched at line {launch.line})" if launch else ""))


def choices(among: list[tuple[Program, Options]]) -> str:
    numbered = (f"{number}: {title(program)}" for number, (program, _) in enumerate(among, 1))
    return f"choose with --kernel NAME or --launch N from {'; '.join(numbered)}"


def protocol_of(program: Program, options: Options) -> Protocol:
    from mapsmt.core.kernel import Kernel

    if not isinstance(program, Kernel):
        return program
    from mapsmt.inference import infer

    return infer(program, options)
