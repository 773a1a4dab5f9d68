"""The parameters, quarterly, and the settings that move them."""

from ..spec.settings import Number

DISCOUNT = 0.98  # β
CAPITAL_SHARE = 0.33  # α
PERSISTENCE = 0.9  # ρ
SHOCK_SD = 0.02  # σ
CYCLICALITY = 0.4  # κ

# fmt: off
SETTINGS = (
    Number(name="debt_ratio", symbol="d̄", label="Banks' debt", unit="share of assets", main=True,
           default=0.8, low=0.74, high=0.84, step=0.005, provenance="extension",
           help="What banks owe when TFP is at its mean."),
    Number(name="sunspot_probability", symbol="ϒ", label="Sunspot probability", main=True,
           default=0.5, low=0, high=1, step=0.05, provenance="extension",
           help="The chance that depositors run in a quarter in which a run would succeed."),
    Number(name="run_loss", symbol="ℓ", label="Loss in a run", unit="share of output", group="Fire sales",
           default=0.15, low=0.12, high=0.18, step=0.005, provenance="extension",
           help="What is destroyed when banks must sell at once."),
)
# fmt: on
