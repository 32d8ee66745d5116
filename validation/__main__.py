"""The command ``python -m validation NAME``, which runs one study."""

import argparse
import importlib
import sys
import warnings
from pathlib import Path

from validation.study import CHECKOUT, Study

STUDIES = (
    "engines",
    "bugs",
    "topologies",
    "rules",
    "percolation",
    "paper",
    "speed",
    "scan",
    "large",
    "wrapping",
)
_INTERRUPTED = 130  # the shell's exit code for Ctrl-C


def main(words: list[str] | None = None) -> int:
    """Run the study that the command line names, and return the exit code."""
    parser = argparse.ArgumentParser("python -m validation", description="Run one long study.")
    parser.add_argument("name", choices=STUDIES)
    parser.add_argument(
        "--quick",
        action="store_true",
        help="try the study at small sizes, and leave the stored results and the docs unchanged",
    )
    parser.add_argument(
        "--work",
        type=Path,
        default=CHECKOUT / "validation" / "work",
        help="the folder for the raw runs, from which an interrupted study resumes",
    )
    arguments = parser.parse_args(words)
    study = Study(arguments.name, arguments.work, arguments.quick)
    # The studies cut runs off, and use graphs with no cycle, on purpose.
    warnings.filterwarnings("ignore", ".*(had not frozen|-cycle, so nothing)")
    try:
        importlib.import_module(f"validation.{arguments.name}").run(study)
    except KeyboardInterrupt:
        return _INTERRUPTED
    print(f"\nresults are in {study.results}")
    return 0


if __name__ == "__main__":
    sys.exit(main())
