"""From a source file to its kernels: one for each build, instantiation and distinct launch."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from mapsmt.core import digest
from mapsmt.core import kernel as k
from mapsmt.core.errors import InputError
from mapsmt.core.interface import Compilation
from mapsmt.core.limits import allow_deep_recursion
from mapsmt.core.options import Options
from mapsmt.core.report import Note
from mapsmt.core.signature import Signature
from mapsmt.core.span import Span
from mapsmt.core.unit import Unit
from mapsmt.frontend import instance_budget
from mapsmt.frontend.cxx.build.closure import FOUND
from mapsmt.frontend.cxx.build.command_line import macro_name
from mapsmt.frontend.cxx.build.flags import Build
from mapsmt.frontend.cxx.build.header_line import read_header_line, with_header
from mapsmt.frontend.cxx.build.includers import read_through
from mapsmt.frontend.cxx.build.plan import builds_of
from mapsmt.frontend.cxx.build.suffixes import is_header
from mapsmt.frontend.cxx.dialects import compiler, hip
from mapsmt.frontend.cxx.dialects.dialect import Dialect
from mapsmt.frontend.cxx.dialects.opencl import OPENCL
from mapsmt.frontend.cxx.host.launches import Launches
from mapsmt.frontend.cxx.readings import build_macros
from mapsmt.frontend.cxx.readings.parts import Part, parts_of
from mapsmt.frontend.cxx.readings.reader import NotCudaError, Reader, Reading
from mapsmt.frontend.cxx.readings.variants import Variants
from mapsmt.frontend.cxx.recovery.macros import Value
from mapsmt.frontend.files.reading import NoKernelError, read_text
from mapsmt.frontend.files.unsupported_languages import warnings_on
from mapsmt.frontend.text.spelling import is_named


def load(path: str, options: Options) -> Unit:
    """Applies the launch flags, `--kernel` and `--instantiate`; `-p` and `--assume` are left.

    A header is read through a file that includes it, where there is one.
    """
    allow_deep_recursion()
    path = str(path)
    text = read_text(path)
    for source in read_through(path, text) if not _is_opencl(path, text) else ():
        try:
            unit = _File(source, read_text(source), options, only=path).unit()
        except InputError:
            continue  # that file has its own report
        return replace(
            unit, worked_out=(*unit.worked_out, Note(f"{path} is read through {source}"))
        )
    return _File(path, text, options, only=None).unit()


def _is_opencl(path: str, text: str) -> bool:
    """Strings mean the same whichever file includes their header."""
    return is_header(path) and next(parts_of(path, text)).dialects == (OPENCL,)


@dataclass(slots=True)
class _Entry:
    """A program, with all the readings that came to it."""

    program: k.Kernel
    dialect: Dialect
    architectures: list[str] = field(default_factory=list)
    warps: set[int] = field(default_factory=set)
    builds: list[Build] = field(default_factory=list)
    switches: frozenset[str] = frozenset()
    chosen: Mapping[str, Value] = field(default_factory=dict)


class _File:
    """With `only`, just the kernels of that header count."""

    def __init__(self, path: str, text: str, options: Options, only: str | None) -> None:
        self._path, self._text, self._only = path, text, only
        self._header = read_header_line(path, text)
        self._options = with_header(options, self._header, os.path.dirname(path))
        self._builds: list[Build] = []
        self._enqueued: dict[Hashable, Launches] = {}
        self._borrowed: set[str] = set()
        """The files that host code puts before this one, whose kernels are their own matter."""

    def _wanted(self, name: str, span: Span) -> bool:
        asked, functions = self._options.kernel, instance_budget.current().functions
        return (
            (asked is None or is_named(name, asked))
            and (self._only is None or self._is_own(span.file))
            and (functions is None or instance_budget.instance_of(name, span).function in functions)
            and os.path.realpath(span.file) not in self._borrowed
        )

    def _is_own(self, file: str) -> bool:
        return (
            file == self._path
            if self._only is None
            else os.path.realpath(file) == os.path.realpath(self._only)
        )

    def _read_all(self) -> list[tuple[Build, Variants]]:
        """A part that does not compile costs the others nothing."""
        read, parts = list[tuple[Build, Variants]](), list(parts_of(self._path, self._text))
        instance_budget.current().begin_file()
        for part in parts:
            self._borrowed.update(part.assembly.before)
            read += self._read_part(
                part, is_alone=len(parts) == 1 and part.assembly.text == self._text
            )
        self._builds = [build for build, _ in read]
        return read

    def _read_part(self, part: Part, is_alone: bool) -> list[tuple[Build, Variants]]:
        """Each build is read in the first dialect that fits it."""
        read: list[tuple[Build, Variants]] = []
        for dialect in part.dialects:
            done = [(build.macros, build.is_hip) for build, _ in read]
            is_whole = True
            for build in builds_of(
                self._path, part.assembly, self._options, dialect.prelude.serves
            ):
                try:
                    if build.is_hip and dialect is not part.dialects[-1]:
                        raise NotCudaError
                    if (build.macros, build.is_hip) not in done:
                        read.append(
                            (build, self._read(part.assembly.text, build, dialect, is_alone))
                        )
                except NotCudaError:
                    is_whole = False
            if is_whole:
                break
        return read

    def _read(self, text: str, build: Build, dialect: Dialect, is_alone: bool) -> Variants:
        options = self._options
        macros = [*build.macros, *(f"-D{each}" for each in options.define)]
        stated = options.arch, _defined_architecture(macros), build.architectures
        known = (tuple(filter(dialect.knows, each)) for each in stated)
        architectures = next(filter(None, known), dialect.defaults)
        macros = [flag for flag in macros if macro_name(flag) != "__CUDA_ARCH__"]
        whole = replace(build, include=[*options.include, *build.include], macros=macros)
        reader = Reader(self._path, text, whole, options, self._header, dialect)
        reader.refuses = is_alone
        if dialect is OPENCL:
            reader.launches = self._enqueued
        names = frozenset({*map(macro_name, macros), *build.open})
        variants = Variants(reader, self._wanted, self._is_own, names)
        variants.read(architectures)
        return variants

    def unit(self) -> Unit:
        read = self._read_all()
        readings = [reading for _, variants in read for reading in variants.readings]
        unsettled = build_macros.set_aside(read)
        programs = [*(self._annotated(entry) for entry in _merged(read)), *unsettled]
        lines = {(program.span.file, program.span.line) for program in programs}
        hidden = {
            h.span: h
            for _, each in read
            for h in each.hidden()
            if (h.span.file, h.span.line) not in lines
        }
        names = {name for reading in readings for name in reading.names}
        for each in (each for _, variants in read for each in variants.absent()):
            if each.name not in names and each.span in hidden:
                del hidden[each.span]
                body = (k.Unmodelled(each.reason, span=each.span),)
                programs.append(k.Kernel(each.name, Signature(), body, each.span, standing="lost"))
        unread = warnings_on(self._path, self._text) if self._only is None else []
        if not programs and instance_budget.current().start == 0:
            raise self._no_kernel(readings, unread)
        programs.sort(
            key=lambda each: (each.span.file != self._path, each.span.file, each.span.line)
        )
        switches = sorted(
            {name for each in readings if each.programs for name in each.variant.switches}
        )
        said = [note for build in self._builds for note in build.worked_out]
        said += [Note(f"{name} is defined where kernels stand under it") for name in switches]
        warnings = [note for build in self._builds for note in build.warnings]
        warnings += unread
        warnings += [note for reading in readings for note in reading.warnings]
        return Unit(
            tuple(programs),
            warnings=tuple(dict.fromkeys(warnings)),
            worked_out=tuple(dict.fromkeys(said)),
            left_out=tuple(
                Note.at(h.span, f"`{h.name}` is not checked here: it is {h.reason}")
                for h in hidden.values()
            ),
            spared_errors=max((reading.spared_errors for reading in readings), default=0),
            files=tuple(dict.fromkeys(file for reading in readings for file in reading.files)),
        )

    def _no_kernel(self, readings: Sequence[Reading], unread: Sequence[Note]) -> InputError:
        names = list(dict.fromkeys(name for reading in readings for name in reading.names))
        if not names and unread:
            return NoKernelError(unread[0].message, Span(self._path, unread[0].line))
        if not names and readings[0].refusal:
            return readings[0].refusal
        message = f"this file has no kernel `{self._options.kernel}`"
        return NoKernelError(message, Span(self._path), f"it has {', '.join(names[:12])}")

    def _annotated(self, entry: _Entry) -> k.Kernel:
        notes = [
            f"{name} is defined, as the kernel stands under it" for name in sorted(entry.switches)
        ]
        is_hip = entry.dialect is hip.HIP
        wave = min(entry.warps) if is_hip and len(entry.warps) == 1 else None
        notes += [f"a wave has {wave} lanes; --arch gives others"] * bool(wave)
        if entry.architectures and is_hip:
            notes.append(f"the processor is {' or '.join(dict.fromkeys(entry.architectures))}")
        elif entry.architectures and entry.dialect.name == "cuda":
            numbers = sorted(set(map(compiler.number, entry.architectures)))
            notes.append(
                f"__CUDA_ARCH__ is {' or '.join(f'{n}0' for n in numbers)}; --arch gives others"
            )
        given = [macro_name(f"-D{each}") for each in self._options.define]
        notes += build_macros.listed(entry.program.span, entry.builds, self._builds, given)
        chosen, invented = build_macros.chosen(entry.program.span, entry.builds[0], entry.chosen)
        notes += chosen
        signature = entry.program.signature
        signature = replace(signature, invented=(*signature.invented, *invented))
        interface = signature.interface and replace(
            signature.interface, compilation=self._compilation(entry)
        )
        signature = replace(signature, notes=(*signature.notes, *notes), interface=interface)
        return replace(entry.program, signature=signature, wave=wave)

    def _compilation(self, entry: _Entry) -> Compilation:
        build, options = entry.builds[0], self._options
        chosen = (f"{name}={value.text}" for name, value in entry.chosen.items())
        defined = (f"-D{each}" for each in (*options.define, *sorted(entry.switches), *chosen))
        stated = tuple(filter(entry.dialect.knows, options.arch))
        architectures = entry.architectures or stated or entry.dialect.defaults
        return Compilation(
            self._path,
            tuple(folder for folder in (*options.include, *build.include) if folder != FOUND),
            tuple(f for f in (*build.macros, *defined) if macro_name(f) != "__CUDA_ARCH__"),
            tuple(build.first),
            _supplied(build.files),
            20 if (build.standard or 0) in range(20, 90) else 17,
            max(architectures, key=compiler.number)
            if entry.dialect.name == "cuda"
            else architectures[0],
        )


def _merged(read: Sequence[tuple[Build, Variants]]) -> list[_Entry]:
    """Programs that several readings agree on are one."""
    triples = [
        (build, variants, reading) for build, variants in read for reading in variants.readings
    ]
    readers = Counter(
        key for *_, reading in triples for key in {(p.name, p.span) for p in reading.programs}
    )
    entries: dict[object, _Entry] = {}
    for build, variants, reading in triples:
        variant = reading.variant
        for program in reading.programs:
            key = program.name, program.span
            content = digest.of_kernel(program) if readers[key] > 1 else id(program)
            entry = entries.setdefault(
                (key, content),
                _Entry(program, variant.dialect, switches=variant.switches, chosen=reading.chosen),
            )
            entry.architectures += variants.alike[reading.variant] * reading.tests_architecture
            entry.warps.add(reading.variant.warp)
            entry.builds += [build] * (build not in entry.builds)
    return list(entries.values())


def _supplied(files: Mapping[str, bytes]) -> tuple[tuple[str, str], ...]:
    """The headers that exist in memory alone. One that forwards to another gets that one's text."""
    texts = {f'#include "{path}"\n'.encode(): text for path, text in files.items()}
    return tuple(
        (path.removeprefix(f"{FOUND}/"), texts.get(text, text).decode())
        for path, text in files.items()
        if path.startswith(f"{FOUND}/")
    )


def _defined_architecture(macros: Sequence[str]) -> tuple[str, ...]:
    values = [flag.partition("=")[2] for flag in macros if macro_name(flag) == "__CUDA_ARCH__"]
    return (str(int(values[-1]) // 10),) if values and values[-1].isdecimal() else ()
