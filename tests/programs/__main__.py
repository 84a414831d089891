"""Checks generated programs against g++, and fails if a verdict is wrong."""

import argparse
import sys
import tempfile
from collections import Counter
from pathlib import Path

from tests.programs.generator import file_of
from tests.programs.judging import outcomes
from tests.programs.oracle import Oracle

_IN_A_FILE = 50


def _keep(outcome, folder):
    folder.mkdir(parents=True, exist_ok=True)
    name = f"{outcome.judgement.replace(' ', '-')}-{outcome.verdict}-{outcome.program.seed}.cu"
    head = f"// g++: {outcome.run}; mapsmt: {outcome.verdict}\n"
    (folder / name).write_text(head + file_of([outcome.program], outcome.with_main))


def main():
    parser = argparse.ArgumentParser(prog="python -m tests.programs", description=__doc__)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--count", type=int, default=5000)
    parser.add_argument("--keep", type=Path, help="a folder for the programs that are not right")
    arguments = parser.parse_args()
    end, tally = arguments.first + arguments.count, Counter()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        oracle = Oracle(folder)
        for first in range(arguments.first, end, _IN_A_FILE):
            seeds, with_main = range(first, min(first + _IN_A_FILE, end)), first // _IN_A_FILE % 2
            for outcome in outcomes(seeds, with_main, oracle, folder):
                tally[outcome.judgement, outcome.run, outcome.verdict] += 1
                if outcome.judgement == "wrong":
                    seed = outcome.program.seed
                    print(f"seed {seed}: {outcome.verdict}, but {outcome.run} in g++", flush=True)
                if arguments.keep and outcome.judgement != "right":
                    _keep(outcome, arguments.keep)
    print(f"{'judgement':<11}{'g++':<12}{'mapsmt':<11}programs")
    for (judgement, run, verdict), count in sorted(tally.items()):
        print(f"{judgement:<11}{run:<12}{verdict:<11}{count:>8}")
    return any(judgement == "wrong" for judgement, _, _ in tally)


if __name__ == "__main__":
    sys.exit(main())
