"""Whether a careful caller meets a race, by running its witness again with other values.

The witness is first made to meet the catalogue's conditions. If it still races, it is run with
greater strides and with tables that are spread out. Where that parts the two accesses, the race
came from the layout, in a way that the catalogue does not know.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from enum import Enum, auto
from typing import NamedTuple

from mapsmt.algebra.terms import Term
from mapsmt.checking.findings import RaceKey
from mapsmt.checking.grading.callers import Callers
from mapsmt.checking.grading.conditions import Condition, Kind
from mapsmt.checking.grading.fairness import removes_an_access
from mapsmt.checking.grading.reruns import Example, Reruns, Table, with_greater
from mapsmt.checking.oracle import Oracle
from mapsmt.checking.subject import Subject
from mapsmt.checking.witness import shown_parameters
from mapsmt.core.floats import FORMATS
from mapsmt.core.limits import Deadline
from mapsmt.core.report import Race
from mapsmt.core.signature import Array
from mapsmt.interpreter.setup import Setup, parameter_values

_FAR = 1021
"""What a table's entries are spread by. It is prime, so that they rarely meet again by chance."""
_LONG_ROW = 40
_SHORT = Table(0, start=2)
_SHARE_FOR_LOOKS = 0.01
GREAT_WIDTH = 1024


class Harm(Enum):
    SHOWN = auto()  # a run has the race change what is read or what is left
    LIKELY = auto()  # only with values that a run cannot vouch for
    UNSEEN = auto()


class Judgement(NamedTuple):
    """`needs` is what the caller of the best witness does that is odd."""

    example: Example
    harm: Harm
    needs: tuple[str, ...] = ()
    broken: tuple[Condition, ...] = ()
    too_small: Term | None = None

    @property
    def has_a_read(self) -> bool:
        return any(access.mode == "read" for access in self.example.race.accesses)

    @property
    def outgrows_a_tile(self) -> bool:
        """Whether two stores meet in a block that is too large, and whose size is not in sight."""
        return not self.has_a_read and any(each.kind is Kind.TILE for each in self.broken)

    @property
    def is_evidence(self) -> bool:
        return self.harm is Harm.SHOWN and not self.needs


