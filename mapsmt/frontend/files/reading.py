"""The one place where a source file becomes text. Lines and columns keep their numbers."""

from __future__ import annotations

import json
import os
import re
import stat

from mapsmt.core.errors import InputError
from mapsmt.core.limits import MAX_FILE_BYTES
from mapsmt.core.span import Span
from mapsmt.frontend.files.drafts import draft_of

_SAMPLE = 4096
_CONTROL = re.compile("[\x00-\x08\x0e-\x19\x1c-\x1f]")
_ODD_SPACE = re.compile("[\v\f\x1a\xa0\u1680\u2000-\u200b\u202f\u205f\u2060\u3000\ufeff]")


class NoKernelError(InputError):
    """A file holds no kernel, or none of the name asked for. Among many files that is no fault."""


class EmptyFileError(InputError):
    """A file holds nothing but white space."""


def read_text(path: str | os.PathLike[str]) -> str:
    """The text of a source file, with `\\n` for line ends and a plain space for every odd one."""
    span = Span(os.fspath(path))
    text = decoded(read_bytes(span.file))
    if "\0" in text or len(_CONTROL.findall(text, 0, _SAMPLE)) > min(len(text), _SAMPLE) // 20 + 1:
        raise InputError("the file is binary, not source text", span)
    text = normalise(text)
    if not text.strip():
        raise EmptyFileError("the file is empty", span)
    return text


def decoded(data: bytes) -> str:
    """UTF-8, -16 or -32. A byte that is none of them, as in a Latin-1 comment, becomes U+FFFD."""
    return data.decode(json.detect_encoding(data), errors="replace")


def normalise(text: str) -> str:
    text = text.removeprefix("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
    return _ODD_SPACE.sub(" ", text)


def refuse_oversized(size: int, span: Span) -> None:
    if size > MAX_FILE_BYTES:
        limit = MAX_FILE_BYTES // 2**20
        raise InputError(f"the file is too large: the limit is {limit} MB", span)


def read_bytes(path: str) -> bytes:
    return draft_of(path) or _on_disk(Span(path))


def _on_disk(span: Span) -> bytes:
    try:
        status = os.stat(span.file)
        if stat.S_ISDIR(status.st_mode):
            raise InputError("this is a folder, not a file", span)
        if not stat.S_ISREG(status.st_mode):  # opening a pipe could wait for ever
            raise InputError("this is not a regular file", span)
        refuse_oversized(status.st_size, span)
        with open(span.file, "rb") as file:
            return file.read()
    except FileNotFoundError:
        raise InputError("no such file: it does not exist", span) from None
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"cannot read the file: {cause}", span) from None


class SourceLines:
    """Looks up lines for reports, and reads each file once."""

    def __init__(self) -> None:
        self._files: dict[str, list[str]] = {}

    def lines(self, path: str) -> list[str]:
        """No lines, if the file cannot be read: a program built in code has no file."""
        if path not in self._files:
            try:
                self._files[path] = read_text(path).split("\n")
            except InputError:
                self._files[path] = []
        return self._files[path]

    def line(self, path: str, number: int) -> str | None:
        return self.lines(path)[number - 1] if 0 < number <= len(self.lines(path)) else None


def suffix(path: str) -> str:
    return os.path.splitext(path)[1].lower()


def beginning_of(path: str, size: int) -> str | None:
    """`None` for what is no file or cannot be read, which loading then reports."""
    if not os.path.isfile(path):
        return None
    try:
        with open(path, "rb") as file:
            return decoded(file.read(size))
    except OSError:
        return None
