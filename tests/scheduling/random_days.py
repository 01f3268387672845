"""Seeded random days, as plain data and as tables. MW are whole numbers, and periods are hours."""

from dataclasses import dataclass
from random import Random

from tests.scheduling.markets import ALL_DAY, DAY, Unit, market, table

PERIODS = range(1, 25)
REGIONS = ("north", "central", "south")
LINES = {"NC": ("north", "central"), "SC": ("south", "central")}
LOSSES = ((0, 40, 0.01), (40, 10**6, 0.04))


@dataclass
class RandomDay:
    units: list[Unit]
    load: dict
    sun: dict
    line_mw: dict
    offers: dict
    needs: dict  # required and least
    factors: dict  # of the one group
    group_mw: int
    group_mwh: int

    @classmethod
    def of(cls, seed):
        random = Random(seed)
        units = [_unit(random, number) for number in range(7)]
        size = sum(bands(unit)[-1][1] for unit in units) * random.uniform(0.1, 0.3)
        shape = {period: 1 + 0.3 * (period > 16) + random.choice([0, 0, 0.1]) for period in PERIODS}
        return cls(
            units=units,
            load={(region, period): int(size * shape[period]) for region in REGIONS for period in PERIODS},
            sun={period: random.choice([50, 400]) * (9 < period < 15) for period in PERIODS},
            line_mw={line: random.choice([30, 80, 300]) for line in LINES},
            offers={unit.name: random.choice([10, 30]) for unit in random.sample(units, 4)},
            needs={"south": (random.choice([0, 15]), 0), "national": (40, random.choice([0, 20]))},
            factors={units[0].name: 1, units[1].name: random.choice([1, 0.5]), "NC": random.choice([0.3, -0.3])},
            group_mw=random.choice([100, 400]),
            group_mwh=random.choice([1500, 4000]),
        )

    def tables(self):
        slow = (f"{unit.name},2019-01-01,240" for unit in self.units if unit.technology == "coal")
        return market(
            self.units,
            [f"{region},{period},{mw}" for (region, period), mw in self.load.items()],
            [("SUN", "3,2", *(f"{period},{mw},10" for period, mw in self.sun.items()))],
            tie_lines=table("line,from_region,to_region", *(f"{line},{a},{b}" for line, (a, b) in LINES.items())),
            line_limits=table(
                "line,date,period,forward_mw,reverse_mw",
                *(f"{line},{ALL_DAY},{mw},{mw // 2}" for line, mw in self.line_mw.items()),
            ),
            line_losses=table("line,from_mw,loss_rate", *(f"{n},{mw},{rate}" for n in LINES for mw, _, rate in LOSSES)),
            start_times=table("unit,valid_from,start_minutes", *slow),
            reserve_offers=table(
                "unit,date,period,offered_mw", *(f"{u},{ALL_DAY},{mw}" for u, mw in self.offers.items())
            ),
            reserve_needs=table(
                "region,date,period,required_mw,least_mw",
                *(f"{area},{ALL_DAY},{need},{least}" for area, (need, least) in self.needs.items()),
            ),
            group_terms=table("group,subject,factor", *(f"G,{name},{factor}" for name, factor in self.factors.items())),
            group_limits=f"group,date,period,max_mw\nG,{ALL_DAY},{self.group_mw}",
            energy_limits=f"group,date,max_kwh\nG,{DAY},{self.group_mwh * 1000}",
        )


def _unit(random, number):
    technology = random.choice(["coal", "gas", "hydro"])
    first = random.choice([20, 60])
    bid = f"{first},{random.choice([1, 1, 900])},{first + random.choice([50, 100])},{random.choice([900, 1000, 1200])}"
    return Unit(f"U{number}", technology, bid, REGIONS[number % 3], random.choice([0, first]), random.choice([0.5, 10]))


def bands(unit):
    """From, to and price."""
    first, first_price, second, second_price = map(int, unit.bid.split(","))
    return [(0, first, first_price), (first, second, second_price)]


def pmin(unit):
    return 0 if unit.technology == "hydro" else bands(unit)[0][1]


def ramp_mw(unit, period, is_off):
    crosses = is_off(unit, period) or (is_off(unit, period - 1) if period > 1 else unit.opening == 0)
    return max(unit.ramp * 60, pmin(unit) * crosses)
