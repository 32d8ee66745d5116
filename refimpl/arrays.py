"""The type of every numpy array in the annotations."""

from typing import Any

from numpy.typing import NDArray

Array = NDArray[Any]
