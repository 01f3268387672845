"""Which months need adjusting, and the dates that an issue may have."""

import re
from datetime import date, timedelta

import pytest

from ledger import Ledger
from tests.dependencies.coal_plant import FAILED_START, JULY, JUNE, files


def named(output):
    found = re.search(r"months already issued: ([-0-9, ]+)\.", output.err)
    return found[1].split(", ") if found else []


def drifts(vwem):
    return {month["month"]: month["changed_since_issue"] for month in vwem("audit", "--json").json()["months"]}


@pytest.mark.parametrize(
    ("table", "rows", "months"),
    [
        ("parameters", ["contract_price,P,2019-06-16,1100"], [JUNE, JULY]),
        ("parameters", ["contract_price,P,2019-08-01,1100"], []),
        ("parameters", ["payment_days,,2019-01-01,45"], []),
        ("plants", ["P,Plant,NEW,coal,direct,single_buyer,2019-06-16"], [JUNE, JULY]),
        ("events", ["T,test,P,2019-08-10 10:00,2019-08-10 12:00"], [JUNE]),
        ("outages", FAILED_START, [JUNE, JULY]),
        ("other_charges", ["C,P,2019-07,tax,5"], [JULY]),
    ],
)
def test_an_import_names_the_months_by_old_dates_and_new(issued, table, rows, months):
    assert named(issued("import", files(issued, **{table: rows}), "--reason", "late")) == [*map(str, months)]
    with Ledger(issued.location) as ledger:
        assert [found.month for found in ledger.months_to_adjust()] == months


def test_a_failed_start_is_worth_the_hours_that_it_adds_to_the_month_before(issued):
    issued("import", files(issued, outages=FAILED_START))
    with Ledger(issued.location) as ledger:
        # 38 hours from 29 June at 10:00, and 20 hours of 1 July.
        assert [found.net for found in ledger.months_to_adjust()] == [-38 * 300_000, -20 * 300_000]
        ledger.issue(JUNE)
        assert [found.month for found in ledger.months_to_adjust()] == [JULY]


def test_a_vat_correction_is_previewed_and_flagged(issued):
    july = 744 * 2_300_000 * 2 // 100
    rate = files(issued, parameters=["vat_rate,,2019-07-01,0.08"])
    preview = issued("import", rate, "--dry-run")
    assert f"-{july:,}" in preview.out and "No charge" not in preview.out
    assert named(preview) == named(issued("import", rate)) == ["2019-07"]
    found = drifts(issued)
    assert found["2019-06"] is None
    assert ([vat["change"] for vat in found["2019-07"]["vat"]], found["2019-07"]["lines"]) == ([-july], [])


def test_a_month_that_can_no_longer_be_issued_is_named_apart(issued):
    withdrawn = issued.files(meter_readings="meter,date,interval,export_kwh,retract\nM,2019-06-03,1,1000,yes")
    output = issued("import", withdrawn, "--reason", "wrong meter")
    assert named(output) == [] and "2019-06 cannot be issued again" in output.err


def test_an_issue_more_than_a_year_ahead_is_refused(issued):
    issued("import", files(issued, other_charges=["C,P,2019-07,tax,5"]))
    position = issued.position()
    refused = issued("issue", JULY, "--date", date.today() + timedelta(days=370), status=2)
    assert "more than a year after today" in refused.err and issued.position() == position


def test_a_month_that_was_dated_far_ahead_can_still_be_adjusted(issued, monkeypatch):
    far = date(2091, 7, 15)
    issued("import", files(issued, other_charges=["C,P,2019-07,tax,5"]))
    with monkeypatch.context() as patch:
        patch.setattr("ledger.context.market_today", lambda: far)
        issued("issue", JULY)
    issued("import", files(issued, other_charges=["D,P,2019-07,tax,5"]))
    issued("issue", JULY, "--date", far)
    assert issued("invoices", JULY, "--json").json()[-1]["issued_on"] == str(far)


def test_dates_run_forward_in_a_month_and_get_a_notice_across_months(issued):
    issued("import", files(issued, parameters=["contract_price,P,2019-06-16,1100"]))
    assert "against their dates" not in issued("issue", JUNE, "--date", "2019-12-01").err
    issued("import", files(issued, other_charges=["C,P,2019-06,tax,5"]))
    assert "2019-12-01" in issued("issue", JUNE, "--date", "2019-08-16", status=2).err
    assert "against their dates" in issued("issue", JULY, "--date", "2019-08-16").err
