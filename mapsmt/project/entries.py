"""What a run knows of its files and kernels, from their loading to the report."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from mapsmt.core.errors import InputError
from mapsmt.core.kernel import Standing
from mapsmt.core.options import Options
from mapsmt.core.report import KernelReport, Note, Race
from mapsmt.frontend.instance_budget import Function, Instance
from mapsmt.project.recorded import Recorded


class Precedents(NamedTuple):
    """The races of earlier instances of a function."""

    witnesses: tuple[Race, ...] = ()
    """To try first, if the function has too many instances to search each in full."""
    graded: tuple[Race, ...] = ()
    """Those of the first that raced. Its search for preconditions is not made again."""


@dataclass(frozen=True, slots=True)
class Work:
    """A kernel for another task to verify. It travels as bytes, which the parent need not read."""

    program: bytes
    options: Options
    key: bytes = b""
    """Equal for kernels that get the same report under the same options."""
    recorded: Recorded = Recorded()


@dataclass(frozen=True, slots=True)
class Checked:
    report: KernelReport
    error: InputError | None = None
    proofs: Mapping[bytes, int] = field(default_factory=dict)
    """The protocols that this check has proved."""
    work: float = 0.0
    """In seconds."""


@dataclass(slots=True, eq=False)
class Entry:
    """One instance and launch in one file. While it is `deferred`, it stands for all launches."""

    blank: KernelReport
    instance: Instance
    standing: Standing = "own"
    deferred: bool = False
    digest: bytes = b""
    """Equal for lowered entries that differ only in their names, notes and launch sites."""
    notes: tuple[str, ...] = ()
    stated: frozenset[str] = frozenset()
    """The user's assumptions and values that apply to it, and may rule its launch out."""
    as_written: bool = False
    """Whether it is a launch with its own sizes and parameters, and not those of the settings."""
    is_doubted: bool = False
    """Whether it is a launch as only code that was not followed may make it."""
    part: tuple[int, int | None] = (0, None)
    """The builds and architectures that it is from, as `Ration` numbers them."""
    is_the_rest: bool = False
    """Whether it stands for all instances of its function, in a part that is not read yet."""
    called_as: tuple[str, ...] = ()
    """The names by which other files may bear on its launch."""
    work: Work | None = None
    checked: Checked | None = None
    parts: list[Entry] | None = None
    """What a deferred entry became when it was lowered."""

    @property
    def function(self) -> Function:
        return self.instance.function

    @property
    def is_in_use(self) -> bool:
        """Whether its file launches it, so that it counts whatever the other files hold."""
        return bool(self.blank.launch) and self.standing != "guessed"

    def leaves(self) -> list[Entry]:
        return [self] if self.parts is None else [e for part in self.parts for e in part.leaves()]

    def settle(self, checked: Checked) -> None:
        """`checked` may be of another entry with the same digest and notes."""
        report = replace(checked.report, name=self.blank.name, launch=self.blank.launch)
        self.checked, self.work = Checked(report, checked.error), None

    def pass_over(self, cause: str, clocked: bool = False) -> None:
        report = undecided(self.blank, f"not checked: {cause}")
        self.settle(Checked(replace(report, checked=False, clocked=clocked)))


@dataclass(slots=True)
class Opened:
    entries: list[Entry] = field(default_factory=list)
    warnings: tuple[Note, ...] = ()
    worked_out: tuple[Note, ...] = ()
    left_out: tuple[Note, ...] = ()
    files: tuple[str, ...] = ()
    """The real paths of the user's files that were read."""
    used: set[str] = field(default_factory=set)
    work: float = 0.0
    """The seconds that the load took."""
    error: InputError | None = None
    failed: bool = False
    """Whether `error` is a failure of mapsmt, and no fault of the file."""
    read: bool = True
    """False if the run was interrupted first."""

    def leaves(self) -> Iterator[Entry]:
        return (leaf for entry in self.entries for leaf in entry.leaves())


def undecided(blank: KernelReport, reason: str) -> KernelReport:
    return replace(blank, unknown=(Note(reason, blank.file, blank.line),))


def failed(blank: KernelReport, cause: str) -> KernelReport:
    return replace(undecided(blank, cause), failures=(cause,))
