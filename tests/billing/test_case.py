"""Two versions, a compromise, a decision and an appeal. A kWh is worth 1,000 đ, and interest is 0.02% a day."""

import hashlib
import zipfile
from pathlib import Path

import pytest

from tests.billing.markets import ADJUSTMENT, INVOICE, owed, reading, refused
from tests.documents.reading import text

ID = "DSP-0001"
READINGS = "meter,date,interval,export_kwh\n"


def step(verb, on, *options):
    return "dispute", verb, ID, "--date", on, *options


def shown(vwem):
    return vwem("dispute", "show", ID, "--json").json()


def worths(found):
    return [(each["by"], each["months"], each["net"]) for each in found]


def net(vwem, month="2026-06"):
    return sum(int(row["amount"]) for row in vwem.results(month)["charges"])


@pytest.fixture
def case(issued):
    """GEN says 2,000 and 3,000 kWh, SB says 900 for the first, and the operator offers 1,400 and 1,500 in July."""
    issued("issue", "2026-07", "--date", "2026-08-01")
    claim = ("--by", "GEN", "--amount", 3_300_000, "--reason", "Misread", "--date", "2026-07-10")
    own = issued.files(meter_readings=f"{READINGS}M1,2026-06-10,1,2000\nM1,2026-07-01,1,3000")
    issued("dispute", "open", INVOICE, *claim, "--propose", own)
    issued(*step("propose", "2026-07-12", reading(issued, 900), "--by", "SB"))
    between = issued.files(meter_readings=f"{READINGS}M1,2026-06-10,1,1400\nM1,2026-07-01,2,1500")
    issued(*step("propose", "2026-07-13", between, "--by", "OP"))
    return issued


def test_each_side_has_a_version_which_replaces_only_its_own(case):
    case(*step("propose", "2026-07-14", reading(case, 800), "--by", "SB"))
    assert worths(shown(case)["versions"]) == [
        ("GEN", {"2026-06": 1_000_000, "2026-07": 2_000_000}, 3_000_000),
        ("SB", {"2026-06": -200_000}, -200_000),
        ("OP", {"2026-06": 400_000, "2026-07": 500_000}, 900_000),
    ]
    assert "not for OTHER" in refused(case, *step("propose", "2026-07-15", reading(case, 1), "--by", "OTHER"))


def test_a_compromise_is_shown_as_decided_with_its_adjustments_in_two_months(case):
    assert "partly upheld" in case(*step("resolve", "2026-08-10", "--version", "OP")).out
    case("issue", "2026-06", "--date", "2026-08-10")
    case("issue", "2026-07", "--date", "2026-08-10")
    case("import", reading(case, 7), "--reason", "Read again")
    found = shown(case)
    (decision,) = found["decisions"]
    assert worths([decision]) == [("OP", {"2026-06": 400_000, "2026-07": 500_000}, 900_000)]
    assert (decision["vat"], decision["interest"]) == (90_000, 880)  # ten days on June's 440,000; July is not due
    assert found["worth"][0]["lines"] == {"rout": 900_000}
    assert [("1400" in row, "1500" in row) for row in found["corrections"]] == [(True, False), (False, True)]
    assert found["adjustments"] == ["GEN-000003", "GEN-000004"]
    assert owed(case, "2026-08-10", "GEN-000003") == (440_000, 880)


@pytest.mark.parametrize("how", ["--version", "--accept"])
def test_the_other_partys_version_can_win(case, how):
    case(
        *step("resolve", "2026-07-20", "--outcome", "rejected", how, "SB" if how == "--version" else reading(case, 900))
    )
    assert net(case) == 1_439_900_000


def test_a_rejected_claim_is_shown_to_be_worth_nothing(case):
    case(*step("resolve", "2026-07-20", "--outcome", "rejected"))
    found = shown(case)
    assert (found["corrections"], found["worth"], found["versions"][0]["net"]) == ([], [], 3_000_000)


def test_either_side_answers_more_than_once_and_every_step_names_someone(case):
    for by, text in (("GEN", "See the log"), ("SB", "No"), ("SB", "No"), ("GEN", "Look again"), ("SB", "Still no")):
        case(*step("answer", "2026-07-14", "--by", by, "--text", text))
    case(*step("attach", "2026-07-15", reading(case, 1) / "meter_readings.csv"))
    assert [each["by"] for each in shown(case)["steps"][4:]] == ["GEN", "SB", "GEN", "SB", "OP"]


def test_a_version_that_wins_on_appeal_takes_the_place_of_the_whole_decision(case):
    case(*step("resolve", "2026-07-20", "--version", "OP"))
    case(*step("escalate", "2026-07-21", "--by", "GEN"))
    assert [version["net"] for version in shown(case)["versions"]] == [2_100_000, -1_000_000, 0]
    case(*step("resolve", "2026-08-20", "--outcome", "upheld"))
    assert (net(case), net(case, "2026-07")) == (1_441_000_000, 1_490_000_000)
    assert [(each["by"], each["net"]) for each in shown(case)["decisions"]] == [
        ("OP", 900_000),
        ("regulator", 2_100_000),
    ]
    assert "ended on" in refused(case, *step("escalate", "2026-08-21", "--by", "SB"))


