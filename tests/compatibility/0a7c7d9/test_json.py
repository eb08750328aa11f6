"""What the fields of the JSON report mean. `Case.report` checks their names and types."""
from harness import Case, word

LINES = '''chip max9674 a0=1
w3@0x75 0x12 0x43 0xff
w0@0x75
wait 40ms
ref 8V
ctl 1V
ce 1
temp 30C
w3@0x75 0x12 0x81 0xf0 w3 0x12 0x01 0x80 w1 0x18 r2
expect out vcom 0
'''


class Json(Case):
    def test_a_run_and_its_chips(self) -> None:
        report = self.report('sim -', 1, LINES)
        self.assert_has(report, version=1, verdict='failed', interrupted=False)
        self.assertIn(report['gammatwin'], self.cli('--version'))
        run, = report['runs']
        self.assert_has(run, name='<stdin>', failed=True, transfers=3, expectations=1)
        self.assertTrue(40e6 < run['duration_ns'] < 41e6)
        self.assert_has(run['environment'], dvdd_v=3.3, avdd_v=16, ref_v=8, ctl_v=1, ce=True,
                        temperature_c=30)
        self.assert_has(run['chips'][0], name='max9674@0x75', part='max9674', address=0x75,
                        corner='max', undefined='zeros', full_scale=1023, rated_burns=300,
                        burns_used=1, phase='ready')
        vcom = word(report, 'vcom')
        self.assert_has(vcom, kind='vcom', burns_used=1)
        self.assert_has(vcom['before'], register=0x193, on=True, output=0x193, mtp=0x193, burns=0)
        self.assert_has(vcom['after'], register=0x180, on=True, output=0x1f0, mtp=0x21a, burns=1,
                        output_v=3.875)
        self.assert_has(word(report, 'gma1'), kind='gamma', burns_used=0)
        self.assert_has(word(report, 'vcommin'), kind='limit')
        self.assert_has(word(report, 'vcommin')['after'], on=False, output=None, output_v=None)

    def test_findings_and_failures(self) -> None:
        run, = self.report('sim -', 1, LINES)['runs']
        finding = next(it for it in run['findings'] if it['rule'] == 'vcom-clamped')
        self.assert_has(finding, severity='warning', count=1, transfer=1, chip='max9674@0x75',
                        origin='<stdin>:2')
        self.assertTrue(0 < finding['time_ns'] < 200e3)
        self.assertIn('0x43 0xff', finding['bytes'])
        self.assertTrue(all(finding[key] for key in ('summary', 'effect', 'source', 'remedy')))
        failure, = run['failures']
        self.assert_has(failure, kind='expectation', origin='<stdin>:10')
        self.assertTrue(40e6 < failure['time_ns'] < 41e6 and failure['message'])

    def test_the_history(self) -> None:
        history = self.report('sim -', 1, LINES)['runs'][0]['history']
        self.assert_has(history['transfers'], left_out=0, gaps=[])
        burn, poll, last = history['transfers']['items']
        self.assert_has(burn, number=1, stopped=True)
        self.assertRegex(burn['line'], '^w3@0x75 0x12 0x43 0xff')
        self.assertTrue(burn['begin_ns'] < burn['end_ns'] < poll['begin_ns'] and burn['narration'])
        self.assert_has(poll['messages'][0], address_ack=False, bytes=[])
        self.assert_has(last['messages'][3], address=0x75, read=True, address_ack=True,
                        bytes=[0x01, 0x0d], acks=[True, False])
        self.assertTrue(last['begin_ns'] < last['messages'][3]['time_ns'] < last['end_ns'])
        busy, = history['busy']['items']
        self.assert_has(busy, chip=0, phase='burning')
        self.assertAlmostEqual(busy['end_ns'] - busy['begin_ns'], 31e6, delta=5e3)
        change = history['environment']['items'][-1]
        self.assert_has(change, ref_v=8, ctl_v=1, ce=True, temperature_c=30)
        self.assertTrue(40e6 < change['time_ns'] < 41e6)

    def test_a_long_history_is_whole_or_says_what_it_left_out(self) -> None:
        lines = 'chip max9674\nrepeat 20000\ntemp 30C\ntemp 31C\nend'
        run, = self.report('sim --quiet --engine model -', 0, lines)['runs']
        changes = run['history']['environment']
        self.assertAlmostEqual(len(changes['items']) + changes['left_out'], 40000, delta=1)
        self.assertEqual(bool(changes['gaps']), changes['left_out'] > 0)

    def test_null_stands_for_what_does_not_apply(self) -> None:
        report = self.report('sim --chip max9660 -', 0, 'power off\nwait 1ms')
        self.assert_has(report, verdict='passed')
        self.assert_has(report['runs'][0]['environment'], ref_v=None, ctl_v=None)
        self.assert_has(report['runs'][0]['chips'][0], phase='reset')
        self.assert_has(word(report, 'vcom')['after'], register=None, output=None, mtp=64)
