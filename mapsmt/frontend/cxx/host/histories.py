"""How a buffer has come by its contents: by a fill, a copy, stores or earlier launches."""

from __future__ import annotations

from collections.abc import Iterator

from mapsmt.core.expressions import Num
from mapsmt.frontend.cxx.host.launch import Contents, History
from mapsmt.frontend.cxx.host.logs import (
    Cause,
    Change,
    Copied,
    Filled,
    Forgotten,
    Log,
    Scalar,
    Write,
    changes_since,
)
from mapsmt.frontend.cxx.host.regions import EVERYTHING, Offset

_MOST_BYTES, _MOST_WAYS = 4096, 2_000
UNKNOWN = Contents(is_known=False)


def histories_of(log: Log, at: Offset) -> frozenset[History]:
    """Code out of sight is taken to leave a buffer alone unless it is handed it."""
    found, pending = set(), [(log, History().writers)]
    seen = set(pending)
    for log, writers in pending:
        following = [(each, writers) for each in log.earlier]
        if len(seen) > _MOST_WAYS:
            return frozenset({History(UNKNOWN)})
        if isinstance(log, Change) and not log.touches(at, EVERYTHING):
            pass
        elif isinstance(log, Write):
            following = []
            found.add(History(_contents(log, at), writers))
        elif not log.earlier or (isinstance(log, Forgotten) and log.cause is Cause.HANDED):
            following = []
            found.add(History(None, writers))
        elif isinstance(log, Forgotten):
            following += ((each, writers) for each in log.repeats)
            if isinstance(log.writer, tuple):
                kernel, way = log.writer
                following = [(log.below, writers | {(kernel, None if way is True else way)})]
        pending += (each for each in following if each not in seen)
        seen.update(following)
    return frozenset(found)


def _contents(log: Log, at: Offset, depth: int = 0) -> Contents:
    """From the writes at the top of a log. Bytes that those leave out count as zero."""
    data: dict[int, int] = {}
    filler = b""
    for write in _writes(log, at):
        start, piece = write.at.constant - at.constant, write.piece
        if write.at.rest is not at.rest and not isinstance(piece, Filled):
            return UNKNOWN
        match piece:
            case Scalar(Num(value), _, _):
                own = Contents((value % (1 << 8 * write.size)).to_bytes(write.size, "little"))
            case Filled(Num(byte)):
                own = Contents(filler=bytes([byte % 256]))
            case Copied(source, _, source_at) if depth < 4:
                own = _contents(source, source_at, depth + 1)
            case _:
                own = UNKNOWN
        is_long = write.size > _MOST_BYTES or write.at.rest is not at.rest
        if not own.is_known or (is_long and start > 0 and own != Contents()):
            return UNKNOWN
        given = own.data if is_long else own.data.ljust(write.size, own.filler)
        for offset, byte in enumerate(given[: write.size], start):
            data.setdefault(offset, byte)
        if is_long and start <= 0:
            filler = own.filler
            break
    if not filler and not data:
        return _uniform(log)
    size = min(_MOST_BYTES, max(data, default=-1) + 1)
    filler = filler or b"\0"
    return Contents(bytes(data.get(offset, filler[0]) for offset in range(size)), filler)


def _writes(log: Log, at: Offset) -> Iterator[Write]:
    while isinstance(log, Change):
        if isinstance(log, Write):
            yield from [log] * log.touches(at, EVERYTHING)
        elif isinstance(log, Forgotten) and log.cause is not Cause.ELSEWHERE:
            return
        log = log.below


def _uniform(log: Log) -> Contents:
    """Where a loop stores one constant, it is taken to fill the buffer."""
    while isinstance(log, Forgotten) and log.cause is Cause.ELSEWHERE:
        log = log.below
    ends = log.repeats if isinstance(log, Forgotten) else []
    stored: set[int] = set()
    for change in (each for end in ends for each in changes_since(end, log)):
        piece = change.piece if isinstance(change, Write) else None
        if isinstance(piece, Scalar) and isinstance(piece.value, Num):
            stored.update((piece.value.value % (1 << 8 * change.size)).to_bytes(change.size))
        elif not (isinstance(change, Forgotten) and change.cause is Cause.ELSEWHERE):
            return UNKNOWN
    return Contents(filler=bytes(stored)) if len(stored) == 1 else UNKNOWN