@pytest.mark.parametrize(("options", "june"), [((), 1_441_000_000), (("--set-aside",), 1_440_000_000)])
def test_a_ruling_undoes_the_decision_only_when_it_says_so(case, options, june):
    case(*step("resolve", "2026-07-20", "--outcome", "upheld"))
    case(*step("escalate", "2026-07-21", "--by", "SB"))
    told = case(*step("resolve", "2026-07-22", "--outcome", "rejected", *options)).err
    assert (net(case), "stay on record" in told) == (june, not options)


def test_setting_aside_takes_back_a_new_row_and_spares_a_later_correction(case):
    rows = {"other_charges": "charge,plant,month,kind,amount\nC1,HYD,2026-06,fee,700"}
    accepted = case.files(**rows, meter_readings=f"{READINGS}M1,2026-06-10,1-2,1400")
    case(*step("resolve", "2026-07-20", "--outcome", "partly_upheld", "--accept", accepted))
    case("import", reading(case, 1100), "--reason", "Meter test")
    case(*step("escalate", "2026-07-21", "--by", "SB"))
    case(*step("resolve", "2026-07-22", "--outcome", "rejected", "--set-aside"))
    assert net(case) == 1_440_100_000


def test_an_appeal_is_withdrawn_by_whoever_made_it_and_withholds_nothing(issued):
    issued("dispute", "open", INVOICE, "--by", "SB", "--amount", 500, "--reason", "High", "--date", "2026-07-10")
    issued(*step("resolve", "2026-07-11", "--outcome", "upheld"))
    issued(*step("escalate", "2026-07-12", "--by", "GEN"))
    assert issued("balances", "--date", "2026-07-12", "--json").json()[0]["withheld"] == 0
    assert "for GEN" in refused(issued, *step("withdraw", "2026-07-13", "--by", "SB"))
    assert "is upheld" in issued(*step("withdraw", "2026-07-13")).out


def test_a_time_bar_can_be_appealed(issued):
    claim = (
        "--by",
        "GEN",
        "--amount",
        5,
        "--reason",
        "Low",
        "--date",
        "2026-08-10",
        "--propose",
        reading(issued, 2000),
    )
    issued("dispute", "open", INVOICE, *claim)
    issued(*step("escalate", "2026-08-11", "--by", "GEN"))
    issued(*step("resolve", "2026-08-12", "--outcome", "upheld"))
    issued("issue", "2026-06", "--date", "2026-08-12")
    assert shown(issued)["adjustments"] == [ADJUSTMENT]


def test_a_version_that_cannot_be_priced_is_not_worth_zero(case):
    gap = case.files(meter_readings="meter,date,interval,export_kwh,retract\nM1,2026-06-10,1,1000,yes")
    case(*step("propose", "2026-07-14", gap, "--by", "SB"))
    version = shown(case)["versions"][1]
    assert version["net"] is None
    assert version["notices"]


def test_the_case_file_holds_the_case_and_nothing_of_a_third_partys(case):
    others = case.files(
        plants="plant,name,owner,technology,participation,contract\nRIVAL,Rival,OTHER,hydro,indirect,single_buyer",
        meters="meter,subject,role\nM2,RIVAL,main",
        parameters="name,subject,valid_from,value\ncontract_price,RIVAL,2019-01-01,777",
        meter_readings=READINGS + "\n".join(f"M2,2026-{m:02}-{d:02},1-48,10" for m in (6, 7) for d in range(1, 25 + m)),
    )
    case("import", others)
    both = case.files(meter_readings=f"{READINGS}M1,2026-06-10,1,1400\nM2,2026-06-10,1,98765")
    case(*step("propose", "2026-07-14", both, "--by", "OP"))
    (minutes := case.folder / "biên bản.txt").write_bytes(b"signed")
    case(*step("attach", "2026-07-15", minutes, "--by", "SB"))
    case(*step("resolve", "2026-07-20", "--version", "OP"))
    case("issue", "2026-06", "--date", "2026-08-10")
    for _ in range(2):
        case("dispute", "export", ID, path := case.folder / "case.zip", "--lang", "en")
    digest = hashlib.sha256(b"signed").hexdigest()
    with zipfile.ZipFile(path) as archive:
        assert archive.read(f"evidence/{digest[:12]}-biên_bản.txt") == b"signed"
        assert digest in archive.read("SHA256SUMS").decode()
        said = text(Path(archive.extract(f"{ID}.pdf", case.folder)))
    for words in ("Misread", "The compromise of OP", "400,000", "GEN-000003", digest[:32], "not shown: 1"):
        assert words in said
    assert [word for word in ("RIVAL", "OTHER", "M2", "98765") if word in said] == []


def test_evidence_sets_the_time_of_a_return(market):
    log = "unit,time,status\nS1,2019-06-27 10:00,tripped\nS1,2019-06-29 10:00,returned"
    market("import", market.files(outages=log))
    evidence = "unit,logged_time,source,time\nS1,2019-06-29 10:00,{},{}"
    market("import", market.files(outage_evidence=evidence.format("dcs", "2019-06-29 16:00")))
    assert "2019-06-29 16:00" in market("event", "outages", "2019-06", "--record").out
    assert "No evidence" in market("event", "outages", "2019-06").out
    market("import", market.files(outage_evidence=evidence.format("dim", "2019-06-26 16:00")))
    assert "would pass" in refused(market, "event", "outages", "2019-06", "--record")
