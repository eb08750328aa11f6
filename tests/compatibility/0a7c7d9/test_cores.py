"""rtl/cores.v in Icarus, with the folders that the manual tells a user to add."""
import glob
import os
from pathlib import Path

from harness import PREFIX, Case


class Cores(Case):
    def setUp(self) -> None:
        super().setUp()
        os.symlink(PREFIX / 'share/gammatwin/rtl', 'rtl')

    def test_each_core_fits_its_old_instance_and_works(self) -> None:
        for family in '9660', '9665', '9672':
            with self.subTest(family):
                sources = sorted(glob.glob('rtl/common/*.v') + glob.glob(f'rtl/max{family}/*.v'))
                said = self.call(f'iverilog -g2005 -Wportbind -s old_bench_{family} -o bench '
                                 f'frozen/rtl/cores.v {" ".join(sources)}')
                # A port of another width, or an input left floating, is only a warning.
                self.assertNotIn('frozen/rtl/cores.v', ''.join(said))
                self.assertIn('done', self.call('vvp -n bench')[0].splitlines())

    def test_the_files_keep_their_paths_and_the_fusesoc_core_its_name(self) -> None:
        for path in Path('frozen/rtl/paths.txt').read_text().split():
            self.assertTrue(Path('rtl', path).is_file(), path)
        self.assertIn(b'gammatwin:lcd:max96xx', Path('rtl/gammatwin.core').read_bytes())
