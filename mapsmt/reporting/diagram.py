"""The phases of a protocol as boxes and arrows, and those as text and as DOT."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

from mapsmt.core import protocol as p
from mapsmt.frontend.text.printer import print_heads
from mapsmt.phases import Splitting
from mapsmt.phases.graph import ENTRY, Vertex
from mapsmt.phases.nodes import Body, Branch, Gate, Repeat, Touch
from mapsmt.reporting.snippets import count, printable

Kind: TypeAlias = Literal["barrier", "read", "write", "control"]

FILLS = {"barrier": "#26323f", "read": "#e3f0fb", "write": "#fde8dc", "control": "#ffffff"}
PHASE_COLOURS = ("#0b6bcb", "#b4470b", "#1a7f4b", "#8a3fb8", "#8a6d00", "#0a7f8c", "#c2286e")
_WIDEST = 72


@dataclass(frozen=True, slots=True)
class Box:
    kind: Kind
    text: str
    line: int
    depth: int
    phases: tuple[int, ...]
    """The phase that a barrier opens, or those in which an access can happen."""


class Arrow(NamedTuple):
    source: int
    target: int
    label: str


class PhaseBoxes(NamedTuple):
    opening: Box
    accesses: list[Box]


@dataclass(frozen=True, slots=True)
class Diagram:
    title: str
    boxes: list[Box]
    """In program order."""
    arrows: list[Arrow]
    phases: list[PhaseBoxes]


def draw(title: str, splitting: Splitting) -> Diagram:
    heads = print_heads(splitting.flow.protocol)
    depths = _depths(splitting.flow.body)
    openers = {phase.opening or ENTRY: phase for phase in splitting.phases}
    numbers: dict[Vertex, list[int]] = defaultdict(list)
    for opener, phase in openers.items():
        for member in (opener, *phase.touches):
            numbers[member].append(phase.number)

    def box(vertex: Vertex) -> Box:
        kind: Kind = "barrier" if vertex in openers else "control"
        if isinstance(vertex, str):
            return Box(kind, vertex, 0, 0, tuple(numbers[vertex]))
        if isinstance(vertex, Touch):
            kind = "read" if vertex.statement.mode is p.Mode.READ else "write"
        text = printable(heads[id(vertex.statement)])
        if isinstance(vertex, Branch) and isinstance(vertex.statement, p.Sync):
            text = "if the mask holds both threads"
        text = text if len(text) <= _WIDEST else text[: _WIDEST - 3] + "..."
        return Box(kind, text, vertex.statement.span.line, depths[vertex], tuple(numbers[vertex]))

    graph = splitting.graph
    boxes = {vertex: box(vertex) for vertex in graph if not _is_implicit(vertex)}
    rows = {vertex: row for row, vertex in enumerate(boxes)}
    arrows = []
    for source in boxes:
        for target, data in graph[source].items():
            label = data["label"]
            while target not in boxes and graph[target]:
                ((target, data),) = graph[target].items()
                label = label or data["label"]
            if target in boxes:
                arrows.append(Arrow(rows[source], rows[target], label))
    phases = [
        PhaseBoxes(boxes[opener], [boxes[touch] for touch in phase.touches])
        for opener, phase in openers.items()
    ]
    return Diagram(printable(title), list(boxes.values()), arrows, phases)


def _is_implicit(vertex: Vertex) -> bool:
    """A gate that the user did not write, such as the one that rules out division by zero."""
    return isinstance(vertex, Gate) and not isinstance(vertex.statement, p.Assume | p.Return)


def _depths(body: Body) -> dict[Vertex, int]:
    depths: dict[Vertex, int] = {}
    rest = [(node, 0) for node in body]
    while rest:
        node, depth = rest.pop()
        depths[node] = depth
        if isinstance(node, Branch | Repeat):
            inner = node.body if isinstance(node, Repeat) else node.then + node.otherwise
            rest += [(child, depth + 1) for child in inner]
    return depths


def render_text(diagrams: Sequence[Diagram]) -> str:
    blocks = []
    for diagram in diagrams:
        blocks.append(f"{diagram.title}: {count(len(diagram.phases), 'phase')}")
        width = max(len(str(box.line)) for box in diagram.boxes)
        for number, (opening, accesses) in enumerate(diagram.phases):
            place = f" at line {opening.line}" if opening.line else ""
            start = f"`{opening.text}`{place}" if number else "the entry"
            lines = [f"  {box.line:>{width}} | {box.text}" for box in accesses] or ["  no access"]
            blocks.append("\n".join([f"phase {number}, from {start}", *lines]))
    return "\n\n".join(blocks)


def render_dot(diagrams: Sequence[Diagram]) -> str:
    lines = ["digraph phases {", '  node [shape=box, style="filled,rounded", fontname=monospace];']
    for number, diagram in enumerate(diagrams):
        lines += [f"  subgraph cluster_{number} {{", f"    label={_dot_string(diagram.title)};"]
        for row, box in enumerate(diagram.boxes):
            place = f"{box.line}: " if box.line else ""
            listed = ", ".join(map(str, box.phases))
            role = f"\n{'opens' if box.kind == 'barrier' else 'in'} phase {listed}" * bool(listed)
            ink = ", fontcolor=white" * (box.kind == "barrier")
            label = _dot_string(place + box.text + role)
            lines.append(
                f'    n{number}_{row} [label={label}, fillcolor="{FILLS[box.kind]}"{ink}];'
            )
        for source, target, label in diagram.arrows:
            dashed = ", style=dashed" * (target <= source)
            lines.append(f'    n{number}_{source} -> n{number}_{target} [label="{label}"{dashed}];')
        lines.append("  }")
    return "\n".join([*lines, "}"])


def _dot_string(text: str) -> str:
    """Graphviz reads both backslash escapes and HTML entities in a label."""
    for old, new in (("\\", "\\\\"), ('"', '\\"'), ("&", "&amp;"), ("\n", "\\n")):
        text = text.replace(old, new)
    return f'"{text}"'
