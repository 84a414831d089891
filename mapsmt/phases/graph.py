"""The control-flow graph, cut at the barriers. A phase is what a barrier reaches in it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, TypeAlias

import networkx as nx

from mapsmt.algebra.logic import FALSE
from mapsmt.phases.flow import Flow
from mapsmt.phases.levels import Level
from mapsmt.phases.nodes import Barrier, Body, Branch, Gate, Node, Repeat, Touch

ENTRY, EXIT = "entry", "exit"
Vertex: TypeAlias = Node | str
Edge: TypeAlias = tuple[Vertex, str]
"""Where an edge starts, and its label."""
if TYPE_CHECKING:
    Graph: TypeAlias = nx.DiGraph[Vertex]


@dataclass(frozen=True, slots=True)
class Phase:
    number: int
    opening: Barrier | None
    """`None` is the entry, which counts as a barrier."""
    touches: tuple[Touch, ...]
    """The accesses that a path with no barrier leads to, in program order."""
    closing: tuple[Barrier, ...]


class Splitting:
    """The graph of a flow, and its phases at one level.

    The vertices are `ENTRY`, `EXIT` and the flow's nodes, in program order; each node has the
    `statement` that it came from. An edge has a `label`: "", "then", "else", "turn", "done" or
    "back".
    """

    def __init__(self, flow: Flow, level: Level) -> None:
        self.flow, self.level = flow, level
        self.graph: Graph = nx.DiGraph()
        self.graph.add_node(ENTRY)
        self._join(self._body(flow.body, [(ENTRY, "")]), EXIT)
        barriers = [v for v in self.graph if isinstance(v, Barrier) and level.cuts(v.statement)]
        self._position = {vertex: position for position, vertex in enumerate(self.graph)}
        self._barriers = set(barriers)
        self._cut: Graph = nx.DiGraph()
        self._cut.add_nodes_from(self.graph)
        self._cut.add_edges_from(edge for edge in self.graph.edges if edge[1] not in self._barriers)
        self.phases = tuple(self._phase(n, opening) for n, opening in enumerate([None, *barriers]))

    def _join(self, edges: list[Edge], target: Vertex, label: str = "") -> None:
        self.graph.add_node(target)
        for source, own_label in edges:
            self.graph.add_edge(source, target, label=own_label or label)

    def _body(self, body: Body, edges: list[Edge]) -> list[Edge]:
        """Add `body` behind `edges`, and return the edges that leave it."""
        for node in body:
            self._join(edges, node)
            match node:
                case Branch():
                    then = self._body(node.then, [(node, "then")])
                    edges = then + self._body(node.otherwise, [(node, "else")])
                case Repeat():
                    self._join(self._body(node.body, [(node, "turn")]), node, "back")
                    edges = [(node, "done")]
                case Gate(condition=condition) if condition is FALSE:
                    edges = []
                case _:
                    edges = [(node, "")]
        return edges

    def _phase(self, number: int, opening: Barrier | None) -> Phase:
        reached = list(nx.dfs_preorder_nodes(self._cut, opening or ENTRY))
        following = {after for vertex in reached for after in self.graph.successors(vertex)}
        ordered = sorted(following, key=self._position.__getitem__)
        touches = [vertex for vertex in ordered if isinstance(vertex, Touch)]
        closing = [v for v in ordered if isinstance(v, Barrier) and v in self._barriers]
        return Phase(number, opening, tuple(touches), tuple(closing))
