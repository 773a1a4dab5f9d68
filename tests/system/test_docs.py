"""Every command and snippet in the docs runs, and every link leads somewhere."""

import itertools
import json
import re
import shutil
import subprocess

import pytest
from manual import BLOCKS, PAGES, blocks, commands
from support import (
    BIN,
    invented_balance_sheets,
    invented_country,
    invented_tfp_workbook,
    make_home,
    mock_publisher,
    require,
    serving,
    text_file,
)

from runrisk import cli
from runrisk.analysis.service.request import validate
from runrisk.data.sources import download
from runrisk.data.sources.paths import read_file


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """Holds the file that the examples call the reader's own."""
    rows = invented_country(80)
    (tmp_path / "mine.csv").write_bytes(text_file("date,gdp,leverage", rows))
    (tmp_path / "credit.csv").write_bytes(text_file("date,credit gap", [(date, value) for date, _, value in rows]))
    monkeypatch.chdir(tmp_path)
    return tmp_path


def test_no_block_escapes_these_tests():
    assert {kind for _, kind, _ in BLOCKS} <= {"sh", "python", "json", "csv", "diff", "nginx", "powershell"}
    # Those that install or serve are in test_docs_installs.py.
    assert {words[0] for words in commands()} <= {"runrisk", "curl", "make", "gunicorn", "pip", "export"}


@pytest.mark.parametrize(
    "words", [each for each in commands("runrisk") if each[1:] not in ([], ["worker"])], ids=" ".join
)
def test_runrisk_commands(words, folder, monkeypatch, request, capsys):
    if words[1:3] == ["data", "fetch"]:
        request.getfixturevalue("home")
    with mock_publisher(invented_balance_sheets() | {"dtfp": invented_tfp_workbook()}) as (publisher, _):
        monkeypatch.setattr(download, "FRED", publisher)
        monkeypatch.setattr(download, "FERNALD", f"{publisher}?id=dtfp")
        assert cli.main(words[1:]) == 0
    assert capsys.readouterr().out


@pytest.mark.parametrize("words", commands("runrisk", skipped=True), ids=" ".join)
def test_commands_too_slow_to_run_are_at_least_valid(words):
    settings = dict(value.split("=") for flag, value in itertools.pairwise(words) if flag == "--set")
    assert not validate(words[2], words[3], settings).unused


def test_curl_commands(folder):
    require(shutil.which("curl"), "curl is not on the PATH")
    with serving([BIN / "runrisk", "--port", "{port}"], make_home(folder / "home")) as (address, _):
        parameter = ""
        for words in commands("curl"):
            words = [word.replace("http://127.0.0.1:8050", address).replace("upload.ID", parameter) for word in words]
            reply = json.loads(subprocess.check_output([*words, "--fail", "--silent", "--noproxy", "*"]))
            parameter = reply.get("parameter", parameter)
    assert parameter


@pytest.mark.parametrize("code", blocks("python"))
def test_python_snippets(code, folder):
    names = {}
    exec(code, names)
    assert names["result"].summary if "result" in names else len(names["economy"].risky_steady_state)


@pytest.mark.parametrize("text", blocks("json"))
def test_the_json_example_has_a_results_parts(text):
    assert list(json.loads(text)) == ["summary", "tables", "warnings", "meta"]


@pytest.mark.parametrize("text", blocks("csv"))
def test_example_files_are_read(text, tmp_path):
    (tmp_path / "example.csv").write_text(text)
    assert [each.name for each in read_file(tmp_path / "example.csv").checked()] == text.split()[0].split(",")[1:]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings], target
