"""Figures printed in the paper. They are shown as the comparison and never enter a computation."""

from ..spec.exercises import EXERCISE
from ..spec.published import Claim, Correlation, Exhibit, Paper, Published, Statement
from . import measures
from .exercises.crises import ANTICIPATED, SEVERE, TYPICAL
from .exercises.leverage import LEVERAGE
from .exercises.macrohistory import MACROHISTORY
from .exercises.regressions import HORIZONS, REGRESSIONS
from .exercises.responses import BY_PREMIUM, EVERY_VARIABLE
from .exercises.without_loans import WITHOUT_LOANS
from .parameters import NO_CRISES, SEVERE_MU

STOCHASTIC_STEADY_STATE = {
    "consumption": 1.87,
    "hours": 1.00,
    "output": 2.27,
    "capital": 15.34,
    "credit": 2.35,
    "net_worth": 1.34,
    "loan_price": 0.84,
    "new_lending": 0.20,
    "dividends": 0.02,
    "capital_return": 1.02,
    "loan_return": 1.015,
    "assets_to_equity": 2.16,
}

_TABLE_4 = {"loans": (-5.8, 91.4, 210.5, 179.8, 76.6, 370.5), "book": (-5.3, -23.0, 66.8, 37.2, 21.7, 85.0)}
_TABLE_5 = {"intercept": (-1.55, -1.33, -1.02, -0.91, -0.74), "slope": (-1.63, -2.87, -3.90, -4.71, -5.55)}
_MACROHISTORY = {
    "crises": (90, "Crises listed"),
    "crisis_rate": (4, "Crises"),
    "postwar_crisis_rate": (2.14, "Crises, from 1948"),
    "recession_rate": (14.59, "Recessions that start"),
    "average_recession": (-4.05, "Average recession"),
    "financial_recession": (-5.31, "Financial recession"),
    "postwar_average_recession": (-2.47, "Average recession, from 1948"),
    "postwar_financial_recession": (-3.85, "Financial recession, from 1948"),
}

_SEVERE, _NEGATIVE = {"mu": SEVERE_MU}, Statement("negative", high=0)
_CUT_OFF = "It turns on footnote 18's cut-off for recessions, which the text does not pin down."
_LONE = "That the paper averages over lone crises is our reading."
_INTERCEPT = "It needs an intercept in the AR(1) for TFP, which is our reading."
_VINTAGE = "It depends on the vintage of TFP. The paper's is probably September 2017's."

