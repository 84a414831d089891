"""What an OpenCL kernel is taken to run on: the version, and the size of a sub-group."""

from __future__ import annotations

import re
from collections.abc import Iterator

from mapsmt.frontend.cxx.syntax.faults import Faults
from mapsmt.frontend.cxx.syntax.nodes import Node
from mapsmt.frontend.cxx.syntax.prelude import is_prelude

_VERSION = re.compile(r"\b__OPENCL_(?:C_)?VERSION__\b")


def is_newer(faults: Faults) -> bool:
    """Whether the file needed more than OpenCL C 1.2."""
    return any(is_prelude(file) and file.endswith("newer.h") for file in faults.tree.files)


def notes(faults: Faults) -> Iterator[str]:
    for file in faults.outline.files:
        for macro in _VERSION.findall(faults.tree.text(file)):
            yield f"`{macro}` is {300 if is_newer(faults) else 120}"


def sub_group(kernel: Node, faults: Faults) -> int | None:
    """The size that any declaration of the kernel requires. Clang prints its value."""
    own = (each for each in faults.outline.declarations if each.name == kernel.name)
    heads = " ".join(each.printed.partition("{")[0] for each in own)
    found = re.search(r"\bintel_reqd_sub_group_size\((\d+)\)", heads)
    return int(found[1]) if found else None
