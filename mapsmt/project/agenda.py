"""Which instance to work on next, and when to stop working on a function.

Every function gets a verdict before any gets its second, whatever that costs. Further instances
draw on a budget of work, and those that it does not reach are `unknown`. A function goes by rounds,
each planned from all the earlier ones and nothing else, so the order in which tasks end has no say.
"""

from __future__ import annotations

import statistics
import time
from collections import deque
from dataclasses import dataclass, field
from typing import NamedTuple

from mapsmt.core.report import Grade, Race, Verdict
from mapsmt.frontend.instance_budget import Function, Ration, argument_pairs
from mapsmt.project.entries import Checked, Entry, Opened, Precedents, failed

_SHARE = 0.1
"""Of the budget: what a function is sure to get, for checking and again for lowering."""
_ON_THE_CLOCK = 0.5
"""Of the budget: the real seconds that the run may take for each of its files."""
_FEW_FILES = 8
_SAMPLE = 4
"""How many instances tell what the others will cost."""
_PRECEDENTS = 4
_WIDEST_ROUND = 16
_PARSE = 10.0
"""The seconds of work that parsing a file again counts for."""
_MEGABYTES = 750
_ADVICE = "raise --budget, or pick an instance with --kernel"


@dataclass(frozen=True, slots=True, eq=False)
class Lowering:
    """The deferred instances of one function in one file."""

    file: int
    entries: list[Entry]
    ration: Ration


class Known(NamedTuple):
    """What a check may take from the earlier ones of its function."""

    proofs: dict[bytes, int]
    precedents: Precedents


@dataclass(slots=True)
class _Account:
    function: Function
    waiting: deque[Entry] = field(default_factory=deque)
    deferred: dict[tuple[int, object], list[Entry]] = field(default_factory=dict)
    """By their files and parts."""
    planned: deque[Entry | Lowering] = field(default_factory=deque)
    """What is not yet begun of the present round."""
    round: dict[Entry | Lowering, Checked | None] = field(default_factory=dict)
    known: Known = field(default_factory=lambda: Known({}, Precedents()))
    begun: int = 0
    tried: set[object] = field(default_factory=set)
    costs: list[float] = field(default_factory=list)
    spent: float = 0.0
    longest: float = 0.0
    """Of its tasks, in real seconds."""
    undecided: bool = False
    proofs: dict[bytes, int] = field(default_factory=dict)
    races: deque[Race] = field(default_factory=lambda: deque(maxlen=_PRECEDENTS))
    """The latest that a solver found, one for each instance."""
    graded: tuple[Race, ...] = ()

    @property
    def left(self) -> int:
        return len(self.waiting) + sum(map(len, self.deferred.values()))


