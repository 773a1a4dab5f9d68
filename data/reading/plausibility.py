"""Signs that a column which can be read is nevertheless not what it was taken for."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ..pandemic import without_pandemic
from ..series import FORMS, GROWTH_FORMS, LEAST_QUARTERS, YEARLY_FORMS, Definition
from .seasons import is_seasonal

ADJUST = "adjust it (on the Data tab, or with --seasonal stl), or load the publisher's adjusted series"


def doubts(definition: Definition, form: str, values: pd.Series, growth: pd.Series | None) -> Iterator[str]:
    if values.count() < LEAST_QUARTERS:
        yield f"it gives only {values.count()} of the {LEAST_QUARTERS} quarters that a filter needs"
    if definition.kind == "quantity" and form in GROWTH_FORMS and values.isna().any():
        yield (
            f"growth is missing in {values.isna().idxmax()}, which the filter skips, but views that compare levels "
            "across it assume no growth there"
        )
    if definition.kind == "rate":
        return
    growth = (100 * np.log(values).diff() if growth is None else growth).dropna()
    usual = growth.abs().median() if len(growth) >= 8 else np.nan
    flow = definition.kind in ("quantity", "growth")
    if flow and usual > 15:
        taken, other = ("growth rates", "levels") if form in GROWTH_FORMS else ("levels", "growth rates")
        offer = _offer(definition.name, *(["level"] if form in GROWTH_FORMS else ["percent", "annualised"]))
        yield f"read as {taken}, it typically moves by {usual:.0f}% a quarter, so these may be {other}{offer}"
    elif len(growth) and growth.abs().max() > (60 if flow else 150):
        factor = np.exp(min(growth.abs().max() / 100, 50))
        yield f"it jumps by a factor of {factor:.3g} in {growth.abs().idxmax()}, perhaps a typo or a change of units"
    elif flow and form in GROWTH_FORMS and 0 < usual < 0.03:
        yield "the growth rates are so small that they may be fractions (0.005) rather than percent (0.5)"
    elif definition.name == "gdp" and form == "level" and usual < 0.15 and 4 < values.min() < values.max() < 35:
        yield "it barely moves and is small, so it may be a logarithm rather than a level" + _offer("gdp", "log")
    elif flow and len(growth) >= LEAST_QUARTERS and is_seasonal(growth):
        yield f"it follows the seasons, and the models need seasonally adjusted data; {ADJUST}"
    elif definition.name in ("gdp", "consumption", "investment") and len(without_pandemic(growth)) >= 12:
        # Investment moves about three times as much as output.
        calm = without_pandemic(growth) / (3 if definition.name == "investment" else 1)
        if form == "level":
            yield from _not_a_level(definition.name, without_pandemic(values.dropna()), calm)
        elif form in GROWTH_FORMS and form not in YEARLY_FORMS:
            yield from _not_quarterly_growth(definition.name, form, without_pandemic(growth), calm)


def _offer(name: str, *forms: str) -> str:
    listed = " or ".join(f"“{FORMS[form]}”" for form in forms)
    return f"; if so, choose {listed} (on the Data tab, or with --column TITLE={name}:{forms[0]})"


def _spread(growth: pd.Series) -> float:
    """A standard deviation that a few recessions do not move."""
    return 1.48 * (growth - growth.median()).abs().median()


def _persistence(values: pd.Series, lag: int) -> float:
    pairs = pd.concat([values, values.shift(lag)], axis=1).dropna()
    return pairs.corr().iloc[0, 1] if (pairs.std() > 1e-9).all() else 1


def _not_a_level(name: str, values: pd.Series, growth: pd.Series) -> Iterator[str]:
    usual = growth.abs().median()
    hovers = 97 < values.median() < 112 and 70 < values.min() <= values.max() < 135 and _persistence(values, 4) < 0.55
    # A level can go nowhere for a decade too. But it does not take back each move a quarter or a year later.
    if hovers and (_persistence(values, 1) < 0.75 or min(_persistence(growth, lag) for lag in (1, 4)) < -0.25):
        forms = ("previous_100", "previous_year_100")[:: 1 if _persistence(values, 1) < 0.75 else -1]
        yield "it hovers at 100 with no trend, so it may be an index on an earlier period" + _offer(name, *forms)
    elif 200 < values.min() <= values.max() < 3600 and (
        usual < 0.2 or (usual < 0.45 and 0.02 < _spread(growth) < 0.15)
    ):
        yield (
            f"it typically moves by only {values.pct_change().abs().median():.2%} a quarter, so it may be 100 × a "
            "logarithm rather than a level" + _offer(name, "log100")
        )


def _not_quarterly_growth(name: str, form: str, growth: pd.Series, scaled: pd.Series) -> Iterator[str]:
    """Few economies grow by 5% a year for long. Rates on a year before overlap, so each is close to the last."""
    overlapping = _persistence(growth, 1) > 0.75 and _spread(scaled) > (0.15 if "annualised" in form else 0.8)
    too_large = "annualised" not in form and (scaled.median() > 1.2 or _spread(scaled) > 1.3)
    if too_large:
        forms = ("year_on_year", "annualised") if overlapping else ("annualised", "year_on_year")
        yield (
            f"growth averages {growth.mean():.1f}% and varies by {_spread(growth):.1f} points, which is high for a "
            "quarter, so it may be at an annual rate or on a year before" + _offer(name, *forms)
        )
    elif overlapping:
        yield "each rate is close to the last, so it may be growth on a year before" + _offer(name, "year_on_year")
