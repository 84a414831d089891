"""How host code calls a kernel, and what its source calls things. No verdict rests on this."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from mapsmt.core.expressions import Expr
from mapsmt.core.source_types import SourceType


@dataclass(frozen=True, slots=True)
class Scalar:
    """A number or a pointer within an argument."""

    name: str
    offset: int
    size: int
    kind: Literal["signed", "unsigned", "float", "pointer"]
    value: Expr
    """Over the parameters of the signature and the addresses of its arrays."""
    parameter: str = ""
    """The parameter of the signature that stands for it, if it is a number."""


@dataclass(frozen=True, slots=True)
class Argument:
    name: str
    type: str
    size: int
    scalars: tuple[Scalar, ...] = ()
    array: str | None = None
    """The array that holds its bytes, if it is too large to be taken apart."""
    source: SourceType | None = None


@dataclass(frozen=True, slots=True)
class Fetch:
    """What an unknown function stands for: one component of a call like `tex2D(image, x, y)`."""

    function: str
    image: str
    """Empty if it has no name. Its handle is then the first of the arguments."""
    arguments: tuple[SourceType, ...]
    component: str
    type: SourceType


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
    types: tuple[tuple[str, SourceType], ...] = ()
    """Those of the arrays: of the variable, or of what the pointer points to."""
    fetches: tuple[tuple[str, Fetch], ...] = ()
