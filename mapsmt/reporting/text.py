"""The report for people."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from mapsmt.core.report import Divergence, FileReport, KernelReport, Note, Race, Report, Verdict
from mapsmt.core.span import CallSite
from mapsmt.reporting import wording
from mapsmt.reporting.snippets import Page, count, place, printable

_MAX_NOTES = 8


def render_report(report: Report, colour: bool = False) -> str:
    parts = [part(file, colour) for file in report.files for part in (render_error, render_file)]
    parts += [render_notes(report, colour), f"error: {report.error}" if report.error else ""]
    return "\n".join(filter(None, [*parts, render_summary(report, colour)]))


def render_notes(report: Report, colour: bool = False) -> str:
    """What was worked out, and the warnings. Those that say the same in many places come once."""
    page = Page(colour)
    warnings = (note for file in report.files for note in file.warnings)
    for kind, notes in (("note", report.worked_out), ("warning", warnings)):
        alike: dict[str, list[Note]] = {}
        for note in dict.fromkeys(notes):
            alike.setdefault(note.message, []).append(note)
        # Among many files, what most of them share is likeliest to matter.
        most = len(alike) if len(report.files) == 1 else _MAX_NOTES
        shown = set(sorted(alike, key=lambda message: -len(alike[message]))[:most])
        for message, (first, *rest) in alike.items():
            if message in shown:
                also = f" (and in {count(len(rest), 'more place')})" if rest else ""
                page.brief(kind, replace(first, message=message + also))
        if hidden := len(alike) - len(shown):
            page.brief(kind, Note(f"{count(hidden, f'more {kind}')} in --format json"))
    return page.text()


def render_error(file: FileReport, colour: bool = False) -> str:
    page = Page(colour)
    if file.error:
        page.diagnostic("error", file.fault or Note(file.error), file.hint)
        page.add()
    return page.text()


def render_file(file: FileReport, colour: bool = False) -> str:
    """The kernels of a file, each followed by an empty line."""
    page = Page(colour)
    for group in wording.grouped(file.kernels):
        _kernel(page, replace(group[0], name=wording.title(group)))
    for note in file.left_out:
        page.diagnostic("unknown", note)
        page.add()
    return page.text()


def render_summary(report: Report, colour: bool = False) -> str:
    page, counts = Page(colour), wording.tally(report)
    verdicts = [page.paint(v.value, f"{counts[v]} {v.value}") for v in Verdict if counts[v]]
    line = f"{count(counts['kernels'], 'kernel')} in {count(counts['files'], 'file')}"
    line += f": {', '.join(verdicts)}" if verdicts else ""
    if counts["errors"]:
        line += "; " + page.paint("error", f"{count(counts['errors'], 'file')} with an error")
    if accepted := counts["suppressed"] + counts["baselined"]:
        line += (
            f"; {count(counts['findings'], 'finding')}: {counts['findings'] - accepted} new"
            + f", {counts['suppressed']} suppressed by a comment" * bool(counts["suppressed"])
            + f", {counts['baselined']} suppressed by the baseline" * bool(counts["baselined"])
        )
    return _interruption(report) + line if report.interrupted else line


def _interruption(report: Report) -> str:
    unchecked = sum(not kernel.checked for file in report.files for kernel in file.kernels)
    unread = [printable(file.path) for file in report.files if not file.read]
    line = f"interrupted by {report.interrupted}, with {count(unchecked, 'kernel')} not checked"
    if unread:
        line += f" and {count(len(unread), 'file')} not read:"
    return "\n  ".join([line, *unread]) + "\n"


def _kernel(page: Page, kernel: KernelReport) -> None:
    where = place(Note("", kernel.file, kernel.line))
    launch = (
        f", launched at {place(Note('', kernel.launch.file, kernel.launch.line))}"
        if kernel.launch
        else ""
    )
    page.heading(kernel.verdict.value, kernel.name + (f" at {where}" if where else "") + launch)
    for assumption in kernel.assumptions:
        page.note("assuming", assumption)
    found = wording.findings(kernel)
    for finding in found:
        if finding.suppression:
            site = finding.accesses[0] if isinstance(finding, Race) else finding
            what = f"{wording.headline(finding)}, at {site.file}:{site.line}"
            page.note("suppressed", f"{what}: {finding.suppression.reason}")
    if found and not kernel.complete:
        page.note("note", "the search stopped at a limit, so there may be more findings")
    page.add()
    for finding in found:
        if not finding.suppression:
            add_finding(page, finding)
    for note in kernel.unknown:
        page.diagnostic("undecided", note)
        page.add()


def add_finding(page: Page, finding: Race | Divergence) -> None:
    kind = "error" if finding.status == "proven" else "warning"
    page.heading(kind, wording.headline(finding))
    if isinstance(finding, Race):
        sides = finding.accesses
        page.quote(kind, [Note(wording.side(finding, a), a.file, a.line, a.column) for a in sides])
        same = sides[0].calls == sides[1].calls
        for access in sides[: 1 if same else 2]:
            who = "both" if same else f"the {access.mode} by {wording.thread(access.thread)}"
            _calls(page, who, access.calls)
    else:
        mark = Note(wording.parting(finding), finding.file, finding.line, finding.column)
        page.quote(kind, [mark])
        _calls(page, "the barrier", finding.calls)
    for label, text in wording.witness(finding):
        page.note(label, text)
    for note in finding.abstracted:
        page.note("not proven", _placed(note))
    for hint in finding.hints:
        page.note("help", hint)
    if isinstance(finding, Race) and finding.fix:
        nearby = all(access.file == finding.fix.file for access in finding.accesses)
        page.note("fix", finding.fix.message if nearby else _placed(finding.fix))
    page.add()


def _calls(page: Page, who: str, calls: Sequence[CallSite]) -> None:
    if calls:
        chain = (
            f"`{call.function}`, called at {call.file}:{call.line}" for call in reversed(calls)
        )
        page.note("note", f"{who} in {', in '.join(chain)}")


def _placed(note: Note) -> str:
    return f"{note.message} ({place(note)})" if note.line else note.message
