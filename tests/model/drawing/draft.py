"""A market being drawn: its dice, its days and the rows so far."""

import csv
from collections import defaultdict
from datetime import date, datetime, time, timedelta
from itertools import pairwise
from random import Random

from tests.model.comparing import days_of

HISTORY_DAYS = 6
# Each setting is a span's first day and the rulebooks that a parameter imposes, by days after it.
SETTINGS = (
    (date(2021, 3, 30), {}),
    (date(2025, 8, 2), {}),
    (date(2026, 10, 3), {}),
    (date(2015, 6, 6), {}),
    (date(2025, 1, 31), {}),
    (date(2026, 7, 19), {}),
    (date(2018, 12, 31), {}),
    (date(2022, 5, 7), {-400: "vwem-2026", 1: "vwem-2019"}),
)


class Draft(Random):
    def __init__(self, seed, whole_month=False):
        super().__init__(seed)
        self.number = seed
        self.tables = defaultdict(list)
        self.first, self.rulebooks = SETTINGS[seed % len(SETTINGS)]
        self.last = self.first + timedelta(days=self.choice((1, 1, 2)))
        if whole_month:
            self.first, self.last = days_of(f"{self.first:%Y-%m}")
            for _ in range(1, whole_month):  # a number of months
                self.last = days_of(f"{self.last + timedelta(days=1):%Y-%m}")[1]
        self.whole_month, self.since = whole_month, self.first - timedelta(days=400)
        self.minutes = 60 if whole_month else self.choice((30, 60))
        self.periods = 24 * 60 // self.minutes
        # The capacity schedule of 2012 needs every bid, so one plant cannot be settled alone then.
        self.whole_market = self.first.year < 2019 or whole_month or self.chance(0.8)
        self.plants, self.units, self.meters = [], [], []
        self.buyers, self.customers = [], []

    def add(self, table, **row):
        self.tables[table].append(row)
        return row

    def parameter(self, name, subject, value, valid_from=None):
        self.add("parameters", name=name, subject=subject, valid_from=valid_from or self.since, value=value)

    def chance(self, probability):
        return self.random() < probability

    def decimal(self, low, high, places):
        return f"{self.uniform(low, high):.{places}f}"

    def days(self, before=0):
        return [self.first + timedelta(days=n) for n in range(-before, (self.last - self.first).days + 1)]

    def later_day(self):
        return self.choice(self.days()[1:])

    def blocks(self, most):
        """The day's periods cut into ranges."""
        cuts = [0, *sorted(self.sample(range(1, self.periods), self.randrange(most))), self.periods]
        return [f"{start + 1}-{end}" for start, end in pairwise(cuts)]

    def moment(self, day):
        """A time of that day: often on the edge of a period, or a second off it."""
        edge = datetime.combine(day, time()) + timedelta(minutes=self.minutes * self.randrange(1, self.periods))
        return edge + timedelta(seconds=self.choice((0, 0, -1, 1, self.randrange(-1800, 1800), self.randrange(1800))))

    def write(self, folder):
        folder.mkdir(parents=True, exist_ok=True)
        for table, rows in self.tables.items():
            write_table(folder / f"{table}.csv", rows)


def write_table(path, rows):
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(
            file, list(dict.fromkeys(column for row in rows for column in row)), lineterminator="\n"
        )
        writer.writeheader()
        writer.writerows(rows)
