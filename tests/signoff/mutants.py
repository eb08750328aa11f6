"""Makes mutants of a core with Yosys, and proves with ABC that one changes nothing."""

import re
import shutil
import subprocess
import zlib
from pathlib import Path
from typing import NamedTuple

SELECTOR = "mutant_i"
SELECTOR_BITS = 10
PROOF_SECONDS = 10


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


def make_mutants(folder: Path, family: str, numbers: range, seed: int) -> list[Mutant]:
    """Writes FAMILY.v, where the variable MUTANT selects one, and FAMILY.blif, their miter."""
    stem, top = folder / family, f"{family}_core"
    sources = sorted(str(it) for part in ("common", family) for it in Path("rtl", part).glob("*.v"))
    yosys(f"read_verilog {' '.join(sources)}", f"prep -flatten -top {top}", "pmuxtree",
          "setundef -zero -init", "opt -fast -nodffe -nosdff", f"write_rtlil {stem}.il",
          # What only feeds quiet_o is never synthesized.
          f"mutate -list {2 * len(numbers)} -seed {seed} -o {stem}.list o:* o:quiet_o %d %ci*")
    # A proof takes every clock to be the same, so a fault on one could pass for equivalent.
    listed = Path(f"{stem}.list").read_text().splitlines()
    commands = [it for it in listed if not re.search(r"-port \S*CLK ", it)]
    random_order = sorted(commands, key=lambda it: zlib.crc32(it.encode()))
    mutants = [Mutant(number, family, it) for number, it in zip(numbers, random_order)]

    yosys(f"read_rtlil {stem}.il", f"copy {top} sound",
          *(f"{it.command} -ctrl {SELECTOR} {SELECTOR_BITS} {it.number}" for it in mutants),
          "design -save both", "delete sound", f"delete -input w:{SELECTOR}",
          f"write_verilog -noattr {stem}.new", "design -load both",
          f"add -input {SELECTOR} {SELECTOR_BITS} sound", "delete -output */w:quiet_o",
          # Equal inputs to the block RAM give equal outputs, which spares the proof its contents.
          "memory_nordff", "expose -evert t:$mem_v2",
          f"miter -equiv -flatten sound {top} miter", "hierarchy -top miter", "techmap", "aigmap",
          "setundef -zero -init -undriven", "opt_clean -purge", f"write_blif {stem}.blif")
    # Were the selector a port, Verilator would work out all the logic behind it at every step.
    netlist = Path(f"{stem}.v")
    text = re.sub(rf"wire (\S+ {SELECTOR});", r'reg \1 = $c("atoi(getenv(\\"MUTANT\\"))");',
                  Path(f"{stem}.new").read_text())
    if not netlist.exists() or netlist.read_text() != text:
        netlist.write_text(text)
    return mutants


def tie(blif: str, ports: dict[str, int]) -> str:
    inputs = re.search(r"^\.inputs (.*)$", blif, re.MULTILINE)
    assert inputs
    free, constants = [], ""
    for name in inputs[1].split():
        bit = re.fullmatch(r"in_(\w+)\[(\d+)\]", name)
        if bit and bit[1] in ports:
            constants += f".names {name}\n" + "1\n" * (ports[bit[1]] >> int(bit[2]) & 1)
        else:
            free.append(name)
    head = blif[:inputs.start(1)] + " ".join(free) + blif[inputs.end(1):]
    return head.replace("\n.end\n", f"\n{constants}.end\n")


def is_equivalent(folder: Path, mutant: Mutant) -> bool:
    """Whether no inputs at all make any output differ in any clock, as the core is in hardware."""
    blif = (folder / f"{mutant.family}.blif").read_text()
    problem = folder / f"proof-{mutant.number}.blif"
    abc = shutil.which("berkeley-abc") or "yosys-abc"
    try:
        for variant in range(3 if "in_variant_i" in blif else 1):
            problem.write_text(
                tie(blif, {SELECTOR: mutant.number, "skip_i": 0, "variant_i": variant}))
            script = f"read_blif {problem}; strash; zero; scorr; pdr -T {PROOF_SECONDS}"
            answer = subprocess.run([abc, "-c", script], capture_output=True, text=True, check=True)
            if "Property proved" not in answer.stdout:
                return False
        return True
    finally:
        problem.unlink()
