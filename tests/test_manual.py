"""The manual's commands run, and what it points at exists."""

import re
import shlex
import shutil
from decimal import Decimal
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def block(page, language):
    return re.search(rf"```{language}\n(.*?)```", (ROOT / page).read_text("utf-8"), re.DOTALL)[1]


@pytest.fixture
def clone(vwem, monkeypatch):
    shutil.copytree(ROOT / "examples", vwem.folder / "examples")
    monkeypatch.chdir(vwem.folder)


def test_the_first_steps_run_as_written(vwem, clone):
    commands = block("README.md", "sh").splitlines()
    printed = "".join(vwem(*shlex.split(line, comments=True)[1:]).out for line in commands)
    assert "qdu = 18,000 kWh" in printed
    assert (vwem.folder / "statement.pdf").stat().st_size > 1000


@pytest.mark.parametrize(("page", "written"), [("plant.md", "letter.docx"), ("bat-dau-nhanh.md", "cong-van.docx")])
def test_a_plants_commands_find_the_three_errors(vwem, clone, page, written):
    commands = [shlex.split(line)[1:] for line in block(f"docs/{page}", "sh").splitlines()]
    printed = "".join(vwem(*words, status=int(words[0] == "reconcile")).out for words in commands)
    assert "3 differences. Theirs less ours is -28,284,000 đồng" in printed
    assert (vwem.folder / written).stat().st_size > 1000


def test_the_python_example_prints_what_its_comments_say(clone, capsys):
    script = block("docs/python.md", "python")
    exec(script, {})
    assert capsys.readouterr().out.splitlines() == re.findall(r"# (.*)", script)


def test_a_script_reads_a_period_table_in_exact_numbers(vwem, clone, ledger):
    vwem("import", "examples/one-plant")
    assert [ledger.rows("2019-06-03", table)[4]["qdd"] for table in ("unit_periods", "dispatch")] == [237_500] * 2
    assert {name: ledger.rows("2019-06-03", "prices")[0][name] for name in ("fmp", "k")} == {
        "fmp": Decimal(1100),
        "k": None,
    }


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_every_link_leads_to_a_file_and_its_heading():
    broken = []
    for page in PAGES:
        for path, anchor in re.findall(r"\]\(([^)#:]*)(?:#([^)]+))?\)", page.read_text("utf-8")):
            target = page.parent / path if path else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append((page.name, path, anchor))
    assert broken == []


def test_each_articles_function_and_test_exist():
    rows = re.findall(r"`(\S+):(\w+)` \| `(\S+)`", (ROOT / "docs/articles.md").read_text("utf-8"))
    assert len(rows) > 50
    for path, name, test in rows:
        assert re.search(rf"(def |class |^){name}\b", (ROOT / path).read_text("utf-8"), re.MULTILINE), (path, name)
        assert (ROOT / "tests" / test).exists(), test
