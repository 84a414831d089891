"""Which files may be edited, and writing all of them or none."""

from __future__ import annotations

import os
import re
import shutil
import stat
import tempfile
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack, suppress
from pathlib import Path

from mapsmt.core.errors import InputError
from mapsmt.core.span import Span
from mapsmt.frontend.files.reading import read_bytes
from mapsmt.frontend.files.repository import lies_in, top_of
from mapsmt.frontend.files.vendored import vendored_root
from mapsmt.project.writing import refuse_outward_links

_OF_OTHERS = re.compile(
    r"(third|3rd)[-_]?party|vendor(ed)?|extern(als?)?|_?deps|(site|dist)-packages", re.IGNORECASE
)
_CHANGED = "the file has changed since it was checked, so nothing is written"


class Files:
    def __init__(
        self, paths: Sequence[str], is_excluded: Callable[[str], bool], writing: bool
    ) -> None:
        self._paths = [os.path.realpath(path) for path in paths if "\0" not in path]
        self._is_excluded, self._writing = is_excluded, writing
        self._start = time.time_ns()
        self.originals: dict[str, bytes] = {}
        """By real path, what was read of each file."""

    def refusal(self, file: str, checked: str) -> str | None:
        """Why `file`, which came with the check of the file `checked`, is not to be edited."""
        real = os.path.realpath(file)
        try:
            refuse_outward_links(file)
        except InputError as error:
            return error.message
        if real not in self._paths and (whose := self._foreign(real, os.path.realpath(checked))):
            return f"{file} is {whose}, and is edited only if it is named"
        # Its mode says what its owner wants, also to a user whom no mode stops.
        is_writable = os.access(real, os.W_OK) and os.stat(real).st_mode & stat.S_IWUSR
        if self._writing and not (is_writable and os.access(os.path.dirname(real), os.W_OK)):
            return f"{file} is read-only"
        return None

    def _foreign(self, real: str, checked: str) -> str | None:
        named = max((path for path in self._paths if lies_in(real, path)), key=len, default=None)
        root = named or top_of(checked) or os.path.dirname(checked)
        if not lies_in(real, root):
            return "outside the repository"
        # What holds a named file is what the user means to work on.
        folders = [
            folder
            for folder in Path(real).parents
            if lies_in(str(folder), root) and str(folder) != root
            if not any(lies_in(path, str(folder)) for path in self._paths)
        ]
        if any((folder / ".git").exists() for folder in folders):
            return "in another repository"
        is_copy = vendored_root(real) in {str(folder) for folder in folders}
        if is_copy or any(_OF_OTHERS.fullmatch(folder.name) for folder in folders):
            return "vendored"
        return "excluded" if self._is_excluded(real) else None

    def read(self, real: str) -> bytes:
        """The draft in force, or else the file. Raises `InputError` if that has changed."""
        data = read_bytes(real)
        if real not in self.originals:
            # A time in the future is that of another machine's clock.
            if self._start < os.stat(real).st_ctime_ns <= time.time_ns():
                raise InputError(_CHANGED, Span(os.path.relpath(real)), "run the check again")
            self.originals[real] = data
        return data

    def write(self, drafts: Mapping[str, bytes]) -> None:
        """Each file is replaced in one step, and none is before all the new ones are on disk."""
        with ExitStack() as cleanup:
            ready = {}
            try:
                for file, data in drafts.items():
                    ready[file] = _beside(file, data, cleanup)
                for file in drafts:
                    if read_bytes(file) != self.originals[file]:
                        hint = "run the check again"
                        raise InputError(_CHANGED, Span(os.path.relpath(file)), hint)
                for file, new in ready.items():
                    os.replace(new, file)
            except OSError as error:
                message = f"cannot write the file: {error.strerror}"
                raise InputError(message, Span(os.path.relpath(file))) from None


def _beside(file: str, data: bytes, cleanup: ExitStack) -> str:
    handle, new = tempfile.mkstemp(prefix=".mapsmt-", dir=os.path.dirname(file))
    cleanup.callback(Path(new).unlink, missing_ok=True)
    with open(handle, "wb") as stream:
        stream.write(data)
        stream.flush()
        os.fsync(handle)
    with suppress(PermissionError):  # Only some users may give a file away.
        os.chown(new, os.stat(file).st_uid, os.stat(file).st_gid)
    shutil.copymode(file, new)
    return new
