"""The series that runrisk knows, and the names under which it recognises them."""

from dataclasses import dataclass

import numpy as np
import pandas as pd


@dataclass(frozen=True, kw_only=True)
class Definition:
    name: str
    label: str
    above: float  # every value must exceed this
    fred: str = ""  # the id to download
    other_codes: tuple[str, ...] = ()


DEFINITIONS = {
    definition.name: definition
    for definition in (
        Definition(name="gdp", label="Real GDP", above=0, fred="GDPC1"),
        Definition(name="investment", label="Real investment", above=0, fred="GPDIC1"),
        Definition(name="dtfp", label="TFP growth", above=-np.inf),
        Definition(name="leverage", label="Book leverage", above=1),
        Definition(
            name="bd_assets",
            label="Broker-dealers' assets",
            above=0,
            fred="BOGZ1FL664090005Q",
            other_codes=("FL664090005.Q",),
        ),
        Definition(
            name="bd_liabilities",
            label="Broker-dealers' liabilities",
            above=0,
            fred="BOGZ1FL664190005Q",
            other_codes=("FL664190005.Q",),
        ),
    )
}

_BY_HEADER = {
    header.lower(): definition
    for definition in DEFINITIONS.values()
    for header in (definition.name, definition.fred, *definition.other_codes)
    if header
}


def recognise(header: str) -> Definition | None:
    return _BY_HEADER.get(header.strip().lower())


@dataclass(frozen=True, eq=False)
class Series:
    name: str
    values: pd.Series  # on an unbroken quarterly index, with NaN for gaps
    source: str  # a file's name, never its path
    united_states: bool  # known to be, from its publisher's code
    file_columns: int = 0
    proxy: str = ""  # how it was made, if it stands in for something else

    @property
    def growth(self) -> pd.Series:
        """100 × the log change of a level, on the index of `values`. Right for supplied growth rates too."""
        return 100 * np.log(self.values).diff()

    def describe(self) -> dict[str, str]:
        first, last = self.values.index[[0, -1]]
        described = {
            "label": DEFINITIONS[self.name].label,
            "source": self.source,
            "first": str(first),
            "last": str(last),
        }
        return described | ({"proxy": self.proxy} if self.proxy else {})
