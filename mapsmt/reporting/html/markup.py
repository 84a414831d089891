"""Elements whose text and attributes are escaped, unless they are markup already."""

from __future__ import annotations

import re
from html import escape

from mapsmt.reporting.snippets import printable

_CODE = re.compile(r"`([^`]*)`")


class Markup(str):
    __slots__ = ()


def joined(*parts: str) -> Markup:
    return Markup("".join(p if isinstance(p, Markup) else escape(printable(p)) for p in parts))


def element(name: str, /, *children: str, **attributes: object) -> Markup:
    """An attribute's `_` stands for `-`, or at its end for nothing. `False` leaves it out."""
    listed = "".join(
        f' {key.rstrip("_").replace("_", "-")}="{joined("" if value is True else str(value))}"'
        for key, value in attributes.items()
        if value is not False
    )
    return Markup(
        f"<{name}{listed}>" + ("" if name == "input" else f"{joined(*children)}</{name}>")
    )


def prose(text: str) -> Markup:
    """What stands between backticks is code."""
    parts = _CODE.split(text)
    return joined(*(element("code", part) if n % 2 else part for n, part in enumerate(parts)))
