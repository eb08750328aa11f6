"""The name of each rule and open point, and the plainest traffic that raises each rule."""
from harness import Case, rules

BURN = 'w3@0x74 0x12 0x41 0xf0'
BREACHES = {
    'lost-write': ('max9674', f'{BURN}\nw3@0x74 0x00 0x83 0x00'),
    'half-word': ('max9674', 'w2@0x74 0x00 0x83'),
    'forbidden-register': ('max9674', 'w3@0x74 0x1d 0x00 0x00'),
    'bad-command': ('max9665', 'w3@0x4f 0x00 0x01 0x24'),
    'accidental-burn': ('max9660', 'w1@0x4f 0x00 r1'),
    'burn-low-supply': ('max9674', f'avdd 12V\n{BURN}'),
    'burn-interrupted': ('max9674', f'{BURN}\nwait 1ms\navdd 0V'),
    'endurance': ('max9660', 'repeat 31\nw1@0x4f 0x60\nwait ready\nend'),
    'power-sequence': ('max9674', 'power off\nwait 1ms'),
    'bus-timing': ('max9674', 'timing low 1.1us\nw0@0x74'),
    'read-not-nacked': ('max9674', 'start\nbyte 0xe9\nread ack\nstop'),
    'start-stop-same-pulse': ('max9674', 'wait 5us\npins 1 0\nwait 5us\npins 1 1\nwait 5us'),
    'ctl-timing': ('max9665', 'ce 1\nwait 2ms\nctl high 100us'),
    'vcom-clamped': ('max9674', 'w3@0x74 0x12 0x83 0xff'),
    'never-latched': ('max9674', 'w3@0x74 0x00 0x01 0x00'),
    'redundant-burn': ('max9674', 'w3@0x74 0x12 0x41 0x93'),
    'no-such-register': ('max9672', 'w3@0x74 0x0f 0x01 0x00'),
    'swapped-bytes': ('max9665', 'w3@0x4f 0x06 0xf0 0x01'),
    'open-point': ('max9660', 'w2@0x4f 0x61 0x61'),
}
# test_run.py and test_check.py raise these.
OTHER_RULES = ['no-traffic', 'unexpected-answer', 'evidence']
OPEN_POINTS = '''burn-scope read-bank motp-sets-dac dac-while-motp-refused extra-bytes split-word
    unknown-operation mov-to-self window-change clamp-on-load inverted-window pointer-after-refusal
    pointer-after-acquire reserved-register burn-time slot-count write-past-end'''.split()


class Rules(Case):
    def test_each_rule_is_raised_and_allowed_by_its_name(self) -> None:
        for rule, (chip, lines) in BREACHES.items():
            with self.subTest(rule):
                self.assertIn(rule, rules(self.report(f'sim --chip {chip} -', 0, lines)))
                allowed = self.report(f'sim --chip {chip} --allow {rule} -', 0, lines)
                self.assertNotIn(rule, rules(allowed))

    def test_each_name_is_listed_and_explained(self) -> None:
        self.assertLessEqual({*BREACHES, *OTHER_RULES}, set(self.cli('rules').split()))
        for name in *BREACHES, *OTHER_RULES, *OPEN_POINTS:
            self.assertIn(name, self.cli(f'rules {name}'))
