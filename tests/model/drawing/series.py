"""Meter readings that follow the dispatch curve more or less, and the other series."""

from collections import Counter

from tests.model.drawing.bidding import bidding_units


def draw_readings(draft, qdd):
    """`qdd` maps (unit, day, period) to kWh, so that readings can sit on either side of the tolerance."""
    for day in draft.days():
        for period in range(1, draft.periods + 1):
            kwh = Counter()
            generated = sum(_plant_energy(draft, plant, kwh, qdd, (day, period)) for plant in draft.plants)
            for buyer in draft.buyers:
                kwh[buyer, "main"] = generated * draft.uniform(0.85, 1) / len(draft.buyers)
            if len(draft.buyers) > 2 and draft.chance(0.1):
                kwh[draft.choice(draft.buyers), "main"] *= draft.choice((0, -0.01))
            for customer in draft.customers:
                kwh[customer, "main"] = draft.choice((0, -50, draft.uniform(0, 3000), draft.uniform(0, 20000)))
            for meter in draft.meters:
                _read(draft, meter, day, period, kwh[meter["subject"], meter["role"]])


def _plant_energy(draft, plant, kwh, qdd, when):
    name, k = plant["plant"], float(plant["k"] or 1)
    own_meters = {meter["subject"] for meter in draft.meters if meter["role"] == "main"}
    units = [unit["unit"] for unit in draft.units if unit["plant"] == name]
    for unit in units:
        ordered = qdd.get((unit, *when), 3000)
        kwh[unit, "terminal"] = max(ordered, 1) if name == "STEADY" else _delivered(draft, ordered)
        kwh[unit if unit in own_meters else name, "main"] += kwh[unit, "terminal"] * k
    if not units:
        kwh[name, "main"] = draft.choice((0, -300, draft.uniform(0, 9000), draft.uniform(0, 9000)))
    kwh[name, "steam_turbine"] = draft.choice((0, -20, draft.uniform(0, 4000)))
    return sum(max(kwh[subject, "main"], 0) for subject in (name, *units))


def _delivered(draft, ordered):
    edge = draft.choice((0.03 * ordered, 0.05 * ordered, 25 * draft.minutes)) + draft.choice((0, 0, 1))
    if not ordered:
        return draft.choice((0, 0, 0, -120.5, edge))
    near = (ordered, ordered + edge, ordered - edge, ordered * draft.uniform(0.98, 1.02))
    return draft.choice((*near, *near, ordered * draft.uniform(0.3, 1.6), 0, -40))


def _read(draft, meter, day, period, kwh):
    count = draft.minutes // 30
    net = kwh / float(meter["factor"]) / count
    both_ways = draft.choice((0, 0, 0, 12.5))
    flows = {"export_kwh": f"{max(0, net) + both_ways:.3f}", "import_kwh": f"{max(0, -net) + both_ways:.3f}"}
    for interval in range((period - 1) * count + 1, period * count + 1):
        draft.add("meter_readings", meter=meter["meter"], date=day, interval=interval, **flows)


def draw_series(draft):
    for day in draft.days():
        _prices(draft, day)
        add_contract_quantities(draft, day)
        for buyer in draft.buyers:
            _series(draft, "load_forecasts", day, {"buyer": buyer}, "forecast_kwh", 900_000, 1)
        for unit, _ in bidding_units(draft):
            key, installed = {"unit": unit["unit"]}, unit["installed_mw"]
            _series(draft, "reserves", day, key, "reserve_mw", installed / 4, 0.6)
            _series(draft, "hour_ahead_schedule", day, key, "hour_ahead_mw", installed, 0.8)
            _series(draft, "price_schedule", day, key, "scheduled_mw", installed, 0.03 if draft.whole_market else 1)


def _series(draft, table, day, key, column, highest, density):
    for block in draft.blocks(7):
        if draft.chance(density):
            value = draft.choice((0, *(draft.decimal(0, highest, places) for places in (0, 0, 1, 3))))
            draft.add(table, **key, date=day, period=block, **{column: value})


def add_contract_quantities(draft, day):
    installed = Counter()
    for unit, plant in bidding_units(draft):
        if plant["technology"] != "small_reservoir_hydro":
            installed[plant["plant"]] += unit["installed_mw"]
    installed.update(
        {row["contract"]: 4 for row in draft.tables.get("dppa_contracts", ()) if row["volume"] == "scheduled"}
    )
    for subject, mw in installed.items():
        _series(draft, "contract_quantities", day, {"subject": subject}, "contract_kwh", mw * draft.minutes * 12, 1)


def _prices(draft, day):
    for block in draft.blocks(8):
        row = draft.add("prices", date=day, period=block, can=draft.choice((0, draft.decimal(0, 300, 1), "99.999999")))
        ranges = {"smp": (500, 1100, 1), "k": (1, 1.1, 6), "pb_min": (0, 2, 0), "pb_max": (1300, 1700, 1)}
        row.update(
            {name: draft.decimal(*r) for name, r in ranges.items() if not draft.whole_market or draft.chance(0.05)}
        )


def draw_monthly(draft):
    month = f"{draft.first:%Y-%m}"
    priced = {row["subject"] for row in draft.tables["parameters"] if row["name"] == "contract_price"}
    for plant in (plant for plant in draft.plants if plant["plant"] in priced):
        name = plant["plant"]
        if draft.chance(0.6):
            draft.add("monthly_registers", plant=name, month=month, kwh=draft.decimal(0, 10**8, 1))
        for n in range(draft.randint(0, 2)):
            amount = draft.randint(-(10**6), 10**9)
            draft.add("other_charges", charge=f"{name}-{n}", plant=name, month=month, kind="tax", amount=amount)
        if plant["contract"] == "allocated" and draft.chance(0.7):
            dated = draft.choice((draft.since, draft.first.replace(day=1), draft.first.replace(day=15)))
            draft.parameter("annual_plan_kwh", name, draft.randrange(10**8), dated)
