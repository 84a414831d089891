"""Checks the cases, and random programs against all their schedules. A wrong verdict fails."""

import argparse
import sys
import tempfile
from collections import Counter
from pathlib import Path

from mapsmt.solving import open_solver
from tests.schedules.judging import CASES, KINDS, OPTIONS, mislabelled, outcome


def main():
    parser = argparse.ArgumentParser(prog="python -m tests.schedules", description=__doc__)
    parser.add_argument("--only", nargs="+", choices=["cases", *KINDS], default=["cases", *KINDS])
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--count", type=int, default=300, help="of each kind")
    parser.add_argument("--keep", type=Path, help="a folder for the programs that are not right")
    arguments, tally, failed = parser.parse_args(), Counter(), False
    with tempfile.TemporaryDirectory() as name, open_solver(OPTIONS) as solver:
        for path in CASES if "cases" in arguments.only else ():
            wrong = list(mislabelled(path, solver, long=True))
            print("\n".join(wrong) or f"{path.name}: as labelled", flush=True)
            failed |= bool(wrong)
        for kind in (kind for kind in arguments.only if kind in KINDS):
            for seed in range(arguments.first, arguments.first + arguments.count):
                judgement, verdict, faults, source = outcome(kind, seed, solver, Path(name))
                truth = "+".join(sorted(faults)) or "clean"
                tally[kind, judgement, truth, verdict] += 1
                if judgement == "wrong":
                    print(f"{kind}, seed {seed}: {verdict}, but {truth}", flush=True)
                if arguments.keep and judgement != "right":
                    arguments.keep.mkdir(parents=True, exist_ok=True)
                    (arguments.keep / f"{judgement}-{truth}-{kind}-{seed}.cu").write_text(source)
    print(f"{'kind':<11}{'judgement':<11}{'schedules':<21}{'mapsmt':<11}programs")
    for (kind, judgement, truth, verdict), count in sorted(tally.items()):
        print(f"{kind:<11}{judgement:<11}{truth:<21}{verdict:<11}{count:>8}")
    return failed or any(judgement == "wrong" for _, judgement, _, _ in tally)


if __name__ == "__main__":
    sys.exit(main())
