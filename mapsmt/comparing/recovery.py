"""Reading an exported query back into a `Formula`, so that models of it can be validated."""

from __future__ import annotations

import re
from collections.abc import Sequence

from mapsmt.encoding.formula import Formula, Logic, Node, Sort
from mapsmt.solving.syntax import Tree, tree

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
            reader.command(tree(command))
    except (_Foreign, ValueError, IndexError):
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

    def command(self, words: Tree) -> None:
        match words:
            case ["declare-fun", str(name), [], sort]:
                self._bind(name, self._add(Node("symbol", (), (name, _sort(sort)))))
            case ["define-fun", str(name), [], _, term]:
                self._bind(name, self._term(term))
            case ["assert", term]:
                self.assertions.append(self._term(self._under_lets(term)))
            case _:
                raise _Foreign

    def _under_lets(self, term: Tree) -> Tree:
        """No name is bound twice in the whole script, so a `let` is as good as a definition."""
        while True:
            match term:
                case ["let", list(bindings), body]:
                    for binding in bindings:
                        self._bind(str(binding[0]), self._term(binding[1]))
                    term = body
                case _:
                    return term

    def _bind(self, name: str, node: int) -> None:
        if name in self._names:
            raise _Foreign
        self._names[name] = node

    def _term(self, term: Tree, depth: int = 0) -> int:
        match term if depth < _DEEPEST else None:
            case str(name) if name in self._names:
                return self._names[name]
            case str(digits) if digits.isdecimal():
                return self._add(Node("int", (), (int(digits),)))
            case ["-", str(digits)] if digits.isdecimal():
                return self._add(Node("int", (), (-int(digits),)))
            case ["_", str(value), str(width)] if re.fullmatch(r"bv\d+", value):
                return self._add(Node("bv", (), (int(value[2:]), int(width))))
            case [head, *operands]:
                operator, data = _operator(head, len(operands))
                arguments = tuple(self._term(operand, depth + 1) for operand in operands)
                return self._add(Node(operator, arguments, data))
        raise _Foreign

    def _add(self, node: Node) -> int:
        return self.nodes.setdefault(node, len(self.nodes))


def _operator(head: Tree, arity: int) -> tuple[str, tuple[int, ...]]:
    match head:
        case str(name) if _ARITIES.get(name) == arity or (name in _VARIADIC and arity > 1):
            return name, ()
        case ["_", "extract", str(high), str(low)] if arity == 1:
            return "extract", (int(high), int(low))
        case ["_", "zero_extend" | "sign_extend" as operator, str(bits)] if arity == 1:
            return str(operator), (int(bits),)
    raise _Foreign


def _sort(sort: Tree) -> Sort:
    match sort:
        case "Bool":
            return "Bool"
        case "Int":
            return "Int"
        case ["_", "BitVec", str(width)]:
            return int(width)
    raise _Foreign
