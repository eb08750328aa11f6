"""Replays serial/exchange.txt, whose first lines give its notation."""
import shutil
from pathlib import Path

from harness import Case
from serial_line import SerialLine, words_of

MOST_POLLS = 20_000
# The bits that mean something, in the registers that have spare ones.
BITS = {0x02: 0xff1f, 0x03: 0x003f, 0x05: 0x003f, 0x06: 0x07ff, 0x07: 0x0003, 0x09: 0x0074,
        0x0d: 0x0001}
# The same for each kind of event. The rest is time.
EVENT_BITS = {**dict.fromkeys(range(1, 8), 0xf000), 8: 0xf0ff, 9: 0xf7ff, 10: 0xffff}
NO_RISES = 0xa000  # it says nothing before a START, which is where the recording has it


def registers(reply: bytes) -> list[str]:
    first = int.from_bytes(reply[3:5], 'big')
    return [hex(word & BITS.get(at, 0xffff)) for at, word in enumerate(words_of(reply), first)]


def events(reply: bytes) -> list[str]:
    return [hex(word & EVENT_BITS[word >> 12]) for word in words_of(reply)
            if word >> 12 in EVENT_BITS and word != NO_RISES]


class Serial(Case):
    def replay(self, line: SerialLine, verb: str, request: bytes, recorded: bytes) -> None:
        if verb == 'noise':
            line.send(request)
        elif verb == 'once':
            self.assertEqual(registers(line.ask(request)), registers(recorded))
        elif verb == 'events':
            self.assertEqual(events(line.ask(request)), events(recorded))
        else:
            replies = (line.ask(request) for _ in range(MOST_POLLS))
            self.assertTrue(any(registers(it) == registers(recorded) if verb == 'until'
                                else words_of(it) >= words_of(recorded) for it in replies))

    def test_the_board_answers_as_recorded(self) -> None:
        shutil.copyfile('frozen/stored/board.flash', 'board.flash')
        steps = Path('frozen/serial/exchange.txt').read_text().splitlines()
        with self.board('--flash board.flash --host frozen/serial/host.i2c'):
            with SerialLine('board') as line:
                for number, step in enumerate(steps, 1):
                    if step and not step.startswith('#'):
                        verb, frames = step.split(None, 1)
                        request, _, recorded = frames.partition('=>')
                        try:
                            self.replay(line, verb, bytes.fromhex(request), bytes.fromhex(recorded))
                        except AssertionError as error:
                            self.fail(f'exchange.txt:{number}: {error}')
