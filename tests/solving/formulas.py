"""Formulas for the solver tests, written as nested tuples."""

from typing import NamedTuple

from mapsmt.encoding.formula import Formula, Node

X, Y, Z = (Node("symbol", (), (name, "Int")) for name in "xyz")
B = Node("symbol", (), ("b", "Bool"))
U = Node("symbol", (), ("u", 8))


def byte(value):
    return Node("bv", (), (value % 256, 8))


def formula(logic, *assertions):
    """A term is an integer, a `Node` or (operator, *operands). (name, *data) is an operator."""
    nodes = {}

    def add(term):
        if isinstance(term, int):
            term = Node("int", (), (term,))
        elif not isinstance(term, Node):
            operator, *data = (term[0],) if isinstance(term[0], str) else term[0]
            term = Node(operator, tuple(map(add, term[1:])), tuple(data))
        return nodes.setdefault(term, len(nodes))

    roots = tuple(map(add, assertions))
    return Formula(logic, tuple(nodes), roots)


def ladder(depth):
    """A satisfiable formula of `depth` levels, each of which uses the one below twice."""
    nodes = [X, B, Node("int", (), (3,)), Node("<=", (2, 0))]
    below = 3
    for level in range(depth):
        at = len(nodes)
        nodes += [
            Node("int", (), (-level,)),
            Node("<=", (at, 0)),
            Node("and", (below, at + 1)),
            Node("and", (below, 1)),
            Node("or", (at + 2, at + 3)),
        ]
        below = at + 4
    return Formula("QF_LIA", tuple(nodes), (below,))


class Case(NamedTuple):
    formula: Formula
    model: dict | None
    """The only model, or `None` if there is none."""


ODD_NAMES = ["a|b\\", "and", "abs", "1@x", "τ\n(exit)", "s1", ".x", "x y", "x_y", "term!1", ""]
ANSWERS = {
    "linear-sat": Case(formula("QF_LIA", ("=", ("*", -3, X), 12), B), {"x": -4, "b": 1}),
    "linear-unsat": Case(formula("QF_LIA", ("=", ("*", 2, X), ("+", ("*", 2, Y), 1))), None),
    "scaled-term": Case(
        formula("QF_LIA", ("=", ("*", 2, ("ite", B, 4, ("+", X, 1))), 6), ("not", B)),
        {"x": 2, "b": 0},
    ),
    "huge": Case(formula("QF_LIA", ("=", ("+", X, 1), 2**200)), {"x": 2**200 - 1}),
    "empty": Case(formula("QF_LIA"), {}),
    "false": Case(formula("QF_LIA", Node("bool", (), (0,))), None),
    "odd-names": Case(
        formula(
            "QF_LIA", *(("=", Node("symbol", (), (n, "Int")), i) for i, n in enumerate(ODD_NAMES))
        ),
        {name: index for index, name in enumerate(ODD_NAMES)},
    ),
    "non-linear-sat": Case(formula("QF_NIA", ("=", ("*", X, X), 49), ("<=", X, 0)), {"x": -7}),
    "non-linear-unsat": Case(formula("QF_NIA", ("<=", ("*", X, X), -1)), None),
    "bits-sat": Case(
        formula("QF_BV", ("=", ("bvmul", U, byte(3)), byte(1)), B), {"u": 171, "b": 1}
    ),
    "bits-unsat": Case(formula("QF_BV", ("=", ("bvshl", U, byte(1)), byte(1))), None),
    "bits-resized": Case(
        formula(
            "QF_BV",
            ("=", (("sign_extend", 4), (("extract", 7, 4), U)), byte(-2)),
            ("=", (("zero_extend", 4), (("extract", 3, 0), U)), byte(9)),
        ),
        {"u": 0xE9},
    ),
}

# No solver settles this: its smallest solution has 17 digits.
CUBES = formula("QF_NIA", ("=", ("+", *(("*", v, v, v) for v in (X, Y, Z))), 42))
