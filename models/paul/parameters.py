"""The parameters, quarterly, and the settings that move them. Every default is as printed in Table 1."""

from typing import NamedTuple

from ..spec.settings import Number, Settings

SAMPLE = "1980Q1", "2016Q4"  # of the paper's US data
RECESSION_SHARE = 14.59  # percent of the time, by footnote 18
SEVERE_MU = 0.1  # the paper's second calibration
NO_CRISES = {"kappa": 1000}  # a threshold that leverage never reaches


class Parameters(NamedTuple):
    """All that decisions depend on."""

    # Set by the person; see SETTINGS.
    debt_premium: float  # ψ
    bank_discount: float  # βF
    loan_to_value: float  # θ
    loan_survival: float  # γ
    tfp_shock_sd: float  # σ
    tfp_persistence: float  # ρ
    adjustment_cost: float  # ζ

    household_discount: float = 0.99  # βH
    capital_share: float = 0.3  # α
    depreciation: float = 0.025  # δ
    inverse_frisch: float = 0.5  # φ
    labour_weight: float = 1.59  # χ


class CrisisRule(NamedTuple):
    """Kept apart from `Parameters` because nobody expects a crisis, so the solve has no use for it."""

    mu: float
    kappa: float


# fmt: off
SETTINGS = (
    Number(name="mu", symbol="μ", label="Capital recovered in a liquidation", main=True, changes_solution=False,
           default=0.21, low=0.1, high=0.25, step=0.01, provenance="printed",
           help="The share of a stopped project's capital that can be resold. The less, the more loans are called in."),
    Number(name="kappa", symbol="κ", label="Run threshold", main=True, changes_solution=False,
           default=0.51, low=0.5, high=0.53, step=0.001, provenance="printed",
           help="The share of unmatured loans that depositors could sell. Leverage above it brings a crisis."),

    Number(name="debt_premium", symbol="ψ", label="Debt premium", group="Banking",
           default=0.0049, low=0.0048, high=0.01, step=0.00005, provenance="printed",
           help="The rise in banks' borrowing rate per unit of debt. A small increase makes crises much rarer."),
    Number(name="bank_discount", symbol="βF", label="Banks' discount factor", group="Banking",
           default=0.985, low=0.9849, high=0.987, step=0.0001, provenance="printed",
           help="Banks borrow because they are less patient than households, whose discount factor is 0.99."),

    Number(name="loan_to_value", symbol="θ", label="Loan-to-value limit", group="Loans",
           default=0.15, low=0.13, high=0.2, step=0.001, provenance="printed",
           help="The face value of a new loan over the value of the capital that secures it."),
    Number(name="loan_survival", symbol="γ", label="Share of loans not maturing", group="Loans",
           default=0.9, low=0.85, high=0.9, step=0.005, provenance="printed",
           help="The probability that a loan runs for another quarter. The default gives a mean life of ten quarters."),

    Number(name="tfp_shock_sd", symbol="σ", label="TFP shock size", group="Technology",
           default=0.0068, low=0.002, high=0.009, step=0.0001, provenance="printed",
           help="Standard deviation of innovations to log TFP."),
    Number(name="tfp_persistence", symbol="ρ", label="TFP persistence", group="Technology",
           default=0.93, low=0.8, high=0.96, step=0.01, provenance="printed",
           help="Quarterly autocorrelation of log TFP."),
    Number(name="adjustment_cost", symbol="ζ", label="Capital adjustment cost", group="Technology",
           default=3, low=1, high=8, step=0.25, provenance="printed",
           help="The rise in the price of capital per unit of its growth rate."),
)
# fmt: on


def parameters(settings: Settings) -> Parameters:
    return Parameters(**{each.name: float(settings[each.name]) for each in SETTINGS if each.changes_solution})


def crisis_rule(settings: Settings) -> CrisisRule:
    return CrisisRule(float(settings["mu"]), float(settings["kappa"]))
