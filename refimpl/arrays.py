"""The type that annotates every numpy array in the project."""

from typing import Any

from numpy.typing import NDArray

Array = NDArray[Any]
