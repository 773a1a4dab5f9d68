"""Records the names that a release promises to keep, for tests/analysis/test_released_names.py.

Run it with that release installed: python scripts/record_released_names.py > tests/analysis/released_names.json
"""

import json

from runrisk.analysis import run
from runrisk.analysis.catalogue import MODELS, all_settings, views_of

VARIANTS = [
    ("rottner", "history", {"leverage_tax": 0.25}),
    ("rottner", "policy", {"experiment": "taxes", "quarters": 10_000}),
    ("rottner", "policy", {"experiment": "map", "quarters": 10_000, "map_points": 3}),
]


def names_in(model: str, view: str, settings: dict[str, object]) -> dict[str, object]:
    result = run(model, view, **settings)
    return {
        "request": [model, view, settings],
        "method": result.meta.get("method"),
        "meta": " ".join(result.meta),
        "solver": " ".join(result.meta["solver"]),
        "summary": " ".join(result.summary),
        "tables": {name: " ".join(table) for name, table in result.tables.items()},
    }


if __name__ == "__main__":
    declared = {
        model.name: {
            "stories": [story.name for story in model.stories],
            "settings": {
                name: [
                    each.default,
                    *getattr(each, "options", ()),
                    *([each.low, each.high] if hasattr(each, "low") else []),
                ]
                for name, each in all_settings(model).items()
            },
        }
        for model in MODELS.values()
    }
    requests = [(name, view, {}) for name, model in MODELS.items() for view in views_of(model)]
    results = ",\n".join(json.dumps(names_in(*each)) for each in [*requests, *VARIANTS])
    print(f'{{"models": {json.dumps(declared)},\n"results": [\n{results}\n]}}')
