"""Reads an export of firms from Compustat or CRSP, keeping a few numbers of each row."""

import datetime
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd

from ..._errors import BadInput
from .. import limits
from ..reading import dates, numerals
from ..reading.choices import Choices
from ..reading.day_numbers import counted_dates
from ..reading.sheet import Row, Unread, as_text, shown

# Each role, and the titles that fill it in order of preference.
_ROLES = {
    "firm": ("gvkey", "permco", "permno", "tic", "ticker", "firm"),
    "date": ("datadate", "mthcaldt", "date", "caldt", "month"),
    "ticker": ("tic", "ticker", "firm"),
    "issue": ("iid", "permno"),
    "permco": ("lpermco", "permco"),
    "permno": ("lpermno", "permno"),
    "sic": ("sic", "siccd", "sich", "hsiccd"),
    "assets": ("atq", "assets"),
    "liabilities": ("ltq", "liabilities"),
}
VENDORS_CODES = "gvkey", "permco", "permno"
# Market equity in millions: a product of columns, and its scale. Each row takes the first that it has.
_MARKET_EQUITY = {
    ("prccm", "cshom"): 1e-6,
    ("mthcap",): 1e-3,
    ("mthprc", "shrout"): 1e-3,
    ("prc", "shrout"): 1e-3,
    ("prccq", "cshoq"): 1,
    ("mkvaltq",): 1,
    ("market_equity",): 1,
}
_DEBT = "dlcq", "dlttq", "apq"
# Compustat repeats a firm in other formats and currencies, and lists shares other than common ones.
_KEPT = {"indfmt": "INDL", "datafmt": "STD", "consol": "C", "popsrc": "D", "curcdq": "USD", "tpci": "0"}
_CRSP_MISSING = {"b", "c", "z"}
_NUMERIC = {"sic", "assets", "liabilities", "market", "debt", "price", "shares"}
_CHUNK = 20_000


@dataclass(frozen=True, eq=False)
class Export:
    source: str
    frame: pd.DataFrame  # a row for each firm, issue and month; `month` is a period's ordinal
    titles: dict[str, str]  # of the column that filled each role
    remarks: tuple[str, ...]
    cautions: tuple[str, ...]
    choices: Choices
    answered: frozenset[str]

    @property
    def has_books(self) -> bool:
        return "assets" in self.titles


def _positions(header: Row) -> dict[str, int]:
    titles = [as_text(cell).lower() for cell in header.cells]
    return {title: at for at, title in reversed(list(enumerate(titles)))}


def _roles(at: dict[str, int]) -> dict[str, str]:
    return {role: found for role, titles in _ROLES.items() if (found := next((t for t in titles if t in at), ""))}


def is_header(row: Row) -> bool:
    at = _positions(row)
    roles = _roles(at)
    if "firm" not in roles or "date" not in roles:
        return False
    return roles["firm"] in VENDORS_CODES or ("assets" in roles and ("liabilities" in roles or "book_equity" in at))


def read_export(unread: Unread, header: Row, choices: Choices) -> Export:
    place, at = unread.sheet.place, _positions(header)
    roles = _roles(at)
    equity = {titles: scale for titles, scale in _MARKET_EQUITY.items() if at.keys() >= set(titles)}
    books = "assets" in roles and ("liabilities" in roles or "book_equity" in at)
    if not books and ("assets" in roles or not (equity or "prccm" in at)):
        annual = " Its at and lt are annual: use Fundamentals Quarterly." * ("at" in at)
        raise BadInput(
            f"{place} lists firms, but lacks atq and ltq for balance sheets, or prices and shares (prccm and cshom, "
            f"or prc and shrout); export it again with them.{annual}"
        )
    names = {f"c{column + 1}": title for title, column in at.items()} | {title: title for title in at}
    where = {names[name.lower()]: value for name, value in choices.where if name.lower() in names}
    tests = {title: {value} for title, value in _KEPT.items() if title in at}
    tests |= {title: {each.strip().upper() for each in value.split(",")} for title, value in where.items()}
    numeric = {title for titles in equity for title in titles} | {"book_equity", "prccm", "cshoq", *_DEBT}
    numeric |= {roles.get(role, "") for role in ("sic", "assets", "liabilities")}
    wanted = sorted({*roles.values(), *numeric, *tests} & at.keys())

    parts, count, mark = [], 0, choices.decimal
    labels: dict[str, dict[str, int]] = {}  # each text is kept once, and the rows hold its number
    for cells in _chunks(unread, [at[title] for title in wanted], wanted):
        count += len(cells)
        limits.check_count(unread.sheet.file, count, limits.FIRM_ROWS, "rows")
        dated = cells[roles["date"]].str.contains(r"\d")
        asides = [not any(map(numerals.is_number, row)) for row in cells[~dated].to_numpy()]  # units, notes, headers
        cells = cells.drop(cells.index[~dated][asides])
        cells = cells[cells[roles["firm"]] != ""]
        for title, allowed in tests.items():
            cells = cells[cells[title].isin(_among(cells[title], allowed if title in where else {*allowed, ""}))]
        mark = mark or numerals.evident_mark(cells[sorted(numeric & at.keys())].head(500).to_numpy().ravel())
        numbers = {title: _numbers(cells[title], mark or "point", place) for title in numeric & at.keys()}
        items = _items(cells, numbers, roles, equity)
        for name in items.keys() - _NUMERIC:
            known = labels.setdefault(name, {})
            items[name] = np.array([known.setdefault(text, len(known)) for text in items[name]], np.int32)
        parts.append(pd.DataFrame(items, cells.index))
    frame = pd.concat(parts) if parts else pd.DataFrame()
    parts.clear()
    remarks = [f"{count:,} rows of firms"]
    cautions = []
    if len(frame):
        for name, known in labels.items():
            frame[name] = pd.Categorical.from_codes(frame[name], pd.Index(list(known), dtype=object))
        frame["month"], doubt = _months(frame.pop("date"), choices.dates, f"{place}, row {{}}, column {roles['date']}")
        cautions += [f"{place}: {doubt}."] if doubt else []
        filtered = len(frame)
        keys = [name for name in ("firm", "issue", "month") if name in frame]
        if frame.duplicated(keys).any():  # where a change of fiscal year repeats a date, the fuller row is kept
            frame = frame.iloc[np.argsort(frame.count(axis=1).to_numpy(), kind="stable")].drop_duplicates(
                keys, keep="last"
            )
        remarks += [f"{count - filtered:,} left out by {', '.join(tests) or 'having no firm'}"] * (count > filtered)
        remarks += [f"{filtered - len(frame):,} left out as a firm's second in a month"] * (filtered > len(frame))
        for value in where.get(roles.get("ticker", ""), "").split(","):
            if value.strip() and value.strip().upper() not in frame["ticker"].cat.categories:
                cautions.append(f"{place}: no firm has the ticker {shown(value.strip())}.")
    titles = roles | ({"market": " or ".join(" × ".join(each) for each in equity)} if equity else {})
    answered = frozenset(name for name, _ in choices.where if name.lower() in names)
    titles["ticker_key"] = f"c{at[roles['ticker']] + 1}" if "ticker" in roles else ""
    return Export(unread.sheet.file, frame, titles, tuple(remarks), tuple(cautions), choices, answered)


