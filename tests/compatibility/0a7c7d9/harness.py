"""What the checks share: the installed tree, a scratch folder, and ways to run the program."""
import contextlib
import json
import os
import shlex
import subprocess
import tempfile
import unittest
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import json_fields

HERE = Path(__file__).resolve().parent
PREFIX = Path(os.environ['COMPATIBILITY_PREFIX'])
PATIENCE = 600  # seconds; it only ends a hang

os.environ['PATH'] = f'{PREFIX}/bin:{os.environ["PATH"]}:/usr/sbin'
os.environ['LC_ALL'] = 'C'


def word(report: Any, name: str, chip: int = 0) -> Any:
    return next(it for it in report['runs'][0]['chips'][chip]['words'] if it['name'] == name)


def rules(report: Any) -> set[str]:
    return {finding['rule'] for run in report['runs'] for finding in run['findings']}


def rows(report: Any, name: str) -> list[dict[str, str]]:
    """A table's rows, by column, each with its `mark`."""
    table = next(it for it in report['tables'] if it['name'] == name)
    return [dict(zip(table['columns'], row['cells']), mark=row['mark']) for row in table['rows']]


class Case(unittest.TestCase):
    """Each test starts in an empty folder. A command is split into words as by a shell."""

    def setUp(self) -> None:
        self.assertTrue((PREFIX / 'bin/gammatwin').exists(), f'{PREFIX} holds no gammatwin')
        folder = tempfile.TemporaryDirectory(prefix='gammatwin-compatibility-')
        self.addCleanup(folder.cleanup)
        self.addCleanup(os.chdir, HERE)
        os.chdir(folder.name)
        os.symlink(HERE, 'frozen')

    def call(self, command: str, status: int = 0, stdin: str = '') -> tuple[str, str]:
        """Gives standard output and standard error."""
        done = subprocess.run(shlex.split(command), input=stdin, capture_output=True,
                              encoding='utf-8', errors='replace', timeout=PATIENCE)
        self.assertEqual(done.returncode, status,
                         f'\n{command}\n{stdin}\n{done.stdout[-4000:]}{done.stderr[-4000:]}')
        return done.stdout, done.stderr

    def cli(self, arguments: str, status: int = 0, stdin: str = '') -> str:
        return self.call('gammatwin ' + arguments, status, stdin)[0]

    def report(self, arguments: str, status: int = 0, stdin: str = '') -> Any:
        """Adds --json, and gives the report once its fields have been checked."""
        command, _, rest = arguments.partition(' ')
        self.cli(f'{command} --json report.json {rest}', status, stdin)
        report = json.loads(Path('report.json').read_bytes())
        os.remove('report.json')
        json_fields.check(report, 'report')
        self.assertEqual((report['format'], report['command']), ('gammatwin-report', command))
        return report

    def assert_has(self, found: Any, **wanted: Any) -> None:
        self.assertEqual({key: found[key] for key in wanted}, wanted)

    def assert_reports(self, arguments: str, stdin: str = '') -> None:
        """Tries --junit, --html and --quiet on a command that passes."""
        command, _, rest = arguments.partition(' ')
        loud = self.call(f'gammatwin {command} --junit r.xml --html r.html {rest}', 0, stdin)
        quiet = self.call(f'gammatwin {command} --quiet {rest}', 0, stdin)
        self.assertLess(len(''.join(quiet)), len(''.join(loud)))
        verdict = quiet[command in ('run', 'stress')].splitlines()[-1]
        self.assertRegex(verdict, '^PASSED')
        suite = next(ElementTree.parse('r.xml').iter('testsuite'))
        self.assert_has(suite.attrib, name=f'gammatwin.{command}', failures='0')
        self.assertEqual(int(suite.attrib['tests']), len(suite.findall('testcase')))
        self.assertIn(b'<html', Path('r.html').read_bytes())

    @contextlib.contextmanager
    def board(self, options: str = '') -> Iterator[None]:
        """Serves a simulated board at ./board."""
        command = shlex.split(f'gammatwin fixture serve --link board {options}')
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
            try:
                assert server.stdout
                port = server.stdout.readline().strip()
                self.assertEqual(os.path.realpath('board'), port)
                yield
            finally:
                server.terminate()
