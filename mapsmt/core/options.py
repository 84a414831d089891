"""Everything that a user can set for a check. The fields are the flags of `mapsmt check`."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal


@dataclass(frozen=True, slots=True, kw_only=True)
class Options:
    # What to check
    kernel: str | None = None
    block_dim: tuple[int, ...] | None = None
    grid_dim: tuple[int, ...] | None = None
    global_size: tuple[int, ...] | None = None
    """The threads of the whole launch along each axis, as OpenCL counts them."""
    parameters: Mapping[str, int] = field(default_factory=dict)
    assume: tuple[str, ...] = ()

    # What counts as a race
    level: Literal["block", "grid", "all"] = "all"
    allow_same_value: bool = False
    warp_sync: int | None = None
    arith: Literal["int", "bv"] = "int"

    # How to read CUDA
    include: tuple[str, ...] = ()
    define: tuple[str, ...] = ()
    instantiate: tuple[str, ...] = ()
    compile_commands: str | None = None
    arch: tuple[str, ...] = ()
    """Compute capabilities, such as `80` and `90a`, and AMD's processors, such as `gfx90a`."""

    # How to solve
    config: str | None = None
    solver: tuple[str, ...] = ()
    cross_check: bool = False
    timeout: float = 10.0
    time_limit: float = 60.0
    budget: float | None = None
    """Seconds of work for all the instances of one kernel function."""
    max_findings: int | None = 20
    """Stop looking in a kernel after this many proven findings; `None` looks for all."""
    fixing: bool = False
    """Whether the barriers that remove defects are asked for, so their search gets more time."""

    # Where to run
    jobs: int | None = None
    scheduler: str | None = None

    @property
    def seconds_for_a_function(self) -> float:
        return self.budget or max(300.0, 5 * self.time_limit)
