"""Makes mutants of a core with Yosys."""

import re
import subprocess
import zlib
from pathlib import Path
from typing import NamedTuple

SELECTOR = "mutant_i"
SELECTOR_BITS = 10
# The inner nets that proofs.py looks at.
PROBES = ["*timer.run_i", "*timer.last_i", "*timer.done_o", "*timer.count_q",
          "bus.monitor.rise_o", "bus.monitor.fall_o", "bus.monitor.drive_o", "awake"]


class Mutant(NamedTuple):
    number: int
    family: str
    command: str

    def __str__(self) -> str:
        option = dict(re.findall(r"-(\w+) (\S+)", self.command))
        cell = re.search(r"(\$\w+)\$\S*?(\w+\.v:\d+)", option["cell"])
        places = re.findall(r"(\w+\.v:\d+)\.", self.command)
        where = f"{cell[2]} {cell[1]}" if cell else " ".join(dict.fromkeys(places))
        wire = f" ({option['wire']}[{option['wirebit']}])" if "wire" in option else ""
        by = f" by bit {option['ctrlbit']}" if "ctrlbit" in option else ""
        return (f"{self.number} {self.family} {where} "
                f"{option['port']}[{option['portbit']}]{wire} {option['mode']}{by}")


def yosys(*commands: str) -> None:
    subprocess.run(["yosys", "-q", "-s", "-"], input="\n".join(commands), text=True, check=True)


def choose_mutants(folder: Path, family: str, numbers: range, seed: int) -> list[Mutant]:
    """Also writes the sound core to FAMILY.il."""
    stem = folder / family
    sources = [str(it) for part in ("common", family) for it in Path("rtl", part).glob("*_*.v")]
    yosys(f"read_verilog {' '.join(sorted(sources))}", f"prep -flatten -top {family}_core",
          "pmuxtree", "setundef -zero", "opt -fast -nodffe -nosdff", "zinit", "opt_clean",
          f"write_rtlil {stem}.il",
          # What only feeds quiet_o is never synthesized.
          f"mutate -list {2 * len(numbers)} -seed {seed} -o {stem}.list o:* o:quiet_o %d %ci*")
    # A proof takes every clock to be the same, so a fault on one could pass for equivalent.
    listed = Path(f"{stem}.list").read_text().splitlines()
    commands = [it for it in listed if not re.search(r"-port \S*CLK ", it)]
    random_order = sorted(commands, key=lambda it: zlib.crc32(it.encode()))
    return [Mutant(number, family, it) for number, it in zip(numbers, random_order)]


def with_mutants(stem: Path, mutants: list[Mutant], *commands: str) -> None:
    """Runs the commands on a core that holds those of the mutants that are its own."""
    yosys(f"read_rtlil {stem}.il", "select -set preset a:init %ci1:+[Q] c:* %i",
          f"add -input {SELECTOR} {SELECTOR_BITS}",
          *(f"{it.command} -ctrl {SELECTOR} {SELECTOR_BITS} {it.number}"
            for it in mutants if it.family == stem.name),
          # A fault on a register's output gives it a new wire, which lacks its initial value of 0.
          "setattr -set init 1'0 @preset %co1:+[Q] w:* %i a:init %d", *commands)


def write_aiger(stem: Path, mutants: list[Mutant]) -> None:
    """For the proofs, where the input SELECTOR selects a mutant."""
    with_mutants(stem, mutants, "delete -output w:quiet_o", *(f"expose w:{it}" for it in PROBES),
                 "memory_map", "techmap", "aigmap", "setundef -zero -undriven", "opt_clean",
                 f"write_aiger -ascii -symbols {stem}.aag")


def write_verilog(stem: Path, mutants: list[Mutant]) -> None:
    """For the tests, where the environment variable MUTANT selects one."""
    with_mutants(stem, mutants, f"delete -input w:{SELECTOR}", "splitnets -driver",
                 "opt_clean -purge", f"write_verilog -noattr {stem}.v")
    netlist = Path(f"{stem}.v")
    # Were the selector a port, Verilator would work out all the logic behind it at every step.
    text = re.sub(rf"wire (\S+ {SELECTOR});", r'reg \1 = $c("atoi(getenv(\\"MUTANT\\"))");',
                  netlist.read_text())
    # A register with no initial value starts at random, so that a faulty reset shows.
    netlist.write_text(re.sub(r"(?m)^(  reg (\[\d+:\d+\] )?\S+ ?);", r"\1 = {6{$urandom}};", text))
