"""Suppression comments: `mapsmt: ignore REASON`, on a finding's line or alone on the line above."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator

from mapsmt.core import kernel, protocol
from mapsmt.core.report import Note
from mapsmt.core.unit import Program
from mapsmt.frontend.families import family_of
from mapsmt.frontend.files.reading import SourceLines

_DIRECTIVE = re.compile(r"\bmapsmt\s*:\s*ignore(?![\w-])(.*?)(?:\*/|\|#|$)")


class Comments:
    """Tells code from comments in the files that a report mentions."""

    def __init__(self) -> None:
        self._sources = SourceLines()
        self._code: dict[str, list[str]] = {}
        self._directives: dict[str, dict[int, str]] = {}

    def code(self, path: str) -> list[str]:
        """The lines of a file, without comments and without white space."""
        self._scan(path)
        return self._code[path]

    def directives(self, path: str) -> dict[int, str]:
        """The reason that each comment gives, which may be empty, by its line."""
        if path not in self._directives:
            self._directives[path] = {}
            if any("mapsmt" in line for line in self._sources.lines(path)):
                self._scan(path)
        return self._directives[path]

    def reason(self, path: str, line: int) -> str:
        """Why findings on this line are accepted, or the empty string."""
        directives = self.directives(path)
        if directives.get(line):
            return directives[line]
        above = directives.get(line - 1, "")
        return above if above and not self.code(path)[line - 2] else ""

    def faults(self, paths: Iterable[str]) -> Iterator[Note]:
        for path in dict.fromkeys(paths):
            for line, reason in self.directives(path).items():
                if not reason:
                    advice = "write `mapsmt: ignore REASON`"
                    yield Note(f"a suppression with no reason has no effect: {advice}", path, line)

    def bear_on(self, program: Program) -> bool:
        """Whether any file that `program` comes from has a suppression."""
        if isinstance(program, kernel.Kernel):
            spans = [statement.span for statement in kernel.statements(program.body)]
        else:
            spans = [statement.span for statement in protocol.statements(program.body)]
        return any(map(self.directives, {span.file for span in spans}))

    def _scan(self, path: str) -> None:
        if path in self._code:
            return
        lines = self._sources.lines(path)
        text = "\n".join(lines)
        pattern = family_of(path).comments(path)
        directives = self._directives[path] = {}
        line, position = 1, 0
        for match in pattern.finditer(text):
            if match[1] and "mapsmt" in match[1]:
                line += text.count("\n", position, match.start())
                position = match.start()
                for offset, part in enumerate(match[1].split("\n")):
                    if directive := _DIRECTIVE.search(part):
                        directives[line + offset] = _reason(directive[1])
        bare = pattern.sub(lambda m: "\n" * m[1].count("\n") if m[1] else m[0], text)
        self._code[path] = ["".join(part.split()) for part in bare.split("\n")]


def _reason(text: str) -> str:
    text = text.strip().lstrip(":-—– ")
    if text[:1] + text[-1:] in ("()", "[]", '""'):
        text = text[1:-1].strip()
    return text if re.search(r"\w", text) else ""
