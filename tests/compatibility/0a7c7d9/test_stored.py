"""The NVM files and the flash image in stored/, which the release wrote.

In them no word has its factory code, and each has been burned. The flash holds the same
seven chips as the files. The MAX9673's log has been round its ring, and that part is the chosen
one: at 0x75, with typical times, undefined bits as ones and gma3 on the pin.
"""
import json
import shutil
from pathlib import Path
from typing import Any

from harness import HERE, Case
from serial_line import SerialLine

Words = dict[str, tuple[int, int]]  # code and burns

FIXTURE = 'fixture --port board'
CHIP, CHANNEL = 0x03, 0x04


def chips_in(path: Path) -> dict[str, Words]:
    """By their text for --chip. It reads version 1 only, so it is for the frozen files."""
    return {chip['part'] + (',a0=1' if chip['address'] == '0x75' else ''):
            {name: (int(it['code'], 16), it['burns']) for name, it in chip['words'].items()}
            for chip in json.loads(path.read_bytes())['chips']}


FILES = {path.name: chips_in(path) for path in sorted(HERE.glob('stored/*.json'))}


def contents(report: Any) -> Words:
    return {it['name']: (it['after']['mtp'], it['after']['burns'])
            for it in report['runs'][0]['chips'][0]['words']}


def burn_line(chip: str) -> str:
    """Burns 0x5a into VCOM, once the window allows it."""
    if chip == 'max9660':
        return 'w1@0x4f 0xb4'
    if chip < 'max9672':
        return 'w7@0x4f 0x02 0x00 0x00 0x03 0xff 0x00 0x5a w3 0x00 0x01 0x23'
    return f'w5@{0x75 if "a0" in chip else 0x74} 0x18 0x00 0x00 0x03 0xff w3 0x12 0x40 0x5a'


def after_burn(words: Words) -> Words:
    return {**words, 'vcom': (0x5a, words['vcom'][1] + 1)}


class Stored(Case):
    def stored(self, chip: str, path: str) -> Words:
        return contents(self.report(f'sim --chip {chip} --nvm {path} -'))

    def burn(self, chip: str, path: str) -> None:
        self.cli(f'sim --chip {chip} --nvm {path} -', 0, burn_line(chip))

    def test_nvm_files_open_whole_and_burn_further(self) -> None:
        self.assertEqual(sum(map(len, FILES.values())), 7)
        for name, chips in FILES.items():
            shutil.copyfile(f'frozen/stored/{name}', name)
            shown = self.cli(f'nvm show {name}')
            for chip, words in chips.items():
                self.assertIn(f'{words["vcom"][0]:#05x}', shown)
                self.assertEqual(self.stored(chip, name), words)
                self.burn(chip, name)
            for chip, words in chips.items():
                self.assertEqual(self.stored(chip, name), after_burn(words))

    def test_a_script_may_write_an_nvm_file_with_plain_numbers(self) -> None:
        chip = {'part': 'max9660', 'address': 79, 'words': {'vcom': {'code': 5, 'burns': '0x1d'}}}
        text = json.dumps({'format': 'gammatwin-nvm', 'version': 1, 'chips': [chip]})
        Path('made.json').write_text(text, encoding='utf-16')
        self.assertEqual(self.stored('max9660', 'made.json'), {'vcom': (5, 29)})

    def test_the_flash_opens_whole_and_takes_more(self) -> None:
        shutil.copyfile('frozen/stored/board.flash', 'board.flash')
        chosen = 'max9673,a0=1'
        Path('host.i2c').write_text(f'chip {chosen}\n{burn_line(chosen)}')
        with self.board('--flash board.flash --host host.i2c'):
            with SerialLine('board') as line:
                self.assertEqual((line.read(CHIP) & 0x3f, line.read(CHANNEL)), (0x3d, 2))
            for name, chips in FILES.items():
                shutil.copyfile(f'frozen/stored/{name}', name)
                for chip, words in chips.items():
                    self.assertEqual(contents(self.report(f'{FIXTURE} "chip {chip}"')), words)
                    # One chip is burned at its pins. A simulated board is too slow for all seven.
                    if chip == chosen:
                        self.cli(f'{FIXTURE} --watch "wait 15ms" "wait ready"')
                    else:
                        self.burn(chip, name)
                        self.cli(f'{FIXTURE} --nvm {name} --load')
        with self.board('--flash board.flash'):
            for chips in FILES.values():
                for chip, words in chips.items():
                    self.cli(f'{FIXTURE} "chip {chip}" --nvm {chip}.json --save')
                    self.assertEqual(self.stored(chip, f'{chip}.json'), after_burn(words))
