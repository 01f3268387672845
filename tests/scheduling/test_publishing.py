"""Publishing, later runs, the audit, explanations and what-ifs."""

import sys

import pytest

from domain.billing.tables import RegionalPricePublished
from domain.facts.series import HourAheadScheduleIssued, ReservesScheduled
from domain.market_time import Span
from domain.scheduling.schedule import SchedulePublished
from tests.scheduling.markets import ALL_DAY, DAY, Results, Unit, market, scheduled, table, two_regions

IN_TIME = ("--at", "2019-10-06T15:00")


@pytest.fixture(scope="module")
def published(new_vwem):
    vwem = new_vwem()
    scheduled(vwem, two_regions(), "--publish", *IN_TIME)
    return vwem


@pytest.fixture
def no_solver(monkeypatch):
    monkeypatch.setitem(sys.modules, "highspy", None)


def test_only_solving_needs_the_solver(published, no_solver):
    assert 'pip install "vwem-ledger[scheduling]"' in published("schedule", DAY, status=2).err
    assert Results(published, "--published").at(7)["C1"] == 260
    assert "NOT CHECKED" in published("audit").err


def test_a_run_stops_at_its_time_limit(published):
    assert "did not finish within 0 seconds" in published("schedule", DAY, "--time-limit", 0, status=2).err


def test_a_next_period_run_feeds_settlement_and_a_second_needs_a_reason(vwem, ledger):
    vwem("import", vwem.files(**two_regions()))
    assert "needs the day-ahead" in vwem("schedule", DAY, "--period", 19, status=2).err
    assert "late" not in vwem("schedule", DAY, "--publish", *IN_TIME).err
    assert "due by 2019-10-07 17:50" in vwem("schedule", DAY, "--period", 19, "--publish").err
    facts = ledger.context.facts()
    hour_ahead, reserves = (
        {sheet.subject: sheet.cells() for sheet in facts.sheets(kind, Span.parse(DAY))}
        for kind in (HourAheadScheduleIssued, ReservesScheduled)
    )
    assert hour_ahead == {unit: {19: (mw * 1000,)} for unit, mw in {"C1": 300, "H1": 80, "H2": 50, "G1": 200}.items()}
    assert reserves == {"H1": {19: (20_000,)}}
    prices = {row.unit: row.regional_price for row in facts.records(RegionalPricePublished)}
    assert prices == {"C1": 101_200, "H1": 101_200, "H2": 101_200, "G1": 200_000}
    position = vwem.position()
    vwem("schedule", DAY, "--period", 19, "--publish", status=2)
    assert vwem.position() == position
    vwem("schedule", DAY, "--period", 19, "--publish", "--reason", "again")
    assert "schedules checked: 3" in vwem("audit").err


def test_later_runs_cover_their_periods_and_keep_the_days_energy(vwem):
    units = [Unit("A", "hydro", "0,0,100,500"), Unit("B", "hydro", "0,0,200,1000")]
    tables = market(
        units,
        ["north,1-24,100"],
        parameters=["rulebook,,2019-01-01,vwem-2026"],
        group_terms="group,subject,factor\nRIVER,A,1",
        energy_limits=f"group,date,max_kwh\nRIVER,{DAY},1200000",
    )
    assert scheduled(vwem, tables, "--publish").at(20) == {"A": 50, "B": 50}

    def periods(*options):
        found = Results(vwem, *options)
        assert found.at(24) == {"A": 50, "B": 50}
        return [int(row["period"]) for row in found.tables["expected_prices"]]

    assert periods("--window", "16:00") == [*range(17, 25)]
    assert periods("--period", 22) == [22, 23, 24]
    tomorrow = {name: tables[name].replace(DAY, "2019-10-08") for name in ("bids", "regional_loads")}
    vwem("import", vwem.files(**tomorrow))
    vwem("schedule", "2019-10-08", "--publish")  # it opens at the last published MW
    assert periods("--period", 22, "--publish") == [22, 23, 24, 1, 2, 3, 4, 5]
    vwem("audit")


def test_only_the_latest_rulebook_has_windows(published):
    assert "has no windows" in published("schedule", DAY, "--window", "08:00", status=2).err


def _moved(schedule, **kw_by_unit):
    """In period 7."""
    subjects = [
        each.model_copy(update={"power_kw": (*each.power_kw[:6], each.power_kw[6] + kw, *each.power_kw[7:])})
        for each in schedule.subjects
        for kw in [kw_by_unit.get(each.subject, 0)]
    ]
    return {"subjects": tuple(subjects)}


def _dearer(schedule):
    """It keeps to every rule, but takes 10 MW at 1200 in place of 1000."""
    subjects = _moved(schedule, C1=-10_000, H1=10_000)
    return subjects | {"bid_cost": schedule.bid_cost + 2_000_000}


