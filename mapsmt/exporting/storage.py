"""Writing into an output folder: by one process at a time, whole files only, and never outside."""

from __future__ import annotations

import fcntl
import os
from contextlib import suppress
from pathlib import Path
from typing import Self

from mapsmt.core.errors import InputError
from mapsmt.core.span import Span
from mapsmt.project.writing import refuse_outward_links

_PARTIAL = ".mapsmt-partial"


class Storage:
    def __init__(self, folder: str | os.PathLike[str]) -> None:
        self.root = Path(folder)
        refuse_outward_links(folder)
        try:
            self.root.mkdir(parents=True, exist_ok=True)
            self._lock = os.open(self.root, os.O_RDONLY | os.O_DIRECTORY)
        except OSError as error:
            cause = "it is not a folder" if self.root.is_file() else error.strerror
            raise self.refusal("", f"cannot write here: {cause}") from None
        try:
            fcntl.flock(self._lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            os.close(self._lock)
            raise self.refusal("", "another mapsmt is writing to this folder") from None
        except OSError:
            pass  # Some network file systems have no locks.

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        os.close(self._lock)

    def path(self, name: str) -> Path:
        """Raises `InputError` if `name` could lead out of the folder."""
        path = self.root
        for part in name.split("/"):
            path = path / part
            if part in ("", ".", "..") or "\0" in part or path.is_symlink():
                raise self.refusal(name, "this could lead out of the output folder")
        return path

    def read(self, name: str) -> bytes | None:
        path = self.path(name)
        if path.is_file():
            return path.read_bytes()
        if any(each.exists() and not each.is_dir() for each in path.parents) or path.exists():
            raise self.refusal(name, "something that mapsmt did not write is in the way")
        return None

    def write(self, name: str, content: bytes, durable: bool = False) -> None:
        path, partial = self.path(name), self.root / _PARTIAL
        path.parent.mkdir(parents=True, exist_ok=True)
        partial.unlink(missing_ok=True)
        try:
            with partial.open("xb") as file:
                file.write(content)
                if durable:
                    file.flush()
                    os.fsync(file.fileno())
            partial.replace(path)
        finally:
            partial.unlink(missing_ok=True)

    def remove(self, name: str) -> None:
        """Remove a file, and the folders that this leaves empty."""
        path = self.path(name)
        path.unlink(missing_ok=True)
        with suppress(OSError):
            for parent in path.parents[: name.count("/")]:
                parent.rmdir()

    def refusal(self, name: str, message: str) -> InputError:
        return InputError(message, Span(os.path.join(self.root, name)), "choose another --out")
