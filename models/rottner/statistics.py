"""The long-run figures."""

from ..spec.view_options import Statistic

STATISTICS = (
    Statistic("crisis_rate", "Runs", "per 100 years", "crisis", "mean", 2, scale=400, headline=True),
    Statistic("bank_share", "Banks' share of assets", "%", "bank_share", "mean", 1, headline=True),
    Statistic("mean_output", "Mean output", "goods a quarter", "output", "mean", 3, headline=True),
    Statistic("sd_output_growth", "Standard deviation of output growth", "% a quarter", "output_growth", "sd", 3),
    Statistic("mean_leverage", "Mean leverage", "assets / equity", "leverage", "mean", 2, headline=True),
    Statistic("sd_leverage", "Standard deviation of leverage", "assets / equity", "leverage", "sd", 2),
    Statistic("mean_tax_revenue", "Mean tax revenue", "% of output", "tax_revenue", "mean", 2),
)
