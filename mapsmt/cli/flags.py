"""The flags that commands share. Each one's `dest` is a field of `Options`.

A flag that is not given leaves no attribute, so that settings and defaults can fill the gap.
"""

from __future__ import annotations

import argparse
import dataclasses
import math
from typing import Any

from mapsmt.core.errors import InputError
from mapsmt.core.options import Options
from mapsmt.project.values import architectures


def add_program(parser: argparse.ArgumentParser) -> None:
    """The flags that choose a kernel and its launch, and those that say how to read CUDA."""
    add = parser.add_argument_group("what to check", argument_default=argparse.SUPPRESS)
    add.add_argument("--kernel", metavar="NAME", help="only this kernel, in every instantiation")
    for names, what in (
        (("--block-dim", "--local-size", "--local_size"), "threads in a block, or work-group"),
        (("--grid-dim", "--num-groups", "--num_groups"), "blocks in the grid"),
        (("--global-size", "--global_size"), "threads in all, in place of --grid-dim"),
    ):
        add.add_argument(*names, metavar="X[,Y,Z]", type=dimensions, help=what)
    add.add_argument(
        "-p", "--parameter", dest="parameters", metavar="NAME=VALUE", type=binding,
        action="append", help="fix a parameter",
    )  # fmt: skip
    add.add_argument(
        "--assume", metavar="EXPR", action="append", help="assume a condition, such as 'n > 0'"
    )
    add = parser.add_argument_group(
        "how to read CUDA, HIP and OpenCL", argument_default=argparse.SUPPRESS
    )
    add.add_argument(
        "-I", dest="include", metavar="DIR", action="append", help="search for headers"
    )
    add.add_argument(
        "-D", dest="define", metavar="NAME[=VALUE]", action="append", help="define a macro"
    )
    add.add_argument(
        "--instantiate", metavar="'k<float, 32>'", action="append", help="instantiate a template"
    )
    add.add_argument(
        "--compile-commands", metavar="FILE", help="take flags from this compile_commands.json"
    )
    add.add_argument(
        "--arch", metavar="80[,90]", type=_architectures, action="extend",
        help="compute capabilities to check for (default: the build's, or else 80), "
        "or for HIP AMD's processors (default: gfx90a,gfx1100)",
    )  # fmt: skip


def add_semantics(parser: argparse.ArgumentParser) -> None:
    """The flags that say what counts as a race."""
    add = parser.add_argument_group("what counts as a race", argument_default=argparse.SUPPRESS)
    add.add_argument(
        "--level", choices=("block", "grid", "all"),
        help="races inside a block, between blocks, or both (default: all)",
    )  # fmt: skip
    add.add_argument(
        "--allow-same-value", action="store_true", help="two writes of one value do not race"
    )
    add.add_argument(
        "--warp-sync", metavar="N", type=positive, help="warps of N threads run in lock step"
    )
    add.add_argument(
        "--arith", choices=("int", "bv"),
        help="assume no overflow (int, the default), or model it with bit-vectors (bv)",
    )  # fmt: skip


def add_solving(parser: argparse.ArgumentParser) -> None:
    """The flags that choose solvers and bound their time."""
    add = parser.add_argument_group("how to solve", argument_default=argparse.SUPPRESS)
    add.add_argument(
        "--solver", metavar="NAME[,NAME]", type=_names, action="extend",
        help="a solver, or a portfolio of them",
    )  # fmt: skip
    add.add_argument("--config", metavar="FILE", help="the solvers.toml to use")
    add.add_argument(
        "--cross-check", action="store_true", help="wait for every solver, and compare the answers"
    )
    add.add_argument(
        "--timeout", metavar="S", type=seconds, help="seconds for one query (default: 10)"
    )
    add_time_limit(add)


def add_time_limit(group: argparse._ActionsContainer) -> None:
    group.add_argument(
        "--time-limit", metavar="S", type=seconds, default=argparse.SUPPRESS,
        help="seconds of work for one kernel (default: 60)",
    )  # fmt: skip


def add_execution(parser: argparse.ArgumentParser) -> None:
    """The flags that say where the work runs."""
    add = parser.add_argument_group("where to run", argument_default=argparse.SUPPRESS)
    add.add_argument(
        "-j", "--jobs", metavar="N", type=positive, help="worker processes (default: one a core)"
    )
    add.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask scheduler")


def add_settings(group: argparse._ActionsContainer) -> None:
    """`arguments.settings` is a file, or whether to look for one."""
    group.add_argument(
        "--settings", metavar="FILE", default=True,
        help="the settings to use (default: the nearest mapsmt.toml or pyproject.toml)",
    )  # fmt: skip
    group.add_argument("--no-settings", dest="settings", action="store_false", help="use none")


def add_all(parser: argparse.ArgumentParser) -> None:
    for add in (add_program, add_semantics, add_solving, add_execution):
        add(parser)


def given(arguments: argparse.Namespace) -> dict[str, Any]:
    """The fields of `Options` that the command line sets."""
    fields = {field.name for field in dataclasses.fields(Options)}
    values = {
        name: tuple(value) if isinstance(value, list) else value
        for name, value in vars(arguments).items()
        if name in fields and value is not None
    }
    if values.get("max_findings") == 0:
        values["max_findings"] = None
    if "parameters" in values:
        parameters: dict[str, int] = {}
        for name, value in values["parameters"]:
            if parameters.setdefault(name, value) != value:
                raise InputError(f"-p sets `{name}` twice, to {parameters[name]} and to {value}")
        return {**values, "parameters": parameters}
    return values


def options(arguments: argparse.Namespace) -> Options:
    return Options(**given(arguments))


def integer(text: str) -> int:
    try:
        return int(text, 16 if "x" in text.lower() else 10)
    except ValueError:
        raise argparse.ArgumentTypeError(f"expected a whole number, not {text!r}") from None


def positive(text: str) -> int:
    value = integer(text)
    if value < 1:
        raise argparse.ArgumentTypeError(f"expected 1 or more, not {value}")
    return value


def natural(text: str) -> int:
    return 0 if text.strip() == "0" else positive(text)


def seconds(text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not 0 < value < math.inf:
        raise argparse.ArgumentTypeError(f"expected a number of seconds above 0, not {text!r}")
    return value


def dimensions(text: str) -> tuple[int, ...]:
    sizes = text.strip().strip("[]()").split(",")
    if len(sizes) > 3:
        raise argparse.ArgumentTypeError(f"expected at most three sizes, not {text!r}")
    return tuple(map(positive, sizes))


def binding(text: str) -> tuple[str, int]:
    name, equals, value = text.partition("=")
    if not equals or not name.strip():
        raise argparse.ArgumentTypeError(f"expected NAME=VALUE, not {text!r}")
    return name.strip(), integer(value)


def _names(text: str) -> list[str]:
    names = [name.strip() for name in text.split(",")]
    if not all(names):
        raise argparse.ArgumentTypeError(f"expected NAME[,NAME], not {text!r}")
    return names


def _architectures(text: str) -> tuple[str, ...]:
    try:
        return architectures(text)
    except ValueError as expected:
        raise argparse.ArgumentTypeError(f"expected {expected}, not {text!r}") from None
