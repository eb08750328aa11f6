#!/usr/bin/env python3
"""Scores the tests by the mutants that they catch. docs/regression.md gives the method."""

import argparse
import os
import subprocess
import sys
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from mutants import Mutant, is_equivalent, make_mutants

NUMBERS = {"max9660": range(1, 121), "max9665": range(121, 361), "max9672": range(361, 601)}
GOAL = 0.98
# Most mutants fall at once, so a short try comes before a proof, and the whole suite last.
FIRST_TRY_SECONDS = 2


class Trial:
    def __init__(self, build: Path) -> None:
        self.folder = build / "mutate"
        self.program = build / "tests/signoff/test_mutated"
        began = time.monotonic()
        if self.passes(0, "*", None) is not True:
            sys.exit(f"mutate: {self.program} fails with no fault injected")
        self.hang_seconds = 5 * (time.monotonic() - began)

    def passes(self, number: int, tests: str, seconds: float | None) -> bool | None:
        """None if the time ran out."""
        try:
            return subprocess.run([self.program, "--abort", tests], capture_output=True,
                                  env=os.environ | {"MUTANT": str(number)},
                                  timeout=seconds).returncode == 0
        except subprocess.TimeoutExpired:
            return None

    def fate(self, mutant: Mutant) -> str:
        own = f"[{mutant.family}],[ports]"
        rest = "".join(f"~[{tag}]" for tag in [*NUMBERS, "ports"])
        if self.passes(mutant.number, own, FIRST_TRY_SECONDS) is False:
            return "caught"
        if is_equivalent(self.folder, mutant):
            return "equivalent"
        for tests in (own, rest):
            passed = self.passes(mutant.number, tests, self.hang_seconds)
            if not passed:
                return "hung" if passed is None else "caught"
        return "survived"


def main() -> int:
    parser = argparse.ArgumentParser(prog="scripts/mutate", description=__doc__)
    parser.add_argument("--build", type=Path, required=True)
    parser.add_argument("--jobs", type=int, required=True)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("numbers", type=int, nargs="*", metavar="NUMBER")
    options = parser.parse_args()

    folder = options.build / "mutate"
    folder.mkdir(parents=True, exist_ok=True)
    mutants = [mutant for family, numbers in NUMBERS.items()
               for mutant in make_mutants(folder, family, numbers, options.seed)
               if mutant.number in (options.numbers or numbers)]
    if not mutants:
        parser.error("there is no such mutant")
    subprocess.run(["make", "programs", "TARGETS=test_mutated"], check=True)

    trial = Trial(options.build)
    fates: Counter[str] = Counter()
    with ThreadPoolExecutor(options.jobs) as pool, open(folder / "fates", "w", 1) as log:
        for mutant, fate in zip(mutants, pool.map(trial.fate, mutants)):
            fates[fate] += 1
            print(f"{fate}: {mutant}", file=log)
            if fate in ("survived", "hung"):
                print(f"{fate}: {mutant}", flush=True)

    caught, real = fates["caught"] + fates["hung"], len(mutants) - fates["equivalent"]
    score = caught / real if real else 1
    print(f"{len(mutants)} mutants: {fates['equivalent']} proved equivalent, {caught} caught "
          f"({fates['hung']} by a hang), {fates['survived']} survived: {score:.1%} of the rest")
    return 0 if score >= GOAL else 1


if __name__ == "__main__":
    sys.exit(main())
