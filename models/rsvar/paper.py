"""What the paper reports. It is shown as the comparison and never enters a computation."""

import math
from typing import Any

from ..spec.published import Measured, Published, Statement
from ..spec.variables import POINTS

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
_METHOD = "The paper gives no method, and its leverage is of large banks."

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
            "staying_trough": "Ours falls less. Financial conditions drive it, and leverage hardly at all.",
        },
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
            "identified_share": "More of our draws qualify. The share depends on the leverage series and the prior.",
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
            "lowest_staying": f"{_METHOD} In our estimate leverage barely moves this probability.",
        },
        read=_frozen,
    ),
    Published(
        source="Section 4.7, figure 12: financial conditions frozen in 2008-10",
        view="history",
        settings={"freeze": "conditions"},
        figures={"staying_change": Statement("Does not fall", low=-1)},
    ),
)
