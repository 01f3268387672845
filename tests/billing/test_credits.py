"""June is 1,584,000,000 đ, due on 31 July. July is 1,636,800,000 đ. A day's interest is 0.02%."""

from datetime import date

from tests.billing.markets import ADJUSTMENT, INVOICE, owed, reading, refused

JUNE = 1_584_000_000
JULY = 1_636_800_000
THIRD = "GEN-000003"


def other_charge(vwem, amount):
    return vwem.files(other_charges=f"charge,plant,month,kind,amount\nC1,HYD,2026-06,tax,{amount}")


def adjust_by(vwem, amount, on):
    vwem("import", other_charge(vwem, amount), "--reason", "Agreed")
    vwem("issue", "2026-06", "--date", on)


def total(vwem, day):
    return sum(row["total"] for row in vwem("balances", "--date", day, "--json").json())


def to_pay(ledger, day):
    return [(duty.about, duty.amount) for duty in ledger.duties(on=day) if duty.kind == "pay"]


def win_a_dispute(vwem, ledger, paid, paid_on):
    """SB is right that 1,000 kWh were never metered: 1,100,000 đ with VAT."""
    claim = ("--by", "SB", "--amount", 1_100_000, "--reason", "Misread", "--propose", reading(vwem, 0))
    vwem("dispute", "open", INVOICE, *claim, "--date", "2026-07-20")
    ledger.pay(INVOICE, paid, paid_on)
    ledger.resolve_dispute("DSP-0001", "upheld", date(2026, 8, 20))
    ledger.issue("2026-06", date(2026, 8, 20))


def test_the_winner_of_a_dispute_is_not_chased_and_pays_no_interest(issued, ledger):
    win_a_dispute(issued, ledger, JUNE - 1_100_000, date(2026, 7, 31))
    assert [owed(issued, "2026-12-01", number) for number in (INVOICE, ADJUSTMENT)] == [(1_100_000, 0), (-1_100_000, 0)]
    assert to_pay(ledger, date(2026, 12, 1)) == []
    assert ledger.balance(INVOICE, date(2026, 12, 1)).days_overdue == 0
    ledger.issue("2026-07", date(2026, 9, 1))
    assert "1,100,000 đ of GEN-000002 is set against GEN-000001" in issued("offset", THIRD).out
    assert [(each.invoice.number, each.total) for each in ledger.balances(on=date(2026, 10, 1))] == [(THIRD, JULY)]


def test_interest_that_was_paid_and_is_no_longer_owed_goes_to_the_next_invoice(issued, ledger):
    win_a_dispute(issued, ledger, JUNE + 3_168_000, date(2026, 8, 10))  # ten days late
    assert owed(issued, "2026-08-20") == (-2_200, 0)  # ten days on 1,100,000
    assert owed(issued, "2026-08-20", ADJUSTMENT) == (-1_100_000, -2_200)  # from when it was paid
    ledger.issue("2026-07", date(2026, 8, 20))
    assert [owed(issued, "2026-08-20", number) for number in (INVOICE, THIRD)] == [(0, 0), (JULY - 2_200, 0)]


def test_an_amount_taken_back_before_it_fell_due_bears_no_interest(issued, ledger):
    adjust_by(issued, -100_000_000, "2026-07-20")
    ledger.pay(INVOICE, JUNE - 110_000_000, date(2026, 7, 31))
    assert owed(issued, "2026-12-01") == (110_000_000, 0)
    assert total(issued, "2026-12-01") == 0


def test_a_later_credit_covers_from_its_own_date_and_only_its_own_part(issued, ledger):
    adjust_by(issued, -100_000_000, "2026-08-10")
    assert owed(issued, "2026-08-20") == (JUNE, 3_168_000 + 2_948_000)  # ten days on all, and ten on 1,474,000,000
    (row,) = issued("balances", "--date", "2026-08-20", "--json").json()
    assert (row["bands"]["not_due"], row["bands"]["days_1_30"]) == (0, 1_474_000_000)


def test_a_credit_that_was_partly_refunded_stays_in_the_request(issued, ledger):
    adjust_by(issued, -100_000_000, "2026-07-20")
    ledger.pay(INVOICE, JUNE, date(2026, 7, 21))
    ledger.issue("2026-07", date(2026, 8, 3))
    ledger.pay(ADJUSTMENT, 40_000_000, date(2026, 8, 10))
    assert ledger.payment_request(THIRD).total == ledger.offset(THIRD).total == JULY - 70_000_000
    assert owed(issued, "2026-12-01", ADJUSTMENT) == (0, 0)


