#!/usr/bin/env python3
"""Scores the tests by the mutants that they catch. docs/regression.md gives the method."""

import argparse
import math
import os
import re
import signal
import subprocess
import sys
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree

from mutants import Mutant, choose_mutants, write_aiger, write_verilog
from proofs import Prover, Timing, make_limits

NUMBERS = {"max9660": range(1, 121), "max9665": range(121, 361), "max9672": range(361, 601)}
GOAL = 0.995
FIRST_SECONDS = 1
QUICK_PROOF_SECONDS = 2
PROOF_SECONDS = 30


class Test(NamedTuple):
    spec: str     # Catch2's
    seconds: int  # of processor time, after which it is given up


class Fate(NamedTuple):
    name: str
    tests: str = ""  # that it rests on


class Trial:
    """Finds the fates of one family's mutants. Mutant 0 is the sound core."""

    def __init__(self, build: Path, family: str) -> None:
        self.family = family
        self.program = build / "tests/signoff/test_mutated"
        self.prover = Prover(build / "mutate", family)
        self.first_tests = [Test(it, FIRST_SECONDS)
                            for it in ("[ports]", f"[{family}]", "Every scenario*")]
        self.tests: list[Test] = []
        if fate := self.first_catch(0, self.first_tests, []):
            sys.exit(f"mutate: {self.program} '{fate.tests}' fails with no fault injected")
        if not all(self.prover.proves(0, it, 10 * PROOF_SECONDS) for it in self.prover.tolerances):
            sys.exit(f"mutate: the sound {family}_core is not proved to keep to limits.v")

    def run(self, number: int, test: Test, *options: str) -> subprocess.CompletedProcess[bytes]:
        return subprocess.run(
            ["prlimit", f"--cpu={test.seconds}", self.program, "--abort", *options, test.spec],
            env=os.environ | {"MUTANT": str(number), "MUTATED_FAMILY": self.family},
            capture_output=True)

    def first_catch(self, number: int, tests: list[Test], stalled: list[str]) -> Fate | None:
        """Running out of time is no catch: such a test is added to `stalled`."""
        for test in tests:
            status = self.run(number, test).returncode
            if status == -signal.SIGKILL:
                stalled.append(test.spec)
            elif status != 0:
                return Fate("caught", test.spec)
        return None

    def time_the_tests(self) -> None:
        spec = "".join(f"~[{tag}]" for tag in [*NUMBERS, "shortcut"] if tag != self.family)
        run = self.run(0, Test(spec, 3600), "--reporter=xml", "--durations=yes")
        if run.returncode != 0:
            sys.exit(f"mutate: {self.program} '{spec}' fails with no fault injected")
        timed = sorted((float(case[-1].attrib["durationInSeconds"]), case.attrib["name"])
                       for case in ElementTree.fromstring(run.stdout).iter("TestCase"))
        self.tests = [Test(re.sub(r"[][,~\\]", r"\\\g<0>", name), math.ceil(3 * seconds + 0.5))
                      for seconds, name in timed]

    def first_round(self, number: int) -> Fate | None:
        if fate := self.first_catch(number, self.first_tests, []):
            return fate
        if self.prover.proves(number, Timing.ANY, QUICK_PROOF_SECONDS):
            return Fate("equivalent")
        return None

    def second_round(self, number: int) -> Fate:
        stalled: list[str] = []
        # The two longest tests take longer than a proof.
        for tests, timing in (self.tests[:-2], Timing.ANY), (self.tests[-2:], Timing.OWN):
            if fate := self.first_catch(number, tests, stalled):
                return fate
            if self.prover.proves(number, timing, PROOF_SECONDS):
                return Fate("equivalent")
        if stalled:
            return Fate("stalled", "; ".join(stalled))
        if any(self.prover.proves(number, it, PROOF_SECONDS) for it in self.prover.tolerances):
            return Fate("within tolerance")
        return Fate("survived")


def build_tests(folder: Path, mutants: list[Mutant]) -> None:
    for family in NUMBERS:
        write_verilog(folder / family, mutants)
    subprocess.run(["make", "programs", "TARGETS=test_mutated"], check=True)


def find_fates(build: Path, jobs: int, mutants: list[Mutant]) -> Counter[str]:
    folder = build / "mutate"
    fates: Counter[str] = Counter()

    def play(stage: Callable[[Trial, int], Fate | None], players: list[Mutant]) -> list[Mutant]:
        left = []
        found = pool.map(lambda it: stage(trials[it.family], it.number), players)
        for mutant, fate in zip(players, found):
            if not fate:
                left.append(mutant)
                continue
            fates[fate.name] += 1
            print(f"{fate.name}: {mutant}\t{fate.tests}", file=log)
            if fate.name not in ("caught", "equivalent"):
                print(f"{fate.name}: {mutant}", flush=True)
        return left

    families = {it.family for it in mutants}
    make_limits(folder)
    for family in families:
        write_aiger(folder / family, mutants)
    build_tests(folder, mutants)
    trials = {family: Trial(build, family) for family in families}
    with ThreadPoolExecutor(jobs) as pool, open(folder / "fates", "w", 1) as log:
        # Most mutants fall at once. Cores that hold only the rest run faster.
        if left := play(Trial.first_round, mutants):
            build_tests(folder, left)
            list(pool.map(Trial.time_the_tests, {trials[it.family] for it in left}))
            play(Trial.second_round, left)
    return fates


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
               for mutant in choose_mutants(folder, family, numbers, options.seed)
               if mutant.number in (options.numbers or numbers)]
    if not mutants:
        parser.error("there is no such mutant")

    fates = find_fates(options.build, options.jobs, mutants)
    faulty = fates["caught"] + fates["survived"] + fates["stalled"]
    score = fates["caught"] / faulty if faulty else 1
    print(f"{len(mutants)} mutants: {fates['equivalent']} proved equivalent and "
          f"{fates['within tolerance']} within tolerance. Of the other {faulty}, {fates['caught']} "
          f"caught ({score:.2%}), {fates['survived']} survived and {fates['stalled']} stalled")
    return 0 if score >= GOAL else 1


if __name__ == "__main__":
    sys.exit(main())
