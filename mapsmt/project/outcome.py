"""How a run ends. What failed or was not decided is never a pass."""

from __future__ import annotations

from dataclasses import replace

from mapsmt.core.report import KernelReport, Report, Verdict
from mapsmt.project.triage import exit_code
from mapsmt.reporting.snippets import count


def concluded(report: Report, fail_on: str, filtering: bool = False) -> Report:
    """`report` with its solvers, its exit code, and an error if a tool failed on some kernel.

    With `filtering`, the files were not chosen for mapsmt, and need hold nothing that it reads.
    """
    kernels = _kernels(report)
    report = replace(report, solvers=tuple(dict.fromkeys(s for k in kernels for s in k.solvers)))
    if report.interrupted:
        return report
    if failed := [kernel for kernel in kernels if kernel.failures]:
        others = f" and of {count(len(failed) - 1, 'more kernel')}" * (len(failed) > 1)
        error = f"the check of `{failed[0].name}`{others} failed: {failed[0].failures[0]}"
        report = replace(report, error=error)
    code = 2 if report.error else exit_code(report.files, fail_on)
    judged = replace(report, unsupported=()) if filtering else report
    if not code and fail_on != "never" and decides_nothing(judged):
        code = 3
    return replace(report, exit_code=code)


def decides_nothing(report: Report) -> bool:
    """Whether the run met kernels, and none of them has a verdict to go by."""
    kernels = _kernels(report)
    has_met_any = kernels or report.unsupported or any(file.left_out for file in report.files)
    return bool(has_met_any) and not any(map(_is_decided, kernels))


def _kernels(report: Report) -> list[KernelReport]:
    return [kernel for file in report.files for kernel in file.kernels]


def _is_decided(kernel: KernelReport) -> bool:
    """The project has decided a suspect by accepting it."""
    if kernel.verdict is Verdict.SUSPECT:
        accepted = [race.suppression for race in kernel.races]
        return all(accepted + [divergence.suppression for divergence in kernel.divergences])
    return kernel.verdict is not Verdict.UNKNOWN
