"""The event is on Monday 10 June 2019. A test of one hour puts 100,000 kWh out of the market."""

from datetime import datetime

import pytest

from domain.billing.evidence import rulings
from domain.billing.tables import EventTimeEvidenced
from domain.market_time import Span
from projections.billing.paid_starts import doubtful_paid_starts
from tests.billing.markets import refused

NEW = "--kind", "test", "--subject", "S1"


def move(verb, day, *options, until=None):
    times = ("--start", "2019-06-10 08:00", "--end", f"2019-06-10 {until}:00") if until else ()
    return "event", verb, "E1", "--date", f"2019-{day}", *times, *options


def hours_out(vwem):
    return sum(row["qout"] != "0" for row in vwem.results("2019-06-10")["plant_periods"])


def standing(vwem, day):
    return vwem("event", "show", "E1", "--date", f"2019-{day}", "--json").json()["standing"]


def test_a_declaration_alone_settles_nothing(market):
    market(*move("declare", "06-11", *NEW, until=11))
    assert hours_out(market) == 0
    market(*move("confirm", "06-11"))
    assert hours_out(market) == 3
    assert "it is confirmed" in refused(market, *move("determine", "06-12", until=10))


def test_a_declaration_stays_open_until_the_sixth_day(market):
    assert "(late)" in market(*move("declare", "06-12", *NEW, until=11)).out
    assert [standing(market, day) for day in ("06-16", "06-17")] == ["awaiting the operator", "lapsed"]
    assert "2019-06-16" in refused(market, *move("confirm", "06-17"))


def test_a_declaration_that_the_operator_overruled_can_be_agreed_until_the_sixth_day(market):
    market(*move("declare", "06-11", *NEW, until=11))
    market(*move("determine", "06-11", until=10))
    assert hours_out(market) == 2
    market(*move("confirm", "06-16", until=11))
    assert hours_out(market) == 3


def test_the_operators_version_stands_unless_contested_before_the_fourth_day(market):
    market(*move("determine", "06-11", *NEW, until=10))
    assert [standing(market, day) for day in ("06-13", "06-14")] == ["open to contest", "stands"]
    assert "2019-06-13" in refused(market, *move("contest", "06-14", "--reason", "Longer", until=12))


def test_a_contest_that_is_not_agreed_in_two_working_days_leaves_the_operators_version(market):
    market(*move("determine", "06-11", *NEW, until=10))
    assert "--reason" in refused(market, *move("contest", "06-13", until=12))
    market(*move("contest", "06-13", "--reason", "Longer", until=12))  # a Thursday
    assert [standing(market, day) for day in ("06-17", "06-18")] == ["in talks", "provisional"]
    assert hours_out(market) == 2
    assert "which times were agreed" in refused(market, *move("confirm", "06-17"))
    assert "monthly review" in refused(market, *move("confirm", "06-18", until=11))
    market(*move("confirm", "06-17", until=11))
    assert hours_out(market) == 3


def test_the_monthly_review_adds_and_removes_events_for_three_working_days(market):
    review = "event", "review", "2019-06", "--for", "COAL", "--date"
    assert "monthly review" in refused(market, *move("confirm", "07-04", *NEW, until=10))
    assert "before the month has ended" in refused(market, *review, "2019-06-30")
    assert "until 2019-07-09" in market(*review, "2019-07-04").out
    market(*move("confirm", "07-04", *NEW, until=10))
    assert hours_out(market) == 2
    refused(market, *move("withdraw", "07-10"))
    market(*move("withdraw", "07-09"))
    assert hours_out(market) == 0
    market(*review, "2019-07-09", "--close")
    refused(market, *move("confirm", "07-09"))


def test_a_running_event_can_be_given_its_end(market):
    market(*move("declare", "06-11", *NEW, "--start", "10/06/2019 08:00"))
    market(*move("confirm", "06-11"))
    market(*move("confirm", "06-25", "--end", "2019-06-10 24:00"))
    assert hours_out(market) == 16


def test_bad_events_are_refused(market):
    assert "needs its kind" in refused(market, *move("confirm", "06-11"))
    assert "end is before start" in refused(market, *move("declare", "06-11", *NEW, until="07"))
    assert "not a market time" in refused(market, *move("declare", "06-11", *NEW, until=25))
    assert "reads only one way" in refused(market, *move("declare", "06-11", *NEW, "--price", "1.250", until=10))
    assert "S9" in refused(market, *move("declare", "06-11", "--kind", "test", "--subject", "S9", until=10))


