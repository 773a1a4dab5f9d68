"""Addresses of other tabs."""

from typing import Any
from urllib.parse import urlencode

from ...._text import plain
from ....analysis.service.request import defaults_under
from ....models.spec.calibrations import CALIBRATION
from ..parts.comparison import Comparison


def address(**parts: Any) -> str:
    return "?" + urlencode({name: plain(value) for name, value in parts.items()})


def with_settings(comparison: Comparison[Any], **parts: Any) -> str:
    """An address that keeps the model, its sliders and the reading of its data as they are, but for `parts`."""
    model, settings = comparison.model, comparison.scenario.meta["settings"]
    usual = defaults_under(model, settings) | {CALIBRATION: model.defaults.get(CALIBRATION)}
    moved = {name: settings[name] for name in model.defaults if settings[name] != usual[name]}
    moved |= {name: settings[name] for name in ["rescale_leverage"] if name in settings}
    return address(model=model.name, **moved | parts)
