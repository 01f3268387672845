"""No command replaces a file that is not an earlier output of its own kind, and what we write reads back equal."""

import errno
import shutil
import subprocess
from pathlib import Path

import openpyxl
import pytest

from api.cli import run
from api.cli.shell import quoted
from api.layouts.formula_guard import without_guard
from api.writers.tables.csv_text import as_text
from ledger import Ledger
from tests.documents.reading import invoice, statement, text
from tests.documents.sunny import DAYS, record, sunny

INVOICE = "SUN-CO-000001"
COMMANDS = {
    "bundle.zip": ("export", "2026-09"),
    "invoice.pdf": ("invoice", INVOICE, "--form", "request", "--out"),
    "invoice.xlsx": ("invoice", INVOICE, "--form", "request", "--out"),
    "invoice.xml": ("invoice", INVOICE, "--out"),
    "statement.pdf": ("statement", "2026-09-01", "--for", "SUN", "--lang", "en", "--out"),
    "statement.xlsx": ("statement", "2026-09-01", "--for", "SUN", "--out"),
    "audit.xlsx": ("audit", "--workers", "1", "--report"),
    "journal.csv": ("journal", "2026-10", "--for", "SB", "--out"),
}


@pytest.fixture(scope="module")
def issued(new_vwem):
    vwem = sunny(new_vwem())
    vwem("issue", "2026-09", "--date", "2026-10-15")
    return vwem


@pytest.mark.parametrize("name", COMMANDS)
def test_a_command_replaces_an_empty_file_and_its_own_but_no_other(issued, name, tmp_path):
    (path := tmp_path / name).touch()
    issued(*COMMANDS[name], path)
    issued(*COMMANDS[name], path)
    shutil.copy(issued.location, path)
    assert "left as it is" in issued(*COMMANDS[name], path, status=2).err
    assert path.read_bytes() == issued.location.read_bytes()
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize("ending", ["pdf", "xlsx"])
def test_a_document_does_not_replace_one_of_another_kind(issued, ending):
    path = statement(issued, "2026-09-01", "SUN", ending=ending)
    assert "is not an invoice" in issued("invoice", INVOICE, "--out", path, status=2).err


def test_a_document_that_was_edited_or_signed_is_kept(issued):
    book, pdf, draft = (invoice(issued, INVOICE, ending=ending) for ending in ("xlsx", "pdf", "xml"))
    openpyxl.load_workbook(book).save(book)
    pdf.write_bytes(pdf.read_bytes() + b"\n40 0 obj<</Type/Sig>>endobj\n%%EOF")
    draft.write_bytes(draft.read_bytes().replace(b"</HDon>", b"<DSCKS><Signature/></DSCKS></HDon>"))
    for path in (book, pdf, draft):
        assert "left as it is" in issued("invoice", INVOICE, "--out", path, status=2).err


def test_results_replace_results_and_never_a_table_of_facts(issued, tmp_path):
    for _ in range(2):
        issued("settle", "2026-09-01", "--out", tmp_path / "results")
    (prices := tmp_path / "prices.csv").write_text(facts := "date,period,smp,can\n2026-09-01,1,1000,0\n")
    assert str(prices) in issued("settle", "2026-09-01", "--out", tmp_path, status=2).err
    assert prices.read_text() == facts and sorted(tmp_path.iterdir()) == [prices, tmp_path / "results"]


def test_a_blank_template_is_replaced_and_a_filled_one_is_not(vwem, tmp_path):
    for _ in range(2):
        vwem("template", folder := tmp_path / "blank")
    with (folder / "units.csv").open("a") as units:
        units.write("U2,P,100,1,1\n")
    assert "units.csv" in vwem("template", folder, status=2).err


def test_a_key_is_never_replaced_and_half_a_pair_is_never_written(vwem, tmp_path):
    vwem("keygen", key := tmp_path / "k.pem")
    vwem("keygen", key, status=2)
    key.unlink()
    vwem("keygen", key, status=2)
    assert not key.exists()


