"""Gives each finding a fingerprint, and marks those that the project has accepted."""

from __future__ import annotations

import hashlib
import os
from collections.abc import Iterable
from dataclasses import replace
from typing import TypeVar

from mapsmt.core.report import (
    Divergence,
    FileReport,
    Grade,
    KernelReport,
    Race,
    RaceAccess,
    Suppression,
    Verdict,
)
from mapsmt.project.baseline import Baseline, Fingerprints
from mapsmt.project.comments import Comments
from mapsmt.reporting.problems import LEVELS, function_name, kind_of, sites

Finding = TypeVar("Finding", Race, Divergence)
_ORDER = list(Verdict)


def triage(report: FileReport, baseline: Baseline | None) -> FileReport:
    comments = Comments()
    files = [report.path]

    def marked(kernel: KernelReport, finding: Finding) -> Finding:
        names = kernel.name, function_name(kernel)
        prints = Fingerprints(*(_fingerprint(name, kernel, finding, comments) for name in names))
        # Not the lines of its calls: one finding stands for every call that leads to these lines.
        files.extend(site.file for site in sites(finding))
        reasons = (comments.reason(site.file, site.line) for site in sites(finding))
        finding = replace(finding, fingerprint=prints.instance)
        if reason := next(filter(None, reasons), None):
            return replace(finding, suppression=Suppression("comment", reason))
        if baseline is None:
            return finding
        is_accepted, milder = baseline.accepts(report.path, kernel, finding, prints)
        if is_accepted:
            return replace(finding, suppression=Suppression("baseline", "in the baseline"))
        hint = f"it was only {milder} when the baseline was written"
        return replace(finding, hints=(hint, *finding.hints)) if milder else finding

    kernels = tuple(
        replace(
            kernel,
            races=tuple(marked(kernel, race) for race in kernel.races),
            divergences=tuple(marked(kernel, found) for found in kernel.divergences),
        )
        for kernel in report.kernels
    )
    warnings = (*report.warnings, *comments.faults(files if kernels else ()))
    return replace(report, kernels=kernels, warnings=warnings)


def exit_code(files: Iterable[FileReport], fail_on: str) -> int:
    """2 for an input error, over 1 for a finding, over 3 for a kernel that is undecided."""
    codes = set()
    for file in files:
        codes |= {2} if file.error else {_code(kernel, fail_on) for kernel in file.kernels}
        if file.left_out and fail_on == Verdict.UNKNOWN:
            codes.add(3)
    return next((code for code in (2, 1, 3) if code in codes), 0)


def _code(kernel: KernelReport, fail_on: str) -> int:
    if fail_on == "never":
        return 0
    findings: list[Race | Divergence] = [*kernel.races, *kernel.divergences]
    accepted = any(finding.suppression for finding in findings)
    verdict = kernel.verdict
    if accepted:
        left = [_verdict(finding) for finding in findings if not finding.suppression]
        left.append(Verdict.UNKNOWN if kernel.unknown else Verdict.RACE_FREE)
        verdict = min(left, key=_ORDER.index)
    if fail_on == Grade.DEFECT:
        if any(LEVELS[kind_of(each)] == "error" and not each.suppression for each in findings):
            return 1
    elif _ORDER.index(verdict) <= _ORDER.index(Verdict(fail_on)):
        return 3 if verdict is Verdict.UNKNOWN else 1
    # A search that stopped early may have spent itself on the accepted findings.
    return 3 if accepted and not kernel.complete else 0


def _verdict(finding: Race | Divergence) -> Verdict:
    if finding.status == "suspect":
        return Verdict.SUSPECT
    return Verdict.RACY if isinstance(finding, Race) else Verdict.DIVERGENT


def _fingerprint(
    name: str, kernel: KernelReport, finding: Race | Divergence, comments: Comments
) -> str:
    """A hash of what the lines say. It has no line number, no folder and nothing of the witness."""

    def line(site: RaceAccess | Divergence) -> str:
        code = comments.code(site.file)
        if not 0 < site.line <= len(code):
            return f"{site.line}"
        # Equal lines are told apart by their order, counted from the start of the kernel.
        inside = site.file == kernel.file and 0 < kernel.line <= site.line
        text = code[site.line - 1]
        twins = code[kernel.line - 1 if inside else 0 : site.line].count(text)
        return f"{os.path.basename(site.file)}\n{text}\n{twins}"

    subject = f"race {finding.array}" if isinstance(finding, Race) else "divergence"
    parts = [name, subject, *sorted(map(line, sites(finding)))]
    return hashlib.sha256("\0".join(parts).encode(errors="backslashreplace")).hexdigest()[:32]
