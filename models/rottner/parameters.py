"""The parameters, quarterly unless a unit says otherwise. An equation reads any of them as p.<name>."""

from ..spec.instruments import GROUP, instrument
from ..spec.settings import Number

FIXED = {
    "discount": 0.995,  # β
    "capital_share": 0.33,  # α
    "depreciation": 0.025,  # δ
    "government": 0.2,  # G
    "inverse_frisch": 4 / 3,  # ν
    "price_elasticity": 0.25,  # η, of the price of capital to investment
    "substitution": 10.0,  # ε
    "price_adjustment": 1000.0,  # ρr
    "bad_security_loss": 0.01,  # ψ
    "tfp_mean": 0.49,  # Ā, as in the text; Table 1 has 0.407
    "labour_weight": 0.9959542952,  # χ: not printed, and inferred so that output is one in the default steady state
    "purchases_below": 0.25,  # s̄, ours: the share of capital below which banks' holdings count as a shortfall
    "normal_share": 0.35,  # s*, ours: leaning is centred here, which keeps mean inflation near zero
}

INSTRUMENTS = (
    instrument("capital_requirement", high=9),
    instrument("requirement_release"),
    instrument("asset_purchases"),
    instrument("lender_of_last_resort"),
    instrument("leaning"),
    instrument("leaning_side"),
    instrument("rate_floor"),
    instrument("unconventional_policy"),
)
POLICY = ("leverage_tax", "tax_slope", *(each.name for each in INSTRUMENTS))

# fmt: off
SETTINGS = (
    Number(name="leverage_tax", symbol="τ", label="Leverage tax", unit="% a year", main=True,
           default=0, low=0, high=1, step=0.05, provenance="printed",
           help="A tax on banks' deposits, rebated to households. The paper's experiment is 0.25."),
    Number(name="sunspot_probability", symbol="ϒ", label="Sunspot probability", main=True,
           default=0.5, low=0, high=1, step=0.01, provenance="printed",
           stops=(0, 0.005, 0.01, 0.02, 0.03, 0.04, 0.05, 0.06, 0.08, 0.1, 0.15, 0.2, 0.25, 0.3, 0.4, 0.5, 0.6, 0.7,
                  0.8, 0.9, 1),
           help="The chance that depositors run in a quarter in which a run would succeed."),
    Number(name="tax_slope", symbol="τφ", label="Tax slope", unit="% a year per unit of leverage", group=GROUP,
           default=0, low=0, high=0.4, step=0.02, provenance="extension",
           help="Our countercyclical tax: added for each unit of aggregate leverage above its steady-state level."),

    Number(name="inflation_response", symbol="κπ", label="Response to inflation", group="Taylor rule",
           default=1.5, low=1.2, high=2.5, step=0.05, provenance="printed",
           help="Elasticity of the policy rate to inflation."),
    Number(name="cost_response", symbol="κy", label="Response to marginal cost", group="Taylor rule",
           default=0.125, low=0.075, high=0.25, step=0.005, provenance="printed",
           help="Elasticity of the policy rate to marginal cost. The default is the text's; Table 1 has 0.25."),

    Number(name="volatility_mean", symbol="σ̄", label="Mean volatility", group="Shocks",
           default=0.06796, low=0.055, high=0.09, step=0.001, provenance="inferred",
           help="Mean risk of the bad security. Not printed; it gives leverage of 14.4 at the risky steady state."),
    Number(name="volatility_shock_sd", symbol="σσ", label="Volatility shock size", group="Shocks",
           default=0.00257, low=0.0005, high=0.006, step=0.0001, provenance="refitted",
           help="Standard deviation of innovations, fitted to that of leverage. Table 1 has 0.0058."),
    Number(name="volatility_persistence", symbol="ρσ", label="Volatility persistence", group="Shocks",
           default=0.92, low=0.7, high=0.98, step=0.01, provenance="printed",
           help="Quarterly autocorrelation of volatility."),
    Number(name="tfp_shock_sd", symbol="σA", label="TFP shock size", group="Shocks",
           default=0.002, low=0.0005, high=0.005, step=0.0001, provenance="printed",
           help="Standard deviation of innovations to TFP, whose mean is 0.49."),
    Number(name="tfp_persistence", symbol="ρA", label="TFP persistence", group="Shocks",
           default=0.95, low=0.8, high=0.99, step=0.01, provenance="printed",
           help="Quarterly autocorrelation of TFP."),

    Number(name="household_cost", symbol="Θ", label="Households' holding cost", group="Banking",
           default=0.0401, low=0.02, high=0.06, step=0.001, provenance="refitted",
           help="Sets the depth of a fire sale; fitted to the frequency of runs. Table 1 has 0.1024."),
    Number(name="household_free_share", symbol="γ", label="Households' costless share", group="Banking",
           default=0.42, low=0.3, high=0.55, step=0.01, provenance="printed",
           help="The share of capital that households hold at no cost. The default is the text's; Table 1 has 0.355."),
    Number(name="bank_survival", symbol="θ", label="Bankers' survival rate", group="Banking",
           default=0.92, low=0.88, high=0.94, step=0.005, provenance="printed",
           help="The chance that a banker stays in business for another quarter."),
    Number(name="startup_funds", symbol="ζ", label="Start-up funds", group="Banking",
           default=0.00244, low=0.001, high=0.0131, step=0.0001, provenance="refitted",
           help="New bankers' equity per unit of capital, fitted to banks' share of assets. Table 1 has 0.0131."),

    *INSTRUMENTS,
)
# fmt: on
