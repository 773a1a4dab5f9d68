"""The series that runrisk knows, and the names under which it recognises them."""

import re
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

# The shortest sample that is worth filtering, or scaling a series on.
LEAST_QUARTERS = 20

# How a column's numbers relate to the series. Links hold these keys, so none may change its meaning.
FORMS = {
    "level": "level",
    "percent": "growth, % on the period before",
    "annualised": "growth, % at an annual rate",
    "growth": "growth, 100 × log change",
    "log_annualised": "growth, log change at an annual rate",
    "year_on_year": "growth, % on a year before",
    "log": "natural log of the level",
    "log100": "100 × natural log of the level",
    "previous_100": "index, the period before = 100",
    "previous_year_100": "index, a year before = 100",
    "capital_ratio": "capital ratio, equity / assets",
}
YEARLY_FORMS = "year_on_year", "previous_year_100"
GROWTH_FORMS = "percent", "annualised", "growth", "log_annualised", "previous_100", *YEARLY_FORMS


@dataclass(frozen=True, kw_only=True)
class Definition:
    name: str
    label: str
    units: str
    kind: Literal["quantity", "growth", "stock", "leverage", "rate"]
    codes: tuple[str, ...] = ()  # US publishers' names for it, FRED's first
    us_units: str = ""  # of the series with those codes
    only_us: bool = False

    @property
    def above(self) -> float:
        """Every level must exceed this."""
        return {"leverage": 1, "rate": -np.inf}.get(self.kind, 0)

    @property
    def at_end(self) -> bool:
        """Balance sheets are dated at the end of a period. Everything else is averaged over it."""
        return self.kind in ("stock", "leverage")

    @property
    def forms(self) -> tuple[str, ...]:
        """The first is assumed."""
        return {
            "quantity": ("level", *GROWTH_FORMS, "log", "log100"),
            "growth": ("log_annualised", "growth", "annualised", "percent", "level", "log", "log100"),
            "leverage": ("level", "capital_ratio"),
        }.get(self.kind, ("level",))


def _quantity(name: str, label: str, code: str, us_units: str = "billions of chained dollars") -> Definition:
    return Definition(name=name, label=label, units="level", kind="quantity", codes=(code,), us_units=us_units)


def _stock(name: str, label: str, code: str) -> Definition:
    codes = f"BOGZ1{code}Q", f"{code}.Q", f"Z1/Z1/{code}.Q"
    return Definition(name=name, label=label, units="level", kind="stock", codes=codes, us_units="millions of dollars")


def _leverage(name: str, label: str) -> Definition:
    return Definition(name=name, label=label, units="assets / equity", kind="leverage")


def _us_rate(name: str, label: str, units: str, *codes: str) -> Definition:
    return Definition(name=name, label=label, units=units, kind="rate", codes=codes, only_us=True)


DEFINITIONS = {
    definition.name: definition
    for definition in (
        _quantity("gdp", "Real GDP", "GDPC1"),
        _leverage("leverage", "Book leverage"),
        _quantity("investment", "Real investment", "GPDIC1"),
        Definition(name="dtfp", label="TFP growth", units="% a year", kind="growth"),
        _stock("bd_assets", "Broker-dealers' assets", "FL664090005"),
        _stock("bd_liabilities", "Broker-dealers' liabilities", "FL664190005"),
        _leverage("market_leverage", "Market leverage"),
        _leverage("market_leverage_gsib", "Market leverage of GSIBs"),
        _leverage("market_leverage_depository", "Market leverage of depository institutions"),
        _leverage("market_leverage_dealers", "Market leverage of broker-dealers"),
        _stock("fc_assets", "Finance companies' assets", "FL614090005"),
        _stock("fc_liabilities", "Finance companies' liabilities", "FL614190005"),
        _quantity("consumption", "Real consumption", "PCECC96"),
        _quantity("gdp_potential", "Potential GDP", "GDPPOT"),
        _quantity("hours", "Hours worked", "HOANBS", "index"),
        _quantity("indpro", "Industrial production", "INDPRO", "index"),
        _quantity("core_cpi", "Core consumer prices", "CPILFESL", "index"),
        Definition(name="dtfp_util", label="Utilisation-adjusted TFP growth", units="% a year", kind="growth"),
        _us_rate("nfci", "Financial conditions (NFCI)", "index", "NFCI"),
        _us_rate("gs2", "Two-year Treasury yield", "% a year", "GS2", "DGS2"),
        _us_rate("ted", "TED spread", "percentage points", "TEDRATE"),
        _us_rate("baa_10y", "Baa spread over Treasuries", "percentage points", "BAA10YM", "BAA10Y"),
        _us_rate("aaa_10y", "Aaa spread over Treasuries", "percentage points", "AAA10YM", "AAA10Y"),
        _us_rate("gz_spread", "Gilchrist–Zakrajšek spread", "percentage points"),
        _us_rate("ebp", "Excess bond premium", "percentage points"),
        Definition(name="indicator", label="Your own indicator", units="level", kind="rate"),
        Definition(name="recession", label="Recession", units="share of the period", kind="rate", codes=("USREC",)),
    )
}


