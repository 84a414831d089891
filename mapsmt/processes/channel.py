"""Pickled messages over a socket between two processes of ours."""

from __future__ import annotations

import pickle
import socket
from typing import Any

_HEADER = 8


def send(connection: socket.socket, message: object) -> None:
    data = pickle.dumps(message, pickle.HIGHEST_PROTOCOL)
    connection.sendall(len(data).to_bytes(_HEADER) + data)


def receive(connection: socket.socket) -> Any:
    """The next message. Raises `EOFError` if the other side is gone."""
    size = int.from_bytes(_read(connection, _HEADER))
    return pickle.loads(_read(connection, size))


def _read(connection: socket.socket, size: int) -> bytearray:
    data = bytearray(size)
    missing = memoryview(data)
    while missing:
        count = connection.recv_into(missing)
        if not count:
            raise EOFError
        missing = missing[count:]
    return data