@pytest.mark.parametrize(
    ("forge", "status", "words"),
    [
        (lambda s: _moved(s, H1=5_000, H2=-5_000) | {"solver": "HiGHS 0.1"}, 0, "It was worked by HiGHS 0.1"),
        (_dearer, 1, "those of a fresh solve cost 8,707,462,400"),
        (lambda s: _moved(s, C1=5_000, H1=-5_000), 1, f"(ramp rate): C1 on {DAY} [7]"),
        (lambda s: {"violations": ()}, 1, "out of balance"),
        (lambda s: {"expected_smp": (1,) * 24}, 1, "expected_smp does not follow"),
        (lambda s: {"position": s.position - 1}, 1, "not those that it names"),
    ],
)
def test_the_audit_takes_another_cheapest_answer_and_no_other(vwem, ledger, forge, status, words):
    vwem("import", vwem.files(**two_regions()))
    vwem("schedule", DAY, "--publish")
    event = ledger.event(ledger.position()).event
    forged = event.schedule.model_copy(update=forge(event.schedule))
    with ledger.context.writing() as writer:
        writer.append(SchedulePublished(published_at=event.published_at, schedule=forged))
    said = vwem("audit", status=status)
    assert words in " ".join((said.out + said.err).split())


def test_explain_names_the_band_and_the_limits_with_their_prices(published, no_solver):
    tree = published("explain", "C1", DAY, 7, "mw", "--json").json()
    values = {node["figure"]: node["value"] for node in tree["inputs"]}
    assert (tree["value"], tree["formula"]) == ("260", "100 + 160")
    assert "into band 2" in tree["why"]
    assert (values["regional_price"], values["ramp"], values["flow_mw"]) == ("1200", "-200", "100")
    assert sum("position" in node for node in tree["inputs"]) == 2  # the bid, and the schedule
    held_on = published("explain", "G1", DAY, 13, "mw", "--json").json()
    assert {node["figure"]: node["value"] for node in held_on["inputs"]}["limit"] == "275.51"  # 1500 − 1200 / 0.98
    published("explain", "NONE", DAY, 7, "mw", status=2)


@pytest.fixture(scope="module")
def settled(new_vwem):
    """A is cheaper than B, and has 50 MW contracted at 900."""
    vwem = new_vwem()
    units = [Unit("A", "hydro", "0,0,100,500", opening=100), Unit("B", "hydro", "0,0,200,1000", opening=50)]
    tables = market(units, ["north,1-24,150"], parameters=[f"contract_price,P-{n},2019-01-01,900" for n in "AB"])
    vwem("import", vwem.files(**tables))
    lacking = vwem("what-if", DAY, vwem.files(bids=tables["bids"]), "--json").json()
    assert lacking["revenue"] is None and "change nothing" in lacking["notices"][0] and "can" in str(lacking["notices"])
    contracts = table("subject,date,period,contract_kwh", f"P-A,{ALL_DAY},50000", f"P-B,{ALL_DAY},0")
    vwem("import", vwem.files(prices=f"date,period,can,smp\n{ALL_DAY},100,1", contract_quantities=contracts))
    return vwem


def test_a_what_if_gives_schedule_price_and_revenue_and_records_nothing(settled):
    position = settled.position()
    bid = settled.files(bids=f"unit,date,period,mw1,price1,mw2,price2\nA,{DAY},5,0,0,100,1200")
    found = settled("what-if", DAY, bid, "--for", "P-A", "--json").json()
    assert [(each["subject"], each["period"], each["after"]) for each in found["mw"]] == [
        ("A", 5, "0"),
        ("B", 5, "150"),
    ]
    assert found["regional_prices"] == found["expected_smp"] == []
    assert {line["line"]: (line["before"], line["after"]) for line in found["revenue"]} == {
        "rsmp": (24 * 100_000 * 1000, 23 * 100_000 * 1000),
        "rcan": (24 * 100_000 * 100, 23 * 100_000 * 100),
        "rc": (24 * 50_000 * (900 - 1100),) * 2,
    }
    assert "-110,000,000" in settled("what-if", DAY, bid, "--for", "P-A").out
    assert settled.position() == position


def test_a_supposed_outage_takes_the_unit_out(settled):
    trip = settled.files(outages=f"unit,time,status\nB,{DAY} 23:00:00,tripped")
    found = settled("what-if", DAY, trip, "--json").json()
    assert found["mw"] == [{"subject": "B", "period": 24, "before": "50", "after": "0"}]
    assert found["regional_prices"] == [{"subject": "north", "period": 24, "before": "1000", "after": "200000"}]
