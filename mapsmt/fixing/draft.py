"""Files with barriers inserted, in memory, and where each place of the old text has moved."""

from __future__ import annotations

import itertools
import os
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import NamedTuple

from mapsmt.core.extents import Point
from mapsmt.core.language import Language
from mapsmt.core.report import Edit, Insertion
from mapsmt.fixing.editing import Piece, inserted, pieces
from mapsmt.fixing.source import Source
from mapsmt.fixing.spelling import spelt


class Spot(NamedTuple):
    """One side of a statement, by the real path of its file. It takes one barrier at most."""

    file: str
    line: int
    column: int
    side: str


def spot_of(barrier: Insertion) -> Spot:
    return Spot(os.path.realpath(barrier.file), barrier.line, barrier.column, barrier.side)


class Draft:
    def __init__(
        self, sources: Mapping[str, Source], wanted: Iterable[tuple[Insertion, Language]]
    ) -> None:
        """`sources` are by real path. Raises `NoPlaceError`."""
        self._sources = sources
        self.barriers: dict[Spot, tuple[Insertion, Language]] = {}
        for barrier, language in wanted:
            other, spoken = self.barriers.get(spot_of(barrier), (barrier, language))
            # A file that is built both ways has to compile both ways.
            scope = "block" if spoken != language else other.scope
            both = _joined(barrier, replace(other, scope=scope))
            self.barriers[spot_of(barrier)] = both, "hip" if spoken != language else language
        self._pieces = self._pieces_for(self.barriers)
        self.files: dict[str, bytes] = {}
        self.stretches: dict[Spot, tuple[Point, Point]] = {}
        """Where each barrier's text starts and ends in the edited file."""
        self._edited: dict[str, Source] = {}
        for file, own in self._pieces.items():
            self.files[file] = sources[file].encoded(inserted(sources[file].text, own))
            edited = self._edited[file] = Source(self.files[file], is_c=False)
            shifts = itertools.accumulate((len(piece.text) for piece in own), initial=0)
            for piece, shift in zip(own, shifts, strict=False):
                if piece.barrier:
                    start = piece.offset + shift
                    ends = edited.point(start), edited.point(start + len(piece.text))
                    self.stretches[spot_of(piece.barrier)] = ends

    def _pieces_for(self, spots: Iterable[Spot]) -> dict[str, list[Piece]]:
        lines: dict[str, dict[Insertion, tuple[str, ...]]] = defaultdict(dict)
        is_c = {}
        for spot in spots:
            barrier, language = self.barriers[spot]
            lines[spot.file][barrier], is_c[spot.file] = spelt(barrier, language), bool(language)
        return {file: pieces(self._sources[file], own, is_c[file]) for file, own in lines.items()}

    def edits(self, spots: Iterable[Spot]) -> tuple[Edit, ...]:
        """Of the old text, for these barriers alone."""
        found = []
        for file, own in self._pieces_for(spots).items():
            shown = next(piece.barrier.file for piece in own if piece.barrier)
            for offset, group in itertools.groupby(own, key=lambda piece: piece.offset):
                text = "".join(piece.text for piece in group)
                found.append(Edit(shown, *self._sources[file].point(offset), text))
        return tuple(found)

    def new_line(self, file: str, point: Point) -> int:
        """The line to which a place has moved."""
        file = os.path.realpath(file)
        if file not in self._pieces:
            return point[0]
        offset = self._sources[file].offset(point)
        shift = sum(len(piece.text) for piece in self._pieces[file] if piece.offset <= offset)
        return self._edited[file].point(offset + shift)[0]

    def old_line(self, file: str, line: int) -> int:
        """The line from which a line has come."""
        file = os.path.realpath(file)
        if file not in self._pieces:
            return line
        offset = self._edited[file].offset((line, 1))
        for piece in self._pieces[file]:
            offset -= min(max(offset - piece.offset, 0), len(piece.text))
        return self._sources[file].point(offset)[0]


def _joined(one: Insertion, other: Insertion) -> Insertion:
    """A barrier that does what both do."""
    is_warp = one.scope == other.scope == "warp" and one.mask == other.mask
    return replace(
        other,
        scope="warp" if is_warp else "block",
        mask=one.mask if is_warp else None,
        memory=tuple(sorted({*one.memory, *other.memory})),
        on_host=one.on_host or other.on_host,
    )
