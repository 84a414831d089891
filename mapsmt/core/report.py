"""The result of a check, as typed objects. `--format json` prints the same fields."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Literal, TypeAlias

from mapsmt.core.language import Language
from mapsmt.core.span import CallSite, Span

Status: TypeAlias = Literal["proven", "suspect"]
Evidence: TypeAlias = Literal["replay", "typing"]
Coordinates: TypeAlias = tuple[int, ...]
Inputs: TypeAlias = Mapping[str, Mapping[str, int]]
"""Initial memory, by array and then by index ("3", or "1,2"). What is not listed is zero."""
_MAX_INPUTS = 12


class Verdict(StrEnum):
    """Worst first: a kernel takes the first that applies."""

    RACY = "racy"
    DIVERGENT = "divergent"
    SUSPECT = "suspect"
    UNKNOWN = "unknown"
    RACE_FREE = "race-free"


class Grade(StrEnum):
    """What the author of a proven race should do. Worst first: a kernel takes its worst."""

    DEFECT = "defect"
    """Fix the code: a caller who does nothing odd meets the race."""
    LATENT = "latent"
    """It takes an odd caller, and none is in sight. Neither of the proofs below was found."""
    CONDITIONAL = "conditional"
    """Proved: under a precondition that callers must meet, it is gone or is `same-value`."""
    SAME_VALUE = "same-value"
    """Proved for all inputs: no schedule changes what is read or what is left."""


@dataclass(frozen=True, slots=True)
class Note:
    """A message about a place. Line 0 means the file as a whole."""

    message: str
    file: str = ""
    line: int = 0
    column: int = 0

    @staticmethod
    def at(span: Span, message: str) -> Note:
        return Note(message, span.file, span.line, span.column)


@dataclass(frozen=True, slots=True, kw_only=True)
class Insertion:
    """A barrier to put next to the statement that starts at this place, in `function`."""

    file: str
    line: int
    column: int
    side: Literal["before", "after"] = "before"
    scope: Literal["block", "warp"] = "block"
    mask: int | None = None
    """The lanes of the warp that reach it, unless all do."""
    memory: tuple[str, ...] = ()
    """In OpenCL, what it has to order: `shared`, `global` or `image`."""
    function: str = ""
    in_helper: bool = False
    """Whether the kernel calls that function, so that others may too."""
    end: tuple[int, int] | None = None
    """The line and the column at which the statement ends, if that is known."""
    unbraced: bool = False
    """Whether the statement is the whole body of a branch or a loop, and so needs braces."""
    on_host: bool = False
    """Whether the host's compiler reads the function too."""


@dataclass(frozen=True, slots=True)
class Edit:
    """Text to insert before a character. Columns count characters, but not a byte order mark."""

    file: str
    line: int
    column: int
    text: str


@dataclass(frozen=True, slots=True)
class Fix(Note):
    """Barriers that together remove a race from one kernel. The place is that of the first."""

    barriers: tuple[Insertion, ...] = ()
    edits: tuple[Edit, ...] = ()
    """The same as text, once the edited files have been checked with every kernel in them."""


@dataclass(frozen=True, slots=True)
class Suppression:
    """Why a project accepts a finding. It changes the exit code, and never the verdict."""

    kind: Literal["comment", "baseline"]
    reason: str


@dataclass(frozen=True, slots=True, kw_only=True)
class Step:
    """A point on a thread's path: a barrier of some group, an access, or an end of the kernel."""

    kind: Literal["start", "grid", "block", "warp", "read", "write", "atomic", "end"]
    file: str = ""
    line: int = 0
    turns: tuple[int, ...] = ()
    """The turn, from 0, of each loop around it."""
    index: tuple[int, ...] = ()
    racing: bool = False
    skipped: int = 0
    """How many steps before this one are left out."""


@dataclass(frozen=True, slots=True, kw_only=True)
class RaceAccess:
    """One side of a race."""

    mode: Literal["read", "write", "atomic"]
    file: str
    line: int
    column: int
    thread: Coordinates
    block: Coordinates
    index: tuple[int, ...]
    locals: Mapping[str, int] = field(default_factory=dict)
    calls: tuple[CallSite, ...] = ()
    path: tuple[Step, ...] = ()
    """What the replay saw of this thread and array, between the barriers that order the pair."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Readable:
    """A witness as the source would write it, for people. Each value is like `p[2].x = 1.5`."""

    parameters: tuple[str, ...] = ()
    host: tuple[str, ...] = ()
    """The variables of the host code from which the launch is computed."""
    inputs: tuple[str, ...] = ()
    more: int = 0
    """How many inputs other than zero are left out."""
    array: str = ""
    element: int = 1
    """What to divide a race's indices by: behind a pointer in memory, they count bytes."""

    @staticmethod
    def of(parameters: list[str], addresses: Mapping[str, int], inputs: list[str]) -> Readable:
        pointers = [f"{p} % 256 = {at}" if at else f"{p} = null" for p, at in addresses.items()]
        shown, more = tuple(inputs[:_MAX_INPUTS]), len(inputs[_MAX_INPUTS:])
        return Readable(parameters=(*parameters, *pointers), inputs=shown, more=more)


