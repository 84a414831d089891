"""Reading an exported query back into a `Formula`, so that models of it can be validated."""

from __future__ import annotations

import re
from collections.abc import Sequence

from mapsmt.encoding.formula import Formula, Logic, Node, Sort
from mapsmt.solving.syntax import items

_LOGICS: dict[str, Logic] = {
    "QF_UF": "QF_LIA", "QF_LIA": "QF_LIA", "QF_NIA": "QF_NIA", "QF_BV": "QF_BV",
}  # fmt: skip
_VARIADIC = frozenset({"and", "or", "+", "*"})
_BINARY = "= <= bvadd bvmul bvsdiv bvsrem bvand bvor bvxor bvshl bvashr bvsle"
_ARITIES = {"not": 1, "ite": 3} | dict.fromkeys(_BINARY.split(), 2)
_DEEPEST = 100
"""Export names every long term, so its terms are shallow."""


class _Foreign(Exception):
    """The text is not as export writes it."""


def recover_formula(logic: str, commands: Sequence[str]) -> Formula | None:
    """`None` unless the commands are one query, in the operators that formulas have."""
    if logic not in _LOGICS or commands[-1] != "(check-sat)":
        return None
    reader = _Reader()
    try:
        for command in commands[1:-1]:
            reader.command(items(command))
    except (_Foreign, ValueError):
        return None
    return Formula(_LOGICS[logic], tuple(reader.nodes), tuple(reader.assertions))


class _Reader:
    def __init__(self) -> None:
        self.nodes: dict[Node, int] = {}
        self.assertions: list[int] = []
        self._names = {
            word: self._add(Node("bool", (), (value,)))
            for value, word in enumerate(("false", "true"))
        }

    def command(self, words: list[str]) -> None:
        match words:
            case ["declare-fun", name, "()", sort] if name not in self._names:
                self._names[name] = self._add(Node("symbol", (), (name, _sort(sort))))
            case ["define-fun", name, "()", _, term] if name not in self._names:
                self._names[name] = self._term(term)
            case ["assert", term]:
                self.assertions.append(self._term(term))
            case _:
                raise _Foreign

    def _term(self, text: str, depth: int = 0) -> int:
        if text in self._names:
            return self._names[text]
        match items(text) if depth < _DEEPEST else None:
            case [] if text.isdecimal():
                return self._add(Node("int", (), (int(text),)))
            case ["-", digits] if digits.isdecimal():
                return self._add(Node("int", (), (-int(digits),)))
            case ["_", value, width] if re.fullmatch(r"bv\d+", value):
                return self._add(Node("bv", (), (int(value[2:]), int(width))))
            case [head, *operands]:
                operator, data = _operator(head, len(operands))
                arguments = tuple(self._term(operand, depth + 1) for operand in operands)
                return self._add(Node(operator, arguments, data))
        raise _Foreign

    def _add(self, node: Node) -> int:
        return self.nodes.setdefault(node, len(self.nodes))


def _operator(head: str, arity: int) -> tuple[str, tuple[int, ...]]:
    if _ARITIES.get(head) == arity or (head in _VARIADIC and arity > 1):
        return head, ()
    match items(head), arity:
        case ["_", "extract", high, low], 1:
            return "extract", (int(high), int(low))
        case ["_", "zero_extend" | "sign_extend" as operator, bits], 1:
            return operator, (int(bits),)
    raise _Foreign


def _sort(text: str) -> Sort:
    match items(text) or text:
        case "Bool":
            return "Bool"
        case "Int":
            return "Int"
        case ["_", "BitVec", width]:
            return int(width)
    raise _Foreign
