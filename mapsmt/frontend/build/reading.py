"""The one place where a source file becomes text. Lines and columns keep their numbers."""

from __future__ import annotations

import codecs
import os
import re
import stat

from mapsmt.core.errors import InputError
from mapsmt.core.limits import MAX_FILE_BYTES
from mapsmt.core.span import Span

# UTF-32 comes first: its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAMPLE = 4096
_CONTROL = re.compile("[\x00-\x08\x0e-\x19\x1c-\x1f]")
_ODD_SPACE = re.compile("[\v\f\x1a\xa0\u1680\u2000-\u200b\u202f\u205f\u2060\u3000\ufeff]")
_UNDECODED = re.compile("[\udc80-\udcff]")


class NoKernelError(InputError):
    """A file holds no kernel, or none of the name asked for. Among many files that is no fault."""


class EmptyFileError(InputError):
    """A file holds nothing but white space."""


def read_text(path: str | os.PathLike[str]) -> str:
    """The text of a source file, with `\\n` for line ends and a plain space for every odd one."""
    span = Span(os.fspath(path))
    text = _decode(_read_bytes(span), span)
    if "\0" in text or len(_CONTROL.findall(text, 0, _SAMPLE)) > min(len(text), _SAMPLE) // 20 + 1:
        raise InputError("the file is binary, not source text", span)
    text = normalise(text)
    if not text.strip():
        raise EmptyFileError("the file is empty", span)
    return text


def normalise(text: str) -> str:
    text = text.removeprefix("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
    return _ODD_SPACE.sub(" ", text)


def refuse_oversized(size: int, span: Span) -> None:
    if size > MAX_FILE_BYTES:
        limit = MAX_FILE_BYTES // 2**20
        raise InputError(f"the file is too large: the limit is {limit} MB", span)


def _read_bytes(span: Span) -> bytes:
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


def _decode(data: bytes, span: Span) -> str:
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    encoding = encoding or _unmarked_utf16(data[:_SAMPLE])
    if encoding is None:
        # Byte by byte, since a file in UTF-8 may have one comment in Latin-1.
        text = data.decode("utf-8", "surrogateescape")
        return _UNDECODED.sub(lambda byte: chr(ord(byte.group()) - 0xDC00), text)
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        message = f"the file is binary, or broken {encoding.upper()}: {error.reason}"
        raise InputError(message, span, "save it as UTF-8") from None


def _unmarked_utf16(sample: bytes) -> str | None:
    """Source is mostly ASCII, so in UTF-16 nearly every other byte is zero."""
    even, odd = sample[0::2].count(0), sample[1::2].count(0)
    if max(even, odd) * 3 > len(sample) and min(even, odd) * 20 < len(sample):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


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
