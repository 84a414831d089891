"""Writing files. A link that came with the checked code never leads a write out of that code."""

from __future__ import annotations

import os
import shutil
from contextlib import suppress
from pathlib import Path

from mapsmt.core.errors import InputError
from mapsmt.core.span import Span
from mapsmt.frontend.files.repository import lies_in, top_of


def refuse_outward_links(path: str | os.PathLike[str]) -> None:
    """A link to a folder is the user's own, unless it lies in a clone or in the working folder."""
    whole = Path(path).absolute()
    for link in filter(Path.is_symlink, (whole, *whole.parents)):
        folder, target = os.path.realpath(link.parent), os.path.realpath(link)
        top = top_of(os.path.join(folder, link.name))
        is_cloned = top and os.path.exists(os.path.join(top, ".git"))
        if link.is_dir() and not (is_cloned or (top and lies_in(folder, os.getcwd()))):
            continue
        top = top or folder
        if not lies_in(target, top) or ".git" in Path(target).relative_to(top).parts:
            message = f"nothing is written through `{link.name}`, a link out of the project's files"
            hint = f"remove the link, or name {os.path.realpath(path)} itself"
            raise InputError(message, Span(os.fspath(path)), hint)


def write_atomically(path: str, text: str) -> None:
    refuse_outward_links(path)
    target = os.path.realpath(path)
    draft = f"{target}.{os.getpid()}.tmp"
    try:
        with open(draft, "x", encoding="utf-8", newline="") as file:
            file.write(text)
        with suppress(FileNotFoundError):
            shutil.copymode(target, draft)
        os.replace(draft, target)
    except OSError as error:
        raise InputError(f"cannot write the file: {error.strerror}", Span(path)) from None
    finally:
        with suppress(OSError):
            os.remove(draft)
