"""Search for failures with fresh random examples: ``python -m tests.explore --minutes 30``.

This runs the hypothesis tests of tests/agreement and tests/invariants again and again, in a random
order, under the profile "explore" of conftest.py and with numba's bounds checks on. A statistical
rejection counts only if an independent sample repeats it, so that even ten thousand examples raise
a false alarm with a probability below 0.5% (see tests/agreement/support.py).
"""

import argparse
import os
import random
import re
import shlex
import sys
import time
from pathlib import Path

import pytest

FOLDERS = ["tests/agreement", "tests/invariants"]
OPTIONS = ["-n0", "-q", "--hypothesis-profile=explore"]


class Exploration:
    """A pytest plugin that counts examples and failures, and stops when the time is up."""

    def __init__(self, minutes):
        self.deadline = time.monotonic() + 60 * minutes
        self.tests = self.examples = 0
        self.failed = []
        self.interrupted = False

    def has_time(self):
        return not self.interrupted and time.monotonic() < self.deadline

    def pytest_collection_modifyitems(self, items):
        """Leave out the tests that have failed already, and shuffle the others."""
        items[:] = [item for item in items if item.nodeid not in self.failed]
        random.SystemRandom().shuffle(items)

    def pytest_runtest_logreport(self, report):
        if report.failed:
            self.failed.append(report.nodeid)

    def pytest_keyboard_interrupt(self):
        self.interrupted = True

    def pytest_runtest_teardown(self, item):
        statistics = getattr(item, "hypothesis_statistics", "")
        self.examples += sum(map(int, re.findall(r"(\d+) passing", statistics)))
        self.tests += 1
        if not self.has_time():
            item.session.shouldstop = "the time is up"


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument(
        "--minutes", type=float, required=True, help="No test starts after this time."
    )
    parser.add_argument("tests", nargs="*", default=FOLDERS, help="By default both folders.")
    arguments = parser.parse_args()
    os.chdir(Path(__file__).parent.parent)
    os.environ["NUMBA_BOUNDSCHECK"] = "1"  # numba reads it when the first test imports it.

    exploration = Exploration(arguments.minutes)
    while exploration.has_time():
        tests_before = exploration.tests
        pytest.main([*OPTIONS, "-m", "hypothesis", *arguments.tests], plugins=[exploration])
        if exploration.tests == tests_before:  # Nothing is left that can run.
            break

    print(
        f"\n{exploration.examples} examples passed in {exploration.tests} runs of a test, "
        f"and {len(exploration.failed)} tests failed."
    )
    if exploration.failed:
        print("The failing examples are printed above, and saved in .hypothesis. To repeat them:")
    for test in exploration.failed:
        print(f"NUMBA_BOUNDSCHECK=1 python -m pytest {shlex.join([*OPTIONS, test])}")
    return 1 if exploration.failed or not exploration.examples else 0


if __name__ == "__main__":
    sys.exit(main())
