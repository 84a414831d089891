"""Reads one build of a file for each of its architectures, and then for whatever else it takes to
see the kernels that those leave out."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import replace
from functools import partial

from mapsmt.core import kernel as k
from mapsmt.core.errors import InputError
from mapsmt.core.span import Span
from mapsmt.frontend import instance_budget
from mapsmt.frontend.cxx.dialects import compiler
from mapsmt.frontend.cxx.readings.empty_kernels import Idleness
from mapsmt.frontend.cxx.readings.hidden_kernels import Gap, Hidden
from mapsmt.frontend.cxx.readings.reader import NotCudaError, Reader, Reading, Variant, Wanted

_MAX_FURTHER = 6
"""Readings beyond those of the chosen architectures."""
_Key = tuple[str, Span]


class Variants:
    """`is_own` picks the file whose kernels are worth a switch; `stated` macros are no switches."""

    def __init__(
        self, reader: Reader, wanted: Wanted, is_own: Callable[[str], bool], stated: frozenset[str]
    ) -> None:
        self._reader, self._wanted, self._is_own, self._stated = reader, wanted, is_own, stated
        self.readings: list[Reading] = []
        self.alike: dict[Variant, list[str]] = {}
        """The architectures that each reading stands for."""
        self._further = 0
        self._is_in_part = self._is_continued = False
        """Whether another load reads some of the architectures, and whether the first ones."""

    def read(self, architectures: tuple[str, ...]) -> None:
        self._for_each(architectures, frozenset())
        if self._is_in_part:
            for reading in self.readings if self._is_continued else ():
                reading.programs = [
                    p for p in reading.programs if (p.name, p.span) not in reading.idle
                ]
                reading.idle.clear()
            return self._settle_idle()
        tried: set[frozenset[str]] = {frozenset()}
        while switches := next((s for s in self._switches() if s not in tried), None):
            tried.add(switches)
            if self._further < _MAX_FURTHER:
                self._further += 1
                self._for_each(architectures, switches)
        for base in {each.variant.switches: each for each in self.readings}.values():
            self._for_others(base)
        return self._settle_idle()

    def _for_each(self, architectures: tuple[str, ...], switches: frozenset[str]) -> None:
        first: Reading | None = None
        views: dict[Hashable, Variant] = {}
        wanted = self._unsettled() if switches else self._wanted
        for architecture in architectures:
            variant = Variant(self._reader.dialect, architecture, architectures, switches)
            may_stop = partial(self._may_stop, first)
            if not (switches or instance_budget.current().takes_next(may_stop)):
                self._is_in_part, self._is_continued = True, self._is_continued or first is None
                continue
            if first is None:
                first = self._add(variant, wanted)
                if first is None:
                    return
                if len(architectures) > 1:
                    views[self._view(first, variant)] = variant
            elif (same := views.setdefault(self._view(first, variant), variant)) is not variant:
                self.alike.get(same, []).append(architecture)
            else:
                self._add(variant, wanted)

    def _may_stop(self, first: Reading | None) -> bool:
        """Not where the other architectures are cheap to tell apart, or may show more kernels."""
        if first is None:
            return True
        idle = self._idle()
        is_lacking = self.absent() or any(self._are_idle(span, idle) for _, span in idle)
        return first.computes_with_architecture and (self._is_continued or not is_lacking)

    def _add(self, variant: Variant, wanted: Wanted) -> Reading | None:
        try:
            reading = self._reader.read(variant, wanted)
        except (InputError, NotCudaError):
            if not self.readings or (
                not variant.switches and variant.among == self.readings[0].variant.among
            ):
                raise
            return None  # what nobody asked for need not compile
        self.readings.append(reading)
        self.alike[variant] = [variant.architecture]
        return reading

    def _view(self, base: Reading, variant: Variant) -> Hashable:
        """Equal for the variants under which the file reads the same."""
        if not base.tests_architecture or base.computes_with_architecture:
            return variant.architecture if base.tests_architecture else variant.warp
        skipped = self._reader.parser.skipped(variant.macros, base.files)
        return variant.warp, *((file, *skipped.get(file, ())) for file in base.files)

    # What is still missing

    def _places(self) -> set[Span]:
        return {program.span for reading in self.readings for program in reading.programs}

    def _idle(self) -> dict[_Key, Idleness]:
        """The instances that do nothing in any reading so far."""
        busy = {
            (p.name, p.span)
            for r in self.readings
            for p in r.programs
            if (p.name, p.span) not in r.idle
        }
        return {key: why for r in self.readings for key, why in r.idle.items() if key not in busy}

    def _are_idle(self, function: Span, idle: dict[_Key, Idleness]) -> bool:
        programs = (p for reading in self.readings for p in reading.programs)
        return all((p.name, p.span) in idle for p in programs if p.span == function)

    def _unsettled(self) -> Wanted:
        places, idle = self._places(), self._idle()
        return lambda name, span: (
            self._wanted(name, span) and (span not in places or (name, span) in idle)
        )

    def hidden(self) -> list[Hidden]:
        """The definitions that no reading has."""
        lines = {(span.file, span.line) for span in self._places()}
        found = {
            each.span: each
            for reading in self.readings
            for each in reading.hidden
            if not each.is_lost
        }
        return [
            h
            for h in found.values()
            if (h.span.file, h.span.line) not in lines and self._wanted(h.name, h.span)
        ]

    def absent(self) -> list[Hidden]:
        """Those of them that are the file's own, and that have no other definition."""
        names = {_bare(name) for reading in self.readings for name in reading.names}
        return [
            each
            for each in self.hidden()
            if self._is_own(each.span.file) and each.name not in names
        ]

    def _switches(self) -> Iterator[frozenset[str]]:
        idle = self._idle()
        gaps = [each.gap for each in self.absent()]
        gaps += [why.own for (_, span), why in idle.items() if self._are_idle(span, idle)]
        # A file under one switch may need further ones.
        known = frozenset().union(*(each.variant.switches for each in self.readings))
        for gap in filter(None, gaps):
            if gap.switches - self._stated:
                yield from (gap.switches - self._stated, (gap.switches - self._stated) | known)

    def _for_others(self, base: Reading) -> None:
        """Try the architectures under which something that is missing would be switched on."""
        seen: set[Hashable] = set()
        for architecture in self._reader.dialect.others if base.tests_architecture else ():
            idle = self._idle()
            if self._further >= _MAX_FURTHER or not (idle or self.hidden()):
                return
            variant = Variant(
                self._reader.dialect, architecture, (architecture,), base.variant.switches
            )
            if (
                architecture not in base.variant.among
                and (promise := self._promise(base, variant, idle)) - seen
            ):
                seen |= promise
                self._further += 1
                self._add(variant, self._unsettled())

    def _promise(
        self, base: Reading, variant: Variant, idle: dict[_Key, Idleness]
    ) -> set[Hashable]:
        """What a variant would show that `base` does not."""
        skipped = self._reader.parser.skipped(variant.macros, base.files)
        gaps = [
            *(each.gap for each in self.hidden()),
            *(g for why in idle.values() for g in why.gaps),
        ]
        found: set[Hashable] = {
            gap for gap in gaps if gap and _is_on(gap, skipped.get(gap.file, ()))
        }
        if any(why.reads_architecture for why in idle.values()):
            found.add(variant.architecture)
        if any(self._are_idle(span, idle) and not why.own for (_, span), why in idle.items()):
            found |= {self._view(base, variant)} - {self._view(base, base.variant)}
        return found

    def _settle_idle(self) -> None:
        """An instance that does nothing gives way to a reading in which it works. With none, it is
        not proved if its own body is left out."""
        idle = self._idle()
        whole = {span for _, span in idle if self._are_idle(span, idle)}
        kept: set[_Key] = set()
        for reading in self.readings:
            spare = {key for key in reading.idle if key not in idle or key in kept}
            kept.update(reading.idle)
            reading.programs = [
                _unproved(p, idle.get((p.name, p.span)), p.span in whole)
                for p in reading.programs
                if (p.name, p.span) not in spare
            ]


def _unproved(program: k.Kernel, why: Idleness | None, all_are_idle: bool) -> k.Kernel:
    gap = why.own if why else None
    if gap is None or not (all_are_idle or compiler.SENSITIVE.search(gap.directive)):
        return program
    reason = f"a body that {gap.directive} leaves out (-D or --arch may switch it on)"
    return replace(program, body=(k.Unmodelled(reason, span=program.span),))


def _is_on(gap: Gap, skipped: Sequence[tuple[int, int]]) -> bool:
    return not any(start <= gap.offset < end for start, end in skipped)


def _bare(name: str) -> str:
    return name.partition("<")[0].rpartition("::")[2]
