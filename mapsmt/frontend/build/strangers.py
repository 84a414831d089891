"""Kernels that a C++ file holds in a form which is not checked: in a string, or in SYCL."""

from __future__ import annotations

import re

from mapsmt.core.report import Note

_PIECE = re.compile(
    r"""//[^\n]*|/\*.*?\*/|'(?:\\.|[^'\\\n])*'"""
    r"""|(?P<text>R"(?P<mark>\w*)\(.*?\)(?P=mark)"|(?:"(?:\\.|[^"\\\n])*"\s*)+)"""
    r"|(?P<sycl>\#\s*include\s*<(?:CL|sycl)/sycl\.hpp>)",
    re.DOTALL,
)
_KERNEL = re.compile(
    r"(?:__global__|(?:\b|_|\\n)kernel)[\s\"]+(?:__\w+\s*\(.*?\)\s+)?void[\s\"]+(\w+)\s*\("
)
HINT = re.compile(rb"(?:__global__|kernel)[\s\"]+(?:void|__)|sycl\.hpp")
"""A file without this has none."""


def strangers(path: str, text: str) -> list[Note]:
    found = []
    for piece in _PIECE.finditer(text) if HINT.search(text.encode(errors="replace")) else ():
        if piece["sycl"]:
            message = "this is SYCL, whose kernels mapsmt does not read"
            found.append(Note(message, path, text.count("\n", 0, piece.start()) + 1))
        for kernel in _KERNEL.finditer(piece["text"] or ""):
            message = f"the kernel `{kernel[1]}` is held in a string, and is not checked; "
            message += "put its text in a .cu, .hip or .cl file"
            line = text.count("\n", 0, piece.start() + kernel.start(1)) + 1
            found.append(Note(message, path, line))
    return found
