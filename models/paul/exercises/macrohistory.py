"""The model beside Jordà, Schularick and Taylor's Macrohistory Database, which a person brings (appendix A.4.2)."""

import numpy as np
import pandas as pd

from ...._errors import BadInput
from ....solvers.estimation.classification import auroc
from ....solvers.estimation.regression import least_squares, logit
from ...spec.exercises import Exercise, Findings, Line, Listing, Measured, Part, Plot, Tools
from .windows import BAND, BEFORE, around, lone_crises, typical

PANEL = "macrohistory"
LAST_YEAR = 2013  # of the paper's release
WARS = [*range(1914, 1920), *range(1939, 1948)]
YEARS = np.arange(-4, 5)  # around a crisis
LEAST_CRISES = 20
HOW = (
    "The Macrohistory Database is not loaded, so only the model is shown. Its licence does not let us include it: get "
    "it from macrohistory.net, and add it on the Data tab or with --data."
)


def _by_year(frame: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Crises, and 100 × the logs of real output a head and real credit, as years by countries, without the wars."""
    wide = frame[frame["year"] <= LAST_YEAR].pivot_table(index="year", columns="iso", dropna=False)
    if wide.empty or wide["crisisJST"].sum(axis=None) < LEAST_CRISES:
        raise BadInput(f"The Macrohistory file has fewer than {LEAST_CRISES} crises up to {LAST_YEAR}, too few to use.")
    wide = wide.drop(WARS, errors="ignore").reindex(range(int(wide.index[0]), int(wide.index[-1]) + 1))
    logs = {"output": wide["rgdppc"], "credit": wide["tloans"] / wide["cpi"]}
    return {"crisis": wide["crisisJST"], **{name: 100 * np.log(each.where(each > 0)) for name, each in logs.items()}}


def _stacked(**columns: pd.DataFrame) -> pd.DataFrame:
    return pd.DataFrame({name: each.stack() for name, each in columns.items()}).dropna()


def _recessions(data: dict[str, pd.DataFrame]) -> pd.DataFrame:
    """From a peak in output a head to the next trough. It is financial if a crisis starts within a year of the peak."""
    level = data["output"]
    falling = level.diff() < 0
    trough = level.where(falling & ~falling.shift(-1, fill_value=False)).bfill()
    depth = 100 * np.expm1((trough - level) / 100).where(~falling & falling.shift(-1, fill_value=False))
    return _stacked(depth=depth, financial=data["crisis"].rolling(3, center=True, min_periods=1).max())


def _targets(data: dict[str, pd.DataFrame], first: int) -> dict[str, Measured]:
    crises, found = data["crisis"].loc[first:].stack().dropna(), _recessions(data).loc[first:]
    financial = found["depth"][found["financial"] > 0]
    return {
        "crisis_rate": Measured(100 * crises.mean(), "Crises", "per 100 years"),
        "recession_rate": Measured(100 * len(found) / len(crises), "Recessions that start", "per 100 years"),
        "average_recession": Measured(found["depth"].mean(), "Average recession", "%, peak to trough"),
        "financial_recession": Measured(financial.mean(), "Financial recession", "%, peak to trough"),
    }


def _regressions(data: dict[str, pd.DataFrame]) -> tuple[Part, Measured]:
    credit, output = data["credit"], data["output"]
    rows = _stacked(crisis=data["crisis"], **{f"Lag {k}": credit.diff().shift(k) / 100 for k in range(1, 6)})
    fit, scores = logit(rows["crisis"], rows.iloc[:, 1:], rows.index.get_level_values("iso"))
    warning = pd.DataFrame(
        {"Coefficient": fit.coefficients, "Standard error": fit.errors}, ["Constant", *rows.columns[1:]]
    )
    depth = {}
    for k in range(1, 6):
        both = _stacked(
            fall=(output.shift(-k) - output.shift(1)).where(data["crisis"] > 0), boom=credit.diff(2).shift(1)
        )
        found = least_squares(both["fall"], both["boom"], clusters=both.index.get_level_values("iso"))
        slope = found.coefficients[1]
        depth[f"Year {k}"] = slope, found.errors[1], slope * both["boom"].std()
    table = pd.DataFrame(depth, ["Slope", "Standard error", "For one standard deviation of credit growth, %"])
    caption = (
        "Tables 4 and 5 on annual data, with errors clustered by country. These are ours: the paper runs none on these "
        "data. Credit varies far more than in the model, so compare the effects of one standard deviation."
    )
    panels = [
        Listing("Logit of a crisis on real credit growth", warning),
        Listing("Output on earlier credit growth", table),
    ]
    skill = Measured(auroc(scores, rows["crisis"].to_numpy() > 0), "Credit growth as a warning", "AUROC")
    return Part("Regressions", caption, panels), skill


def _credit_plot(title: str, line: Line) -> Plot:
    return Plot(title, "% a year", "years from the crisis", YEARS, [line], BAND, mark=0)


def _compute(tools: Tools) -> Findings:
    paths = tools.simulate(["credit", "crisis"])
    loans = 100 * np.log(around(paths["credit"], lone_crises(paths["crisis"])))
    ours = _credit_plot(
        "Credit growth in the model", typical("Model", np.diff(loans[BEFORE - 20 :: 4], axis=0)[: len(YEARS)])
    )
    caption = "Medians around the start of a crisis. The data are real bank loans, without the world wars."
    if PANEL not in tools.dataset.panels:
        return Findings(
            "Credit around the model's crises", [Part("Credit around crises", caption, [ours])], warnings=[HOW]
        )

    panel = tools.dataset.panels[PANEL]
    data, listed = _by_year(panel.frame), panel.frame.query(f"crisisJST > 0 and year <= {LAST_YEAR}")
    growth = [data["credit"].diff().shift(-year).where(data["crisis"] > 0).stack() for year in YEARS]
    low, median, high = np.transpose([each.quantile([0.33, 0.5, 0.66]) for each in growth])
    theirs = _credit_plot("Credit growth in the data", Line("Data", median, "data", (low, high)))
    whole, recent = _targets(data, 0), _targets(data, 1948)
    targets = pd.DataFrame(
        {
            f"{each.label}, {each.unit}": {"All years": each.value, "From 1948": recent[name].value}
            for name, each in whole.items()
        }
    )
    dates = listed.groupby("iso")["year"].agg(lambda years: ", ".join(f"{year:.0f}" for year in sorted(years)))
    regressions, skill = _regressions(data)
    figures = whole | {
        f"postwar_{name}": each._replace(label=f"{each.label}, from 1948") for name, each in recent.items()
    }
    figures |= {"crises": Measured(len(listed), "Crises listed", "count"), "auroc": skill}
    reading = (
        "A recession runs from a peak in real GDP a head to the next trough, and is financial if a crisis starts "
        "within a year of the peak. That is our reading."
    )
    return Findings(
        f"In {len(dates)} countries crises came {whole['crisis_rate'].value:.1f} times a century, "
        f"and {recent['crisis_rate'].value:.1f} since 1948",
        [
            Part("Credit around crises", caption, [theirs, ours]),
            Part("The calibration's targets", reading, [Listing("Crises and recessions", targets.T)]),
            Part(
                "Dates of crises",
                "The year in which each began.",
                [Listing("Crises", dates.rename_axis("Country").to_frame("Years"))],
            ),
            regressions,
        ],
        figures,
        {"crisis_rate": 2, "postwar_crisis_rate": 2, "auroc": 2},
        notes=[f"Data: Jordà, Schularick and Taylor (2017), from {panel.source}, up to {LAST_YEAR}."],
    )


MACROHISTORY = Exercise(name="macrohistory", title="Macrohistory data", compute=_compute, series=(PANEL,))
