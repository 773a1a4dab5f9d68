"""`runrisk list`."""

import argparse
import textwrap

from .._text import plain
from ..analysis.catalogue import MODELS, find_model, name_or_file, views_of
from ..analysis.service.sources import RESCALE
from ..models.spec.settings import Setting


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("model", metavar="MODEL", nargs="?", help="only this one: a name, or the .py file of your own")
    parser.set_defaults(act=lambda options: print(listing(options.model)))


def listing(only: str | None = None) -> str:
    def describe(setting: Setting) -> str:
        origin = f" ({setting.provenance})" if setting.provenance else ""
        text = f"{setting.label}: {setting.allowed}; default {plain(setting.default)}{origin}. {setting.help}"
        return textwrap.fill(text, 110, initial_indent=f"    {setting.name:<24}", subsequent_indent=" " * 28)

    lines = []
    for model in [find_model(name_or_file(only))] if only else MODELS.values():
        lines += [f"{model.name}: {model.title}", f"  {model.mechanism}", *map(describe, model.settings)]
        for view in views_of(model).values():
            lines += ["", f"  {model.name} {view.name}: {view.description}", *map(describe, view.settings(model))]
        lines.append("")
    return "\n".join([*lines, "Wherever leverage is read from data:", describe(RESCALE)])
