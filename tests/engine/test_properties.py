"""What must hold in any market, checked on the product's results alone."""

from collections import Counter
from dataclasses import dataclass
from datetime import timedelta
from pathlib import Path
from random import Random

import pytest

from tests.conftest import Vwem
from tests.model.comparing import differences, read_results
from tests.model.drawing.draft import write_table
from tests.model.random_market import write_market

SEEDS = (9, 10, 11, 12)
REGISTRY = ("participants", "plants", "units", "meters", "parameters", "dppa_contracts", "retail_tariffs")
EARNED = ("rsmp", "rbp", "rcon", "rdu", "rcan", "rdt", "rspn", "rsyn", "rc", "rout")
SHARED_OVER_THE_SPAN = ("uplift", "rdt", "rout")


@dataclass
class Settled:
    vwem: Vwem
    folder: Path
    days: list
    span: str
    tables: dict


@pytest.fixture(scope="module", params=SEEDS)
def market(request, new_vwem):
    vwem = new_vwem()
    folder = vwem.folder / "market"
    first, last = write_market(folder, request.param)
    vwem("import", folder)
    days, span = [first + timedelta(days=n) for n in range((last - first).days + 1)], f"{first}..{last}"
    return Settled(vwem, folder, days, span, vwem.results(span))


def summed(pairs):
    totals = Counter()
    for key, amount in pairs:
        totals[key] += int(amount)
    return {key: amount for key, amount in totals.items() if amount}


def test_every_metered_kwh_is_settled_exactly_once(market):
    plant_of = {row["unit"]: row["plant"] for row in read_results(market.folder)["units"]}
    units = market.tables["unit_periods"]
    surplus = summed(((plant_of[row["unit"]], row["date"], row["period"]), max(int(row["qdu"]), 0)) for row in units)
    assert surplus
    for row in market.tables["plant_periods"]:
        parts = [int(row[part]) for part in ("qsmp", "qbp", "qcon", "qout")]
        assert min(parts) >= 0, row
        assert sum(parts) + surplus.get((row["plant"], row["date"], row["period"]), 0) == max(int(row["qmq"]), 0), row


def test_buyers_pay_exactly_what_the_plants_earn(market):
    customers = {row["participant"] for row in read_results(market.folder)["participants"] if row["role"] == "customer"}
    charges = [row for row in market.tables["charges"] if row["plant"] and row["buyer"] not in customers]
    earned = summed((row["plant"], row[line]) for row in market.tables["plant_periods"] for line in EARNED)
    assert summed((row["plant"], row["amount"]) for row in charges) == earned != {}


def test_the_markets_above_have_plants_that_several_buyers_share(tmp_path):
    def shared(seed):
        write_market(tmp_path / str(seed), seed)
        tables = read_results(tmp_path / str(seed))
        buyers = {row["buyer"] for row in tables.get("load_forecasts", ())}
        return len(buyers) > 1 and any(row["contract"] == "buyers" for row in tables["plants"])

    assert any(map(shared, SEEDS))


def test_a_span_is_the_sum_of_its_days(market):
    days = [market.vwem.results(day) for day in market.days]
    joined = {
        table: [row for day in days for row in day.get(table, ())] for table in market.tables if table != "notices"
    }
    assert by_line(joined.pop("charges")) == by_line(market.tables["charges"])
    assert differences({table: market.tables[table] for table in joined}, joined, every_row=True) == []


def by_line(charges):
    """Lines that the buyers share by their energy over the span add up only over all the buyers."""
    return summed(
        ((row["seller"], row["line"] in SHARED_OVER_THE_SPAN or row["buyer"], row["plant"], row["line"]), row["amount"])
        for row in charges
    )


def test_the_order_and_grouping_of_imports_do_not_matter(market, vwem):
    dice, tables = Random(market.span), read_results(market.folder)
    registry, *parts = (vwem.files() for _ in range(4))
    for table, rows in tables.items():
        dice.shuffle(rows)
        folders = [registry] if table in REGISTRY else dice.sample(parts, min(len(parts), len(rows)))
        for n, folder in enumerate(folders):
            write_table(folder / f"{dice.randrange(10**9)}.csv", rows[n :: len(folders)])
    for folder in (registry, *parts):
        vwem("import", folder)
    assert vwem.results(market.span) == market.tables