def test_the_best_ranked_evidence_sets_the_time(market):
    evidence = "event,edge,source,time\nE1,end,report,2019-06-10 12:00\nE1,end,dim,2019-06-10 10:00"
    market("import", market.files(event_evidence=evidence))
    market(*move("declare", "06-11", *NEW, until=12))
    assert "Art. 39" in refused(market, *move("confirm", "06-11", until=12))
    market(*move("confirm", "06-11"))
    assert hours_out(market) == 2
    market("import", market.files(event_evidence="event,edge,source,time\nE1,end,dcs,2019-06-10 09:00"))
    assert "dcs evidence puts its end at 2019-06-10 09:00" in market("event", "list", "2019-06").err


@pytest.mark.parametrize(
    ("kind", "technology", "start", "end"),
    [
        ("test", "coal", "dim", "dcs"),
        ("test", "gas", "dcs", "dcs"),
        ("paid_start", "coal", "dcs", "dim"),
        ("startup", "coal", "dim", "dcs"),
        ("shutdown", "coal", "dim", "dim"),
        ("run_during_planned_outage", "coal", None, "report"),  # the earliest
        ("single_cycle", "gas", "dcs", "dcs"),
        ("frequency_control", "hydro", "dim", "dim"),
        ("gas_shortage", "gas", None, None),
    ],
)
def test_each_articles_ranking(kind, technology, start, end):
    evidence = [
        EventTimeEvidenced(event="E1", edge=edge, source=source, time=datetime(2019, 6, 10, 8, minute))
        for edge in ("start", "end")
        for minute, source in enumerate(("report", "scada", "dcs", "dim"))
    ]
    found = {edge: ruling.evidence.source for edge, ruling in rulings(kind, technology, evidence).items()}
    assert (found.get("start"), found.get("end")) == (start, end)


@pytest.mark.parametrize(
    ("tables", "met"),
    [
        ({}, [True, False, None, True]),
        ({"bids": "unit,date,period,mw1,price1\nS1,2019-06-10,3,100,1"}, [True, True, None, True]),
        ({"regional_prices": "unit,date,period,regional_price\nS1,2019-06-10,3,1"}, [True, False, True, True]),
        ({"regional_prices": "unit,date,period,regional_price\nS1,2019-06-10,3,2"}, [True, False, False, True]),
        ({"outages": "unit,time,status\nS1,2019-06-10 05:00,unplanned_repair_started"}, [True, False, None, False]),
    ],
)
def test_a_paid_start_is_checked_as_far_as_the_ledger_holds_the_facts(market, tables, met):
    orders = "unit,time,mw\nS1,2019-06-10 02:10,0\nS1,2019-06-10 08:00,100"
    market("import", market.files(dispatch_orders=orders, **tables), "--reason", "The night's stop")
    market(*move("declare", "06-11", "--kind", "paid_start", "--subject", "S1", until="09"))
    assert [found["met"] for found in market("event", "show", "E1", "--json").json()["conditions"]] == met
    market(*move("confirm", "06-11"), status=2 if False in met else 0)


def test_the_best_ranked_evidence_sets_the_time_of_a_trip(market):
    def hours_cut():
        return sum(row["qc"] == "0" for row in market.results("2019-06-30")["plant_periods"])

    def evidence(source, hour, logged="10:00"):
        rows = f"unit,logged_time,source,time\nS1,2019-06-27 {logged},{source},2019-06-27 {hour}:00"
        market("import", market.files(outage_evidence=rows))

    market("import", market.files(outages="unit,time,status\nS1,2019-06-27 10:00,tripped"))
    evidence("dcs", 12)
    assert "2019-06-27 12:00" in market("event", "outages", "2019-06").out
    assert hours_cut() == 13
    market("event", "outages", "2019-06", "--record")
    assert hours_cut() == 11
    evidence("report", 14)
    evidence("dim", 11)
    market("event", "outages", "2019-06", "--record")
    assert hours_cut() == 12
    assert "No evidence" in market("event", "outages", "2019-06").out
    evidence("dim", "08", logged="07:00")
    assert "no trip" in refused(market, "event", "outages", "2019-06", "--record")


def test_an_imported_paid_start_that_fails_a_condition_is_reported(market, ledger):
    orders = "unit,time,mw\nS1,2019-06-10 02:10,0\nS1,2019-06-10 08:00,100"
    events = "event,kind,subject,start,end\nE1,paid_start,S1,2019-06-10 08:00,2019-06-10 09:00"
    market("import", market.files(events=events))
    assert [found.met for found in ledger.event_standing("E1").conditions] == [None] * 4
    market("import", market.files(dispatch_orders=orders))
    assert "900 đ/kWh in 2019-06-10 period 3; the floor is 1" in market("event", "list", "2019-06").err
    (doubt,) = doubtful_paid_starts(ledger.context.facts(), Span.parse("2019-06"))
    assert "E1" in str(doubt)
