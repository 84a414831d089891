"""Shuffles, votes and reductions: what each lane gets once its warp has met. None orders memory."""

from __future__ import annotations

import operator
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from functools import partial, reduce

from mapsmt.interpreter.history import Ending
from mapsmt.interpreter.thread import Offer, Thread

_GONE = (Ending.FINISHED, Ending.RETURNED, Ending.TRAPPED)
_WIDTHS = (1, 2, 4, 8, 16, 32, 64)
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


def exchange(threads: Sequence[Thread], size: int, whole: bool, patient: bool = False) -> bool:
    """Let threads of a block go on from their exchanges, and say whether any did.

    If no group has met, all go on with undefined results, unless they are `patient`. `whole` says
    that `threads` are all that the block has.
    """
    warps: dict[int, dict[int, Thread]] = defaultdict(dict)
    for thread in threads if any(thread.offer for thread in threads) else ():
        warp, lane = divmod(thread.trace.number, size)
        warps[warp][lane] = thread
    met = [group for lanes in warps.values() for group in _met(lanes, size, whole)]
    if patient and not met:
        return False
    for group in met or warps.values():
        offers = _offers(group)
        for lane, offer in offers.items():
            result = _result(lane, offers, size) if met else None
            group[lane].slots[offer.slot] = None if result is None else offer.type.wrap(result)
            group[lane].offer = None
    return bool(warps)


def _offers(lanes: Mapping[int, Thread]) -> dict[int, Offer]:
    return {lane: thread.offer for lane, thread in lanes.items() if thread.offer}


def _met(lanes: Mapping[int, Thread], size: int, whole: bool) -> list[dict[int, Thread]]:
    """The groups of one warp that can go on.

    One with a mask has met when each of its lanes has come to an instruction of that kind, has
    left the kernel, or does not exist. Without a mask, the lanes that are furthest behind go first,
    so the warp joins again as early as it can. That is one of the schedules that a GPU may take.
    """
    offers = _offers(lanes)

    def is_gone(lane: int) -> bool:
        return lanes[lane].trace.ending in _GONE if lane in lanes else whole

    def waits(lane: int) -> bool:
        return lane in lanes and lanes[lane].waiting is not None

    groups: dict[tuple[str, int], dict[int, Thread]] = defaultdict(dict)
    for lane, offer in offers.items():
        if offer.mask is not None:
            groups[offer.operator, offer.mask][lane] = lanes[lane]
    met = [
        group
        for (_, mask), group in groups.items()
        if all(lane in group or is_gone(lane) for lane in range(size) if mask >> lane & 1)
    ]
    loose = {lane: offer.progress for lane, offer in offers.items() if offer.mask is None}
    # A lane that waits at a barrier is not active; one that could not go on might have been.
    if met or not loose or not all(n in offers or waits(n) or is_gone(n) for n in range(size)):
        return met
    least = min(loose.values())
    return [{lane: lanes[lane] for lane, progress in loose.items() if progress == least}]


def _result(lane: int, offers: Mapping[int, Offer], size: int) -> int | None:
    own = offers[lane]
    if own.operator in _SOURCES:
        if own.selector is None or own.width not in _WIDTHS or own.width > size:
            return None
        source = offers.get(_SOURCES[own.operator](lane, own.selector % size, own.width))
        return source.value if source else None
    values = {at: offer.value for at, offer in offers.items() if offer.value is not None}
    if len(values) < len(offers):
        return None
    if own.operator == "ballot":
        return sum(bool(value) << at for at, value in values.items())
    if own.operator == "match_any":
        return sum((value == own.value) << at for at, value in values.items())
    return int(_FOLDS[own.operator](list(values.values())))