@dataclass(frozen=True, slots=True, kw_only=True)
class Race:
    """Two accesses that meet; a kernel has one `Race` for each array and pair of source lines."""

    array: str
    status: Status
    evidence: Evidence | None
    parameters: Mapping[str, int | float]
    inputs: Inputs
    accesses: tuple[RaceAccess, RaceAccess]
    abstracted: tuple[Note, ...] = ()
    """For a suspect: the values that were abstracted, or why else it was not proven."""
    hints: tuple[str, ...] = ()
    """What else its reader should know, such as that it takes one width of wave."""
    fix: Fix | None = None
    """Where more barriers remove the race, as a second check has shown."""
    fingerprint: str = ""
    suppression: Suppression | None = None
    grade: Grade | None = None
    """None for a suspect."""
    unless: tuple[str, ...] = ()
    """For a `conditional` race: the preconditions that remove it, as `--assume` takes them."""
    needs: tuple[str, ...] = ()
    """For a `latent` race: what its caller has to do, such as "`pitch` is 0"."""
    addresses: Mapping[str, int] = field(default_factory=dict)
    """The pointers of the witness that are null (0), or that many bytes past a multiple of 256."""
    language: Language = ""
    space: Literal["global", "shared", "image"] = "global"
    """The memory that holds the array. OpenCL's local memory is `shared`."""
    readable: Readable | None = None
    """None in the paper's languages, whose witnesses have no other names or types."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Divergence:
    """A barrier that the first of `threads` reaches and the second does not."""

    status: Status
    evidence: Evidence | None
    file: str
    line: int
    column: int
    threads: tuple[Coordinates, Coordinates]
    block: Coordinates
    parameters: Mapping[str, int | float]
    inputs: Inputs
    calls: tuple[CallSite, ...] = ()
    abstracted: tuple[Note, ...] = ()
    hints: tuple[str, ...] = ()
    fingerprint: str = ""
    suppression: Suppression | None = None
    language: Language = ""
    other_block: Coordinates | None = None
    """That of the second thread, if it is not `block`."""
    readable: Readable | None = None

    @property
    def is_alone(self) -> bool:
        """Whether no other thread is to blame: the arrivals do not fit the barrier's count."""
        return self.threads[0] == self.threads[1] and self.other_block is None


@dataclass(frozen=True, slots=True, kw_only=True)
class KernelReport:
    name: str
    verdict: Verdict
    assumptions: tuple[str, ...] = ()
    unknown: tuple[Note, ...] = ()
    divergences: tuple[Divergence, ...] = ()
    races: tuple[Race, ...] = ()
    """Proven ones first."""
    file: str = ""
    line: int = 0
    launch: Note | None = None
    complete: bool = True
    """False when the search stopped at a limit, so that there may be more findings."""
    queries: int = 0
    """How many queries went to a solver, for this entry or for one that stands for it."""
    checked: bool = True
    """False when a budget or an interruption came first. It is then `unknown`."""
    grade: Grade | None = None
    """The worst grade of its races. None unless it is `racy`."""
    unless: tuple[str, ...] = ()
    """For a `conditional` kernel: preconditions that leave it `race-free` or `same-value`."""
    grading_complete: bool = True
    """False when the search for evidence or for a precondition ran into its limit."""
    clocked: bool = False
    """Whether the clock cut something short, so that another machine may report otherwise."""
    wave: int | None = None
    """In HIP: the width of a wave that this entry is for, if the kernel depends on that."""
    solvers: tuple[str, ...] = ()
    """The names of those that its queries went to, or would have."""
    failures: tuple[str, ...] = ()
    """What went wrong in mapsmt or in a solver during its check. A limit is no failure."""
    broken_preconditions: tuple[str, ...] = ()
    """What the settings state and its launch contradicts. It was checked without these."""


@dataclass(frozen=True, slots=True, kw_only=True)
class FileReport:
    path: str
    error: str | None = None
    kernels: tuple[KernelReport, ...] = ()
    warnings: tuple[Note, ...] = ()
    fault: Note | None = None
    """The place and the cause of `error`, and `hint` what to do about it."""
    hint: str = ""
    left_out: tuple[Note, ...] = ()
    """The definitions of kernels that an `#if` hides in every file. Each counts as `unknown`."""
    read: bool = True
    """False when the run was interrupted before this file."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Unsupported:
    """The kernels of one language that mapsmt does not read, found by their text."""

    language: str
    count: int
    kernels: tuple[Note, ...]


@dataclass(frozen=True, slots=True, kw_only=True)
class Since:
    """What `--since` left out of a run."""

    revision: str
    unaffected: tuple[str, ...]
    """The files that no change since then can affect."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Report:
    schema: int = 1
    files: tuple[FileReport, ...] = ()
    error: str | None = None
    """A fault of the run as a whole, such as a flag that fits no kernel, or a kernel's failure."""
    exit_code: int = 0
    worked_out: tuple[Note, ...] = ()
    """What was inferred about the build, and what was passed over as not the project's own."""
    interrupted: str | None = None
    """The name of the signal that ended the run early."""
    solvers: tuple[str, ...] = ()
    """The names of those that the verdicts rest on."""
    unsupported: tuple[Unsupported, ...] = ()
    """The commonest language first."""
    since: Since | None = None
