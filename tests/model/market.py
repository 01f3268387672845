"""The facts in force, as seen from one trading day and from one of its periods."""

from datetime import date, datetime, time, timedelta
from fractions import Fraction

from tests.model.exact import R, need
from tests.model.tables import Row, grouped, number, read_tables

THERMAL = ("coal", "gas", "oil")
HYDRO = ("hydro", "small_reservoir_hydro")
ONE_DAY = timedelta(days=1)
FIRST_DAYS = {2012: date.min, 2019: date(2019, 1, 1), 2025: date(2025, 2, 1), 2026: date(2026, 7, 20)}
INTERPRETATIONS = {  # the first value is the default
    "qdu": ("unit", "plant"),
    "qcon": ("above", "net"),
    "pcon": ("peak", "mean"),
    "72_hours": ("next_period", "same_period"),
    "ramp": ("second", "minute"),
    "ratios": ("exact", "percent", "fraction"),
    "remainder": ("running", "last", "largest"),
    "qdd": ("rounded", "exact"),
    "money": ("unit", "plant"),
    "halves": ("away", "even"),
}
DEFAULTS_UNDER_APPENDIX_III = {"ratios": "percent", "remainder": "last"}


def touches(start, end, first, last):
    """Whether [start, end) and [first, last) share any time. No end means still running."""
    return max(start, first) < min(end or datetime.max, last)


class Market:
    def __init__(self, folders, engine):
        self.corrected = engine >= 2
        self.tables = read_tables(folders)
        self.parameters = grouped(self.rows("parameters"), lambda row: (row.name, row.subject))
        self.events = [row for row in self.rows("events") if row.status not in ("declared", "withdrawn")]
        self._days = {}

    def rows(self, table):
        return self.tables[table].values()

    def with_role(self, role):
        return sorted(row.participant for row in self.rows("participants") if row.role == role)

    def day(self, day):
        if day not in self._days:
            self._days[day] = Day(self, day)
        return self._days[day]

    def period_at(self, moment):
        day = self.day(moment.date())
        return day.periods[(moment - day.start) // day.period_length]


class Day:
    def __init__(self, market, day):
        self.market, self.date, self.start = market, day, datetime.combine(day, time())
        self.plants = self._in_force("plants", "plant")
        self.units = self._in_force("units", "unit")
        self.units_of = grouped(self.units.values(), lambda unit: unit.plant)
        self.meters = grouped(self._in_force("meters", "meter").values(), lambda meter: (meter.subject, meter.role))
        self.contracts = self._in_force("dppa_contracts", "contract")
        self.events = grouped(
            (event for event in market.events if touches(event.start, event.end, self.start, self.start + ONE_DAY)),
            lambda event: (event.kind, event.subject),
        )
        named = self.text("rulebook")
        self.rules = int(named[-4:]) if named else max(year for year, first in FIRST_DAYS.items() if first <= day)
        self.corrected = market.corrected
        self.appendix_iii = self.corrected and self.rules >= 2025  # of Circular 16/2025
        self.interpretation = {name: self._interpretation(name) for name in INTERPRETATIONS}
        self.minutes = int(self.text("period_minutes") or (60 if self.rules <= 2019 else 30))
        self.period_length = timedelta(minutes=self.minutes)
        self.periods = [Period(self, n + 1) for n in range(24 * 60 // self.minutes)]
        self.whole_market = self.text("whole_market") == "yes"
        self.buyers = self._metered("buyer") if self.rules != 2012 else []
        self.customers = self._metered("customer")

    def _in_force(self, table, key):
        begun = [row for row in self.market.rows(table) if (row.valid_from or date.min) <= self.date]
        latest = {row[key]: row for row in sorted(begun, key=lambda row: (row[key], row.valid_from or date.min))}
        return {name: row for name, row in latest.items() if self.date <= (row.valid_to or date.max)}

    def _interpretation(self, name):
        default = self.appendix_iii and DEFAULTS_UNDER_APPENDIX_III.get(name)
        return self.text(f"reading_{name}") or default or INTERPRETATIONS[name][0]

    def bids(self, plant):
        """Whether the plant is settled unit by unit, on bids and orders."""
        takes_price = plant.technology in HYDRO and self.text("takes_price", plant.plant) == "yes"
        return plant.participation == "direct" and plant.technology in THERMAL + HYDRO and not takes_price

    def _metered(self, role):
        return [party for party in self.market.with_role(role) if self.meters[party, "main"]]

    def text(self, name, subject=None):
        for owner in (subject, None):
            if rows := [row for row in self.market.parameters[name, owner] if row.valid_from <= self.date]:
                return max(rows, key=lambda row: row.valid_from).value
        return None

    def optional(self, name, subject=None):
        text = self.text(name, subject)
        return None if text is None else number(text)

    def parameter(self, name, subject=None):
        return need(self.optional(name, subject), name, subject, self.date)

    def technology(self, unit):
        plants = self.market.rows("plants")
        return (self.plants.get(unit.plant) or next(row for row in plants if row.plant == unit.plant)).technology

    def unit(self, name):
        """Bids, orders and outages may reach back to before a unit is on the register."""
        return self.units.get(name) or next(row for row in self.market.rows("units") if row.unit == name)

    def family(self, plant):
        """The ids that an event about this plant may name."""
        return [plant.plant, *(unit.unit for unit in self.units_of[plant.plant])]


class Period:
    def __init__(self, day, n):
        self.day, self.number, self.rules = day, n, day.rules
        self.corrected, self.interpretation = day.corrected, day.interpretation
        self.start = day.start + (n - 1) * day.period_length
        self.end = self.start + day.period_length
        self.hours = Fraction(day.minutes, 60)

    def __str__(self):
        return f"{self.day.date} period {self.number}"

    def whole(self, x):
        """R for a meter reading or a payment, whose halves may go to the even neighbour."""
        return round(x) if self.interpretation["halves"] == "even" else R(x)

    def energy(self, mw):
        return mw * 1000 * self.hours

    def mw(self, kwh):
        return kwh / self.hours / 1000

    def optional(self, table, subject, column):
        row = self.day.market.tables[table].get((subject, self.day.date, self.number))
        return row and row.get(column)

    def series(self, table, subject, column):
        return need(self.optional(table, subject, column), column, subject, self)

    def published(self):
        return self.day.market.tables["prices"].get((self.day.date, self.number), Row())

    def events(self, kinds, subjects):
        """The events of these kinds (a text of names) on these subjects that touch the period."""
        today = [event for kind in kinds.split() for who in subjects for event in self.day.events.get((kind, who), ())]
        return [event for event in today if touches(event.start, event.end, self.start, self.end)]

    def on_unit(self, kinds, unit):
        return self.events(kinds, (unit.unit, unit.plant))

    def on_plant(self, kinds, plant):
        return self.events(kinds, self.day.family(plant))
