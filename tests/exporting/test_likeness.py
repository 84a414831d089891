import itertools
import random

from mapsmt.encoding.formula import Node
from mapsmt.exporting.likeness import likeness
from tests.solving.formulas import B, U, X, Y, Z, formula


def alike(one, other):
    return likeness(formula("QF_NIA", *one)) == likeness(formula("QF_NIA", *other))


def test_names_and_the_order_of_commuting_operands_do_not_count():
    one = [("<=", ("*", X, Y), Z), ("or", B, ("=", X, 1))]
    assert alike(one, [("or", ("=", 1, Z), B), ("<=", ("*", X, Z), Y)])


def test_all_else_does():
    assert not alike([("<=", X, 1)], [("<=", 1, X)])
    assert not alike([("<=", X, 1)], [("<=", X, 2)])
    assert not alike([("=", ("*", X, Y), 2)], [("=", ("*", X, X), 2)])
    assert not alike([("=", U, U)], [("=", *[Node("symbol", (), ("u", 9))] * 2)])
    assert not alike([("not", B)], [("not", B), B])


def test_it_agrees_with_trying_every_renaming():
    """On graphs, of which the regular ones give every symbol the same part."""
    dice, names = random.Random(3), [Node("symbol", (), (f"v{n}", "Int")) for n in range(6)]
    ring = [(n, (n + 1) % 6) for n in range(6)]
    triangles = [(n, n // 3 * 3 + (n + 1) % 3) for n in range(6)]
    graphs = [dice.sample(list(itertools.permutations(range(6), 2)), 3) for _ in range(25)]
    for graph in [ring, triangles] * 3:
        renamed = dice.sample(range(6), 6)
        graphs.append([(renamed[a], renamed[b]) for a, b in dice.sample(graph, 6)])
    orders = list(itertools.permutations(range(6)))
    least = [str(min(sorted((o[a], o[b]) for a, b in g) for o in orders)) for g in graphs]
    found = [
        likeness(formula("QF_LIA", *(("<=", names[a], names[b]) for a, b in g))) for g in graphs
    ]
    assert (
        len(graphs) > len(set(least)) == len(set(found)) == len({*zip(least, found, strict=True)})
    )