class Meaning(NamedTuple):
    """What a column holds."""

    name: str
    form: str
    country: str = ""  # "us", "other", or empty if its title does not say


def simplified(title: str) -> str:
    return re.sub(r"[\s_-]+", "_", title.strip(" \"'").casefold())


_MEANINGS = {
    **{simplified(code): Meaning(each.name, "level", "us") for each in DEFINITIONS.values() for code in each.codes},
    **{each.name: Meaning(each.name, each.forms[0], "us" if each.only_us else "") for each in DEFINITIONS.values()},
    **{f"{name}_growth": Meaning(name, "growth") for name in ("gdp", "investment", "consumption")},
    "real_gdp": Meaning("gdp", "level"),
    "real_investment": Meaning("investment", "level"),
    "book_leverage": Meaning("leverage", "level"),
    **{f"{group}_market": Meaning(f"market_leverage_{group}", "level") for group in ("gsib", "depository", "dealers")},
    "tfp": Meaning("dtfp", "level"),
    "a191rl1q225sbea": Meaning("gdp", "annualised", "us"),
    "intermediary_capital_ratio": Meaning("market_leverage", "capital_ratio", "us"),  # He, Kelly and Manela's
}
_EUROSTAT_GDP = re.compile(r"clvm(nac|eur)scab1gq[a-z0-9]{2,8}")  # as FRED names it


def recognise(title: str) -> Meaning | None:
    simple = simplified(title)
    return Meaning("gdp", "level", "other") if _EUROSTAT_GDP.fullmatch(simple) else _MEANINGS.get(simple)


@dataclass(frozen=True, eq=False)
class Series:
    name: str
    values: pd.Series  # on an unbroken quarterly index, with NaN for gaps
    source: str  # a file's name, never its path
    united_states: bool  # known to be, from its publisher's code or because the person says so
    abroad: bool = False  # known not to be
    file_columns: int = 0
    proxy: str = ""  # how it was made, if it stands in for something else
    units: str = ""
    how: str = ""  # it was read
    cautions: tuple[str, ...] = ()  # sentences on what looks wrong with it
    given_growth: pd.Series | None = None
    monthly: pd.Series | None = None  # where the source is monthly or finer
    unscaled: "Series | None" = None  # leverage as it was, where it was rescaled without being asked

    @property
    def growth(self) -> pd.Series:
        """100 × the quarterly log change, on the index of `values`.

        Better than differencing: where growth rates were supplied, the quarter after a gap is not lost.
        """
        return 100 * np.log(self.values).diff() if self.given_growth is None else self.given_growth

    @property
    def gaps(self) -> int:
        return int(self.values.isna().sum())

    def describe(self) -> dict[str, str]:
        first, last = self.values.index[[0, -1]]
        elsewhere = "not the United States" if self.abroad else "not stated"
        described = {
            "label": DEFINITIONS[self.name].label,
            "source": self.source,
            "first": str(first),
            "last": str(last),
            "units": self.units or DEFINITIONS[self.name].units,
            "country": "United States" if self.united_states else elsewhere,
        }
        if self.monthly is not None and len(self.monthly):
            described["months"] = f"{self.monthly.index[0]} to {self.monthly.index[-1]}"
        return described | {key: text for key, text in (("read", self.how), ("proxy", self.proxy)) if text}
