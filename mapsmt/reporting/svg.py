"""A diagram as SVG, with no need for Graphviz.

Control flow is structured, so the boxes stand like the lines of a listing. Jumps forward run down
the right side and jumps back up the left, each in a lane of its own.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from html import escape

from mapsmt.reporting.diagram import FILLS, PHASE_COLOURS, Arrow, Box, Diagram
from mapsmt.reporting.snippets import count

_CHARACTER = 8
_HEIGHT, _ROW, _INDENT = 26, 46, 24
_LANE, _LABEL, _MARGIN, _HEADING = 14, 46, 16, 44
_MOST_CHIPS = 8
_STYLE = (
    "text{font:13px ui-monospace,Menlo,Consolas,'DejaVu Sans Mono',monospace;fill:#1b2530}"
    ".title{font-weight:bold}.light{fill:#fff}.faint{fill:#66727f;font-size:11px}"
    ".arrow{fill:none;stroke:#66727f;stroke-width:1.3;marker-end:url(#head)}"
)
_HEAD = (
    '<marker id="head" viewBox="0 0 8 8" refX="8" refY="4" markerWidth="6" markerHeight="6" '
    'orient="auto"><path d="M0 0L8 4L0 8z" fill="#66727f"/></marker>'
)


def render_svg(diagrams: Sequence[Diagram]) -> str:
    parts: list[str] = []
    width = height = 0
    for sheet in map(_Sheet, diagrams):
        parts += [f'<g transform="translate(0 {height})">', *sheet.elements(), "</g>"]
        width, height = max(width, sheet.width), height + sheet.height
    opening = (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        f'viewBox="0 0 {width} {height}"><style>{_STYLE}</style><defs>{_HEAD}</defs>'
    )
    return "\n".join([opening, '<rect width="100%" height="100%" fill="#fff"/>', *parts, "</svg>"])


def _lanes(arrows: list[Arrow]) -> dict[int, int]:
    """A lane for each target, which the arrows to it share. Short jumps get the inner lanes."""
    rows: dict[int, list[int]] = defaultdict(list)
    for source, target, _ in arrows:
        rows[target] += [source, target]
    lanes: dict[int, int] = {}
    taken: dict[int, set[int]] = defaultdict(set)
    for target in sorted(rows, key=lambda target: max(rows[target]) - min(rows[target])):
        crossed = range(min(rows[target]), max(rows[target]) + 1)
        used = set[int]().union(*(taken[row] for row in crossed))
        lanes[target] = next(lane for lane in range(len(used) + 1) if lane not in used)
        for row in crossed:
            taken[row].add(lanes[target])
    return lanes


def _chips(box: Box) -> list[tuple[str, str]]:
    lead = "opens " if box.kind == "barrier" else ""
    chips = [(f"{lead}phase {n}", PHASE_COLOURS[n % len(PHASE_COLOURS)]) for n in box.phases]
    if len(chips) > _MOST_CHIPS:
        return [*chips[:_MOST_CHIPS], (f"and {len(chips) - _MOST_CHIPS} more", "#66727f")]
    return chips


def _chip_width(text: str) -> int:
    return len(text) * _CHARACTER + 12


class _Sheet:
    def __init__(self, diagram: Diagram) -> None:
        self._diagram = diagram
        self._title = f"{diagram.title}: {count(len(diagram.phases), 'phase')}"
        boxes, arrows = diagram.boxes, diagram.arrows
        self._back = _lanes([a for a in arrows if a.target <= a.source])
        self._forward = _lanes([a for a in arrows if a.target > a.source + 1])
        self._gutter = _MARGIN + _CHARACTER * max(len(str(box.line)) for box in boxes)
        self._left = self._gutter + self._room(self._back)
        widths = (box.depth * _INDENT + len(box.text) * _CHARACTER + 24 for box in boxes)
        self._right = self._left + max(120, *widths)
        self._legend = self._right + self._room(self._forward)
        chips = max(sum(_chip_width(text) + 4 for text, _ in _chips(box)) for box in boxes)
        self.width = max(self._legend + chips, _MARGIN + len(self._title) * _CHARACTER) + _MARGIN
        self.height = _HEADING + len(boxes) * _ROW

    @staticmethod
    def _room(lanes: dict[int, int]) -> int:
        return _MARGIN + (_LABEL + _LANE * max(lanes.values()) if lanes else 0)

    def elements(self) -> Iterator[str]:
        yield f'<text class="title" x="{_MARGIN}" y="26">{escape(self._title)}</text>'
        for arrow in self._diagram.arrows:
            yield from self._arrow(arrow)
        for row, box in enumerate(self._diagram.boxes):
            yield from self._box(row, box)

    def _corner(self, row: int) -> tuple[int, int]:
        return self._left + self._diagram.boxes[row].depth * _INDENT, _HEADING + row * _ROW

    def _box(self, row: int, box: Box) -> Iterator[str]:
        x, y = self._corner(row)
        ink = ' class="light"' * (box.kind == "barrier")
        yield (
            f'<rect x="{x}" y="{y}" width="{self._right - x}" height="{_HEIGHT}" rx="5" '
            f'fill="{FILLS[box.kind]}" stroke="#8793a0"/>'
            f'<text{ink} x="{x + 10}" y="{y + 17}">{escape(box.text)}</text>'
        )
        if box.line:
            place = f'x="{self._gutter}" y="{y + 17}" text-anchor="end"'
            yield f'<text class="faint" {place}>{box.line}</text>'
        x = self._legend
        for text, colour in _chips(box):
            yield (
                f'<rect x="{x}" y="{y + 3}" width="{_chip_width(text)}" height="20" rx="10" '
                f'fill="{colour}"/><text class="light" x="{x + 7}" y="{y + 17}">{text}</text>'
            )
            x += _chip_width(text) + 4

    def _arrow(self, arrow: Arrow) -> Iterator[str]:
        source, target, label = arrow
        (x1, y1), (x2, y2) = self._corner(source), self._corner(target)
        # A jump leaves low on a box's side and arrives high, so that the two never share a line.
        leaves, arrives, dashes = y1 + _HEIGHT - 6, y2 + 6, ""
        if target == source + 1:
            x = max(x1, x2) + 18
            path, text_at = f"M{x} {y1 + _HEIGHT}V{y2}", (x + 8, y2 - 6)
        elif target > source:
            lane = self._right + _LABEL + _LANE * self._forward[target]
            path = f"M{self._right} {leaves}H{lane}V{arrives}H{self._right}"
            text_at = self._right + 6, leaves + 12
        else:
            lane = self._left - _LABEL - _LANE * self._back[target]
            path, text_at = f"M{x1} {leaves}H{lane}V{arrives}H{x2}", (x1 - 34, leaves + 12)
            dashes = ' stroke-dasharray="5 3"'
        yield f'<path class="arrow" d="{path}"{dashes}/>'
        if label:
            yield f'<text class="faint" x="{text_at[0]}" y="{text_at[1]}">{label}</text>'
