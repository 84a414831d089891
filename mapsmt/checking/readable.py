"""A kernel's report in the terms of its source: its language's words, its names and its types.

The `parameters` and `inputs` of a witness stay as the interpreter takes them, and `readable` is
added beside them.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from functools import cached_property
from typing import TypeVar

from mapsmt.checking.hints import caller, chosen_block
from mapsmt.checking.source_names import SourceNames
from mapsmt.core import kernel as k
from mapsmt.core.expressions import names
from mapsmt.core.floats import FORMATS
from mapsmt.core.interface import Fetch
from mapsmt.core.language import spoken, words
from mapsmt.core.report import Divergence, KernelReport, Note, Race, Readable
from mapsmt.core.signature import ANONYMOUS, HOST, Scope, Space
from mapsmt.frontend.cxx.syntax.prelude import is_prelude, without_own_names

Finding = TypeVar("Finding", Race, Divergence)
_Table = Mapping[tuple[int, ...], int]
_OUTSIDE = re.compile(r"\?(.*) from outside")


def in_source_terms(report: KernelReport, kernel: k.Kernel) -> KernelReport:
    if not kernel.language:
        return report
    terms = _Terms(kernel)
    return replace(
        report,
        races=tuple(map(terms.race, report.races)),
        divergences=tuple(map(terms.finding, report.divergences)),
        unknown=terms.notes(report.unknown),
        assumptions=terms.sentences(report.assumptions),
        unless=terms.conditions(report.unless),
        wave=kernel.wave,
    )


def listed_notes(kernel: k.Kernel) -> tuple[str, ...]:
    """The notes of its signature, as they stand among the assumptions of its report."""
    return _Terms(kernel).sentences(kernel.signature.notes)


class _Terms:
    def __init__(self, kernel: k.Kernel) -> None:
        self._kernel, self._signature = kernel, kernel.signature
        self._names = SourceNames(kernel.signature)

    def conditions(self, texts: Iterable[str]) -> tuple[str, ...]:
        """They keep the names that `--assume` takes."""
        return tuple(spoken(text, self._kernel.language) for text in texts)

    def sentences(self, texts: Iterable[str]) -> tuple[str, ...]:
        return self.conditions(map(self._said, texts))

    def notes(self, notes: Iterable[Note]) -> tuple[Note, ...]:
        """A place in the stand-in for a library means nothing to the user."""
        placed = (Note.at(self._kernel.span, n.message) if is_prelude(n.file) else n for n in notes)
        return tuple(dict.fromkeys(replace(n, message=self._said(n.message)) for n in placed))

    def _said(self, text: str) -> str:
        return without_own_names(self._names.within(text))

    def race(self, race: Race) -> Race:
        race = self.finding(race)
        array = self._names.array(race.array) if race.array.startswith("*") else None
        element = array.type.target.size if array and array.type and array.type.target else 1
        name = array.text if array else race.array
        assert race.readable
        return replace(
            race,
            readable=replace(race.readable, array=name, element=element),
            hints=(*self.sentences(chosen_block(race, self._kernel)), *caller(self._kernel)),
            unless=self.conditions(race.unless),
            needs=self.sentences(race.needs),
        )

    def finding(self, finding: Finding) -> Finding:
        addresses: Mapping[str, int] = finding.addresses if isinstance(finding, Race) else {}
        readable = Readable.of(
            list(self._parameters(finding.parameters)),
            {self._names.array(name).text: at for name, at in addresses.items()},
            self._inputs(finding),
        )
        host = (
            f"{label} = {finding.parameters[name]}"
            for name, label in self._names.host.items()
            if name in finding.parameters and label.rstrip("'") != ANONYMOUS
        )
        return replace(
            finding,
            language=self._kernel.language,
            readable=replace(readable, host=tuple(host)),
            abstracted=self.notes(finding.abstracted),
            hints=self.sentences(finding.hints),
        )

    @cached_property
    def _mentioned(self) -> set[str]:
        parts = (part for each in k.statements(self._kernel.body) for part in k.expressions(each))
        return {*names(*parts, *(each.condition for each in self._signature.assumptions))}

    def _parameters(self, values: Mapping[str, int | float]) -> Iterator[str]:
        """An argument that the kernel never looks at may be anything."""
        for name, value in values.items():
            if name in self._names.parameters:
                label, of = self._names.parameters[name]
                bits = FORMATS[of.kind].encode(value) if isinstance(value, float) else value
                if name in self._mentioned:
                    yield f"{label} = {of.shown(bits)}"
            elif not name.startswith(HOST):
                yield f"{name} = {value}"

    def _inputs(self, finding: Race | Divergence) -> list[str]:
        """Integers come first, since they are what places an access."""
        found: list[tuple[bool, str]] = []
        for name, cells in finding.inputs.items():
            table = {tuple(int(i) for i in at.split(",") if i): n for at, n in cells.items()}
            if not name.startswith("?"):
                found += self._memory(name, table)
            elif finding.status == "proven":  # No run bears out a suspect's guesses.
                found += ((True, text) for text in self._outside_memory(name, table))
        return [text for _, text in sorted(dict.fromkeys(found), key=lambda each: each[0])]

    def _memory(self, name: str, table: _Table) -> Iterator[tuple[bool, str]]:
        array, (label, of) = self._signature.array(name), self._names.array(name)
        state = " (uninitialised)" * (array.space in (Space.PRIVATE, Space.SHARED))
        if of is None:
            yield from ((False, f"{_at(label, at)} = {n}{state}") for at, n in table.items())
            return
        data = {
            index[-1] * array.unit + byte: value >> 8 * byte & 0xFF
            for index, value in table.items()
            for byte in range(array.unit)
        }
        end = None
        for offset in sorted(data):
            if data[offset] and (end is None or offset >= end):
                text, part = self._names.scalar(name, offset)
                end = part.offset + part.type.size
                own = bytes(data.get(at, 0) for at in range(part.offset, end))
                value = part.type.shown(int.from_bytes(own, "little"))
                yield part.type.kind in FORMATS, f"{text} = {value}{state}"

    def _outside_memory(self, name: str, table: _Table) -> Iterator[str]:
        if flag := _OUTSIDE.fullmatch(name):
            label = self._names.array(flag[1]).text
            yield from (f"{_at(label, at)} = {n} (set from outside)" for at, n in table.items())
        elif fetch := self._fetches.get(name[1:]):
            yield from (_fetched(fetch, at, bits) for at, bits in table.items())
        elif havoc := self._havocs.get(name[1:]):
            what = without_own_names(havoc.reason)
            for at, value in table.items():
                yield f"{what} on line {havoc.span.line}{self._whose(havoc, at)} = {value}"

    def _whose(self, havoc: k.Havoc, arguments: tuple[int, ...]) -> str:
        """`arguments` are the coordinates of those who share the value, then the loops' turns."""
        own, axes = words(self._kernel.language), self._signature.coordinates(havoc.scope)
        who, turns = arguments[: len(axes)], arguments[len(axes) :]
        thread, block = who[:-3], who[-3:]
        parts = [f"{own.thread} {_point(thread)}"] if havoc.scope is Scope.THREAD else []
        parts += [f"{own.block} {_point(block)}"] * any(block)
        parts += [f"iteration {_point(turns)}"] * any(turns)
        return f" ({', '.join(parts)})" if parts else ""

    @cached_property
    def _fetches(self) -> dict[str, Fetch]:
        return dict(self._signature.interface.fetches) if self._signature.interface else {}

    @cached_property
    def _havocs(self) -> dict[str, k.Havoc]:
        return {name: havoc for havoc, name in k.havoc_names(self._kernel.body).items()}


def _at(name: str, index: Iterable[int]) -> str:
    return name + "".join(f"[{each}]" for each in index)


def _point(coordinates: tuple[int, ...]) -> str:
    return str(coordinates) if any(coordinates[1:]) else str(sum(coordinates))


def _fetched(fetch: Fetch, arguments: tuple[int, ...], bits: int) -> str:
    shown = (of.shown(value) for of, value in zip(fetch.arguments, arguments, strict=False))
    listed = ", ".join(filter(None, [fetch.image, *shown]))
    return f"{fetch.function}({listed}){fetch.component} = {fetch.type.shown(bits)}"
