"""Figures printed in the paper. They are shown as the comparison and never enter a computation."""

from ..engine.forecast import FORECAST
from ..gar.paper import EXHIBITS as GROWTH_AT_RISK
from ..spec.published import Claim, Correlation, Exhibit, Paper, Published, Statement
from . import measures
from .securities import SECURITIES

_TABLE_2_COLUMNS = "crisis_rate", "bank_share", "mean_output", "sd_output_growth", "mean_leverage", "sd_leverage"

_HIGHER_RISK = "Not mainly our leverage proxy's doing: capped at the paper's peak, it gives nearly as much."


def _table_2(with_runs: tuple[float, ...], without: tuple[float, ...]) -> dict[str, float]:
    names = [*_TABLE_2_COLUMNS, *(f"no_sunspot_{name}" for name in _TABLE_2_COLUMNS)]
    return dict(zip(names, with_runs + without, strict=True))


# fmt: off
PUBLISHED = (
    Published(
        source="Table 2, with no tax", view="moments", settings={},
        figures=_table_2((2.54, 32.6, 0.986, 0.52, 14.8, 2.04), (0, 38.6, 0.994, 0.47, 14.5, 1.59)),
        targets=("crisis_rate", "bank_share", "sd_output_growth", "sd_leverage"),
        fitted=("crisis_rate", "bank_share", "sd_leverage"),
    ),
    Published(
        source="Table 2, with a tax of 0.25% a year", view="moments", settings={"leverage_tax": 0.25},
        figures=_table_2((1.83, 31.3, 0.982, 0.505, 14.7, 2.00), (0, 35.3, 0.987, 0.47, 14.5, 1.67)),
    ),
    Published(
        source="Table 1, other targets", view="replication", settings={},
        figures={"resting_leverage": 14.4, "spread": 2.31, "leverage_persistence": Correlation(0.94)},
        targets=("resting_leverage", "spread", "leverage_persistence"),
        fitted=("resting_leverage",),
        measure=measures.calibration_targets,
    ),
    Published(
        source="Appendix C, the incentive constraint", view="moments", settings={},
        figures={"negative_multiplier": Statement("it always binds", high=0)},
        remarks={"negative_multiplier": "In these few quarters banks would choose less leverage. We impose it anyway."},
    ),
    Published(
        source="Section 4.3, the typical run", view="events", settings={},
        figures={"crisis_output_growth": -2, "prior_run_probability": 4, "upper_risk": 8},
        remarks={
            "crisis_output_growth": "The paper's own Table 2 implies more. Runs raise the standard deviation of growth "
            "from 0.47 to 0.52 and come in 0.635% of quarters, which takes a fall of about 2.8%.",
            "prior_run_probability": "The paper's figure is a rough reading. Our runs start from a riskier state.",
            "upper_risk": "As for the median.",
        },
        read=measures.risk_before_a_run,
    ),
    Published(
        source="Section 5, US history", view="history", settings={},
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
            **dict.fromkeys(("peak_run_probability", "peak_year_probability", "year_from_2007"), _HIGHER_RISK),
            "earlier_risk": "Our leverage proxy has its earlier peak in the late 1990s.",
            "run_share": "Our runs are deeper, so they leave less for the shocks to explain.",
        },
        labels={"peak_year_probability": "Peak risk within a year"},
        read=measures.the_crisis_of_2008,
    ),
    Published(
        source="US history under a tax of 0.25% a year", view="history", settings={"leverage_tax": 0.25},
        figures={"policy_effect": Statement("half a point to one point lower", low=-1, high=-0.5)},
    ),
)

_NEEDS, _TAXED = "The early warning needs a leverage series. Ours is a proxy.", {"leverage_tax": 0.25}

PAPER = Paper(
    claims=(
        Claim("the long run, after our refit of three parameters", "Table 2, with no tax"),
        Claim("the leverage tax", "Table 2, with a tax"),
        Claim("a run in 2008Q4 and in no other quarter", "Section 5", ("peak_run_weight", "other_run_weight")),
        Claim("the depth of a run and the risk before it", "Section 4.3"),
        Claim("the level of risk in 2007–08", "Section 5",
              ("peak_run_probability", "peak_year_probability", "year_from_2007")),
    ),
    exhibits=(
        Exhibit("Figure 1", "Shadow banks' leverage and GDP", "history", section="Fit to the data",
                note="Leverage is a proxy, unless you bring a Compustat export."),
        Exhibit.of("Figure 2", "The two securities", SECURITIES),
        Exhibit("Figure 3", "Safe and fragile regions", "regions"),
        Exhibit("Table 1", "The calibration", "moments",
                note="As printed it gives far too many runs to simulate, so the defaults refit Θ, ζ and σσ."),
        Exhibit("Figure 4", "The typical run", "events", note="Without its panel of the weight on a run."),
        Exhibit("Figure 5", "Filtered leverage and growth", "history", section="Fit to the data"),
        Exhibit("Figure 6", "Filtered volatility and TFP", "history", section="Shocks"),
        Exhibit("Figure 7", "The probability of a run, by shock", "history", note=_NEEDS),
        Exhibit.of("Figure 8", "Next quarter's growth, with each shock", FORECAST,
                   note="From the eve of a simulated run. The History tab has 2008Q3's forecast of growth alone."),
        Exhibit("Table 2", "Moments with and without the tax", "moments", _TAXED),
        Exhibit("Figure 9", "US history under the tax", "history", _TAXED, _NEEDS),
        *GROWTH_AT_RISK,
    ),
    exercises=(SECURITIES, FORECAST),
)
# fmt: on
