"""What belongs to no one command: help, `chips`, the terminal and signals."""
import json
import os
import pty
import signal
import subprocess

from harness import PATIENCE, Case

COMMANDS = ['chips', 'sim', 'run', 'do', 'stress', 'rules', 'check', 'regress', 'nvm show',
            'fixture', 'fixture serve']
PARTS = ['max9660', 'max9665', 'max9666', 'max9667', 'max9672', 'max9673', 'max9674']
ENDLESS = b'chip max9674\nrepeat 100000000\nw0@0x74\nend\n'


class Program(Case):
    def test_it_describes_itself(self) -> None:
        self.assertRegex(self.cli('--version'), r'^gammatwin \d')
        self.assertIn('.TH', self.cli('--man'))
        self.call('bash -ec "source /dev/stdin; complete -p gammatwin"', 0,
                  self.cli('--completion'))
        for form in '--help', '-h', 'help':
            self.assertIn('regress', self.cli(form))
        for command in COMMANDS:
            for form in f'{command} --help', f'{command} -h', f'help {command}':
                self.assertIn(f'gammatwin {command}', self.cli(form))

    def test_chips_knows_every_part(self) -> None:
        for part in PARTS:
            self.assertIn(part, self.cli('chips'))
            self.assertIn('vcom', self.cli(f'chips {part}'))
        self.assertIn('0x3ba', self.cli('chips MAX9673ETI+T'))

    def test_shared_options_take_their_other_values_too(self) -> None:
        defaults = '--chip max9674 --corner max --undefined zeros'
        self.cli(f'check {defaults} frozen/captures/bus.vcd')
        for engine, clock in ('both', 12), ('rtl', 48), ('model', 100):
            self.cli(f'run {defaults} --engine {engine} --allow no-traffic -- true')
            self.cli(f'stress {defaults} --engine {engine} --allow no-traffic -- true')
            self.cli(f'regress {defaults} --engine {engine} --clock {clock} --cases 1 --shard 2/2')

    def test_bad_usage_and_input_give_status_2(self) -> None:
        for arguments in ('no-such-command', 'sim --no-such-option -', 'sim missing.i2c',
                          'chips no-such-chip', 'rules no-such-rule', 'nvm show missing.json',
                          'sim --chip max9674 --json /dev/null/report.json -', 'do show',
                          'run --chip max9674 -- ./missing', 'check --decode missing.vcd'):
            self.cli(arguments, 2)
        self.cli('sim --chip max9674 -', 2, 'no-such-line')

    def test_no_color_turns_colour_off_on_a_terminal(self) -> None:
        def is_coloured(**settings: str) -> bool:
            ours, theirs = pty.openpty()
            with open(ours, 'rb', 0) as screen, open(theirs, 'wb') as terminal:
                subprocess.run(['gammatwin', 'sim', '--quiet', '--chip', 'max9674', '-'],
                               input=b'wait 1ms', stdout=terminal, check=True, timeout=PATIENCE,
                               env={'PATH': os.environ['PATH'], 'TERM': 'xterm', **settings})
                return b'\x1b[' in screen.read(4096)

        self.assertTrue(is_coloured())
        self.assertFalse(is_coloured(NO_COLOR='1'))

    def test_a_signal_or_a_closed_pipe_interrupts_it_and_the_report_is_written(self) -> None:
        # A shell's background job would otherwise hand down an ignored SIGINT.
        command = ['env', '--default-signal', 'gammatwin', 'sim', '--json', 'report.json', '-']
        for number in signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGPIPE:
            with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as sim:
                assert sim.stdin and sim.stdout
                sim.stdin.write(ENDLESS)
                sim.stdin.close()
                sim.stdout.readline()
                if number != signal.SIGPIPE:
                    sim.send_signal(number)
                    sim.stdout.read()
            self.assertIn(sim.returncode, (-number, 128 + number))
            with open('report.json', 'rb') as report:
                self.assert_has(json.load(report), verdict='interrupted', interrupted=True)
            os.remove('report.json')
