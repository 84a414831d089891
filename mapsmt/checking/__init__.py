"""From a program to its verdict: ask the questions, and replay what the solver answers."""

from mapsmt.checking.listing import Query, queries
from mapsmt.checking.verdict import verify

__all__ = ["Query", "queries", "verify"]
