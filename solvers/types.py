"""The types that compiled and plain code share."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.floating[Any]]
Flags = NDArray[np.bool_]
Indices = NDArray[np.integer[Any]]
Triple = tuple[float, float, float]

# Told the stage and the share of it that is done. It may raise to abandon the work.
Progress = Callable[[str, float], None]


def quiet(stage: str, done: float) -> None:
    """The `Progress` that tells nobody."""
