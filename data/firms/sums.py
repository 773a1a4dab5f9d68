"""Sums a sector's firms by date."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from .. import limits
from .recipes import Measure

CARRIED_MONTHS = 2  # after a firm's last report
_LONGEST_STEP = 6  # months between two reports that are joined by a line
_NAMED_FIRMS = 5


class Sums(NamedTuple):
    table: pd.DataFrame  # by date: `value`, the number of `firms`, the `largest` and their `share` of assets, in %
    turnover: pd.Series  # the assets of firms that entered or left, as a share of the sector's


def by_firm(rows: pd.DataFrame, items: tuple[str, ...], source: str, *, quarterly: bool) -> dict[str, pd.DataFrame]:
    """For each item, a table of dates by firms. `rows` has one row for each firm and month."""
    if quarterly:
        # A fiscal quarter that ends from February to April is the first. Its own month's market equity goes with it.
        rows = rows.dropna(subset=list(items)).sort_values("month")
        dates, frequency = (rows["month"].to_numpy() - 1) // 3, "Q"
    else:
        dates, frequency = rows["month"].to_numpy(), "M"
    if rows.empty:
        return {item: pd.DataFrame(index=pd.PeriodIndex([], freq=frequency)) for item in items}
    index = pd.PeriodIndex.from_ordinals(np.arange(dates.min(), dates.max() + 1), freq=frequency)
    columns, firms = pd.factorize(rows["firm"])
    limits.check_count(source, len(index) * len(firms), limits.FIRM_MONTHS, "firms × months in one sector")
    tables = {}
    for item in items:
        values = np.full((len(index), len(firms)), np.nan)
        values[dates - dates.min(), columns] = rows[item].to_numpy()
        if not quarterly and item != "market":
            for firm in values.T:
                _fill_months(firm)
        tables[item] = pd.DataFrame(values, index, list(firms), copy=False)
    return tables


def _fill_months(books: np.ndarray) -> None:
    """Linear between reports; a report with none soon after it is carried for two months."""
    reports = np.flatnonzero(np.isfinite(books))
    if not len(reports):
        return
    months = np.arange(reports[0], min(reports[-1] + CARRIED_MONTHS + 1, len(books)))
    latest = np.searchsorted(reports, months, side="right") - 1
    joined = np.diff(reports, append=reports[-1] + _LONGEST_STEP + 1)[latest] <= _LONGEST_STEP
    carried = np.where(months - reports[latest] <= CARRIED_MONTHS, books[reports[latest]], np.nan)
    books[months] = np.where(joined, np.interp(months, reports, books[reports]), carried)


def sum_sector(tables: dict[str, pd.DataFrame], measure: Measure, names: dict[str, str]) -> Sums:
    """Negative book equity counts. `names` gives each firm's ticker."""
    index, firms = tables["assets"].index, tables["assets"].columns
    present = np.all([np.isfinite(tables[item].to_numpy(float)) for item in measure.items], axis=0)
    sums = {
        item: pd.Series(np.sum(tables[item].to_numpy(float), axis=1, where=present), index) for item in measure.items
    }
    value = measure.of_sums({item: each.where(present.any(axis=1)) for item, each in sums.items()})
    shares = np.where(present, tables["assets"], 0)
    shares /= sums["assets"].where(sums["assets"] > 0, 1).to_numpy()[:, None]

    largest, top = [], []
    for row in shares:
        order = [at for at in np.argsort(-row)[:_NAMED_FIRMS] if row[at] > 0]
        largest.append(", ".join(f"{names.get(firms[at]) or firms[at]} {row[at]:.0%}" for at in order))
        top.append(100 * row[order].sum())
    table = pd.DataFrame({"value": value, "firms": present.sum(axis=1), "largest": largest, "share": top}, index)
    changed = present[1:] != present[:-1]
    turnover = pd.Series(shares[1:].sum(axis=1, where=changed) + shares[:-1].sum(axis=1, where=changed), index[1:])
    between = present[1:].any(axis=1) & present[:-1].any(axis=1)
    return Sums(table[table["firms"] > 0], turnover[between])
