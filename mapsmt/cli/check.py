"""`mapsmt check`: a verdict for each kernel."""

from __future__ import annotations

import argparse
import sys
from typing import TYPE_CHECKING

from mapsmt.cli import flags
from mapsmt.core.errors import InputError
from mapsmt.project.values import FAIL_ON

if TYPE_CHECKING:
    from mapsmt.core.report import Report


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "paths", metavar="PATH", nargs="+", help=".cu, .cuh, .map, .bcu or .proto files, or folders"
    )
    parser.add_argument("--format", choices=("text", "json", "sarif"), default="text")
    parser.add_argument("--color", choices=("auto", "always", "never"), default="auto")
    flags.add_all(parser)
    add = parser.add_argument_group("in a project")
    flags.add_settings(add)
    add.add_argument(
        "--fail-on", choices=FAIL_ON,
        help="the mildest verdict that fails the run (default: unknown)",
    )  # fmt: skip
    baselines = add.add_mutually_exclusive_group()
    baselines.add_argument("--baseline", metavar="FILE", help="accept the findings in this file")
    baselines.add_argument(
        "--write-baseline", metavar="FILE", help="accept today's findings, and record them here"
    )
    add.add_argument(
        "--max-findings", metavar="N", type=flags.natural, default=argparse.SUPPRESS,
        help="stop a kernel after N proven findings; 0 for never (default: 20)",
    )  # fmt: skip
    add.add_argument(
        "--filter-files", action="store_true",
        help="pass over named files that are excluded or hold no kernel, as a hook needs",
    )  # fmt: skip


def run(arguments: argparse.Namespace) -> int:
    from mapsmt.cli import terminal
    from mapsmt.core.report import FileReport, Report

    try:
        report = _check(arguments)
    except InputError as error:
        terminal.error(error, arguments.color)
        files = tuple(FileReport(path=path, error=str(error)) for path in arguments.paths)
        report = Report(files=files, error=str(error), exit_code=2)
    if arguments.format == "json":
        from mapsmt.reporting.json_report import render_json

        print(render_json(report))
    elif arguments.format == "sarif":
        from mapsmt.reporting.sarif import render_sarif

        print(render_sarif(report))
    return report.exit_code


def _check(arguments: argparse.Namespace) -> Report:
    from mapsmt.cli import terminal
    from mapsmt.core.report import FileReport
    from mapsmt.project import settings
    from mapsmt.project.baseline import Baseline
    from mapsmt.project.run import Run
    from mapsmt.reporting import text
    from mapsmt.reporting.snippets import count

    given = flags.given(arguments)
    recorded = arguments.write_baseline or arguments.baseline
    baseline = Baseline(recorded, renew=bool(arguments.write_baseline)) if recorded else None
    checking = Run(
        arguments.paths, given, settings.choose(arguments.settings, arguments.paths),
        fail_on=arguments.fail_on, baseline=baseline, filtering=arguments.filter_files,
    )  # fmt: skip
    as_text = arguments.format == "text"
    colour, error_colour = (terminal.coloured(s, arguments.color) for s in (sys.stdout, sys.stderr))
    waiting = [found.path for found in reversed(checking.files)]

    def show(file: FileReport) -> None:
        for block in (
            text.render_warnings(file, error_colour),
            text.render_error(file, error_colour),
        ):
            if block:
                progress.write(block, sys.stderr)
        if as_text and file.kernels:
            progress.write(text.render_file(file, colour), sys.stdout)
        waiting.pop()
        progress.update(len(checking.files) - len(waiting), "".join(waiting[-1:]))

    with terminal.Progress(len(waiting)) as progress:
        progress.update(0, "".join(waiting[-1:]))
        report = checking.check(show)
    for note in checking.warnings:
        terminal.warning(note, arguments.color)
    if report.error:
        terminal.error(InputError(report.error), arguments.color)
    elif baseline and arguments.write_baseline:
        entries = baseline.save(report.files, every_kernel="kernel" not in given)
        print(f"{recorded} now lists {count(entries, 'finding')}", file=sys.stderr)
    if as_text and (len(report.files) > 1 or any(file.kernels for file in report.files)):
        print(text.render_summary(report, colour))
    return report
