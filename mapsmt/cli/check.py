"""`mapsmt check`: a verdict for each kernel."""

from __future__ import annotations

import argparse
import sys
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from mapsmt.cli import fix, flags
from mapsmt.core.errors import InputError
from mapsmt.processes.interruption import Interruption
from mapsmt.project.values import FAIL_ON
from mapsmt.reporting.formats import FORMATS, render

if TYPE_CHECKING:
    from mapsmt.core.report import Report
    from mapsmt.project.settings import Settings


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "paths", metavar="PATH", nargs="+", help="folders; CUDA, HIP, OpenCL or protocol files"
    )
    parser.add_argument("--format", choices=FORMATS, default="text")
    parser.add_argument(
        "-v", "--verbose", action="store_true",
        help="give every finding in full, and every kernel with its assumptions",
    )  # fmt: skip
    parser.add_argument("--color", choices=("auto", "always", "never"), default="auto")
    flags.add_all(parser)
    fix.add_arguments(parser)
    add = parser.add_argument_group("in a project")
    flags.add_settings(add)
    add.add_argument(
        "--exclude", metavar="PATTERN", action="append", default=[],
        help="pass over these files and folders, besides those that the settings exclude",
    )  # fmt: skip
    add.add_argument(
        "--since", metavar="REVISION",
        help="check only what the changes since this git revision can affect",
    )  # fmt: skip
    add.add_argument(
        "--fail-on", choices=FAIL_ON,
        help="the mildest verdict that fails the run (default: unknown); "
        "or `defect`, for races of that grade and proven divergences",
    )  # fmt: skip
    add.add_argument(
        "--write-preconditions", action="store_true",
        help="record in the settings what each conditional race asks of the kernel's callers",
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
        "--budget", metavar="S", type=flags.seconds, default=argparse.SUPPRESS,
        help="seconds of work for all the instances of one kernel function (default: 300)",
    )  # fmt: skip
    add.add_argument(
        "--no-cache", action="store_true", help="neither look up earlier results nor keep these"
    )
    add.add_argument(
        "--omit-accepted", action="store_true",
        help="leave suppressed and baselined findings out of SARIF, as GitHub needs",
    )  # fmt: skip
    add.add_argument(
        "--filter-files", action="store_true",
        help="for a hook: also check the files that include the named ones, and pass over "
        "those that are excluded or hold no kernel",
    )  # fmt: skip


def run(arguments: argparse.Namespace) -> int:
    stop = Interruption()
    with stop.listening():
        code = _report(arguments, stop)
        sys.stdout.flush()
    return code


def _report(arguments: argparse.Namespace, stop: Interruption) -> int:
    from mapsmt.cli import terminal
    from mapsmt.core.report import FileReport, Report
    from mapsmt.reporting import text, wording

    try:
        report = _check(arguments, stop)
    except Exception as cause:  # A program that reads the report must hear of it too.
        error = terminal.as_fault(cause)
        terminal.error(error, arguments.color)
        files = tuple(FileReport(path=path, error=str(error)) for path in arguments.paths)
        report = Report(files=files, error=str(error), exit_code=2)
        if arguments.format in ("text", "concise"):
            return report.exit_code
    if arguments.diff:  # The standard output is the patch's.
        print(text.render_summary(report), file=sys.stderr)
    elif arguments.format != "text" or _is_worth_a_summary(report):
        colour = terminal.coloured(sys.stdout, arguments.color)
        shown = render(
            report, arguments.format, colour, arguments.verbose, not arguments.omit_accepted
        )
        print(shown, end="\n" if shown else "")
    if arguments.format == "concise":  # Its own lines are only what there is to act on.
        lines = wording.solvers(report), wording.unsupported(report), wording.unaffected(report)
        for line in filter(None, lines):
            print(line, file=sys.stderr)
    return report.exit_code


def _is_worth_a_summary(report: Report) -> bool:
    has_kernels = any(file.kernels or file.left_out for file in report.files)
    has_remarks = bool(report.interrupted or report.unsupported or report.since)
    return len(report.files) > 1 or has_kernels or has_remarks


def _check(arguments: argparse.Namespace, stop: Interruption) -> Report:
    from mapsmt.cli import terminal
    from mapsmt.core.report import FileReport
    from mapsmt.project.baseline import Baseline
    from mapsmt.project.run import Run
    from mapsmt.reporting import text
    from mapsmt.reporting.snippets import count

    given = flags.given(arguments)
    recorded = arguments.write_baseline or arguments.baseline
    baseline = Baseline(recorded, renew=bool(arguments.write_baseline)) if recorded else None
    chosen = _settings(arguments)
    fixer = fix.Fixer(arguments, given, chosen, stop)
    new_run = partial(
        Run, arguments.paths, fixer.given, chosen,
        fail_on=arguments.fail_on, baseline=baseline, filtering=arguments.filter_files, stop=stop,
        cache=not arguments.no_cache, exclude=arguments.exclude, since=arguments.since,
    )  # fmt: skip
    checking = new_run()
    error_colour = terminal.coloured(sys.stderr, arguments.color)

    def show(file: FileReport) -> None:
        if file.error and arguments.format != "concise":
            progress.write(text.render_error(file, error_colour), sys.stderr)

    with terminal.Progress(len(checking.files), ask=checking.headway) as progress:
        report = checking.check(show)
    report = fixer.finish(report, new_run)
    if notes := text.render_notes(report, error_colour, arguments.verbose):
        print(notes, file=sys.stderr)
    for note in checking.warnings:
        terminal.warning(note, arguments.color)
    if report.interrupted:
        untouched = f"; {recorded} is left as it was" if arguments.write_baseline else ""
        print(f"mapsmt: interrupted{untouched}", file=sys.stderr)
    elif report.error:
        terminal.error(InputError(report.error), arguments.color)
    elif baseline and arguments.write_baseline:
        entries = baseline.save(report.files, every_kernel="kernel" not in given)
        print(f"{recorded} now lists {count(entries, 'finding')}", file=sys.stderr)
    if arguments.write_preconditions and not (report.interrupted or report.error):
        return _record(report, chosen, arguments.color)
    return report


def _settings(arguments: argparse.Namespace) -> Settings:
    from mapsmt.project.settings import choose

    if not arguments.write_preconditions:
        return choose(arguments.settings, arguments.paths)
    from mapsmt.project.recording import destination

    return destination(arguments.settings, arguments.paths)


def _record(report: Report, settings: Settings, colour: str) -> Report:
    from mapsmt.cli import terminal
    from mapsmt.project.contracts import Contracts
    from mapsmt.project.recording import record
    from mapsmt.reporting.snippets import count

    contracts = Contracts(settings, report.files)
    for note in contracts.refusals:
        terminal.warning(note, colour)
    if not contracts.wanted:
        print("there is no precondition to record", file=sys.stderr)
        return report
    try:
        record(settings, contracts.wanted)
    except InputError as error:
        terminal.error(error, colour)
        return replace(report, error=str(error), exit_code=2)
    kernels = count(len({contract.table.kernel for contract in contracts.wanted}), "kernel")
    print(f"{settings.path} now assumes the preconditions of {kernels}", file=sys.stderr)
    return report
