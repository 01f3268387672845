"""The list of articles leaves none out."""

import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]


@pytest.mark.parametrize(("text", "last"), [("C45", 135), ("D13", 55), ("D23", 53), ("D35", 12), ("N57", 31)])
def test_no_article_of_a_founding_text_is_left_out(text, last):
    lines = (ROOT / "docs/articles.md").read_text("utf-8").splitlines()
    listed = set()
    for line in (line for line in lines if line.startswith(f"| {text} |")):
        _, articles, _, state, code, _, lacking = (cell.strip() for cell in line.strip("|").split("|"))
        assert state in (("built", "partly") if code else ("not built", "not software")), line
        assert lacking or state != "partly", line
        for first, until in re.findall(r"(?:^|, )(\d+)(?:-(\d+))?", re.split("PPA|App", articles)[0]):
            listed.update(range(int(first), int(until or first) + 1))
    assert listed == set(range(1, last + 1))
