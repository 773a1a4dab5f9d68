"""Signs that a column which can be read is nevertheless not what it was taken for."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ..series import GROWTH_FORMS, LEAST_QUARTERS, Definition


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
        yield f"read as {taken}, it typically moves by {usual:.0f}% a quarter, so these may be {other}"
    elif len(growth) and growth.abs().max() > (60 if flow else 150):
        factor = np.exp(min(growth.abs().max() / 100, 50))
        yield f"it jumps by a factor of {factor:.3g} in {growth.abs().idxmax()}, perhaps a typo or a change of units"
    elif flow and form in GROWTH_FORMS and 0 < usual < 0.03:
        yield "the growth rates are so small that they may be fractions (0.005) rather than percent (0.5)"
    elif definition.name == "gdp" and form == "level" and usual < 0.15 and 4 < values.min() < values.max() < 35:
        yield "it barely moves and is small, so it may be a logarithm rather than a level"
    elif flow and len(growth) >= LEAST_QUARTERS and growth.std() > 0.1:
        seasonal = growth.groupby(growth.index.quarter).transform("mean")
        if seasonal.var() > 0.6 * growth.var():
            yield "it follows the seasons, and the models need seasonally adjusted data"
