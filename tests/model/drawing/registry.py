"""Who is in the market, and on what terms."""

from datetime import timedelta

from tests.model.market import HYDRO, ONE_DAY, THERMAL

PRICE_CAP = 1300
OTHER_PLANTS = (
    ("wind", "direct"),
    ("biomass", "direct"),
    ("solar", "dppa"),
    ("wind", "dppa"),
    ("hydro", "indirect"),
    ("coal", "indirect"),
    ("storage", "indirect"),
    ("import", "indirect"),
)


def draw_registry(draft):
    _market(draft)
    bidders = draft.sample([*THERMAL, *HYDRO, "coal", "gas", "hydro"], 2 if draft.whole_month else draft.randint(3, 4))
    for technology in bidders if draft.whole_market else bidders[:1]:
        _plant(draft, technology, "direct")
    for technology, participation in draft.sample(OTHER_PLANTS, draft.randint(2, 4)):
        _plant(draft, technology, participation)
    # Never stopped, never tested: the stack is never empty and the loss factor never zero.
    if draft.whole_market:
        _plant(draft, draft.choice(("coal", "hydro")), "direct", steady=True)
    if draft.whole_market and draft.chance(0.4):
        _plant(draft, "solar", "indirect", embedded="yes")
    has_loss_factor = (draft.buyers or not draft.whole_market) and draft.first.year >= 2019
    if has_loss_factor and any(plant["participation"] == "dppa" for plant in draft.plants):
        _customers(draft)
    _new_versions(draft)
    _comings_and_goings(draft)


def _market(draft):
    for name, role in (("SB", "single_buyer"), ("G1", "generator"), ("G2", "generator"), ("RETAIL", "buyer")):
        draft.add("participants", participant=name, name=name, role=role)
    draft.parameter("period_minutes", None, draft.minutes)
    draft.parameter("price_cap", None, PRICE_CAP)
    draft.parameter("vat_rate", None, "0.08")
    draft.parameter("x1", None, draft.decimal(0, 0.3, 6))
    draft.parameter("whole_market", None, "yes" if draft.whole_market else "no")
    if draft.chance(0.3):
        draft.parameter("price_cap", None, "1100.5", draft.later_day())
    for days, rulebook in draft.rulebooks.items():
        draft.parameter("rulebook", None, rulebook, draft.first + timedelta(days=days))
    if draft.whole_month or draft.chance(0.8 if draft.whole_market else 0.4):
        # Code-point order, which apportioning follows, is neither alphabetical nor numerical here.
        draft.buyers = draft.sample(("PC-10", "PC-9", "pc-1", "Đông"), draft.randint(1, 3))
    for buyer in draft.buyers:
        draft.add("participants", participant=buyer, name=buyer, role="buyer")
        _meter(draft, buyer, "main", -1)
        if draft.chance(0.8):
            draft.parameter("bulk_supply_price", buyer, draft.decimal(1400, 1800, 2))


def _plant(draft, technology, participation, steady=False, embedded=None):
    name = "STEADY" if steady else f"P{len(draft.plants) + 8}"
    contracts = ("single_buyer", "allocated", "buyers", "buyers") if draft.buyers else ("single_buyer", "allocated")
    bids = participation == "direct" and technology in THERMAL + HYDRO
    contract = draft.choice(contracts) if bids or draft.chance(0.3) else "single_buyer"
    plant = draft.add("plants", plant=name, name=name, owner=draft.choice(("G1", "G2")), technology=technology)
    plant.update(participation=participation, contract=None if embedded else contract, embedded=embedded)
    plant["k"] = draft.choice((None, "0.5", draft.decimal(0.9, 1, 4), draft.decimal(0.6, 1, 6), "1.25"))
    draft.plants.append(plant)
    count = 1 if steady else draft.randint(1, 3) if bids else draft.choice((0, 0, 0, 2))
    units = [_unit(draft, plant, f"{name}-U{n + 9}") for n in range(count)]
    _plant_meters(draft, plant, units)
    _plant_prices(draft, plant)


def _unit(draft, plant, name):
    installed = 600 if plant["plant"] == "STEADY" else draft.choice((10, 14, 15, 30, 60, 99, 100, 300))
    ramps = {ramp: draft.decimal(installed / 200, installed / 20, 3) for ramp in ("ramp_up", "ramp_down")}
    unit = draft.add("units", unit=name, plant=plant["plant"], installed_mw=installed, **ramps)
    draft.units.append(unit)
    draft.parameter("start_cost", name, draft.randrange(10**9))
    if plant["technology"] != "small_reservoir_hydro" and draft.chance(0.6):
        draft.parameter("bid_cap", name, draft.choice((1700, "1800.5")))
    if plant["technology"] == "hydro" and draft.chance(0.5):
        draft.parameter("downstream_mw", name, draft.choice((4, 12, 50)))
    return unit


