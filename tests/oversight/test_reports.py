"""The periodic reports, on the market of `four-sellers/purpose.md`."""

import io
import shutil
from datetime import date
from decimal import Decimal
from typing import get_args

import pytest
from pypdf import PdfReader
from python_calamine import CalamineWorkbook

from domain.market_time import Span
from domain.oversight.reports import ReportKind, parse_span_or_year
from ledger.oversight.reports import Wanted, report
from projections.oversight.reports.asked import Asked
from projections.oversight.reports.kinds import KINDS
from tests.oversight.test_surveillance import CASE, FIRST_DAY, SECOND_DAY

CORRECTION = f"date,period,can\n{SECOND_DAY},1,777"


@pytest.fixture(scope="module")
def imported(new_vwem):
    vwem = new_vwem()
    vwem("import", CASE / "input")
    return vwem.location


@pytest.fixture
def market(imported, vwem):
    shutil.copy(imported, vwem.location)
    return vwem


def rows_of(ledger, kind, span, party=""):
    return [section.rows for section in report(ledger.context, Wanted(kind, parse_span_or_year(span), party)).sections]


def words_in(path):
    if path.suffix == ".pdf":
        return " ".join(" ".join(page.extract_text() for page in PdfReader(path).pages).split())
    book = CalamineWorkbook.from_filelike(io.BytesIO(path.read_bytes()))
    sheets = (book.get_sheet_by_name(name).to_python() for name in book.sheet_names)
    return " ".join(str(cell) for sheet in sheets for row in sheet for cell in row)


def test_every_kind_is_in_the_table():
    assert tuple(KINDS) == get_args(ReportKind)


def test_a_days_market_report_is_as_worked_by_hand(market, ledger):
    energy, prices, _, unpriced = rows_of(ledger, "market", FIRST_DAY)
    # 14 hours at 1200, 4 at the cap of 1450 and 2 at 1400, and 2 more at 1200: the intervention's 2 have no price.
    assert prices[0][1:4] == [1200, Decimal("1263.636364"), 1450]
    assert unpriced == [[date(2025, 1, 31), "15-16"]]
    assert sum(energy[0][1:-1]) == energy[0][-1]
    energy, _, payments, _ = rows_of(ledger, "market", SECOND_DAY)
    assert energy[0][1:3] == [24 * 200_000, 24 * 200_000]  # coal and gas
    assert payments[0][1] == 24 * 600_000 * 1200


def test_an_intervention_is_reported_with_its_reason_and_measures(market, ledger):
    events = f"event,kind,start,end,reason,measures\nI2,intervention,{SECOND_DAY} 03:30,{SECOND_DAY} 05:00,Storm,Shed"
    market("import", market.files(events=events))
    listed, periods = rows_of(ledger, "intervention", SECOND_DAY)
    assert (listed[0][-2:], periods) == (["Storm", "Shed"], [["I2", date(2025, 2, 1), "4-5"]])
    # Circular 16 counts the 24 hours from the start.
    due = market("publish", "intervention", SECOND_DAY, "--date", "2025-02-02", "--json").json()
    assert (due["due_on"], due["due_at"], due["late"]) == ("2025-02-02", "03:30", False)


def test_a_party_is_given_its_own_meters_and_no_gap_is_a_zero(market, ledger):
    (rows,) = rows_of(ledger, "meters", "2025-02-02", "B")
    assert {(row[0], row[2], row[4].name) for row in rows} == {("M-GAS", None, "missing")}


@pytest.mark.parametrize(
    ("kind", "span", "due"),
    [
        ("meters", "2026-10-05", "2026-10-06"),
        ("prices", "2026-10-05", "2026-10-07 09:00"),
        ("market", "2026-10-05", "2026-10-06 15:00"),
        ("market", "2026-10-05..2026-10-11", "2026-10-13 16:00"),
        ("market", "2026-12", "2027-01-19"),
        ("market", "2026", "2027-01-30"),
        ("monitor", "2027", "2028-02-29"),
        ("members", "2027", "2026-10-31"),
        ("dppa-list", "2026-10", "2026-11-04"),
        ("ineligible", "2027", "2026-11-29"),
        ("price-history", "2026", "2027-01-19"),
        ("dppa-04", "2026", "2027-01-29"),
    ],
)
def test_each_deadline(kind, span, due):
    found = KINDS[kind].deadline(Asked(None, parse_span_or_year(span)))
    assert f"{found.on} {found.hour}".strip() == due


