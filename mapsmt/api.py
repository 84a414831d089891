"""The Python API, one function for each stage. `mapsmt` itself offers these names.

`options` are the flags of `mapsmt check` as keywords: `block_dim=(16, 16)`, `parameters={"n": 4}`,
`assume="n > 0"`, `solver="z3,cvc5"` and so on. Bad input raises `InputError`. Each function imports
its own stage, so that a caller pays only for what it uses.
"""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from mapsmt import frontend
from mapsmt.core.errors import InputError
from mapsmt.core.expressions import Expr
from mapsmt.core.kernel import Kernel
from mapsmt.core.limits import Deadline
from mapsmt.core.options import Options
from mapsmt.core.protocol import Protocol
from mapsmt.core.report import KernelReport, Report
from mapsmt.core.span import Span
from mapsmt.core.unit import Program
from mapsmt.frontend import parse
from mapsmt.frontend.constraints import refuse_unused
from mapsmt.frontend.text.validation import validated
from mapsmt.project.settings import OPTIONS, Settings, choose
from mapsmt.project.values import checked
from mapsmt.solving import to_pysmt

if TYPE_CHECKING:
    from mapsmt.checking import Query
    from mapsmt.fixing.repair import Repair
    from mapsmt.phases import Splitting
    from mapsmt.reporting.formats import Format
    from mapsmt.reporting.history import History
    from mapsmt.reproducing.campaign import Reproduction

__all__ = [
    "check", "expression", "fix", "infer", "load", "parse", "queries", "render", "reproduce",
    "run", "split", "to_map", "to_pysmt", "verify",
]  # fmt: skip

Path: TypeAlias = str | os.PathLike[str]
_OF_FILES = {"kernel", "include", "define", "instantiate", "compile_commands", "jobs", "scheduler"}
"""Options that mean nothing once a program is loaded."""


def check(
    *paths: Path | Iterable[Path], settings: Path | bool = True, cache: bool = False, **options: Any
) -> Report:
    """Check files and folders as `mapsmt check` does. A file's error is part of the report.

    `settings` is a file, or whether to look for one. `baseline`, `fail_on`, `exclude` and `since`
    are options here too. With `cache`, results are looked up and kept where the command keeps them.
    """
    return _project(paths, settings, cache, options).check()


def fix(
    *paths: Path | Iterable[Path], write: bool = True, settings: Path | bool = True,
    cache: bool = False, **options: Any,
) -> Repair:  # fmt: skip
    """Insert barriers as `mapsmt check --fix` does, with the arguments of `check`. Without `write`
    no file changes, as with `--diff`."""
    from mapsmt.fixing.repair import repair
    from mapsmt.fixing.scene import Scene

    project = _project(paths, settings, cache, options)
    project = project._replace(given={**project.given, "fixing": True})
    scene = Scene(project.paths, project.settings, project.given, project.exclude, writing=write)
    return repair(project.check(), project.check, scene)


class _Project(NamedTuple):
    paths: list[str]
    settings: Settings
    given: dict[str, Any]
    exclude: Sequence[str]
    rest: dict[str, Any]
    """The other arguments of a `Run`."""

    def check(self) -> Report:
        from mapsmt.project.run import Run

        return Run(self.paths, self.given, self.settings, exclude=self.exclude, **self.rest).check()


def _project(
    paths: Iterable[Path | Iterable[Path]], settings: Path | bool, cache: bool,
    options: Mapping[str, Any],
) -> _Project:  # fmt: skip
    from mapsmt.project.baseline import Baseline

    groups = ([path] if isinstance(path, str | os.PathLike) else path for path in paths)
    names = [os.fspath(path) for group in groups for path in group]
    given = checked(options, OPTIONS | {"baseline", "fail_on", "exclude", "since"})
    fail_on, recorded = given.pop("fail_on", None), given.pop("baseline", None)
    exclude, since = given.pop("exclude", ()), given.pop("since", None)
    chosen = choose(settings if isinstance(settings, bool) else os.fspath(settings), names)
    baseline = Baseline(recorded) if recorded else None
    rest = {"fail_on": fail_on, "baseline": baseline, "cache": cache, "since": since}
    return _Project(names, chosen, given, exclude, rest)


