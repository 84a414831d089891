"""Seeing which processes a test has started, by a mark in their environment."""

import time
from contextlib import suppress

import psutil

MARK = "MAPSMT_TEST_MARK"


def marked(mark):
    """The live processes that were started with `MARK` set to `mark`."""
    found = []
    for process in psutil.process_iter():
        with suppress(psutil.Error):
            if process.environ().get(MARK) == str(mark):
                found.append(process)
    return found


def eventually(condition, seconds=30):
    end = time.monotonic() + seconds
    while not (value := condition()) and time.monotonic() < end:
        time.sleep(0.02)
    return value
