"""check.py PREFIX [NAME...] holds an installed gammatwin to what commit 0a7c7d9 released.

A NAME, such as test_serial, picks one file. CC, CXX, CFLAGS and CXXFLAGS are obeyed.
"""
import os
import sys
import unittest
from pathlib import Path

if __name__ == '__main__':
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    sys.dont_write_bytecode = True
    os.environ['COMPATIBILITY_PREFIX'] = os.path.abspath(sys.argv[1])
    names = sys.argv[2:] or sorted(path.stem for path in Path(__file__).parent.glob('test_*.py'))
    unittest.main(module=None, argv=[sys.argv[0], *names])
