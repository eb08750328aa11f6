#!/usr/bin/env python3
"""judge_coverage.py COVERAGE.DAT EXCLUSIONS: lists the holes in the counts, and fails on any."""

import re
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

KINDS = ("line", "branch", "?: arm", "toggle")


class Point(NamedTuple):
    kind: str
    file: Path
    line: int
    column: int
    name: str

    def subject(self) -> str:
        """What an exclusion must match."""
        if self.kind == "toggle":
            return f"{self.file.name} {self.name.partition(':')[0]}"  # without the direction
        source = self.file.read_text().splitlines()[self.line - 1]
        return f"{self.file.name} {self.name} {source.strip()}"


def read_points(path: Path) -> dict[Point, int]:
    """The highest count of each point of the source, over the instances of its module."""
    counts: dict[Point, int] = {}
    for text, count in re.findall(r"^C '(.*)' (\d+)$", path.read_text(), re.MULTILINE):
        field = dict(re.findall("\x01([^\x02]*)\x02([^\x01]*)", text))
        kind = "?: arm" if field["t"] == "branch" and "cond_" in field["o"] else field["t"]
        point = Point(kind, Path(field["f"]), int(field["l"]), int(field["n"]), field["o"])
        counts[point] = max(counts.get(point, 0), int(count))
    return counts


def uncounted_arms(points: list[Point]) -> Iterator[str]:
    """Verilator passes over a ?: that is not the whole of an assignment's value, or of an arm."""
    for file in sorted({it.file for it in points}):
        arms = [(it.line, it.column) for it in points if it.file == file and it.name == "cond_then"]
        source = re.sub("//.*", "", file.read_text())

        def place(offset: int) -> tuple[int, int]:
            return source.count("\n", 0, offset) + 1, offset - source.rfind("\n", 0, offset)

        for statement in re.finditer(r"\?[^;]*", source):
            first, last = place(statement.start()), place(statement.end())
            if statement[0].count("?") > sum(first <= it <= last for it in arms):
                yield f"{file.name}:{first[0]}"


def read_exclusions(path: Path) -> list[str]:
    return [line for line in path.read_text().splitlines() if line and not line.startswith("#")]


def main(counts_path: str, exclusions_path: str) -> int:
    counts = read_points(Path(counts_path))
    exclusions = read_exclusions(Path(exclusions_path))
    unused = set(exclusions)
    tally: Counter[tuple[str, str]] = Counter()
    for point, count in sorted(counts.items()):
        excuses = set() if count else {it for it in exclusions if re.fullmatch(it, point.subject())}
        outcome = "hit" if count else "excluded" if excuses else "missed"
        tally[point.kind, outcome] += 1
        unused -= excuses
        if outcome == "missed":
            print(f"{point.file.name}:{point.line}: {point.kind} not covered: {point.name}")
    for exclusion in sorted(unused):
        print(f"{exclusions_path}: this excludes nothing: {exclusion}")
    uncounted = list(uncounted_arms(list(counts)))
    for where in uncounted:
        print(f"{where}: the arms of a ?: are not counted here; give it a wire of its own")
    complete = not unused and not uncounted
    for kind in KINDS:
        hit, missed = tally[kind, "hit"], tally[kind, "missed"]
        print(f"{kind}: {hit} of {hit + missed}, and {tally[kind, 'excluded']} excluded")
        complete = complete and hit > 0 and missed == 0
    return 0 if complete else 1


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
