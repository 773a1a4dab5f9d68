"""Figures printed in the paper's appendix. They are shown as the comparison and never enter a computation."""

from collections.abc import Mapping, Sequence

from ..spec.exercises import EXERCISE
from ..spec.published import Claim, Correlation, Exhibit, Paper, Published, Statement
from ..spec.settings import Settings
from . import measures
from .exercises.data_moments import DATA_MOMENTS, LABELS
from .exercises.deposit_insurance import DEPOSIT_INSURANCE
from .exercises.panics import COMOVEMENT, TYPICAL_PANIC
from .parameters import FACILITY, NO_CONSTRAINT, SPREADS
from .statistics import CYCLICAL, TABLE_8

_Rows = Sequence[Sequence[float | Statement]]

_NONE = Statement("zero", low=-0.0005, high=0.0005)  # printed as 0.000, whose decimals a number would lose

# With and without the retail constraint. The paper gives shares as fractions.
_TABLE_6: Mapping[str, tuple[float, float | Statement]] = {
    "sd_output": (2.481, 1.930),
    "persistence_output": (Correlation(0.882), Correlation(0.870)),
    "mean_aaa_spread": (1.638, 0.038),
    "mean_baa_spread": (2.561, 2.317),
    "retail_share": (44.7, 46.2),
    "bank_share": (35.2, 35.9),
    "mean_retail_leverage": (8.290, 1.000),
    "mean_leverage": (12.878, 11.875),
    "crisis_rate": (4.512, 2.835),
    "panic_ted_spread": (2.876, _NONE),
    "panic_baa_spread": (1.173, 1.026),
    "panic_retail_net_worth": (-67.071, -4.583),
    "panic_investment": (-29.511, -28.331),
}

# Standard deviations, correlations with output and autocorrelations, of CYCLICAL but for output, which Table 6 has.
_MOMENTS = "sd", "cyclicality", "persistence"
_TABLE_7 = (
    (2.597, 8.344, 3.273, 23.680, 47.525, 0.191, 0.275, 0.680),
    (0.765, 0.793, 0.002, 0.984, 0.955, -0.910, -0.787, -0.815),
    (0.995, 0.750, 0.854, 0.881, 0.859, 0.831, 0.774, 0.804),
)
_TABLE_7_UNCONSTRAINED: _Rows = (
    (2.406, 5.876, 2.881, 7.166, 33.439, 0.005, 0.163, _NONE),
    (0.800, 0.669, -0.164, 0.213, 0.958, 0.900, -0.547, -0.134),
    (0.993, 0.699, 0.879, 0.467, 0.846, 0.970, 0.704, 0.017),
)

# The data columns of both tables, for the public series. Table 7's are a standard deviation and two correlations.
_DATA = {
    "output": (2.450, None, 0.973),
    "consumption": (2.881, 0.952, 0.985),
    "investment": (10.858, 0.820, 0.962),
    "hours": (3.805, 0.629, 0.984),
    "aaa_spread": (0.459, -0.206, 0.910),
    "baa_spread": (0.712, -0.137, 0.891),
    "ted_spread": (0.403, 0.328, 0.805),
}
_DATA_TARGETS = {
    "mean_aaa_spread": 1.354,
    "mean_baa_spread": 2.330,
    "panic_ted_spread": 1.842,
    "panic_baa_spread": 3.251,
    "panic_investment": -32.307,
}

_WITH_FACILITY = 1.228, 0.735, 0.244, 2.358, 2.557, 7.555, 8.329, 13.237, 3.942
_FACILITY_CHANGES = 0.075, 0.050, 0.250, -4.951, -1.519, -9.458, 0.471, 2.795, -12.625

_CALM_TED = "Not fitted, and so our retail constraint seldom binds. The calibration to spreads fits it."
_RISKY_TED = "Our wholesale rate carries a small premium for default. The paper's carries none here."
_ALL_EQUITY = "We take all-equity banks' net worth to be their assets. The paper does not define it."
_TINY_AAA = "Without the constraint this spread is a risk premium of a few basis points, which we did not fit."
_SLACK = "Mainly the calibration: our retail constraint seldom binds. The rule is also ours."
_TRADED = "The fit trades this off against its other targets."
_OUR_RULE = "The paper does not give its rule, and ours is fitted to the fall in panics alone."
_TED_MOMENTS = tuple(f"{moment}_ted_spread" for moment in _MOMENTS)


def _figure(moment: str, figure: float | Statement) -> float | Statement:
    return figure if moment == "sd" or isinstance(figure, Statement) else Correlation(figure)


