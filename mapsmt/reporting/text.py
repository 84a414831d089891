"""The report for people: the defects in full, the milder findings in brief, and a summary.

A report on one kernel function has room for all but the latent races, and a `verbose` one for all.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace

from mapsmt.core.report import FileReport, KernelReport, Note, Race, Report, Verdict
from mapsmt.reporting import remarks, wording
from mapsmt.reporting.gist import Gist, assumed
from mapsmt.reporting.problems import (
    KINDS,
    LEVELS,
    Finding,
    Kind,
    Problem,
    by_function,
    function_name,
)
from mapsmt.reporting.snippets import Page, count, place, printable

_MAX_NOTES = 8
_MAX_NAMED = 6
_ON_LATENT = (
    "a latent race takes an odd caller, and none is in sight; "
    "--verbose shows its run, and --fail-on defect lets it pass"
)
_BRIEFLY: dict[Kind, tuple[str, str]] = {
    "suspect": ("alarms that were neither proven nor refuted", ""),
    "conditional": (
        "races that are proved gone if callers meet a precondition",
        "--write-preconditions records them in the settings",
    ),
    "same-value": (f"races in which {wording.SAME_VALUE}", ""),
}
"""A heading and a piece of advice for each kind that is given in brief."""


def render_report(report: Report, colour: bool = False, verbose: bool = False) -> str:
    """With what the command writes to standard error."""
    parts = [render_error(file, colour) for file in report.files]
    parts += [render_notes(report, colour, verbose), f"error: {report.error}" * bool(report.error)]
    return "\n".join(filter(None, [*parts, render_results(report, colour, verbose)]))


def render_results(report: Report, colour: bool = False, verbose: bool = False) -> str:
    page, gist = Page(colour), Gist(report)
    whole = verbose or gist.functions == 1
    for kind in KINDS:
        problems = gist.of_kind(kind)
        if verbose:
            problems = [p for first in gist.open for p in first.with_kin if p.kind == kind]
        if problems and kind == "latent" and not verbose:
            _latent(page, problems)
        elif problems and kind in _BRIEFLY and not whole:
            _in_brief(page, kind, problems)
        else:
            for problem in problems:
                said = remarks.on_problem(problem, verbose)
                add_finding(page, problem.finding, said, f"{LEVELS[kind]}[{kind}]")
    _undecided(page, gist, whole)
    accepted = [p for first in gist.accepted for p in first.with_kin] if verbose else gist.accepted
    _accepted(page, [p for p in accepted if whole or _acceptance(p) == "comment"])
    if verbose:
        _every_kernel(page, gist.kernels)
    else:
        _proved(page, [kernel for kernel in gist.kernels if kernel.verdict is Verdict.RACE_FREE])
    page.add(render_summary(report, colour, gist))
    return page.text()


def render_notes(report: Report, colour: bool = False, verbose: bool = False) -> str:
    """What was worked out, and the warnings. Those that say the same in many places come once."""
    page = Page(colour)
    warnings = (note for file in report.files for note in file.warnings)
    for kind, notes in (("note", report.worked_out), ("warning", warnings)):
        alike: dict[str, list[Note]] = {}
        for note in dict.fromkeys(notes):
            alike.setdefault(note.message, []).append(note)
        # Among many files, what most of them share is likeliest to matter.
        most = len(alike) if verbose or len(report.files) == 1 else _MAX_NOTES
        shown = set(sorted(alike, key=lambda message: -len(alike[message]))[:most])
        for message, (first, *rest) in alike.items():
            if message in shown:
                also = f" (and in {count(len(rest), 'more place')})" if rest else ""
                page.brief(kind, replace(first, message=message + also))
        if hidden := len(alike) - len(shown):
            page.brief(kind, Note(f"{count(hidden, f'more {kind}')} under --verbose"))
    return page.text()


def render_error(file: FileReport, colour: bool = False) -> str:
    page = Page(colour)
    if file.error:
        page.diagnostic("error", file.fault or Note(file.error), file.hint)
        page.add()
    return page.text()


def render_summary(report: Report, colour: bool = False, gist: Gist | None = None) -> str:
    """The solvers, what is not read, the distinct open problems, and the entries by verdict."""
    page, counts = Page(colour), wording.tally(report)
    gist = gist or Gist(report)
    kinds, accepted = Counter(p.kind for p in gist.open), Counter(map(_acceptance, gist.accepted))
    found = [page.paint(LEVELS[k], wording.counted(kinds[k], k)) for k in KINDS if kinds[k]]
    verdicts = [page.paint(v.value, f"{counts[v]} {v.value}") for v in Verdict if counts[v]]
    line = f"{count(counts['kernels'], 'kernel')} in {count(counts['files'], 'file')}"
    line += f": {', '.join(verdicts)}" if verdicts else ""
    if counts["errors"]:
        line += "; " + page.paint("error", f"{count(counts['errors'], 'file')} with an error")
    if accepted:
        line += (
            f"; {count(kinds.total() + accepted.total(), 'finding')}: {kinds.total()} new"
            + f", {accepted['comment']} suppressed by a comment" * bool(accepted["comment"])
            + f", {accepted['baseline']} suppressed by the baseline" * bool(accepted["baseline"])
        )
    above = wording.solvers(report), wording.unsupported(report), wording.unaffected(report)
    line = "\n".join(filter(None, [*above, f"found {', '.join(found)}" * bool(found), line]))
    return _interruption(report) + line if report.interrupted else line


def _interruption(report: Report) -> str:
    unchecked = sum(not kernel.checked for file in report.files for kernel in file.kernels)
    unread = [printable(file.path) for file in report.files if not file.read]
    line = f"interrupted by {report.interrupted}, with {count(unchecked, 'kernel')} not checked"
    if unread:
        line += f" and {count(len(unread), 'file')} not read:"
    return "\n  ".join([line, *unread]) + "\n"


def add_finding(
    page: Page, finding: Finding, said: Iterable[remarks.Remark] | None = None, tag: str = "error"
) -> None:
    page.heading(tag, wording.headline(finding))
    page.quote(tag, remarks.marks(finding))
    for label, text in remarks.on_finding(finding) if said is None else said:
        page.note(label, text)
    page.add()


def _latent(page: Page, problems: Sequence[Problem]) -> None:
    for problem in problems:
        page.brief("warning[latent]", replace(problem.place, message=remarks.latent_line(problem)))
    page.note("help", _ON_LATENT)
    page.add()


def _in_brief(page: Page, kind: Kind, problems: Sequence[Problem]) -> None:
    """One line for each function."""
    heading, advice = _BRIEFLY[kind]
    page.heading(f"{LEVELS[kind]}[{kind}]", heading)
    for group in by_function(problems):
        own = [p for first in group for p in first.with_kin if p.function == first.function]
        members = [member for problem in own for member in problem.members]
        findings = [problem.finding for problem in own]
        line = printable(f"{remarks.title(m.kernel for m in members)}, on {remarks.subjects(own)}")
        if kind == "conditional":
            line += f", unless {page.paint('strong', _precondition(own))}"
        elif why := next((note for finding in findings for note in finding.abstracted), None):
            line += f": {printable(why.message)}"
        line += "".join(printable(f"; {label} {text}") for label, text in remarks.elsewhere(group))
        page.row(group[0].place, line)
    page.note("help", "; ".join(filter(None, ["--kernel NAME shows one in full", advice])))
    page.add()


def _precondition(problems: Sequence[Problem]) -> str:
    """That of the first entry. The others of its function may need different ones."""
    needs: dict[int, dict[str, None]] = {}
    for kernel, finding in (member for problem in problems for member in problem.members):
        if isinstance(finding, Race) and finding.unless:
            needs.setdefault(id(kernel), {}).update(dict.fromkeys(finding.unless))
    first = next(iter(needs.values()), {})
    differ = any(not each.keys() <= first.keys() for each in needs.values())
    return wording.conjunction(list(first)) + " (others in other instances)" * differ


def _undecided(page: Page, gist: Gist, whole: bool) -> None:
    for message, gaps in gist.causes:
        if whole:
            for gap in gaps:
                _gap_in_full(page, gap.kernels, gap.note)
            continue
        page.heading("unknown", message)
        for gap in gaps:
            name = remarks.title(gap.kernels) if gap.kernels else ""
            if all(kernel.verdict is not Verdict.UNKNOWN for kernel in gap.kernels) and name:
                name = f"the rest of {name}"
            named = gap.kernels and gap.particulars == f"`{function_name(gap.kernels[0])}`"
            parts = filter(None, [name, "" if named else gap.particulars])
            page.row(gap.note, printable(": ".join(parts)))
        page.add()


def _gap_in_full(page: Page, kernels: Sequence[KernelReport], note: Note) -> None:
    page.diagnostic("unknown", note)
    if kernels:
        more = f", and {len(kernels) - 1} more" * (len(kernels) > 1)
        page.note("kernel", remarks.whereabouts(kernels[0]) + more)
    page.add()


def _acceptance(problem: Problem) -> str:
    return problem.finding.suppression.kind if problem.finding.suppression else ""


def _accepted(page: Page, problems: Sequence[Problem]) -> None:
    for problem in problems:
        assert problem.finding.suppression
        where = place(replace(problem.place, column=0))
        what = f"{wording.headline(problem.finding)}, at {where}"
        page.brief("suppressed", Note(f"{what}: {problem.finding.suppression.reason}"))
    if problems:
        page.add()


def _proved(page: Page, kernels: Sequence[KernelReport]) -> None:
    """What half of the proofs or more rest on."""
    if not kernels:
        return
    names = list(dict.fromkeys(map(function_name, kernels)))
    heading = count(len(kernels), "kernel") + f" ({', '.join(names)})" * (len(names) <= _MAX_NAMED)
    page.heading("race-free", heading if len(kernels) > 1 else remarks.whereabouts(kernels[0]))
    counts = assumed(kernels)
    common = [(text, n) for text, n in counts.items() if n == len(kernels) or _most(n, kernels)]
    for text, number in sorted(common, key=lambda each: -each[1]):
        page.note("assuming", f"in {number} of them, " * (number < len(kernels)) + text)
    if rest := len(counts) - len(common):
        page.note("note", f"--verbose lists {count(rest, 'more assumption')}, kernel by kernel")
    page.add()


def _most(number: int, kernels: Sequence[KernelReport]) -> bool:
    return number > 1 and 2 * number >= len(kernels)


def _every_kernel(page: Page, kernels: Sequence[KernelReport]) -> None:
    checked = [kernel for kernel in kernels if kernel.assumptions]
    common = [text for text, n in assumed(checked).items() if n == len(checked) > 1]
    for group in wording.grouped(kernels):
        kernel = replace(group[0], name=wording.title(group))
        page.heading(kernel.verdict.value, remarks.whereabouts(kernel))
        if kernel.grade:
            page.note("grade", kernel.grade)
        if kernel.unless:
            page.note("unless", wording.conjunction(kernel.unless))
        for text in kernel.assumptions:
            if text not in common:
                page.note("assuming", text)
    if common:
        page.heading("note", "all these verdicts rest on more")
        for text in common:
            page.note("assuming", text)
    if kernels:
        page.add()
