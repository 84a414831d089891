"""The failures that are reported to users, as opposed to bugs."""

from __future__ import annotations

from mapsmt.core.span import NOWHERE, Span

FRONT_END_FAILURE = "code that the CUDA front end failed on"
"""How the reason begins of what is not modelled because of an exception in mapsmt."""


def internal(cause: str) -> str:
    return f"internal error, which is a bug in mapsmt: {cause}"


class InputError(Exception):
    """A fault in a file, a flag or a setting: what is wrong, where, and what to do next."""

    def __init__(self, message: str, span: Span = NOWHERE, hint: str = "") -> None:
        super().__init__(message, span, hint)
        self.message = message
        self.span = span
        self.hint = hint

    def __str__(self) -> str:
        place = f"{self.span}: " if str(self.span) else ""
        return place + self.message + (f" ({self.hint})" if self.hint else "")


class ContradictionError(InputError):
    """No run of a kernel meets all its assumptions."""


class LimitError(Exception):
    """The analysis of one kernel ran out of time or room. Its verdict is `unknown` at best."""
