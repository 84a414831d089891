"""Which instance to work on next, and when to stop working on a function.

Every function gets a verdict before any gets its second, whatever that costs. Further instances
draw on a budget, and those that it does not reach are `unknown`.
"""

from __future__ import annotations

import statistics
from collections import deque
from dataclasses import dataclass, field

from mapsmt.core.limits import Deadline
from mapsmt.core.report import Race, Verdict
from mapsmt.frontend.rationing import Function, Ration
from mapsmt.project.entries import Checked, Entry, Opened

_SHARE = 0.1
"""Of the budget: what a function is sure to get, for checking and again for lowering."""
_SAMPLE = 4
"""How many instances tell what the others will cost."""
_PRECEDENTS = 4
_LITTLE = 1.0
"""Seconds of lowering that cost less than to parse a file again."""
_MEGABYTES = 750
_ADVICE = "raise --budget, or pick an instance with --kernel"


@dataclass(frozen=True, slots=True)
class Lowering:
    """The deferred instances of one function in one file."""

    file: int
    entries: list[Entry]
    ration: Ration


@dataclass(slots=True)
class _Account:
    function: Function
    waiting: deque[Entry] = field(default_factory=deque)
    deferred: dict[int, list[Entry]] = field(default_factory=dict)
    begun: int = 0
    running: int = 0
    times: list[float] = field(default_factory=list)
    spent: float = 0.0
    longest: float = 0.0
    """Of its tasks, those that lower among them."""
    undecided: bool = False
    races: deque[Race] = field(default_factory=lambda: deque(maxlen=_PRECEDENTS))
    """The latest that a solver found, one for each instance."""

    @property
    def left(self) -> int:
        return len(self.waiting) + sum(map(len, self.deferred.values()))


class Agenda:
    """The run as a whole may take `budget` seconds for each of its `files`."""

    def __init__(self, budget: float, files: int) -> None:
        self._budget, self._deadline = budget, Deadline(budget * files)
        self._accounts: dict[Function, _Account] = {}
        self._open: dict[Function, _Account] = {}
        self._twins: dict[tuple[bytes, tuple[str, ...]], list[Entry]] = {}
        """Entries for which the check of the first stands."""
        self._lowered: dict[Function, tuple[float, int]] = {}

    def add(self, file: int, entry: Entry) -> None:
        account = self._accounts.setdefault(entry.function, _Account(entry.function))
        self._open[entry.function] = account
        if entry.deferred:
            account.deferred.setdefault(file, []).append(entry)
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
        """For the first load of a file. Earlier files may have lowered enough of a function."""
        share = _SHARE * self._budget
        special = {
            function: max(share - seconds, _LITTLE if seconds < _LITTLE * count / 2 else 0)
            for function, (seconds, count) in self._lowered.items()
            if seconds > _LITTLE
        }
        return Ration(2 * share, share, special, _MEGABYTES)

    def note_lowering(self, opened: Opened) -> None:
        for instance in {entry.instance for entry in opened.entries if not entry.deferred}:
            seconds, count = self._lowered.get(instance.function, (0.0, 0))
            self._lowered[instance.function] = seconds, count + 1
        for function, more in opened.lowering.items():
            seconds, count = self._lowered.get(function, (0.0, 0))
            self._lowered[function] = seconds + more, count

    def first(self) -> Entry | None:
        """An instance of a function that has had none, while files are still to be loaded."""
        fresh = (account for account in self._open.values() if not account.begun)
        account = next((account for account in fresh if account.waiting), None)
        return self._begin(account) if account else None

    def next(self) -> Entry | Lowering | None:
        """Once all files are loaded. `None` means that nothing can start until a task ends."""
        ready = [account for account in list(self._open.values()) if self._goes_on(account)]
        if not ready:
            return None
        account = min(ready, key=lambda a: (a.begun > 0, a.running, self._is_hopeless(a), a.begun))
        if account.waiting:
            return self._begin(account)
        account.running += 1
        file = next(iter(account.deferred))
        entries = account.deferred.pop(file)
        only = {entry.instance for entry in entries}
        return Lowering(
            file, entries, Ration(_SHARE * self._budget, megabytes=_MEGABYTES, only=only)
        )

    def precedents(self, function: Function) -> tuple[Race, ...]:
        """The races to try first, if the function has too many instances to search each in full."""
        account = self._accounts[function]
        pressed = max(account.times, default=0.0) * (account.begun + account.left) > 2 * self._share
        return tuple(account.races) if pressed else ()

    def checked(self, entry: Entry, checked: Checked, seconds: float) -> None:
        account = self._end(entry.function, seconds)
        account.times.append(seconds)
        undecided = checked.report.verdict in (Verdict.UNKNOWN, Verdict.SUSPECT)
        account.undecided |= undecided and not checked.error
        if checked.report.verdict is Verdict.RACY and checked.report.queries:
            account.races.appendleft(checked.report.races[0])
        for twin in self._twins[entry.digest, entry.notes]:
            twin.settle(checked)

    def lowered(self, lowering: Lowering, opened: Opened, seconds: float) -> None:
        self._end(lowering.entries[0].function, seconds)
        found = {entry.instance for entry in opened.entries}
        parts = {entry.instance: list[Entry]() for entry in opened.entries if not entry.deferred}
        for entry in opened.entries:
            if entry.instance in parts:
                parts[entry.instance].append(entry)
        for entry in lowering.entries:
            if entry.instance not in found:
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

    def _begin(self, account: _Account) -> Entry:
        account.begun += 1
        account.running += 1
        return account.waiting.popleft()

    def _end(self, function: Function, seconds: float) -> _Account:
        account = self._accounts[function]
        account.running -= 1
        account.spent += seconds
        account.longest = max(account.longest, seconds)
        return account

    def _goes_on(self, account: _Account) -> bool:
        """Closes the account if it never will."""
        cause = self._exhausted(account) if account.left else ""
        if account.left and not cause:
            return True
        if not account.running:
            del self._open[account.function]
            twins = (self._twins[entry.digest, entry.notes] for entry in account.waiting)
            for entries in (*twins, *account.deferred.values()):
                for entry in entries:
                    entry.pass_over(f"{cause} ({_ADVICE})")
        return False

    def _is_hopeless(self, account: _Account) -> bool:
        """Whether the function as a whole will be undecided, however the budget is spent."""
        if account.undecided or len(account.times) < _SAMPLE:
            return account.undecided
        return statistics.median(account.times) * account.left > self._budget

    def _exhausted(self, account: _Account) -> str:
        """Why no further instance is begun, if so. The next may be as slow as the slowest yet."""
        if not account.begun:
            return ""
        slowest, name = max(account.times, default=0.0), account.function.name
        if account.longest > self._deadline.remaining():
            return f"the run used up its budget of {self._deadline.seconds:g} s"
        if account.spent + slowest > self._budget:
            return f"other instances of `{name}` used up its budget of {self._budget:g} s"
        share = self._share
        if account.spent + slowest <= share or not self._is_hopeless(account):
            return ""
        why = "has an undecided instance" if account.undecided else "has too many instances"
        return f"`{name}` {why}, and used up the {share:.3g} s that it then gets of its budget"
