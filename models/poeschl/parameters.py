"""The parameters, quarterly, and the settings that move them."""

from typing import Any, NamedTuple

from ..spec.calibrations import Calibrations
from ..spec.settings import Choice, Number, Settings


class Parameters(NamedTuple):
    # Set by the person; see SETTINGS.
    sunspot_probability: float  # p
    liquidity_facility: float  # κm
    wholesale_weight: float  # γ
    wholesale_divertible: float  # ω
    quality_shock_sd: float  # σZ

    # Refitted, and settings too. The comparison economy has its own values of the first six.
    divertible_share: float  # ψ
    shadow_exit: float  # σS
    retail_exit: float  # σR
    startup_funds: float  # v
    household_cost: float  # ηH
    household_free_share: float  # ζH
    retail_cost: float  # ηR
    retail_free_share: float  # ζR
    labour_weight: float  # μ

    constrained: bool = True  # whether retail banks are
    wide_grid: bool = False

    # Inferred from the appendix's tables.
    discount: float = 0.9902  # β
    capital_share: float = 0.36  # α
    government: float = 0.248  # G
    cost_response: float = 0.125  # κy

    # Taken from Gertler, Kiyotaki and Prestipino, whose production side the paper follows.
    inflation_response: float = 1.5  # κπ
    risk_aversion: float = 2.0  # σ
    inverse_frisch: float = 0.5  # φ
    substitution: float = 11.0  # ϵ
    depreciation: float = 0.025  # δ
    price_adjustment: float = 1000.0  # ρr
    price_elasticity: float = 0.25  # θ, of the price of capital to investment
    quality_persistence: float = 0.7  # ρ

    # The facility's rule is ours.
    facility_trigger: float = 1.0  # the TED spread at which it opens, % a year
    facility_limit: float = 0.5  # of the value of all capital
    facility_panic_limit: float = 0.5  # the same, in a panic
    facility_market_limit: float = 0.9  # of wholesale debt, outside a panic


# As printed in section F.1. Retail bankers who pay out everything each quarter discount as households do.
UNCONSTRAINED = {
    "constrained": False,
    "divertible_share": 0.2496,
    "shadow_exit": 0.0958,
    "retail_exit": 1.0,
    "startup_funds": 0.0007,
    "household_cost": 1.3797,
    "household_free_share": 0.1756,
}

# The calibration `spreads`: a refit whose targets include the TED spread's three moments in Table 7. First the values
# of the sliders, then a rule for the facility that we chose to match Table 8's panics.
SPREADS_SLIDERS = {
    "sunspot_probability": 0.021,
    "wholesale_weight": 0.475,
    "wholesale_divertible": 0.493,
    "quality_shock_sd": 0.00496,
    "divertible_share": 0.332,
    "shadow_exit": 0.0792,
    "retail_exit": 0.0442,
    "startup_funds": 0.00043,
    "household_cost": 0.356,
    "household_free_share": 0.168,
    "retail_cost": 0.254,
    "retail_free_share": 0.432,
    "labour_weight": 5.607,
}
SPREADS_PARAMETERS = {"facility_trigger": 0.5, "facility_panic_limit": 0.04}

_OWN_VALUE = " The economy without the retail constraint has its own value."

