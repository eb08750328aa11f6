"""And-inverter graphs, as AIGER has them: a literal is twice a node's number, plus 1 to invert."""

from collections.abc import Iterable, Mapping
from functools import reduce
from pathlib import Path
from typing import NamedTuple

FALSE, TRUE = 0, 1


class Register(NamedTuple):
    """One bit."""

    name: str  # of the vector or RAM that it is part of
    now: int
    next: int
    initial: int | None


class Netlist:
    """A file of Yosys's `write_aiger -ascii -symbols`. Ports go by bit, as in `phase_o[1]`."""

    def __init__(self, path: Path) -> None:
        lines = iter(path.read_text().splitlines())
        counts = [int(it) for it in next(lines).split()[2:6]]
        inputs, registers, outputs, self.gates = (
            [[int(it) for it in next(lines).split()] for _ in range(count)] for count in counts)
        names: dict[str, list[str]] = {}
        for key, *aliases in map(str.split, lines):
            names.setdefault(key, []).extend(aliases)
        self.inputs = {names[f"i{n}"][0]: it for n, (it,) in enumerate(inputs)}
        self.outputs = {name: it for n, (it,) in enumerate(outputs) for name in names[f"o{n}"]}
        self.registers = []
        for n, (now, following, *initial) in enumerate(registers):
            name = names.get(f"l{n}", [str(n)])[0].partition("[")[0]
            self.registers.append(
                Register(name, now, following, None if initial == [now] else sum(initial)))


class Graph:
    """A circuit under construction. Gates with equal operands are one gate."""

    def __init__(self) -> None:
        self.nodes = 1
        self.inputs: list[int] = []
        self.latches: dict[int, int] = {}  # each starts at 0
        self.gates: dict[tuple[int, int], int] = {}
        self.started = self.latch()
        self.drive(self.started, TRUE)

    def node(self) -> int:
        self.nodes += 1
        return 2 * (self.nodes - 1)

    def input(self) -> int:
        self.inputs.append(self.node())
        return self.inputs[-1]

    def latch(self) -> int:
        return self.node()

    def drive(self, latch: int, following: int) -> None:
        """An inverted latch is one that starts at 1."""
        self.latches[latch & ~1] = following ^ latch & 1

    def both(self, a: int, b: int) -> int:
        if a < b:
            a, b = b, a
        if b == FALSE or a == b ^ 1:
            return FALSE
        if b == TRUE or a == b:
            return a
        return self.gates.get((a, b)) or self.gates.setdefault((a, b), self.node())

    def either(self, literals: Iterable[int]) -> int:
        return reduce(self.both, (it ^ 1 for it in literals), TRUE) ^ 1

    def choose(self, condition: int, a: int, b: int) -> int:
        return self.either([self.both(condition, a), self.both(condition ^ 1, b)])

    def differ(self, a: int, b: int) -> int:
        return self.choose(a, b ^ 1, b)

    def add(self, netlist: Netlist, given: Mapping[int, int]) -> dict[int, int]:
        """Copies the gates, and returns what each literal has become. `given` has that for all
        inputs and registers, and for any other net that is to be overridden."""
        copy = {FALSE: FALSE, TRUE: TRUE}
        for theirs, ours in given.items():
            copy[theirs], copy[theirs ^ 1] = ours, ours ^ 1
        for gate, a, b in netlist.gates:
            if gate not in copy:
                copy[gate] = ours = self.both(copy[a], copy[b])
                copy[gate ^ 1] = ours ^ 1
        return copy

    def write(self, path: Path, outputs: list[int]) -> None:
        """In binary, which is all that ABC reads."""
        order = [FALSE, *self.inputs, *self.latches, *self.gates.values()]
        number = {it + sign: 2 * n + sign for n, it in enumerate(order) for sign in (0, 1)}
        counts = len(order) - 1, len(self.inputs), len(self.latches), len(outputs), len(self.gates)
        lines = ["aig " + " ".join(map(str, counts)),
                 *(str(number[it]) for it in [*self.latches.values(), *outputs]), ""]
        data = bytearray("\n".join(lines).encode())
        for (a, b), gate in self.gates.items():
            low, high = sorted((number[a], number[b]))
            for delta in number[gate] - high, high - low:
                while delta > 0x7f:
                    data.append(delta & 0x7f | 0x80)
                    delta >>= 7
                data.append(delta)
        path.write_bytes(data)
