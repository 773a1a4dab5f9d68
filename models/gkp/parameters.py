"""The parameters, quarterly, and the settings that move them."""

from typing import NamedTuple

from ..spec.settings import Number, Settings


class Parameters(NamedTuple):
    # Set by the person; see SETTINGS.
    sunspot_probability: float  # ϰ
    inflation_response: float  # κπ
    cost_response: float  # κy
    price_adjustment: float  # ρr
    price_elasticity: float  # η, of the price of capital to investment
    quality_shock_sd: float  # σξ
    quality_persistence: float  # ρ
    divertible_share: float  # θ
    bank_survival: float  # σ
    startup_funds: float  # ζ
    household_cost: float  # χ
    household_free_share: float  # γ

    # As printed in Table 1, which lists the Frisch elasticity itself.
    discount: float = 0.99  # β
    risk_aversion: float = 2.0  # γh
    inverse_frisch: float = 0.5  # φ
    substitution: float = 11.0  # ϵ
    capital_share: float = 0.33  # α
    depreciation: float = 0.025  # δ
    government: float = 0.45  # G


# fmt: off
SETTINGS = (
    Number(name="sunspot_probability", symbol="ϰ", label="Sunspot probability", main=True,
           default=0.15, low=0, high=1, step=0.01, provenance="printed",
           help="The chance that depositors run in a quarter in which a run would succeed."),

    Number(name="inflation_response", symbol="κπ", label="Response to inflation", group="Taylor rule",
           default=1.5, low=1.2, high=3, step=0.05, provenance="printed",
           help="Elasticity of the policy rate to inflation."),
    Number(name="cost_response", symbol="κy", label="Response to marginal cost", group="Taylor rule",
           default=0.125, low=0.075, high=0.5, step=0.005, provenance="inferred",
           help="Elasticity of the quarterly policy rate to marginal cost. Table 1 has 0.5, read here as annual."),

    Number(name="price_adjustment", symbol="ρr", label="Cost of changing prices", group="Firms",
           default=1000, low=0, high=2000, step=10, provenance="printed",
           help="Higher means stickier prices. Zero makes them flexible; 10 comes close to the paper's Figure 3."),
    Number(name="price_elasticity", symbol="η", label="Cost of changing investment", group="Firms",
           default=0.25, low=0.15, high=0.4, step=0.01, provenance="printed",
           help="Elasticity of the price of capital to the rate of investment."),

    Number(name="quality_shock_sd", symbol="σξ", label="Capital quality shock size", group="Shocks",
           default=0.0075, low=0.003, high=0.0125, step=0.0005, provenance="printed",
           help="Standard deviation of innovations to the log of capital quality."),
    Number(name="quality_persistence", symbol="ρ", label="Capital quality persistence", group="Shocks",
           default=0.7, low=0.3, high=0.85, step=0.01, provenance="printed",
           help="Quarterly autocorrelation of the log of capital quality."),

    Number(name="divertible_share", symbol="θ", label="Divertible share of assets", group="Banking",
           default=0.23, low=0.15, high=0.4, step=0.01, provenance="printed",
           help="The share of assets that a banker could make off with. The higher it is, the lower is leverage."),
    Number(name="bank_survival", symbol="σ", label="Bankers' survival rate", group="Banking",
           default=0.93, low=0.88, high=0.96, step=0.005, provenance="printed",
           help="The chance that a banker stays in business for another quarter."),
    Number(name="startup_funds", symbol="ζ", label="Start-up funds", group="Banking",
           default=0.001, low=0.0003, high=0.006, step=0.0001, provenance="printed",
           help="New bankers' equity per unit of capital. It sets the pace of recovery from a default."),
    Number(name="household_cost", symbol="χ", label="Households' holding cost", group="Banking",
           default=0.03545, low=0.015, high=0.055, step=0.00005, provenance="inferred",
           help="In utility; it sets the depth of a fire sale. Table 1 has 0.065, read here as a cost in goods."),
    Number(name="household_free_share", symbol="γ", label="Households' costless share", group="Banking",
           default=0.432, low=0.3, high=0.6, step=0.002, provenance="printed",
           help="The share of capital that households hold at no cost."),
)
# fmt: on


def parameters(settings: Settings) -> Parameters:
    return Parameters(**{setting.name: float(settings[setting.name]) for setting in SETTINGS})