def test_a_reversed_payment_is_asked_for_again_and_is_no_interest(issued, ledger):
    adjust_by(issued, 100_000_000, "2026-07-20")
    payment = ledger.pay(ADJUSTMENT, 40_000_000, date(2026, 7, 25))
    ledger.issue("2026-07", date(2026, 8, 3))
    ledger.offset(THIRD)
    ledger.reverse_payment(payment, "Another invoice's")
    request = ledger.payment_request(THIRD)
    assert [(each.principal, each.interest, each.recorded) for each in request.offsets] == [
        (70_000_000, 0, True),
        (40_000_000, 0, False),
    ]
    assert request.total == ledger.offset(THIRD).total == JULY + 110_000_000


def test_one_transfer_pays_the_oldest_first_and_is_reversed_whole(issued, ledger):
    ledger.issue("2026-07", date(2026, 8, 3))
    july = "GEN-000002"
    paid = issued("pay", july, 2_000_000_000, "--also", INVOICE, "--date", "2026-08-10", "--json").json()
    assert owed(issued, "2026-08-10") == (0, 0)
    assert owed(issued, "2026-08-10", july) == (JULY + JUNE + 3_168_000 - 2_000_000_000, 0)
    assert [each.debit for each in ledger.journal("GEN", "2026-08") if each.account == "112"] == [2_000_000_000]
    ledger.reverse_payment(paid["position"] + 1, "Bounced")
    assert total(issued, "2026-08-10") == JUNE + 3_168_000 + JULY


def test_what_is_left_over_is_a_credit_that_earns_nothing_and_can_be_refunded(issued, ledger):
    assert "--credit" in refused(issued, "pay", INVOICE, JUNE + 500, "--date", "2026-07-10")
    issued("pay", INVOICE, JUNE + 500, "--credit", "--date", "2026-07-10")
    assert (owed(issued, "2026-09-01"), total(issued, "2026-09-01")) == ((0, 0), -500)
    assert "only 500" in refused(issued, "pay", INVOICE, -501, "--date", "2026-07-11")
    issued("pay", INVOICE, -200, "--date", "2026-07-11")
    ledger.issue("2026-07", date(2026, 9, 2))
    assert owed(issued, "2026-09-02", "GEN-000002") == (JULY - 300, 0)
    assert ledger.payment_request("GEN-000002").total == JULY - 300


def test_any_two_invoices_that_run_opposite_ways_can_be_set_off(issued, ledger):
    ledger.pay(INVOICE, JUNE, date(2026, 7, 2))
    ledger.issue("2026-07", date(2026, 8, 3))
    adjust_by(issued, -100_000_000, "2026-08-05")
    assert "do not owe each other" in refused(issued, "offset", INVOICE, THIRD, "--date", "2026-08-06")
    assert "do not owe each other" in refused(issued, "offset", "GEN-000002", THIRD, "--date", "2026-08-04")
    issued("offset", "GEN-000002", THIRD, "--date", "2026-08-06")
    assert [owed(issued, "2026-08-06", number) for number in ("GEN-000002", THIRD)] == [(JULY - 110_000_000, 0), (0, 0)]


def test_a_waiver_gives_up_interest_and_never_principal(issued):
    waive = ("--reason", "Goodwill", "--date")
    assert "no interest" in refused(issued, "waive", INVOICE, *waive, "2026-07-31")
    assert "at most 3,168,000" in refused(issued, "waive", INVOICE, 3_168_001, *waive, "2026-08-10")
    issued("waive", INVOICE, 168_000, *waive, "2026-08-10")
    assert owed(issued, "2026-08-10") == (JUNE, 3_000_000)
    issued("waive", INVOICE, *waive, "2026-08-10")
    assert owed(issued, "2026-08-11") == (JUNE, 316_800)


def test_a_waiver_closes_an_invoice_whose_principal_was_paid_late(issued, ledger):
    ledger.pay(INVOICE, JUNE, date(2026, 8, 10))
    ledger.waive(INVOICE, "Goodwill", on=date(2026, 9, 15))
    assert owed(issued, "2026-12-01") == (0, 0)


def test_a_waiver_of_interest_that_turns_out_not_to_be_owed_is_no_credit(issued, ledger):
    ledger.waive(INVOICE, "Goodwill", on=date(2026, 8, 10))
    ledger.pay(INVOICE, JUNE, date(2026, 7, 31))
    assert owed(issued, "2026-12-01") == (0, 0)


def test_a_credit_pays_its_own_invoice_when_a_reversal_opens_it_again(issued, ledger):
    bounced = ledger.pay(INVOICE, 300, date(2026, 7, 5))
    ledger.transfer([INVOICE], JUNE, date(2026, 7, 6), credit=True)
    ledger.reverse_payment(bounced, "Bounced")
    assert ledger.balances(on=date(2026, 12, 1)) == []
