"""The models and views that exist."""

from .._errors import NotFound
from ..models.interface import StructuralModel
from ..models.rottner import ROTTNER
from ..models.settings import Setting, quoted
from .study import View
from .views import events, history, irf, moments, regions

MODELS = {model.name: model for model in (ROTTNER,)}
VIEWS = {view.name: view for view in (events.VIEW, irf.VIEW, regions.VIEW, history.VIEW, moments.VIEW)}


def find_model(name: str) -> StructuralModel:
    if name not in MODELS:
        raise NotFound(f"There is no model {quoted(name)}. Choose from: {', '.join(MODELS)}.")
    return MODELS[name]


def find_view(name: str) -> View:
    if name not in VIEWS:
        raise NotFound(f"There is no view {quoted(name)}. Choose from: {', '.join(VIEWS)}.")
    return VIEWS[name]


def all_settings(model: StructuralModel) -> dict[str, Setting]:
    """The model's own and those of all its views. Views that share a name share the setting."""
    of_views = (setting for view in VIEWS.values() for setting in view.settings(model))
    return {setting.name: setting for setting in (*model.settings, *of_views)}
