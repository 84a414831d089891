"""Paths as services want them: from the top of the repository."""

from __future__ import annotations

import os
from pathlib import Path


def repository() -> Path:
    """The one that holds the working folder, else that folder."""
    here = Path.cwd()
    return next((folder for folder in (here, *here.parents) if (folder / ".git").exists()), here)


def in_repository(file: str, root: Path) -> str | None:
    path = Path(os.path.abspath(file))
    return path.relative_to(root).as_posix() if path.is_relative_to(root) else None
