"""Where the cache lies, and how large it may grow."""

from __future__ import annotations

import math
import os
import sys
from typing import NamedTuple

from mapsmt.core.errors import InputError

_MEGABYTES = 256


class Place(NamedTuple):
    folder: str
    megabytes: float


def users_place() -> Place | None:
    """`None` for a user with no home, since `~` would then be a folder of the checked code."""
    usual = os.path.expanduser("~/Library/Caches" if sys.platform == "darwin" else "~/.cache")
    stated = os.environ.get("XDG_CACHE_HOME", "")
    home = stated if os.path.isabs(stated) else usual
    own = os.path.join(home, "mapsmt") if os.path.isabs(home) else ""
    folder = os.environ.get("MAPSMT_CACHE") or own
    size = os.environ.get("MAPSMT_CACHE_MEGABYTES") or str(_MEGABYTES)
    try:
        megabytes = float(size)
    except ValueError:
        megabytes = math.nan
    if not megabytes >= 0:
        raise InputError(f"MAPSMT_CACHE_MEGABYTES must be a number, and is `{size}`")
    return Place(os.path.abspath(os.path.expanduser(folder)), megabytes) if folder else None
