"""Phase splitting: cut a protocol's control flow at its barriers."""

from __future__ import annotations

from mapsmt.core.protocol import Protocol
from mapsmt.phases.flow import lower
from mapsmt.phases.graph import Splitting
from mapsmt.phases.levels import BLOCK

__all__ = ["Splitting", "lower", "split"]


def split(protocol: Protocol) -> Splitting:
    """The phases of `protocol` as the threads of one block see them."""
    return Splitting(lower(protocol), BLOCK)
