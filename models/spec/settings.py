"""A setting is declared once. Sliders, links, validation, help and the docs' tables are all made from it."""

import itertools
import math
import numbers
import re
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

from ..._errors import BadInput
from ..._text import lower, plain, quoted

Settings = Mapping[str, Any]
Provenance = Literal["printed", "inferred", "refitted", "extension"]

_DECIMAL = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?")


@dataclass(frozen=True, kw_only=True)
class Setting(ABC):
    name: str
    label: str
    help: str
    default: Any
    symbol: str = ""
    unit: str = ""
    provenance: Provenance | None = None  # of the default, where it is a parameter of a paper
    main: bool = False  # shown without unfolding anything
    group: str = ""
    shown_if: tuple[str, tuple[str, ...]] | None = None  # a choice, and the values of it under which this one matters
    changes_solution: bool = True  # False for a model setting that only the simulation reads

    @property
    @abstractmethod
    def allowed(self) -> str:
        """What it may be, in words that follow "must be"."""

    @abstractmethod
    def _read(self, value: object) -> Any:
        """The value in its one canonical form, or None if it is not allowed."""

    def spelled(self, value: Any) -> str:
        """A value with its unit, for a sentence."""
        return plain(value) + (self.unit if self.unit.startswith("%") else f" {self.unit}").rstrip()

    def parse(self, value: object) -> Any:
        parsed = self._read(value)
        if parsed is None:
            raise BadInput(f"{self.name} ({self.label}) must be {self.allowed}, not {quoted(value)}.")
        return parsed


@dataclass(frozen=True, kw_only=True)
class Number(Setting):
    low: float
    high: float
    step: float  # of the slider; any value in the range may be typed
    whole: bool = False
    stops: tuple[float, ...] = ()  # slider positions, where even steps would not do

    @cached_property
    def positions(self) -> list[float]:
        """Where the slider can stand: its stops, or else even steps and the default."""
        count = round((self.high - self.low) / self.step)
        places = self.stops or [self.low + (self.high - self.low) * index / count for index in range(count + 1)]
        rounded = {float(plain(place)) + 0.0 for place in (*places, self.default)}
        return sorted(map(int, rounded) if self.whole else rounded)

    @property
    def allowed(self) -> str:
        kind = "a whole number" if self.whole else "a number"
        return f"{kind} from {plain(self.low)} to {plain(self.high)}" + (f" ({self.unit})" if self.unit else "")

    def _read(self, value: object) -> float | None:
        if isinstance(value, bool) or not isinstance(value, str | numbers.Real):
            return None
        text = str(value).strip().replace("−", "-")
        if not _DECIMAL.fullmatch(text):
            return None
        # Rounding makes 0.1 + 0.2 and 0.3 one request; adding zero does the same for −0.0.
        number = float(plain(float(text))) + 0.0
        if not self.low <= number <= self.high or (self.whole and number != math.floor(number)):
            return None
        return int(number) if self.whole else number


@dataclass(frozen=True, kw_only=True)
class Choice(Setting):
    options: Mapping[str, str]  # value: label

    @property
    def allowed(self) -> str:
        return "one of " + ", ".join(self.options)

    def spelled(self, value: Any) -> str:
        return lower(self.options[value])

    def _read(self, value: object) -> str | None:
        text = str(value).strip().lower()
        return text if text in self.options else None


@dataclass(frozen=True, kw_only=True)
class Exclusions(Setting):
    """Which variables each equation leaves out, such as "output: rate, leverage; inflation: rate".

    An equation is named after a variable, which it must keep. "recursive" leaves out of each all that come later.
    """

    variables: tuple[str, ...]
    default: str = "none"

    @property
    def allowed(self) -> str:
        first, second, *_, last = self.variables
        return (
            f"none, recursive, or equations with the other variables that each leaves out, such as '{first}: {second}, "
            f"{last}; {second}: {last}' (the names are {', '.join(self.variables)})"
        )

    def pairs(self, text: str) -> set[tuple[str, str]] | None:
        """Each equation with each variable that it leaves out, or None if the text cannot be read."""
        if text in ("none", "recursive"):
            return set(itertools.combinations(self.variables, 2)) if text == "recursive" else set()
        pairs = set()
        for clause in text.removesuffix(";").split(";"):
            equation, _, rest = (part.strip() for part in clause.partition(":"))
            names = rest.replace(",", " ").split()
            if not names or equation in names or not {equation, *names} <= set(self.variables):
                return None
            pairs |= {(equation, name) for name in names}
        return pairs

    def _read(self, value: object) -> str | None:
        pairs = self.pairs(str(value).strip().lower() or "none")
        if pairs is None:
            return None
        if pairs == self.pairs("recursive"):
            return "recursive"
        left_out = {row: [name for name in self.variables if (row, name) in pairs] for row in self.variables}
        return "; ".join(f"{row}: {', '.join(names)}" for row, names in left_out.items() if names) or "none"


@dataclass(frozen=True, kw_only=True)
class Selection(Setting):
    """Any of the options, separated by commas. "auto" leaves the choice to the view."""

    options: Mapping[str, str]  # value: label
    usual: tuple[str, ...]  # what "auto" comes to, as a rule
    default: str = "auto"

    @property
    def allowed(self) -> str:
        return "auto, all, or a list with commas of any of " + ", ".join(self.options)

    @staticmethod
    def names(value: str) -> list[str]:
        return [] if value == "auto" else value.split(",")

    def _read(self, value: object) -> str | None:
        parts = value if isinstance(value, list | tuple) else str(value).split(",")
        names = list(dict.fromkeys(str(part).strip().lower() for part in parts))
        if names in (["auto"], ["all"]):
            return "auto" if names == ["auto"] else ",".join(self.options)
        return ",".join(names) if names and set(names) <= set(self.options) else None
