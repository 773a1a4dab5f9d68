"""Machine code and cached results are never stale, and a container's quota bounds the threads."""

import itertools
import math
import os
import subprocess
import sys

import pytest
from support import ROOT

from runrisk._fingerprints import code_fingerprint
from runrisk.solvers.runtime.parallel import cpu_quota

CALLER = """
from callee import rate
from runrisk.solvers.runtime.kernels import batch_kernel

@batch_kernel
def doubled():
    return 2 * rate()

print(doubled(), sum(doubled.stats.cache_hits.values()))
"""
CALLEE = "from runrisk.solvers.runtime.kernels import kernel\n\n@kernel\ndef rate():\n    return {}\n"
# Permissions do not stop root, as whom tests often run.
READ_ONLY = """
import os, runpy, tempfile
def refusing(make):
    def attempt(*given, **named):
        if os.environ["RUNRISK_HOME"] in str([given, named]):
            raise PermissionError
        return make(*given, **named)
    return attempt
os.mkdir, tempfile.TemporaryFile = refusing(os.mkdir), refusing(tempfile.TemporaryFile)
runpy.run_path("caller.py")
"""


def test_a_read_only_kernel_folder_is_read_and_never_gives_an_older_releases_numbers(tmp_path):
    def output(rate, *words):
        (tmp_path / "callee.py").write_text(CALLEE.format(rate))
        variables = {"RUNRISK_HOME": str(tmp_path / "home"), "XDG_CACHE_HOME": str(tmp_path / "user")}
        return subprocess.check_output([sys.executable, "-B", *words], cwd=tmp_path, env=os.environ | variables).split()

    (tmp_path / "caller.py").write_text(CALLER)
    assert output(1, "-c", "import runpy; runpy.run_path('caller.py')") == [b"2", b"0"]
    assert output(1, "-c", READ_ONLY) == [b"2", b"1"]
    assert output(2, "-c", READ_ONLY) == [b"4", b"0"]
    assert output(3, "-c", READ_ONLY) == [b"6", b"0"]
    assert len(list(tmp_path.rglob("*.nbc"))) == 1


def test_generated_kernels_still_serve_after_their_folder_has_moved(tmp_path):
    def hits(home):
        script, environment = home / "kernels" / "generated" / "caller.py", os.environ | {"RUNRISK_HOME": str(home)}
        return subprocess.check_output([sys.executable, script.resolve()], env=environment).split()[1]

    (generated := tmp_path / "built" / "kernels" / "generated").mkdir(parents=True)
    (generated / "caller.py").write_text(CALLER)
    (generated / "callee.py").write_text(CALLEE.format(1))
    assert hits(tmp_path / "built") == b"0"
    assert hits((tmp_path / "built").rename(tmp_path / "moved")) == b"1"


def test_a_fingerprint_follows_imports_into_subfolders_and_ignores_prose(tmp_path):
    (tmp_path / "deep" / "er").mkdir(parents=True)
    (tmp_path / "model.py").write_text("import deep.middle")
    (tmp_path / "deep" / "middle.py").write_text("from .er.leaf import RATE")
    found = []
    for text in "RATE = 1", '"""A rate."""\nRATE = 1', '"""The rate."""\nRATE = 1  # a year', '"""A rate."""\nRATE = 2':
        (tmp_path / "deep" / "er" / "leaf.py").write_text(text)
        found.append(code_fingerprint(tmp_path / "model.py"))
    assert found[1] == found[2] != found[3]


def test_fingerprints_cover_all_that_computes_and_describe_the_code_as_it_was_imported(copy):
    script = """
import sys
from pathlib import Path
from runrisk._fingerprints import SOURCE, _parse, code_fingerprint, source_fingerprint
assert SOURCE.parent == Path.cwd().resolve() and _parse.cache_info().misses == 0
with (SOURCE / sys.argv[1]).open("a") as file:
    file.write("EDITED = True\\n")
print(source_fingerprint(), code_fingerprint(SOURCE / "solvers/filtering/weights.py"))
"""
    edits = "cache/jobs/local.py", "solvers/runtime/kernels.py", "components/api.py", "README.md"
    seen = [subprocess.check_output([sys.executable, "-c", script, each], cwd=copy.parent).split() for each in edits]
    changed = [(old[0] != new[0], old[1] != new[1]) for old, new in itertools.pairwise(seen)]
    assert changed == [(True, False), (True, True), (False, False)]


def test_running_without_the_compiler_is_refused_in_a_sentence():
    environment = os.environ | {"NUMBA_DISABLE_JIT": "1"}
    ended = subprocess.run([sys.executable, "-m", "runrisk", "list"], env=environment, capture_output=True, cwd=ROOT)
    assert ended.returncode == 1
    assert ended.stderr.startswith(b"runrisk cannot run with NUMBA_DISABLE_JIT")


@pytest.mark.parametrize(
    ("group", "files", "expected"),
    [
        ("0::/", {"cpu.max": "150000 100000"}, 1.5),
        ("0::/", {"cpu.max": "max 100000"}, math.inf),
        ("0::/pod/own", {"pod/cpu.max": "200000 100000", "pod/own/cpu.max": "max 100000"}, 2),
        ("3:cpu,cpuacct:/docker/abc", {"cpu/cpu.cfs_quota_us": "50000", "cpu/cpu.cfs_period_us": "100000"}, 0.5),
        ("3:cpu,cpuacct:/", {"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100000"}, math.inf),
        ("", {}, math.inf),
    ],
)
def test_a_containers_cpu_quota_is_read(tmp_path, group, files, expected):
    for name, text in {"proc/self/cgroup": group, **{f"sys/fs/cgroup/{name}": files[name] for name in files}}.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert cpu_quota(tmp_path) == expected
