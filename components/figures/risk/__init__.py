"""The figures of the views that put any structural model to the data."""

from typing import Any

DRAWINGS: dict[str, Any] = {}
