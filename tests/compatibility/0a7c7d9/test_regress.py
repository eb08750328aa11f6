"""Every option of `regress`, and its tables. What a seed draws is not frozen."""
from harness import Case, rows

ONE_CASE = 'regress --cases 1 --chip max9660'


class Regress(Case):
    def test_shards_add_up_to_the_whole_run_of_the_same_seed(self) -> None:
        whole = self.report('regress --seed 7 --cases 2 --jobs 2')
        self.assertEqual(sum(int(row['cases']) for row in rows(whole, 'cases')), 2)
        for shard in 1, 2:
            self.cli(f'regress --seed 7 --cases 2 --jobs 1 --shard {shard}/2 --json {shard}.json')
        merged = self.report('regress --merge 1.json 2.json')
        for table in 'cases', 'coverage', 'bins':
            self.assertEqual(rows(merged, table), rows(whole, table))
        self.cli('regress --merge 1.json', 2)
        other = self.report('regress --seed 8 --cases 2')
        self.assertNotEqual(rows(other, 'bins'), rows(whole, 'bins'))

    def test_tables_keep_their_columns(self) -> None:
        report = self.report(f'{ONE_CASE} --full-coverage', 1)
        for table, columns in {
                'cases': {'part', 'cases', 'transfers', 'not judged', 'simulated ms'},
                'coverage': {'family', 'behaviours', 'crosses'}, 'bins': {'bin', 'hits'},
                'holes': {'bin'}, 'shard': {'shard', 'settings'}}.items():
            self.assertLessEqual(columns, set(rows(report, table)[0]))
        self.assert_has(rows(report, 'cases')[0], part='max9660', cases='1')

    def test_options_narrow_the_cases(self) -> None:
        options = ['--corner typ', '--undefined ones', '--engine rtl', '--clock 12']
        report = self.report(f'{ONE_CASE} {" ".join(options)} --out . --vcd failed.vcd')
        for option in options:
            self.assertIn(option, rows(report, 'shard')[0]['settings'])
        # Without skipping a case takes minutes, so this is a share that has none.
        empty = self.report(f'{ONE_CASE} --shard 2/2 --no-skip')
        self.assertIn('--no-skip', rows(empty, 'shard')[0]['settings'])
        self.cli(f'{ONE_CASE} --out /dev/null/folder', 2)
        self.assert_reports(ONE_CASE)

    def test_seconds_ends_a_run(self) -> None:
        report = self.report('regress --cases 1000000000 --seconds 1 --jobs 1')
        self.assert_has(report, verdict='passed', interrupted=False)
