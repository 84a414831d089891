"""Runs host code from each function where it may start, and collects the launches that it meets."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Container, Iterator, Sequence
from dataclasses import replace

from mapsmt.core.expressions import Num, Var
from mapsmt.core.report import Note
from mapsmt.core.span import Span
from mapsmt.core.work import METER
from mapsmt.frontend.cxx.host import calls, loops, sites
from mapsmt.frontend.cxx.host.buffers import Launching
from mapsmt.frontend.cxx.host.call_graph import CallGraph
from mapsmt.frontend.cxx.host.launch import Launch
from mapsmt.frontend.cxx.host.machine import Machine, TooCostlyError
from mapsmt.frontend.cxx.host.members import Members, member_of, names_behind
from mapsmt.frontend.cxx.host.program import Program
from mapsmt.frontend.cxx.host.reading import Source as Found
from mapsmt.frontend.cxx.host.records import KernelKey, Pick, Record
from mapsmt.frontend.cxx.host.regions import Kind as RegionKind
from mapsmt.frontend.cxx.host.sites import key_of
from mapsmt.frontend.cxx.host.statements import Call, Operand
from mapsmt.frontend.cxx.lowering.refusals import describe
from mapsmt.frontend.cxx.syntax.kinds import FUNCTIONS, Kind
from mapsmt.frontend.cxx.syntax.nodes import Node
from mapsmt.frontend.cxx.syntax.outline import is_kernel, runs_on_host

_MOST_WRITERS = 40
_FOR_A_FILE, _FOR_ANY_RUN = 800_000, 20_000
"""Steps. The launches of a run that has used them up are left open."""
_ALL_CALLERS = "`{}` has no callers but those in this repository"
_ELSEWHERE = "code that is not followed launches it otherwise than the code in sight"
_MEANT = "a pointer that is not followed leads this launch to the kernel"
_Found = tuple[Record, Launching, Node]
"""A launch, and the function from which its run started."""


class _Run(Machine):
    call = calls.call
    unread = calls.unread
    loop = loops.loop
    attempt = loops.attempt
    start = sites.start


class Survey:
    def __init__(
        self, program: Program, is_wanted: Callable[[str], bool], closed: Container[str]
    ) -> None:
        self._closed = closed
        self._program, self._graph = program, CallGraph(program, is_wanted)
        self._members, self._steps = Members(), _FOR_A_FILE
        self._runs: dict[Node, Machine | None] = {}
        self._odd: set[Node] = set()
        self._closing: set[Node] = set()
        """The functions whose callers are all in sight."""
        self._idle: set[KernelKey] = set()
        self._loose: dict[KernelKey, Span] = {}
        """The kernels that have gone where they are not followed."""
        self._places = {
            key_of(kernel): use.position.span for kernel, use, _ in self._graph.mentions
        }

    def failures(self) -> list[Note]:
        return [
            Note.at(code.position.span, f"`{code.name}` was not read in full: {failure}")
            for code, failure in self._program.failures.items()
        ]

    def launches(self) -> Iterator[tuple[KernelKey, Launch]]:
        graph = self._graph
        for kernel, use, code in graph.mentions:
            if not graph.is_followed(code):
                self._loose.setdefault(key_of(kernel), use.position.span)
        for kernel in graph.unmet:
            self._lose(kernel)
        found = self._from(list(graph.roots(self._is_closed)))
        closed = [each for each in graph.roots(lambda _: False) if each not in self._runs]
        self._closing.update(closed)
        alive = [each for each in found if not each[1].is_dead]
        self._lose_unnoticed(found)
        # A kernel that this program never comes to launch is checked as its function would.
        met_alive = {record.kernel for record, _, _ in alive}
        self._idle = idle = self._places.keys() - met_alive - self._loose.keys()
        holders = [code for kernel, _, code in graph.mentions if key_of(kernel) in idle]
        loose = dict(self._loose)
        more = self._from([each for each in holders if each.kind in FUNCTIONS], is_idle=True)
        alive += (each for each in (*found, *more) if each[0].kernel in idle)
        self._learn_of_members(alive)
        # What a closed function does with any inputs shows whether its callers have told anything.
        alive += (each for each in self._from(closed) if not each[1].is_dead)
        for record, launching, root in alive:
            for launch in launching.launches():
                doubts = (*launch.doubts, *[_MEANT] * (record.pick is Pick.POSSIBLE))
                yield record.kernel, self._described(replace(launch, doubts=doubts), record, root)
        loose |= {key: span for key, span in self._loose.items() if key in idle}
        seen = {record.kernel for record, _, _ in alive if record.pick is not Pick.POSSIBLE}
        for key, span in loose.items():
            yield key, Launch(span, doubts=(_ELSEWHERE,) * (key in seen))
        for name in sorted(graph.kernels & graph.lost.keys()):
            faults = next(
                s.faults
                for s in self._program.sources.values()
                if graph.lost[name].file in s.faults.tree.files
            )
            yield (name, ""), Launch(graph.lost[name].span, harm=faults.nearest(graph.lost[name]))

    def _lose_unnoticed(self, found: Sequence[_Found]) -> None:
        """A function that reads a handle of OpenCL's, and was not seen to launch it, still may."""
        met = {(r.kernel, f) for r, _, root in found for f in (root, *dict(r.calls))}
        for kernel, _, code in self._graph.mentions if self._program.handles.kernels else ():
            if (key_of(kernel), code) not in met and f'"{kernel.name}"' not in code.source:
                self._lose(kernel)

    def _is_closed(self, function: Node) -> bool:
        return function.name in self._closed and not function.has("CXXMethod_isVirtual")

    def _from(self, roots: list[Node], is_idle: bool = False) -> list[_Found]:
        """Run these, and whatever they call in a way that is not followed."""
        runs = {}
        for root in roots:
            if root not in self._runs:
                m = runs[root] = self._runs[root] = self._run(root, is_idle)
                if m is None:
                    roots += self._abandoned(root)
                for function, is_odd in m.unfollowed.items() if m else ():
                    roots += self._unfollowed(function)
                    self._odd.update([function] * is_odd)
                for kernel in _passed_on(m) if m and self._program.handles.kernels else ():
                    self._lose(kernel)
        return [
            (
                record,
                Launching(record, m.unknowns, m.operators, self._members, self._oddity(root)),
                root,
            )
            for root, m in runs.items()
            if m is not None
            for record in m.records
            if record.kernel[0] in self._graph.kernels
        ]

    def _oddity(self, root: Node) -> Collection[Node] | None:
        return self._program.handed if root in self._odd else None

    def _unfollowed(self, function: Node) -> list[Node]:
        if function.kind == Kind.OVERLOADS:
            named = [each for each in self._graph.wanted if each.name == function.name]
            return named if function.name not in self._graph.kernels else self._lose(function)
        if is_kernel(function):
            return self._lose(function) if function.name in self._graph.kernels else []
        return [function] * (function in self._graph.wanted)

    def _lose(self, kernel: Node) -> list[Node]:
        key = key_of(kernel)
        self._loose.setdefault(key, self._places.get(key) or kernel.position.span)
        return []

    def _abandoned(self, function: Node) -> list[Node]:
        """All that a function which cannot be run names is called in some way."""
        graph = self._graph
        for kernel, use, code in graph.mentions:
            if code is function:
                self._loose.setdefault(key_of(kernel), use.position.span)
        named = [each for each in graph.wanted if function in graph.users.get(each, ())]
        tables = (each for each in named if each.kind not in FUNCTIONS)
        named += [each for table in tables for each in self._abandoned(table)]
        self._odd.update(named if function.tree is self._program.own else ())
        return [each for each in named if each.kind in FUNCTIONS]

    def _run(self, function: Node, is_idle: bool = False) -> Machine | None:
        m = _Run(self._program)
        m.granted = m.most = min(m.most, self._steps)
        try:
            procedure = self._program.procedure(function)
            if procedure is None:
                return None
            this = result = None
            if function.kind != Kind.FUNCTION and function.parent is not None:
                of = function.parent.type
                this = Operand(of, m.memory.new("this", RegionKind.INPUT, of).address, True)
            if (of := function.result_type).category != "void":
                result = Operand(of, m.memory.new("", RegionKind.INPUT, of).address)
            arguments = calls.inputs_of(m, function, is_idle)
            m.enter(
                function,
                procedure,
                Call(function=function, this=this, arguments=arguments, result=result),
            )
            calls.see_to_exposed(m)
            if m.is_reached:
                self._members.learn(m)
        except TooCostlyError:
            return None
        except Exception as error:  # It is reported, and its launches are left open.
            METER.mishaps += 1
            self._program.failures[function] = describe(error)
            return None
        finally:
            self._steps = max(self._steps - m.steps - max(0, m.granted - m.most), _FOR_ANY_RUN)
        return m

    def _learn_of_members(self, found: Sequence[_Found]) -> None:
        """Run the other functions that may write what these launches find as inputs."""
        names: set[str] = set()
        for record, _, root in found:
            m = self._runs[root]
            assert m is not None
            regions = m.unknowns.mentioned(*(each.value for each in record.pointers.values()))
            own = {name for region in regions for name in names_behind(region)}
            names |= own if len(own) > 1 else set()
            sources = (
                m.unknowns.symbols[s.name].source
                for s in record.sizes.values()
                if isinstance(s, Var)
            )
            names.update(member_of(each.cell) for each in sources if isinstance(each, Found))
        names.discard("")
        if not names:
            return
        any_name = "|".join(map(re.escape, sorted(names)))
        written = re.compile(rf"\b(?:{any_name})\b\s*(?:\.\s*[xyz]\s*)?(?:=(?!=)|[({{])")
        for source in self._program.sources.values():
            mentions = source.mentions
            writers = [
                f
                for f in mentions.naming(names)
                if runs_on_host(f) and written.search(mentions.code(f))
            ]
            named = {
                f.parent.name if f.kind == Kind.CONSTRUCTOR and f.parent else f.name
                for f in writers
            }
            callers = filter(runs_on_host, mentions.naming(named) if named else ())
            for function in list(dict.fromkeys([*writers, *callers]))[:_MOST_WRITERS]:
                if function not in self._runs:
                    self._runs[function] = self._run(function)

    def _described(self, launch: Launch, record: Record, root: Node) -> Launch:
        faults = self._program.source(record.function).faults
        if not (faults.is_clean or all(isinstance(each, Num) for each in record.sizes.values())):
            launch = replace(launch, harm=faults.error_before(record.function, launch.span.line))
        if root.tree is self._program.own:
            is_shared = self._graph.is_entry(root) and not root.has("Cursor_isFunctionInlined")
            is_possible = root not in self._closing or record.kernel in self._idle
            m = self._runs[root]
            unseen = (f"&{name}" for name in sorted(m.unseen if m and launch.doubted_axes else ()))
            entries = (*[root.name] * is_shared, *unseen)
            return replace(launch, entries=entries, is_possible=is_possible)
        inner = [(f, at) for f, at in record.calls if f.tree is self._program.own]
        if not inner:
            return launch
        function, call = inner[0]
        is_all = function in self._closing
        notes = (_ALL_CALLERS.format(function.name),) * is_all
        return replace(launch, call=call, notes=(*launch.notes, *notes))


def _passed_on(m: Machine) -> Iterator[Node]:
    """The kernels of OpenCL's whose handles or names have gone where they are not followed."""
    handles = m.program.handles
    for region in (each for each in m.unknowns.regions.values() if each.is_passed_on):
        kernel = m.program.kernel_in(region)
        if kernel is None or not (region.declaration and kernel in handles.holders.values()):
            name = (region.text or b"").rstrip(b"\0").decode("latin-1")
            yield from filter(None, [kernel or handles.kernels.get(name)])
