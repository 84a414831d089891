"""`bar` and `barrier`: an instruction on one of the block's sixteen numbered barriers."""

from __future__ import annotations

from typing import Literal

from mapsmt.core import kernel as k
from mapsmt.core.expressions import Var
from mapsmt.core.signals import Operation
from mapsmt.frontend.cxx.lowering.named_barriers import WHOLE_BLOCK, NamedUse
from mapsmt.frontend.cxx.lowering.ptx.machine import PREDICATE, WORD, Step

_VOTES: dict[str, Literal["and", "or", "count"]] = {"and": "and", "or": "or", "popc": "count"}


def barrier(step: Step) -> None:
    cx, verb, vote = step.cx, step.which(("sync", "arrive", "red")), None
    given = step.operands[1:-1] if verb == "red" else step.operands
    if verb is None or not 1 + (verb == "arrive") <= len(given) <= 2:
        raise step.misuse()
    number, count, *_ = (*(cx.pin(step.machine.value(each)) for each in given), WHOLE_BLOCK)
    if verb == "red":
        predicate = cx.pin(step.value(-1, PREDICATE))
        vote = k.Vote(cx.fresh("vote"), _VOTES[step.which(_VOTES) or ""], predicate)
    aligned = step.instruction.words[0] == "bar" or step.has("aligned")
    cx.emit(
        NamedUse(
            Operation.JOIN, number, count, named=True, span=cx.here, aligned=aligned,
            waits=verb != "arrive", vote=vote,
        )
    )  # fmt: skip
    if vote:
        step.give(Var(vote.target), WORD if vote.operator == "count" else PREDICATE)
