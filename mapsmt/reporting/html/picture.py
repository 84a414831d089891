"""Two threads side by side, from the barrier before a finding to the barrier after it.

Time runs down. The two accesses of a race stand level, since nothing orders them.
"""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from mapsmt.core.language import words
from mapsmt.core.report import Divergence, Race, RaceAccess, Step
from mapsmt.reporting import wording
from mapsmt.reporting.html.markup import Markup, element
from mapsmt.reporting.problems import Finding

_BOX, _BETWEEN, _HEIGHT, _ROW, _HEAD = 196, 44, 36, 50, 30
_WIDTH = 2 * _BOX + _BETWEEN
_LETTERS = 28
_NAMES = {
    "start": "start of the kernel", "end": "end of the {thread}", "grid": "barrier of the grid",
    "block": "barrier of the {block}", "warp": "barrier of the {warp}",
}  # fmt: skip


class _Box(NamedTuple):
    style: str
    text: str
    detail: str = ""


class _Lane(NamedTuple):
    title: str
    boxes: Sequence[_Box]
    level: int
    """The box that stands level with its like in the other lane."""


def picture(finding: Finding) -> Markup:
    lanes = _parting(finding) if isinstance(finding, Divergence) else _racing(finding)
    level = max(lane.level for lane in lanes)
    last = level + max(len(lane.boxes) - lane.level - 1 for lane in lanes)
    placed = [_placed(lane, level, last) for lane in lanes]
    parts = []
    for side, lane in enumerate(lanes):
        x = _left(side) + _BOX // 2
        parts.append(_text(lane.title, x, 16, f"title side{side}"))
        track = f"M{x} {_HEAD - 8}V{_top(max(placed[side])) + _HEIGHT // 2}"
        parts.append(element("path", d=track, class_=f"track side{side}"))
    if isinstance(finding, Race):
        zigzag = f"M{_BOX} {_top(level) + _HEIGHT // 2}h8l5-9 9 18 9-18 5 9h8"
        parts.append(element("path", d=zigzag, class_="clash"))
    for row in range(last + 1):
        boxes = [rows.get(row) for rows in placed]
        if boxes[0] and boxes[0] == boxes[1] and boxes[0].style == "bar":
            parts.append(_box(boxes[0], 0, row, _WIDTH, ""))
        else:
            parts += [_box(b, _left(n), row, _BOX, f"side{n}") for n, b in enumerate(boxes) if b]
    size = f"-2 0 {_WIDTH + 4} {_top(last) + _HEIGHT + 4}"
    label = f"The paths of {lanes[0].title} and {lanes[1].title}"
    return element("svg", *parts, viewBox=size, role="img", aria_label=label)


def _placed(lane: _Lane, level: int, last: int) -> dict[int, _Box]:
    """The barriers at the ends go to the first and the last row."""
    rows = [level - lane.level + n for n in range(len(lane.boxes))]
    if lane.boxes[0].style == "bar" and lane.level:
        rows[0] = 0
    if lane.boxes[-1].style == "bar" and lane.level < len(rows) - 1:
        rows[-1] = last
    return dict(zip(rows, lane.boxes, strict=True))


def _racing(race: Race) -> list[_Lane]:
    lanes = []
    for access in race.accesses:
        boxes = list(_boxes(race, access))
        level = next(n for n, box in enumerate(boxes) if box.style == "racing")
        lanes.append(_Lane(wording.who(race, access), boxes, level))
    return lanes


def _boxes(race: Race, access: RaceAccess) -> Iterator[_Box]:
    """With no replay to tell, there is the access alone."""
    own = Step(
        kind=access.mode, file=access.file, line=access.line, index=access.index, racing=True
    )
    path = access.path if any(step.racing for step in access.path) else [own]
    for position, step in enumerate(path):
        if step.skipped:
            yield _Box("skip", f"{step.skipped} more")
        where = f"line {step.line}" if step.file == access.file else _short(step)
        turns = f", turn {', '.join(map(str, step.turns))}" if step.turns else ""
        detail = where + turns if step.line else ""
        if step.kind in _NAMES:
            orders = position in (0, len(path) - 1)
            name = _NAMES[step.kind].format(**words(race.language)._asdict())
            yield _Box("bar" if orders else "passed", name, detail)
        else:
            text = f"{step.kind} {wording.location(race, step.index)}"
            yield _Box("racing" if step.racing else "access", text, detail)


def _short(step: Step) -> str:
    return f"{os.path.basename(step.file)}:{step.line}"


def _parting(divergence: Divergence) -> list[_Lane]:
    first, second = wording.parted(divergence)
    other = _Box("passed", "arrive otherwise" if divergence.is_alone else "goes another way")
    return [
        _Lane(first, [_Box("racing", "waits at the barrier", f"line {divergence.line}")], 0),
        _Lane("the others" if divergence.is_alone else second, [other], 0),
    ]


def _left(side: int) -> int:
    return side * (_BOX + _BETWEEN)


def _top(row: int) -> int:
    return _HEAD + row * _ROW


def _box(box: _Box, x: int, row: int, width: int, side: str) -> Markup:
    y, middle = _top(row), x + width // 2
    parts = [
        element("title", ", ".join(filter(None, [box.text, box.detail]))),
        element("rect", x=x, y=y, width=width, height=_HEIGHT, rx=6),
        _text(box.text, middle, y + (15 if box.detail else 22), "what"),
        _text(box.detail, middle, y + 29, "where"),
    ]
    return element("g", *parts, class_=f"{box.style} {side}".strip())


def _text(text: str, x: int, y: int, style: str) -> Markup:
    half = _LETTERS // 2
    fitted = text if len(text) <= _LETTERS else f"{text[: half - 1]}\u2026{text[-half:]}"
    return element("text", fitted, x=x, y=y, class_=style)
