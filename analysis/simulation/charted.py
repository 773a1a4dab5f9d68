"""Which variables a view reports: the model's usual ones, and any others that a person chooses."""

from collections.abc import Sequence

from ...models.spec.settings import Selection, Settings
from ...models.spec.structural import StructuralModel

CHARTS = 6
RISK = "run_probability"
_BOOKKEEPING = "zone", "crisis", "outside_grid"


def label(model: StructuralModel, name: str) -> str:
    return model.crises.risk if name == RISK else model.variable(name).label


def with_risk(names: Sequence[str], count: int = CHARTS) -> list[str]:
    """The first few, with the risk of a crisis at the end of the top row."""
    return [*names[:2], RISK, *names[2:]][:count]


def variables_setting(model: StructuralModel) -> Selection:
    others = (each.name for each in model.variables if each.name not in _BOOKKEEPING)
    return Selection(
        name="variables",
        label="Charts",
        options={name: label(model, name) for name in (*model.charted, RISK, *others)},
        usual=tuple(with_risk(model.charted)),
        help="The variables to draw. Any that are not among the usual ones are added to the result.",
    )


def chosen(settings: Settings) -> list[str]:
    return Selection.names(settings["variables"])


def reported(model: StructuralModel, settings: Settings, *also: str) -> list[str]:
    """The model's variables that get columns in the result."""
    return [name for name in dict.fromkeys([*model.charted, *also, *chosen(settings)]) if name != RISK]
