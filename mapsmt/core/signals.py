"""What kernels and protocols share of asynchronous copies and split barriers.

docs/asynchrony.md gives the rules.
"""

from __future__ import annotations

from enum import Enum

NAMED_BARRIERS = 16
"""A block has this many, numbered from 0. Any other number stands for a barrier in memory."""


class Queue(Enum):
    """What tells a thread that its copy is over. Each queue has groups of its own."""

    PLAIN = "plain"
    BULK = "bulk"
    BARRIER = "barrier"  # no group: the copy's bytes count towards a phase of a barrier


class Operation(Enum):
    """What a thread does to a split barrier, and the `amount` that goes with it."""

    INIT = "init"  # the arrivals in each phase
    ARRIVE = "arrive"  # how many arrivals it counts for
    JOIN = "join"  # an arrival at a named barrier: the threads in this phase
    EXPECT = "expect"  # bytes that copies must deliver before the phase ends
    SEND = "send"  # the bytes of the copy that was just issued
    ATTACH = "attach"  # none: the phase waits for the thread's plain copies so far
    WAIT = "wait"  # a number whose parity is that of the phase
    STAY = "stay"  # none: wait for the phase of the thread's latest arrival

    @property
    def arrives(self) -> bool:
        return self in (Operation.ARRIVE, Operation.JOIN)

    @property
    def waits(self) -> bool:
        return self in (Operation.WAIT, Operation.STAY)

    @property
    def has_amount(self) -> bool:
        return self not in (Operation.ATTACH, Operation.STAY)
