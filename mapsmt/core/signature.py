"""What a kernel or a protocol runs on: its threads, parameters, arrays and assumptions."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from enum import Enum
from typing import Literal, TypeAlias

from mapsmt.core.expressions import Expr
from mapsmt.core.interface import Interface
from mapsmt.core.span import NOWHERE, Span

WARP_SIZE = 32
HOST = "host."
"""How the name begins of a parameter that stands for a value of the host code."""
ANONYMOUS = "value"
"""What such a value is called if no variable holds it."""
CLUSTER_SIZES = ("clusterDim.x", "clusterDim.y", "clusterDim.z")
"""The parameters that give the blocks of a cluster along each axis. One that is absent is 1."""
COPY_STRIDE = 1 << 36
"""The bytes from one block's copy of a distributed array to the next one's."""
Order: TypeAlias = Literal["distinct", "sorted"]


class Space(Enum):
    """Who shares one copy of an array."""

    GLOBAL = "global"
    SHARED = "shared"  # one copy for each block
    IMAGE = "image"  # as global memory, but with a flag of its own at barriers, and no releases
    PRIVATE = "private"  # one copy for each thread: in kernels only, and it cannot race

    @property
    def spans_blocks(self) -> bool:
        return self in (Space.GLOBAL, Space.IMAGE)


SHAREABLE = (Space.SHARED, Space.GLOBAL, Space.IMAGE)


class Scope(Enum):
    """A group of threads, smallest first."""

    THREAD = "thread"
    WARP = "warp"
    BLOCK = "block"
    CLUSTER = "cluster"
    GRID = "grid"


@dataclass(frozen=True, slots=True)
class Variable:
    """A free name, with its value in `low..=high` (`None`: unbounded). The default is a natural."""

    name: str
    low: int | None = 0
    high: int | None = None
    float_bits: Literal[32, 64] | None = field(default=None, compare=False)
    """Set when the integer holds the bits of a float, so that reports can show it as one."""
    takes: tuple[tuple[int, int], ...] = ()
    """Values that host code in sight gives it, each as a first value and a step, which go on as far
    as the assumptions allow. It may take others too, so this restricts nothing."""
    label: str = field(default="", compare=False)
    """For a value of the host code: what that code calls it. Several may have one label."""


@dataclass(frozen=True, slots=True)
class Axis:
    """A coordinate of a thread or a block: the natural `index`, below the parameter `size`."""

    index: str
    size: str


@dataclass(frozen=True, slots=True)
class Array:
    """An allocation. Distinct arrays do not overlap."""

    name: str
    space: Space = Space.GLOBAL
    element: int = field(default=1, compare=False)
    """Bytes in one element, and `shape` the inner dimensions: reports turn offsets into indices."""
    shape: tuple[int, ...] = field(default=(), compare=False)
    label: str = field(default="", compare=False)
    """The name that reports show, if not `name`."""
    nullable: bool = False
    """Whether it stands for a pointer handed in, which may be null or have any alignment."""
    contents: bytes | None = field(default=None, compare=False)
    """The bytes of a constant table, which nothing can change. Other arrays start arbitrary."""
    floats: bool = field(default=False, compare=False)
    """Whether its elements hold floats, so that a search for inputs should mostly try those."""
    tables: tuple[range, ...] = field(default=(), compare=False)
    """The bytes of each member of a struct that is an array with pointers in it."""
    initial: bytes | None = field(default=None, compare=False)
    """The bytes of a small variable's initialiser, which the host may change. Empty if they are
    not known."""
    filler: bytes = field(default=b"", compare=False)
    """What repeats after `initial`, if host code in sight has set the contents."""
    is_null: bool = False
    """Whether it stands for a null pointer, so that a thread which accesses it stops."""
    size: int = field(default=0, compare=False)
    """The bytes of a shared variable, where they are known."""
    distributed: bool = field(default=False, compare=False)
    """Whether it is a global array that holds each block's copy of a shared one."""

    @property
    def unit(self) -> int:
        """Bytes in each of the values by which a witness gives the array's initial contents."""
        if self.element in (1, 2, 4, 8):
            return self.element
        return 1 if self.element % 4 else 4

    def elements(self, indices: tuple[int, ...]) -> tuple[int, ...]:
        """A byte offset, as the indices of the element that holds it. Cells keep their indices."""
        if len(indices) != 1:
            return indices
        half = COPY_STRIDE // 2
        offset = (indices[0] + half) % COPY_STRIDE - half if self.distributed else indices[0]
        index = [offset // (self.element or 1)]
        for extent in reversed(self.shape):
            index[:1] = divmod(index[0], extent or 1)
        return tuple(index)

    def first_bytes(self, offset: int, size: int) -> bytes:
        """Those that a lock, a flag or a counter there is taken to start with."""
        initial, filler = self.initial or b"", self.filler or b"\0"
        places = range(max(offset, 0), max(offset, 0) + size)
        return bytes(initial[n] if n < len(initial) else filler[n % len(filler)] for n in places)

    def pointee(self, offset: int) -> Array:
        """The array behind a pointer that the host left at `offset` in this one."""
        return Array(f"*{self.name}" + (f"+{offset}" if offset else ""), nullable=True)

    def entries(self, offset: int) -> Array:
        """One array for the targets of all the pointers in the table at `offset`."""
        return Array(f"{self.pointee(offset).name}+any")


@dataclass(frozen=True, slots=True)
class Assumption:
    """A condition on the signature's names that every thread meets. Verdicts list its `text`."""

    condition: Expr
    text: str = field(default="", compare=False)
    span: Span = field(default=NOWHERE, compare=False)


@dataclass(frozen=True, slots=True)
class Promise:
    """That the entries which `array` starts with all differ, or never fall. An entry is a cell, or
    a value of `Array.unit` bytes."""

    order: Order
    array: str


@dataclass(frozen=True, slots=True)
class Signature:
    """The free names of a program. The default is the paper's: `ntid` threads, numbered by `tid`.

    Two threads are distinct when a coordinate in `threads` or `blocks` differs. The first axis of
    `threads` runs fastest when threads are numbered into warps.
    """

    parameters: tuple[Variable, ...] = (Variable("ntid", 1),)
    """Equal in all threads. The size of every axis is among them."""
    threads: tuple[Axis, ...] = (Axis("tid", "ntid"),)
    blocks: tuple[Axis, ...] = ()
    locals: tuple[Variable, ...] = ()
    """Names that have an arbitrary value in each thread."""
    arrays: tuple[Array, ...] = ()
    """An array that is used and not listed is global."""
    assumptions: tuple[Assumption, ...] = ()
    notes: tuple[str, ...] = field(default=(), compare=False)
    """Further assumptions, in words, that a front end built into the program or into the ranges."""
    doubts: tuple[str, ...] = ()
    """If there are any, code that was not followed may or may not make this launch: it does so if
    one of these holds. The launch in which none does is another program."""
    invented: tuple[str, ...] = ()
    """Like `TILE = 16`: values that nothing in sight gives, chosen to find races."""
    shown: tuple[str, ...] = field(default=(), compare=False)
    """The names that reports give as a thread's coordinates, if not those of `threads`."""
    interface: Interface | None = field(default=None, compare=False)
    promises: tuple[Promise, ...] = field(default=(), compare=False)
    """About a kernel's inputs. Its protocol states them as facts, at each load."""
    warp: int = WARP_SIZE
    """The lanes that take part in a kernel's exchanges. Its protocol spells that number out."""

    def coordinates(self, scope: Scope) -> tuple[str, ...]:
        """The names that tell one group of `scope` from another. Warps go by their threads, and
        clusters by their blocks."""
        axes = {Scope.GRID: (), Scope.CLUSTER: self.blocks, Scope.BLOCK: self.blocks}.get(
            scope, self.threads + self.blocks
        )
        return tuple(axis.index for axis in axes)

    def with_values(self, values: Mapping[str, int]) -> Signature:
        """With these parameters fixed."""
        parameters = (
            replace(v, low=values[v.name], high=values[v.name]) if v.name in values else v
            for v in self.parameters
        )
        return replace(self, parameters=tuple(parameters))

    def array(self, name: str) -> Array:
        return next((array for array in self.arrays if array.name == name), Array(name))
