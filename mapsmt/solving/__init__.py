"""Solving formulas with the solvers that the user configured.

Importing this loads no solver, nor pySMT: those live in worker processes.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from mapsmt.solving.translation import to_pysmt

if TYPE_CHECKING:
    from mapsmt.core.options import Options
    from mapsmt.solving.portfolio import Portfolio

__all__ = ["open_solver", "to_pysmt"]


def open_solver(options: Options) -> Portfolio:
    """Start the solvers that `options` selects, without waiting for them; use it in a `with`.

    Raises `InputError` for a bad configuration, and for a solver that is unknown or not installed.
    """
    from mapsmt.solving.portfolio import Portfolio
    from mapsmt.solving.selection import select_solvers

    return Portfolio(select_solvers(options), options.cross_check)