# fmt: off
NUMBERS = (
    Number(name="sunspot_probability", symbol="p", label="Sunspot probability", main=True,
           default=0.0222, low=0, high=0.05, step=0.002, provenance="inferred",
           help="The probability of a panic in a quarter in which one would succeed. The default is the one that the "
                "paper prints for its economy without the retail constraint."),
    Number(name="liquidity_facility", symbol="κm", label="Liquidity facility", main=True,
           default=0, low=0, high=0.3, step=0.02, provenance="extension",
           help="The share of all assets that the central bank lends for each point of TED spread above 1% a year "
                "(0.5% under the calibration to spreads). Zero is off. The rule is ours. The scorecard compares 0.2 "
                "with the paper's policy."),

    Number(name="wholesale_weight", symbol="γ", label="Weight on wholesale loans", group="Banking",
           default=0.354, low=0.25, high=0.6, step=0.01, provenance="refitted",
           help="How much a loan to shadow banks counts in retail banks' constraint, against a loan to firms."),
    Number(name="wholesale_divertible", symbol="ω", label="Weight on wholesale funding", group="Banking",
           default=0.69, low=0.4, high=0.9, step=0.01, provenance="refitted",
           help="How much a borrowed asset counts in shadow banks' constraint. Higher means less leverage."),

    Number(name="quality_shock_sd", symbol="σZ", label="Capital quality shock size", group="Shocks",
           default=0.00513, low=0.002, high=0.008, step=0.0001, provenance="refitted",
           help="Standard deviation of innovations to the log of capital quality."),

    *(
        Number(name=name, symbol=symbol, label=label, default=default, low=low, high=high, step=step, help=help,
               group="More refitted parameters", provenance="refitted")
        for name, symbol, label, default, low, high, step, help in [
            ("divertible_share", "ψ", "Divertible share of assets", 0.2677, 0.22, 0.35, 0.005,
             "The share of assets that a banker could make off with." + _OWN_VALUE),
            ("shadow_exit", "σS", "Shadow bankers' exit rate", 0.0854, 0.07, 0.1, 0.001,
             "The chance that a shadow banker leaves in a quarter." + _OWN_VALUE),
            ("retail_exit", "σR", "Retail bankers' exit rate", 0.0443, 0.038, 0.052, 0.001,
             "The chance that a retail banker leaves in a quarter." + _OWN_VALUE),
            ("startup_funds", "v", "Start-up funds", 0.00045, 0.0003, 0.0007, 0.00001,
             "New bankers' equity per unit of capital." + _OWN_VALUE),
            ("household_cost", "ηH", "Households' holding cost", 0.414, 0.3, 0.55, 0.005,
             "It sets the depth of a fire sale." + _OWN_VALUE),
            ("household_free_share", "ζH", "Households' costless share", 0.175, 0.15, 0.2, 0.001,
             "The share of capital that households hold at no cost." + _OWN_VALUE),
            ("retail_cost", "ηR", "Retail banks' holding cost", 0.246, 0.18, 0.32, 0.005,
             "How fast their cost of lending to firms rises beyond their costless share."),
            ("retail_free_share", "ζR", "Retail banks' costless share", 0.425, 0.39, 0.46, 0.005,
             "The share of capital that retail banks hold at no cost."),
            ("labour_weight", "μ", "Weight on labour", 5.577, 5, 6.2, 0.05,
             "The disutility of work. It sets the level of output."),
        ]
    ),
)
RETAIL_CONSTRAINT = Choice(
    name="retail_constraint", label="Retail constraint", main=True, default="on", options={"on": "On", "off": "Off"},
    provenance="printed",
    help="Off is the paper's comparison economy: all-equity retail banks, and its own values of five parameters.")
CALIBRATIONS = Calibrations(
    default="panics", options={"panics": "Fitted to panics", "spreads": "Fitted to spreads too"},
    values={"spreads": SPREADS_SLIDERS}, provenance="refitted",
    help="Both are our fits to the paper's tables. The second adds the TED spread's moments to the targets, and has a "
         "facility fitted to the paper's fall in panics.")
GRID = Choice(
    name="grid", label="Grid", group="Solution", provenance="extension",
    default="standard", options={"standard": "Standard", "wide": "Wide"},
    help="The wide grid reaches the booms in US data, and the filter always uses it. It is a little less accurate.")
# fmt: on

SETTINGS = (*NUMBERS[:2], RETAIL_CONSTRAINT, CALIBRATIONS, *NUMBERS[2:], GRID)

# The paper's two experiments.
FACILITY, NO_CONSTRAINT = {"liquidity_facility": 0.2}, {"retail_constraint": "off"}
SPREADS = {"calibration": "spreads", **SPREADS_SLIDERS}


def parameters(settings: Settings) -> Parameters:
    chosen: dict[str, Any] = {setting.name: float(settings[setting.name]) for setting in NUMBERS}
    spreads, unconstrained = settings["calibration"] == "spreads", settings["retail_constraint"] == "off"
    if spreads:
        chosen |= SPREADS_PARAMETERS
    if unconstrained:
        chosen |= UNCONSTRAINED
    if spreads and unconstrained:
        # This economy matches its column of Table 6 only at the first fit's p and ω. Scaling keeps both sliders alive.
        for each in NUMBERS:
            if each.name in ("sunspot_probability", "wholesale_divertible"):
                chosen[each.name] = min(chosen[each.name] * each.default / SPREADS_SLIDERS[each.name], each.high)
    return Parameters(**chosen, wide_grid=settings["grid"] == "wide")
