"""Bids: good, invalid, missing, late and weekly defaults."""

from datetime import datetime, time, timedelta
from decimal import Decimal

from tests.model.drawing.draft import HISTORY_DAYS
from tests.model.market import FIRST_DAYS, HYDRO, ONE_DAY, THERMAL

# So few prices that ties are common. Some equal the market's cap, and some lie above it.
PRICES = ("1", "500", "900.5", "900.5", "1100.5", "1300", "1300.1", "1500", "1700")


def bidding_units(draft):
    plants = {plant["plant"]: plant for plant in draft.plants}
    pairs = [(unit, plants[unit["plant"]]) for unit in draft.units]
    return [(u, p) for u, p in pairs if p["participation"] == "direct" and p["technology"] in THERMAL + HYDRO]


def draw_bids(draft):
    for unit, plant in bidding_units(draft):
        opening, *days = draft.days(HISTORY_DAYS)
        at_floor = draft.chance(0.6)
        for day in sorted({opening, unit.get("valid_from") or opening} - {draft.since}):
            add_bid(draft, unit, day, f"1-{draft.periods}", draw_bid(draft, unit, plant, day, at_floor))
        days = [day for day in days if day != unit.get("valid_from")]
        for day in days:
            for block in draft.blocks(5 if day >= draft.first else 2):
                _submit(draft, unit, plant, day, block, draw_bid(draft, unit, plant, day, at_floor))
        if draft.chance(0.4):
            _weekly_defaults(draft, unit, plant)


def _weekly_defaults(draft, unit, plant):
    for day in draft.sample(draft.days(3), 2):
        bid, block = draw_bid(draft, unit, plant, day, True), draft.choice(draft.blocks(3))
        add_bid(draft, unit, day, block, bid, default="yes")
        if draft.chance(0.3):
            again = draft.choice((spoilt(draft, bid), draw_bid(draft, unit, plant, day, True)))
            add_bid(draft, unit, day, block, again, default="yes", submitted=draft.moment(day - 2 * ONE_DAY))


def draw_bid(draft, unit, plant, day, at_floor):
    count, installed = draft.randint(1, 10 if draft.minutes == 30 else 5), unit["installed_mw"]
    steps = range(0, installed + 1, max(3, installed // 10))
    mws = sorted(draft.choices(steps, k=count))
    if plant["plant"] == "STEADY" or draft.chance(0.7):
        mws[-1] = steps[-1]
    fraction = Decimal(draft.choice(("0", "0", "0.333"))) if mws[0] else 0
    prices = sorted(map(Decimal, draft.choices(PRICES, k=count)))
    if at_floor:
        free = plant["technology"] in HYDRO or day >= FIRST_DAYS[2025]
        empty = min(mws.count(0) + 1, count)
        prices[:empty] = [Decimal(0 if free else 1)] * empty
    if plant["technology"] == "small_reservoir_hydro":
        prices = [Decimal(0)] * count
    bid = {"mws": [mw - fraction for mw in mws], "prices": prices}
    if draft.chance(0.4):
        bid[draft.choice(("ramp_up", "ramp_down"))] = draft.decimal(installed / 300, installed / 10, 3)
    if draft.chance(0.2):
        bid.update(pmin_mw=bid["mws"][0], declared_mw=bid["mws"][-1])
    return bid


def _submit(draft, unit, plant, day, block, bid):
    fate = draft.choice(("plain",) * 5 + ("missing", "invalid", "timed", "timed"))
    if fate in ("plain", "invalid"):
        add_bid(draft, unit, day, block, bid if fate == "plain" else spoilt(draft, bid))
    if fate != "timed":
        return
    gate = datetime.combine(day - ONE_DAY, time(11, 30))
    if draft.chance(0.8):
        add_bid(draft, unit, day, block, draw_bid(draft, unit, plant, day, True), submitted=gate - timedelta(hours=2))
        add_bid(draft, unit, day, block, bid, submitted=gate - timedelta(seconds=1))
    if draft.chance(0.2):
        add_bid(draft, unit, day, block, spoilt(draft, bid), submitted=gate - timedelta(hours=1))
    closings = [gate + timedelta(hours=hours) for hours in (0, 4.5, 12.5, 20.5)]
    for submitted in sorted({draft.choice(closings), draft.moment(day), draft.moment(day)}):
        add_bid(draft, unit, day, block, _revised(draft, bid), submitted=submitted)


def _revised(draft, bid):
    mws, prices = bid["mws"], bid["prices"]
    return draft.choice(
        (
            {"mws": [*mws[:-1], mws[-1] + 6], "prices": prices},
            {"mws": [*mws[:-1], mws[-1] + 9], "prices": prices, "ramp_up": 1},
            {"mws": [mw + 3 for mw in mws], "prices": prices},
            {"mws": mws, "prices": [*prices[:-1], prices[-1] + 10]},
            spoilt(draft, bid),
        )
    )


def spoilt(draft, bid):
    """Most of these break one rule of validity; some do so only for a thermal unit, or where a cap is on record."""
    mws, prices = bid["mws"][:4], bid["prices"][:4]
    faults = (
        {"mws": [*mws, mws[-1] + Decimal("2.999")], "prices": [*prices, prices[-1]]},
        {"mws": [mws[0] + 5, *mws], "prices": [prices[0], *prices]},
        {"mws": [0, *mws], "prices": [prices[0] + 1, *prices]},
        {"prices": [*prices[:-1], prices[-1] + Decimal("0.05")]},
        {"prices": [0, *prices[1:]]},
        {"mws": [*mws, mws[-1]], "prices": [*prices, Decimal("1800.6")]},
        {"mws": [3 * n for n in range(1, 7)], "prices": [prices[0]] * 6},
        {"pmin_mw": mws[0] + 5},
        {"declared_mw": mws[-1] + 5},
    )
    return {"mws": mws, "prices": prices} | draft.choice(faults)


def add_bid(draft, unit, day, block, bid, **more):
    row = draft.add("bids", unit=unit["unit"], date=day, period=block, **more)
    for n, (mw, price) in enumerate(zip(bid["mws"], bid["prices"], strict=True), 1):
        row.update({f"mw{n}": mw, f"price{n}": price})
    row.update({column: value for column, value in bid.items() if column not in ("mws", "prices")})
