"""Two versions, a compromise, a decision and an appeal. A kWh is worth 1,000 đ, and interest is 0.02% a day."""

import hashlib
import shutil
import zipfile
from datetime import date
from pathlib import Path

import pytest

from api.readers import read_uploads
from api.writers.reports.case_file import CASE_FILE
from domain.facts.operations import OtherChargeAgreed
from ledger import Ledger
from tests.billing.markets import ADJUSTMENT, INVOICE, daily, owed, reading, refused
from tests.documents.reading import text

ID = "DSP-0001"
READINGS = "meter,date,interval,export_kwh\n"


def step(verb, on, *options):
    return "dispute", verb, ID, "--date", on, *options


def shown(vwem):
    return vwem("dispute", "show", ID, "--json").json()


def worths(found):
    return [(each["by"], each["months"], each["net"]) for each in found]


def extra_kwh(vwem, day="2026-06-10"):
    """Above the 48,000 of an ordinary day."""
    with Ledger(vwem.location) as ledger:
        (lines,) = ledger.settle(day).charges.values()
    return lines["rout"] // 1000 - 48_000


def propose(vwem, by, rows, on=date(2026, 7, 14)):
    """Unlike the command, this does not wait to price it."""
    with Ledger(vwem.location) as ledger:
        ledger.propose_corrections(ID, read_uploads([("rows.csv", rows.encode())], ledger), on, by)


@pytest.fixture(scope="module")
def three_versions(new_vwem, ledgers):
    vwem = new_vwem()
    shutil.copy(ledgers[0], vwem.location)
    vwem(
        "dispute", "open", INVOICE, "--by", "GEN", "--amount", 1_100_000, "--reason", "Misread", "--date", "2026-07-10"
    )
    propose(vwem, "GEN", f"{READINGS}M1,2026-06-10,1,2000")
    propose(vwem, "SB", f"{READINGS}M1,2026-06-10,1,900")
    propose(vwem, "OP", f"{READINGS}M1,2026-06-10,1,1400\nM1,2026-06-11,2,1500")
    return vwem.location


@pytest.fixture
def case(vwem, three_versions):
    """For a reading of 1,000 kWh, GEN says 2,000 and SB 900. The operator offers 1,400, and 1,500 for another."""
    shutil.copy(three_versions, vwem.location)
    return vwem


def test_each_side_has_a_version_which_replaces_only_its_own(case):
    assert "-200,000" in case(*step("propose", "2026-07-14", reading(case, 800), "--by", "SB")).out
    propose(case, "operator", "meter,date,interval,export_kwh,retract\nM1,2026-06-10,1,1000,yes")
    versions = shown(case)["versions"]
    assert worths(versions) == [
        ("GEN", {"2026-06": 1_000_000}, 1_000_000),
        ("SB", {"2026-06": -200_000}, -200_000),
        ("OP", {}, None),  # a gap cannot be priced, and is not worth zero
    ]
    assert versions[2]["notices"]
    assert "not for OTHER" in refused(case, *step("propose", "2026-07-15", reading(case, 1), "--by", "OTHER"))


def test_a_decision_is_shown_as_it_was_made_with_its_adjustments(issued):
    issued("dispute", "open", INVOICE, "--by", "GEN", "--amount", 5, "--reason", "Low", "--date", "2026-07-10")
    accepted = issued.files(meter_readings=f"{READINGS}M1,2026-06-10,1,1400\nM1,2026-07-01,2,1500")
    issued(*step("resolve", "2026-08-10", "--outcome", "partly_upheld", "--accept", accepted))
    issued("issue", "2026-06", "--date", "2026-08-10")
    issued("import", reading(issued, 7), "--reason", "Read again")
    found = shown(issued)
    (decision,) = found["decisions"]
    assert worths([decision]) == [("OP", {"2026-06": 400_000, "2026-07": 500_000}, 900_000)]
    assert (decision["vat"], decision["interest"]) == (90_000, 880)  # ten days on June's 440,000; July is not due
    assert found["worth"][0]["lines"] == {"rout": 900_000}
    assert [("1400" in row, "1500" in row) for row in found["corrections"]] == [(True, False), (False, True)]
    assert found["adjustments"] == [ADJUSTMENT]
    assert owed(issued, "2026-08-10", ADJUSTMENT) == (440_000, 880)


@pytest.mark.parametrize("how", ["--version", "--accept"])
def test_the_other_partys_version_can_win(case, how):
    case(
        *step("resolve", "2026-07-20", "--outcome", "rejected", how, "SB" if how == "--version" else reading(case, 900))
    )
    assert extra_kwh(case) == -100


def test_either_side_answers_more_than_once_and_every_step_names_someone(case, ledger):
    for by, words in (("GEN", "See it"), ("SB", "No"), ("SB", "No"), ("GEN", "Look again"), ("SB", "Still no")):
        case(*step("answer", "2026-07-14", "--by", by, "--text", words))
    case(*step("attach", "2026-07-15", reading(case, 1) / "meter_readings.csv"))
    assert [each.by for each in ledger.dispute(ID).steps[4:]] == ["GEN", "SB", "GEN", "SB", "OP"]


