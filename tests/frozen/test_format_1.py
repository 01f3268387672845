"""A ledger, a bundle and a checkpoint that the first release wrote. They are never made again.

A coal plant makes 150,000 kWh an hour at SMP 900 and CAN 100, with 100,000 kWh contracted at 1200. February 2018 and
September 2026 are invoiced, and a day each of 2019 and 2025 has a final statement. In 2026 a buyer takes 160,000 kWh an
hour, and a factory uses 12,000, of which a solar farm supplies 10,000. Every input table has at least one row.
"""

import shutil
from datetime import date
from pathlib import Path

import pytest
from pypdf import PdfReader

from domain.catalogue import TABLES
from tests.postgres import postgres  # noqa: F401

HERE = Path(__file__).parent
SIGNED = ("--checkpoint", HERE / "format-1.json", "--public-key", HERE / "format-1.pub")
FEBRUARY, SEPTEMBER = 672, 720  # hours


def over(hours, **hourly):
    return {line: amount * hours for line, amount in hourly.items()}


COAL = {"rsmp": 150_000 * 900, "rc": 100_000 * (1200 - 1000)}
PROVISIONAL = 150_000 * 1200 * SEPTEMBER
FACTORY = {"cdn": 10_000 * 1000, "cdppa": 10_000 * 400, "ccl": 10_000 * 100, "cbl": 2_000 * 2000}
INVOICES = {
    "GEN-000001": ("original", over(FEBRUARY, **COAL, rcan=154_500 * 100)),  # capacity is the load and 3%
    "GEN-000002": ("provisional", {"provisional": PROVISIONAL}),
    "GEN-000003": ("adjustment", {**over(SEPTEMBER, **COAL, rcan=150_000 * 100), "provisional": -PROVISIONAL}),
    "GEN-000004": ("adjustment", {"other": 5_000_000}),  # a fee, won in a dispute
    "SB-000001": ("original", over(SEPTEMBER, spot=16_000 * 1000, bulk_supply=144_000 * 1500)),
    "PC-000001": ("original", over(SEPTEMBER, **FACTORY)),
    "PC-000002": ("adjustment", {"cbl": 1_000 * 2000}),  # one reading, corrected by 1,000 kWh
    "SUN-000001": ("original", over(SEPTEMBER, rc=10_000 * (1100 - 1000))),
    "SUN-000002": ("original", over(SEPTEMBER, rsmp=10_000 * 900, rcan=10_000 * 100)),
}


@pytest.fixture(autouse=True)
def frozen(vwem):
    shutil.copy(HERE / "format-1.db", vwem.location)


def test_it_passes_an_audit_against_its_checkpoint(vwem):
    said = vwem("audit", "--workers", 1, *SIGNED).out
    assert said.count("agrees\n") == 4 and "has changed" not in said


def test_it_passes_on_postgresql_too(vwem, postgres):  # noqa: F811
    vwem("copy", server := postgres.new_database())
    vwem.location = server
    assert vwem("audit", "--workers", 1, *SIGNED).out.count("agrees\n") == 4


def test_its_bundle_verifies(vwem):
    assert vwem("verify", HERE / "format-1.zip", *SIGNED).out.count("agrees\n") == 3


def test_every_event_is_read(ledger):
    events = [ledger.event(position).event for position in range(1, ledger.head().position + 1)]
    assert len({event.KIND for event in events} & set(TABLES)) == 64


def test_its_invoices_stand(ledger):
    assert {invoice.number: (invoice.kind, invoice.lines) for invoice in ledger.invoices()} == INVOICES


def test_its_balances_stand(ledger):
    balance = ledger.balance("SUN-000002", date(2026, 12, 1))
    # 7,920,000,000 with VAT, less 920,000,000 paid on the due date; then ten days at 0.02%.
    assert (balance.principal, balance.interest) == (7_000_000_000, 14_000_000)


def test_its_documents_print(vwem, tmp_path):
    vwem("invoice", "PC-000002", "--out", tmp_path / "invoice.pdf")
    vwem("statement", "2019-06-03", "--for", "COAL", "--out", tmp_path / "day.pdf")
    assert "2.200.000" in PdfReader(tmp_path / "invoice.pdf").pages[0].extract_text()
    assert "3.240.000.000" in PdfReader(tmp_path / "day.pdf").pages[0].extract_text()


def test_it_can_be_corrected_and_issued_again(vwem, ledger):
    late = vwem.files(meter_readings="meter,date,interval,export_kwh,import_kwh\n004,2026-09-16,21,0,6500")
    vwem("import", late, "--reason", "read again")
    [invoice] = ledger.issue("2026-09", date(2026, 12, 1)).invoices
    assert (invoice.number, invoice.lines) == ("PC-000003", {"cbl": 500 * 2000})
    vwem("audit", "--workers", 1, *SIGNED)
