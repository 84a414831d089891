"""Small line and dot charts as SVG text, which needs no script, font or other file."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from html import escape

# Okabe and Ito's colours, which stay apart under colour blindness.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9")
_DASHES = ("none", "2 3", "8 3 2 3")
_LEFT, _RIGHT, _TOP, _BOTTOM = 62, 20, 32, 46
_LEGEND_LINE, _LETTER = 18, 7


@dataclass(frozen=True, slots=True)
class Axis:
    label: str
    low: float
    high: float
    logarithmic: bool = False

    @staticmethod
    def decades(label: str, values: Iterable[float]) -> Axis:
        """A logarithmic axis that starts at a power of ten, and holds the positive `values`."""
        positive = [value for value in values if value > 0] or [1.0]
        low = 10.0 ** math.floor(math.log10(min(positive)))
        return Axis(label, low, max(max(positive) * 1.25, low * 10), logarithmic=True)

    def share(self, value: float) -> float:
        """How far along the axis `value` is, from 0 to 1."""
        value = min(max(value, self.low), self.high)
        if self.logarithmic:
            return math.log(value / self.low) / math.log(self.high / self.low)
        return (value - self.low) / (self.high - self.low)

    def ticks(self) -> list[float]:
        if self.logarithmic:
            first, last = round(math.log10(self.low)), math.floor(math.log10(self.high) + 1e-9)
            return [10.0**power for power in range(first, last + 1)]
        steps = (digit * 10**power for power in range(12) for digit in (1, 2, 5))
        step = next(step for step in steps if step * 8 >= self.high - self.low)
        return [float(tick) for tick in range(int(self.low), int(self.high) + 1, step)]


class Chart:
    def __init__(self, title: str, x: Axis, y: Axis, width: int = 380, height: int = 360) -> None:
        self._title, self._x, self._y = title, x, y
        self._width, self._height = width, height
        self._marks: list[str] = []
        self._legend: list[tuple[str, str]] = []

    def line(self, name: str, points: Sequence[tuple[float, float]], style: int | None) -> None:
        """`style` numbers a series; `None` is a grey line of reference."""
        if style is None:
            stroke = 'stroke="#555" stroke-dasharray="5 4" stroke-width="1.2"'
        else:
            dash = _DASHES[style // len(COLOURS) % len(_DASHES)]
            stroke = f'stroke="{_colour(style)}" stroke-dasharray="{dash}" stroke-width="2"'
        path = " ".join(dict.fromkeys("{:.1f},{:.1f}".format(*self._at(*each)) for each in points))
        self._marks.append(f'<polyline points="{path}" fill="none" {stroke}/>')
        if name:
            self._legend.append((name, stroke))

    def dot(self, x: float, y: float, tip: str, style: int, hollow: bool = False) -> None:
        left, top = self._at(x, y)
        self._marks.append(
            f'<circle cx="{left:.1f}" cy="{top:.1f}" r="3" stroke="{_colour(style)}" '
            f'fill="{"#fff" if hollow else _colour(style)}" fill-opacity="0.6">'
            f"<title>{escape(tip)}</title></circle>"
        )

    def size(self) -> tuple[int, int]:
        legend = max((36 + _LETTER * len(name) for name, _ in self._legend), default=0)
        return self._width + legend, self._height

    def svg(self, left: int = 0, top: int = 0) -> str:
        width, height = self.size()
        parts = [
            f'<svg xmlns="http://www.w3.org/2000/svg" x="{left}" y="{top}" width="{width}" '
            f'height="{height}" viewBox="0 0 {width} {height}" font-family="sans-serif" '
            f'font-size="12" fill="#222" role="img" aria-label="{escape(self._title)}">',
            f'<rect width="{width}" height="{height}" fill="#fff"/>',
            *self._frame(),
            *self._marks,
        ]
        for row, (name, stroke) in enumerate(self._legend):
            y = _TOP + 8 + row * _LEGEND_LINE
            parts.append(f'<path d="M{self._width - 6} {y}h24" {stroke}/>')
            parts.append(_text(self._width + 24, y + 4, name, "start"))
        return "\n".join([*parts, "</svg>\n"])

    def _frame(self) -> Iterable[str]:
        right, bottom = self._width - _RIGHT, self._height - _BOTTOM
        for tick in self._x.ticks():
            x, _ = self._at(tick, self._y.low)
            yield f'<path d="M{x:.1f} {_TOP}V{bottom}" stroke="#e3e3e3"/>'
            yield _text(x, bottom + 16, f"{tick:g}")
        for tick in self._y.ticks():
            _, y = self._at(self._x.low, tick)
            yield f'<path d="M{_LEFT} {y:.1f}H{right}" stroke="#e3e3e3"/>'
            yield _text(_LEFT - 6, y + 4, f"{tick:g}", "end")
        yield f'<path d="M{_LEFT} {_TOP}V{bottom}H{right}" fill="none" stroke="#777"/>'
        centre, middle = (_LEFT + right) / 2, (_TOP + bottom) / 2
        yield f'<g font-weight="bold">{_text(centre, 18, self._title)}</g>'
        yield _text(centre, self._height - 10, self._x.label)
        yield f'<g transform="rotate(-90)">{_text(-middle, 14, self._y.label)}</g>'

    def _at(self, x: float, y: float) -> tuple[float, float]:
        across, up = self._width - _LEFT - _RIGHT, self._height - _TOP - _BOTTOM
        return _LEFT + self._x.share(x) * across, _TOP + (1 - self._y.share(y)) * up


def _colour(style: int) -> str:
    return COLOURS[style % len(COLOURS)]


def _text(x: float, y: float, words: str, anchor: str = "middle") -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}">{escape(words)}</text>'
