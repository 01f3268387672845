"""The indicators, against a market that is worked by hand. See `four-sellers/purpose.md`."""

import csv
from pathlib import Path

import pytest

CASE = Path(__file__).parent / "four-sellers"
FIRST_DAY, SECOND_DAY = "2025-01-31", "2025-02-01"


@pytest.fixture
def market(vwem):
    vwem("import", CASE / "input")
    return vwem


def monitored(vwem, span):
    return vwem.results(span, command="monitor")


def set_parameters(vwem, *rows):
    vwem("import", vwem.files(parameters="\n".join(["name,subject,valid_from,value", *rows])))


def test_every_indicator_is_as_worked_by_hand(market):
    found = monitored(market, f"{FIRST_DAY}..{SECOND_DAY}")
    for path in (CASE / "expected").iterdir():
        expected = list(csv.DictReader(path.read_text("utf-8").splitlines()))
        assert [{name: row[name] for name in expected[0]} for row in found[path.stem]] == expected


def test_owners_of_one_group_are_one_seller(market):
    set_parameters(market, "group,A,2025-01-01,AB", "group,B,2025-01-01,AB")
    found = monitored(market, SECOND_DAY)
    first = found["monitor_periods"][0]
    # AB makes 400 of 600 MWh, and offers 700 of 900 MW against a load of 600.
    assert (first["hhi"], first["rsi1"], first["pivotal"]) == ("5556", "0.333333", "AB")
    assert [row["seller"] for row in found["monitor_sellers"]] == ["AB", "C", "D"]


def test_a_group_for_the_whole_market_joins_nobody(market):
    set_parameters(market, "group,,2025-01-01,ALL")
    assert [row["seller"] for row in monitored(market, SECOND_DAY)["monitor_sellers"]] == ["A", "B", "C", "D"]


@pytest.mark.parametrize(
    ("cost", "smp_at_cost", "markup", "gap"),
    [("1090", "1090", "0.091667", 24 * 200_000), ("1091", "1091", "0.090833", 0)],  # 1.1 × 1091 is over 1200
)
def test_a_reference_cost_wins_over_the_variable_price(market, cost, smp_at_cost, markup, gap):
    set_parameters(market, f"reference_cost,A1,2025-01-01,{cost}", "reference_cost,COAL,2025-01-01,5")
    found = monitored(market, SECOND_DAY)
    first = found["monitor_periods"][0]
    assert (first["smp_at_cost"], first["markup"]) == (smp_at_cost, markup)
    assert found["monitor_units"][0]["gap_kwh"] == str(gap)


def test_a_published_price_does_not_replace_the_schedules(market):
    market("import", market.files(prices=f"date,period,smp\n{SECOND_DAY},1,900"))
    assert monitored(market, SECOND_DAY)["monitor_periods"][0]["smp"] == "1200"


def test_it_says_that_an_indicator_proves_no_fault(market):
    assert "An indicator proves no fault" in market("monitor", SECOND_DAY).out


def test_it_is_refused_without_the_whole_market_or_with_a_gap(market):
    assert "meter readings" in market("monitor", "2025-02-02", status=2).err
    set_parameters(market, f"whole_market,,{SECOND_DAY},no")
    assert "whole_market" in market("monitor", SECOND_DAY, status=2).err
