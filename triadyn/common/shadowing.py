"""Detect a user's file that shadows one of our top-level packages.

Python looks in the working folder first, so a script named ``fast.py`` there would be imported in
place of our package `fast`, with a confusing error.
"""

from importlib.util import find_spec
from pathlib import Path

# Each of our packages is recognised by a file that it contains.
_OUR_FILES = {"refimpl": "dynamics.py", "fast": "driver.py"}


def check_not_shadowed() -> None:
    """Raise ImportError if `refimpl` or `fast` would be imported from somebody else's file."""
    for package, marker in _OUR_FILES.items():
        spec = find_spec(package)
        if spec is None or spec.origin is None:
            continue
        origin = Path(spec.origin)
        if origin.stem != "__init__" or not origin.with_name(marker).exists():
            raise ImportError(
                f"{origin} hides triadyn's own package {package}: rename it, or work in another "
                "folder"
            )
