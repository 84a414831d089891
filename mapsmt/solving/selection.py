"""Which solvers a run uses."""

from __future__ import annotations

from mapsmt.core.errors import InputError
from mapsmt.core.options import Options
from mapsmt.solving.config import load_configuration
from mapsmt.solving.specification import Specification


def all_solvers(options: Options) -> list[Specification]:
    """The named solvers, or else every one that is configured and installed."""
    configuration = load_configuration(options.config)
    if not options.solver:
        return configuration.installed() or configuration.choose()
    # On a cluster, it is the workers that need the solvers.
    return (configuration.named if options.scheduler else configuration.choose)(options.solver)


def select_solvers(options: Options) -> list[Specification]:
    """The named solvers, or else the default ones. Nothing is started."""
    configuration = load_configuration(options.config)
    solvers = configuration.choose(options.solver)
    if options.cross_check and len(solvers) < 2:
        if not options.solver:
            solvers += [other for other in configuration.installed() if other not in solvers]
        if len(solvers) < 2:
            raise InputError("--cross-check needs two solvers", hint="add --solver z3,cvc5")
    return solvers
