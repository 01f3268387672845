"""The parts of the manual that are made from the code. `python -m tests.manual.generated` writes them afresh.

Such a part stands between `<!-- generated: NAME -->` and `<!-- end -->`.
"""

import re
from pathlib import Path

from domain.engines import VERSIONS

DOCS = Path(__file__).parents[2] / "docs"
PART = re.compile(r"(<!-- generated: (\w+) -->\n).*?(<!-- end -->)", re.DOTALL)


def table(headings, rows):
    lines = [headings, ["---"] * len(headings), *rows]
    return "".join("| " + " | ".join(str(cell).replace("|", "\\|") for cell in line) + " |\n" for line in lines)


def versions():
    rows, earlier = [], 0
    for version in VERSIONS.values():
        for correction in version.corrections[earlier:]:
            years = ", ".join(name[-4:] for name in correction.rulebooks)
            rows.append([version.number, f"`{correction.name}`", correction.sentence, correction.article, years])
        earlier = len(version.corrections)
    return table(["Version", "Correction", "The rule as it now stands", "Law", "Rulebooks"], rows)


PARTS = {"versions": versions}


def afresh(text):
    return PART.sub(lambda found: found[1] + PARTS[found[2]]() + found[3], text)


if __name__ == "__main__":
    for page in DOCS.rglob("*.md"):
        page.write_text(afresh(page.read_text(encoding="utf-8")), encoding="utf-8", newline="\n")
