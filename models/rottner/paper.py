"""Figures printed in the paper. They are shown as the comparison and never enter a computation."""

from ..spec.published import Published, Statement
from . import measures

_TABLE_2_COLUMNS = "crisis_rate", "bank_share", "mean_output", "sd_output_growth", "mean_leverage", "sd_leverage"

_OUR_LEVERAGE = "Our leverage is a proxy that peaks higher than the paper's own series, and risk is steep in leverage."


def _table_2(with_runs: tuple[float, ...], without: tuple[float, ...]) -> dict[str, float]:
    names = [*_TABLE_2_COLUMNS, *(f"no_sunspot_{name}" for name in _TABLE_2_COLUMNS)]
    return dict(zip(names, with_runs + without, strict=True))


PUBLISHED = (
    Published(
        source="Table 2, with no tax",
        view="moments",
        settings={},
        figures=_table_2((2.54, 32.6, 0.986, 0.52, 14.8, 2.04), (0, 38.6, 0.994, 0.47, 14.5, 1.59)),
        targets=("crisis_rate", "bank_share", "sd_output_growth", "sd_leverage"),
        fitted=("crisis_rate", "bank_share", "sd_leverage"),
    ),
    Published(
        source="Table 2, with a tax of 0.25% a year",
        view="moments",
        settings={"leverage_tax": 0.25},
        figures=_table_2((1.83, 31.3, 0.982, 0.505, 14.7, 2.00), (0, 35.3, 0.987, 0.47, 14.5, 1.67)),
    ),
    Published(
        source="Table 1, other targets",
        view="replication",
        settings={},
        figures={"resting_leverage": 14.4, "spread": 2.31, "leverage_persistence": 0.94},
        targets=("resting_leverage", "spread", "leverage_persistence"),
        fitted=("resting_leverage",),
        measure=measures.calibration_targets,
    ),
    Published(
        source="Section 4.3, the typical run",
        view="events",
        settings={},
        figures={"crisis_output_growth": -2, "prior_run_probability": 4, "upper_risk": 8},
        remarks={
            "crisis_output_growth": "The refit matches how often runs come, not how deep they are, and ours "
            "are deeper.",
            "prior_run_probability": "The paper's figure is a rough reading. Our runs start from a riskier state.",
            "upper_risk": "As for the median.",
        },
        read=measures.risk_before_a_run,
    ),
    Published(
        source="Section 5, US history",
        view="history",
        settings={},
        figures={
            "peak_run_weight": 97,
            "other_run_weight": Statement("about zero", high=1),
            "peak_run_probability": 5,
            "peak_year_probability": 20,
            "year_from_2007": 20,
            "earlier_risk": Statement("a slight rise near 2001", low=-1, high=1),
            "run_share": 85,
            "volatility_share": Statement("over 90", low=90),
        },
        remarks={
            **dict.fromkeys(("peak_run_probability", "peak_year_probability", "year_from_2007"), _OUR_LEVERAGE),
            "earlier_risk": "Our leverage proxy has its earlier peak in the late 1990s.",
            "run_share": "Our runs are deeper, so they leave less for the shocks to explain.",
        },
        labels={"peak_year_probability": "Peak risk within a year"},
        read=measures.the_crisis_of_2008,
    ),
    Published(
        source="US history under a tax of 0.25% a year",
        view="history",
        settings={"leverage_tax": 0.25},
        figures={"policy_effect": Statement("half a point to one point lower", low=-1, high=-0.5)},
    ),
)
