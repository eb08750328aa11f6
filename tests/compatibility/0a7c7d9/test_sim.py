"""Every option of `sim`, and its reports other than JSON."""
import json
from pathlib import Path
from xml.etree import ElementTree

import waveform
from harness import Case, rules, word

BURN = 'w3@0x74 0x12 0x41 0xf0 => ack'
CLAMP = 'w3@0x74 0x12 0x83 0xff'


class Sim(Case):
    def test_chips_on_the_command_line_replace_those_of_the_file(self) -> None:
        report = self.report('sim --chip max9660,r1=10k,r2=30k,rset=1000 --chip=MAX9672ETI+T '
                             '--chip max9674,a0=1,corner=typ,undefined=ones -', 0,
                             'chip max9665\nw1@0x4f 0x7f\nexpect out vcom@0x4f 9V')
        self.assertEqual([(it['part'], it['address'], it['corner'], it['undefined'])
                          for it in report['runs'][0]['chips']],
                         [('max9660', 0x4f, 'max', 'zeros'), ('max9672', 0x74, 'max', 'zeros'),
                          ('max9674', 0x75, 'typ', 'ones')])
        self.cli('sim --chip max9674@0x75 -', 0, 'w0@0x75 => ack')

    def test_corner_and_undefined_override_the_file(self) -> None:
        lines = 'w1@0x4f 0x06 r1 => {}\nw3@0x4f 0x00 0x01 0x23\nwait 31ms\nw0@0x4f => {}'
        self.cli('sim --corner typ --undefined=ones -', 0,
                 'chip max9665\n' + lines.format('0xfe', 'ack'))
        self.cli('sim --corner=max --undefined zeros -', 0,
                 'chip max9665 corner=typ undefined=ones\n' + lines.format('0x02', 'nack'))

    def test_every_engine_and_clock_gives_the_same_result(self) -> None:
        for option in ('--engine both', '--engine rtl', '--engine model', '--clock 12',
                       '--clock 48', '--clock 100', '--no-skip'):
            report = self.report(f'sim --chip max9674 {option} -', 0, 'w3@0x74 0x12 0x81 0xf0')
            self.assertEqual(word(report, 'vcom')['after']['output'], 0x1f0)

    def test_only_the_nvm_carries_over_from_file_to_file(self) -> None:
        Path('--burn.i2c').write_text(BURN)
        self.cli('sim --chip max9674 -- --burn.i2c -', 0, 'expect burns vcom 0')
        self.cli('sim --chip max9674 --nvm panel.json -- --burn.i2c -', 0, 'expect burns vcom 1')

    def test_strict_fails_on_a_finding_and_allow_drops_it(self) -> None:
        self.assertIn('vcom-clamped', rules(self.report('sim --chip max9674 -', 0, CLAMP)))
        self.cli('sim --chip max9674 --strict -', 1, CLAMP)
        report = self.report('sim --chip max9674 --allow vcom-clamped --allow half-word -', 0,
                             CLAMP + '\nw2@0x74 0 0')
        self.assertFalse(rules(report) & {'vcom-clamped', 'half-word'})

    def test_reports_go_to_files_or_to_standard_output(self) -> None:
        self.assert_reports('sim --chip max9674 -', BURN)
        self.assertEqual(json.loads(self.cli('sim --chip max9674 --json - -'))['verdict'], 'passed')
        self.assertIn('<html', self.cli('sim --chip max9674 --html - -'))
        self.assertIn('$enddefinitions', self.cli('sim --chip max9674 --vcd - -'))
        failed = self.cli('sim --chip max9674 --junit - -', 1, 'expect out vcom 0')
        self.assertTrue(ElementTree.fromstring(failed).findall('.//testcase/failure'))

    def test_the_text_marks_findings_and_ends_with_the_verdict(self) -> None:
        text = self.cli('sim --chip max9674 --strict -', 1, CLAMP + '\nw3@0x74 0x1d 0 0')
        self.assertRegex(text, r'(?m)^warning\[vcom-clamped\]:')
        self.assertRegex(text, r'(?m)^error\[forbidden-register\]:')
        self.assertRegex(text.splitlines()[-1], '^FAILED')

    def test_the_waveform_has_its_signals(self) -> None:
        self.cli('sim --chip max9674 --vcd run.vcd -', 0,
                 f'ref 8V\nctl 1V\nce 1\ntemp 30C\n{BURN}\nwait 40ms')
        signals = waveform.read('run.vcd')
        chip = 'max9674_74.'
        for name, last in {'scl': 1, 'sda': 1, 'ce': 1, 'dvdd': 3.3, 'avdd': 16, 'ref': 8, 'ctl': 1,
                           'temp': 30, chip + 'max9674_74_busy': 0, chip + 'gma1_code': 0x3c2,
                           chip + 'vcom_code': 0x1f0, chip + 'vcom_volts': 3.875}.items():
            self.assertAlmostEqual(signals['gammatwin.' + name][-1][1], last, msg=name)
