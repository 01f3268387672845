"""Dates and repeats that are probably mistakes."""

from datetime import date, timedelta

from ledger import Ledger
from tests.billing.markets import INVOICE, reading, refused

SOON, FAR = (date.today() + timedelta(days=days) for days in (30, 400))
CLAIM = ("dispute", "open", INVOICE, "--by", "SB", "--amount", 1, "--reason", "High")
START = ("event", "declare", "E1", "--kind", "paid_start", "--subject")


def test_a_step_more_than_a_year_ahead_is_refused_and_a_nearer_one_is_noticed(issued):
    event = (*START, "HYD", "--start", "2026-06-10 01:00")
    for step in (("pay", INVOICE, 1000), CLAIM, event):
        assert "more than a year" in refused(issued, *step, "--date", FAR)
        assert f"dated {SOON}, which is after today" in issued(*step, "--date", SOON).err
    assert "more than a year" in refused(issued, "dispute", "withdraw", "DSP-0001", "--date", FAR)
    assert "more than a year" in refused(issued, "statements", "publish", "2026-06-10", "--date", FAR)


def test_a_future_payment_is_listed_blocks_no_true_one_and_can_be_reversed(issued):
    issued("pay", INVOICE, 1000, "--date", SOON)
    slip = issued.position()
    assert str(SOON) in issued("balance", INVOICE).out
    assert "is overpaid" in issued("pay", INVOICE, 1_584_000_000, "--date", "2026-07-31").err
    issued("reverse", slip, "--reason", "Mistyped")
    assert issued("balance", INVOICE, "--date", SOON, "--json").json() == {"principal": 0, "interest": 0}


def test_a_repeated_payment_is_recorded_with_a_notice(issued):
    assert not issued("pay", INVOICE, 1000, "--date", "2026-07-20").err
    first = issued.position()
    assert not issued("pay", INVOICE, 1000, "--date", "2026-07-21").err
    assert f"Payment {first} on {INVOICE} has the same" in issued("pay", INVOICE, 1000, "--date", "2026-07-20").err


def test_a_paid_start_with_no_price_is_noticed(issued):
    start = (*START, "HYD", "--start", "2026-06-10 01:00", "--date", "2026-06-11")
    assert "has no price" in issued(*start).err
    assert "has no price" not in issued(*start, "--price", 5).err


def test_a_stray_reading_is_noticed_and_is_not_the_last_day_read(issued):
    assert "dated after today" in issued("import", reading(issued, 5, FAR)).err
    issued("import", reading(issued, 5, "2026-09-05"))
    retraction = issued.files(meter_readings="meter,date,interval,export_kwh,retract\nM1,2026-09-05,1,5,yes")
    issued("import", retraction, "--reason", "Mistyped")
    with Ledger(issued.location) as ledger:
        assert ledger.last_day_read() == date(2026, 8, 31)
