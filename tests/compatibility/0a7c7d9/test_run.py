"""Every option of `run`, and `do`."""
import errno
import os

import waveform
from harness import Case, rules, word

RUN = 'run --chip max9674'
SET = 'i2ctransfer -y 1 w3@0x74 0x12 0x81 0xf0'
CLAMP = 'i2ctransfer -y 1 w3@0x74 0x12 0x83 0xff'
# For a refused address, refused data and a stuck SDA.
ADAPTERS = {
    'generic': (errno.ENXIO, errno.EIO, errno.EAGAIN),
    'bcm2835': (errno.EREMOTEIO, errno.EREMOTEIO, errno.ETIMEDOUT),
    'designware': (errno.EREMOTEIO, errno.EREMOTEIO, errno.ETIMEDOUT),
}


class Run(Case):
    def test_the_program_finds_the_chips_and_keeps_standard_output(self) -> None:
        self.assertEqual(self.cli('run --chip max9660 -- i2cget -y 1 0x4f'), '0x80\n')
        self.assertEqual(self.cli('run --chip max9660 --bus 7 --undefined ones i2cget -y 7 0x4f'),
                         '0x81\n')
        self.cli(f'{RUN} --bus 7 -- sh -c "exec 3</dev/i2c/7 && i2cget -y 7 0x74"')

    def test_shared_options(self) -> None:
        self.assert_reports(f'{RUN} -- {SET}')
        for engine in 'both', 'rtl', 'model':
            report = self.report(f'{RUN} --engine {engine} --corner typ --vcd run.vcd -- {SET}')
            self.assert_has(report['runs'][0]['chips'][0], corner='typ')
            self.assertEqual(word(report, 'vcom')['after']['output'], 0x1f0)
        self.assertEqual(waveform.read('run.vcd')['gammatwin.max9674_74.vcom_code'][-1][1], 0x1f0)
        self.cli(f'{RUN} --nvm panel.json -- i2cset -y 1 0x74 0x12 0xf041 w')
        self.assertIn('0xf001', self.cli(f'{RUN} --nvm panel.json -- i2cget -y 1 0x74 0x12 w'))
        self.cli(f'{RUN} -- {CLAMP}')
        self.cli(f'{RUN} --strict -- {CLAMP}', 1)
        self.cli(f'{RUN} --allow no-traffic -- true')

    def test_exit_statuses(self) -> None:
        report = self.report(f'{RUN} -- true', 1)
        self.assertIn('no-traffic', rules(report))
        self.assertIn('error', [it['severity'] for it in report['runs'][0]['findings']])
        report = self.report(f'{RUN} -- sh -c "exit 7"', 7)
        self.assert_has(report['runs'][0]['failures'][0], kind='program')
        self.cli(f'{RUN} -- sh -c "kill -KILL $$"', 128 + 9)
        self.cli(f'{RUN} --timeout 50ms -- sleep 100', 124)

    def test_sleeps_count_in_either_time(self) -> None:
        for time, seconds in ('real', 0.05), ('virtual', 3600):
            report = self.report(f'{RUN} --time {time} -- sh -c "sleep {seconds}; {SET}"')
            self.assertGreaterEqual(report['runs'][0]['duration_ns'], seconds * 1e9)

    def test_lines_are_played_at_their_moments(self) -> None:
        get = 'i2cget -y 1 0x4f'
        read = self.cli("run --chip max9660 --do 'w1@0x4f 0x11' --do 'expect out vcom 8' "
                        "--before '2:w1@0x4f 0x21' --before '3:power cycle' "
                        f"-- sh -c '{get}; {get}; {get}'")
        self.assertEqual(read.split(), ['0x10', '0x20', '0x80'])

    def test_do_plays_on_the_live_bench(self) -> None:
        script = f"""{RUN} -- sh -c "{SET}; gammatwin do {{}}; echo status $?" """
        self.assertIn('status 0', self.cli(script.format("'power cycle' 'expect out vcom 0x193'")))
        self.assertIn('status 1', self.cli(script.format("'expect out vcom 0x193'"), 1))

    def test_each_adapter_has_its_errors_and_limits(self) -> None:
        def error(options: str, program: str) -> str:
            command = f'gammatwin {RUN} --time virtual {options} -- sh -c "{program} 2>&1"'
            return self.call(command, 1)[0]

        for adapter, numbers in ADAPTERS.items():
            for fault, number in zip(('absent', 'refuse-byte 2', 'stuck-sda'), numbers):
                self.assertIn(os.strerror(number),
                              error(f'--adapter {adapter} --do "fault {fault}"', SET))
        for adapter, messages in ('bcm2835', 'r2@0x74 w1 0x12'), ('designware', 'w0@0x74'):
            self.assertIn(os.strerror(errno.EOPNOTSUPP),
                          error(f'--adapter {adapter}', f'i2ctransfer -y 1 {messages}'))
        error('--adapter smbus', SET)
        self.assertEqual(self.cli(f'{RUN} --adapter smbus -- i2cget -y 1 0x74 0x12 w'), '0x9301\n')
