"""The check that `refimpl` and `fast` are ours, and not a user's files of the same names."""

from importlib.util import find_spec
from pathlib import Path

_OUR_FILES = {"refimpl": "dynamics.py", "fast": "driver.py"}


def check_neighbours() -> None:
    for package, marker in _OUR_FILES.items():
        origin = Path(spec.origin) if (spec := find_spec(package)) and spec.origin else None
        if origin and not (origin.stem == "__init__" and origin.with_name(marker).exists()):
            raise ImportError(
                f"{origin} hides triadyn's own package {package}: rename it, or work in another "
                "folder"
            )
