"""Edited files that exist in memory alone. While they are in force, they are read in place of the
files on disk, here and in the tasks that are handed to workers."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeAlias

Drafts: TypeAlias = Mapping[str, bytes]
"""By real path."""

_CURRENT: ContextVar[Drafts] = ContextVar("drafts")


@contextmanager
def in_force(drafts: Drafts) -> Iterator[None]:
    token = _CURRENT.set(drafts)
    try:
        yield
    finally:
        _CURRENT.reset(token)


def current() -> Drafts:
    return _CURRENT.get({})


def draft_of(path: str) -> bytes | None:
    drafts = current()
    return drafts.get(os.path.realpath(path)) if drafts and "\0" not in path else None
