"""`mapsmt solvers`: what is configured, what works, and how to install the rest."""

from __future__ import annotations

import argparse
import dataclasses
import json

from mapsmt.cli import flags


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "Exits 1 if no default solver works, or if one that is named here does not."
    parser.add_argument("names", metavar="NAME", nargs="*", help="only these solvers")
    parser.add_argument("--config", metavar="FILE", help="the solvers.toml to use")
    parser.add_argument(
        "--timeout", metavar="S", type=flags.seconds, help="seconds for one query (default: 10)"
    )
    parser.add_argument("--format", choices=("text", "json"), default="text")


def run(arguments: argparse.Namespace) -> int:
    from mapsmt.cli.columns import columns
    from mapsmt.solving.config import load_configuration
    from mapsmt.solving.probe import probe

    options = flags.options(arguments)
    configuration = load_configuration(options.config)
    solvers = configuration.named(arguments.names or configuration.solvers)
    probes = [probe(solver, options.timeout) for solver in solvers]

    if arguments.format == "json":
        listing = {
            "schema": 1,
            "config": configuration.path,
            "default": configuration.default,
            "solvers": [dataclasses.asdict(each) for each in probes],
        }
        print(json.dumps(listing, indent=2))
    else:
        rows = [("solver", "state", "version", "logics")]
        for each in probes:
            name = each.name + " (default)" * (each.name in configuration.default)
            rows.append((name, each.state, each.version or "-", " ".join(each.logics) or "-"))
        print(columns(rows), end="\n\n")
        for each in probes:
            if each.problem:
                print(f"{each.name}: {each.problem}")
            if each.install:
                print(f"  to install it: {each.install}")
        print(f"configuration: {configuration.path}")

    working = {each.name for each in probes if each.state == "ok"}
    if arguments.names:
        return int(not working.issuperset(arguments.names))
    return int(working.isdisjoint(configuration.default))
