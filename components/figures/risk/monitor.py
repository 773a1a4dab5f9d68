"""Charts and tables for `monitor`."""

import math

from ...._text import counted
from ....analysis.views.risk.backtest import ALARM, LEADS, LEAST_HISTORY, WARNING_WINDOW
from ..parts.comparison import Comparison
from ..parts.drawing import Drawing, Row, Section, Table
from ..parts.numerals import number
from ..parts.palette import RUN, SCENARIO
from .board import Line, board
from .links import address, with_settings

STALE = 4  # quarters behind the newest, from which a reading is not counted as one of today
ONE_CRISIS = (
    "One crisis and a few recessions prove little. Most readings also owe something to hindsight, as the table of "
    "sources says."
)
_RANKS = (
    f"Each quarter is ranked only among the earlier quarters of the same reading, once there are {LEAST_HISTORY}. "
    f"An alarm is a percentile of {ALARM} or more."
)


def _ordinal(rank: float) -> str:
    whole = min(max(round(rank), 1), 99)
    return f"{whole}{'th' if 10 < whole < 14 else {1: 'st', 2: 'nd', 3: 'rd'}.get(whole % 10, 'th')}"


def _or_dash(value: float, decimals: int, signed: bool = False) -> str:
    return "–" if math.isnan(value) else number(value, decimals, signed=signed)


