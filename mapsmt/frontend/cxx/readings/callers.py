"""Parses the other files whose host code may lead to the launches of a file's kernels."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator
from contextlib import ExitStack, closing, contextmanager
from typing import NamedTuple

from mapsmt.core.errors import InputError
from mapsmt.core.options import Options
from mapsmt.frontend.cxx.build.callers import callers_of
from mapsmt.frontend.cxx.build.flags import Assembly
from mapsmt.frontend.cxx.build.plan import builds_of
from mapsmt.frontend.cxx.dialects.cuda import CUDA
from mapsmt.frontend.cxx.dialects.dialect import Dialect
from mapsmt.frontend.cxx.dialects.opencl import OPENCL
from mapsmt.frontend.cxx.recovery.mending import Mending
from mapsmt.frontend.cxx.syntax.faults import Faults
from mapsmt.frontend.cxx.syntax.parsing import Parser
from mapsmt.frontend.files.reading import read_text


class Parsed(NamedTuple):
    parses: tuple[Faults, ...] = ()
    closed: frozenset[str] = frozenset()
    """The names of which these hold every use."""


@contextmanager
def parsed(path: str, names: Collection[str], options: Options, own: Dialect) -> Iterator[Parsed]:
    """A use that `#if` hides, or that other macros may change, keeps its name open."""
    files, closed = callers_of(path, names)
    dialect, parses = CUDA if own is OPENCL else own, []
    macros = dialect.host_pass(dialect.defaults[0], dialect.defaults)
    with ExitStack() as stack:
        for file in files:
            try:
                text = read_text(file)
                build, *others = builds_of(file, Assembly(text), options, dialect.prelude.serves)
                build.include[:0] = options.include
                build.macros += (f"-D{each}" for each in options.define)
                faults = Parser(file, text, build, dialect.prelude, Mending(names)).parse(macros)
            except InputError:
                closed = frozenset()
                continue
            tree = stack.enter_context(closing(faults.tree))
            parses.append(faults)
            skipped = (tree.text(file)[a:b] for a, b in tree.skipped.get(file, ()))
            hidden = text if others and own is not OPENCL else " ".join(skipped)
            closed = frozenset(n for n in closed if not re.search(rf"(?<!\w){n}(?!\w)", hidden))
        yield Parsed(tuple(parses), closed)