PUBLISHED = (
    Published(
        source="Figure 2, cyclicality at ψ = 0.0049",
        view="moments",
        settings={},
        figures={"leverage_cyclicality": Correlation(0.07)},
        targets=("leverage_cyclicality",),
    ),
    *(
        Published(
            source=f"Figure 2, without crises, ψ = {premium}",
            view="replication",
            settings={"debt_premium": premium, **NO_CRISES},
            figures={"cyclicality": Correlation(correlation)},
            measure=measures.cyclicality,
        )
        for premium, correlation in ((0.01, 0.52), (0.0035, -0.73))
    ),
    Published(
        source="Section 3.2 and Table 2, the Macrohistory data",
        view="replication",
        settings={EXERCISE: MACROHISTORY.name},
        figures={name: figure for name, (figure, _) in _MACROHISTORY.items()},
        labels={name: label for name, (_, label) in _MACROHISTORY.items()},
        remarks={"recession_rate": 'We read "14.59% of the time" as peaks per year.'},
    ),
    Published(
        source="Section 4.2, the long run",
        view="moments",
        settings={},
        figures={"crisis_rate": 2.4, "mean_liquidation": 0.3},
        targets=("crisis_rate",),
        remarks={
            "mean_liquidation": "Our median is nearer. The paper's own fall in output would need a mean of over 0.5."
        },
    ),
    Published(
        source="Section 4.2, the typical crisis",
        view="events",
        settings={},
        figures={"trigger": -1.58, "financial_recession": -5.2, "average_recession": -3.88, "recession_ratio": 1.34},
        targets=("recession_ratio",),
        remarks=dict.fromkeys(("financial_recession", "average_recession", "recession_ratio"), _CUT_OFF),
    ),
    Published(
        source="Section 4.2, the typical crisis",
        view="irf",
        settings={"starting_state": "rest", "shock_quarters": 1},
        figures={"threshold_shock": -11.34},
    ),
    Published(
        source="Section 4.2, the typical crisis",
        view="replication",
        settings={},
        figures={"any_financial_recession": -5.2, "mean_fall": 0.3, "capital_fall": 0.6, "credit_fall": 0.6},
        remarks={
            "any_financial_recession": "The same figure without the cut-off, which is our reading.",
            **dict.fromkeys(("mean_fall", "capital_fall", "credit_fall"), _LONE),
        },
        measure=measures.lone_crisis,
    ),
    Published(
        source="Section 4.2, the worst crisis",
        view="replication",
        settings={},
        figures={"largest_liquidation": 2.2, "largest_fall": 1.5},
        seeds=5,
        measure=measures.worst_crisis,
    ),
    Published(
        source="Section 4.2, short runs with μ = 0.1", view="moments", settings=_SEVERE, figures={"mean_liquidation": 1}
    ),
    Published(
        source="Section 4.2, short runs with μ = 0.1",
        view="events",
        settings=_SEVERE,
        figures={"recession_ratio": 1.44},
        remarks={"recession_ratio": _CUT_OFF},
    ),
    Published(
        source="Section 4.2, short runs with μ = 0.1",
        view="replication",
        settings={**_SEVERE, "simulation": "short"},
        figures={"mean_fall": 0.6, "credit_fall": Statement("over 1%", low=1)},
        remarks=dict.fromkeys(("mean_fall", "credit_fall"), _LONE),
        measure=measures.lone_crisis,
    ),
    Published(
        source="Section 4.2, short runs with μ = 0.1",
        view="replication",
        settings={**_SEVERE, "simulation": "short"},
        figures={"largest_liquidation": 6.2},
        seeds=5,
        measure=measures.worst_crisis,
    ),
    Published(
        source="Section 4.3, other recessions",
        view="replication",
        settings={EXERCISE: TYPICAL.name},
        figures={"length_ratio": 2.5},
        remarks={"length_ratio": "No reading of footnote 18 that we tried makes financial recessions so long."},
    ),
    Published(
        source="Section 4.4, US history",
        view="history",
        settings={},
        figures={
            "peak_leverage": Statement("passes the threshold", low=0.51),
            "crisis_year": Statement("a crisis in 2009", 2009, 2009),
            "peak_run_probability": 25,
            "peak_severity": 0.1,
        },
        remarks={
            "peak_leverage": _INTERCEPT,
            "crisis_year": f"{_VINTAGE} Later ones give 2008Q4.",
            "peak_run_probability": "We infer that the paper's is a sum over five quadrature nodes. "
            "A more fragile economy also has its crisis sooner, and so shows a lower peak.",
            "peak_severity": _VINTAGE,
        },
        read=measures.first_crisis,
    ),
    Published(
        source="Section 4.4, US history with μ = 0.1",
        view="history",
        settings=_SEVERE,
        figures={"peak_severity": 0.25},
        remarks={"peak_severity": _VINTAGE},
    ),
    Published(
        source="Table 3, in the steady state",
        view="replication",
        settings={},
        figures=STOCHASTIC_STEADY_STATE,
        targets=("hours",),
        measure=measures.at_rest,
    ),
    Published(
        source="Table 4, credit as a warning, with the lags read as whole years",
        view="replication",
        settings={EXERCISE: REGRESSIONS.name},
        figures={
            **{f"{kind}_{index}": figure for kind, row in _TABLE_4.items() for index, figure in enumerate(row)},
            **{"auroc_loans": 0.83, "auroc_loans_gdp": 0.85, "auroc_book": 0.71, "auroc_book_gdp": 0.75},
        },
    ),
    Published(
        source="Table 5, credit and depth",
        view="replication",
        settings={EXERCISE: REGRESSIONS.name},
        figures={
            f"{term}_{k}": figure for term, row in _TABLE_5.items() for k, figure in zip(HORIZONS, row, strict=True)
        },
    ),
    Published(
        source="Appendix A.5.6, spreads",
        view="replication",
        settings={EXERCISE: REGRESSIONS.name},
        figures=dict.fromkeys(("spread_depth", "spread_in_crises", "spread_otherwise"), _NEGATIVE),
    ),
    Published(
        source="Tables 6 and 7 and Figure 19, leverage",
        view="replication",
        settings={EXERCISE: LEVERAGE.name},
        figures={
            "bank_book": Correlation(0.24),
            "firm_book": Correlation(0.04),
            "bank_market": Correlation(0.07),
            "firm_market": Correlation(-0.45),
            "filtered_bank_market": Correlation(0.04),
            "book_growth": Statement("positive", low=0),
            "market_growth": _NEGATIVE,
        },
        targets=("bank_market",),
        remarks={
            "filtered_bank_market": "The paper's figure is the data's, which is filtered. It targets that with the "
            "model's raw correlation; like for like, the target is missed."
        },
    ),
    Published(
        source="Appendix A.5.9, anticipated crises",
        view="replication",
        settings={EXERCISE: ANTICIPATED.name},
        figures={"anticipated_rate": 5},
        remarks={"anticipated_rate": "From runs of 1,000 quarters. It depends on our rule for leaving out spirals."},
    ),
    Published(
        source="Appendix A.5.11 and A.5.12, without loans",
        view="replication",
        settings={EXERCISE: WITHOUT_LOANS.name},
        figures={
            "cyclicality_i": Correlation(-0.5),
            "cyclicality_ii": Correlation(0.03),
            "leverage_i": 2,
            "leverage_ii": 2,
        },
        targets=("cyclicality_ii", "leverage_i", "leverage_ii"),
    ),
)

_NEEDS_PANEL = "Needs the Macrohistory file, which you bring."
_PROXY = "The data are proxies, if loaded. The paper's, from CRSP and Compustat, are not public."
_NO_FIRMS = "The model only: the data need a firm-level sample of non-financial companies."

