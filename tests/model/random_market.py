"""Seeded random small markets, written as standard tables. The same seed always gives the same files."""

from decimal import Decimal
from random import Random

from tests.model.comparing import read_results
from tests.model.drawing.bidding import draw_bids
from tests.model.drawing.draft import Draft, write_table
from tests.model.drawing.edges import draw_edges
from tests.model.drawing.happenings import draw_events, draw_orders, draw_outages
from tests.model.drawing.registry import draw_registry
from tests.model.drawing.series import draw_monthly, draw_readings, draw_series
from tests.model.settlement import dispatch


def write_market(folder, seed, whole_month=False, edges=False):
    """Returns the first and last day to settle. Eight seeds in a row cover every rulebook and change of rulebook."""
    draft = Draft(seed, whole_month)
    for draw in (draw_registry, draw_bids, draw_orders, draw_events, draw_outages, draw_series, draw_monthly):
        draw(draft)
    if edges:
        draw_edges(draft)
    draft.write(folder)
    ordered = dispatch([folder], draft.first, draft.last)["dispatch"]
    draw_readings(draft, {(row["unit"], row["date"], row["period"]): row["qdd"] for row in ordered})
    draft.write(folder)
    return draft.first, draft.last


def write_correction(folder, market_folder, seed):
    """Changes some facts of a market written by `write_market`, and withdraws others."""
    dice, tables = Random(seed), read_results(market_folder)
    folder.mkdir(parents=True, exist_ok=True)
    prices = [row for row in tables["parameters"] if row["name"] == "contract_price"]
    later_bids = [row for row in tables["bids"] if row["date"] > tables["bids"][0]["date"]]
    corrections = {
        "meter_readings": _raised(dice, tables["meter_readings"], "export_kwh", 12, 900),
        "contract_quantities": _raised(dice, tables.get("contract_quantities", []), "contract_kwh", 2, 5000),
        "dispatch_orders": _raised(dice, tables["dispatch_orders"], "mw", 3, 5),
        "parameters": _raised(dice, prices, "value", 1, 50),
        "bids": _retracted(dice, later_bids, 4),
        "events": _retracted(dice, tables["events"], 2),
        "outages": _retracted(dice, tables.get("outages", []), 1),
    }
    for table, rows in corrections.items():
        if rows:
            write_table(folder / f"{table}.csv", rows)


def _some(dice, rows, count):
    return dice.sample(rows, min(count, len(rows)))


def _raised(dice, rows, column, count, most):
    return [row | {column: Decimal(row[column]) + dice.randint(1, most)} for row in _some(dice, rows, count)]


def _retracted(dice, rows, count):
    return [row | {"retract": "yes"} for row in _some(dice, rows, count)]
