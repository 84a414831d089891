"""`mapsmt phases`: the control flow of a kernel, cut at its barriers."""

from __future__ import annotations

import argparse

from mapsmt.cli import single


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--format", choices=("text", "dot", "svg"), default="text")
    single.add_arguments(parser)


def run(arguments: argparse.Namespace) -> int:
    from mapsmt.core.limits import Deadline
    from mapsmt.phases import Splitting, levels, lower
    from mapsmt.reporting.diagram import draw, render_dot, render_text
    from mapsmt.reporting.svg import render_svg

    diagrams = []
    for program, options in single.programs(arguments):
        flow = lower(single.protocol_of(program, options), Deadline(options.time_limit))
        level = levels.GRID if options.level == "grid" else levels.BLOCK
        diagrams.append(draw(single.title(program), Splitting(flow, level)))
    render = {"text": render_text, "dot": render_dot, "svg": render_svg}[arguments.format]
    text = render(diagrams)
    if arguments.format != "text":  # both read character references, in any encoding
        text = text.encode("ascii", "xmlcharrefreplace").decode()
    print(text)
    return 0
