"""Finds the build file, and the choice of its options, under which a source is compiled."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TypeAlias

from mapsmt.frontend.build.command_line import Flags
from mapsmt.frontend.build.generated import Generated
from mapsmt.frontend.build.repository import is_shared

Choices: TypeAlias = tuple[tuple[str, str], ...]


@dataclass(frozen=True, slots=True)
class Inferred:
    flags: tuple[Flags, ...] = ()
    file: str = ""
    choices: Choices = ()
    generated: Mapping[str, Generated] = field(default_factory=dict)

    def within_reach(self, folders: tuple[str, ...]) -> tuple[str, ...]:
        """Less the machine's own folders, so that no verdict depends on what is installed."""
        return tuple(
            folder
            for folder in folders
            if not self.file or not is_shared(os.path.commonpath([folder, self.file]))
        )


def inferred_for(source: str) -> Inferred:
    return Inferred()
