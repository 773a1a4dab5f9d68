"""Write docs/settings.md, or the file named, from the settings' declarations."""

import sys
from collections.abc import Iterable
from pathlib import Path

from runrisk._text import plain
from runrisk.analysis.catalogue import MODELS, views_of
from runrisk.models.spec.settings import Setting

INTRODUCTION = """# Settings

`make docs` writes this page from the declarations that also make the sliders. A default is *printed* in the paper,
*inferred* by us from what the paper says, or *refitted* by us to its results. An *extension* is not in the paper."""


def table(settings: Iterable[Setting]) -> str:
    rows = ["| Name | Meaning | Allowed | Default |", "|---|---|---|---|"]
    for each in settings:
        label = each.label + (f" ({each.symbol})" if each.symbol else "")
        default = plain(each.default) + (f", {each.provenance}" if each.provenance else "")
        rows.append(f"| `{each.name}` | {label}. {each.help} | {each.allowed} | {default} |")
    return "\n".join(rows)


def main() -> None:
    parts = [INTRODUCTION]
    for model in MODELS.values():
        parts += [f"## `{model.name}`", table(model.settings)]
        for view in views_of(model).values():
            parts += [f"### `{model.name} {view.name}`", table(view.settings(model))]
    target = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).resolve().parents[1] / "docs" / "settings.md"
    target.write_text("\n\n".join(parts) + "\n", encoding="utf-8", newline="\n")


if __name__ == "__main__":
    main()
