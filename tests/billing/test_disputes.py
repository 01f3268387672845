import pytest

from domain.billing.disputes import MOST_FILE_BYTES
from tests.billing.markets import ADJUSTMENT, INVOICE, owed, reading, refused

ID = "DSP-0001"


def opening(*options, by="GEN", on="2026-07-10", target=INVOICE, amount=1_100_000, reason="Misread"):
    return "dispute", "open", target, "--by", by, "--amount", amount, "--reason", reason, "--date", on, *options


def step(verb, on, *options):
    return "dispute", verb, ID, "--date", on, *options


def shown(vwem):
    return vwem("dispute", "show", ID, "--json").json()


def net(vwem):
    return sum(int(row["amount"]) for row in vwem.results("2026-06")["charges"])


def test_a_proposal_is_priced_and_counts_for_nothing_until_upheld(issued):
    opened = issued(*opening("--propose", reading(issued, 2000)))
    assert opened.out == f"{ID}\n"
    assert "+1,000,000 đ" in opened.err
    worth = [{"seller": "GEN", "buyer": "SB", "plant": "HYD", "lines": {"rout": 1_000_000}}]
    assert shown(issued)["worth"] == worth
    assert net(issued) == 1_440_000_000
    issued(*step("resolve", "2026-07-10", "--outcome", "upheld"))
    assert net(issued) == 1_441_000_000
    assert shown(issued)["worth"] == worth


def test_only_the_part_that_was_won_bears_interest_from_the_first_due_date(issued):
    issued(*opening("--propose", reading(issued, 2000)))
    issued("import", reading(issued, 4000, interval=2), "--reason", "Read again")
    issued(*step("resolve", "2026-08-05", "--outcome", "upheld"))
    issued("issue", "2026-06", "--date", "2026-08-10")
    causes = issued("invoices", "2026-06", "--json").json()[1]["causes"]
    assert [cause["amount"] for cause in causes if ID in cause["reason"]] == [1_000_000]
    assert owed(issued, "2026-08-10", ADJUSTMENT) == (4_400_000, 2_200)


def test_a_buyer_that_rightly_withholds_pays_no_interest(issued):
    issued(*opening("--propose", reading(issued, 0), by="SB"))
    issued("pay", INVOICE, 1_582_900_000, "--date", "2026-07-31")
    (row,) = issued("balances", "--date", "2026-08-04", "--json").json()
    assert (row["withheld"], sum(row["bands"].values())) == (1_100_000, 0)
    issued(*step("resolve", "2026-08-05", "--outcome", "upheld"))
    issued("issue", "2026-06", "--date", "2026-08-06")
    assert owed(issued, "2026-08-10") == (1_100_000, 0)
    assert owed(issued, "2026-08-10", ADJUSTMENT) == (-1_100_000, 0)


@pytest.mark.parametrize(
    ("by", "on", "withholds", "status"),
    [
        ("SB", "2026-07-30", True, "open"),
        ("GEN", "2026-07-30", False, "open"),
        ("SB", "2026-07-31", False, "open"),
        ("SB", "2026-08-01", False, "time_barred"),
    ],
)
def test_the_dates_for_withholding_and_for_raising(issued, by, on, withholds, status):
    issued(*opening(by=by, on=on))
    assert (shown(issued)["withholds"], shown(issued)["status"]) == (withholds, status)


def test_a_time_barred_dispute_goes_on_only_if_the_other_party_accepts(issued):
    issued(*opening(on="2026-08-01"))
    assert "time-barred" in refused(issued, *step("resolve", "2026-08-02", "--outcome", "upheld"))
    assert "for SB" in refused(issued, *step("accept", "2026-08-02", "--by", "GEN"))
    assert "answers by 2026-08-17" in issued(*step("accept", "2026-08-02")).out
    issued(*step("resolve", "2026-08-02", "--outcome", "upheld"))


def test_answer_extend_escalate_and_reject(issued):
    issued(*opening("--propose", reading(issued, 2000), "--line", "rout"))
    assert "not time-barred" in refused(issued, *step("accept", "2026-07-11"))
    assert "for GEN or SB" in refused(issued, *step("answer", "2026-07-11", "--text", "No", "--by", "OTHER"))
    assert "last step is dated" in refused(issued, *step("answer", "2026-07-09", "--text", "No"))
    assert "until 2026-07-25" in refused(issued, *step("escalate", "2026-07-25"))
    assert "must end later" in refused(issued, *step("extend", "2026-07-20", "--until", "2026-07-25"))
    issued(*step("extend", "2026-07-20", "--until", "2026-08-05"))
    issued(*step("answer", "2026-07-26", "--text", "The meter is right"))
    assert "(late) The meter is right" in issued("dispute", "show", ID).out
    assert "until 2026-08-05" in refused(issued, *step("escalate", "2026-08-05"))
    assert "not for OTHER" in refused(issued, *step("escalate", "2026-08-06", "--by", "OTHER"))
    issued(*step("escalate", "2026-08-06", "--by", "GEN"))
    assert "with the regulator" in refused(issued, *step("extend", "2026-08-07", "--until", "2026-09-05"))
    assert "cannot uphold" in refused(issued, *step("resolve", "2026-09-01", "--outcome", "upheld", "--by", "GEN"))
    assert "not an outcome" in refused(issued, *step("resolve", "2026-09-01", "--outcome", "won"))
    issued(*step("resolve", "2026-09-01", "--outcome", "rejected"))
    assert "it was rejected" in refused(issued, *step("resolve", "2026-09-02", "--outcome", "upheld"))
    assert net(issued) == 1_440_000_000


