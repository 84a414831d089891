"""The source around a finding, with its accesses marked."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from mapsmt.core.report import KernelReport, Note, Race
from mapsmt.frontend.files.reading import SourceLines
from mapsmt.reporting import remarks
from mapsmt.reporting.html.markup import Markup, element, joined
from mapsmt.reporting.problems import Finding, sites

_AROUND = 2
_BRIDGED = 12
"""A gap of this many lines is shown rather than cut."""
_WIDEST = 400
_TOKEN = re.compile(r"\w+|.?")


def listing(kernel: KernelReport, finding: Finding, sources: SourceLines) -> Markup:
    marks = remarks.marks(finding)
    places = [(mark.file, mark.line) for mark in marks]
    places += [(call.file, call.line) for site in sites(finding) for call in site.calls]
    fix = finding.fix if isinstance(finding, Race) else None
    if isinstance(finding, Race):
        places += [(step.file, step.line) for access in finding.accesses for step in access.path]
    places += [(note.file, note.line) for note in (*finding.abstracted, *filter(None, [fix]))]
    places.append((kernel.file, kernel.line))
    parts = []
    for file in dict.fromkeys(file for file, line in places if line):
        lines = sources.lines(file)
        numbers = _shown([line for name, line in places if name == file], lines)
        rows = list(_rows(file, lines, numbers, marks, fix))
        parts += [element("div", file, class_="name"), element("div", *rows, class_="lines")]
    return element("div", *parts, class_="source")


def _shown(wanted: Sequence[int], lines: Sequence[str]) -> list[int]:
    last = len(lines) - (lines[-1:] == [""])
    near = {n for line in wanted for n in range(line - _AROUND, line + _AROUND + 1)}
    shown: list[int] = []
    for number in sorted(n for n in near if 0 < n <= last or (n in wanted and n)):
        start = shown[-1] + 1 if shown and number - shown[-1] <= _BRIDGED else number
        shown += range(start, number + 1)
    return shown


def _rows(
    file: str, lines: Sequence[str], numbers: Sequence[int], marks: Sequence[Note], fix: Note | None
) -> Iterator[Markup]:
    for previous, number in zip([0, *numbers], numbers, strict=False):
        if previous and number > previous + 1:
            yield _row("", "...", "cut")
        if fix and (fix.file, fix.line) == (file, number):
            yield _row("+", fix.message, "fix")
        here = {n: m for n, m in enumerate(marks) if (m.file, m.line) == (file, number)}
        text = lines[number - 1] if number <= len(lines) else ""
        yield _row(str(number), _marked(text, here), "hit" if here else "")
        for side, mark in here.items():
            lead = " " * len(_spaced(text[: min(max(mark.column - 1, 0), _WIDEST // 8)]))
            label = element("span", mark.message, class_=f"label side{side}")
            yield _row("", joined(lead, label), "hit")


def _row(number: str, text: str, style: str) -> Markup:
    return element("div", element("i", number), element("span", text), class_=style or False)


def _marked(text: str, marks: dict[int, Note]) -> Markup:
    sides: dict[int, str] = {}
    for side, mark in marks.items():
        sides[max(mark.column - 1, 0)] = "both" if mark.column - 1 in sides else f"side{side}"
    parts, done = [], 0
    for start in sorted(start for start in sides if start < len(text)):
        token = _TOKEN.match(text, start)
        if token and start >= done:
            parts += [
                _spaced(_cut(text[done:start])),
                element("mark", token[0], class_=sides[start]),
            ]
            done = token.end()
    return joined(*parts, _spaced(_cut(text[done:])))


def _cut(text: str) -> str:
    half = _WIDEST // 2
    return text if len(text) <= _WIDEST else f"{text[:half]} ... {text[-half:]}"


def _spaced(text: str) -> str:
    return text.replace("\t", "    ")
