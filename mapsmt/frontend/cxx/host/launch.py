"""What host code says of one launch. It holds no syntax, so it outlasts its parse."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from mapsmt.core.expressions import Expr
from mapsmt.core.signature import Variable
from mapsmt.core.span import Span
from mapsmt.frontend.cxx.host.records import KernelKey
from mapsmt.frontend.cxx.lowering.arguments import Aliases, Slot
from mapsmt.frontend.cxx.syntax.tree import Error


class Contents(NamedTuple):
    """What the host has put in a buffer: these bytes, and then `filler` again and again."""

    data: bytes = b""
    filler: bytes = b"\0"
    is_known: bool = True


class History(NamedTuple):
    """One way in which a buffer comes by the contents that a launch finds."""

    contents: Contents | None = None
    """`None` if host code in sight has put nothing there."""
    writers: frozenset[tuple[KernelKey | None, Slot | None]] = frozenset()
    """The kernels that have run since, each with the argument by which it got the buffer."""


@dataclass(frozen=True, slots=True)
class Launch:
    """What its values leave out is not known."""

    span: Span
    sizes: Mapping[str, Expr] = field(default_factory=dict)
    """By names like `gridDim.x`."""
    scalars: Mapping[Slot, Expr] = field(default_factory=dict)
    aliases: Aliases = field(default_factory=dict)
    conditions: tuple[Expr, ...] = ()
    symbols: Mapping[str, Variable] = field(default_factory=dict)
    axes: frozenset[str] = frozenset()
    """The sizes that the program gives, whether or not their values are known."""
    doubted_axes: frozenset[str] = frozenset()
    """Those of them that only code which is not followed may have set."""
    histories: Mapping[Slot | str, frozenset[History]] = field(default_factory=dict)
    """Of the arguments and, by name, of the device's variables; "" stands for the other ones."""
    is_cooperative: bool | None = None
    harm: Error | None = None
    """The compile error that has cost it values."""
    entries: tuple[str, ...] = ()
    """The function from which it was reached, if that is for other files to call; and, each after
    an `&`, those of other files that may have set an axis."""
    is_possible: bool = True
    """Otherwise it is from that function with any inputs, although all its callers are in sight."""
    call: Span | None = None
    """The call in another file that leads to it."""
    doubts: tuple[str, ...] = ()
    """What it takes for the program to make this launch, if that is in doubt."""
    notes: tuple[str, ...] = ()