def test_upholding_in_part_records_only_what_was_accepted(issued):
    issued(*opening("--propose", reading(issued, 2000)))
    assert "--accept" in refused(issued, *step("resolve", "2026-07-11", "--outcome", "partly_upheld"))
    issued(*step("resolve", "2026-07-11", "--outcome", "partly-upheld", "--accept", reading(issued, 1400)))
    assert net(issued) == 1_440_400_000


def test_upholding_leaves_alone_what_the_proposal_only_repeated(issued):
    rows = "meter,date,interval,export_kwh\nM1,2026-06-10,1,2000\nM1,2026-06-10,2-48,1000"
    issued(*opening("--propose", issued.files(meter_readings=rows)))
    issued("import", reading(issued, 1500, interval=2), "--reason", "Read again")
    issued(*step("resolve", "2026-07-11", "--outcome", "upheld"))
    assert net(issued) == 1_441_500_000


def test_a_later_proposal_replaces_the_first_and_may_retract(issued):
    issued("import", issued.files(other_charges="charge,plant,month,kind,amount\nC1,HYD,2026-06,fee,700"))
    issued(*opening("--propose", reading(issued, 2000)))
    retraction = issued.files(other_charges="charge,plant,month,kind,amount,retract\nC1,HYD,2026-06,fee,700,yes")
    assert "-700" in issued(*step("propose", "2026-07-11", retraction)).out
    issued(*step("resolve", "2026-07-11", "--outcome", "upheld"))
    assert net(issued) == 1_440_000_000


def test_a_withdrawn_dispute_has_ended(issued):
    issued(*opening())
    assert "for GEN" in refused(issued, *step("withdraw", "2026-07-11", "--by", "SB"))
    issued(*step("resolve", "2026-07-11", "--outcome", "withdrawn"))
    assert issued(*opening()).out == "DSP-0002\n"
    assert [found["status"] for found in issued("dispute", "list", "--json").json()] == ["withdrawn", "open"]
    assert issued("dispute", "list", "--for", "OTHER", "--json").json() == []


@pytest.mark.parametrize(("options", "subject"), [((), "statement"), (("--fact", 9), "fact")])
def test_a_statement_or_a_fact_goes_to_the_operator_with_sixty_days_of_talks(issued, options, subject):
    issued(*opening(*options, target="2026-06-10"))
    found = shown(issued)
    assert (found["subject"], found["against"], found["talks_until"]) == (subject, "OP", "2026-09-08")


def test_a_dispute_that_cannot_stand_is_refused(issued):
    assert "Only GEN or SB" in refused(issued, *opening(by="OTHER"))
    assert "cannot be dated" in refused(issued, *opening(on="2026-06-30"))
    assert "whole number" in refused(issued, *opening(amount=0))
    assert "needs its reason" in refused(issued, *opening(reason=" "))
    assert "not a line" in refused(issued, *opening("--line", "tip"))
    assert "not a market fact" in refused(issued, *opening("--fact", issued.position()))
    assert "each month" in refused(issued, *opening(target="2026-05..2026-06"))
    unknown = issued.files(meter_readings="meter,date,interval,export_kwh\nM9,2026-06-10,1,5")
    assert "M9" in refused(issued, *opening("--propose", unknown))
    assert "no dispute" in refused(issued, "dispute", "show", ID)


def test_evidence_is_kept_once_by_digest_and_survives_a_copy(issued, new_vwem):
    content, log = bytes(range(256)), issued.folder / "nhật ký.bin"
    log.write_bytes(content)
    issued(*opening("--evidence", log))
    position = issued.position()
    issued(*step("attach", "2026-07-11", log))
    issued(*step("attach", "2026-07-11", log.rename(log.with_name("again.bin"))))
    assert issued.position() == position + 1
    copy = new_vwem()
    issued("copy", copy.location)
    copy("dispute", "show", ID, "--save", copy.folder / "saved")
    assert [path.read_bytes() for path in (copy.folder / "saved").iterdir()] == [content, content]


@pytest.mark.parametrize(("size", "cause"), [(0, "empty"), (MOST_FILE_BYTES + 1, "too large")])
def test_evidence_has_limits(issued, size, cause):
    (path := issued.folder / "scan.pdf").write_bytes(bytes(size))
    assert cause in refused(issued, *opening("--evidence", path))


def test_an_amount_won_on_an_adjustment_bears_interest_from_that_adjustments_due_date(issued):
    issued("import", reading(issued, 2000), "--reason", "Read again")
    issued("issue", "2026-06", "--date", "2026-07-20")  # due on 19 August
    issued(*opening("--propose", reading(issued, 1000), by="SB", target=ADJUSTMENT, on="2026-07-21"))
    issued(*step("resolve", "2026-08-25", "--outcome", "upheld"))
    issued("issue", "2026-06", "--date", "2026-08-25")
    assert owed(issued, "2026-08-29", ADJUSTMENT) == (1_100_000, 2_200)
    assert owed(issued, "2026-08-29", "GEN-000003") == (-1_100_000, 0)  # it covers the unpaid original
