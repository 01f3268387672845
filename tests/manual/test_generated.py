from domain.facts.parameters import PARAMETERS
from tests.manual.generated import DOCS, PART, PARTS, afresh


def test_the_generated_parts_are_current():
    pages = {page.name: page.read_text(encoding="utf-8") for page in DOCS.rglob("*.md")}
    assert {found[2] for text in pages.values() for found in PART.finditer(text)} == set(PARTS)
    assert [name for name, text in pages.items() if afresh(text) != text] == [], "run python -m tests.manual.generated"


def test_every_parameter_is_explained():
    text = "".join((DOCS / "reference" / page).read_text(encoding="utf-8") for page in ("tables.md", "rules.md"))
    assert [name for name in PARAMETERS if f"`{name}`" not in text] == []
