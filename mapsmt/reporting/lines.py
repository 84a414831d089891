"""One line for each problem: as compilers print them, or as GitHub's workflow commands."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

from mapsmt.core.report import Note, Race, Report
from mapsmt.reporting import remarks, wording
from mapsmt.reporting.gist import Gist
from mapsmt.reporting.locations import in_repository, repository
from mapsmt.reporting.problems import LEVELS, Problem
from mapsmt.reporting.snippets import Page, place, printable
from mapsmt.reporting.text import render_summary

_COMMANDS = {"error": "error", "warning": "warning", "note": "notice"}
# The runner undoes these in the opposite order. A name or a title also escapes `:` and `,`.
_IN_DATA = str.maketrans({"%": "%25", "\r": "%0D", "\n": "%0A"})
_IN_PROPERTY = {**_IN_DATA, **str.maketrans({":": "%3A", ",": "%2C"})}


@dataclass(frozen=True, slots=True)
class _Line:
    level: str
    tag: str
    note: Note
    details: tuple[str, ...] = ()


def render_concise(report: Report, colour: bool = False) -> str:
    """Nothing, if there is nothing to act on."""
    page, gist = Page(colour), Gist(report)
    for line in (*_errors(report), *map(_problem, gist.open), *_undecided(gist)):
        where = page.paint("strong", f"{place(line.note) or 'mapsmt'}:")
        message = printable(line.note.message) + f" [{line.tag}]" * (line.tag != line.level)
        page.add(f"{where} {page.paint(line.level, f'{line.level}:')} {message}")
    return page.text()


def render_github(report: Report) -> str:
    """Only commands hold a user's text, since the runner also obeys `##[` inside other lines."""
    gist, root = Gist(report), repository()
    found = (replace(_problem(p, False), details=_details(p)) for p in gist.open)
    commands = []
    for line in (*_errors(report), *found, *_undecided(gist)):
        note = line.note
        properties = {
            "file": note.file and (in_repository(note.file, root) or note.file),
            "line": note.line,
            "col": note.column,
            "title": f"mapsmt: {line.tag}",
        }
        listed = ",".join(
            f"{name}={str(value).translate(_IN_PROPERTY)}"
            for name, value in properties.items()
            if value
        )
        data = "\n".join(map(printable, [note.message, *line.details])).translate(_IN_DATA)
        commands.append(f"::{_COMMANDS[line.level]} {listed}::{data}")
    summary = render_summary(replace(report, interrupted=None), gist=gist)
    return "\n".join([*commands, summary])


def _details(problem: Problem) -> tuple[str, ...]:
    return () if problem.kind == "latent" else tuple(map(": ".join, remarks.on_problem(problem)))


def _problem(problem: Problem, with_kin: bool = True) -> _Line:
    finding, here = problem.finding, problem.place
    if problem.kind == "latent":
        return _Line("warning", "latent", replace(here, message=remarks.latent_line(problem)))
    sides = (
        mark.message + ("" if replace(mark, message="") == here else f" at {_near(mark, here)}")
        for mark in sorted(remarks.marks(finding), key=lambda m: (m.file, m.line, m.column))
    )
    kernels = remarks.title(member.kernel for member in problem.members)
    parts = [f"in {kernels}: {wording.headline(finding)}: {', '.join(sides)}"]
    if isinstance(finding, Race) and finding.unless:
        parts.append(f"gone if {wording.conjunction(finding.unless)}")
    elif isinstance(finding, Race) and (fix := finding.fix):
        parts.append(fix.message if fix.file == here.file else remarks.placed(fix))
    if breach := wording.breach(problem.kernel):
        parts.append(f"its launch {breach}")
    parts += [f"{label} {text}" for label, text in remarks.on_kin(problem)] if with_kin else []
    return _Line(LEVELS[problem.kind], problem.kind, replace(here, message="; ".join(parts)))


def _near(mark: Note, here: Note) -> str:
    return f"line {mark.line}" if mark.file == here.file else place(mark)


def _undecided(gist: Gist) -> Iterator[_Line]:
    for gap in (gap for cause in gist.causes for gap in cause.gaps):
        name = f"in {remarks.title(gap.kernels)}: " if gap.kernels else ""
        yield _Line("note", "unknown", replace(gap.note, message=name + gap.note.message))


def _errors(report: Report) -> Iterator[_Line]:
    notes = [Note(report.error)] if report.error else []
    if report.interrupted:
        notes.append(Note(f"the run was interrupted by {report.interrupted}"))
    yield from (_Line("error", "error", note) for note in notes)
    for file in report.files:
        if file.error and file.error != report.error:
            hints = (f"help: {file.hint}",) if file.hint else ()
            yield _Line("error", "error", file.fault or Note(file.error, file.path), hints)
        if not file.read:
            yield _Line("error", "error", Note("the file was not read", file.path))
