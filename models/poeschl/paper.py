"""Figures printed in the paper's appendix. They are shown as the comparison and never enter a computation."""

from collections.abc import Mapping, Sequence

from ..spec.published import Published, Statement
from ..spec.settings import Settings
from . import measures
from .parameters import FACILITY, NO_CONSTRAINT
from .statistics import CYCLICAL, TABLE_8

_Rows = Sequence[Sequence[float | Statement]]

_NONE = Statement("zero", low=-0.0005, high=0.0005)  # printed as 0.000, whose decimals a number would lose

# With and without the retail constraint. The paper gives shares as fractions.
_TABLE_6: Mapping[str, tuple[float, float | Statement]] = {
    "sd_output": (2.481, 1.930),
    "persistence_output": (0.882, 0.870),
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

_WITH_FACILITY = 1.228, 0.735, 0.244, 2.358, 2.557, 7.555, 8.329, 13.237, 3.942
_FACILITY_CHANGES = 0.075, 0.050, 0.250, -4.951, -1.519, -9.458, 0.471, 2.795, -12.625

_CALM_TED = "Not fitted. Our retail constraint, which drives the spread's jumps, seldom binds."
_RISKY_TED = "Our wholesale rate carries a small premium for default. The paper's carries none here."
_ALL_EQUITY = "We take all-equity banks' net worth to be their assets. The paper does not define it."
_TINY_AAA = "Without the constraint this spread is a risk premium of a few basis points, which we did not fit."
_OUR_RULE = "The paper does not give its rule, and ours "


def _table_7(
    source: str, settings: Settings, rows: _Rows, fitted: Sequence[str], remarks: Mapping[str, str]
) -> Published:
    figures = {
        f"{moment}_{name}": figure
        for moment, row in zip(_MOMENTS, rows, strict=True)
        for name, figure in zip(CYCLICAL[1:], row, strict=True)
    }
    return Published(source=source, view="moments", settings=settings, figures=figures, fitted=fitted, remarks=remarks)


PUBLISHED = (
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
            "cyclicality_hours": "Both are all but zero.",
            **dict.fromkeys(("sd_ted_spread", "cyclicality_ted_spread", "persistence_ted_spread"), _CALM_TED),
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
    Published(
        source="Table 8, effects of the facility",
        view="policy",
        settings={**FACILITY, "points": 3},
        figures={f"change_{name}": change for name, change in zip(TABLE_8, _FACILITY_CHANGES, strict=True)},
        remarks={
            **{f"change_{name}": _OUR_RULE + "raises the means by more." for name in TABLE_8[:3]},
            **{f"change_{name}": _OUR_RULE + "steadies the economy less." for name in TABLE_8[3:6]},
            "change_mean_retail_leverage": _OUR_RULE + "lets retail banks run on less equity.",
            "change_mean_leverage": _OUR_RULE + "does less for shadow banks.",
            "change_crisis_rate": _OUR_RULE + "averts fewer panics. Its slope is not fitted.",
        },
        read=measures.facility_effects,
    ),
)
