"""Applies the papers' recipes to an export of firms. Each recipe becomes a column that can be assigned to a series."""

from dataclasses import replace
from functools import lru_cache

import numpy as np
import pandas as pd

from ..._errors import BadInput
from ..reading.choices import IGNORE
from ..reading.frequency import aggregate, unbroken
from ..reading.outcome import Column, Dimension, Reading
from ..reading.plausibility import doubts
from ..series import DEFINITIONS, Meaning, Series, simplified
from .export import VENDORS_CODES, Export
from .recipes import GSIBS, RECIPES, Recipe, Sector
from .sums import Sums, by_firm, sum_sector

LARGE_TURNOVER = 0.1
_ITEMS = "assets", "liabilities", "market", "debt"
_NEEDS = {"market": "market equity (prccq and cshoq, or a file of prices)", "debt": "dlcq, dlttq and apq"}


def build(reading: Reading, exports: list[Export]) -> Reading:
    """`exports` are the sheets or files of one upload."""
    books = [each for each in exports if each.has_books]
    prices = [each for each in exports if not each.has_books]
    reading.export = (books or prices)[0]
    reading.remarks += reading.export.remarks
    reading.answered = {name for each in exports for name in each.answered}
    if key := reading.export.titles["ticker_key"]:
        title = reading.export.titles["ticker"]
        chosen = [value for name, value in reading.export.choices.where if name.lower() in (key, title)]
        reading.dimensions = [Dimension(key, title, {}, chosen[-1] if chosen else "")]
    if any(each.frame.empty for each in exports):
        reading.problem = (
            f"{reading.name}: no firm is left ({'; '.join(reading.export.remarks)}); check the export, or the firms "
            "chosen (on the Data tab, or with --where)."
        )
    elif len(books) > 1 or len(prices) > 1:
        reading.problem = (
            f"{reading.name} holds several exports of one kind; choose one (on the Data tab, or with --sheet)."
        )
    elif not books:
        reading.problem = (
            f"{reading.name} holds firms' share prices but no balance sheets; add Compustat's Fundamentals Quarterly "
            "(gvkey, datadate, atq, ltq and sic) beside it."
        )
    else:
        return _with_columns(reading, books[0], prices[0] if prices else None)
    return reading


def joined(reading: Reading, prices: Export) -> Reading:
    """A file of balance sheets with these prices, or the file of prices once it has found its use."""
    assert reading.export
    if reading.export.frame.empty or prices.frame.empty:
        return reading
    if reading.export.has_books:
        return _with_columns(reading, reading.export, prices)
    if reading.export is not prices:
        return replace(reading, problem=f"{reading.name} and {prices.source} both hold share prices; keep one.")
    return replace(reading, problem="", remarks=[*reading.remarks, "joined to the balance sheets in another file"])


def _with_columns(reading: Reading, books: Export, prices: Export | None) -> Reading:
    try:
        columns, answered, remarks = _columns(books, prices)
    except BadInput as error:
        return replace(reading, columns=[], problem=str(error))
    names = [column.meaning.name for column in columns if column.meaning]
    problems = [column.problem for column in columns]
    problems += [
        f"{reading.name}: two recipes are assigned to {name}; keep one." for name in names if names.count(name) > 1
    ]
    if not any(column.series for column in columns):
        problems.append(
            f"{reading.name}: no firm falls in a paper's sector, by its SIC code or ticker; to use every firm, assign "
            "a recipe (on the Data tab, or with --column all_book=leverage)."
        )
    return replace(
        reading,
        columns=columns,
        answered=reading.answered | answered,
        remarks=[reading.remarks[0], *books.remarks, *remarks],
        problem=next(filter(None, problems), ""),
    )


