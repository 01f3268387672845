"""A month's story, on a market whose charges before and after one correction were worked by hand."""

import csv
import shutil
from collections import Counter
from datetime import date
from io import BytesIO
from pathlib import Path

import pytest
from python_calamine import CalamineWorkbook

from api.readers import read_files, read_uploads
from ledger import Ledger
from ledger.auditing.story import story

SCENARIO = Path(__file__).parents[1] / "scenarios" / "corrected-meter-reaches-everyone"
MONTH = "2026-09"


def by_account(folder):
    amounts = Counter()
    for row in csv.DictReader((SCENARIO / folder / "charges.csv").read_text("utf-8").splitlines()):
        amounts[row["seller"], row["buyer"], row["plant"]] += int(row["amount"])
    return amounts


BEFORE, AFTER = by_account("expected"), by_account("expected-corrected")
CHANGES = [AFTER[account] - BEFORE[account] for account in BEFORE]


def record(ledger, text, reason=""):
    ledger.record(read_uploads([("rows.csv", text.encode())], ledger), reason)


def looks(ledger, ground):
    return [look for look in story(ledger.context, MONTH).looks if ground in look.grounds]


@pytest.fixture(scope="module")
def recorded(tmp_path_factory):
    with Ledger(tmp_path_factory.mktemp("story") / "ledger.db", recorder="clerk") as ledger:
        ledger.record(read_files([SCENARIO / "input"], ledger))
    return ledger.location


@pytest.fixture
def month(recorded, vwem):
    with Ledger(shutil.copy(recorded, vwem.location), recorder="clerk") as ledger:
        yield ledger


def test_a_correction_between_two_issues_from_the_ledger_and_from_its_bundle(month, vwem):
    record(month, "date,working\n2026-11-24,no")
    month.issue(MONTH, date(2026, 10, 28))  # the thirteenth working day was 19 October
    month.acting_as("GEN").record(read_files([SCENARIO / "correction"], month), "Meter test")
    month.create_token("auditor")  # no bundle holds it, though it follows the correction
    month.issue(MONTH, date(2026, 10, 29))
    told = vwem("story", MONTH, "--json").json()
    assert [(each["kind"], each["net"]) for each in told["chapters"]] == [
        ("issue", sum(BEFORE.values())),
        ("change", sum(CHANGES)),
        ("issue", sum(CHANGES)),
    ]
    assert [told["chapters"][1][name] for name in ("recorder", "reason", "gainer")] == ["GEN", "Meter test", "GEN"]
    found = [(look["grounds"], look["at_stake"]) for look in told["looks"]]
    grounds = ["after_the_final_statement", "recorded_by_the_party_who_gains", "forced_with_a_reason"]
    assert (grounds, sum(map(abs, CHANGES))) in found
    valued = [amount for _, amount in found if amount is not None]
    assert valued == sorted(valued, reverse=True)
    assert (["missed_deadline"], sum(map(abs, BEFORE.values()))) in found

    month.export(MONTH, bundle := vwem.folder / "bundle.zip")
    vwem.location = bundle
    assert vwem("story", MONTH, "--json").json() == told
    vwem("audit", "--report", report := vwem.folder / "report.xlsx", "--lang", "en")
    cells = str(CalamineWorkbook.from_filelike(BytesIO(report.read_bytes())).get_sheet_by_index(0).to_python())
    assert all(part in cells for part in ("Scope", "Method", "Meter test", "What was not checked", "No head held"))


def test_a_correction_after_a_days_final_statement(month):
    month.publish_statements("2026-09-15", date(2026, 9, 19))
    month.publish_statements("2026-09-15", date(2026, 9, 23), final=True)  # due on D+6
    month.record(read_files([SCENARIO / "correction"], month), "Meter test")
    (look,) = looks(month, "after_the_final_statement")
    assert look.grounds == ("after_the_final_statement", "forced_with_a_reason")
    assert look.at_stake >= 4_000 * 800  # the 4,000 kWh, at no less than the plant's bid
    assert any("2026-09-15" in str(look.what) for look in looks(month, "missed_deadline"))


def test_an_estimate_is_listed_until_its_interval_is_read(month):
    record(month, "meter,date,interval,export_kwh,retract\nM-COAL,2026-09-03,5,,yes", "Lost")
    month.estimate("2026-09-03")
    fmp = month.rows("2026-09-03", "prices")[2]["fmp"]
    assert [look.at_stake for look in looks(month, "estimate_in_use")] == [74_000 * fmp]
    record(month, "meter,date,interval,export_kwh\nM-COAL,2026-09-03,5,74000", "Found")
    assert looks(month, "estimate_in_use") == []


def test_an_interpretation_is_worth_what_the_default_would_change(month):
    """The plant has one unit, so it does not matter whether Qdu is worked by unit or by plant."""
    record(month, "name,subject,valid_from,value\nreading_qdu,,2026-01-01,plant")
    (look,) = looks(month, "other_interpretation")
    assert (str(look.what), look.at_stake) == ("reading_qdu is plant, and the default is unit.", 0)
