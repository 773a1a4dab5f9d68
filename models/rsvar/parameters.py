"""The settings. The paper gives no lag length and no values for the prior, so those defaults are ours."""

from ..spec.dates import Month
from ..spec.settings import Choice, Exclusions, Number, Setting

VARIABLES = "output", "inflation", "rate", "leverage", "conditions"
PAPER_SAMPLE = "1988-12", "2019-12"
PAPER_WINDOW = "2008-09", "2009-08"
GROUPS = {"gsib": "GSIBs", "depository": "Depositories", "dealers": "Broker-dealers"}  # of institutions

# fmt: off
ZEROS = (
    Exclusions(name="zeros_constraint", label="Zeros, constraint regime", variables=VARIABLES, provenance="printed",
               group="Zero restrictions",
               help="Current variables that an equation leaves out, as in 'output: rate, leverage; inflation: rate'. "
               f"The names are {', '.join(VARIABLES)}. Or none, or recursive, in that order."),
    Exclusions(name="zeros_normal", label="Zeros, normal regime", variables=VARIABLES, provenance="printed",
               group="Zero restrictions", help="The same for the other regime. The two may differ."),
)

PRIOR: tuple[Setting, ...] = (
    *(
        Number(name=name, symbol=f"μ{index}", label=label, default=default, low=low, high=high, step=step, help=help,
               provenance="inferred", group="Prior")
        for index, (name, label, default, low, high, step, help) in enumerate([
            ("prior_overall", "Overall scale", 0.57, 0.1, 2, 0.01, "Of every coefficient. Larger is looser."),
            ("prior_lags", "Scale of lags", 0.13, 0.02, 1, 0.01, "Relative to the overall scale."),
            ("prior_constant", "Scale of constants", 0.1, 0.05, 2, 0.05, "Relative to the overall scale."),
            ("prior_decay", "Lag decay", 1, 0, 2, 0.1, "How fast distant lags are shrunk to zero."),
            ("prior_unit_root", "Unit roots", 5, 0, 10, 0.5, "The weight on each level's lags summing to one."),
            ("prior_copersistence", "Co-persistence", 5, 0, 10, 0.5,
             "The weight on all variables staying together at their initial values."),
        ], 1)
    ),
    Choice(name="prior_growth", label="Growth rates centred on", default="noise", provenance="inferred", group="Prior",
           options={"noise": "White noise", "walk": "A random walk"},
           help="Output growth and inflation. The other variables are always centred on a random walk."),
    Number(name="prior_slope", label="Scale of the drivers' slopes", default=1, low=0.25, high=3, step=0.25,
           provenance="inferred", group="Prior",
           help="Their standard deviation, in log odds of staying for one standard deviation of a driver."),
)

SETTINGS = (
    Choice(name="leverage_series", label="Leverage", default="auto", main=True, provenance="inferred",
           options={"auto": "Market, if loaded", "market": "Market", "book": "Book", **GROUPS, "none": "None"},
           help="The paper's is the market leverage of GSIBs, the largest banks. Quarterly series are interpolated."),
    Choice(name="drivers", label="Regime changes depend on", default="financial", main=True, provenance="printed",
           options={"financial": "Yield, leverage and conditions", "leverage": "Leverage", "conditions": "Conditions",
                    "leverage_conditions": "Leverage and conditions", "all": "Every variable", "none": "Nothing"},
           help="Last month's values set the probability of staying in a regime. With nothing, it is constant."),
    Choice(name="identification", label="Identification", default="signs", main=True, provenance="printed",
           options={"signs": "Signs", "narrative": "Narrative", "zeros": "Zeros"}, changes_solution=False,
           help="How the financial shock is picked out. Changing it needs no new estimation."),
    Number(name="lags", symbol="p", label="Lags", unit="months", default=3, low=1, high=13, step=1, whole=True,
           main=True, provenance="inferred", help="More lags take longer to estimate."),

    Month(name="first_month", label="First month", group="Sample and variables", provenance="printed",
          help=f"Auto is the paper's {PAPER_SAMPLE[0]}, if the data allow. Earlier months supply the lags."),
    Month(name="last_month", label="Last month", group="Sample and variables", provenance="printed",
          help=f"Auto is the paper's {PAPER_SAMPLE[1]}, if the data allow."),
    Month(name="window_start", label="Crisis window from", group="Sample and variables", provenance="printed",
          changes_solution=False,
          help=f"The regime that prevails in this window is the constraint regime. Auto is {PAPER_WINDOW[0]}."),
    Month(name="window_end", label="Crisis window to", group="Sample and variables", provenance="printed",
          changes_solution=False, help="Auto makes the window a year long, as in the paper."),
    Choice(name="variables", label="Beside output", default="all", group="Sample and variables", provenance="printed",
           options={"all": "Inflation and the yield", "inflation": "Inflation", "rate": "The yield",
                    "neither": "Neither"},
           help="Core CPI inflation and the two-year yield. Output and financial conditions are always in."),
    Choice(name="conditions_series", label="Financial conditions", default="nfci", group="Sample and variables",
           provenance="printed",
           options={"nfci": "NFCI", "gz_spread": "GZ spread", "ebp": "Excess bond premium", "ted": "TED spread"},
           help="Only the NFCI comes with runrisk. The others are read from your files."),

    *ZEROS,
    *PRIOR,

    Choice(name="sampler", label="Sampler", default="smc", group="Sampling", provenance="inferred",
           options={"smc": "SMC with Gibbs moves", "dsmh": "Striated Metropolis-Hastings"},
           help="The second is the paper's. In the time allowed it converges only on the smallest models."),
    Choice(name="effort", label="Effort", default="standard", group="Sampling",
           options={"quick": "Quick", "standard": "Standard", "thorough": "Thorough"},
           help="Quick is a rough first look, at a tenth of the work. Thorough is four times the work."),
    Number(name="seeds", label="Seeds", default=2, low=2, high=8, step=1, whole=True, group="Sampling",
           help="Separate runs, which are pooled if they agree."),
    Number(name="seed", label="Random seed", default=0, low=0, high=9999, step=1, whole=True, group="Sampling",
           help="Of the first run. The others take the numbers that follow."),
)
# fmt: on
