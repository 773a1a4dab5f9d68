"""The layout, the packaging and the compiled code's cache."""

import ast
import importlib.util
import os
import re
import subprocess
import sys
import tomllib
import zipfile

import pytest
from support import ROOT

LAYERS = {"app": 0, "cli": 1, "components": 2, "analysis": 3, "models": 4, "solvers": 5, "data": 5, "cache": 5}
LAYERS |= {
    "__init__": 0.2,
    "__main__": 0.5,
    "commands": 1.5,
    "modelling": 3.5,
    "_fingerprints": 5.5,
    "_text": 6,
    "_home": 6,
    "_redis": 6,
    "_errors": 7,
}
SOURCES = sorted(path for name in LAYERS for path in [*ROOT.glob(f"{name}.py"), *ROOT.glob(f"{name}/**/*.py")])


def imported(path, with_annotations=True):
    package = ".".join(["runrisk", *path.relative_to(ROOT).parts[:-1]])
    tree = ast.parse(path.read_text(encoding="utf-8"))
    if not with_annotations:
        tree.body = [each for each in tree.body if not ast.unparse(each).startswith("if TYPE_CHECKING:")]
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
            yield from ([*module.split("."), alias.name] for alias in node.names)


def test_imports_point_down_and_only_components_know_the_web():
    assert len(SOURCES) > 30
    for path in SOURCES:
        own = path.relative_to(ROOT).parts[0].removesuffix(".py")
        for top, *parts in imported(path):
            assert top not in LAYERS, f"{path} would load a second copy of {top}"
            if top == "runrisk":
                assert parts[0] == own or LAYERS[parts[0]] > LAYERS[own], f"{path} imports {parts[0]}"
        for top, *_ in imported(path, with_annotations=False):  # a Result's figures are annotated as plotly's
            assert own == "components" or top not in ("dash", "flask", "plotly", "werkzeug"), path


def test_models_on_the_engine_leave_kernels_to_it():
    for path in [*ROOT.glob("models/rottner/*.py"), *ROOT.glob("models/gkp/*.py")]:
        assert not any({"simd", "runtime", "numba"} & set(names) for names in imported(path)), path


def test_views_and_figures_never_name_a_model():
    models = [folder.name for folder in (ROOT / "models").iterdir() if (folder / "explanation.md").exists()]
    for path in SOURCES:
        if path.relative_to(ROOT).parts[0] in ("analysis", "components") and path.name not in (
            "catalogue.py",
            "__init__.py",
        ):
            assert not any(re.search(rf"\b{name}\b", path.read_text(encoding="utf-8").lower()) for name in models), path


def test_the_wheel_holds_everything_that_runs(copy, tmp_path):
    build = "from setuptools.build_meta import build_wheel; import sys; build_wheel(sys.argv[1])"
    subprocess.run([sys.executable, "-c", build, tmp_path], cwd=copy, check=True, capture_output=True)
    packed = set(zipfile.ZipFile(next(tmp_path.glob("*.whl"))).namelist())
    needed = [*SOURCES, *ROOT.glob("assets/*"), *ROOT.glob("data/embedded/*"), *ROOT.glob("models/*/*.md")]
    assert {f"runrisk/{path.relative_to(ROOT).as_posix()}" for path in needed} <= packed


def test_the_dependencies_are_just_what_the_source_imports():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    declared = {re.split(r"[>[]", each)[0].replace("-", "_") for each in project["dependencies"]}
    used = {top for path in SOURCES for top, *_ in imported(path)} - {*sys.stdlib_module_names, "runrisk"}
    assert used - declared == {"celery", "kombu", "redis", "pyarrow"}  # the extras `team` and `parquet`
    assert declared - used == {"gunicorn"}  # a command


@pytest.mark.parametrize("name", ["rottner", "gkp", "paul", "poeschl"])
def test_each_papers_model_cites_every_equation(name):
    folder = ROOT / "models" / name
    code = (folder / "equations.py").read_text(encoding="utf-8")
    spans = re.findall(r" \((\d+)\)(?: to \((\d+)\))?", code)
    cited = {number for first, last in spans for number in range(int(first), int(last or first) + 1)}
    tags = re.findall(r"\\tag\{(\d+)\}", (folder / "explanation.md").read_text(encoding="utf-8"))
    assert cited == set(map(int, tags))


def test_every_dependency_is_pinned():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    pinned = {line.split("==")[0].lower() for line in (ROOT / "constraints.txt").read_text().splitlines()}
    assert {
        re.split(r"[>[]", each)[0] for each in project["dependencies"] + project["optional-dependencies"]["dev"]
    } <= pinned


def test_a_later_start_compiles_nothing():
    script = "from runrisk.analysis.service.compute import STRUCTURAL, warm_up\n"
    script += "for name in STRUCTURAL: warm_up(lambda stage, done: print(stage), name)\n"
    script += "from runrisk.solvers.runtime.kernels import KERNELS\n"
    script += "for each in KERNELS: any(each.stats.cache_misses.values()) and print(each)"
    subprocess.run([sys.executable, "-c", script], check=True, capture_output=True)
    assert subprocess.run([sys.executable, "-c", script], check=True, capture_output=True).stdout == b""


def test_an_edit_recompiles_callers_and_changes_keys_in_a_read_only_install(copy, tmp_path):
    for folder in list(copy.glob("**/")):
        (folder / "__pycache__").touch()  # in the way even of root
    script = """
import sys, types
sys.modules["runrisk"] = types.ModuleType("runrisk")
sys.modules["runrisk"].__path__ = [sys.argv[1]]
from runrisk.analysis.service.request import validate
from runrisk.models.engine.compiler.modules import load, module_text
print(validate("rottner", "irf", {}).key)
print(load(module_text({}, ["@kernel\\ndef caller(z):\\n    return normal_cdf(z)\\n"], [])).caller(0.5))
"""

    def outputs(first=""):
        environment = {**os.environ, "RUNRISK_HOME": str(tmp_path / "home"), "HOME": os.devnull}
        return subprocess.check_output([sys.executable, "-c", first + script, copy], env=environment).split()

    before, callee = outputs(), copy / "solvers" / "approximation" / "quadrature.py"
    callee.write_text(
        callee.read_text(encoding="utf-8").replace("0.5 * math.erfc", "0.5001 * math.erfc"), encoding="utf-8"
    )
    assert list((tmp_path / "home" / "kernels").rglob("*.nbc"))
    after = outputs("import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (99, 99))")  # and the disk is now full
    assert [old != new for old, new in zip(before, after, strict=True)] == [True, True]


def test_the_settings_page_is_up_to_date(tmp_path):
    subprocess.run([sys.executable, ROOT / "scripts" / "write_settings_page.py", tmp_path / "page.md"], check=True)
    assert (tmp_path / "page.md").read_bytes() == (ROOT / "docs" / "settings.md").read_bytes(), "run `make docs`"
