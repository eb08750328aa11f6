"""Every option of `check`. Each file in captures/ holds the transfers of captures/host.i2c."""
import json
from pathlib import Path

import json_fields
from harness import Case, rows, rules, word

BUS = 'frozen/captures/bus.vcd'
CHECK = f'check {BUS} --chip max9674'
MESSAGES = [(0x74, False, [0x12, 0x81, 0xf0]), (0x74, False, [0x12]), (0x74, True, [0x01, 0xf0])]


class Check(Case):
    def decode(self, arguments: str, stdin: str = '') -> list[tuple[int, bool, list[int]]]:
        decoded = json.loads(self.cli(f'check --decode --json - {arguments}', 0, stdin))
        json_fields.check(decoded, 'decoded')
        return [(it['address'], it['read'], it['bytes']) for it in decoded['messages']]

    def record(self, options: str, lines: str) -> None:
        self.cli(f'sim {options} --vcd made.vcd -', 0, lines)

    def test_every_format_is_decoded(self) -> None:
        for name in 'bus.vcd', 'bus.sr', 'raw.csv', 'logic1.csv':
            self.assertEqual(self.decode(f'frozen/captures/{name}'), MESSAGES, name)
        self.assertEqual(self.decode('-', Path(BUS).read_text()), MESSAGES)

    def test_options_say_how_to_read_it(self) -> None:
        self.assertEqual(self.decode('frozen/captures/logic2.csv --analyzer Panel'), MESSAGES)
        self.assertEqual(self.decode('frozen/captures/logic2.csv --analyzer Other'),
                         [(0x20, False, [])])
        for bits, address in (7, 0x74), (8, 0x3a):
            table = ''.join(Path('frozen/captures/logic1.csv').read_text().splitlines(True)[:4])
            self.assertEqual(self.decode(f'- --address-bits {bits}', table)[0][0], address)
        crossed = Path('frozen/captures/raw.csv').read_text().replace('SCL,SDA', 'SDA,SCL')
        self.assertEqual(self.decode('- --scl SDA --sda SCL', crossed), MESSAGES)
        self.assertEqual(self.decode(f'{BUS} --scl gammatwin.scl --sda gammatwin.sda'), MESSAGES)

    def test_what_is_decoded_plays_again(self) -> None:
        lines = self.cli(f'{CHECK} --decode')
        self.cli('sim -', 0, lines + 'expect out vcom 0x1f0')

    def test_the_report_has_the_timing_and_what_was_seen(self) -> None:
        report = self.report(CHECK)
        self.assert_has(word(report, 'vcom')['after'], register=0x1f0, mtp=None, burns=None)
        timing = rows(report, 'timing')
        self.assertLessEqual({'parameter', 'meaning', 'limit', 'worst', 'at', 'verdict'},
                             set(timing[0]))
        coarse = rows(self.report(f'{CHECK} --sample-rate 250kHz'), 'timing')
        self.assertIn(('good', 'warning'), [(a['mark'], b['mark']) for a, b in zip(timing, coarse)])
        self.assert_reports(CHECK)

    def test_options_describe_the_chip_and_choose_the_rules(self) -> None:
        report = self.report(f'{CHECK} --corner typ --undefined ones')
        self.assert_has(report['runs'][0]['chips'][0], corner='typ', undefined='ones')
        self.record('--chip max9674', 'w3@0x74 0x12 0x81 0xf0\nw3@0x74 0x1d 0x00 0x00')
        self.cli('check made.vcd --chip max9674', 1)
        self.cli('check made.vcd --chip max9674 --allow forbidden-register')
        self.record('--chip max9672', 'w3@0x74 0x0f 0x01 0x00')
        self.cli('check made.vcd --chip max9672')
        self.cli('check made.vcd --chip max9672 --strict', 1)

    def test_the_answers_are_held_to_the_nvm_file_and_the_model(self) -> None:
        self.record('--chip max9674,a0=1', 'w1@0x75 0x12 r2')
        report = self.report('check made.vcd --chip max9674,a0=1 --nvm frozen/stored/2.json', 1)
        self.assertIn('unexpected-answer', rules(report))
        self.record('--chip max9674',
                    'fault slow-burn\nw3@0x74 0x12 0x41 0xf0\nwait 50ms\nw0@0x74\nwait 1s\nw0@0x74')
        self.assertIn('evidence', rules(self.report('check made.vcd --chip max9674')))
