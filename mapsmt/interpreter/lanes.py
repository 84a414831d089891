"""Shuffles, votes and reductions: what each lane gets once its warp has met. None orders memory."""

from __future__ import annotations

import operator
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from functools import partial, reduce

from mapsmt.core.signature import WARP_SIZE
from mapsmt.interpreter.history import Ending
from mapsmt.interpreter.thread import Offer, Thread

_GONE = (Ending.FINISHED, Ending.RETURNED)
_WIDTHS = (1, 2, 4, 8, 16, 32)
_SOURCES: dict[str, Callable[[int, int, int], int]] = {
    "shfl": lambda lane, by, width: lane - lane % width + by % width,
    "shfl_up": lambda lane, by, width: lane - by if lane % width >= by else lane,
    "shfl_down": lambda lane, by, width: lane + by if lane % width + by < width else lane,
    "shfl_xor": lambda lane, by, width: lane ^ by if (lane ^ by) <= (lane | width - 1) else lane,
}
_FOLDS: dict[str, Callable[[Sequence[int]], int]] = {
    "all": all,
    "any": any,
    "uni": lambda values: all(values) or not any(values),
    "reduce_add": sum,
    "reduce_min": min,
    "reduce_max": max,
    "reduce_and": partial(reduce, operator.and_),
    "reduce_or": partial(reduce, operator.or_),
    "reduce_xor": partial(reduce, operator.xor),
}


def exchange(threads: Sequence[Thread], whole: bool) -> bool:
    """Let threads of a block go on from their exchanges, and say whether any did.

    A group has met when each lane of its mask has come to that instruction, has left the kernel,
    or does not exist. If no group has, all go on with undefined results. `whole` says that
    `threads` are all that the block has.
    """
    groups: dict[tuple[int, int, int], dict[int, Thread]] = defaultdict(dict)
    for thread in threads:
        if thread.offer:
            warp, lane = divmod(thread.trace.number, WARP_SIZE)
            groups[warp, thread.position, thread.offer.mask][lane] = thread
    if not groups:
        return False
    endings = {thread.trace.number: thread.trace.ending for thread in threads}
    absent = Ending.FINISHED if whole else None
    met = [
        group
        for (warp, _, mask), group in groups.items()
        if all(
            lane in group or endings.get(warp * WARP_SIZE + lane, absent) in _GONE
            for lane in range(WARP_SIZE)
            if mask >> lane & 1
        )
    ]
    for group in met or groups.values():
        offers = {lane: thread.offer for lane, thread in group.items() if thread.offer}
        for lane, offer in offers.items():
            result = _result(lane, offers) if met else None
            group[lane].slots[offer.slot] = None if result is None else offer.type.wrap(result)
            group[lane].offer = None
    return True


def _result(lane: int, offers: Mapping[int, Offer]) -> int | None:
    own = offers[lane]
    if own.operator in _SOURCES:
        if own.selector is None or own.width not in _WIDTHS:
            return None
        source = offers.get(_SOURCES[own.operator](lane, own.selector % WARP_SIZE, own.width))
        return source.value if source else None
    values = {at: offer.value for at, offer in offers.items() if offer.value is not None}
    if len(values) < len(offers):
        return None
    if own.operator == "ballot":
        return sum(bool(value) << at for at, value in values.items())
    if own.operator == "match_any":
        return sum((value == own.value) << at for at, value in values.items())
    return int(_FOLDS[own.operator](list(values.values())))
