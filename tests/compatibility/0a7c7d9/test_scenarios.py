"""The scenario language: the files in scenarios/, and what only the outside can see."""
from pathlib import Path

import waveform
from harness import HERE, Case

# No chip answers, so all edges are the host's.
TRAFFIC = 'wait 100us\nstart\nbyte 0x40\nstart\nbyte 0x40\nstop\nw0@0x20\n'
TIMINGS: dict[str, dict[str, int]] = {
    'speed 400kHz': {'fall-rise': 1500, 'rise-fall': 1000, 'fall-data': 300},
    'timing low 7us': {'fall-rise': 7000},
    'timing high 7us': {'rise-fall': 7000},
    'timing rise 200ns': {'fall-rise': 1700},
    'timing fall 200ns': {'rise-fall': 1200},
    'timing data-hold 700ns': {'fall-data': 700},
    'timing data-setup 700ns': {'data-rise': 700},
    'timing skew 200ns': {'fall-data': 100},
    'timing start-hold 7us': {'start-fall': 7000},
    'timing start-setup 7us': {'rise-start': 7000},
    'timing stop-setup 7us': {'rise-stop': 7000},
    'timing bus-free 7us': {'stop-start': 7000},
    'timing chatter 100ns': {'rise-fall': 20},
    'wait 1us\nspike scl 40ns': {'fall-rise': 40},
    'wait 1us\nspike sda 40ns': {'start-stop': 40},
}


class Scenarios(Case):
    def test_every_scenario_passes_with_all_its_expectations_counted(self) -> None:
        for path in sorted(HERE.glob('scenarios/*.i2c')):
            with self.subTest(path.name):
                lines = path.read_text(encoding='utf-8').lower().splitlines()
                expected = sum('=>' in line or line.startswith('expect') for line in lines)
                run = self.report(f'sim frozen/scenarios/{path.name}')['runs'][0]
                self.assertGreaterEqual(run['expectations'], expected)

    def test_every_kind_of_expectation_can_fail(self) -> None:
        for line in ('expect out vcom 0', 'expect out vcom 1V', 'expect out vcom off',
                     'expect reg vcom 0', 'expect mtp vcom 0', 'expect burns vcom 1',
                     'w0@0x75 => ack', 'w0@0x74 => nack', 'w1@0x74 0 => nack 1', 'r1@0x74 => 0',
                     'byte 0xe8 => ack', 'read nack => 0', 'bits 1 => 0'):
            self.cli('sim --chip max9674 -', 1, line)

    def test_lines_that_shape_the_bus_show_in_the_waveform(self) -> None:
        def intervals(line: str) -> dict[str, int]:
            self.cli('sim --chip max9674 --vcd bus.vcd -', 0, f'{line}\n{TRAFFIC}')
            return waveform.bus_intervals('bus.vcd')

        for line, wanted in TIMINGS.items():
            with self.subTest(line):
                self.assert_has(intervals(line), **wanted)
        slow = intervals('timing low 70us\nspeed 100kHz')
        self.assertEqual(slow['fall-rise'] + slow['rise-fall'], 10_000)

    def test_wait_takes_every_unit(self) -> None:
        lines = '\n'.join(f'wait 1{unit}' for unit in ('h', 'min', 's', 'ms', 'us', 'ns'))
        run = self.report('sim --chip max9674 --engine model -', 0, lines)['runs'][0]
        self.assertAlmostEqual(run['duration_ns'], 3_661_001_001_001, delta=100_000)

    def test_show_prints_the_registers(self) -> None:
        self.assertIn('0x21a', self.cli('sim --chip max9674 -', 0, 'show'))

    def test_every_encoding_and_line_end_is_read(self) -> None:
        text = (HERE / 'scenarios/spelling.i2c').read_text(encoding='utf-8')
        for encoding, end in (('utf-8-sig', '\r\n'), ('utf-16', '\r\n'), ('utf-32', '\n'),
                              ('cp1252', '\r')):
            Path('saved.i2c').write_bytes(text.replace('\n', end).encode(encoding))
            self.assertEqual(self.report('sim saved.i2c')['runs'][0]['transfers'], 4)