@lru_cache(maxsize=2)
def _columns(books: Export, prices: Export | None) -> tuple[list[Column], set[str], list[str]]:
    rows = _firm_months(books, prices)
    names = rows.groupby("firm")["ticker"].last().dropna().to_dict() if "ticker" in rows else {}
    monthly = "market" in rows and _is_monthly(rows)
    chosen = {simplified(name): meaning for name, meaning in books.choices.columns}
    taken = {meaning.name for name, meaning in chosen.items() if name in RECIPES or name[1:].isdecimal()}
    cautions = (*books.cautions, *(prices.cautions if prices else ()))
    american = books.choices.country == "us" or (not books.choices.country and books.titles["firm"] in VENDORS_CODES)

    @lru_cache(maxsize=1)  # a sector's three ratios follow one another
    def tables(sector: Sector, items: tuple[str, ...], quarterly: bool) -> dict[str, pd.DataFrame]:
        return by_firm(
            rows.loc[_members(rows, sector), ["firm", "month", *items]], items, books.source, quarterly=quarterly
        )

    columns = []
    for position, (title, recipe) in enumerate(RECIPES.items(), start=1):
        if title == "all_book" and "market" not in rows:
            recipe = recipe._replace(measure=RECIPES["rottner"].measure)
        choice = chosen.get(f"c{position}") or chosen.get(title)
        column = Column(f"c{position}", title, "", None, bool(choice), kind="recipe", description=recipe.sector.words)
        meaning = choice or (Meaning(recipe.series, "level") if recipe.series not in {"", *taken} else None)
        meaning = None if meaning and meaning.name == IGNORE else meaning
        lacking = [_NEEDS[item] for item in recipe.measure.items if item not in rows]
        if recipe.sector.sic and "sic" not in rows:
            lacking.append("a column sic")
        sums = None
        if not lacking:
            items = recipe.measure.items
            sums = sum_sector(tables(recipe.sector, items, recipe.quarterly or not monthly), recipe.measure, names)
        if sums is None or sums.table.empty:
            why = f"it needs {' and '.join(lacking)}" if lacking else "no firm is in its sector"
            column.meaning, column.problem = (
                (meaning, f"{books.source}, recipe {title}: {why}.") if choice and meaning else (None, "")
            )
            if choice:
                columns.append(column)
            continue
        column.firms, column.example = sums.table, f"{sums.table['value'].iloc[-1]:.4g}"
        if meaning:
            known = american or (recipe.sector is GSIBS and not books.choices.country)
            column.meaning = meaning._replace(country="us" if known else books.choices.country)
            try:
                column.series = _series(books.source, title, recipe, sums, column.meaning, cautions)
            except BadInput as error:
                column.meaning, column.problem, column.remark = (
                    (meaning, str(error), "") if choice else (None, "", str(error))
                )
        columns.append(column)

    used = books.titles | (prices.titles if prices else {})
    remarks = [f"{rows['firm'].nunique():,} firms"]
    remarks += [f"sectors by {(books.titles if 'sic' in books.titles else used)['sic']}"] if "sic" in used else []
    remarks += (
        [f"market equity from {used['market']}" + (f" in {prices.source}" if prices else "")]
        if "market" in used
        else []
    )
    remarks.append(
        "the recipes were tried on a public panel under these titles, never on a real export, so check the firms"
    )
    keys = {name for column in columns for name in (column.key, column.title)}
    return columns, {name for name, _ in books.choices.columns if simplified(name) in keys}, remarks


def _firm_months(books: Export, prices: Export | None) -> pd.DataFrame:
    """A row for each firm and month. A firm with no assets or no market value is absent."""
    rows = books.frame.drop_duplicates(["firm", "month"], keep="last") if "issue" in books.frame else books.frame
    if prices:
        monthly = _monthly_equity(books, prices)
        rows = (
            rows.astype({"firm": object})
            .drop(columns="market", errors="ignore")
            .merge(monthly, "outer", ["firm", "month"], suffixes=("", "_"))
        )
        rows["sic"] = rows.get("sic", rows.get("sic_", np.nan))
        rows = rows if rows["sic"].notna().any() else rows.drop(columns="sic")
    rows = rows[[name for name in ("firm", "month", "ticker", "sic", *_ITEMS) if name in rows]].sort_values("month")
    for label in {"sic", "ticker"} & set(rows):
        known = rows[label].where(rows[label] != "")
        if known.isna().any():
            rows[label] = known.groupby(rows["firm"]).ffill().groupby(rows["firm"]).bfill()
    rows.loc[~(rows["assets"] > 0), [name for name in ("assets", "liabilities", "debt") if name in rows]] = np.nan
    return rows.assign(market=rows["market"].where(rows["market"] > 0)) if "market" in rows else rows


