"""The macros that a project's scripts and build files spell.

What a build does out of sight can only define one of the project's macros if it has that name from
somewhere. This is where the names are taken to come from.
"""

from __future__ import annotations

import re
from collections import defaultdict

from mapsmt.frontend.cxx.build.doubt import UNKNOWN
from mapsmt.frontend.files.repository import Repository, may_be_script
from mapsmt.frontend.files.stamps import Stamps, kept, stamp

_MAX_BYTES = 200_000
_SPELLING = re.compile(r"(?<![\w-])-([DU]) ?([A-Za-z_]\w*)(=[\w.+-]*)?(?![^\s\"',;)>])|-D|(\w+)")


def flags_for(repository: Repository, name: str) -> list[str]:
    """The flags for a macro that are written out. A name that stands apart may get any value."""
    flags, words = _spelt(repository)
    # A script may well change the case of a word, but short words are everywhere.
    apart = not name.islower() and (name in words or (len(name) > 3 and name.lower() in words))
    return [*flags.get(name, ()), *[f"-D{name}={UNKNOWN}"] * apart]


@kept(2)
def _spelt(repository: Repository, stamps: Stamps) -> tuple[dict[str, dict[str, None]], set[str]]:
    flags: dict[str, dict[str, None]] = defaultdict(dict)
    words = set()
    for path in repository:
        if may_be_script(path):
            size = (stamp(path) or (0, 0))[1]
            text = stamps.text(path) if size < _MAX_BYTES else ""
            for kind, name, value, word in dict.fromkeys(_SPELLING.findall(text)):
                if name:
                    flags[name][f"-{kind}{name}{value}"] = None
                words.add(word)
    return flags, words
