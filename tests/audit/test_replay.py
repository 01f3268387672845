"""Issued documents are replayed, so they give away even someone who rebuilds every hash."""

import json
from datetime import date

import psycopg
import pytest

from ledger import Ledger
from tests.audit.ledgers import MARKET, MONTH, READING, Database, faults


def messages(vwem):
    return {(f["position"], f["check"]): f["message"] for f in vwem("audit", "--json", status=1).json()["faults"]}


def test_both_revisions_replay(vwem, adjusted):
    found = vwem("audit", MONTH, "--json").json()
    (month,) = found["months"]
    assert (found["passed"], found["position"], month["changed_since_issue"]) == (True, adjusted.adjusted, None)
    assert [(r["revision"], r["position"], r["invoices"], r["agrees"]) for r in month["revisions"]] == [
        (1, adjusted.imported, 6, True),
        (2, adjusted.corrected, 6, True),
    ]


def test_a_month_changed_since_its_issue_is_listed_and_is_no_fault(vwem, issued):
    vwem("import", vwem.files(other_charges="charge,plant,month,kind,amount\nC1,COAL,2026-09,fee,5000"))
    (line,) = vwem("audit", "--json").json()["months"][0]["changed_since_issue"]["lines"]
    assert (line["plant"], line["line"], line["change"]) == ("COAL", "other", 5000)

    gone = vwem.files(meter_readings="meter,date,interval,export_kwh,retract\nM-GAS,2026-09-10,1,,yes")
    vwem("import", gone, "--reason", "wrong meter")
    assert "facts are missing" in vwem("audit").out


def test_next_month_s_facts_are_no_change(vwem, issued):
    vwem("import", vwem.files(parameters="name,subject,valid_from,value\ncontract_price,COAL,2026-10-01,1200"))
    assert vwem("audit", "--json").json()["months"][0]["changed_since_issue"] is None


def test_an_edited_reading_under_a_rebuilt_chain(vwem, issued):
    database = Database(vwem)
    invoice = database.find("GAS-CO-000001")
    database.edit(database.find(READING), b"25000", b"25100")
    database.rebuild_chain()
    found = messages(vwem)
    assert f"at or before position {issued.imported}" in found[invoice, "document"]
    assert "line spot is 28,800,576,000 and replays as" in found[invoice, "replay"]
    assert "some period's figures" in found[issued.issued, "replay"]


def test_a_fact_that_the_engine_cannot_take_is_a_finding(vwem, issued):
    database = Database(vwem)
    database.edit(position := database.find(READING), b"[25000", b"[" + b"9" * 30)
    found = messages(vwem)
    assert set(found) == {(position, "chain"), (issued.imported + 1, "replay")}
    assert "cannot be replayed" in found[issued.imported + 1, "replay"]


def test_an_altered_invoice_under_a_rebuilt_chain(vwem, issued):
    database = Database(vwem)
    database.edit(position := database.find("GEN-000001"), b"85248000000", b"85248000001")
    database.rebuild_chain()
    found = messages(vwem)
    assert set(found) == {(position, "document"), (position, "replay")}
    assert "line rsmp is 85,248,000,001 and replays as 85,248,000,000" in found[position, "replay"]


@pytest.mark.parametrize("change", [{"serial": 7}, {"buyer": "PC"}])
def test_an_altered_invoice_with_a_new_digest(vwem, issued, change):
    database = Database(vwem)
    database.reseal(position := database.find("GEN-000001"), **change)
    database.rebuild_chain()
    assert faults(vwem("audit", "--json", status=1))[0] == (position, "replay")


def test_an_unknown_engine_version(vwem, issued):
    database = Database(vwem)
    for position in range(issued.imported + 1, issued.issued + 1):
        database.reseal(position, engine_version=99)
    database.rebuild_chain()
    assert "engine version 99" in messages(vwem)[issued.imported + 1, "replay"]


def test_a_statement_cut_off_from_its_invoices(vwem, issued):
    Database(vwem).cut_after(issued.issued - 1)
    assert "also gives the statement of 2026-09" in messages(vwem)[issued.issued - 1, "replay"]


