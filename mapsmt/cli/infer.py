"""`mapsmt infer`: the protocol of a kernel, as .map."""

from __future__ import annotations

import argparse
from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

from mapsmt.cli import single

if TYPE_CHECKING:
    from mapsmt.core.options import Options
    from mapsmt.core.protocol import Protocol
    from mapsmt.core.unit import Program


def add_arguments(parser: argparse.ArgumentParser) -> None:
    single.add_arguments(parser)


def run(arguments: argparse.Namespace) -> int:
    from mapsmt.cli import terminal
    from mapsmt.core.kernel import Kernel
    from mapsmt.core.report import Note
    from mapsmt.frontend.text.printer import print_protocol

    programs = single.programs(arguments)
    if len(programs) > 1:
        message = f"a .map file holds one protocol, and this is {len(programs)}"
        terminal.warning(Note(f"{message}: {single.choices(programs)}", arguments.path))
    for number, (program, options) in enumerate(programs):
        protocol = single.protocol_of(program, options)
        if isinstance(program, Kernel) and not program.machine:
            # BabyCUDA's arrays are all the default, and the paper writes no declarations.
            protocol = replace(protocol, signature=replace(protocol.signature, arrays=()))
        comments = [f"// {line}" for line in _comments(program, protocol, options)]
        print("\n" * (number > 0) + "\n".join([*comments, print_protocol(protocol)]))
    return 0


def _comments(program: Program, protocol: Protocol, options: Options) -> Iterator[str]:
    from mapsmt.checking.subject import effective
    from mapsmt.core.kernel import Kernel
    from mapsmt.frontend.text.printer import describe_origins

    if not isinstance(program, Kernel):
        return
    if protocol.ill_typed:
        yield f"{single.title(program)} is ill-typed: an index, a condition or a bound depends on"
        yield from dict.fromkeys(f"  {describe_origins([at])}" for at in protocol.ill_typed)
    else:
        yield f"{single.title(program)} is well-typed: its protocol is exact"
    options = effective(program, options)
    needed = (
        f" --warp-sync {options.warp_sync}" * bool(options.warp_sync)
        + f" --level {options.level}" * (options.level != "all")
        + " --allow-same-value" * options.allow_same_value
        + " --arith bv" * (options.arith == "bv")
    )
    if needed:
        yield f"Check it with{needed}"