def _monthly_equity(books: Export, prices: Export) -> pd.DataFrame:
    """Summed over a firm's issues, under the name that the firm has in `books`."""
    quotes = prices.frame.astype({"firm": object})
    if prices.titles["firm"] != books.titles["firm"]:
        link = next((name for name in ("permco", "permno") if name in books.frame and name in quotes), None)
        if link is None:
            raise BadInput(
                f"{books.source} and {prices.source} share no code for their firms; export the balance sheets from "
                "CRSP/Compustat Merged, with lpermco."
            )
        firms = books.frame[books.frame[link] != ""].sort_values("month").astype({link: object, "firm": object})
        quotes["firm"] = quotes[link].astype(object).map(firms.groupby(link)["firm"].last())
    quotes = quotes[quotes["firm"].isin(books.frame["firm"].cat.categories)].sort_values("month")
    if quotes.empty:
        raise BadInput(f"{books.source} and {prices.source} have no firm in common; export the same firms.")
    quotes["market"] = quotes.get("market", np.nan)
    groups = quotes.sort_values("issue" if "issue" in quotes else "month").groupby(["firm", "month"])
    monthly = (
        groups[[name for name in ("sic", "price") if name in quotes]].first()
        if {"sic", "price"} & set(quotes)
        else groups[[]].first()
    )
    monthly = monthly.assign(market=groups["market"].sum(min_count=1)).reset_index().sort_values("month")
    if "price" in monthly and "shares" in books.frame:  # Compustat's monthly count of shares begins in 1998
        counts = books.frame.dropna(subset="shares").sort_values("month")[["firm", "month", "shares"]]
        monthly = pd.merge_asof(
            monthly.astype({"firm": str}), counts.astype({"firm": str}), on="month", by="firm", tolerance=5
        )
        monthly["market"] = monthly["market"].fillna(monthly["price"] * monthly["shares"])
    return monthly.astype({"firm": object})


def _is_monthly(rows: pd.DataFrame) -> bool:
    steps = rows.loc[rows["market"].notna(), ["firm", "month"]].groupby("firm")["month"].diff().dropna()
    return bool(len(steps) and steps.median() == 1)


def _members(rows: pd.DataFrame, sector: Sector) -> pd.Series:
    members = pd.Series(not sector.sic and not sector.tickers, rows.index)
    for low, high in sector.sic:
        members |= rows["sic"].between(low, high)
    return members | rows["ticker"].isin(sector.tickers) if "ticker" in rows else members


def _series(source: str, title: str, recipe: Recipe, sums: Sums, meaning: Meaning, cautions: tuple[str, ...]) -> Series:
    definition, place, table = DEFINITIONS[meaning.name], f"{source}, recipe {title}", sums.table
    if meaning.form != "level" or definition.kind not in ("leverage", "rate"):
        raise BadInput(f"{place} can be a leverage series or the indicator, and only as a level.")
    valid = np.isfinite(table["value"]) & (table["value"] > max(definition.above, 0))
    native = unbroken(table["value"][valid])
    monthly = native.index.freqstr == "M"
    values = unbroken(aggregate(native, "monthly", "Q", at_end=True)) if monthly and len(native) else native
    if values.empty:
        raise BadInput(f"{place}: the sector has no quarter with positive equity.")
    found = list(doubts(definition, "level", values, None))
    if not valid.all():
        found.append(
            f"the sector's equity is not positive at {(~valid).sum()} dates, first {valid.idxmin()}, which are gaps"
        )
    if len(moves := sums.turnover[sums.turnover > LARGE_TURNOVER]):
        listed = ", ".join(f"{date} ({share:.0%})" for date, share in moves.nlargest(4).sort_index().items())
        more = f" and {len(moves) - 4} more" * (len(moves) > 4)
        found.append(
            f"firms that enter or leave hold over {LARGE_TURNOVER:.0%} of the sector's assets in {listed}{more}"
        )
    fewest, most = table["firms"].min(), table["firms"].max()
    if recipe.sector is GSIBS and most < len(GSIBS.tickers):
        found.append(f"it has only {most} of the {len(GSIBS.tickers)} GSIBs ({', '.join(GSIBS.tickers)})")
    how = f"{recipe.measure.words} over {recipe.sector.words}; {f'{fewest} to ' * int(fewest < most)}{most} firms"
    return Series(
        meaning.name,
        values.rename(None),
        source,
        united_states=meaning.country == "us",
        abroad=meaning.country == "other",
        how=how + "; by month, with balance sheets linear between reports" * monthly,
        cautions=(*cautions, *(f"{place}: {doubt}." for doubt in found)),
        monthly=native.rename(None) if monthly else None,
    )
