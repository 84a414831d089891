"""`mapsmt compare`: solvers side by side, on kernels, protocols or `.smt2` files."""

from __future__ import annotations

import argparse
import os
from typing import TYPE_CHECKING

from mapsmt.cli import flags
from mapsmt.cli.export import add_encoding

if TYPE_CHECKING:
    from mapsmt.comparing.problems import Problem
    from mapsmt.comparing.scoring import Comparison
    from mapsmt.core.options import Options
    from mapsmt.execution import Executor
    from mapsmt.solving.specification import Specification

_BAR = 20


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "Exits 1 on a wrong answer or a disagreement, and 2 on a bad input."
    parser.add_argument("paths", metavar="PATH", nargs="+", help="source and .smt2 files, folders")
    group = parser.add_argument_group("how to compare")
    add = group.add_argument
    add(
        "--solver", metavar="NAME[,NAME]", type=_names, action="extend",
        help="the solvers (default: all that are installed)",
    )  # fmt: skip
    add("--config", metavar="FILE", help="the solvers.toml to use")
    add("--timeout", metavar="S", type=flags.seconds, help="seconds for one run (default: 10)")
    add(
        "--memory-limit", metavar="MB", type=flags.positive, default=2048,
        help="megabytes for one run (default: 2048)",
    )  # fmt: skip
    add("--repeat", metavar="N", type=flags.positive, default=1, help="take the median of N runs")
    add(
        "--clock", choices=("wall", "cpu"), default="wall",
        help="the time that is limited and ranked by (default: wall)",
    )  # fmt: skip
    add(
        "--scramble", metavar="SEED[,SEED]", type=_seeds, action="extend",
        help="rename and reorder each benchmark, once for each seed; `none` leaves it as it is",
    )  # fmt: skip
    add_encoding(group)
    add("--out", metavar="DIR", default="mapsmt-compare", help="(default: mapsmt-compare)")
    add("--resume", action="store_true", help="keep the runs that DIR already has")
    add("--format", choices=("text", "json"), default="text", help="what to print")
    for add_flags in (flags.add_program, flags.add_semantics, flags.add_execution):
        add_flags(parser)
    flags.add_settings(parser.add_argument_group("in a project"))


def run(arguments: argparse.Namespace) -> int:
    from mapsmt.cli import terminal
    from mapsmt.comparing import tables
    from mapsmt.core.errors import InputError
    from mapsmt.execution import open_executor
    from mapsmt.solving.selection import all_solvers

    options = flags.options(arguments)
    solvers = all_solvers(options)
    with open_executor(options) as executor:
        problems, faulty = _problems(arguments, executor)
        if not problems:
            terminal.error(InputError("there is no query to compare the solvers on"))
            return 2
        comparison = _compare(arguments, options, solvers, problems, executor)
    if arguments.format == "json":
        print(tables.to_json(comparison), end="")
    else:
        _print(comparison, arguments.out)
    return 2 if faulty else int(bool(tables.findings(comparison)))


def _names(text: str) -> list[str]:
    return [name.strip() for name in text.split(",")]


def _seeds(text: str) -> list[int | None]:
    return [None if word.strip() == "none" else flags.integer(word) for word in text.split(",")]


def _problems(arguments: argparse.Namespace, executor: Executor) -> tuple[list[Problem], bool]:
    from mapsmt.cli import terminal
    from mapsmt.comparing.problems import Problem, find_problems
    from mapsmt.core.errors import InputError
    from mapsmt.exporting.gathering import Recipe
    from mapsmt.project import settings

    project = settings.choose(arguments.settings, arguments.paths)
    recipe = Recipe(project, flags.given(arguments), arguments.raw, arguments.encoding)
    problems, faulty = [], False
    for found in find_problems(arguments.paths, recipe, executor):
        if isinstance(found, Problem):
            problems.append(found)
        elif isinstance(found, InputError):
            terminal.error(found)
            faulty = True
        else:
            terminal.warning(found)
    return problems, faulty


def _compare(
    arguments: argparse.Namespace,
    options: Options,
    solvers: list[Specification],
    problems: list[Problem],
    executor: Executor,
) -> Comparison:
    from mapsmt.cli import terminal
    from mapsmt.comparing.campaign import Campaign
    from mapsmt.comparing.journal import Journal, Limits
    from mapsmt.comparing.reports import refuse_foreign_files, write_reports
    from mapsmt.comparing.scoring import score
    from mapsmt.core.report import Note
    from mapsmt.exporting.storage import Storage

    limits = Limits(options.timeout, arguments.memory_limit, arguments.clock)
    campaign = Campaign(solvers, limits, executor)
    seeds = list(dict.fromkeys(arguments.scramble or [None]))
    total, runs = len(problems) * len(solvers) * len(seeds) * arguments.repeat, []
    with Storage(arguments.out) as storage:
        refuse_foreign_files(storage)
        with Journal(storage, limits, arguments.resume) as journal:
            if journal.set_aside:
                kept = os.path.join(arguments.out, journal.set_aside)
                terminal.warning(
                    Note(f"starting anew without --resume; earlier runs are in {kept}")
                )
            with terminal.Progress(total, "runs") as progress:
                versions = campaign.versions()
                for ended in campaign.runs(problems, arguments.repeat, journal, seeds):
                    runs.append(ended)
                    bar = "#" * (_BAR * len(runs) // total)
                    progress.update(len(runs), f"[{bar:.<{_BAR}}] {ended.benchmark}")
        for name, count in (+journal.outdated).items():
            terminal.warning(Note(f"{name} has changed, so {count} of its runs were made anew"))
        if unmeasured := sum(run.cpu_seconds is None for run in runs):
            message = f"{unmeasured} runs are an earlier mapsmt's, which measured no CPU time or"
            message += " memory, and timed its own queries through pySMT"
            terminal.warning(Note(f"{message}; leave out --resume to time all alike"))
        comparison = score(runs, versions, limits)
        write_reports(storage, comparison)
    return comparison


def _print(comparison: Comparison, folder: str) -> None:
    from mapsmt.cli.columns import columns
    from mapsmt.comparing import rankings, tables
    from mapsmt.comparing.reports import REPORTS
    from mapsmt.reporting.snippets import printable

    print(tables.conditions(comparison), columns(tables.summary(comparison), True), sep="\n\n")
    print("", rankings.rule(comparison), columns(rankings.by_logic(comparison), True), sep="\n")
    if len(comparison.seeds) > 1:
        seeds = columns(rankings.by_seed(comparison), True)
        print("", rankings.movement(comparison), seeds, rankings.SEED_KEY, sep="\n")
    wrong, disagreements = len(comparison.wrong_answers()), len(comparison.disagreements())
    print(f"\nwrong answers: {wrong}, disagreements: {disagreements}")
    for line in tables.findings(comparison):
        print(printable(line))
    first_errors = {run.solver: run for run in comparison.runs[::-1] if run.result == "error"}
    for run in first_errors.values():
        print(printable(f"first error of {run.solver}: {run.benchmark}: it {run.detail}"))
    print(f"written to {folder}: {', '.join(REPORTS)}")
