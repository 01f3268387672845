"""Random days against plain arithmetic, and against a programme that shares no code with the product's."""

from collections import defaultdict

import highspy
import pytest

from tests.scheduling.markets import DAY, market, scheduled
from tests.scheduling.random_days import LINES, LOSSES, PERIODS, REGIONS, RandomDay, bands, pmin, ramp_mw

NEAR = 0.01  # MW, for a sum of rounded terms


@pytest.fixture(scope="module", params=range(4))
def drawn(request, new_vwem):
    day = RandomDay.of(request.param)
    return day, scheduled(new_vwem(), day.tables())


def stopped_in(found):
    return lambda unit, period: pmin(unit) > 0 and found.at(period)[unit.name] == 0


def test_it_is_feasible(drawn):
    day, found = drawn
    before = {unit.name: unit.opening for unit in day.units}
    group_mwh = 0
    for period in PERIODS:
        power = found.at(period)
        flows = found.at(period, "flow_mw", "flows")
        reserve = found.at(period, "reserve_mw")
        gives = defaultdict(float, found.warnings(period))
        assert power["SUN"] == pytest.approx(day.sun[period] - gives["cut", "SUN"] + gives["standby", "SUN"], abs=NEAR)
        supply = {region: gives["shortage", region] - gives["surplus", region] for region in REGIONS}
        supply["north"] += power["SUN"]
        for unit in day.units:
            mw = power[unit.name]
            supply[unit.region] += mw
            assert 0 <= reserve[unit.name] <= min(day.offers.get(unit.name, 0), mw, bands(unit)[-1][1] - mw + 1e-9)
            assert mw == 0 or mw >= pmin(unit) - gives["limit", unit.name] - NEAR
            assert (
                abs(mw - before[unit.name])
                <= ramp_mw(unit, period, stopped_in(found)) + gives["ramp", unit.name] + NEAR
            )
        for line, flow in flows.items():
            assert -(day.line_mw[line] // 2) <= flow <= day.line_mw[line]
            sender, receiver = LINES[line][:: 1 if flow > 0 else -1]
            loss = sum(rate * max(0, min(abs(flow), high) - low) for low, high, rate in LOSSES)
            supply[sender] -= abs(flow)
            supply[receiver] += abs(flow) - loss * (("no_losses", "") not in found.warnings(period))
        assert supply == pytest.approx({region: day.load[region, period] for region in REGIONS}, abs=NEAR)
        for area, (need, _) in day.needs.items():
            held = sum(reserve[unit.name] for unit in day.units if area in ("national", unit.region))
            assert held + gives["reserve", area] + gives["least_reserve", area] >= need - NEAR
        group_mw = sum(factor * (power | flows)[name] for name, factor in day.factors.items())
        assert group_mw <= day.group_mw + gives["group", "G"] + NEAR
        group_mwh += group_mw
        before = power
    assert group_mwh <= day.group_mwh + found.warnings("").get(("energy", "G"), 0) / 1000 + 24 * NEAR


def test_it_is_as_cheap_as_a_programme_built_apart(drawn):
    day, found = drawn
    (cost,) = found.tables["cost"]
    least = least_cost(day, stopped_in(found), lambda period: ("no_losses", "") in found.warnings(period))
    assert int(cost["bid_cost"]) + int(cost["penalty_cost"]) == pytest.approx(least, rel=1e-7, abs=100_000)


def least_cost(day, is_off, is_lossless):
    model = highspy.Highs()
    model.silent()

    def new(cost=0, most=highspy.kHighsInf):
        return model.addVariable(0, most, cost)

    before = {unit.name: unit.opening for unit in day.units}
    group_sums = []
    for period in PERIODS:
        supply = {region: new(200_000, day.load[region, period]) - new(200_000) for region in REGIONS}
        supply["north"] += day.sun[period] - new(20_000, day.sun[period]) + new(30_000, 10)
        values = {}
        held = defaultdict(list)
        for unit in day.units:
            running = not is_off(unit, period)
            power = values[unit.name] = sum(new(price, (high - low) * running) for low, high, price in bands(unit))
            supply[unit.region] += power
            model.addConstr(power + new(1e7) >= pmin(unit) * running)
            model.addConstr(power - before[unit.name] - new(2e7) <= ramp_mw(unit, period, is_off))
            model.addConstr(before[unit.name] - power - new(2e7) <= ramp_mw(unit, period, is_off))
            reserve = new(0, day.offers.get(unit.name, 0))
            model.addConstr(reserve <= power)
            model.addConstr(reserve + power <= bands(unit)[-1][1])
            held[unit.region].append(reserve)
            held["national"].append(reserve)
        for line, ends in LINES.items():
            values[line] = 0
            for way, limit in ((1, day.line_mw[line]), (-1, day.line_mw[line] // 2)):
                parts = [(new(0, high - low), 0 if is_lossless(period) else rate) for low, high, rate in LOSSES]
                sent = sum(part for part, _ in parts)
                model.addConstr(sent <= limit)
                supply[ends[::way][0]] -= sent
                supply[ends[::way][1]] += sum(part * (1 - rate) for part, rate in parts)
                values[line] += way * sent
        for region in REGIONS:
            model.addConstr(supply[region] == day.load[region, period])
        for area, (need, least) in day.needs.items():
            model.addConstr(sum(held[area]) + new(100_000, need - least) + new(300_000, least) >= need)
        group_sums.append(sum(factor * values[name] for name, factor in day.factors.items()))
        model.addConstr(group_sums[-1] - new(400_000) <= day.group_mw)
        before = values
    model.addConstr(sum(group_sums) - new(400_000) <= day.group_mwh)
    model.run()
    assert model.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return model.getObjectiveValue() * 1000


@pytest.mark.parametrize("seed", range(3))
def test_with_no_limits_and_no_losses_it_is_the_merit_order(vwem, seed):
    day = RandomDay.of(seed)
    units = [unit._replace(technology="hydro", ramp=100) for unit in day.units]
    tables = market(
        units,
        [f"{region},{period},{mw * period // 34}" for (region, period), mw in day.load.items()],
        tie_lines=day.tables()["tie_lines"],
        line_limits="line,date,period,forward_mw,reverse_mw" + "".join(f"\n{n},{DAY},1-24,9999,9999" for n in LINES),
    )
    found = scheduled(vwem, tables)
    for period, row in zip(PERIODS, found.tables["expected_prices"], strict=True):
        assert found.at(period) == pytest.approx(found.at(period, "unconstrained_mw"), abs=0.0011)
        assert set(found.prices(period).values()) == {float(row["expected_smp"])}
