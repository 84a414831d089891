"""What the rest of mapsmt may ask of a family of languages."""

from __future__ import annotations

import re
from abc import ABC, abstractmethod
from collections.abc import Collection, Sequence
from typing import TYPE_CHECKING, NamedTuple

from mapsmt.core.options import Options
from mapsmt.core.unit import Unit

if TYPE_CHECKING:
    from mapsmt.frontend.files.changes import Changes

QUOTED = r""""(?:[^"\\\n]|\\.)*+"|'(?:[^'\\\n]|\\.){1,4}'|`[^`\n]*+`"""
"""Text in which no comment begins."""


class Basis(NamedTuple):
    """All that the programs of a file are a function of."""

    digest: bytes
    files: frozenset[str]
    """The real paths of the files whose text it covers."""


class Callers(NamedTuple):
    files: tuple[str, ...] = ()
    """The nearest ones, as they are to be named."""
    closed: frozenset[str] = frozenset()
    """The names that no other file uses, and that these do not use in tests and examples alone."""


class Family(ABC):
    """The defaults suit languages in which each file stands alone."""

    suffixes: tuple[str, ...]
    has_launches: bool = False
    """Whether its programs are kernels that real code launches. A file may then hold many, and
    bear on the kernels of other files; and reading it may take long, or crash."""

    @abstractmethod
    def load(self, path: str, options: Options) -> Unit:
        """Applies `--kernel`, and with `has_launches` the sizes of the launch."""

    @abstractmethod
    def is_foreign(self, path: str) -> bool:
        """Whether the file only shares its suffix with those that hold programs."""

    @abstractmethod
    def comments(self, path: str) -> re.Pattern[str]:
        """Matches each string, and each comment as its first group."""

    def is_header(self, path: str) -> bool:
        """Whether the file is meant to be read as a part of others."""
        return False

    def is_source(self, path: str) -> bool:
        """Whether the file is compiled by itself, with the headers that it includes."""
        return False

    def may_be_fragment(self, path: str) -> bool:
        """Whether the file shows no kernel, and need not compile alone."""
        return False

    def includers(self, path: str) -> list[str]:
        """The sources through which a header can be checked, best first."""
        return []

    def dependants(self, path: str) -> list[str]:
        """Every other file whose programs may change with this one."""
        return []

    def callers(self, path: str, entries: Collection[str]) -> Callers:
        """The other files that a load reads, if it is to find the callers of these names."""
        return Callers()

    def affected(self, paths: set[str], changes: Changes, ways: Sequence[Options]) -> set[str]:
        """Those of `paths` that a change to other files can affect, under any of the `ways`."""
        return set()

    def basis(self, path: str, ways: Sequence[Options]) -> Basis | None:
        """`None` if it takes as long to tell as to load the file."""
        return None
