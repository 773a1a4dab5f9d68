"""The models and views that exist: the package's, and any in files that the command line or a program has named."""

import contextlib
import logging
import os
import threading
from functools import lru_cache
from pathlib import Path
from typing import Any

from .._errors import BadInput, NotFound
from .._text import quoted
from ..models.engine import files
from ..models.engine.model import RunModel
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
from .views import compare, events, functions, moments, risk
from .views.growth_at_risk import view as quantile_history
from .views.history import episode, filtered, measured_tfp
from .views.irf import view as irf
from .views.policy import moral_hazard, tools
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


EDITABLE = {model.name: model for model in _STRUCTURAL_MODELS if isinstance(model, RunModel)}
OWN_FILES: dict[str, Path] = {}  # by their models' names
FILES_VARIABLE = "RUNRISK_MODELS"  # names such files to a server's solvers

_BUILT_IN = frozenset(MODELS)
_loading = threading.RLock()


@lru_cache(maxsize=32)
def views_of(model: Model) -> dict[str, View[Any]]:
    views: tuple[View[Any], ...]
    if isinstance(model, StructuralModel):
        peers = ({each.name: each for each in _STRUCTURAL_MODELS} | {model.name: model}).values()
        views = (
            events.VIEW,
            irf.VIEW,
            _MAPS[type(model.regions)],
            *risk.views_for(model, peers, RSVAR, GAR),
            *([_HISTORIES[type(model.history)]] if model.history else []),
            moments.VIEW,
            functions.VIEW,
            policy.VIEW,
            *([tools.view_of(peers)] if len(model.tools) > 1 else []),
            *([moral_hazard.VIEW] if moral_hazard.backstops(model) else []),
            compare.view_of(peers),
        )
    else:
        assert isinstance(model, EmpiricalModel)
        views = _EMPIRICAL[model]
    named = {view.name: view for view in views}
    return {**named, replication.NAME: replication.view_of(model, named)}


def own_name(path: Path) -> str:
    name = files.name_of(path)
    if name in _BUILT_IN:
        raise BadInput(f"{name} is the name of one of runrisk's models, so call your file something else.")
    return name


def add_file(file: str | os.PathLike[str]) -> str:
    """Run a person's file, and list its model. Never call this with anything that came in a request."""
    path = Path(file).expanduser().resolve()
    with _loading:
        OWN_FILES[own_name(path)] = path
        return find_model(path.stem).name


def name_or_file(model: str | os.PathLike[str]) -> str:
    """The name of a model that the command line or a program gave by name or as a file."""
    return model if isinstance(model, str) and not model.endswith(".py") else add_file(model)


def _reload(name: str) -> None:
    """If its file has changed. One that is now faulty raises, and leaves the last good model for the page's frame."""
    path = OWN_FILES[name]
    with _loading:
        try:
            source = path.read_bytes()
        except OSError as error:
            raise BadInput(f"Cannot read {path.name}: {error.strerror}.") from None
        if revision_of(name) != files.revision_of(source):
            model = files.load(path, source)
            STRUCTURAL[name], MODELS[name] = model, model


def reload_files() -> None:
    """Take up whatever has been saved. A faulty file is reported when its model is asked for."""
    for name in list(OWN_FILES):
        with contextlib.suppress(BadInput):
            _reload(name)


def revision_of(name: str) -> str:
    """Of a model's file as it was last loaded. Empty for the package's models."""
    return STRUCTURAL[name].revision if name in STRUCTURAL else ""


def require_revision(name: str, revision: str) -> None:
    """For a solver, whose result is stored under the revision that the server saw."""
    if revision and name not in OWN_FILES:
        raise BadInput(f"This solver does not have the model {quoted(name)}. Name its file in {FILES_VARIABLE}.")
    if revision != revision_of(name) and revision != revision_of(find_model(name).name):
        raise BadInput(f"{OWN_FILES[name].name} has changed since this was asked for. Reload the page.")


def find_model(name: str) -> Model:
    if name in OWN_FILES:
        _reload(name)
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


@lru_cache(maxsize=32)
def all_settings(model: Model) -> dict[str, Setting]:
    """The model's own and those of all its views. Views that share a name share the setting."""
    of_views = (setting for view in views_of(model).values() for setting in view.settings(model))
    return {setting.name: setting for setting in (*model.settings, *of_views)}


for _file in filter(None, os.environ.get(FILES_VARIABLE, "").split(os.pathsep)):
    try:
        add_file(_file)
    except BadInput as _error:  # it may be mended before it is needed
        logging.getLogger(__name__).warning("%s", _error)
