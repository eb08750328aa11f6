#!/usr/bin/env python3
"""Scores the tests by the mutants that they catch. docs/regression.md gives the method."""

import argparse
import math
import os
import signal
import subprocess
import sys
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from mutants import Mutant, is_equivalent, make_mutants

NUMBERS = {"max9660": range(1, 121), "max9665": range(121, 361), "max9672": range(361, 601)}
GOAL = 0.98
# Most mutants fall at once, so a short try comes before a proof, and the whole suite last.
FIRST_TRY_SECONDS = 2


def stages(family: str) -> list[str]:
    """Catch2's names for the family's random cases, and for the directed ones."""
    return [f"[{family}]", "".join(f"~[{tag}]" for tag in [*NUMBERS, "shortcut"])]


class Trial:
    def __init__(self, build: Path, families: set[str]) -> None:
        self.folder = build / "mutate"
        self.program = build / "tests/signoff/test_mutated"
        self.hang_seconds: dict[tuple[str, str], int] = {}
        for family in families:
            for tests in stages(family):
                began = os.times().children_user
                if self.run(Mutant(0, family, ""), tests, 3600) != "survived":
                    sys.exit(f"mutate: {self.program} '{tests}' fails with no fault injected")
                self.hang_seconds[family, tests] = 3 * math.ceil(os.times().children_user - began)

    def run(self, mutant: Mutant, tests: str, cpu_seconds: int) -> str:
        status = subprocess.run(
            ["prlimit", f"--cpu={cpu_seconds}", self.program, "--abort", tests],
            env=os.environ | {"MUTANT": str(mutant.number), "MUTATED_FAMILY": mutant.family},
            capture_output=True).returncode
        return {0: "survived", -signal.SIGKILL: "hung"}.get(status, "caught")

    def fate(self, mutant: Mutant) -> str:
        random, directed = stages(mutant.family)
        if self.run(mutant, random, FIRST_TRY_SECONDS) == "caught":
            return "caught"
        if is_equivalent(self.folder, mutant):
            return "equivalent"
        for tests in (directed, random):
            fate = self.run(mutant, tests, self.hang_seconds[mutant.family, tests])
            if fate != "survived":
                break
        return fate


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

    trial = Trial(options.build, {it.family for it in mutants})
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
