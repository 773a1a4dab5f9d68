"""The long-run figures."""

from ..spec.view_options import Statistic

STATISTICS = (
    Statistic("crisis_rate", "Crisis quarters", "per 100 years", "crisis", "mean", 2, scale=400, headline=True),
    Statistic("mean_liquidation", "Mean liquidation", "% of loans", "liquidated", "crisis_mean", 2, headline=True),
    Statistic("largest_liquidation", "Largest liquidation", "% of loans", "liquidated", "crisis_max", 1),
    Statistic("mean_output", "Mean output", "goods a quarter", "output", "mean", 3, headline=True),
    Statistic("sd_output_growth", "Standard deviation of output growth", "% a quarter", "output_growth", "sd", 3),
    Statistic("mean_leverage", "Mean leverage", "debt / assets", "leverage", "mean", 3, headline=True),
    Statistic("sd_leverage", "Standard deviation of leverage", "debt / assets", "leverage", "sd", 4),
    Statistic(
        "leverage_cyclicality", "Cyclicality of leverage", "correlation with output", "leverage", "cyclicality", 2
    ),
    Statistic("credit_auroc", "How well credit growth predicts crises", "AUROC", "credit", "auroc", 2),
    Statistic("mean_spread", "Mean credit spread", "% over a loan's life", "spread", "mean", 2),
)
