"""How names, strings and operators are written: what the parsers and the printer agree on."""

from __future__ import annotations

import re
import sys

from mapsmt.core.signals import Ordering

PLAIN_NAME = r"[^\W\d]\w*(?:\.\w+)*"
QUOTED_NAME = r"`(?:[^`\\\n]|\\.)*+`"
NAME = f"(?:{PLAIN_NAME}|{QUOTED_NAME})"
STRING = r'"(?:[^"\\\n]|\\.)*+"'
TYPE = r"[iu][1-9][0-9]{0,3}"
ORDERINGS = {
    name.lower(): each
    for name, each in Ordering.__members__.items()
    if not each or each & Ordering.ACQ_REL
}
CONSTANTS = {"true": 1, "false": 0}

# As in C. The conditional is below all of them.
PRECEDENCE = {
    "||": 1, "&&": 2, "|": 4, "^": 5, "&": 6, "==": 7, "!=": 7, "<": 8, "<=": 8, ">": 8, ">=": 8,
    "<<": 9, ">>": 9, "+": 10, "-": 10, "*": 11, "/": 11, "%": 11,
}  # fmt: skip
COMPARISONS = frozenset({"==", "!=", "<", "<=", ">", ">="})
PREFIX = 12
LOOSE_NOT = 3
"""The precedence of `!` in .proto, where it applies to a whole comparison."""

_PLAIN = re.compile(PLAIN_NAME)
_ESCAPE = re.compile(r"\\(?:u\{([0-9a-fA-F]{1,6})\}|(.))")


def quote(text: str, mark: str = '"') -> str:
    escaped = (
        f"\\{c}" if c in (mark, "\\") else c if c.isprintable() else f"\\u{{{ord(c):x}}}"
        for c in text
    )
    return mark + "".join(escaped) + mark


def unquote(token: str) -> str:
    """The text of a string or of a name, quoted or not."""
    if token[0] not in '"`':
        return token
    return _ESCAPE.sub(lambda m: m[2] or chr(min(int(m[1], 16), sys.maxunicode)), token[1:-1])


def spell(name: str) -> str:
    """A name as the parser reads it back."""
    return name if _PLAIN.fullmatch(name) and name not in CONSTANTS else quote(name, "`")


def unpaired(name: str) -> str:
    """The `x` of `1@x` or `2@x`; any other name as it is."""
    return name[2:] if name.startswith(("1@", "2@")) else name


def is_named(name: str, wanted: str) -> bool:
    """Whether the kernel `name` is `wanted`, which may omit namespaces and template arguments."""
    name, wanted = name.replace(" ", ""), wanted.replace(" ", "").lstrip(":")
    stem, opening, rest = name.partition("<")
    forms = [stem.split("::", skipped)[-1] for skipped in range(stem.count("::") + 1)]
    return any(wanted in (form, form + opening + rest) for form in forms)
