"""How many examples a property gets. `MAPSMT_EXAMPLES=10` gives ten times as many."""

import os

from hypothesis import settings

_FACTOR = int(os.environ.get("MAPSMT_EXAMPLES", 1))


def examples(count, **more):
    return settings(
        max_examples=count * _FACTOR, derandomize=True, deadline=None, database=None, **more
    )