class _Monitor:
    def __init__(self, comparison: Comparison) -> None:
        self.comparison, self.tables, meta = comparison, comparison.scenario.tables, comparison.scenario.meta
        self.readings, self.latest = meta["readings"], self.tables["latest"].set_index("model")
        self.dates: list[str] = self.tables["monitor"]["date"].tolist()
        self.recessions = self.tables["percentiles"]["recession"], meta["recession_rule"]
        self.current = self.latest[self.latest["quarter"].isin(self.dates[-STALE:])]

    def row(self, name: str, unit: str, cells: list[str], heading: str = "") -> Row:
        reading, own = self.readings[name], name == self.comparison.model.name
        link = with_settings(self.comparison, **reading["link"]) if own else address(model=name, **reading["link"])
        return Row(reading["title"], unit, cells, heading, link=link)

    def cells(self, name: str) -> list[str]:
        latest = self.latest.loc[name]
        change = _or_dash(latest["change"], 1, signed=abs(latest["change"]) >= 0.05)
        return [f"{number(latest['value'], 1)}%", change, _ordinal(latest["percentile"]), latest["data_to"]]

    def line(self, name: str) -> Line:
        reading = self.readings[name]
        if name not in self.latest.index:
            return Line(
                reading["title"], ["No reading on these data: see the notes" if "absent" in reading else "Computing…"]
            )
        stale, high = name not in self.current.index, self.latest.loc[name, "percentile"] >= ALARM
        colour = "#6b7480" if stale else RUN if high else SCENARIO
        basis = f"out of date: ends in {self.latest.loc[name, 'data_to']}" if stale else f"from {reading['basis']}"
        return Line(
            reading["title"], [reading["measure"], basis], self.cells(name), self.tables["monitor"][name], colour
        )

    def now(self) -> Section:
        headings = "Latest", "On year", "Percentile", "Data to"
        chart = board(
            "Each model's reading", self.dates, headings, list(map(self.line, self.readings)), self.recessions
        )
        caption = (
            "Each line uses the data up to its quarter. The change over a year is in percentage points. "
            "The percentile ranks the "
            "latest reading in that model's whole history, with higher meaning riskier, so for growth at risk it rises "
            f"as the quantile falls. A reading at the {ALARM}th or above is orange, and one that is a year or more old "
            "is grey. The model in the sidebar is as set, without its policy; the others are at their defaults."
        )
        summary = "these measure different things and are not averaged; one crisis is too few to validate them"
        return Section("Risk now", caption, [chart], "one", summary=summary)

    def alarms(self) -> Section:
        records, lines = self.tables["alarms"].set_index("model"), []
        for name, each in records.iterrows():
            chance = f"{100 * (1 - each['before_recession'] / each['judged']):.0f}%" if each["judged"] else "–"
            false = f"{100 * each['false_alarms'] / each['alarms']:.0f}%" if each["alarms"] else "–"
            cells = [f"{each['warned']} of {each['recessions']}", str(each["alarms"]), false, chance]
            hindsight = "uses hindsight" if self.readings[name]["hindsight"] else "estimated in real time"
            ranks = self.tables["percentiles"][f"{name}_percentile"]
            lines.append(Line(self.readings[name]["title"], [hindsight], cells, ranks, SCENARIO, ALARM, (0, 105)))
        headings = "Foreseen", "Alarms", "False", "By chance"
        chart = board("Percentile as known at the time", self.dates, headings, lines, self.recessions)
        caption = (
            f"{_RANKS} It is false unless a recession began within {WARNING_WINDOW} quarters, and that recession then "
            "counts as foreseen. Alarms are counted in "
            "quarters, leaving out those in a recession and those too recent to judge. The last column is the share "
            "that would be false if alarms came at random."
        )
        alarms, false = records["alarms"].sum(), records["false_alarms"].sum()
        finding = f"Of {counted(int(alarms), 'alarm')} from these readings, {false} had no recession within two years"
        return Section("False alarms", caption, [chart], "one", text=[ONE_CRISIS], finding=finding)

    def before(self) -> Section:
        table, rows = self.tables["before"], []
        for (event, date), stood in table.groupby(["event", "date"], sort=False):
            heading = (
                f"Before the crisis of {date}" if event == "crisis" else f"Before the recession that began in {date}"
            )
            for name, own in stood.dropna(subset="value").groupby("model", sort=False):
                leads = own.set_index("lead")[["value", "percentile"]].reindex(list(LEADS))
                cells = [
                    _or_dash(value, 1)
                    + ("" if math.isnan(rank) else f" ({_ordinal(rank)}{', alarm' * (rank >= ALARM)})")
                    for value, rank in leads.itertuples(index=False)
                ]
                rows.append(self.row(name, self.readings[name]["unit"], cells, heading))
                heading = ""
        columns = [("Reading", ""), *((f"{counted(lead, 'quarter')} before", "value (percentile)") for lead in LEADS)]
        year = table[(table["event"] == "crisis") & (table["lead"] == 4)].dropna(subset="percentile")
        finding = "".join(
            f"A year before {date}, {(year['percentile'] >= ALARM).sum()} of {len(year)} readings gave an alarm"
            for date in year["date"].unique()
        )
        panels = [Table("How each reading stood", columns, rows)]
        return Section("Before past recessions", _RANKS, panels, "one", text=[ONE_CRISIS], finding=finding)

    def sources(self) -> Section:
        rows = []
        for name in self.latest.index:
            reading = self.readings[name]
            hindsight = reading["hindsight"] or "none but revisions to the data"
            rows.append(self.row(name, reading["measure"], [*self.cells(name), reading["basis"], hindsight]))
        titles = "Reading", "Latest", "On year", "Percentile", "Data to", "Rests on", "Hindsight"
        table = Table("The latest readings", [(title, "") for title in titles], rows, "words")
        return Section("Sources and hindsight", "Each name leads to the tab that explains it.", [table], "one")

    def finding(self) -> str:
        ranks = self.current["percentile"]
        high, top = int((ranks >= ALARM).sum()), ranks.idxmax()
        count = f"{high or 'none'} of {counted(len(ranks), 'current reading')} {'is' if high < 2 else 'are'}"
        highest = f"; the highest is at its {_ordinal(ranks[top])} percentile" * (not high)
        return f"In {self.dates[-1]}, {count} in its riskiest fifth{highest}".replace("are in its", "are in their")


def draw(comparison: Comparison) -> Drawing:
    found = _Monitor(comparison)
    return Drawing({}, [found.now(), found.before(), found.alarms(), found.sources()], found.finding())
