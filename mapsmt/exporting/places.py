"""Places in source files as a benchmark shows them: with nothing of the machine's folders."""

from __future__ import annotations

import os
import re

_PLACE = re.compile(r"(?<= at )(.+?)(?=:\d+:\d+|:\d+$)", re.DOTALL)


def portable_path(path: str) -> str:
    """From the working folder if the file lies there, else its name alone."""
    relative = os.path.relpath(path) if path else path
    outside = relative.startswith(os.pardir + os.sep) or os.getcwd() == os.sep
    return os.path.basename(path) if outside else relative


def portable(text: str) -> str:
    """`text` with each place after an "at" made so, as in clang's `k<(lambda at /a/k.cu:3:9)>`."""
    return _PLACE.sub(lambda found: portable_path(found[0]), text)