def _effects(source: str, settings: Settings, remark: str, fitted: Sequence[str] = ()) -> Published:
    figures = {f"change_{name}": change for name, change in zip(TABLE_8, _FACILITY_CHANGES, strict=True)}
    return Published(
        source=source,
        view="policy",
        settings={**settings, **FACILITY, "points": 3},
        figures=figures,
        fitted=fitted,
        remarks={name: remark for name in figures if name not in fitted},
        read=measures.facility_effects,
    )


def _table_7(
    source: str, settings: Settings, rows: _Rows, fitted: Sequence[str], remarks: Mapping[str, str]
) -> Published:
    figures = {
        f"{moment}_{name}": _figure(moment, figure)
        for moment, row in zip(_MOMENTS, rows, strict=True)
        for name, figure in zip(CYCLICAL[1:], row, strict=True)
    }
    return Published(source=source, view="moments", settings=settings, figures=figures, fitted=fitted, remarks=remarks)


PUBLISHED = (
    Published(
        source="Section E.1, co-movement of spreads",
        view="replication",
        settings={EXERCISE: COMOVEMENT.name},
        figures={
            "slope_binding": Statement("a direct link", low=0),
            "slope_ratio": Statement("very limited", high=0.25),
        },
        remarks={"slope_ratio": "Our wholesale rate carries a premium for default, which rises with the AAA spread."},
    ),
    Published(
        source="Tables 6 and 7, data",
        view="replication",
        settings={EXERCISE: DATA_MOMENTS.name},
        figures={
            f"{moment}_{name}": _figure(moment, figure)
            for name, row in _DATA.items()
            for moment, figure in zip(_MOMENTS, row, strict=True)
            if figure is not None
        }
        | _DATA_TARGETS,
        labels=LABELS,
        remarks={
            "panic_investment": "The paper does not define it. We take the lowest log gap from trend, within a year."
        },
    ),
    Published(
        source="Table 6, baseline",
        view="moments",
        settings={},
        figures={name: baseline for name, (baseline, _) in _TABLE_6.items()},
        targets=tuple(_TABLE_6),
        fitted=tuple(_TABLE_6),
        remarks={"panic_baa_spread": "The fit trades this off against the falls in investment and net worth."},
    ),
    _table_7(
        "Table 7, baseline",
        {},
        _TABLE_7,
        ("sd_investment", "sd_retail_net_worth"),
        {
            "sd_retail_net_worth": "The fit trades this off against retail leverage and the fall in a panic.",
            "sd_shadow_net_worth": "Not fitted. The paper does not say whether it takes logs, and we do not.",
            **dict.fromkeys(_TED_MOMENTS, _CALM_TED),
        },
    ),
    Published(
        source="Table 8 and section G.3, baseline",
        view="moments",
        settings={},
        figures={
            "mean_output": 1.227,
            "mean_consumption": 0.735,
            "mean_investment": 0.243,
            "euler_error": Statement("small", low=-5, high=-4),
        },
        fitted=("mean_output", "mean_consumption", "mean_investment"),  # the last two gave us α and G
    ),
    Published(
        source="Table 6, without the retail constraint",
        view="moments",
        settings=NO_CONSTRAINT,
        figures={name: unconstrained for name, (_, unconstrained) in _TABLE_6.items()},
        # All but those that section F.1 says this economy cannot match.
        targets=_TABLE_6.keys()
        - {"mean_aaa_spread", "panic_ted_spread", "mean_retail_leverage", "panic_retail_net_worth"},
        fitted=("crisis_rate", "panic_investment", "retail_share", "bank_share", "mean_leverage", "sd_output"),
        remarks={
            "mean_aaa_spread": _TINY_AAA,
            "mean_leverage": "We give this economy the baseline's ω, which the paper may not.",
            "panic_ted_spread": _RISKY_TED,
            "panic_retail_net_worth": _ALL_EQUITY,
        },
    ),
    _table_7(
        "Table 7, without the retail constraint",
        NO_CONSTRAINT,
        _TABLE_7_UNCONSTRAINED,
        ("sd_investment",),
        {
            **{f"{moment}_retail_net_worth": _ALL_EQUITY for moment in _MOMENTS},
            **{f"{moment}_ted_spread": _RISKY_TED for moment in _MOMENTS},
            **dict.fromkeys(("sd_aaa_spread", "cyclicality_aaa_spread"), _TINY_AAA),
            "cyclicality_baa_spread": "Not fitted. That the spread is a ten-year average is our reading.",
        },
    ),
    Published(
        source="Section F.3, one bad shock",
        view="irf",
        settings={"starting_state": "rest", "shock_quarters": 1, "sizing": "given", "shock_size": -1},
        figures={
            "impact_output": -1,
            "unconstrained_output": -0.75,
            "unconstrained_risk": Statement("much lower", high=0.75),
        },
        remarks={"unconstrained_output": "The paper's is a round figure. Our constraint amplifies the shock less."},
        read=measures.amplification,
    ),
    Published(
        source="Table 8, with the facility",
        view="moments",
        settings=FACILITY,
        figures=dict(zip(TABLE_8, _WITH_FACILITY, strict=True)),
    ),
    _effects("Table 8, effects of the facility", {}, _SLACK),
    Published(
        source="Sections F.5 and F.6, the boom before a panic",
        view="replication",
        settings={EXERCISE: TYPICAL_PANIC.name},
        figures={
            **dict.fromkeys(("median_boom", "mean_boom"), Statement("a boom", low=0)),
            "boom_gap": Statement("amplified by the constraint", low=0),
        },
        remarks=dict.fromkeys(
            ("median_boom", "mean_boom"), "It depends on the measure, and we do not know the paper's."
        ),
    ),
    Published(
        source="Fitted to spreads: Table 6",
        view="moments",
        settings=SPREADS,
        figures={name: baseline for name, (baseline, _) in _TABLE_6.items()},
        fitted=tuple(_TABLE_6.keys() - {"persistence_output"}),
        remarks=dict.fromkeys(("panic_retail_net_worth", "panic_baa_spread"), _TRADED),
    ),
    _table_7(
        "Fitted to spreads: Table 7",
        SPREADS,
        _TABLE_7,
        (*_TED_MOMENTS, *(f"sd_{name}" for name in ("investment", *CYCLICAL[4:8]))),
        dict.fromkeys(("sd_baa_spread", "sd_ted_spread"), _TRADED),
    ),
    _effects("Fitted to spreads: Table 8, effects of the facility", SPREADS, _OUR_RULE, ("change_crisis_rate",)),
)

