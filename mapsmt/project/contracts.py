"""Which of the settings' kernel tables are to assume the preconditions that a check has found.

An assumption narrows every launch that can meet it, so none is given to a table under which some
launch has a defect, a divergence or a suspect, or which serves another kernel too. A latent race
is no obstacle: it takes an odd caller, and those are what a precondition is there to rule out.
"""

from __future__ import annotations

import glob
import os
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from mapsmt.core.expressions import names
from mapsmt.core.report import FileReport, Grade, KernelReport, Note
from mapsmt.frontend.constraints import assumptions
from mapsmt.frontend.families import family_of
from mapsmt.frontend.text.spelling import is_named
from mapsmt.project.settings import Launch, Settings


class Contract(NamedTuple):
    """Conditions for a table that exists, or else for a new one, which starts as `like` is."""

    table: Launch
    conditions: tuple[str, ...]
    like: Launch | None = None


class _Use(NamedTuple):
    """A report, and the file through which it was checked."""

    path: str
    kernel: KernelReport

    @property
    def definition(self) -> tuple[str, str]:
        return os.path.realpath(self.kernel.file or self.path), self.kernel.name.partition("<")[0]

    @property
    def conditions(self) -> tuple[str, ...]:
        """Beside a race of a worse grade, the kernel has none, but its races do."""
        own = (text for race in self.kernel.races for text in race.unless)
        return self.kernel.unless or tuple(dict.fromkeys(own))


class Contracts:
    def __init__(self, settings: Settings, files: Iterable[FileReport]) -> None:
        self._settings = settings
        self._uses = [_Use(f.path, k) for f in files for k in f.kernels if k.checked]
        self.refusals: list[Note] = []
        """What is not recorded, and why."""
        self.wanted: list[Contract] = []
        definitions: dict[tuple[str, str], list[_Use]] = {}
        for use in self._uses:
            definitions.setdefault(use.definition, []).append(use)
        for (_, stem), uses in definitions.items():
            alike = len({frozenset(use.conditions) for use in uses}) == 1
            for name in [stem] if alike else dict.fromkeys(use.kernel.name for use in uses):
                self._add(name, [use for use in uses if alike or use.kernel.name == name])

    def _add(self, name: str, uses: Sequence[_Use]) -> None:
        conditions = tuple(dict.fromkeys(text for use in uses for text in use.conditions))
        if not conditions:
            return
        wanted = list(self._contracts(name, uses, conditions))
        cause = ""
        if any(_is_worse(use.kernel) for use in uses):
            cause = "they could hide a worse finding; mend that first"
        elif any(self._serves_another(contract.table, uses[0]) for contract in wanted):
            cause = "its table serves another kernel of that name too; give each a `file`"
        if cause:
            message = f"the preconditions of `{name}` are not recorded: {cause}"
            self.refusals.append(Note(message, uses[0].kernel.file, uses[0].kernel.line))
        else:
            self.wanted += [each for n, each in enumerate(wanted) if each not in wanted[:n]]
            if any(race.grade is Grade.LATENT for use in uses for race in use.kernel.races):
                message = f"no precondition is recorded for the latent races of `{name}`"
                self.refusals.append(Note(message, uses[0].kernel.file, uses[0].kernel.line))

    def _contracts(
        self, name: str, uses: Sequence[_Use], conditions: tuple[str, ...]
    ) -> Iterator[Contract]:
        """A header's kernel is checked through any file that includes it, so its table names no
        file unless it has to."""
        at_home = all(
            os.path.realpath(use.path) == use.definition[0]
            and not family_of(use.path).is_header(use.path)
            for use in uses
        )
        named = at_home or self._serves_another(Launch(name, None, {}), uses[0])
        for use in uses:
            tables = self._settings.launches_of(use.path, use.kernel.name)
            if not tables:
                file = self._pattern(use.path) if named else None
                yield Contract(Launch(name, file, {}), conditions)
            for table in tables:
                own = tuple(text for text in conditions if not _is_fixed(text, table))
                if "<" in name and "<" not in table.kernel:
                    yield Contract(Launch(name, table.file, {}), own, table)
                elif own:
                    yield Contract(table, own)

    def _serves_another(self, table: Launch, use: _Use) -> bool:
        return any(
            is_named(other.kernel.name, table.kernel)
            and other.definition != use.definition
            and (table.file is None or self._settings.matches(other.path, table.file))
            for other in self._uses
        )

    def _pattern(self, path: str) -> str:
        relative = os.path.relpath(os.path.realpath(path), self._settings.root)
        pattern = glob.escape(relative.replace(os.sep, "/"))
        return pattern if "/" in pattern else f"./{pattern}"


def _is_worse(kernel: KernelReport) -> bool:
    has_suspect = any(race.status == "suspect" for race in kernel.races)
    return kernel.grade is Grade.DEFECT or has_suspect or bool(kernel.divergences)


def _is_fixed(text: str, table: Launch) -> bool:
    """Whether the table gives values to all that the condition speaks of. It is another's then."""
    fixed = {*table.options.get("parameters", ())}
    for option, stem in (("block_dim", "blockDim"), ("grid_dim", "gridDim")):
        fixed |= {f"{stem}.{axis}" for axis in "xyz" if option in table.options}
    return all(fixed.issuperset(names(each.condition)) for each in assumptions((text,)))
