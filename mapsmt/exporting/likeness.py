"""Telling when two queries are one, but for their names and the order of commuting operands.

Symbols are ranked by the parts that they play, and the formula is hashed under that ranking. A poor
ranking can only miss a likeness: queries that differ otherwise never share a digest.
"""

from __future__ import annotations

import hashlib
import zlib
from collections import Counter

from mapsmt.encoding.formula import Formula, Node
from mapsmt.solving.smtlib import COMMUTATIVE, mentions

_MOST_VISITS = 2_000_000
"""Of nodes, to rank one formula's symbols. Ties that are left go by the order of declaration."""


def likeness(formula: Formula) -> str:
    nodes = {index: formula.nodes[index] for index in sorted(mentions(formula))}
    ranks = _ranks(nodes, set(formula.assertions))
    digests: dict[int, bytes] = {}
    for index, node in nodes.items():
        operands = [digests[argument] for argument in node.arguments]
        if node.operator in COMMUTATIVE:
            operands.sort()
        digests[index] = _digest((_label(node), ranks.get(index), operands))
    return _digest(sorted({digests[index] for index in formula.assertions})).hex()


def _digest(content: object) -> bytes:
    return hashlib.sha256(ascii(content).encode()).digest()


def _label(node: Node) -> str:
    return ascii((node.operator, node.data[1:] if node.operator == "symbol" else node.data))


def _ranks(nodes: dict[int, Node], asserted: set[int]) -> dict[int, int]:
    """Colour refinement. Where it leaves twins, as the two threads are, one is singled out."""
    symbols = [index for index, node in nodes.items() if node.operator == "symbol"]
    colours = {i: hash((zlib.crc32(_label(n).encode()), i in asserted)) for i, n in nodes.items()}
    kinds = 0
    for _ in range(_MOST_VISITS // max(len(nodes), 1)):
        _refine(nodes, colours)
        counts = Counter(colours[index] for index in symbols)
        if len(counts) == len(symbols):
            break
        if len(counts) == kinds:
            twin = min((i for i in symbols if counts[colours[i]] > 1), key=colours.__getitem__)
            colours[twin] += 1
        kinds = len(counts)
    return {index: rank for rank, index in enumerate(sorted(symbols, key=colours.__getitem__))}


def _refine(nodes: dict[int, Node], colours: dict[int, int]) -> None:
    """Each node takes in what is below it, then what is above. Integers hash alike in any run."""
    for index, (operator, arguments, _) in nodes.items():
        below = [colours[argument] for argument in arguments]
        colours[index] = hash(
            (colours[index], *(sorted(below) if operator in COMMUTATIVE else below))
        )
    above: dict[int, list[int]] = {index: [] for index in nodes}
    for index, (operator, arguments, _) in reversed(nodes.items()):
        colours[index] = hash((colours[index], *sorted(above[index])))
        for position, argument in enumerate(arguments, 1):
            above[argument].append(hash((colours[index], position * (operator not in COMMUTATIVE))))
