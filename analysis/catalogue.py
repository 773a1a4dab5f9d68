"""The models and views that exist."""

from functools import cache
from typing import Any

from .._errors import NotFound
from .._text import quoted
from ..models.gar import GAR
from ..models.gkp import GKP
from ..models.paul import PAUL
from ..models.poeschl import POESCHL
from ..models.rottner import ROTTNER
from ..models.rsvar import RSVAR
from ..models.spec.model import EmpiricalModel, Model
from ..models.spec.settings import Setting
from ..models.spec.structural import StructuralModel
from ..models.spec.view_options import EpisodeHistory, FilteredHistory, MeasuredShocks, Regions, SectorRegions
from .context import View
from .simulation.key_moments import HEADLINE
from .views import compare, events, moments
from .views.growth_at_risk import view as quantile_history
from .views.history import episode, filtered, measured_tfp
from .views.irf import view as irf
from .views.policy import view as policy
from .views.regions import by_leverage, by_sector
from .views.replication import view as replication
from .views.switching_var import history as switching_history
from .views.switching_var import irf as switching_irf
from .views.switching_var import regions as switching_regions

_STRUCTURAL_MODELS = ROTTNER, GKP, PAUL, POESCHL
STRUCTURAL = {model.name: model for model in _STRUCTURAL_MODELS}

# A structural model gets every view through its interface. An empirical one brings its own.
_EMPIRICAL: dict[EmpiricalModel, tuple[View[Any], ...]] = {
    RSVAR: tuple(each.view_of(RSVAR) for each in (switching_history, switching_irf, switching_regions)),
    GAR: (quantile_history.VIEW,),
}

MODELS: dict[str, Model] = {**STRUCTURAL, **{model.name: model for model in _EMPIRICAL}}

_MAPS = {Regions: by_leverage.VIEW, SectorRegions: by_sector.VIEW}
_HISTORIES = {
    FilteredHistory: filtered.VIEW,
    MeasuredShocks: measured_tfp.VIEW,
    EpisodeHistory: episode.VIEW,
}


_COMPARISON = compare.view_of(STRUCTURAL.values())


@cache
def views_of(model: Model) -> dict[str, View[Any]]:
    views: tuple[View[Any], ...]
    if isinstance(model, StructuralModel):
        views = (
            events.VIEW,
            irf.VIEW,
            _MAPS[type(model.regions)],
            *([_HISTORIES[type(model.history)]] if model.history else []),
            moments.VIEW,
            policy.VIEW,
            _COMPARISON,
        )
    else:
        assert isinstance(model, EmpiricalModel)
        views = _EMPIRICAL[model]
    named = {view.name: view for view in views}
    return {**named, replication.NAME: replication.view_of(model, named)}


def find_model(name: str) -> Model:
    if name not in MODELS:
        raise NotFound(f"There is no model {quoted(name)}. Choose from: {', '.join(MODELS)}.")
    return MODELS[name]


def find_view(model: Model, name: str) -> View[Any]:
    if name == HEADLINE.name and isinstance(model, StructuralModel):
        return HEADLINE
    views = views_of(model)
    if name not in views:
        raise NotFound(f"There is no view {quoted(name)}. Choose from: {', '.join(views)}.")
    return views[name]


def headline_view(model: Model) -> str:
    return HEADLINE.name if isinstance(model, StructuralModel) else "history"


@cache
def all_settings(model: Model) -> dict[str, Setting]:
    """The model's own and those of all its views. Views that share a name share the setting."""
    of_views = (setting for view in views_of(model).values() for setting in view.settings(model))
    return {setting.name: setting for setting in (*model.settings, *of_views)}
