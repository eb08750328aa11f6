"""The programs in programs/, built from source and as they were built against the release."""
import os
import shlex

from harness import PREFIX, Case

C = f'{os.getenv("CC") or "cc"} {os.getenv("CFLAGS", "")} -std=c99 -pedantic-errors'
CXX = f'{os.getenv("CXX") or "c++"} {os.getenv("CXXFLAGS", "")} -std=c++20'
# An instrumented C++ library needs the part of the sanitizers that only the C++ driver links.
C_LINKER = CXX if '-fsanitize' in CXX else C
SONAME = 'libgammatwin.so.0'


class Library(Case):
    def setUp(self) -> None:
        super().setUp()
        found = sorted(PREFIX.glob(f'lib*/**/{SONAME}'))
        self.assertTrue(found, f'{SONAME} is not installed')
        os.symlink(found[0].parent, 'lib')

    def run_program(self, name: str) -> None:
        self.call(f'env LD_LIBRARY_PATH=lib ./{name}')

    def test_programs_build_with_cmake(self) -> None:
        prefix = shlex.quote(str(PREFIX))
        self.call(f'cmake -G Ninja -S frozen/programs -B build -DCMAKE_PREFIX_PATH={prefix}')
        self.assertIn('gma16', self.call('cmake --build build --parallel 1')[0])
        for name in 'bench', 'twin', 'model':
            self.run_program('build/' + name)

    def test_programs_build_with_pkg_config(self) -> None:
        def ask(what: str) -> str:
            return self.call(f'env PKG_CONFIG_PATH=lib/pkgconfig pkg-config {what}')[0]

        self.call(f'{C} -c frozen/programs/bench.c {ask("--cflags gammatwin")}')
        self.call(f'{C_LINKER} -o bench bench.o {ask("--libs gammatwin")}')
        self.run_program('bench')
        self.call(f'{CXX} -c frozen/programs/model.cpp {ask("--cflags gammatwin-model")}')
        for package in 'gammatwin-model', 'gammatwin':
            self.call(f'{CXX} -o model model.o {ask("--libs " + package)}')
            self.run_program('model')
        self.assertTrue(os.path.samefile(ask('--variable=libdir gammatwin').strip(), 'lib'))

    def test_programs_compiled_with_the_old_headers_run_with_the_shared_library(self) -> None:
        for compiler, linker, source in (C, C_LINKER, 'bench.c'), (CXX, CXX, 'twin.cpp'):
            self.call(f'{compiler} -I frozen/programs/include -c frozen/programs/{source} -o old.o')
            self.call(f'{linker} -o old old.o lib/{SONAME}')
            self.assertIn(f'[{SONAME}]', self.call('readelf --dynamic old')[0])
            self.run_program('old')
