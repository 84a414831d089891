"""From pure terms to the nodes of a formula: what integers and bit-vectors have in common."""

from __future__ import annotations

import re
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping

from mapsmt.algebra.linear import const
from mapsmt.algebra.logic import TRUE, conjuncts, is_zero, nonpositive
from mapsmt.algebra.rewriting import substitute
from mapsmt.algebra.terms import Op, Term
from mapsmt.encoding.formula import Formula, Logic, Node, Sort
from mapsmt.phases.pairs import side_of

_CONNECTIVES = {Op.AND: "and", Op.OR: "or", Op.NOT: "not"}


def is_flag(term: Term) -> bool:
    """Whether a term is a variable that is 0 or 1, and so becomes a Boolean."""
    return term.op is Op.VAR and (term.low, term.high) == (0, 1)


def readable(name: str) -> str:
    """`2@i#3.at` becomes `i_3.at.t2`: a symbol that needs no quoting, unless the user's name
    does."""
    side = side_of(name)
    bare = name[2:] if side else name
    bare = re.sub(r"^&", "address_of_", bare).removeprefix("#").replace("#", "_")
    return f"{bare}.t{side}" if side else bare


class Lowering(ABC):
    """Nodes are kept from one formula to the next, since those of one search differ little."""

    def __init__(self, comments: Mapping[Term, str]) -> None:
        self._comments = comments
        self._nodes: dict[Node, int] = {}
        self._truths: dict[Term, int] = {}
        self._bounds: list[int] = []
        self._remarks: dict[int, str] = {}
        self._names: dict[str, Term] = {}
        self._symbols: dict[Term, int] = {}

    @property
    @abstractmethod
    def logic(self) -> Logic: ...

    @abstractmethod
    def _comparison(self, term: Term) -> int: ...

    @abstractmethod
    def _decoded(self, term: Term, value: int) -> int: ...

    def formula(self, conditions: Iterable[Term]) -> Formula:
        assertions = [self.truth(condition) for condition in conjuncts(*conditions) or [TRUE]]
        everything = tuple(dict.fromkeys([*self._bounds, *assertions]))
        return Formula(self.logic, tuple(self._nodes), everything, dict(self._remarks))

    def values(self, model: Mapping[str, int]) -> dict[Term, int]:
        found = ((term, model.get(name)) for name, term in self._names.items())
        return {term: self._decoded(term, value) for term, value in found if value is not None}

    def node(self, operator: str, *arguments: int, data: tuple[int | str, ...] = ()) -> int:
        return self._nodes.setdefault(Node(operator, arguments, data), len(self._nodes))

    def symbol(self, term: Term, wish: str, sort: Sort) -> int:
        if term not in self._symbols:
            name = stem = readable(wish)
            while name in self._names:
                name = f"{stem}_{len(self._names)}"
                stem = name
            self._names[name] = term
            self._symbols[term] = self.node("symbol", data=(name, sort))
            if term in self._comments:
                self._remarks[self._symbols[term]] = self._comments[term]
        return self._symbols[term]

    def truth(self, term: Term) -> int:
        if term not in self._truths:
            self._truths[term] = self._truth(term)
        return self._truths[term]

    def _truth(self, term: Term) -> int:
        if term.op is Op.BOOL:
            return self.node("bool", data=(int(term.data),))
        if term.op in _CONNECTIVES:
            return self.node(_CONNECTIVES[term.op], *[self.truth(part) for part in term.args])
        operand = term.args[0]
        flag = operand.args[0] if operand.op is Op.SUM and len(operand.args) == 1 else operand
        if not is_flag(flag):
            return self._comparison(term)
        # A test that always or never holds has been folded, so this one holds for just one value.
        test = is_zero if term.op is Op.EQ else nonpositive
        symbol = self.symbol(flag, flag.name, "Bool")
        return (
            symbol
            if test(substitute(operand, {flag: const(1)})) is TRUE
            else self.node("not", symbol)
        )
