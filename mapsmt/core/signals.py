"""What kernels and protocols share of asynchronous copies, split barriers, releases and acquires.

docs/asynchrony.md gives the rules.
"""

from __future__ import annotations

from enum import Enum, Flag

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


class Ordering(Flag):
    """What a fence or an atomic does for the accesses around it."""

    RELAXED = 0
    ACQUIRE = 1
    RELEASE = 2
    ACQ_REL = 3
    IF_SWAPPED = 4  # a compare-and-swap that acquires only when it succeeds
    ACQUIRE_IF_SWAPPED = 5
    ACQ_REL_IF_SWAPPED = 7
    UNLESS_SWAPPED = 8  # one that acquires only when it fails
    ACQUIRE_UNLESS_SWAPPED = 9
    ACQ_REL_UNLESS_SWAPPED = 11
    OWN_SPACE = 16  # an atomic that orders only the kind of memory that it is in, as in OpenCL

    @property
    def hangs_on_outcome(self) -> bool:
        return Ordering.IF_SWAPPED in self or Ordering.UNLESS_SWAPPED in self