def test_nothing_is_recorded_if_the_report_cannot_be_written(vwem, tmp_path):
    sunny(vwem, days=DAYS[:1])
    record(vwem, "--reason", "Faulty", meter_readings=["meter,date,interval,export_kwh,retract", "M,2026-09-01,9,,yes"])
    before = vwem.position()
    assert "not a folder" in vwem("estimate", "2026-09-01", "--report", vwem.location / "r.xlsx", status=2).err
    assert vwem.position() == before
    for _ in range(2):
        vwem("estimate", "2026-09-01", "--report", tmp_path / "r.xlsx")
    assert vwem.position() > before


def test_a_read_only_folder_is_named_with_the_cause(issued, tmp_path, monkeypatch):
    def denied(path, **_):
        raise PermissionError(errno.EACCES, "Permission denied", str(path))

    monkeypatch.setattr(Path, "touch", denied)  # permissions do not bind an administrator
    for command in (("settle", "2026-09-01", "--out"), COMMANDS["journal.csv"]):
        told = issued(*command, tmp_path / "out.csv", status=2).err
        assert f"folder {tmp_path}: it is read-only" in told and ".part" not in told and "Excel" not in told


@pytest.mark.parametrize("name", ["=1+1", "'=1+1", "@x", "-A", "'a"])
def test_results_read_back_equal_whatever_the_id(vwem, name):
    assert without_guard(as_text(name)) == name and not as_text(name).startswith(("=", "@", "-"))
    sunny(vwem, owner=f"{name}o", plant=name, days=DAYS[:1])
    vwem("settle", "2026-09-01", "--out", results := vwem.files())
    assert vwem("reconcile", "2026-09-01", results / "charges.csv", "--json").json()["compared"] == 1
    vwem("reconcile", "2026-09-01", results / "plant_periods.csv")


def test_direction_controls_on_record_are_never_printed(vwem, ledger):
    sunny(vwem)
    seller = ledger.statement("2026-09-01", "SUN").registry.participants["SUN-CO"]
    with ledger.context.store.writing("clerk", "Re\u202enamed") as writer:
        writer.append(seller.model_copy(update={"name": "Gen\u202eera\u2066tor"}))
    vwem("issue", "2026-09", "--date", "2026-10-15")
    for ending in ("pdf", "xlsx"):
        assert "Generator (SUN-CO)" in text(invoice(vwem, INVOICE, "--form", "request", ending=ending))
    assert "<Ten>Generator</Ten>" in invoice(vwem, INVOICE, ending="xml").read_text("utf-8")
    assert "Generator" in vwem("history", "participants", "SUN-CO").out


def test_a_ledgers_name_may_begin_with_a_tilde_but_not_be_empty(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for name in ("~x.db", "ledger.db"):
        Ledger(name).close()
        assert (tmp_path / name).exists()
    assert run(["head", "--ledger", ""]) == 2
    assert "--ledger is empty" in capsys.readouterr().err


@pytest.mark.skipif(not shutil.which("sh"), reason="there is no POSIX shell")
@pytest.mark.parametrize("word", ["my$mk demo", "a\\b", "it's `x` !", "~a", "sổ cái"])
def test_a_printed_word_reaches_the_command_as_it_is(word):
    command = f"printf %s {quoted(word, on_windows=False)}"
    assert subprocess.run(["sh", "-c", command], capture_output=True, check=True).stdout.decode() == word


def test_windows_gets_double_quotes():
    words = ["C:\\demo\\a.db", "my demo\\", "50%x%"]
    assert [quoted(word, on_windows=True) for word in words] == [words[0], '"my demo\\\\"', '"50"^%"x"^%""']


def test_all_of_a_refusals_problems_can_be_listed(vwem):
    folder = vwem.files(prices="date,period,can\n" + "".join(f"day{row},1,5\n" for row in range(40)))
    assert "day39" not in vwem("import", folder, status=2).err
    assert "day39" in vwem("import", folder, "--all-problems", status=2).err
