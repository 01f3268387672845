"""When a plant is out of the market, and what it is paid then."""

from datetime import datetime, timedelta


def has_prices(period):
    interventions = period.events("intervention", [None])
    if period.rules == 2012:
        interventions = [event for event in interventions if _length(period, event) >= timedelta(hours=24)]
    return not interventions and not period.events("suspension", [None])


def _length(period, intervention):
    """Those that touch or overlap count as one."""
    start, end = intervention.start, intervention.end or datetime.max
    others = [event for event in period.day.market.events if period.corrected and event.kind == "intervention"]
    for _ in others:  # each pass joins at least one more, if any is left to join
        for other in others:
            other_end = other.end or datetime.max
            if other.start <= end and start <= other_end:
                start, end = min(start, other.start), max(end, other_end)
    return end - start


def is_out(period, plant):
    if plant.participation == "indirect" or not has_prices(period):
        return True
    if plant.participation == "dppa":
        return bool(period.events("dppa_suspension", [plant.plant]))
    on_foreign_grid_today = any(period.day.events.get(("foreign_grid", name)) for name in period.day.family(plant))
    return on_foreign_grid_today or bool(period.on_plant(_grounds(period.rules, plant), plant))


def _grounds(rules, plant):
    if rules == 2012:
        return "test single_cycle secondary_fuel"
    kinds = "test run_during_planned_outage islanded"
    if rules < 2026 or plant.contract == "buyers":
        kinds += " agc_test"
    return kinds + " above_declared" if plant.technology == "hydro" else kinds


def is_charged(day, plant):
    return plant.contract and (plant.participation != "indirect" or day.text("contract_price", plant.plant))


def rout(period, plant):
    if not is_charged(period.day, plant.row):
        return 0
    tested = [(unit.qmq, period.on_unit("test", unit.row)) for unit in plant.units]
    tested = tested or [(plant.qout, period.on_plant("test", plant.row))]
    tested = [(kwh, tests) for kwh, tests in tested if tests and kwh]
    rest = plant.qout - sum(kwh for kwh, _ in tested)
    for_tests = period.whole(sum(kwh * _test_price(period.day, plant, tests) for kwh, tests in tested))
    return for_tests + (rest and period.whole(rest * _price_outside(period, plant)))


def _price_outside(period, plant):
    if period.corrected and period.rules == 2012:
        events = period.on_plant("single_cycle secondary_fuel", plant.row)
        if priced := [event for event in events if event.price is not None]:
            return max(priced, key=lambda event: (event.start, event.event)).price
    return period.day.parameter("contract_price", plant.id)


def _test_price(day, plant, tests):
    if priced := [test for test in tests if test.price is not None]:
        return max(priced, key=lambda test: (test.subject != plant.id, test.start)).price
    variable = day.optional("variable_price", plant.id)
    return day.parameter("contract_price", plant.id) if variable is None else variable
