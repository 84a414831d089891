"""What a verdict says of the build's macros: which it rests on, and which leave it undecided."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Mapping, Sequence

from mapsmt.core import kernel as k
from mapsmt.core.signature import Signature
from mapsmt.core.span import Span
from mapsmt.frontend.cxx.build.command_line import last_flags
from mapsmt.frontend.cxx.build.flags import Build
from mapsmt.frontend.cxx.readings.variants import Variants
from mapsmt.frontend.cxx.recovery.macros import Value


def set_aside(read: Sequence[tuple[Build, Variants]]) -> list[k.Kernel]:
    """A stand-in with no verdict for each kernel that may be built in a way that was not read.

    The programs that were read with no value for a macro which they need are taken out.
    """
    found: dict[Span, k.Kernel] = {}
    untried = frozenset().union(*(build.untried for build, _ in read))
    for build, variants in read:
        for reading in variants.readings if build.valueless or untried else ():
            kept = []
            for program in reading.programs:
                uses = build.dependence.at(program.span.file, program.span.line)
                # Host code that lacks a value only loses its launch's sizes, unless `#if` tests it.
                lacked = build.valueless & (uses.device | (uses.whole & build.dependence.steering))
                lacked -= reading.chosen.keys()
                kept += [program] * (not lacked)
                if names := lacked or untried & uses.whole:
                    found.setdefault(program.span, _stand_in(program, names, bool(lacked)))
            reading.programs = kept
    return list(found.values())


def _stand_in(program: k.Kernel, names: Collection[str], lacks_values: bool) -> k.Kernel:
    shown = ", ".join(sorted(names)[:6]) + " and others" * (len(names) > 6)
    cause = "only running the build would tell" if lacks_values else "has too many cases to check"
    reason = f"a dependence on {shown}, which {cause} (give -D or --compile-commands)"
    body = (k.Unmodelled(reason, span=program.span),)
    return k.Kernel(
        program.name, Signature(), body, program.span, standing="lost", language=program.language
    )


def listed(
    span: Span, builds: Sequence[Build], among: Sequence[Build], given: Collection[str]
) -> Iterator[str]:
    """The assumptions of a kernel that reads the same in `builds`. The user has `given` some."""
    names = {name for build in among for name in (*last_flags(build.macros), *build.open)}
    names = {name for name in names.difference(given) if builds[0].dependence.mentions(name)}
    if not names:
        return
    used = frozenset().union(*(b.dependence.at(span.file, span.line).whole for b in builds))
    present, absent = [], []
    for name in sorted(names & used - builds[0].valueless):
        flags = dict.fromkeys(last_flags(build.macros).get(name, "") for build in builds)
        if "" not in flags:
            present.append(" or ".join(flags))
        elif len(flags) == 1:
            absent.append(name)
    if present:
        yield f"the file is built with {', '.join(present)}"
    if absent:
        yield f"the file is built without {', '.join(f'-D{name}' for name in absent)}"
    opened = {name for build in builds for name in build.open} & used
    if opened and len(builds) < len(among):
        yield f"only running the build would tell {', '.join(sorted(opened))}; -D settles that"


def chosen(span: Span, build: Build, values: Mapping[str, Value]) -> tuple[list[str], list[str]]:
    """Of the macros that a kernel lacked: the assumptions, and the values that are invented."""
    used = build.dependence.at(span.file, span.line).whole if values else frozenset()
    used = used.union(
        *(re.findall(r"\w+", v.text) for n, v in values.items() if n.split("(")[0] in used)
    )
    own = [(f"{n} = {v.text}", v) for n, v in sorted(values.items()) if n.split("(")[0] in used]
    given, invented = ([text for text, v in own if v.is_certain == b] for b in (True, False))
    notes = [f"{', '.join(given)}, as in the strings of the host code"] * bool(given)
    notes += [f"{', '.join(invented)}, chosen as nothing in sight says; -D gives others"] * bool(
        invented
    )
    return notes, invented
