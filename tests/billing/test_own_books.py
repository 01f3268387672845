"""A participant sees and records only its own books."""

import pytest
from fastapi.testclient import TestClient

from api.server.application import create_app
from tests.billing.markets import INVOICE

NUMBERS = f"invoice,einvoice_number,einvoice_date\n{INVOICE},42,2026-07-01\n".encode()


@pytest.fixture
def client(issued, ledger):
    app = create_app(ledger)

    def of(party):
        token = ledger.create_token("participant", party)
        return TestClient(app, base_url="http://testserver/api/v1", headers={"Authorization": f"Bearer {token}"})

    return of


def test_a_participant_reads_only_its_own_books(client):
    seller = client("GEN")
    stranger = client("OTHER")
    for task in ("journal", "revenue", "vat", "confirmation"):
        query = {"span": "2026-07"} | ({"other": "SB"} if task == "confirmation" else {})
        assert ("HYD" if task == "revenue" else INVOICE) in seller.get(task, params=query).text
        assert stranger.get(task, params=query | {"party": "GEN"}).status_code == 403
        own = stranger.get(task, params=query)
        assert own.status_code == 200 and "GEN" not in own.text and "HYD" not in own.text
    assert "'HYD'" not in stranger.get("confirmation", params={"span": "2026-07", "other": "HYDD"}).text
    assert seller.get("confirmation", params={"span": "2026", "other": "SB", "format": "pdf"}).content[:4] == b"%PDF"


def test_only_the_seller_waives_numbers_maps_and_closes_for_itself(client, ledger):
    clients = {party: client(party) for party in ("SB", "OTHER", "GEN")}
    requests = {
        "waive": {"json": {"number": INVOICE, "reason": "Goodwill"}},
        "einvoices": {"files": {"file": ("numbers.csv", NUMBERS)}},
        "einvoice": {"json": {"number": INVOICE, "einvoice_number": "43", "date": "2026-07-01", "reason": "Mistyped"}},
        "map-account": {"json": {"standard_account": "511", "own_account": "5112", "party": "GEN"}},
        "close": {"json": {"month": "2026-07", "party": "GEN"}},
    }
    for task, sent in requests.items():
        before = ledger.head()
        assert {clients[party].post(task, **sent).status_code for party in ("SB", "OTHER")} <= {403, 404}, task
        assert ledger.head() == before
        assert clients["GEN"].post(task, **sent).status_code == 200, task
        assert ledger.head() != before
    logs = {party: each.get("events", params={"limit": 1000}).text for party, each in clients.items()}
    assert [party for party, log in logs.items() if "BooksClosed" in log or "AccountMapped" in log] == ["GEN"]
    assert [party for party, log in logs.items() if "EInvoiceNumbered" in log] == ["SB", "GEN"]


def test_a_table_of_numbers_is_no_way_to_import_other_facts(client, ledger):
    seller = client("GEN")
    before = ledger.head()
    reading = b"meter,date,interval,export_kwh\nM1,2026-09-01,1,5\n"
    assert seller.post("einvoices", files={"file": ("numbers.csv", reading)}).status_code == 422
    assert ledger.head() == before
