"""Values by key in one SQLite file, which runs may share. The least recently used go first."""

from __future__ import annotations

import functools
import hashlib
import os
import sqlite3
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from mapsmt.caching import codec

_NAME = "results.sqlite"
_PATIENCE = 2.0
"""Seconds to wait for another run's write."""
_DAY = 86_400
"""A use is recorded at most this often, so that a run which finds everything writes nothing."""
_SCHEMA = """
    PRAGMA auto_vacuum = FULL;
    PRAGMA synchronous = OFF;
    CREATE TABLE IF NOT EXISTS results (key BLOB PRIMARY KEY, used REAL, seal BLOB, value BLOB);
    CREATE INDEX IF NOT EXISTS by_use ON results (used);
"""
_DAMAGED = (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_ERROR)


def key_of(*parts: object) -> bytes:
    """`parts` must have a `repr` that tells all. The product's own code is always one of them."""
    return hashlib.sha256(_product() + ascii(parts).encode()).digest()


@functools.cache
def _product() -> bytes:
    """By content, since a version does not change with each commit."""
    digest, root = hashlib.sha256(), Path(__file__).parents[1]
    for folder, folders, names in os.walk(root):
        folders[:] = sorted(set(folders) - {"__pycache__"})
        for name in sorted(names):
            with suppress(OSError), open(os.path.join(folder, name), "rb") as file:
                digest.update(os.fsencode(name) + b"\0" + file.read())
    return digest.digest()


class Store:
    def __init__(self, folder: str, megabytes: float) -> None:
        self._path, self._most = os.path.join(folder, _NAME), megabytes * 2**20
        self._connection: sqlite3.Connection | None = None

    def get(self, key: bytes) -> Any:
        """`None` if there is none."""
        found = None
        with self._lenient():
            asked = "SELECT used, seal, value FROM results WHERE key = ?"
            for used, seal, value in self._open().execute(asked, (key,)).fetchall():
                if seal == _seal(key, value):
                    found = codec.decode(value)
                    if time.time() - used > _DAY:
                        renewed = "UPDATE results SET used = ? WHERE key = ?"
                        self._open().execute(renewed, (time.time(), key))
        return found

    def put(self, key: bytes, value: object) -> None:
        with self._lenient():
            data = codec.encode(value)
            if len(data) < self._most / 4:
                row = key, time.time(), _seal(key, data), data
                self._open().execute("REPLACE INTO results VALUES (?, ?, ?, ?)", row)
                self._trim()

    def close(self) -> None:
        if self._connection:
            self._connection.close()
        self._connection = None

    def _trim(self) -> None:
        oldest = (
            "SELECT key FROM results ORDER BY used LIMIT 1 + (SELECT count(*) / 8 FROM results)"
        )
        while os.path.getsize(self._path) > self._most:
            if not self._open().execute(f"DELETE FROM results WHERE key IN ({oldest})").rowcount:
                return

    def _open(self) -> sqlite3.Connection:
        if self._connection is None:
            os.makedirs(os.path.dirname(self._path), mode=0o700, exist_ok=True)
            self._connection = sqlite3.connect(
                self._path, _PATIENCE, isolation_level=None, check_same_thread=False
            )
            self._connection.executescript(_SCHEMA)
        return self._connection

    @contextmanager
    def _lenient(self) -> Iterator[None]:
        try:
            yield
        except sqlite3.Error as error:
            code = getattr(error, "sqlite_errorcode", 0) & 0xFF
            if code == sqlite3.SQLITE_BUSY and self._connection:  # One long wait is enough.
                self._connection.execute("PRAGMA busy_timeout = 20")
            elif code in (*_DAMAGED, sqlite3.SQLITE_READONLY):
                self.close()
            if code in _DAMAGED:
                with suppress(OSError):
                    os.remove(self._path)
        except (OSError, ValueError, TypeError):
            pass


def _seal(key: bytes, value: bytes) -> bytes:
    """Writes are not synchronised, so a crash of the machine may mix up the rows."""
    return hashlib.blake2b(key + value, digest_size=16).digest()
