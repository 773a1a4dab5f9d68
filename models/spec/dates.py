"""Settings that name a date."""

import re
from abc import abstractmethod
from dataclasses import dataclass

from ..._errors import BadInput
from .settings import Setting, Settings

_QUARTER = re.compile(r"([0-9]{4}|Y[0-9]{1,3})[ :-]?Q([1-4])")
_MONTH = re.compile(r"([12][0-9]{3})(?:[-/:]|[ :-]?M)(0?[1-9]|1[0-2])")


@dataclass(frozen=True, kw_only=True)
class _Date(Setting):
    """A date, or "auto", which leaves the choice to whatever reads it."""

    default: str = "auto"

    @abstractmethod
    def _canonical(self, text: str) -> str | None: ...

    def _read(self, value: object) -> str | None:
        text = str(value).strip().upper()
        return "auto" if text == "AUTO" else self._canonical(text)


class Quarter(_Date):
    """Simulated years read Y1, Y2 and so on."""

    allowed = "a quarter such as 2008Q3, or auto"

    def _canonical(self, text: str) -> str | None:
        match = _QUARTER.fullmatch(text)
        return f"{match[1]}Q{match[2]}" if match else None


class Month(_Date):
    allowed = "a month such as 2008-10, or auto"

    def _canonical(self, text: str) -> str | None:
        match = _MONTH.fullmatch(text)
        return f"{match[1]}-{match[2]:0>2}" if match else None


def position(dates: list[str], name: str, settings: Settings, automatic: int, kind: str = "a quarter") -> int:
    """Where among `dates` the setting `name` falls."""
    if settings[name] == "auto":
        return automatic
    if settings[name] not in dates:
        raise BadInput(f"{name} must be {kind} from {dates[0]} to {dates[-1]}, or auto, not '{settings[name]}'.")
    return dates.index(settings[name])
