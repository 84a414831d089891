"""One solver in its worker, as the process that asks it sees it."""

from __future__ import annotations

import math
import re
from dataclasses import replace

from mapsmt.encoding.formula import Formula
from mapsmt.processes.child import Child, Crash, Overrun, Reply
from mapsmt.solving.outcome import Counted, Outcome, Request, Script
from mapsmt.solving.specification import Specification

_CROWDED = 20
"""How much longer a solver may take on a busy machine than its own use of the processor."""
_OUT_OF_MEMORY = re.compile(
    r"out.of.memory|memout|MemoryError|bad_alloc|(cannot|failed to) (re)?allocate|"
    r"memory exhausted|max\. memory|failed to map segment",
    re.IGNORECASE,
)


class Member:
    def __init__(self, specification: Specification) -> None:
        self.specification = specification
        # A fixed hash seed fixes the order of pySMT's sets, and with it the solver's search.
        self.child = Child(
            "mapsmt.solving.worker", "Worker", specification, environment={"PYTHONHASHSEED": "0"}
        )
        self._limit, self._counted = math.inf, False

    def ask(self, request: Request, timeout: float) -> None:
        self.child.ask(*self._limited(request, timeout))

    def poll(self) -> Outcome | None:
        result = self.child.poll()
        return None if result is None else self._outcome(result)

    def call(self, request: Request, timeout: float) -> Outcome:
        return self._outcome(self.child.call(*self._limited(request, timeout)))

    def measure(self, script: Script, timeout: float, patient: bool = False) -> Outcome:
        """`call`, with the usage. A library's includes its worker, and a program's does not."""
        own = bool(self.specification.library)
        result, usage = self.child.measure(*self._limited(script, timeout), own, patient)
        return replace(self._outcome(result), usage=usage)

    def close(self) -> None:
        self.child.close()

    def _limited(self, request: Request, timeout: float) -> tuple[object, float]:
        self._limit = min(timeout, self.specification.timeout or math.inf)
        library = self.specification.library
        self._counted = isinstance(request, Formula) and bool(library and library.counts)
        if isinstance(request, Formula):
            request = replace(request, comments={})
            if self._counted:
                return Counted(request, self._limit), _CROWDED * (self._limit + 0.1)
        return request, self._limit

    def _outcome(self, result: Reply | Crash | Overrun) -> Outcome:
        match result:
            case Overrun(seconds):
                return self._timeout(seconds)
            case Crash(description, _) if self._counted and "SIGPROF" in description:
                return replace(self._timeout(self._limit), work=self._limit)
            case Crash(description, seconds):
                outcome = Outcome("error", detail=description, seconds=seconds)
            case Reply(value):
                assert isinstance(value, Outcome)
                outcome = value
                if outcome.decided or (
                    outcome.ending == "answered" and outcome.work == self._limit
                ):
                    return outcome
                # What failed may have left processes, or a library in an unknown state.
                self.child.restart()
        if _OUT_OF_MEMORY.search(outcome.detail):
            megabytes = self.specification.memory_limit
            limit = f" (its memory_limit is {megabytes} MB)" if megabytes else ""
            return replace(outcome, ending="memout", detail=f"ran out of memory{limit}")
        return outcome

    def _timeout(self, seconds: float) -> Outcome:
        return Outcome("timeout", detail=f"timed out after {self._limit:.3g} s", seconds=seconds)
