"""Interpretations, and the situations that the engine versions settle differently, which chance seldom draws."""

from datetime import datetime, time, timedelta

from tests.model.drawing.bidding import add_bid, bidding_units, draw_bid, spoilt
from tests.model.drawing.happenings import add_event, add_log
from tests.model.drawing.series import add_contract_quantities
from tests.model.market import FIRST_DAYS, HYDRO, INTERPRETATIONS, ONE_DAY, THERMAL

EVERY_VALUE = [(name, value) for name, values in INTERPRETATIONS.items() for value in values]


def draw_edges(draft):
    draw_interpretations(draft)
    for unit, plant in bidding_units(draft):
        if plant["plant"] != "STEADY":
            _unit_edges(draft, unit, plant)
    for plant in draft.plants:
        if plant["plant"] != "STEADY":
            _plant_edges(draft, plant)
    for charge in draft.tables.get("other_charges", ()):
        charge["kind"] = draft.choice(("tax", "ancillary_service"))
    for event in draft.tables["events"]:
        if event["kind"] in ("single_cycle", "secondary_fuel") and draft.chance(0.7):
            event["price"] = draft.decimal(1500, 4000, 1)
    if draft.first.year < 2019 and draft.chance(0.5):
        _interventions_that_touch(draft)


def draw_interpretations(draft):
    """Any eight seeds in a row set every value. The other parameters are left to chance."""
    in_turn = dict(EVERY_VALUE[draft.number % 8 :: 8])
    for name, values in INTERPRETATIONS.items():
        if name in in_turn or draft.chance(0.35):
            draft.parameter(f"reading_{name}", None, in_turn.get(name) or draft.choice(values[1:]))
        if draft.chance(0.1):
            draft.parameter(f"reading_{name}", None, draft.choice(values), draft.later_day())


def _unit_edges(draft, unit, plant):
    thermal = plant["technology"] in THERMAL
    days = [day for day in draft.days(2) if day > (unit.get("valid_from") or draft.since)]
    for day in draft.sample(days, min(len(days), 4)):
        situation = draft.choice((_stopped, _starting, _synchronised_early, _last_is_invalid))
        if thermal or situation is _last_is_invalid:
            situation(draft, unit, plant, day)
    if plant["technology"] != "coal" and draft.chance(0.4):
        add_log(draft, unit["unit"], "A")


def _before_gate(day, minutes):
    return datetime.combine(day - ONE_DAY, time(11, 30)) - timedelta(minutes=minutes)


def _floor(day):
    return 0 if day >= FIRST_DAYS[2025] else 1


def _stopped(draft, unit, plant, day):
    bid = {"mws": [0, 0], "prices": [1, 700], "pmin_mw": 5, "declared_mw": draft.choice((None, 0, 8))}
    add_bid(draft, unit, day, draft.choice(draft.blocks(3)), bid, submitted=_before_gate(day, 20))


def _starting(draft, unit, plant, day):
    price = draft.choice((_floor(day), _floor(day), 800))
    bid = {"mws": [4, 4], "prices": [price] * 2, "pmin_mw": 6, "declared_mw": draft.choice((None, 4, 9))}
    submitted = draft.choice((_before_gate(day, 20), _before_gate(day, -7)))
    add_bid(draft, unit, day, f"1-{draft.periods}", bid, submitted=submitted)
    event = add_event(draft, draft.choice(("startup", "shutdown")), unit["unit"])
    event["start"] = draft.moment(day)
    event["end"] = event["start"] + timedelta(hours=5)


def _synchronised_early(draft, unit, plant, day):
    """It offers nothing from the fifth period to the twelfth, and then sends its later bid for them, or another."""
    running, other = (draw_bid(draft, unit, plant, day, False) for _ in range(2))
    add_bid(draft, unit, day, "5-12", {"mws": [0], "prices": [600]}, submitted=_before_gate(day, 20))
    add_bid(draft, unit, day, f"13-{draft.periods}", running, submitted=_before_gate(day, 20))
    add_bid(draft, unit, day, "5-12", draft.choice((running, running, other)), submitted=_before_gate(day, -7))


def _last_is_invalid(draft, unit, plant, day):
    bid = spoilt(draft, draw_bid(draft, unit, plant, day, True))
    add_bid(draft, unit, day, draft.choice(draft.blocks(3)), bid, submitted=_before_gate(day, 20))


def _plant_edges(draft, plant):
    technology = plant["technology"]
    units = [unit for unit, own in bidding_units(draft) if own is plant]
    subjects = [plant["plant"], *(unit["unit"] for unit in units)]
    if technology in HYDRO and units and draft.chance(0.3):
        draft.parameter("takes_price", plant["plant"], "yes", draft.choice((draft.since, draft.later_day())))
    if technology in THERMAL:
        _slow_start(draft, subjects)
    if technology == "gas" and units:
        _gas_maintenance(draft, draft.choice(subjects))
    if technology == "coal" and units:
        _coal_shortage(draft, units, draft.choice(subjects))


def _slow_start(draft, subjects):
    event = add_event(draft, "slow_start", draft.choice(subjects))
    event["start_hours"] = draft.choice((None, 0, 1, "0.5", draft.decimal(0, 3, 4)))
    event["end"] = event["start"] + timedelta(hours=draft.choice((2, 3, 6, 9)))
    if draft.chance(0.4):
        test = add_event(draft, draft.choice(("test", "test", "agc_test")), draft.choice(subjects))
        test["start"] = event["start"] - timedelta(minutes=20)
        test["end"] = event["start"] + timedelta(minutes=draft.choice((0, 10)))


def _gas_maintenance(draft, subject):
    """One of the two stops holds a day of the span. The other lies near it, and may be outside."""
    inside = datetime.combine(draft.choice(draft.days()), time())
    near = inside + draft.choice((-2, -1, -1, 1, 1, 2)) * ONE_DAY
    real, planned = (
        (midnight - timedelta(hours=draft.choice((0, 5))), midnight + timedelta(hours=draft.choice((24, 30, 48))))
        for midnight in draft.sample((inside, near), 2)
    )
    event = add_event(draft, "gas_maintenance", subject)
    event.update(start=real[0], end=real[1], planned_start=planned[0])
    event["planned_end"] = planned[1] if draft.chance(0.9) else None
    on_record = {row["date"] for row in draft.tables["contract_quantities"]}
    for day in sorted({(inside + n * ONE_DAY).date() for n in range(-2, 4)} - on_record):
        add_contract_quantities(draft, day)


def _coal_shortage(draft, units, subject):
    event = add_event(draft, "coal_shortage", subject)
    day = event["start"].date()
    for unit in units:
        if day > (unit.get("valid_from") or draft.since) and draft.chance(0.8):
            derated = {"mws": [draft.randint(1, unit["installed_mw"] // 3)], "prices": [500]}
            add_bid(draft, unit, day, f"1-{draft.periods}", derated, submitted=_before_gate(day, 10))


def _interventions_that_touch(draft):
    start = draft.moment(draft.first - ONE_DAY)
    for hours in (12, draft.choice((11, 12, 13))):
        event = add_event(draft, "intervention", None)
        event.update(start=start, end=start + timedelta(hours=hours), status=None)
        start = event["end"] + timedelta(seconds=draft.choice((0, 0, 0, -600, 1)))
