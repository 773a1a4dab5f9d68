"""The long-run figures of the paper's Tables 6 to 8. It does not define them, so these readings are ours."""

from ..._text import lower
from ..spec.view_options import Statistic
from .variables import VARIABLES

_LABELS = {variable.name: variable.label for variable in VARIABLES}
_QUANTITIES = "output", "consumption", "investment", "hours", "retail_net_worth", "shadow_net_worth"
_SPREADS = "aaa_spread", "baa_spread", "ted_spread"
CYCLICAL = (*_QUANTITIES, *_SPREADS)  # the rows of Table 7

_CENTURY, _GOODS, _POINTS = "per 100 years", "goods a quarter", "points above the mean"


def _of(name: str) -> str:
    return lower(_LABELS[name].removesuffix(", ten years"))


# fmt: off
STATISTICS = (
    Statistic("crisis_rate", "Panics", _CENTURY, "crisis", "mean", 2, scale=400, headline=True),
    Statistic("insolvency_rate", "Shadow banks fail without a panic", _CENTURY, "insolvency", "mean", 2, scale=400),
    Statistic("retail_failure_rate", "Retail banks fail", _CENTURY, "retail_failure", "mean", 2, scale=400),
    Statistic("constrained", "Retail constraint binds", "% of quarters", "constraint_binds", "mean", 1, scale=100),
    Statistic("bank_share", "Shadow banks' share of assets", "%", "shadow_share", "mean", 1, headline=True),
    Statistic("retail_share", "Retail banks' share of assets", "%", "retail_share", "mean", 1),
    Statistic("mean_output", "Mean output", _GOODS, "output", "mean", 3, headline=True),
    Statistic("mean_consumption", "Mean consumption", _GOODS, "consumption", "mean", 3),
    Statistic("mean_investment", "Mean investment", _GOODS, "investment", "mean", 3),
    Statistic("mean_leverage", "Shadow banks' leverage", "ratio of means", "leverage", "mean", 2,
              headline=True, weight="shadow_net_worth"),
    Statistic("mean_retail_leverage", "Retail banks' leverage", "ratio of means",
              "retail_leverage", "mean", 2, weight="retail_net_worth"),
    *(Statistic(f"mean_{name}", f"Mean {_of(name)}", "% a year", name, "mean", 2) for name in _SPREADS),
    *(Statistic(f"panic_{name}", f"{_LABELS[name]} in a panic", "% from the mean", name, "crisis_relative_rise", 1, 100)
      for name in ("investment", "retail_net_worth")),
    *(Statistic(f"panic_{name}", f"{_of(name)} in a panic", _POINTS, name, "crisis_rise", 2)
      for name in ("ted_spread", "baa_spread")),
    *(Statistic(f"sd_{name}", f"Standard deviation of {_of(name)}", "% of the mean", name, "relative_sd", 2, scale=100)
      for name in _QUANTITIES),
    *(Statistic(f"sd_{name}", f"Standard deviation of {_of(name)}", "% a year", name, "sd", 3) for name in _SPREADS),
    *(Statistic(f"cyclicality_{name}", f"Correlation with output: {_of(name)}", "−1 to 1", name, "cyclicality", 2)
      for name in CYCLICAL[1:]),
    *(Statistic(f"persistence_{name}", f"Autocorrelation: {_of(name)}", "−1 to 1", name, "autocorrelation", 2)
      for name in CYCLICAL),
)
# fmt: on

TABLE_8 = (
    "mean_output", "mean_consumption", "mean_investment", "sd_output", "sd_consumption", "sd_investment",
    "mean_retail_leverage", "mean_leverage", "crisis_rate",
)  # fmt: skip