class Agenda:
    """Entries must be added in an order that is the same on each run."""

    def __init__(self, budget: float, files: int) -> None:
        self._budget, self._files = budget, files
        self._start, self._seconds = time.monotonic(), _ON_THE_CLOCK * budget * files
        self._accounts: dict[Function, _Account] = {}
        self._open: dict[Function, _Account] = {}
        self._twins: dict[tuple[bytes, tuple[str, ...]], list[Entry]] = {}
        """Entries for which the check of the first stands."""

    def add(self, file: int, entry: Entry) -> None:
        account = self._accounts.setdefault(entry.function, _Account(entry.function))
        self._open[entry.function] = account
        if entry.deferred:
            account.deferred.setdefault((file, entry.part), []).append(entry)
            return
        twins = self._twins.setdefault((entry.digest, entry.notes), [])
        twins.append(entry)
        if len(twins) == 1:
            account.waiting.append(entry)
        elif twins[0].checked:
            entry.settle(twins[0].checked)
        else:
            entry.work = None

    def ration(self) -> Ration:
        """For the first load of a file. Many files tend to instantiate the same functions."""
        share = _SHARE * self._budget
        each = share / 3 if self._files <= _FEW_FILES else _SHARE * share
        return Ration(2 * share, each, _MEGABYTES, postpones=self._files > 1, reading=share)

    def first(self) -> Entry | Lowering | None:
        """An instance of a function that has had none, while files are still to be loaded."""
        fresh = (account for account in self._open.values() if not account.begun)
        account = next((account for account in fresh if account.waiting), None)
        return self._begin(account) if account else None

    def next(self) -> Entry | Lowering | None:
        """Once all files are loaded. `None` means that nothing can start until a task ends."""
        ready = [account for account in list(self._open.values()) if self._goes_on(account)]
        if not ready:
            return None
        return self._begin(min(ready, key=lambda a: (a.begun > 0, self._is_hopeless(a), a.begun)))

    def known(self, function: Function) -> Known:
        return self._accounts[function].known

    def checked(self, entry: Entry, checked: Checked, seconds: float) -> None:
        account = self._accounts[entry.function]
        account.round[entry], account.longest = checked, max(account.longest, seconds)
        for twin in self._twins[entry.digest, entry.notes]:
            twin.settle(checked)
        if all(account.round.values()):
            for each in filter(None, account.round.values()):
                _learn(account, each)
            account.round = {}

    def lowered(self, lowering: Lowering, opened: Opened, seconds: float) -> None:
        account = self._accounts[lowering.entries[0].function]
        account.round, account.longest = {}, max(account.longest, seconds)
        account.spent += _PARSE + opened.work
        found = {entry.instance for entry in opened.entries}
        parts = {entry.instance: list[Entry]() for entry in opened.entries if not entry.deferred}
        for entry in opened.entries:
            if entry.instance in parts:
                parts[entry.instance].append(entry)
        for entry in lowering.entries:
            if opened.failed and opened.error:
                entry.settle(Checked(failed(entry.blank, opened.error.message)))
            elif entry.is_the_rest and not opened.error:
                entry.parts = opened.entries
            elif entry.instance not in found:
                entry.pass_over(opened.error.message if opened.error else "the file has changed")
            elif entry.instance in parts:
                entry.parts, parts[entry.instance] = parts[entry.instance], []
            for leaf in entry.leaves():
                if not leaf.checked:
                    self.add(lowering.file, leaf)

    @property
    def _share(self) -> float:
        """What a function may spend even where that is unlikely to pay."""
        return self._budget * max(_SHARE, 1 / (len(self._accounts) + 1))

    def _begin(self, account: _Account) -> Entry | Lowering:
        if not account.round:
            account.planned.extend(self._plan(account))
            account.round = dict.fromkeys(account.planned)
        job = account.planned.popleft()
        account.begun += isinstance(job, Entry)
        return job

    def _plan(self, account: _Account) -> list[Entry | Lowering]:
        """Rounds widen slowly, since instances of one round cannot share their proofs."""
        if not account.waiting:
            key = next(iter(account.deferred))
            entries, share = account.deferred.pop(key), _SHARE * self._budget
            ration = Ration(share, megabytes=_MEGABYTES, functions={account.function})
            ration.start, ration.end = entries[0].part
            if entries[0].is_the_rest:
                ration.reading = 2 * share
            else:
                ration.only = {entry.instance for entry in entries}
            return [Lowering(key[0], entries, ration)]
        slowest = max(account.costs, default=0.0)
        pressed = slowest * (account.begun + account.left) > 2 * self._share
        precedents = Precedents(tuple(account.races) if pressed else (), account.graded)
        account.known = Known(dict(account.proofs), precedents)
        width = min(2 + account.begun // 8, _WIDEST_ROUND) if account.begun else 1
        while width > 1 and account.spent + width * slowest > self._allowance(account):
            width -= 1
        return [_most_telling(account) for _ in range(min(width, len(account.waiting)))]

    def _goes_on(self, account: _Account) -> bool:
        """Closes the account if it never will."""
        if account.round:
            return bool(account.planned)
        cause = self._exhausted(account) if account.left else ""
        is_late = account.longest > self._start + self._seconds - time.monotonic()
        clocked = bool(account.begun and is_late and not cause)
        if clocked:
            cause = f"the run used up its budget, which is {self._seconds:g} s on the clock"
        if account.left and not cause:
            return True
        del self._open[account.function]
        twins = (self._twins[entry.digest, entry.notes] for entry in account.waiting)
        for entries in (*twins, *account.deferred.values()):
            for entry in entries:
                entry.pass_over(f"{cause} ({_ADVICE})", clocked)
        return False

    def _is_hopeless(self, account: _Account) -> bool:
        """Whether the function as a whole will be undecided, however the budget is spent."""
        if account.undecided or len(account.costs) < _SAMPLE:
            return account.undecided
        return statistics.median(account.costs) * account.left > self._budget

    def _allowance(self, account: _Account) -> float:
        return self._share if self._is_hopeless(account) else self._budget

    def _exhausted(self, account: _Account) -> str:
        """Why no further instance is begun, if so. The next may be as costly as any yet."""
        needed, name = account.spent + max(account.costs, default=0.0), account.function.name
        if not account.begun or needed <= self._allowance(account):
            return ""
        if needed > self._budget:
            return f"other instances of `{name}` used up its budget of {self._budget:g} s"
        why = "has an undecided instance" if account.undecided else "has too many instances"
        return (
            f"`{name}` {why}, and used up the {self._share:.3g} s that it then gets of its budget"
        )


def _most_telling(account: _Account) -> Entry:
    """The instance with the most pairs of arguments that none has had, since the budget may not
    reach all. A launch in doubt matters only once the others are proved."""
    entry = max(
        account.waiting,
        key=lambda each: (
            not each.is_doubted,
            len(argument_pairs(each.instance.name) - account.tried),
        ),
    )
    account.waiting.remove(entry)
    account.tried |= argument_pairs(entry.instance.name)
    return entry


def _learn(account: _Account, checked: Checked) -> None:
    report = checked.report
    account.costs.append(checked.work)
    account.spent += checked.work
    account.proofs.update(checked.proofs)
    account.undecided |= report.verdict in (Verdict.UNKNOWN, Verdict.SUSPECT) and not checked.error
    if report.verdict is Verdict.RACY and report.queries:
        proven = tuple(race for race in report.races if race.grade)
        account.races.appendleft(min(proven, key=lambda race: race.grade is not Grade.DEFECT))
        account.graded = account.graded or proven
