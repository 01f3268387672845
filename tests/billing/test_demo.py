import re
import shlex
import shutil
from pathlib import Path

import pytest

from api.cli.local.demo import things_to_try
from api.demo.folder import DemoFolder
from api.demo.story import play_demo
from ledger import Ledger

FIGURES = {"number", "lines", "total", "issued_on"}


@pytest.fixture(scope="module")
def played(tmp_path_factory):
    folder = tmp_path_factory.mktemp("demo")
    return DemoFolder(folder), list(play_demo(folder))


def test_the_commands_that_it_shows_do_what_it_tells(played, vwem, ledger):
    folder, scenes = played
    for command in (command for scene in scenes for command in scene.commands if command[0] not in ("settle", "audit")):
        vwem(*command)
    with Ledger(folder.ledger) as demo:
        told, done = ([i.model_dump(include=FIGURES) for i in each.invoices()] for each in (demo, ledger))
        assert told == done
        (won,) = (i for i in demo.invoices() if any("DSP-0001" in cause.reason for cause in i.causes))
        assert won.lines == {"rc": demo.dispute("DSP-0001").opened.amount}


def test_the_things_to_try_work(played, vwem):
    vwem.location = played[0].ledger
    assert all(vwem(*command).out for command in things_to_try(vwem.folder))


def test_the_operators_page_runs_as_printed(played, vwem, monkeypatch):
    page = (Path(__file__).parents[2] / "docs" / "operator.md").read_text(encoding="utf-8")
    shutil.copy(played[0].ledger, vwem.location)
    monkeypatch.chdir(vwem.folder)
    assert all(vwem(*shlex.split(line)).out for line in re.findall(r"^vwem (.*)", page, re.MULTILINE))
    names = [path.relative_to("outbox").as_posix() for path in Path("outbox").rglob("*.xlsx")]
    assert "KH-DETMAY/statement-KH-DETMAY-2026-09.xlsx" in names
    assert any(name.startswith("KH-DETMAY/invoice-") for name in names)


def test_the_auditors_page_runs_as_printed(played, vwem, monkeypatch):
    page = (Path(__file__).parents[2] / "docs" / "auditor.md").read_text(encoding="utf-8")
    shutil.copy(played[0].ledger, vwem.location)
    monkeypatch.chdir(vwem.folder)
    monkeypatch.setattr("api.server.running.serve", lambda *_: None)
    lines = re.findall(r"^vwem (.*)", page, re.MULTILINE)
    printed = {line.split()[0]: vwem(*shlex.split(line)).out for line in lines}
    assert "DSP-0001" in printed["story"]
    assert "It agrees with the head held outside it" in printed["audit"]
    assert Path("audit.pdf").read_bytes().startswith(b"%PDF")


def test_it_starts_afresh_and_touches_nothing_else(vwem):
    folder = DemoFolder(vwem.folder / "demo")
    folder.clear()
    folder.ledger.write_text("an earlier run")
    notes = folder.write("notes.txt", "mine")
    assert "10. Audit" in vwem("demo", "--dir", folder.path).out
    assert notes.read_text() == "mine\n"
    assert not vwem.location.exists()


def test_it_refuses_a_folder_that_is_not_its_own(vwem):
    (vwem.folder / "demo.db").write_text("mine")
    assert "--dir" in vwem("demo", "--dir", vwem.folder, status=2).err
    assert (vwem.folder / "demo.db").read_text() == "mine"
