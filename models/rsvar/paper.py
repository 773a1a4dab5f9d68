"""What the paper reports. It is shown as the comparison and never enters a computation."""

import math
from typing import Any

from ..spec.exercises import EXERCISE
from ..spec.published import Claim, Exhibit, Measured, Paper, Published, Statement
from ..spec.variables import POINTS
from .institutions import INSTITUTIONS

_EPISODES = {
    "savings_and_loan": ("the end of the savings and loan crisis", "1989-01", "1990-06"),
    "recession_1990": ("the 1990–91 recession", "1990-08", "1991-03"),
    "russian_default": ("Russia's default", "1998-08", "1998-12"),
    "financial_crisis": ("the financial crisis and its recession", "2008-01", "2009-06"),
}


def _history(result: Any) -> dict[str, Measured]:
    history = result.tables["history"].set_index("date")
    regime, staying = history["constraint_probability"], history["staying_probability"]
    trough = staying["2009-01":"2010-12"].min()
    return {
        **{
            name: Measured(regime[first:last].mean(), f"Constraint regime in {words}, {first} to {last}", "%")
            for name, (words, first, last) in _EPISODES.items()
        },
        "staying_2008": Measured(staying.get("2008-12", math.nan), "Probability of staying constrained, 2008-12", "%"),
        "staying_trough": Measured(trough, "Probability of staying constrained, lowest in 2009–10", "%"),
        "staying_rebound": Measured(
            staying["2011-07":"2012-06"].max() - trough,
            "Its rise by the euro crisis of 2011–12",
            POINTS,
        ),
    }


def _responses(result: Any) -> dict[str, Measured]:
    paths, units = result.tables["responses"], result.meta["units"]
    growth, impact = units["output_normal"], paths.iloc[0]
    normal_low, normal_high = (
        paths.get(f"leverage_normal_{edge}", paths["month"] * math.nan) for edge in ("p16", "p84")
    )
    leverage, ratio = paths.get("leverage_constraint", paths["month"] * math.nan), "assets / equity"
    return {
        "protracted_fall": Measured(
            paths["output_constraint_p84"][:7].max(),
            "Constrained output growth: top of the band over six months",
            growth,
        ),
        "normal_impact": Measured(
            100 * impact["output_normal"] / impact["output_constraint"],
            "Normal regime: fall in output growth on impact",
            "% of the constrained",
        ),
        "normal_persistence": Measured(
            100 * paths["output_normal"][6] / paths["output_constraint"][6],
            "Normal regime: fall in output growth after six months",
            "% of the constrained",
        ),
        "leverage_impact": Measured(leverage[0], "Constrained leverage on impact", ratio),
        "deleveraging": Measured(leverage[12] - leverage[0], "Constrained leverage: change over the next year", ratio),
        "normal_leverage": Measured(
            math.nan if normal_low.isna().any() else ((normal_low > 0) | (normal_high < 0)).sum(),
            "Normal leverage: months in which the band excludes zero",
            "count",
        ),
    }


def _frozen(result: Any) -> dict[str, Measured]:
    """Its rows keep their names when there is no leverage to freeze."""
    summary, lowest = result.summary, math.nan
    if "frozen" in result.meta:
        paths = result.tables["counterfactual"].set_index("date")
        lowest = paths["staying_probability_frozen_p16"][result.meta["frozen"]["from"] :].min()
    return {
        "growth_gain": Measured(summary.get("growth_gain", math.nan), "Largest gain in output growth", POINTS),
        "lowest_staying": Measured(lowest, "Probability of staying constrained: bottom of the band", "%"),
    }


_PROTRACTED = Statement("Significant, protracted", high=0)
_FADES = "Growth's response fades within months, though the level of output stays lower."
_METHOD = "The paper gives no method. A series of its own eight banks does little better, so the proxy is not to blame."
_UNKNOWN = "From so few exits the data cannot tell whether leverage moves this probability."
_EARLY = tuple(_EPISODES)[:3]
_OVERLAP = "Our groups come from a few large firms, and overlap."