def _plant_meters(draft, plant, units):
    layout = draft.choice(("plant", "terminals", "terminals", "units", "mixed")) if units else "plant"
    if units and plant["technology"] == "gas" and draft.chance(0.5):
        layout = "terminals"
    if layout != "units":
        _meter(draft, plant["plant"], "main")
    for unit in units:
        if layout == "units" or (layout == "mixed" and draft.chance(0.5)):
            _meter(draft, unit["unit"], "main")
        if layout == "terminals" or (layout != "plant" and draft.chance(0.5)):
            _meter(draft, unit["unit"], "terminal")
    if layout == "terminals" and plant["technology"] == "gas":
        _meter(draft, plant["plant"], "steam_turbine")


def _meter(draft, subject, role, factor=None):
    factor = factor or draft.choice((1, 1, 1, 2, "0.997531"))
    draft.meters.append(draft.add("meters", meter=f"{subject}-{role}", subject=subject, role=role, factor=factor))


def _plant_prices(draft, plant):
    name = plant["plant"]
    if plant["participation"] != "indirect" or (plant["contract"] and draft.chance(0.8)):
        draft.parameter("contract_price", name, draft.decimal(900, 1900, draft.choice((0, 2, 6))))
        if draft.chance(0.3):
            draft.parameter("contract_price", name, draft.decimal(900, 1900, 2), draft.later_day())
        if draft.chance(0.6):
            draft.parameter("variable_price", name, draft.decimal(500, 1200, 2))
    draft.parameter("alpha", name, draft.choice(("0.5", "0.9", "0.876543", 1)))


def _customers(draft):
    draft.customers = ["C1", "C2"]
    draft.parameter("dppa_service_charge", None, "360.14")
    draft.parameter("dppa_balancing_charge", None, draft.choice(("163.2", "-148.33")))
    draft.parameter("dppa_service_charge", "C2", "363.47", draft.later_day())
    draft.parameter("tariff", None, "factory")
    for customer in draft.customers:
        draft.add("participants", participant=customer, name=customer, role="customer")
        _meter(draft, customer, "main", -1)
        draft.parameter("kpp", customer, draft.decimal(1, 1.05, 6))
        draft.parameter("supplier", customer, draft.choice(["RETAIL", *draft.buyers]))
        for plant in (plant["plant"] for plant in draft.plants if plant["participation"] == "dppa"):
            for n in range(draft.choice((0, 1, 1, 2))):
                _contract(draft, f"F{n}-{plant}-{customer}", plant, customer)
    _tariff(draft, draft.since, ("22:00", "04:00", "09:30", "11:30", "22:00"))
    _tariff(draft, draft.later_day(), ("00:00", "06:00", "17:30", "22:30", "24:00"))


def _contract(draft, name, plant, customer):
    row = draft.add("dppa_contracts", contract=name, plant=plant, customer=customer, share=draft.decimal(0.01, 0.25, 6))
    row.update(strike_price=draft.decimal(900, 1900, 1), volume=draft.choice(("scheduled", "matched", "matched")))
    row["valid_from"], row["valid_to"] = draft.choice(
        ((draft.since, None), (draft.since, None), (draft.later_day(), None), (draft.since, draft.first))
    )


def _tariff(draft, valid_from, edges):
    for n, start in enumerate(edges[:-1]):
        for days in ("mon-sat", "sun") if n else ("all",):
            window = {"days": days, "start": start, "end": edges[n + 1]}
            draft.add(
                "retail_tariffs", tariff="factory", valid_from=valid_from, **window, price=draft.randint(1100, 3400)
            )


def _comings_and_goings(draft):
    """A unit, with its meters, may be commissioned or retired within the span."""
    unit = draft.choice(draft.units)
    meters = [meter for meter in draft.meters if meter["subject"] == unit["unit"]]
    has_siblings = sum(each["plant"] == unit["plant"] for each in draft.units) > 1
    if has_siblings and not any("valid_to" in row for row in (unit, *meters)) and draft.chance(0.4):
        dates = draft.choice(({"valid_from": draft.later_day()}, {"valid_to": draft.first}))
        for row in (unit, *meters):
            row.update(dates)


def _new_versions(draft):
    plant, unit, meter = draft.choice(draft.plants), draft.choice(draft.units), draft.choice(draft.meters)
    contract = plant["contract"] and ("buyers" if draft.buyers and plant["contract"] != "buyers" else "allocated")
    changes = (
        ("plants", plant, draft.choice(({"k": "0.85"}, {"owner": "G2"}, {"contract": contract}))),
        ("units", unit, {"installed_mw": unit["installed_mw"] + 1, "ramp_up": 2}),
        ("meters", meter, {"factor": f"{float(meter['factor']) * 1.01:.6f}"}),
    )
    for table, row, change in changes:
        if draft.chance(0.4):
            day = draft.later_day()
            draft.add(table, **(row | change), valid_from=day)
            row.update(valid_from=draft.since, valid_to=day - ONE_DAY)