@pytest.mark.parametrize(
    ("asked", "said"),
    [
        (["monitor", SECOND_DAY], "covers one of: month, year"),
        (["market", "2025-01-28..2025-02-03"], "from its Monday"),
        (["meters", SECOND_DAY], "Name it in --for"),
        (["market", SECOND_DAY, "--for", "A"], "Leave out --for"),
        (["market", "2025-02"], "facts are missing"),
        (["market", "2024"], "No meter reading is on record"),
        (["market", SECOND_DAY, "--final"], "no final edition"),
        (["market", SECOND_DAY, "--date", FIRST_DAY], "before that has ended"),
        (["dppa-01", "2025", "--for", "A"], "no private wire"),
    ],
)
def test_what_cannot_be_published_is_refused(market, asked, said):
    before = market.position()
    assert said in market("publish", *asked, status=2).err
    assert market.position() == before


def test_a_report_is_published_once_revised_and_replayed(market):
    first = market("publish", "prices", SECOND_DAY, "--date", "2025-02-04", "--json")
    assert "It is late" in first.err
    position = market.position()
    market("publish", "prices", SECOND_DAY, "--lang", "vi")
    assert market.position() == position
    market("import", market.files(prices=CORRECTION), "--reason", "Mistyped")
    for ending in ("xlsx", "pdf"):
        path = market.folder / f"prices.{ending}"
        market("report", "prices", SECOND_DAY, "--published", "--out", path, "--lang", "en")
        assert first.json()["digest"] in words_in(path)
        assert "777" not in words_in(path).replace(first.json()["digest"], "").partition("Head hash")[0]
    second = market("publish", "prices", SECOND_DAY, "--final", "--date", "2025-02-06", "--json").json()
    assert (second["revision"], second["late"], second["due_at"]) == (2, False, "16:00")
    assert second["digest"] != first.json()["digest"]
    assert "Published reports replayed: 2." in market("audit").err


def test_a_report_that_does_not_replay_fails_the_audit(market, ledger):
    market("publish", "prices", SECOND_DAY)
    honest = ledger.event(ledger.position()).event
    with ledger.context.writing() as writer:
        writer.append(honest.model_copy(update={"digest": "0" * 64, "revision": 2}))
    assert "it is not what was published" in market("audit", status=1).out
    market("audit", "2025", status=1)
    market("audit", "2025-01")
    market("report", "prices", SECOND_DAY, "--published", "--out", market.folder / "a.xlsx", status=2)


def test_the_yearly_audit_has_four_parts_and_findings_do_not_fail_it(market, ledger):
    from ledger.oversight.yearly_audit import year_findings

    audits = "audit,kind,auditor,scope,received,sent\nY24,yearly,Firm,2024,2025-03-01,2025-03-12"
    market("import", market.files(audits=audits))
    market("publish", "market", FIRST_DAY, "--date", "2025-02-01")
    market("publish", "market", SECOND_DAY, "--date", "2025-02-03")
    market("statements", "publish", SECOND_DAY, "--date", "2025-02-05")
    market("statements", "finalise", SECOND_DAY, "--date", "2025-02-08")
    market("import", market.files(prices=CORRECTION), "--reason", "Mistyped")
    found = year_findings(ledger.context, parse_span_or_year("2025"), ledger.position())
    assert [(row[3], row[5]) for row in found.data[2].rows] == [(1, "Mistyped")]
    assert [row[:2] for row in found.steps[0].rows] == [
        [Span.parse("2025-01"), "vwem-2019"],
        [Span.parse("2025-02"), "vwem-2025"],
    ]
    outcomes = {}
    for step, _, *counts in found.procedure[0].rows:
        outcomes[str(step)] = [own + more for own, more in zip(outcomes.get(str(step), [0] * 5), counts, strict=True)]
    assert outcomes["Report on the market's operation"] == [1, 1, 3, 0, 0]  # two months and the year are missed
    assert outcomes["Send generators the preliminary daily statement"] == [1, 0, 1, 0, 0]
    assert outcomes["Send the final daily statement"] == [0, 1, 1, 0, 0]
    assert outcomes["Send on the auditor's report"] == [0, 1, 0, 0, 0]
    assert outcomes["Confirm the day's events"] == [0, 0, 0, 0, 2]
    market("audit", "2025", "--report", path := market.folder / "audit.xlsx", "--lang", "en")
    assert all(part in words_in(path) for part in ("1.1. Data", "2.1. Steps", "3.1. Results", "4.1. Procedure"))


@pytest.mark.parametrize("row", ["A,software,Firm,2026", "A,yearly,Firm,soon"])
def test_an_audits_scope_must_suit_its_kind(market, row):
    assert "scope" in market("import", market.files(audits=f"audit,kind,auditor,scope\n{row}"), status=2).err
