"""The protocols that a run has proved race-free, so that none is proved twice.

Such a proof is of the protocol alone, and so holds for each kernel that has it. A fault is proved
by running one kernel, and says nothing of another.
"""

from __future__ import annotations

from collections.abc import MutableMapping
from typing import TypeAlias

from mapsmt.checking.rescaling import rescaled
from mapsmt.checking.subject import Subject
from mapsmt.core.digest import of_protocol

Proofs: TypeAlias = MutableMapping[bytes, int]
"""How many queries each proof took, by its `claim`."""


def claim(subject: Subject) -> bytes:
    """Stands for the protocol, with all else that decides whether it is race-free and by whom."""
    o = subject.options
    meaning = subject.machine, o.level, o.allow_same_value, o.warp_sync, o.arith
    solvers = *o.solver, o.cross_check
    return of_protocol(rescaled(subject.protocol)) + repr((*meaning, *solvers)).encode()
