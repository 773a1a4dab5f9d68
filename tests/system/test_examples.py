"""The examples run, cell by cell, in a real Jupyter kernel."""

import re

import nbformat
import pytest
from nbclient import NotebookClient
from support import ROOT


def as_notebook(path):
    parts = re.split(r"^# %%(.*)\n", path.read_text(encoding="utf-8"), flags=re.MULTILINE)[1:]
    cells = [
        nbformat.v4.new_markdown_cell(re.sub(r"(?m)^# ?", "", text))
        if kind
        else nbformat.v4.new_code_cell(text.strip())
        for kind, text in zip(parts[::2], parts[1::2], strict=True)
    ]
    return nbformat.v4.new_notebook(cells=cells)


@pytest.mark.parametrize("path", sorted(ROOT.glob("examples/*.py")), ids=lambda path: path.stem)
def test_an_example_shows_a_table_and_a_chart(path, tmp_path):
    notebook = NotebookClient(as_notebook(path), timeout=600, resources={"metadata": {"path": tmp_path}}).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    shown = [output["data"] for output in outputs if "data" in output]
    assert any("<table" in each.get("text/html", "") for each in shown)
    assert any(each.get("application/vnd.plotly.v1+json", {}).get("data") for each in shown)
    assert [output["text"] for output in outputs if output.get("name") == "stderr"] == []
