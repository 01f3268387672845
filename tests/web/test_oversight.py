"""The regulator's page, the public's, the log of who fetched what, and reports on a whole month."""

import csv
import logging
import re
from contextlib import closing
from datetime import date, timedelta

from domain.engines import LATEST
from domain.errors import StoreFailure
from domain.facts.parameters import ParameterSet
from domain.market_time import Span
from domain.messages import label
from domain.oversight.reports import year_span
from ledger.oversight.reports import Wanted, report
from ledger.store import Store
from tests.web.leaks import text_of
from tests.web.market import DAY, MONTH, OWNER, PLANT

WHOLE = "whole_market"
AROUND_NOW = f"{date.today() - timedelta(days=1)}..{date.today() + timedelta(days=1)}"


def test_a_regulator_opens_a_suspect_periods_merit_order(shared_site):
    client = shared_site.console("regulator")
    page = client.get("/surveillance", params={"month": MONTH}).text
    assert "An indicator proves no fault" in page
    address = re.search(r'href="(/merit-order\?date=[^"]+)"', page)[1].replace("&amp;", "&")
    assert "Bids, from the cheapest" in client.get(address).text


def test_the_public_sees_totals_and_only_public_reports_once_published(site, vwem):
    anyone = site.anyone()
    (day,) = (each for each in anyone.get("/api/v1/public").json()["days"] if each["date"] == DAY)
    rows = site.ledger.rows(DAY, "plant_periods")
    assert day["load_kwh"] == sum(max(row["qmq"], 0) for row in rows)
    listing, market = ({"kind": kind, "span": MONTH} for kind in ("dppa-list", "market"))
    assert site.api("participant").get("/api/v1/report", params=listing).status_code == 404
    assert anyone.get("/api/v1/public/report", params=listing).status_code == 404
    vwem("publish", "dppa-list", MONTH)
    vwem("publish", "market", MONTH)
    assert "KH-DETMAY" in text_of(anyone.get("/api/v1/public/report", params=listing))
    assert anyone.get("/api/v1/public/report", params=market).status_code == 404
    assert re.findall(r"kind=([\w-]+)", anyone.get("/public").text) == ["dppa-list"] * 2
    assert site.api("participant").get("/api/v1/report", params=market | {"kind": "monitor"}).status_code == 403


def test_a_ledger_without_the_whole_market_shows_the_public_nothing(site, vwem):
    since = next(each.valid_from for each in site.ledger.context.facts().records(ParameterSet) if each.name == WHOLE)
    vwem("import", vwem.files(parameters=f"name,subject,valid_from,value\n{WHOLE},,{since},no"), "--reason", "Own")
    assert [site.anyone().get(path).status_code for path in ("/public", "/api/v1/public")] == [404, 404]


def test_reports_agree_with_the_result_tables(shared_site):
    ledger, year = shared_site.ledger, year_span(2026)

    def sections(kind, span, party=""):
        return report(ledger.context, Wanted(kind, span, party)).sections

    def total(table, subject, name, *columns):
        return sum(row[column] for row in tables[table] if row[subject] == name for column in columns)

    tables = {name: ledger.rows(MONTH, name) for name in ("plant_periods", "customer_periods")}
    left_out, _, _, charges, _ = sections("participation", year, OWNER)
    assert len(left_out.rows) == 11
    assert {row[1]: row[2] for row in charges.rows}["rsmp"] == total("plant_periods", "plant", PLANT, "rsmp")
    plants = sections("dppa-03", Span.parse(MONTH))[1].rows
    assert {row[0]: row[2] for row in plants}["GIOLANH"] == total("plant_periods", "plant", "GIOLANH", "rsmp", "rcan")
    by_supplier = sections("dppa-04", year, "MUADIEN")[3].rows
    customers = tables["customer_periods"]
    assert sum(row[2] for row in by_supplier) == sum(row["cdn"] + row["cdppa"] + row["ccl"] for row in customers)
    assert sum(row[1] + row[3] for row in by_supplier) == sum(row["qkh"] for row in customers)
    titles = [str(section.title) for section in sections("monitor", Span.parse(MONTH))]
    assert [title[0] for title in titles if title[0].isdigit()] == list("1234567")


def test_issue_tells_of_an_engine_version_that_no_audit_names(site, vwem):
    assert "No software audit" in vwem("issue", MONTH).err
    vwem("import", vwem.files(audits=f"audit,kind,auditor,scope\nS1,software,Firm,{LATEST.number}"))
    assert "No software audit" not in vwem("issue", MONTH).err


def test_the_log_holds_who_fetched_what_and_lasts_in_a_copy(site, vwem):
    before, secret = site.position(), site.market.tokens["operator"]
    site.api("participant").get("/api/v1/invoices", params={"month": MONTH})
    site.api("participant").get("/api/v1/audit", params={"expect": secret})
    site.anyone().get("/api/v1/head")
    found = site.api("regulator").get("/api/v1/fetches", params={"span": AROUND_NOW, "by": OWNER}).json()["fetches"]
    assert [(each["address"], each["status"]) for each in found] == [
        (f"/api/v1/audit?expect={secret[:17]}", 403),
        (f"/api/v1/invoices?month={MONTH}", 200),
    ]
    assert site.position() == before
    site.ledger.close()
    for _ in range(2):
        vwem("copy", vwem.folder / "copy.db")
    with closing(Store(str(vwem.folder / "copy.db"))) as copy:
        assert [len(page) for page in copy.fetches.pages()] == [3]
    vwem("fetches", AROUND_NOW, "--out", path := vwem.folder / "log.csv")
    assert next(csv.DictReader(path.read_text("utf-8").splitlines()))["role"] == "regulator"


def test_a_ledger_that_cannot_be_written_still_answers_and_loses_no_entry(site, monkeypatch, caplog):
    def refuse(_):
        raise StoreFailure(label("It is read-only."))

    monkeypatch.setattr(site.ledger.context.store.fetches, "add", refuse)
    with caplog.at_level(logging.WARNING):
        assert site.api("auditor").get("/api/v1/head").status_code == 200
        notices = site.api("auditor").get("/api/v1/fetches", params={"span": AROUND_NOW}).json()["notices"]
    assert "cannot store" in notices[0]
    assert '"address": "/api/v1/head"' in caplog.text