def test_a_version_that_wins_on_appeal_takes_the_place_of_the_whole_decision(case, ledger):
    assert "partly upheld" in case(*step("resolve", "2026-07-20", "--version", "OP")).out
    case(*step("escalate", "2026-07-21", "--by", "GEN"))
    assert [net for _, net, _ in ledger.dispute_worth(ID, "2026-06-10..2026-06-11").totals()] == [100_000]
    case(*step("resolve", "2026-08-20", "--outcome", "upheld"))
    assert (extra_kwh(case), extra_kwh(case, "2026-06-11")) == (1_000, 0)
    assert [decision.step.by for decision in ledger.dispute(ID).decisions] == ["OP", "regulator"]
    assert "ended on" in refused(case, *step("escalate", "2026-08-21", "--by", "SB"))


@pytest.mark.parametrize(("options", "kwh"), [((), 1_000), (("--set-aside",), 0)])
def test_a_ruling_undoes_the_decision_only_when_it_says_so(case, options, kwh):
    case(*step("resolve", "2026-07-20", "--outcome", "upheld"))
    case(*step("escalate", "2026-07-21", "--by", "SB"))
    told = case(*step("resolve", "2026-07-22", "--outcome", "rejected", *options)).err
    assert (extra_kwh(case), "stay on record" in told) == (kwh, not options)


def test_setting_aside_takes_back_a_new_row_and_spares_a_later_correction(case, ledger):
    rows = {"other_charges": "charge,plant,month,kind,amount\nC1,HYD,2026-06,fee,700"}
    accepted = case.files(**rows, meter_readings=f"{READINGS}M1,2026-06-10,1-2,1400")
    case(*step("resolve", "2026-07-20", "--outcome", "partly_upheld", "--accept", accepted))
    case("import", reading(case, 1100), "--reason", "Meter test")
    case(*step("escalate", "2026-07-21", "--by", "SB"))
    case(*step("resolve", "2026-07-22", "--outcome", "rejected", "--set-aside"))
    assert extra_kwh(case) == 100
    assert ledger.records(OtherChargeAgreed) == []


def test_an_appeal_is_withdrawn_by_whoever_made_it_and_withholds_nothing(issued):
    issued("dispute", "open", INVOICE, "--by", "SB", "--amount", 500, "--reason", "High", "--date", "2026-07-10")
    issued(*step("resolve", "2026-07-11", "--outcome", "upheld"))
    issued(*step("escalate", "2026-07-12", "--by", "GEN"))
    assert issued("balances", "--date", "2026-07-12", "--json").json()[0]["withheld"] == 0
    assert "for GEN" in refused(issued, *step("withdraw", "2026-07-13", "--by", "SB"))
    assert "is upheld" in issued(*step("withdraw", "2026-07-13")).out


def test_a_time_bar_can_be_appealed(issued):
    issued("dispute", "open", INVOICE, "--by", "GEN", "--amount", 5, "--reason", "Low", "--date", "2026-08-10")
    issued(*step("escalate", "2026-08-11", "--by", "GEN"))
    issued(*step("resolve", "2026-08-12", "--outcome", "upheld", "--accept", reading(issued, 2000)))
    assert extra_kwh(issued) == 1_000


def test_the_case_file_holds_the_case_and_nothing_of_a_third_partys(issued):
    case = issued
    case("dispute", "open", INVOICE, "--by", "GEN", "--amount", 5, "--reason", "Misread", "--date", "2026-07-10")
    others = case.files(
        plants="plant,name,owner,technology,participation,contract\nRIVAL,Rival,OTHER,hydro,indirect,single_buyer",
        meters="meter,subject,role\nM2,RIVAL,main",
        parameters="name,subject,valid_from,value\ncontract_price,RIVAL,2019-01-01,777",
        meter_readings=daily(READINGS.strip(), "2026-06", "M2,{},1-48,10"),
    )
    case("import", others)
    propose(case, "OP", f"{READINGS}M1,2026-06-10,1,1400\nM2,2026-06-10,1,98765")
    (minutes := case.folder / "biên bản.txt").write_bytes(b"signed")
    case(*step("attach", "2026-07-15", minutes, "--by", "SB"))
    case(*step("resolve", "2026-07-20", "--version", "OP"))
    case("issue", "2026-06", "--date", "2026-08-10")
    case("dispute", "export", ID, path := case.folder / "case.zip", "--lang", "en")
    digest = hashlib.sha256(b"signed").hexdigest()
    with zipfile.ZipFile(path) as archive:
        assert archive.read(f"evidence/{digest[:12]}-biên_bản.txt") == b"signed"
        assert digest in archive.read("SHA256SUMS").decode()
        said = text(Path(archive.extract(f"{ID}.pdf", case.folder)))
    for words in (
        "Misread",
        "The compromise of OP",
        "export_kwh 1400",
        "400,000",
        ADJUSTMENT,
        digest[:32],
        "not shown: 1",
    ):
        assert words in said
    assert [word for word in ("RIVAL", "OTHER", "M2", "98765", "rows.csv") if word in said] == []
    assert CASE_FILE.recognises(path)


def test_evidence_sets_the_time_of_a_return(market):
    log = "unit,time,status\nS1,2019-06-27 10:00,tripped\nS1,2019-06-29 10:00,returned"
    market("import", market.files(outages=log))
    evidence = "unit,logged_time,source,time\nS1,2019-06-29 10:00,{},{}"
    market("import", market.files(outage_evidence=evidence.format("dcs", "2019-06-29 16:00")))
    assert "2019-06-29 16:00" in market("event", "outages", "2019-06", "--record").out
    assert "No evidence" in market("event", "outages", "2019-06").out
    market("import", market.files(outage_evidence=evidence.format("dim", "2019-06-26 16:00")))
    assert "would pass" in refused(market, "event", "outages", "2019-06", "--record")