PUBLISHED = (
    Published(
        source="Section 4.3, figures 1 and 3: the regimes",
        view="history",
        settings={},
        figures={
            **{name: Statement("Covered", low=50) for name in _EPISODES},
            "staying_2008": 100,
            "staying_trough": 60,
            "staying_rebound": Statement("Rises again", low=0),
        },
        targets=("financial_crisis",),
        remarks={
            "financial_crisis": "The regime is named by its hold on 2008–09.",
            "staying_trough": f"Ours falls less, and follows financial conditions. {_UNKNOWN}",
            **dict.fromkeys(_EARLY, "This depends on our prior and lags: see the next rows."),
        },
        read=_history,
    ),
    Published(
        source="The same dates, with every variable centred on a random walk",
        view="history",
        settings={"prior_growth": "walk"},
        figures={name: Statement("Covered", low=50) for name in _EARLY},
        remarks=dict.fromkeys(_EARLY, "This is Sims and Zha's centre, which the paper cites. Ours for growth is zero."),
        read=_history,
    ),
    Published(
        source="Sections 4.2.3 and 4.4, figures 4 and 5: a financial shock, by signs",
        view="irf",
        settings={},
        figures={
            "identified_share": 20,
            "protracted_fall": _PROTRACTED,
            "normal_impact": Statement("A large fall", low=50),
            "normal_persistence": Statement("Not persistent", high=50),
            "leverage_impact": Statement("Rises", low=0),
            "deleveraging": Statement("Declines", high=0),
            "normal_leverage": Statement("Never significant", high=0),
        },
        targets=("leverage_impact",),
        remarks={
            "identified_share": "More of our draws qualify. So they do with the paper's own eight banks.",
            "protracted_fall": _FADES,
            "normal_impact": "Nothing restricts output in the normal regime, and its response is centred near zero.",
            "leverage_impact": "The sign restrictions impose this.",
            "deleveraging": "It returns to where it was, and does not fall significantly below.",
        },
        read=_responses,
    ),
    Published(
        source="Section 4.8: a financial shock, by narrative",
        view="irf",
        settings={"identification": "narrative"},
        figures={"protracted_fall": _PROTRACTED},
        remarks={"protracted_fall": _FADES},
        read=_responses,
    ),
    Published(
        source="Section 4.6, figures 9 and 10: leverage frozen in 2008-10",
        view="history",
        settings={"freeze": "leverage"},
        figures={"growth_gain": 20, "lowest_staying": 10},
        remarks={
            "growth_gain": f"{_METHOD} Freezing by the financial shock alone gives as much or more, but is unstable.",
            "lowest_staying": _UNKNOWN,
        },
        read=_frozen,
    ),
    Published(
        source="Section 4.7, figure 12: financial conditions frozen in 2008-10",
        view="history",
        settings={"freeze": "conditions"},
        figures={"staying_change": Statement("Does not fall", low=-1)},
    ),
    Published(
        source="Section 4.7: leverage frozen, with the GZ spread",
        view="history",
        settings={"freeze": "leverage", "conditions_series": "gz_spread"},
        figures={"lowest_staying": Statement("Falls much further", high=50)},
        remarks={"lowest_staying": "With this spread the regime also breaks into many short spells."},
        labels={"lowest_staying": "Probability of staying constrained: bottom of the band"},
        read=_frozen,
    ),
    Published(
        source="Sections 4.5 and 4.6, figures 6 to 8 and 11: by type of institution",
        view="replication",
        settings={EXERCISE: INSTITUTIONS.name},
        figures={
            "impact_gap": Statement("Dealers' rises more", low=0),
            "deleveraging_gap": Statement("Dealers deleverage faster", high=0),
            "lowest_staying_gsib": 10,
            "lowest_staying_depository": Statement("Stays above 90", low=90),
        },
        remarks={"impact_gap": _OVERLAP, "lowest_staying_gsib": f"{_OVERLAP} {_UNKNOWN}"},
        labels={
            "impact_gap": "Leverage on impact, dealers less GSIBs",
            "deleveraging_gap": "Its change over the next year",
            "lowest_staying_gsib": "GSIBs: probability of staying if frozen",
            "lowest_staying_depository": "Depositories: the same",
        },
        american=False,
    ),
)

_NEEDS = "Without a leverage file the VAR has four variables."
_NEEDS_LEVERAGE = "Needs a leverage file. The method is ours."
_NEEDS_GROUPS = "Needs each group's leverage, as from a Compustat or CRSP export."
_NARRATIVE, _LEVERAGE, _CONDITIONS = {"identification": "narrative"}, {"freeze": "leverage"}, {"freeze": "conditions"}

# fmt: off
PAPER = Paper(
    claims=(
        Claim("the regime's dates, under our prior", "Section 4.3", tuple(_EPISODES)),
        Claim("the early dates under a random-walk prior", "The same dates"),
        Claim("the probability of staying", "Section 4.3", ("staying_2008", "staying_trough", "staying_rebound")),
        Claim("the responses to a financial shock", "Sections 4.2.3"),
        Claim("the gain from freezing leverage", "Section 4.6"),
        Claim("the differences between institutions", "Sections 4.5"),
    ),
    exhibits=(
        Exhibit("Figure 1", "The constraint regime, smoothed", "history", note=_NEEDS),
        Exhibit("Figure 2", "The constraint regime, filtered", "history"),
        Exhibit("Figure 3", "The probability of staying in it", "history", section="Staying"),
        Exhibit("Figure 4", "A financial shock when constrained", "irf", note=_NEEDS),
        Exhibit("Figure 5", "A financial shock in normal times", "irf"),
        Exhibit.of("Figure 6", "The same when constrained, for depositories", INSTITUTIONS, note=_NEEDS_GROUPS),
        Exhibit.of("Figure 7", "The same in normal times, for depositories", INSTITUTIONS, "A shock in normal times"),
        Exhibit.of("Figure 8", "The same when constrained, for broker-dealers", INSTITUTIONS),
        Exhibit("Figure 9", "Leverage frozen in 2008-10", "history", _LEVERAGE, _NEEDS_LEVERAGE, "Counterfactual"),
        Exhibit("Figure 10", "The probability of staying, if so", "history", _LEVERAGE, section="Counterfactual"),
        Exhibit.of("Figure 11", "The same, for depositories", INSTITUTIONS, "Leverage frozen", _NEEDS_GROUPS),
        Exhibit("Figure 12", "Conditions frozen in 2008-10", "history", _CONDITIONS, section="Counterfactual"),
        Exhibit("Figure A.1", "A shock identified by narrative, when constrained", "irf", _NARRATIVE),
        Exhibit("Figure A.2", "The same in normal times", "irf", _NARRATIVE),
        Exhibit("Figure A.3", "The probability of staying, with its band", "history", section="Staying"),
    ),
    exercises=(INSTITUTIONS,),
)
# fmt: on
