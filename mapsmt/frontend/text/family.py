"""The paper's languages and Faial's, as a family. A parser is imported when it is first needed."""

from __future__ import annotations

import importlib
import os
import re

from mapsmt.core.errors import InputError
from mapsmt.core.options import Options
from mapsmt.core.span import Span
from mapsmt.core.unit import Program, Unit
from mapsmt.frontend.family import QUOTED, Family
from mapsmt.frontend.files.reading import (
    NoKernelError,
    beginning_of,
    normalise,
    read_text,
    refuse_oversized,
    suffix,
)

_PARSERS = {"map": "map_language", "bcu": "bcu_language", "proto": "proto_language"}
_COMMENTS = re.compile(rf"{QUOTED}|((?://|#)[^\n]*)")
_PROTO_COMMENTS = re.compile(r"(#\|(?s:.*?)(?:\|#|\Z)|(?://|#)[^\n]*)")

# Repositories hold files of other formats under these suffixes: Protocol Buffers, JavaScript's
# source maps, linkers' maps and version scripts.
_FOREIGN = {
    ".proto": re.compile(
        r"^\s*(?:(?:syntax|edition)\s*=|(?:message|service|enum)\s+\w+\s*\{|package\s+[\w.]+\s*;)",
        re.MULTILINE,
    ),
    ".map": re.compile(
        r'\A\s*\{\s*"|^\s*(?:global|local)\s*:|^(?:Memory Configuration|Archive member included)',
        re.MULTILINE,
    ),
}


def parse(text: str, language: str = "map", name: str = "<string>") -> Program:
    """Parse `text` as `map`, `bcu` or `proto`. `name` stands for the file in positions."""
    module = _PARSERS.get(language.removeprefix("."))
    if module is None:
        hint = f"text may be {', '.join(_PARSERS)}; CUDA is loaded from a file"
        raise InputError(f"unknown language `{language}`", hint=hint)
    refuse_oversized(len(text), Span(name))
    title = os.path.splitext(os.path.basename(name))[0]
    parser = importlib.import_module(f"{__package__}.{module}")
    program: Program = parser.parse(normalise(text), name, title)
    return program


class Text(Family):
    suffixes = tuple(f".{language}" for language in _PARSERS)

    def load(self, path: str, options: Options) -> Unit:
        program = parse(read_text(path), suffix(path), path)
        if options.kernel not in (None, program.name):
            message = f"no kernel is named `{options.kernel}`"
            raise NoKernelError(message, Span(path), f"this file holds `{program.name}`")
        return Unit((program,))

    def is_foreign(self, path: str) -> bool:
        other = _FOREIGN.get(suffix(path))
        return bool(other and other.search(beginning_of(path, 8192) or ""))

    def comments(self, path: str) -> re.Pattern[str]:
        return _PROTO_COMMENTS if suffix(path) == ".proto" else _COMMENTS
