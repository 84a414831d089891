"""Race-free protocols of any size, in the `.proto` language, which the peer reads too."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

_THREADS = 1024


class Family(NamedTuple):
    """The protocol is `step(0, size)` up to `step(size - 1, size)`, then `closing` for each."""

    step: Callable[[int, int], str]
    closing: str = ""
    sizes: tuple[int, ...] = (100, 200, 500, 1000)
    """The last is ten times the first."""


def _update(offset: int) -> str:
    return f"ro A[tid + {offset}];\nrw A[tid + {offset}];"


def _loop(depth: int) -> str:
    return f"foreach (i{depth} in 0 .. N) {{\nrw A[tid + {_THREADS} * i{depth}];"


def _choice(thread: int, size: int) -> str:
    return f"if (tid == {thread}) {{ rw A[{thread}]; }} else {{ ro A[{size + thread}]; }}"


_DEPTHS = (5, 10, 14, 25, 50)
FAMILIES = {
    "accesses": Family(lambda n, _: _update(n * _THREADS)),
    "barriers": Family(lambda n, _: f"{_update(n)}\nsync;"),
    "conditionals": Family(_choice),
    "plain-loops": Family(lambda n, _: _loop(n), "}\n", _DEPTHS),
    "sync-loops": Family(lambda n, _: f"{_loop(n)}\nsync;", "ro A[tid];\n}\n", _DEPTHS),
}


def protocol(name: str, size: int, racy: bool = False) -> str:
    """With `racy`, it ends in a write that neighbouring threads share."""
    family = FAMILIES[name]
    lines = [
        "shared A;",
        f"const local tid, global N where distinct [tid] && tid < {_THREADS};",
        *(family.step(n, size) for n in range(size)),
    ]
    return "\n".join(lines) + "\n" + family.closing * size + "rw A[tid / 2];\n" * racy
