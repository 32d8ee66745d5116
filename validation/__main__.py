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
)


def main(words: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser("python -m validation", description="Run one long study.")
    parser.add_argument("name", choices=STUDIES)
    parser.add_argument("--quick", action="store_true", help="small sizes; leaves the results be")
    parser.add_argument(
        "--work",
        type=Path,
        default=CHECKOUT / "validation" / "work",
        help="where the raw runs are kept, so that the study resumes",
    )
    arguments = parser.parse_args(words)
    study = Study(arguments.name, arguments.work, arguments.quick)
    warnings.filterwarnings("ignore", ".*(had not frozen|-cycle, so nothing)")  # meant so
    try:
        importlib.import_module(f"validation.{arguments.name}").run(study)
    except KeyboardInterrupt:
        return 130
    print(f"\nresults are in {study.results}")
    return 0


if __name__ == "__main__":
    sys.exit(main())