def reproduce(
    path: Path, out: Path, *, settings: Path | bool = True, **options: Any
) -> tuple[Reproduction, ...]:
    """Check `path`, and write a CUDA program into `out` for each distinct proven race."""
    from mapsmt.project.run import Run
    from mapsmt.reproducing import campaign

    names, given = [os.fspath(path)], checked(options, OPTIONS)
    chosen = choose(settings if isinstance(settings, bool) else os.fspath(settings), names)
    report = Run(names, given, chosen).check()
    for file in report.files:
        if fault := file.fault:
            raise InputError(fault.message, Span(fault.file, fault.line, fault.column), file.hint)
    if report.error:
        raise InputError(report.error)
    return campaign.reproduce(report, os.fspath(out), chosen, given)


def load(path: Path, **options: Any) -> tuple[Program, ...]:
    """The programs of a file: one for each kernel, instantiation and launch. Reads no settings."""
    return frontend.load(path, Options(**checked(options, OPTIONS))).programs


def expression(text: str) -> Expr:
    """An expression of the text languages, for building protocols in code."""
    from mapsmt.frontend.text.expression_grammar import parse_condition

    return parse_condition(text)


def infer(program: Program, **options: Any) -> Protocol:
    """The protocol of a kernel. Raises `LimitError` past `time_limit`."""
    from mapsmt import inference

    program, chosen = _prepared(program, options)
    return inference.infer(program, chosen) if isinstance(program, Kernel) else program


def to_map(protocol: Protocol) -> str:
    """The protocol as .map text, which `parse` reads back."""
    from mapsmt.frontend.text.printer import print_protocol

    return print_protocol(validated(protocol))


def split(program: Program, **options: Any) -> Splitting:
    """The `phases` between barriers, and the control-flow `graph` in networkx."""
    from mapsmt.phases import Splitting, levels, lower

    chosen = Options(**checked(options, OPTIONS))
    flow = lower(infer(program, **options), Deadline(chosen.time_limit))
    return Splitting(flow, levels.GRID if chosen.level == "grid" else levels.BLOCK)


def queries(program: Program, *, raw: bool = False, **options: Any) -> Iterator[Query]:
    """The SMT problems behind a verdict; `to_pysmt` turns a query's `formula` into pySMT's."""
    from mapsmt import checking

    return checking.queries(*_prepared(program, options), raw=raw)


def verify(program: Program, **options: Any) -> KernelReport:
    """The verdict on one program, with its findings."""
    from mapsmt import checking
    from mapsmt.solving import open_solver
    from mapsmt.solving.watching import Watched

    program, chosen = _prepared(program, options)
    with open_solver(chosen) as portfolio:
        solver = Watched(portfolio)
        return solver.noted_in(checking.verify(program, chosen, solver))


def run(
    program: Program,
    *,
    threads: Sequence[int | Sequence[int] | Mapping[str, int]] = (),
    inputs: Mapping[str, Sequence[int] | Mapping[Any, int]] | None = None,
    steps: int = 1_000_000,
    **options: Any,
) -> History:
    """Execute once, as `mapsmt run` does.

    A thread is a number, coordinates, or values by name. An array's input is a list from index 0,
    or values by index.
    """
    from mapsmt.project.staging import run_once

    wanted = [_keyed([thread] if isinstance(thread, int) else thread) for thread in threads]
    cells = {
        array: {i if isinstance(i, tuple) else (i,): value for i, value in _keyed(values).items()}
        for array, values in (inputs or {}).items()
    }
    return run_once(*_prepared(program, options), wanted, cells, steps)


def render(report: Report | KernelReport, format: Format = "text", *, verbose: bool = False) -> str:
    """What `mapsmt check --format FORMAT` prints. Text has the errors and the warnings too."""
    from mapsmt.core.report import FileReport
    from mapsmt.project.outcome import concluded
    from mapsmt.project.triage import triage
    from mapsmt.reporting import formats, text

    if isinstance(report, KernelReport):
        files = (triage(FileReport(path=report.file, kernels=(report,)), None),)
        report = concluded(Report(files=files), "unknown")
    if format == "text":
        return text.render_report(report, verbose=verbose)
    return formats.render(report, format)


def _prepared(program: Program, options: Mapping[str, Any]) -> tuple[Program, Options]:
    chosen = Options(**checked(options, OPTIONS - _OF_FILES))
    if isinstance(program, Protocol):
        program = validated(program)
    elif not isinstance(program, Kernel):
        hint = "`load` and `parse` give one"
        raise InputError(
            f"expected a kernel or a protocol, not {type(program).__name__}", hint=hint
        )
    program, used = frontend.narrow(program, chosen)
    refuse_unused(chosen, used)
    return program, chosen


def _keyed(values: Sequence[int] | Mapping[Any, int]) -> dict[Any, int]:
    return dict(values) if isinstance(values, Mapping) else dict(enumerate(values))
