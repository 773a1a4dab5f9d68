"""The parameters, quarterly unless a unit says otherwise. An equation reads any of them as p.<name>."""

from ..spec.calibrations import Calibrations
from ..spec.instruments import instrument
from ..spec.settings import Choice, Number

FIXED = {
    "discount": 0.99,  # β
    "risk_aversion": 2.0,  # γh
    "inverse_frisch": 0.5,  # φ; Table 1 lists the Frisch elasticity itself
    "substitution": 11.0,  # ϵ
    "capital_share": 0.33,  # α
    "depreciation": 0.025,  # δ
    "government": 0.45,  # G
    "purchases_below": 0.4,  # s̄, ours: the share of capital below which banks' holdings count as a shortfall
}

INSTRUMENTS = (
    instrument("capital_requirement", high=14, main=True, group=""),
    instrument("requirement_release"),
    instrument("asset_purchases"),
    instrument("lender_of_last_resort"),
    instrument("rate_floor"),
    instrument("unconventional_policy"),
)
POLICY = tuple(each.name for each in INSTRUMENTS)

# fmt: off
SETTINGS = (
    Number(name="sunspot_probability", symbol="ϰ", label="Sunspot probability", main=True,
           default=0.15, low=0, high=1, step=0.01, provenance="printed",
           help="The chance that depositors run in a quarter in which a run would succeed."),
    Calibrations(default="table", options={"table": "Table 1, as we read it", "refit": "Refitted to give 2008"},
                 values={"refit": {"bank_survival": 0.918, "household_cost": 0.04, "sunspot_probability": 0.075}},
                 provenance="inferred", changes_solution=False,
                 help="The refit is ours. It makes the paper's five shocks end in a run in 2008Q4, at the price of a "
                      "more fragile steady state."),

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
           default=0.0075, low=0.001, high=0.0125, step=0.0005, provenance="printed",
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

    *INSTRUMENTS,

    Choice(name="grid", label="Grid of capital", group="Solution", provenance="extension",
           default="standard", options={"standard": "Standard", "wide": "Wide"},
           help="The wide grid reaches the booms in US data. It is less accurate, above all under an instrument."),
)
# fmt: on
