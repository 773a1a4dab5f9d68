"""Named sets of defaults. A model that has more than one lists a `Calibrations` among its settings."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from .settings import Choice, Setting, Settings

CALIBRATION = "calibration"


@dataclass(frozen=True, kw_only=True)
class Calibrations(Choice):
    """Choosing one moves other settings' defaults. A value that is given for any of them still holds."""

    name: str = CALIBRATION
    label: str = "Calibration"
    main: bool = True
    values: Mapping[str, Settings]  # by option, the settings that it moves. The default option moves none.


def calibrated(settings: Iterable[Setting], given: Settings) -> dict[str, object]:
    """The calibration that `given` names among these settings, and the defaults that it moves."""
    for each in settings:
        if isinstance(each, Calibrations):
            chosen = each.parse(given.get(CALIBRATION, each.default))
            return {CALIBRATION: chosen, **each.values.get(chosen, {})}
    return {}
