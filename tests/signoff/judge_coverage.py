#!/usr/bin/env python3
"""judge_coverage.py COVERAGE.DAT EXCLUSIONS: lists the holes in the counts, and fails on any."""

import re
import sys
from collections import Counter
from pathlib import Path
from typing import NamedTuple

# A bit must rise and fall.
NEEDED = {"line": 1, "branch": 1, "toggle": 2}


class Point(NamedTuple):
    kind: str
    file: str
    line: int
    column: int
    name: str


def read_points(path: Path) -> dict[Point, int]:
    """The highest count of each point of the source, over the instances of its module."""
    counts: dict[Point, int] = {}
    for text, count in re.findall(r"^C '(.*)' (\d+)$", path.read_text(), re.MULTILINE):
        field = dict(re.findall("\x01([^\x02]*)\x02([^\x01]*)", text))
        kind = field["page"].split("/")[0].removeprefix("v_")
        point = Point(kind, Path(field["f"]).name, int(field["l"]), int(field["n"]), field["o"])
        counts[point] = max(counts.get(point, 0), int(count))
    return counts


def read_exclusions(path: Path) -> list[str]:
    return [line for line in path.read_text().splitlines() if line and not line.startswith("#")]


def main(counts_path: str, exclusions_path: str) -> int:
    counts = read_points(Path(counts_path))
    exclusions = read_exclusions(Path(exclusions_path))
    unused = set(exclusions)
    tally: Counter[tuple[str, str]] = Counter()
    for point, count in sorted(counts.items()):
        excuses = {it for it in exclusions if re.fullmatch(it, f"{point.file} {point.name}")}
        outcome = "hit" if count >= NEEDED[point.kind] else "excluded" if excuses else "missed"
        tally[point.kind, outcome] += 1
        if outcome == "excluded":
            unused -= excuses
        if outcome == "missed":
            print(f"{point.file}:{point.line}: {point.kind} not covered: {point.name}")
    for exclusion in sorted(unused):
        print(f"{exclusions_path}: this excludes nothing: {exclusion}")
    complete = not unused
    for kind in NEEDED:
        hit, missed = tally[kind, "hit"], tally[kind, "missed"]
        print(f"{kind}: {hit} of {hit + missed}, and {tally[kind, 'excluded']} excluded")
        complete = complete and hit > 0 and missed == 0
    return 0 if complete else 1


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
