"""What the parser may do about the errors of a file."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field

from mapsmt.frontend.cxx.recovery import macros, repairs
from mapsmt.frontend.cxx.syntax.faults import Faults
from mapsmt.frontend.cxx.syntax.outline import LAUNCHING
from mapsmt.frontend.cxx.syntax.tree import Error


@dataclass
class Mending:
    called: Collection[str] = ()
    """For a file that is read for its calls: their names, and in quotes those of OpenCL kernels."""
    is_wanted: repairs.Picker = lambda _: True
    spelt: Mapping[str, Sequence[str | None]] = field(default_factory=dict)
    chosen: dict[str, macros.Value] = field(default_factory=dict)
    """The macros that have been given values so far."""

    def reads_host_code(self, text: str) -> bool:
        return bool(self.called or LAUNCHING.search(text))

    def macros(self, faults: Faults) -> dict[str, str]:
        if not self.called:
            self.chosen = {**macros.choose(faults, self.spelt), **self.chosen}
        return {name: value.text for name, value in self.chosen.items()}

    def repair(self, faults: Faults, is_last: bool) -> tuple[dict[str, str], list[Error]]:
        return repairs.repair(faults, self.called, self.is_wanted, is_last)
