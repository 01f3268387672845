"""A proposal against a record that moves on, and what is won by it."""

import pytest

from projections.billing import claims
from tests.billing.markets import ADJUSTMENT, INVOICE, owed, reading, refused

PARAMETER = "name,subject,valid_from,value\n"
OUTAGES = "unit,time,status,retract\n"
EVENTS = "event,kind,subject,start,end\n"


def propose(vwem, files, target=INVOICE, on="2026-07-10", reason="Our lender is calling the loan"):
    claim = ("--by", "GEN", "--amount", 1, "--reason", reason, "--date", on)
    return vwem("dispute", "open", target, *claim, "--propose", files).out.strip()


def uphold(name, *options):
    return "dispute", "resolve", name, "--outcome", "upheld", "--date", "2026-08-05", *options


def test_the_recorded_reason_holds_nobodys_words(issued):
    issued(*uphold(propose(issued, reading(issued, 2000)), "--note", "Their lender is right"))
    issued("issue", "2026-06", "--date", "2026-08-10")
    (cause,) = issued("invoices", "2026-06", "--json").json()[1]["causes"]
    assert cause["reason"] == "Dispute DSP-0001 upheld"


def test_upholding_does_not_undo_a_later_correction(issued):
    name = propose(issued, proposal := reading(issued, 500))
    issued("import", reading(issued, 700), "--reason", "Meter test")
    message = refused(issued, *uphold(name))
    for value in ("against export_kwh 1000", "on record export_kwh 700", "proposed export_kwh 500"):
        assert value in message
    assert issued("dispute", "show", name, "--json").json()["overtaken"]
    issued("dispute", "propose", name, proposal, "--date", "2026-07-11")
    assert "months already issued: 2026-06." in issued(*uphold(name)).err


def test_a_proposal_that_is_on_record_already_can_be_upheld(issued):
    name = propose(issued, reading(issued, 500))
    issued("import", reading(issued, 500), "--reason", "Meter test")
    assert "corrected no fact" in issued(*uphold(name)).err


@pytest.mark.parametrize(
    ("table", "on_record", "first", "second", "stands"),
    [
        ("outages", "", "S1,2019-06-29 10:00,returned,", "S1,2019-06-29 16:00,returned,", False),
        ("outages", "", "S1,2019-06-29 10:00,start_succeeded,", "S1,2019-06-29 16:00,returned,", False),
        ("outages", "", "S1,2019-06-29 10:00,returned,", "S1,2019-06-29 16:00,start_succeeded,", True),
        (
            "outages",
            "S1,2019-06-10 10:00,tripped,",
            "S1,2019-06-11 10:00,returned,",
            "S1,2019-06-29 16:00,returned,",
            True,
        ),
        (
            "events",
            "",
            "A,startup,S1,2019-06-10 01:00,2019-06-10 03:00",
            "B,startup,S1,2019-06-10 02:00,2019-06-10 04:00",
            False,
        ),
        (
            "events",
            "",
            "A,startup,S1,2019-06-10 01:00,2019-06-10 03:00",
            "B,startup,S1,2019-06-10 05:00,2019-06-10 06:00",
            True,
        ),
    ],
)
def test_two_disputes_over_one_occasion(market, table, on_record, first, second, stands):
    market("import", market.files(outages=f"{OUTAGES}S1,2019-06-27 10:00,tripped,\n{on_record}"))
    header = OUTAGES if table == "outages" else EVENTS
    names = [propose(market, market.files(**{table: header + row}), "2019-06") for row in (first, second)]
    market(*uphold(names[0]))
    assert market(*uphold(names[1]), status=None).status == (0 if stands else 2)


def test_only_what_the_resolution_recorded_was_won(issued):
    issued(*uphold(propose(issued, reading(issued, 2000))))
    issued("issue", "2026-06", "--date", "2026-08-10")
    issued("import", reading(issued, 9000, interval=2), "--reason", "Dispute DSP-0001 upheld")
    issued("issue", "2026-06", "--date", "2026-08-10")
    assert owed(issued, "2026-08-10", ADJUSTMENT) == (1_100_000, 2_200)
    assert owed(issued, "2026-08-10", "GEN-000003") == (8_800_000, 0)


def test_the_worth_has_every_month_and_the_vat(issued):
    issued("issue", "2026-07", "--date", "2026-08-01")
    name = propose(issued, issued.files(parameters=f"{PARAMETER}contract_price,HYD,2026-06-30,1100"))
    shown = issued("dispute", "show", name, "--json").json()
    day = 48_000 * 100
    assert shown["worth"][0]["lines"] == {"rout": 63 * day}
    months = {"2026-06": day, "2026-07": 31 * day, "2026-08": 31 * day}
    assert {(row["span"], row["line"]): row["amount"] for row in shown["worth_by_month"]} == {
        (month, line): net // part for month, net in months.items() for line, part in (("rout", 1), ("vat", 10))
    }
    assert "issued: 2026-06, 2026-07." in issued(*uphold(name)).err


def test_a_proposed_vat_rate_has_a_worth(issued):
    name = propose(issued, issued.files(parameters=f"{PARAMETER}vat_rate,,2026-06-01,0.08\nvat_rate,,2026-07-01,0.1"))
    (row,) = issued("dispute", "show", name, "--json").json()["worth_by_month"]
    assert (row["span"], row["line"], row["amount"]) == ("2026-06", "vat", -28_800_000)


def test_an_answer_belongs_to_the_proposal_that_it_answered(issued):
    name = propose(issued, first := reading(issued, 2000))
    issued("dispute", "answer", name, "--text", "Agreed", "--date", "2026-07-11")
    issued("dispute", "propose", name, first, "--date", "2026-07-12")
    assert issued("dispute", "show", name, "--json").json()["status"] == "answered"
    assert "answer again" in issued("dispute", "propose", name, reading(issued, 9000), "--date", "2026-07-20").err
    shown = issued("dispute", "show", name, "--json").json()
    assert (shown["status"], shown["answer_by"]) == ("open", "2026-08-04")
    assert "is answered" in issued("dispute", "answer", name, "--text", "No", "--date", "2026-08-01").out
    assert "(late)" not in issued("dispute", "show", name).out


def test_the_same_dispute_is_opened_and_withheld_once(issued):
    claim = ("dispute", "open", INVOICE, "--by", "SB", "--amount", 500, "--reason", "High", "--date", "2026-07-10")
    assert issued(*claim).out == "DSP-0001\n"
    position = issued.position()
    again = issued(*claim)
    assert (again.out, issued.position()) == ("DSP-0001\n", position)
    assert "open already" in again.err
    assert issued("balances", "--date", "2026-07-11", "--json").json()[0]["withheld"] == 500


def test_a_participant_has_only_so_many_disputes_open(issued, monkeypatch):
    monkeypatch.setattr(claims, "MOST_OPEN", 1)
    claim = ("dispute", "open", INVOICE, "--amount", 5, "--reason")
    issued(*claim, "One", "--by", "SB")
    assert "the most for one participant" in refused(issued, *claim, "Two", "--by", "SB")
    issued(*claim, "Two", "--by", "GEN")
    issued("dispute", "withdraw", "DSP-0001")
    issued(*claim, "Two", "--by", "SB")
