"""Every option and line of `fixture`, on the board of `fixture serve`."""
import shutil
from pathlib import Path

from harness import Case, rules, word
from serial_line import SerialLine

FIXTURE = 'fixture --port board'
CHANNEL, FAULT = 0x04, 0x09


class Fixture(Case):
    def setUp(self) -> None:
        super().setUp()
        # A blank flash would take far longer, as its sectors are first erased.
        shutil.copyfile('frozen/stored/board.flash', 'board.flash')

    def read(self, register: int) -> int:
        with SerialLine('board') as line:
            return line.read(register)

    def test_lines_and_options_set_the_board(self) -> None:
        with self.board('--flash board.flash'):
            report = self.report(f'{FIXTURE} --factory-reset --channel gma2 '
                                 '"chip max9672 a0=1 corner=typ undefined=ones"')
            self.assert_has(report['runs'][0]['chips'][0], part='max9672', address=0x75,
                            corner='typ', undefined='ones')
            self.assert_has(word(report, 'vcom')['after'], mtp=0x193, burns=0)
            self.assertEqual(self.read(CHANNEL), 1)
            self.assertIn('0x3b0', self.cli(FIXTURE))
            lines = Path('frozen/scenarios/fixture.txt').read_text()
            self.assertIn('0x21a', self.cli(f'{FIXTURE} "{lines}"'))
            self.cli(f'{FIXTURE} "expect mtp vcom 0"', 1)
            self.cli(f'{FIXTURE} "fault absent" "fault slow-burn" "fault worn-out" '
                     '"fault wears-out" "fault refuse-byte 3" "fault stuck-sda" "fault low-avdd" '
                     '"fault power-loss 10ms"')
            self.assertEqual(self.read(FAULT) & 0x74, 0x74)
            self.cli(f'{FIXTURE} "fault clear"')
            self.assertEqual(self.read(FAULT) & 0x74, 0)
            self.assert_reports(f'{FIXTURE} show "expect burns vcom 0"')

    def test_a_watch_judges_the_host(self) -> None:
        Path('host.i2c').write_text('chip max9673 a0=1\nw3@0x75 0x12 0x83 0xff')
        watch = f'{FIXTURE} --watch "power cycle" "wait 15ms"'
        with self.board('--flash board.flash --host host.i2c'):
            report = self.report(f'{watch} --strict', 1)
            self.assertIn('vcom-clamped', rules(report))
            self.assert_has(report['runs'][0]['history']['transfers']['items'][0]['messages'][0],
                            address=0x75, bytes=[0x12, 0x83, 0xff])
            report = self.report(f'{watch} --allow vcom-clamped')
            self.assert_has(report['runs'][0], transfers=1)
            self.assertNotIn('vcom-clamped', rules(report))
