"""The sources whose verdicts may hang on changed host code in other files."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Iterator, Sequence

from mapsmt.frontend.cxx.build.callers import occurrences_in
from mapsmt.frontend.cxx.build.suffixes import CHECKED
from mapsmt.frontend.cxx.build.words import files_with
from mapsmt.frontend.cxx.embedded.assembly import assemblies
from mapsmt.frontend.cxx.embedded.literals import KERNEL
from mapsmt.frontend.files.changes import Changes
from mapsmt.frontend.files.reading import suffix
from mapsmt.frontend.files.stamps import text_of

_OF_KERNELS = re.compile(r"__global__|<<\s?<|Launch\w*Kernel")
_EXPORTED = re.compile(
    r"^(?![ \t]*(?:static|inline|#|//))[\w:<>,*&\" \t]*?\b(\w+)\s*\([^;{}]*\)\s*(?:const\s*)?\{",
    re.MULTILINE,
)
_NO_NAMES = frozenset({"if", "for", "while", "switch", "catch", "constexpr", "main"})


def called_by_changes(checked: Iterable[str], changes: Changes) -> Iterator[str]:
    """Those of which a changed file spells a name, or did before, or is a part of the program."""
    changed = [path for path in changes.files if suffix(path) in (*CHECKED, ".py")]
    texts = [(p, text) for p in changed for text in (text_of(p), changes.earlier_text(p)) if text]
    for path in checked if changed else ():
        source, others = text_of(path), [text for file, text in texts if file != path]
        programs = assemblies(path, source)
        spelt = [name for each in programs for name in KERNEL.findall(each.text)]
        spelt += [os.path.basename(path)] * bool(programs)
        exported = set(_EXPORTED.findall(source)) if _OF_KERNELS.search(source) else set()
        if (
            any(name in text for name in spelt for text in others)
            or any(_is_called(name, path, others) for name in exported - _NO_NAMES)
            or any(file in changed for each in programs for file in each.before)
        ):
            yield path


def _is_called(name: str, path: str, texts: Sequence[str]) -> bool:
    """It takes a declaration to call a function of another file."""
    if not any(name in text and occurrences_in(text, name) == (True, False) for text in texts):
        return False
    declared = re.compile(rf"[\w*&>]\s+[*&]*{name}\s*\([^;{{}}]*\)\s*(?:const\s*)?[;,]")
    return any(map(declared.search, (*texts, *map(text_of, files_with(path, [name])))))