class Evidence:
    def __init__(
        self, subject: Subject, callers: Callers, oracle: Oracle, deadline: Deadline
    ) -> None:
        self._subject, self._callers, self._oracle = subject, callers, oracle
        self._runs, self._deadline = Reruns(subject, deadline), deadline
        self._needed: set[Condition] = set()
        """What earlier races could not do without. The next ones tend to need the same."""

    def judge(
        self, key: RaceKey, race: Race, setup: Setup | None, roomy: Collection[Term] = ()
    ) -> Judgement:
        """The widths in `roomy` were made great, and yet the race has come back."""
        callers, signature = self._callers, self._subject.program.signature
        own = callers.conditions(key[0])
        values = parameter_values(signature, setup) if setup else callers.values(race.parameters)
        if setup:  # It may come from a check that had some parameters fixed.
            known = self._subject.inference
            setup = replace(
                setup, parameters=values, written=known.written, written_at=known.written_at
            )
            race = replace(race, parameters=shown_parameters(signature, values))
        example = Example(race, setup, values)
        careful, tables = list(dict.fromkeys([*own, *callers.signs])), callers.tables(key[0])
        if callers.broken(careful, values) or tables.unique or callers.movable(key[0]):
            example = self._runs.with_fewest_threads(key, example)
        filled = self._with_careful_tables(key, example)
        example = self._grown(key, filled or example, [*careful, *callers.looks])
        broken = [] if filled else [each for each in own if each.kind is Kind.TABLE]
        broken += (
            c for c in callers.broken(careful, example.values) if self._is_odd(key, c, example)
        )
        self._needed.update(broken)
        needs = (*_phrases(broken), *(() if filled else map(_beyond_a_row, tables.lengths)))
        needs, too_small = (needs, None) if needs else self._crowding(key, example, careful, roomy)
        harm, example = self._harm(key, example)
        return Judgement(example, harm, needs, tuple(broken), too_small)

    def among_neighbours(self, key: RaceKey, odd: Example) -> Example | None:
        """The race among the first threads of neighbouring blocks, where tables and the strides
        in memory keep all apart that they can."""
        tables = self._callers.tables(key[0])
        filled = dict.fromkeys(tables.unique, Table(_FAR)) | dict.fromkeys(tables.lengths, _SHORT)
        example = odd._replace(tables=filled, shown=None)
        for table, cells in tables.settings.items():
            example = with_greater(example, table, cells, far=True)
        found = self._runs.shown(key, self._runs.with_neighbours(example))
        return found if found and found.shown else None

    def _is_odd(self, key: RaceKey, condition: Condition, example: Example) -> bool:
        """Another array's size counts only if a run has shown the race to need it. Code that
        handles the rest of a size is there because the size may have one."""
        if condition not in self._callers.conditions(key[0]):
            return self._callers.meeting(example.values, [condition]) is not None
        is_multiple = condition.kind is Kind.MULTIPLE
        return not (is_multiple and removes_an_access(self._subject, self._oracle, condition, key))

    def _with_careful_tables(self, key: RaceKey, example: Example) -> Example | None:
        """A permutation, and then offsets that rise; always with short lengths."""
        tables = self._callers.tables(key[0])
        if not (tables.unique or tables.lengths):
            return example
        for step, swap in ((1, 1), (1, 0), (_LONG_ROW, 0))[: 3 if tables.unique else 1]:
            filled = {t: Table(step, 0 if t in tables.offsets else swap) for t in tables.unique}
            filled |= dict.fromkeys(tables.lengths, _SHORT)
            if found := self._runs.shown(key, example._replace(tables=filled)):
                return found
        return None

    def _grown(self, key: RaceKey, example: Example, wanted: Sequence[Condition]) -> Example:
        """With as many of the conditions met as the race allows. A group that fails is halved."""
        callers, for_looks = self._callers, self._deadline.part(_SHARE_FOR_LOOKS)
        groups, looks = [list(wanted)], set(callers.looks)
        while groups:
            broken = callers.broken(wanted, example.values)
            group = [each for each in groups.pop() if each in broken]
            if looks.issuperset(group) and not (group and for_looks.remaining() > 0):
                continue
            values = callers.meeting(example.values, [*callers.met(wanted, example.values), *group])
            if found := values and self._runs.shown(key, example._replace(values=values)):
                example = found
            elif len(group) > 1:
                easy = [each for each in group if not (each in self._needed or each in looks)]
                first = easy if 0 < len(easy) < len(group) else group[: len(group) // 2]
                groups += [[each for each in group if each not in first], first]
        return example

    def _crowding(
        self, key: RaceKey, example: Example, careful: Sequence[Condition], roomy: Collection[Term]
    ) -> tuple[tuple[str, ...], Term | None]:
        """What, if anything, parts the two accesses by giving them more room."""
        callers, roles = self._callers, self._callers.roles(key[0])
        tables, modes = callers.tables(key[0]), {access.mode for access in example.race.accesses}

        def parts_with(table: Array, filled: Table) -> bool:
            changed = example._replace(tables={**example.tables, table: filled})
            return self._runs.parts(key, example, changed)

        for table in tables.unique if modes == {"write"} else tables.offsets:
            if table in example.tables and parts_with(
                table, Table(example.tables[table].step * _FAR)
            ):
                return (f"entries of {_named(table)} lie too close",), None
        for table, cells in tables.settings.items():
            if self._runs.parts(key, example, with_greater(example, table, cells)):
                return (f"a size or a stride in {_named(table)} is too small",), None
        for table in tables.columns:
            if table not in tables.settings and parts_with(table, Table(0, start=1)):
                return (_beyond_a_row(table),), None
        for name in roles.scales:
            values = {
                **example.values,
                name: FORMATS[f"f{roles.outline.floats[name]}"].encode(_FAR),
            }
            if self._runs.parts(key, example, example._replace(values=values)):
                return (f"`{name}` is too small to keep the places apart",), None
        kept = callers.met(careful, example.values)
        greatest = max((example.values[each.name] for each in roles.involved), default=0)
        for each in (each for each in callers.movable(key[0]) if each not in roomy):
            value = example.values[each.name]
            if each in roles.widths and value >= max(greatest, GREAT_WIDTH):
                continue
            more = callers.meeting(example.values, kept, {each: 2 * value + 1})
            if more and self._runs.parts(key, example, example._replace(values=more)):
                name = callers.name(each)
                return (f"`{name}` is only {example.values[name]}",), each
        return (), None

    def _harm(self, key: RaceKey, example: Example) -> tuple[Harm, Example]:
        runs, modes = self._runs, {access.mode for access in example.race.accesses}
        setup = example.setup
        if not (self._subject.has_data and setup) or "atomic" in modes or setup.allow_same_value:
            return Harm.SHOWN, example
        if "read" in modes:
            reads_back = self._callers.roles(key[0]).reads_back and not runs.harmful(key, example)
            return (Harm.UNSEEN if reads_back else Harm.SHOWN), example
        varied = [setup, *reversed(list(self._subject.inputs.plain(setup)))]
        for each in (example._replace(setup=replace(v, strict=True)) for v in varied):
            if found := runs.harmful(key, each):
                return Harm.SHOWN, found
        guessed = example._replace(setup=replace(varied[1], strict=False))
        if not runs.harmful(key, guessed):
            return Harm.UNSEEN, example
        blocks = runs.with_blocks(guessed)
        if found := blocks and runs.harmful(key, blocks):
            return Harm.SHOWN, found
        is_equal = blocks and runs.stores_equal_values(key, blocks)
        return (Harm.UNSEEN if is_equal else Harm.LIKELY), example


def _named(table: Array) -> str:
    return f"`{table.label or table.name}`"


def _beyond_a_row(table: Array) -> str:
    return f"{_named(table)} has an entry beyond a row"


def _phrases(broken: Iterable[Condition]) -> tuple[str, ...]:
    """Of those about one value, the first says it best: a stride that is 0 is also too small."""
    said: dict[object, str] = {}
    for each in sorted(broken, key=lambda each: (each.kind, len(each.text))):
        said.setdefault(tuple(each.names[:1]) or each.text, each.otherwise)
    return tuple(said.values())
