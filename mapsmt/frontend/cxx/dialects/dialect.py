"""All that tells one language from the others, until it is lowered."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from mapsmt.core.language import Language
from mapsmt.core.signature import WARP_SIZE
from mapsmt.frontend.cxx.syntax.prelude import Prelude


@dataclass(frozen=True, eq=False)
class Dialect:
    name: Language
    prelude: Prelude
    defaults: tuple[str, ...]
    """The architectures to check for, where none is given."""
    others: tuple[str, ...]
    """One of each kind, in the order in which to try them on a kernel that is switched off."""
    device_pass: Callable[[str, tuple[str, ...]], tuple[str, ...]]
    """The compiler's macros, from an architecture and all those of the compilation."""
    host_pass: Callable[[str, tuple[str, ...]], tuple[str, ...]]
    knows: Callable[[str], bool]
    """Whether an architecture is one of its own."""
    warp: Callable[[str], int] = lambda _: WARP_SIZE
