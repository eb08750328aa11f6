"""Copy this beside your tests, and start them with: gammatwin run --chip max9674 -- pytest"""
# Older versions of pytest have no types for hooks.
# mypy: allow-untyped-decorators

from shutil import which
from subprocess import run
from typing import Iterator

import pytest

PROGRAM = which("gammatwin") or "gammatwin"  # found now, since a test may change PATH


def twin(*arguments: str) -> None:
    done = run([PROGRAM, "do", *arguments], capture_output=True, text=True)
    if done.returncode != 0:
        pytest.fail(done.stdout + done.stderr, pytrace=False)


@pytest.fixture(autouse=True)
def fresh_chips() -> Iterator[None]:
    twin("factory-reset")
    yield
    twin("--verdict")  # on what the other fixtures did as they ended


@pytest.hookimpl(trylast=True)
def pytest_runtest_call() -> None:
    """A verdict from the fixture alone would count as an error beside a test that passed."""
    twin("--verdict")
