"""How host code calls a kernel. No verdict rests on this."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from mapsmt.core.expressions import Expr


@dataclass(frozen=True, slots=True)
class Scalar:
    """A number or a pointer within an argument."""

    name: str
    offset: int
    size: int
    kind: Literal["signed", "unsigned", "float", "pointer"]
    value: Expr
    """Over the parameters of the signature and the addresses of its arrays."""


@dataclass(frozen=True, slots=True)
class Argument:
    name: str
    type: str
    size: int
    scalars: tuple[Scalar, ...] = ()
    array: str | None = None
    """The array that holds its bytes, if it is too large to be taken apart."""


@dataclass(frozen=True, slots=True)
class Compilation:
    """What makes a compiler read the kernel as it was checked."""

    source: str = ""
    include: tuple[str, ...] = ()
    macros: tuple[str, ...] = ()
    """`-D` and `-U` flags, in order."""
    first: tuple[str, ...] = ()
    headers: tuple[tuple[str, str], ...] = ()
    """The name and the text of each header that no include folder has."""
    standard: int = 17
    architecture: str = "80"


@dataclass(frozen=True, slots=True)
class Interface:
    arguments: tuple[Argument, ...]
    variables: tuple[tuple[str, str], ...] = ()
    """The arrays that are variables of the device, each with the name that host code knows."""
    dynamic: str | None = None
    """The array in dynamic shared memory."""
    overloaded: bool = False
    images: bool = False
    """Whether it uses a texture or a surface."""
    is_newer: bool = False
    """Whether it is OpenCL C of a version after 1.2."""
    compilation: Compilation = Compilation()