_NO_MAIN_TEXT = "We have only the online appendix. "

# fmt: off
PAPER = Paper(
    claims=(
        Claim("the data's moments", "Tables 6 and 7"),
        Claim("Table 6's targets, which we fitted", "Table 6, baseline"),
        Claim("the business cycle", "Table 7, baseline"),
        Claim("the economy without the retail constraint", "Table 6, without"),
        Claim("the spreads' co-movement", "Section E.1"),
        Claim("a boom before a panic", "Sections F.5"),
        Claim("the facility's effects at the defaults", "Table 8, effects"),
        Claim("the facility's cut in panics under the calibration to spreads, where we fitted it",
              "Fitted to spreads: Table 8", ("change_crisis_rate",)),
    ),
    exhibits=(
        Exhibit("Figures 1 and 2, Tables 1 to 3", "In the main text", note=_NO_MAIN_TEXT.strip()),
        Exhibit("Figure 3", "The panic of 2008", "history", note=f"{_NO_MAIN_TEXT}The shocks are ours."),
        Exhibit("Figure 4", "The typical panic", "events"),
        Exhibit("Figures 5 and 6", "In the main text",
                note=f"{_NO_MAIN_TEXT}For an intervention like the Fed's, see the permanent facility of Table 8."),
        Exhibit("Tables 4 and 5", "Data sources, and the two sectors",
                note="Definitions, with nothing to compute. The sectors need a Compustat export."),
        Exhibit.of("Appendix B", "Deposit insurance in two periods", DEPOSIT_INSURANCE, note="The numbers are ours."),
        Exhibit.of("Section E.1", "Spreads move together while the constraint binds", COMOVEMENT),
        Exhibit("Table 6", "Targeted moments: the model", "moments"),
        Exhibit.of("Tables 6 and 7", "The data", DATA_MOMENTS, "Moments", "Public series only, where they are loaded."),
        Exhibit("Table 7", "Business-cycle moments, with and without the retail constraint", "moments", NO_CONSTRAINT),
        Exhibit("Figure 7", "Amplification by the retail constraint", "irf"),
        Exhibit("Figure 8", "2008 with and without the panic", "history",
                note="The paper starts in 2004Q2 and takes out potential output. Ours is a trend from 2007Q3."),
        Exhibit.of("Figure 9", "The typical panic over 2008", TYPICAL_PANIC),
        Exhibit.of("Figure 10", "The typical panic, with and without the constraint", TYPICAL_PANIC, "The boom before"),
        Exhibit("Table 8", "A permanent liquidity facility", "moments", {"calibration": "spreads", **FACILITY},
                "Under the calibration to spreads. The rule is ours, and is fitted to the fall in panics."),
        Exhibit("Figure 11", "Equation errors", "replication", section="Accuracy"),
    ),
    exercises=(DEPOSIT_INSURANCE, COMOVEMENT, DATA_MOMENTS, TYPICAL_PANIC),
)
# fmt: on
