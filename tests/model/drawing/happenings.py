"""Dispatch orders, events and outage logs."""

from datetime import timedelta

from tests.model.drawing.bidding import bidding_units
from tests.model.drawing.draft import HISTORY_DAYS

KINDS = (
    *("test", "test", "agc_test", "run_during_planned_outage", "islanded", "above_declared", "startup", "shutdown"),
    *("affected", "frequency_control", "frequency_control", "frequency_control", "gas_shortage", "coal_shortage"),
    *("slow_start", "water_level_breach", "single_cycle", "single_cycle", "secondary_fuel", "constrained_down"),
    "synchronous_condenser",
)
STATUSES = (None,) * 6 + ("declared", "determined", "confirmed", "contested", "withdrawn")
OPENINGS = ("tripped", "tripped", "unplanned_repair_started", "repair_started", "start_failed")
SEQUELS = ("returned", "returned", "returned", "start_failed", "start_succeeded", *OPENINGS)


def draw_orders(draft):
    for unit, plant in bidding_units(draft):
        steady, installed = plant["plant"] == "STEADY", unit["installed_mw"]
        before = draft.choice((HISTORY_DAYS + 30, 2, 1)) if steady or draft.chance(0.9) else 0
        times = {draft.moment(draft.first - timedelta(days=before))}
        times |= {draft.moment(day) for day in draft.days(min(before, 1)) for _ in range(draft.randint(0, 14))}
        times |= {at + timedelta(seconds=draft.randint(1, 400)) for at in sorted(times) if draft.chance(0.2)}
        for at in sorted(times):
            levels = (installed, installed // 2, draft.decimal(installed / 3, installed * 1.05, 3))
            draft.add(
                "dispatch_orders", unit=unit["unit"], time=at, mw=draft.choice(levels if steady else (0, *levels))
            )


def draw_events(draft):
    for plant in (plant for plant in draft.plants if plant["plant"] != "STEADY"):
        units = [unit["unit"] for unit in draft.units if unit["plant"] == plant["plant"]]
        for _ in range(draft.randint(0, 4) * (len(units) + 1) * (3 if draft.whole_month else 1)):
            kind = draft.choice(KINDS)
            price = draft.choice((None, draft.decimal(500, 2500, 1))) if kind == "test" else None
            add_event(draft, kind, draft.choice([plant["plant"], *units]), price)
        for kind in _likely_kinds(draft, plant):
            add_event(draft, kind, draft.choice([plant["plant"], *units]))
        if draft.chance(0.15):
            add_event(draft, "foreign_grid", draft.choice([plant["plant"], *units]))
        for unit in units:
            add_event(draft, "paid_start", unit, draft.choice((None, 123456789)))
        if plant["participation"] == "dppa":
            add_event(draft, "dppa_suspension", draft.choice([plant["plant"], *draft.customers]))
    for kind in ("suspension", *["intervention"] * (5 if draft.first.year < 2019 else 1)):
        if draft.chance(0.5):
            add_event(draft, kind, None)


def _likely_kinds(draft, plant):
    """Kinds that matter only to some plants or rulebooks, and that chance alone would seldom put there."""
    by_fuel = {
        "gas": ["gas_shortage", *["single_cycle"] * 3],
        "coal": ["coal_shortage"],
        "hydro": ["water_level_breach"],
    }
    return by_fuel.get(plant["technology"], []) + ["synchronous_condenser"] * (draft.first.year < 2019)


def add_event(draft, kind, subject, price=None):
    start = draft.moment(draft.choice([*draft.days(1), *draft.days()]))
    minutes = draft.choice((10, 60, 180, 180, draft.randint(1, 600), 400, 24 * 60 if draft.chance(0.4) else 30))
    end = None if subject and draft.chance(0.02) else start + timedelta(minutes=minutes)
    name = f"E{len(draft.tables['events'])}"
    status = draft.choice(STATUSES)
    return draft.add("events", event=name, kind=kind, subject=subject, start=start, end=end, status=status, price=price)


def draw_outages(draft):
    for unit, plant in bidding_units(draft):
        for boiler in (None, "A", "B") if plant["technology"] == "coal" else (None,):
            if draft.chance(0.25 if boiler else 0.5):
                add_log(draft, unit["unit"], boiler)


def add_log(draft, unit, boiler):
    at, status = draft.moment(draft.choice(draft.days(HISTORY_DAYS - 1)[:-2])), draft.choice(OPENINGS)
    for _ in range(draft.randint(1, 6)):
        row = draft.add("outages", unit=unit, boiler=boiler, time=at, status=status)
        if status == "repair_started":
            row["planned_start"] = at + timedelta(hours=draft.randint(-20, 20))
            row["planned_end"] = row["planned_start"] + timedelta(hours=draft.randint(1, 80))
        minutes = draft.choice((30, 300, 1200, 71 * 60, 71 * 60 + 30, 72 * 60, 73 * 60, 100 * 60))
        at += timedelta(minutes=minutes)
        status = "start_failed" if status == "returned" and draft.chance(0.6) else draft.choice(SEQUELS)