def test_a_cause_s_amount_and_positions_are_replayed_and_its_words_are_not(vwem, adjusted):
    database = Database(vwem)
    position = database.find("GEN-000002")
    (cause,) = json.loads(database.state(position).split(b"\n")[3])["causes"]
    for change, status in (({"facts": ["in other words"]}, 0), ({"amount": 1}, 1), ({"first_position": 2}, 1)):
        database.reseal(position, causes=[cause | change])
        database.rebuild_chain()
        assert set(faults(vwem("audit", "--json", status=status))) == ({(position, "replay")} if status else set())


def test_provisional_invoices_replay_and_so_does_the_statement_after_them(imported, ledger):
    ledger.issue_provisional(MONTH, date(2026, 10, 20), ["COAL"])
    ledger.issue_provisional(MONTH, date(2026, 10, 21))
    ledger.issue(MONTH, date(2026, 10, 25))
    found = ledger.audit()
    assert found.passed
    assert [revision.revision for revision in found.months[0].revisions] == [None, None, 1]


def test_a_published_statement_and_its_signed_acceptance(vwem, imported, ledger):
    digits = vwem("keygen", key := vwem.folder / "gen.key").out.strip()
    vwem("import", vwem.files(signing_keys=f"participant,valid_from,public_key\nGEN,2026-01-01,{digits}"))
    ledger.publish_statements("2026-09-10", date(2026, 9, 14), ["GEN"])
    ledger.accept_statement("2026-09-10", "GEN", date(2026, 9, 15), private_key=key.read_bytes())
    accepted, database = ledger.position(), Database(vwem)
    vwem("export", MONTH, bundle := vwem.folder / "month.zip")
    assert vwem("verify", bundle, "--json").json()["months"][0]["statements"] == 1

    database.edit(database.find("M-COAL|2026-09-10"), b"74000", b"74001")
    database.edit(accepted, b'"on":"2026-09-15"', b'"on":"2026-09-16"')
    database.rebuild_chain()
    assert list(messages(vwem)) == [(accepted - 1, "document"), (accepted - 1, "replay"), (accepted, "document")]


def test_months_replayed_by_workers_give_the_same_audit(vwem, issued, ledger):
    october = {
        path.stem: "\n".join([header, *(row.replace("2026-09-", "2026-10-") for row in rows), *last])
        for path in (MARKET / "input").iterdir()
        for header, *rows in [path.read_text(encoding="utf-8").splitlines()]
        if (last := [row.replace("2026-09-30", "2026-10-31") for row in rows if "2026-09-30" in row])
    }
    vwem("import", vwem.files(**october))
    ledger.issue("2026-10", date(2026, 11, 15))
    alone = ledger.audit()
    assert alone.passed
    assert [month.month for month in alone.months] == ["2026-09", "2026-10"]
    assert ledger.audit(workers=2) == alone


def test_an_edit_on_postgresql(issued, ledger, postgres):
    ledger.copy_to(url := postgres.new_database())
    with Ledger(url) as copy:
        assert copy.audit() == ledger.audit()
        with psycopg.connect(url) as connection:
            connection.execute("ALTER TABLE market_events DISABLE TRIGGER USER")
            connection.execute("UPDATE market_events SET state = state || ' '::bytea WHERE id = 100")
        assert [fault.position for fault in copy.audit().faults] == [100]


def test_the_report_states_the_faults(vwem, issued):
    from python_calamine import CalamineWorkbook

    Database(vwem).sql("DELETE FROM market_events WHERE id = 100")
    vwem("audit", "--report", report := vwem.folder / "audit.xlsx", "--lang", "en", status=1)
    rows = [
        [cell for cell in row if cell] for row in CalamineWorkbook.from_path(report).get_sheet_by_index(0).to_python()
    ]
    assert ["100", "the event was removed"] in rows
    assert any(row[:1] == ["Result"] and row[1].startswith("Failed") for row in rows)
