"""What a solver's worker is asked, and all the ways in which that can end."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, TypeAlias

from mapsmt.encoding.formula import Formula
from mapsmt.processes.usage import Usage

Status: TypeAlias = Literal["sat", "unsat", "unknown"]
Ending: TypeAlias = Literal["answered", "timeout", "memout", "error", "bad-model"]


@dataclass(frozen=True, slots=True)
class Script:
    """A request to run SMT-LIB commands as they are."""

    commands: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Counted:
    """A request to solve a formula within so many seconds of work, and as many of the processor."""

    formula: Formula
    seconds: float


@dataclass(frozen=True, slots=True)
class Version:
    """A request for the solver's version, which comes back as an outcome's `detail`."""


@dataclass(frozen=True, slots=True)
class Identity:
    """A request for the solver's `Build`."""


Request: TypeAlias = Formula | Counted | Script | Version | Identity


class Build(NamedTuple):
    digest: str = ""
    """Of the files that hold the solver's code."""
    changed: float = 0.0
    """When the last of them was written."""
    version: str = ""


@dataclass(frozen=True, slots=True)
class Outcome:
    ending: Ending
    claims: tuple[Status, ...] = ()
    """What the solver said to each `check-sat`. It is to be trusted only if `answered`."""
    model: Mapping[str, int] = field(default_factory=dict)
    detail: str = ""
    """Unless it is decided: a verb phrase that says why, to follow the solver's name."""
    seconds: float = 0.0
    usage: Usage = Usage()
    """Only of a request that was measured."""
    build: Build = Build()
    work: float | None = None
    """Only of a request that was counted."""

    @property
    def decided(self) -> bool:
        return self.ending == "answered" and "unknown" not in self.claims

    @property
    def failed(self) -> bool:
        """Running into a limit is no failure, and neither is giving up."""
        return self.ending in ("error", "bad-model")


class SolverError(Exception):
    """A solver misbehaved. The message is a verb phrase, such as "printed nonsense"."""
