"""The long-run figures."""

from ..spec.view_options import Statistic

_TABLE_2 = {
    "output": "output",
    "private_demand": "consumption plus investment",
    "investment": "investment",
    "consumption": "consumption",
    "hours": "hours",
}

STATISTICS = (
    Statistic("crisis_rate", "Runs", "per 100 years", "run", "mean", 2, scale=400, headline=True),
    Statistic("insolvency_rate", "Insolvencies", "per 100 years", "insolvency", "mean", 2, scale=400),
    Statistic("bank_share", "Banks' share of assets", "%", "bank_share", "mean", 1, headline=True),
    Statistic("mean_output", "Mean output", "goods a quarter", "output", "mean", 3, headline=True),
    Statistic("mean_leverage", "Mean leverage", "assets / equity", "leverage", "mean", 2, headline=True),
    Statistic("mean_spread", "Mean credit spread", "% a year", "spread", "mean", 2),
    Statistic("constrained", "Incentive constraint binds", "% of quarters", "constraint_binds", "mean", 1, 100),
    Statistic("resting_leverage", "Leverage in the steady state", "assets / equity", "leverage", "resting", 2),
    Statistic("resting_bank_share", "Banks' share in the steady state", "%", "bank_share", "resting", 1),
    Statistic("resting_spread", "Credit spread in the steady state", "% a year", "spread", "resting", 2),
    *(
        Statistic(f"sd_log_{name}", f"Standard deviation of {words}", "100 × log", name, "log_sd", 2, scale=100)
        for name, words in _TABLE_2.items()
    ),
)