def _among(cells: pd.Series, allowed: set[str]) -> list[str]:
    return [cell for cell in cells.unique() if unicodedata.normalize("NFKC", cell).upper().rstrip(".") in allowed]


def _chunks(unread: Unread, columns: list[int], titles: list[str]) -> Iterator[pd.DataFrame]:
    """Text, by row number."""
    picked = ((row.number, [row.text(column) for column in columns]) for row in unread.rows)
    while chunk := dict(islice(picked, _CHUNK)):
        yield pd.DataFrame(list(chunk.values()), list(chunk), titles, dtype=object)


def _numbers(cells: pd.Series, mark: str, place: str) -> pd.Series:
    values = pd.to_numeric(cells, errors="coerce").astype(float) if mark == "point" else pd.Series(np.nan, cells.index)
    odd = cells[~np.isfinite(values) & (cells != "")]
    odd = odd[[not numerals.is_missing(cell) and cell.lower() not in _CRSP_MISSING for cell in odd]]
    parsed = numerals.parse(list(odd), mark, lambda at: f"{place}, row {odd.index[at]}, column {cells.name}")
    return values.fillna(pd.Series(parsed, odd.index, dtype=float))


def _items(
    cells: pd.DataFrame, numbers: dict[str, pd.Series], roles: dict[str, str], equity: dict[tuple[str, ...], float]
) -> dict[str, Any]:
    items = {"date": cells[roles["date"]]}
    for role in {"firm", "ticker", "issue", "permco", "permno"} & roles.keys():
        codes = cells[roles[role]].str.upper()
        items[role] = codes if role == "ticker" else codes.str.lstrip("0").str.removesuffix(".0")  # Excel drops zeros
    items |= {role: numbers[roles[role]] for role in {"sic", "assets", "liabilities"} & roles.keys()}
    if "assets" in items and "liabilities" not in items:
        items["liabilities"] = items["assets"] - numbers["book_equity"]
    for titles, scale in equity.items():
        value = scale * np.prod([numbers[title].abs() for title in titles], axis=0)  # CRSP's minus marks a bid-ask mean
        items["market"] = items.get("market", pd.Series(np.nan, cells.index)).fillna(pd.Series(value, cells.index))
    if numbers.keys() >= set(_DEBT):
        items["debt"] = sum(numbers[title] for title in _DEBT)
    items |= {role: numbers[title] for role, title in (("price", "prccm"), ("shares", "cshoq")) if title in numbers}
    return items


def _months(written: pd.Series, order: str, place: str) -> tuple[np.ndarray, str]:
    """Ordinals, and any doubt. `place` has a gap for the row."""
    texts, doubt = list(written.cat.categories), ""

    def where(index: int) -> str:
        return place.replace("{}", str((written.cat.codes == index).idxmax()))

    if not all(map(dates.stamp, texts)) and all(text.lstrip("-").isdecimal() and len(text) < 6 for text in texts):
        texts, _, doubt = counted_dates([int(text) for text in texts], order, where(0))
    stamps = [each for text in texts if (each := dates.stamp(text))]
    for index in (index for index, text in enumerate(texts) if not dates.stamp(text)):
        raise BadInput(dates.not_a_date(where(index), texts[index]))
    # They are in no order of time, so a jump between neighbours says nothing about the century.
    found = dates.resolve([each._replace(short_year=False) for each in stamps], order, where)
    closing = [2 * (each.kind == "quarter") for each in stamps]
    ordinals = np.array([_ordinal(day) for day in found.days]) + closing
    return ordinals[written.cat.codes.to_numpy()].astype(np.int32), doubt or found.doubt


def _ordinal(day: datetime.date) -> int:
    return 12 * (day.year - 1970) + day.month - 1
