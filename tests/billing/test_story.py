"""A trip, a failed restart reported late, a dispute, an adjustment and a payment, all worked by hand."""

from tests.billing.markets import ADJUSTMENT, INVOICE, coal_market, owed


def test_the_whole_story(vwem):
    log = vwem.files(outages="unit,time,status\nS1,2019-06-27 10:00,tripped\nS1,2019-06-29 16:00,returned")
    vwem("import", coal_market(vwem), log)
    vwem("issue", "2019-06", "--date", "2019-07-17")
    # 634 hours × 100,000 kWh × (1,000 + 100), and 720 hours × 80,000 kWh × (1,400 − 1,100); then 10% VAT.
    assert owed(vwem, "2019-07-17") == (95_722_000_000, 0)

    # The outage never ended, so Qc is 0 for the last 13 hours of June: 13 × 80,000 × 300 = 312,000,000 đ.
    late = vwem.files(outages="unit,time,status\nS1,2019-07-01 06:00,start_failed\nS1,2019-07-02 08:30,returned")
    claim = "--by", "SB", "--amount", 343_200_000, "--reason", "The restart failed", "--propose", late
    dispute = vwem("dispute", "open", INVOICE, *claim, "--date", "2019-07-25").out.strip()
    assert "-312,000,000" in vwem("dispute", "show", dispute).out
    assert "Nothing to issue" in vwem("issue", "2019-06", "--date", "2019-07-26").out
    vwem("dispute", "answer", dispute, "--text", "It did", "--date", "2019-07-30")
    vwem("dispute", "resolve", dispute, "--outcome", "upheld", "--date", "2019-08-01")

    vwem("issue", "2019-06", "--date", "2019-08-02")
    adjustment = vwem("invoices", "2019-06", "--json").json()[-1]
    assert (adjustment["lines"], adjustment["total"]) == ({"rc": -312_000_000}, -343_200_000)
    assert [dispute in cause["reason"] for cause in adjustment["causes"]] == [True]

    # Due on 16 August and paid ten days late: 0.2% on the 95,378,800,000 đ that the credit does not cover.
    assert owed(vwem, "2019-08-26") == (95_722_000_000, 190_757_600)
    assert owed(vwem, "2019-08-26", ADJUSTMENT) == (-343_200_000, 0)
    vwem("pay", INVOICE, 95_912_757_600, "--date", "2019-08-26")
    vwem("pay", ADJUSTMENT, 343_200_000, "--date", "2019-08-26")
    assert vwem("balances", "--json").json() == []
    vwem("audit")
