"""The ways in which a project builds a file."""

from __future__ import annotations

import re
from collections.abc import Callable

from mapsmt.core.options import Options
from mapsmt.frontend.build.compile_commands import build_of
from mapsmt.frontend.build.flags import Build


def builds_of(
    path: str, text: str, options: Options, stands_in: Callable[[str], bool]
) -> list[Build]:
    """At least one. `stands_in` says whether the prelude serves a header of some name."""
    build = build_of(path, options.compile_commands)
    build.named.update(re.findall(r'#\s*include\s*[<"]([^>"\n]+)', text))
    return [build]


def includers_of(header: str) -> list[str]:
    """The source files of the repository that include a header, directly or not, best first."""
    return []
