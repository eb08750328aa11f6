"""Proves with ABC that a mutant changes nothing, or only times within the datasheets' limits."""

import enum
import math
import re
import shutil
import subprocess
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

from aig import FALSE, TRUE, Graph, Netlist, Register
from mutants import SELECTOR, yosys

LIMITS = ("port_limits", "timer_limits", "drive_limits")
# A fault in when a core sleeps may change this register alone, and too late for a search to see.
SLEEP = "was_working_q"
# The clock enable. Two cores that are shown to agree on it have little logic left to compare.
AWAKE = "awake"
INDUCTION_CLOCKS = 4
INDUCTION_SECONDS = 40
# For a fault that moves only a borrowed strobe. Few do, so their proofs may take long.
TOLERANCE_SECONDS = 150

Shared = Register | str  # a bit, or AWAKE


class Timing(enum.Enum):
    ANY = "both cores' timers end whenever the prover likes, which shortens the search"
    OWN = "each core keeps its own time"


class Borrowed(NamedTuple):
    """The sound core takes this strobe from the mutant, which must keep it within the limits."""

    instance: str
    strobe: str
    limits: str


def make_limits(folder: Path) -> None:
    for name in LIMITS:
        yosys("read_verilog -sv -Itests/formal tests/signoff/limits.v", f"prep -top {name}",
              "techmap", "aigmap", "opt_clean", f"write_aiger -ascii -symbols {folder/name}.aag")


def abc(graph: Graph, outputs: list[int], commands: str, cpu_seconds: int) -> str:
    program = shutil.which("berkeley-abc") or "yosys-abc"
    with tempfile.NamedTemporaryFile(suffix=".aig") as problem:
        graph.write(Path(problem.name), outputs)
        script = f"read_aiger {problem.name}; scleanup; {commands}"
        return subprocess.run(["prlimit", f"--cpu={cpu_seconds}", program, "-s", "-c", script],
                              capture_output=True, text=True).stdout


def holds_by_induction(graph: Graph, claims: list[int]) -> bool:
    """Where pdr would have to learn a RAM word by word, as when a fault keeps a core awake."""
    outputs = [graph.either(claims)]
    step = abc(graph, outputs, f"ind -F {INDUCTION_CLOCKS}", INDUCTION_SECONDS)
    return "Networks are equivalent" in step and (
        f"No output asserted in {INDUCTION_CLOCKS} frames"
        in abc(graph, outputs, f"bmc3 -F {INDUCTION_CLOCKS}", INDUCTION_SECONDS))


class Prover:
    def __init__(self, folder: Path, family: str) -> None:
        self.core = Netlist(folder / f"{family}.aag")
        self.limits = {name: Netlist(folder / f"{name}.aag") for name in LIMITS}
        self.timers = [it.removesuffix("done_o") for it in self.core.outputs
                       if it.endswith("timer.done_o")]
        self.tolerances = [*(Borrowed(it, "done_o", "timer_limits") for it in self.timers),
                           Borrowed("bus.monitor.", "drive_o", "drive_limits")]

    def proves(self, number: int, timing: Timing | Borrowed, seconds: float) -> bool:
        """The two cores share every register that is not known to differ, and it is part of the
        claim that both give it the same value. Where that fails, its bits in doubt go apart."""
        apart: set[Shared] = set()
        # This brings a long count within reach, but can take long itself.
        simplify = "" if timing is Timing.ANY else "scorr; dc2;"
        attempt_seconds = max(seconds / 3, 2)
        while seconds > 0:
            began = time.thread_time()
            miter = Miter(self, number, timing, apart)
            doubts = list(miter.in_doubt.values())
            claims = [miter.ports_differ, *(miter.either(it.values()) for it in doubts)]
            limit = math.ceil(min(seconds, attempt_seconds) if miter.in_doubt else seconds)
            if isinstance(timing, Borrowed) and not apart and not miter.in_doubt:
                limit = max(limit, TOLERANCE_SECONDS)
            answer = abc(miter, claims, f"{simplify} pdr -y -T {limit}; time", 2 * limit)
            failed = re.search(r"Output +(\d+) .*was asserted", answer)
            if "Property proved" in answer or not failed and holds_by_induction(miter, claims):
                return True
            if failed[1] == "0" if failed else not miter.in_doubt:
                return False
            if failed:
                apart.update(doubts[int(failed[1]) - 1])
            elif SLEEP in miter.in_doubt:
                apart.update(miter.in_doubt[SLEEP])
            else:
                apart.update(*doubts)
            spent = re.search(r"total: (\S+)", answer)
            seconds -= time.thread_time() - began + (float(spent[1]) if spent else 2 * limit)
        return False


