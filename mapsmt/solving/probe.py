"""Finding out whether a solver works, by asking it real questions."""

from __future__ import annotations

from contextlib import closing
from dataclasses import dataclass
from typing import Literal

from mapsmt.encoding.formula import Formula, Logic, Node
from mapsmt.solving.member import Member
from mapsmt.solving.outcome import Version
from mapsmt.solving.specification import Specification


@dataclass(frozen=True, slots=True, kw_only=True)
class Probe:
    name: str
    state: Literal["ok", "failing", "missing"]
    version: str = ""
    logics: tuple[str, ...] = ()
    """Those of mapsmt's logics that it answered rightly in; if it is missing, that it claims."""
    problem: str = ""
    install: str = ""


def _equation(logic: Logic, factor: int | None, product: int) -> Formula:
    """`factor * x = product`, or `x * x = product`."""
    bits = logic == "QF_BV"

    def numeral(value: int) -> Node:
        return Node("bv", (), (value, 8)) if bits else Node("int", (), (value,))

    nodes = (
        Node("symbol", (), ("x", 8 if bits else "Int")),
        numeral(factor or 0),
        Node("bvmul" if bits else "*", (1 if factor else 0, 0)),
        numeral(product),
        Node("=", (2, 3)),
    )
    return Formula(logic, nodes, (4,))


_QUESTIONS: dict[Logic, dict[str, Formula]] = {
    "QF_LIA": {"sat": _equation("QF_LIA", 2, -6), "unsat": _equation("QF_LIA", 2, 7)},
    "QF_NIA": {"sat": _equation("QF_NIA", None, 9), "unsat": _equation("QF_NIA", None, -1)},
    "QF_BV": {"sat": _equation("QF_BV", 2, 6), "unsat": _equation("QF_BV", 2, 7)},
}


def probe(solver: Specification, timeout: float) -> Probe:
    """Ask one satisfiable and one unsatisfiable query in each logic that the solver claims."""
    claimed = tuple(logic for logic in _QUESTIONS if solver.supports(logic))
    if problem := solver.missing():
        return Probe(
            name=solver.name,
            state="missing",
            logics=claimed,
            problem=problem,
            install=solver.install,
        )
    if not claimed:
        problem = f"its `logics` has none of {', '.join(_QUESTIONS)}"
        return Probe(name=solver.name, state="failing", problem=problem)
    with closing(Member(solver)) as member:
        faults = {}
        for logic in claimed:
            faults[logic] = _fault(member, logic, timeout)
            if faults[claimed[0]].startswith("timed out"):
                break  # It hangs, and asking again would only take as long again.
        working = tuple(logic for logic, fault in faults.items() if not fault)
        version = member.call(Version(), timeout) if working else None
    return Probe(
        name=solver.name,
        state="ok" if working == claimed else "failing",
        version=version.detail if version and version.decided else "",
        logics=working,
        problem=next((f"in {logic} it {fault}" for logic, fault in faults.items() if fault), ""),
    )


def _fault(member: Member, logic: Logic, timeout: float) -> str:
    for status, formula in _QUESTIONS[logic].items():
        outcome = member.call(formula, timeout)
        if not outcome.decided:
            return outcome.detail
        if outcome.claims != (status,):
            return f"answered {outcome.claims[0]} to a query that is {status}"
    return ""
