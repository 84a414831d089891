"""`mapsmt reproduce`: a CUDA program for each proven race."""

from __future__ import annotations

import argparse
import sys

from mapsmt.cli import flags


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "Exits 2 on bad input, and 3 if a race has no program or a kernel no verdict."
    parser.add_argument("paths", metavar="PATH", nargs="+", help="CUDA files, or folders")
    parser.add_argument("--out", metavar="DIR", required=True, help="the folder for the programs")
    flags.add_all(parser)
    flags.add_settings(parser.add_argument_group("in a project"))


def run(arguments: argparse.Namespace) -> int:
    from mapsmt.cli import terminal
    from mapsmt.core.errors import InputError
    from mapsmt.core.report import Verdict
    from mapsmt.project import settings
    from mapsmt.project.run import Run
    from mapsmt.reporting import text, wording
    from mapsmt.reporting.snippets import count
    from mapsmt.reproducing.campaign import reproduce
    from mapsmt.reproducing.listing import render_listing

    given, project = flags.given(arguments), settings.choose(arguments.settings, arguments.paths)
    checking = Run(arguments.paths, given, project)
    with terminal.Progress(len(checking.files), ask=checking.headway):
        report = checking.check()
        made = () if report.error else reproduce(report, arguments.out, project, given)
    colour = terminal.coloured(sys.stderr)
    errors = (text.render_error(file, colour) for file in report.files)
    for part in filter(None, [*errors, text.render_notes(report, colour)]):
        print(part, file=sys.stderr)
    if report.error:
        raise InputError(report.error)
    if made:
        print(render_listing(made, arguments.out, terminal.coloured(sys.stdout)))
    written = sum(each.path is not None for each in made)
    print(text.render_summary(report).splitlines()[-1])
    print(f"{count(written, 'program')} in {arguments.out}" if made else "no race is proven")
    if any(file.error for file in report.files):
        return 2
    return 3 if written < len(made) or wording.tally(report)[Verdict.UNKNOWN] else 0
