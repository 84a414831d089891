"""Words for how a process ended."""

from __future__ import annotations

import signal

_EXCERPT = 200


def describe_exit(code: int, output: str) -> str:
    """A verb phrase, such as "died of SIGSEGV", with the last line that the process printed."""
    try:
        how = f"died of {signal.Signals(-code).name}"
    except ValueError:
        how = f"exited with code {code}"
    lines = output.strip().splitlines()
    return f"{how}: {excerpt(lines[-1])}" if lines else how


def excerpt(text: str) -> str:
    """The start of another program's text, on one line and safe to show on a terminal."""
    line = " ".join(text[: 10 * _EXCERPT].split())
    shown = "".join(letter if letter.isprintable() else "?" for letter in line[:_EXCERPT])
    return shown + ("..." if len(line) > _EXCERPT else "")
