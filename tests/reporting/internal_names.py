"""Finds the names in a report that are mapsmt's own, and not the user's."""

import re
from pathlib import Path

from mapsmt.reporting.text import render_report

_OWN = re.compile(r"(?i)__mapsmt\w*|dialects/prelude\S*|(?<![\w)\]])\?\w+|\*[\w.]+\+(?:\d+|any)")
_NUMBERED = re.compile(r"\b[A-Za-z_]\w*_\d+_?\b")


def internal_names(report):
    """A name like `row_5` is the user's if a file beside a checked one has it."""
    text = render_report(report, verbose=True)
    found = set(_OWN.findall(text))
    if numbered := set(_NUMBERED.findall(text)):
        paths = {path for file in report.files for path in Path(file.path).parent.rglob("*.*")}
        for path in filter(Path.is_file, paths):
            numbered -= set(_NUMBERED.findall(f"{path} {path.read_text('latin-1')}"))
    return found | numbered
