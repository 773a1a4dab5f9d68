"""The code blocks of the README and the docs."""

import re
import shlex

import pytest
from support import ROOT

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
BLOCKS = [
    (page.name, *block)
    for page in PAGES
    if page.name != "adding-a-model.md"  # test_own_model.py follows that page step by step
    for block in re.findall(r"^```(\w*)\n(.*?)^```", page.read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL)
]


def blocks(language):
    return [pytest.param(text, id=name) for name, kind, text in BLOCKS if kind == language]


def commands(*programs, skipped=False):
    """Those that the tests run, or else those that a comment marks as not run."""
    lines = [line for _, kind, text in BLOCKS if kind == "sh" for line in text.splitlines()]
    split = [shlex.split(line, comments=True) for line in lines if ("# not run" in line) == skipped]
    return [words for words in split if words and (not programs or words[0] in programs)]
