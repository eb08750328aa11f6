"""Every option of `stress`, and its table."""
from harness import Case, rows, rules, word

STRESS = 'stress --chip max9674'
SET = 'i2cset -y 1 0x74 0x12 0xf081 w'
CLAMP = 'i2cset -y 1 0x74 0x12 0xff83 w'


class Stress(Case):
    def test_a_burn_that_is_not_verified_fails(self) -> None:
        report = self.report(f'{STRESS} -- sh -c "i2cset -y 1 0x74 0x12 0xf041 w && sleep 1"', 1)
        trials = rows(report, 'stress')
        for condition, outcome, mark in (('corner typ', 'recovered', 'good'),
                                         ('absent', 'failed loudly', 'warning'),
                                         ('worn-out', 'silently wrong', 'bad')):
            row = next(it for it in trials if it['condition'].startswith(condition))
            self.assert_has(row, outcome=outcome, mark=mark)
        self.assertIn('vcom', row['detail'])
        self.assertRegex(row['command'], '^gammatwin run ')
        table = next(it for it in report['tables'] if it['name'] == 'stress')
        self.assertEqual(table['columns'][table['marked_column']], 'outcome')

    def test_a_program_that_retries_for_ever_hangs(self) -> None:
        report = self.report(f'{STRESS} --places 1 --timeout 2min '
                             f'-- sh -c "until {SET}; do sleep 100; done"', 1)
        self.assertIn('hung', [row['outcome'] for row in rows(report, 'stress')])

    def test_options_apply_to_the_passes(self) -> None:
        report = self.report(f'{STRESS} --bus 7 --adapter smbus --do "ref 8V" --corner typ '
                             '--undefined ones --engine model --allow vcom-clamped --places 2 '
                             '-- i2cset -y 7 0x74 0x12 0xff83 w')
        self.assert_has(report['runs'][0]['chips'][0], corner='typ', undefined='ones')
        self.assert_has(report['runs'][0]['environment'], ref_v=8)
        self.assertEqual(word(report, 'vcom')['after']['output'], 0x21a)
        self.assertNotIn('vcom-clamped', rules(report))
        refusals = [it for it in rows(report, 'stress') if 'refuse-byte' in it['condition']]
        self.assertEqual(len(refusals), 2)
        self.assertIn('smbus', refusals[0]['command'])
        self.cli(f'{STRESS} --strict -- {CLAMP}', 1)
        self.assert_reports(f'{STRESS} --places 1 -- {SET}')
