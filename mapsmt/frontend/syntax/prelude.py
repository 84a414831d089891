"""Serves a dialect's own headers in place of the toolkit's and the system's, so that neither has to
be installed."""

from __future__ import annotations

import os
import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path

FOLDER = str(Path(os.path.abspath(__file__)).parents[1] / "dialects" / "prelude")
FIRST = "mapsmt_first.h"


def is_prelude(file: str) -> bool:
    return file.startswith(FOLDER)


@dataclass(frozen=True, slots=True)
class Prelude:
    """Each table is by the name of a file of the prelude. `base.h` is always included, as nvcc
    always includes the runtime's header."""

    stands_for: Mapping[str, str]
    """The headers that the file stands for."""
    called_for: Mapping[str, str]
    """The words that call for it. nvcc declares these with no `#include`, and leaving them out of
    the files that do not use them saves most of the time of a parse."""
    cures: Mapping[str, str]
    """What errors say when it is needed, although nothing included it. A header that is missing may
    have, and GPUVerify's users get some of these with no `#include`."""

    @property
    def optional(self) -> frozenset[str]:
        return frozenset(self.stands_for) - {"base.h", "assertion.h"}

    def stand_ins(
        self,
        first: Iterable[str],
        hidden: Collection[str],
        renamed: Collection[str],
        stubs: Collection[str],
    ) -> dict[str, bytes]:
        """The headers that exist only in memory, by path. `FIRST` includes those in `first`.

        Inside them the user's macros in `hidden` are switched off, and what the user's code
        declares for itself, in `renamed`, has another name. `stubs` are further declarations.
        """
        texts = {FIRST: "".join(_shielded(own, hidden, renamed) for own in ("base.h", *first))}
        texts[FIRST] += "\n".join(stubs)
        for own, names in self.stands_for.items():
            texts.update(dict.fromkeys(names.split(), _shielded(own, hidden, renamed)))
        return {os.path.join(FOLDER, name): text.encode() for name, text in texts.items()}

    def clashes(self, names: Iterable[str], files: Iterable[str] | None = None) -> frozenset[str]:
        """Those of the user's `names` that the prelude uses too, as it does `N` and `half`."""
        wanted = frozenset(names)
        if not wanted:
            return wanted
        files = {*self.stands_for, *self.called_for, *self.cures} if files is None else files
        return frozenset().union(*(wanted & _words(own) for own in files))

    def needed_by(self, text: str) -> list[str]:
        return [own for own, words in self.called_for.items() if re.search(words, text)]

    def curing(self, messages: Iterable[str]) -> list[str]:
        text = "\n".join(messages)
        return [own for own, symptom in self.cures.items() if re.search(symptom, text)]


@cache
def _words(own: str) -> frozenset[str]:
    """The ordinary names in a file of the prelude and in those that it includes."""
    text = Path(FOLDER, "mapsmt", own).read_text()
    code = re.sub(r'//.*|"[^"]*"', "", text)
    macros = {"NDEBUG", "defined", "assert", *re.findall(r"#define (\w+)", code)}
    inner = map(_words, re.findall(r'#include "(.*)"', text))
    return (frozenset(re.findall(r"\b[A-Za-z]\w*", code)) - macros).union(*inner)


def _shielded(own: str, hidden: Collection[str], renamed: Collection[str]) -> str:
    names = sorted({*hidden, *renamed})
    lines = [f'#pragma push_macro("{name}")\n#undef {name}' for name in names]
    lines += [f"#define {name} __mapsmt_own_{name}" for name in sorted(renamed)]
    lines += [f"#include <mapsmt/{own}>", *(f'#pragma pop_macro("{name}")' for name in names)]
    return "\n".join(lines) + "\n"