# fmt: off
PAPER = Paper(
    claims=(
        Claim("the steady state", "Table 3"),
        Claim("the crisis rate and its trigger", "Section 4.2", ("crisis_rate", "trigger", "threshold_shock")),
        Claim("leverage's raw cyclicality", "Figure 2"),
        Claim("credit as a warning", "Table 4"),
        Claim("deeper crises after credit booms", "Table 5"),
        Claim("the rate of anticipated crises", "Appendix A.5.9"),
        Claim("the models without loans", "Appendix A.5.11"),
        Claim("the Macrohistory data's moments", "Section 3.2"),
        Claim("US history", "Section 4.4"),
        Claim("the depth and length of recessions", "Section 4",
              ("average_recession", "recession_ratio", "length_ratio")),
        Claim("leverage's cyclicality when filtered like the data", "Tables 6", ("filtered_bank_market",)),
    ),
    exhibits=(
        Exhibit("Figure 1", "Long-term debt with random maturity", note="A diagram, with nothing to compute."),
        Exhibit("Table 1", "The calibration", "moments", note="Its values are the sliders' defaults."),
        Exhibit.of("Figure 2", "Leverage's response, in the data and by ψ", BY_PREMIUM, note=_PROXY),
        Exhibit.of("Figure 3", "A TFP shock: the economy", EVERY_VARIABLE),
        Exhibit.of("Figure 4", "A TFP shock: borrowers", EVERY_VARIABLE, "Borrowers"),
        Exhibit.of("Figure 5", "A TFP shock: banks", EVERY_VARIABLE, "Banks"),
        Exhibit("Figure 6", "The typical crisis", "events"),
        Exhibit.of("Figure 7", "The typical crisis: borrowers", TYPICAL, "Borrowers"),
        Exhibit.of("Figure 8", "The typical crisis: banks", TYPICAL, "Banks"),
        Exhibit.of("Figure 9", "Crises and other recessions: the economy", TYPICAL),
        Exhibit.of("Figure 10", "Crises and other recessions: banks", TYPICAL, "Banks"),
        Exhibit("Figure 11", "The crisis of 2007–09", "history", note="Needs TFP. Without it, shocks come from GDP."),
        Exhibit("Figure 12", "Equation errors", "replication", section="Accuracy"),
        Exhibit.of("Table 2", "Dates of crises", MACROHISTORY, "Dates of crises", _NEEDS_PANEL),
        Exhibit.of("Figure 13", "Credit around crises", MACROHISTORY,
                   note=f"{_NEEDS_PANEL} It lacks the paper's productivity series."),
        Exhibit.of("Figure 14", "Debt, loans and their price, by ψ", BY_PREMIUM),
        Exhibit("Table 3", "The risky steady state", "replication", section="Scorecard"),
        Exhibit.of("Figure 15", "Severe crises: the economy", SEVERE),
        Exhibit.of("Figure 16", "Severe crises: borrowers", SEVERE, "Borrowers"),
        Exhibit.of("Figure 17", "Severe crises: banks", SEVERE, "Banks"),
        Exhibit.of("Table 4", "Credit growth as a warning", REGRESSIONS, "Credit as a warning"),
        Exhibit.of("Table 5", "Credit growth and the depth of a crisis", REGRESSIONS),
        Exhibit.of("Appendix A.5.6", "Spreads and the depth of a crisis", REGRESSIONS, "Spreads"),
        Exhibit.of("Figure 18", "Crises and other recessions: borrowers", TYPICAL, "Borrowers"),
        Exhibit.of("Figure 19", "Growth of assets and of leverage", LEVERAGE, "Assets and leverage"),
        Exhibit.of("Table 6", "Cyclicality of book leverage", LEVERAGE, "Cyclicality", _PROXY),
        Exhibit.of("Table 7", "Cyclicality of market leverage", LEVERAGE, "Cyclicality", _PROXY),
        Exhibit.of("Figure 20", "Banks' leverage around crises", LEVERAGE, note="The data are on the History tab."),
        Exhibit.of("Figure 21", "Firms' leverage around crises", LEVERAGE, note=_NO_FIRMS),
        Exhibit.of("Figure 22", "Anticipated crises: the economy", ANTICIPATED, note="From runs of 1,000 quarters."),
        Exhibit.of("Figure 23", "Anticipated crises: borrowers", ANTICIPATED, "Borrowers"),
        Exhibit.of("Figure 24", "Anticipated crises: banks", ANTICIPATED, "Banks"),
        Exhibit.of("Figure 25", "Without loans, capital fixed", WITHOUT_LOANS),
        Exhibit.of("Figure 26", "The same, by banks' patience", WITHOUT_LOANS),
        Exhibit.of("Figure 27", "Without loans, capital growing", WITHOUT_LOANS, "Model II: capital grows"),
        Exhibit.of("Figure 28", "The same, by banks' patience", WITHOUT_LOANS, "Model II: capital grows"),
    ),
    exercises=(
        BY_PREMIUM, EVERY_VARIABLE, TYPICAL, SEVERE, REGRESSIONS, LEVERAGE, ANTICIPATED, WITHOUT_LOANS, MACROHISTORY,
    ),
)
# fmt: on
