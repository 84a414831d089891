"""Reading the models that programs print. A misreading does no harm: every model is evaluated."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from pysmt.fnode import FNode

from mapsmt.solving.backends.backend import unexpected
from mapsmt.solving.syntax import items

# How a value may be written: a pattern for its digits, their base, and its sign.
_VALUES = (
    (r"(\d+)", 10, 1),
    (r"\(\s*-\s+(\d+)\s*\)", 10, -1),
    (r"-(\d+)", 10, -1),
    (r"#b([01]+)", 2, 1),
    (r"#x([0-9a-fA-F]+)", 16, 1),
    (r"\(\s*_\s+bv(\d+)\s+\d+\s*\)", 10, 1),
)


def values_in(responses: Sequence[str], symbols: Sequence[FNode]) -> list[int]:
    """From a response to `get-value` or `get-model`, or from lines that hold a name and its bits.

    A symbol that the model leaves out is taken to be zero.
    """
    names = [symbol.symbol_name() for symbol in symbols]
    found = dict(_assignments(responses))
    values = [_value(found.get(name, "0")) for name in names]
    if None in values or (found.keys().isdisjoint(names) and "".join(responses).strip("( \n)")):
        raise unexpected(" ".join(responses), "a model")
    return [value or 0 for value in values]


def _assignments(responses: Sequence[str]) -> Iterator[tuple[str, str]]:
    for name, bits in pairwise(responses):
        if re.fullmatch(r"[01x]+", bits):  # Boolector's `x` is a bit that does not matter.
            yield name, "#b" + bits.replace("x", "0")
    for response in responses:
        for entry in (response, *items(response)):
            match items(entry):
                case [name, value] | ["define-fun", name, "()", _, value]:
                    yield name.strip("|"), value


def _value(text: str) -> int | None:
    for pattern, base, sign in _VALUES:
        if found := re.fullmatch(pattern, text):
            return sign * int(found[1], base)
    return {"false": 0, "true": 1}.get(text)