class Miter(Graph):
    """A sound core and a mutant, as they are in hardware: skip_i is 0 and quiet_o is open. Both
    have the same inputs, and the same arbitrary value in each register that has no initial one."""

    def __init__(self, prover: Prover, number: int, timing: Timing | Borrowed,
                 apart: set[Shared]) -> None:
        super().__init__()
        core, net = prover.core, prover.core.outputs
        self.limits = prover.limits
        inputs = {it: FALSE if it.startswith("skip_i") else self.input() for it in core.inputs}
        unknown = {it: self.input() for it in core.registers if it.initial is None}
        shared = {it: self.latch() ^ (it.initial or 0) for it in core.registers}
        own = shared | {it: self.latch() ^ (it.initial or 0)
                        for it in core.registers if it in apart}

        def add_core(selected: int, latches: dict[Register, int],
                     overridden: dict[int, int]) -> dict[int, int]:
            given = {core.inputs[name]: it for name, it in inputs.items()}
            for name, it in core.inputs.items():
                if bit := re.fullmatch(rf"{SELECTOR}\[(\d+)\]", name):
                    given[it] = selected >> int(bit[1]) & 1
            for register, it in latches.items():
                given[register.now] = (self.choose(self.started, it, unknown[register])
                                       if register in unknown else it)
            return self.add(core, given | overridden)

        mutant = add_core(number, own, {})
        borrowed = [net[timing.instance + timing.strobe]] if isinstance(timing, Borrowed) else []
        sound = add_core(0, shared, {it: mutant[it] for it in borrowed})
        wrong = []
        pairs: list[tuple[str, Shared, int, int]] = []  # register, bit, sound, mutant
        if timing is Timing.ANY:
            ends = {net[it + "done_o"]: self.both(sound[net[it + "run_i"]], self.input())
                    for it in prover.timers}
            wrong += [self.differ(sound[it], mutant[it]) for it in ends]
            sound, mutant = add_core(0, shared, ends), add_core(number, own, ends)
            if AWAKE in net and AWAKE not in apart:
                awake = net[AWAKE]
                pairs.append((AWAKE, AWAKE, sound[awake], mutant[awake]))
                mutant = add_core(number, own, ends | {awake: sound[awake]})
        if isinstance(timing, Borrowed):
            place = timing.instance
            probes = {name.removeprefix(place): (mutant if "count_q" in name else sound)[it]
                      for name, it in net.items() if name.startswith(place)}
            probes |= {it.replace("count_q", "highest"): TRUE for it in probes if "count_q" in it}
            # Until its first edge has reset it, a core's inner nets mean nothing.
            wrong.append(self.breaks(
                timing.limits, {name: self.both(self.started, it) for name, it in probes.items()}))

        # docs/cores.md says when these ports are valid.
        valid = {"dacs_o": sound[net["phase_o[1]"]]} | {
            f"stored_{it}_o": sound[net["stored_o"]] for it in ("word", "code", "burns")}
        wrong += [self.both(valid.get(name.partition("[")[0], TRUE),
                            self.differ(sound[it], mutant[it]))
                  for name, it in net.items() if "." not in name and name != AWAKE]

        misused = self.latch()
        ports = inputs | {name: sound[it] for name, it in net.items()}
        lawful = self.either([misused, self.breaks("port_limits", ports)]) ^ 1
        self.drive(misused, lawful ^ 1)
        self.ports_differ = self.both(lawful, self.either(wrong))
        for it in core.registers:
            self.drive(shared[it], sound[it.next])
            if it in apart:
                self.drive(own[it], mutant[it.next])
            else:
                pairs.append((it.name, it, sound[it.next], mutant[it.next]))
        self.in_doubt: dict[str, dict[Shared, int]] = {}  # by register: when each bit differs
        for name, bit, left, right in pairs:
            if left != right:
                differs = self.both(lawful, self.differ(left, right))
                self.in_doubt.setdefault(name, {})[bit] = differs

    def breaks(self, name: str, nets: dict[str, int]) -> int:
        """Adds a module of limits.v, and returns its broken_o. Ports with no net are 0."""
        module = self.limits[name]
        latches = {it: self.latch() for it in module.registers}
        copy = self.add(module, {it: nets.get(port, FALSE) for port, it in module.inputs.items()}
                        | {register.now: it for register, it in latches.items()})
        for register, it in latches.items():
            self.drive(it, copy[register.next])
        return copy[module.outputs["broken_o"]]
