"""What a report is asked for, and the settled figures that it may draw on."""

from collections import Counter
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np

from domain.errors import MissingFacts
from domain.exact import ABSENT, Ints, round_half_away, times, unscaled
from domain.facts.metering import MeterRead
from domain.market_time import Span
from domain.messages import Message, label
from domain.oversight.reports import months_in
from projections.access import Party
from projections.facts.in_force import Facts
from projections.facts.registry import Registry
from projections.oversight.sections import Section
from projections.settlement.day import SettledDay
from projections.settlement.inputs import or_zero
from projections.settlement.span import Settlement, settle
from projections.settlement.tables import plant_payments

_LONGEST_MONTH = 31
_CUSTOMER_FIGURES = ("qkh", "qkhhc", "cdn", "cdppa", "ccl", "cbl")


@dataclass(frozen=True)
class DayFigures:
    """A day's sums. They are small, so that years of them can be held."""

    day: date
    prices: dict[str, Ints]  # by period, ABSENT where there is none
    unpriced: list[int]  # periods
    estimated: int  # plants' periods that rest on an estimate
    technologies: Counter[str]  # Qmq⁺
    plants: Counter[tuple[str, str]]  # by plant: qmq, and each line
    direct_purchase_plants: set[str]
    parties: Counter[tuple[str, str]]  # by buyer or customer, and figure
    customers: list[str]  # with a forward contract
    wires: Counter[tuple[str, str]]  # by wire: kwh and amount

    @classmethod
    def of(cls, day: SettledDay) -> "DayFigures":
        roster = day.inputs.roster
        plants = _by_subject(roster.plant_ids, {"qmq": day.metered.generated, **plant_payments(day)})
        technologies: Counter[str] = Counter()
        for plant in roster.plants:
            technologies[plant.technology] += plants[plant.plant, "qmq"]
        buyers = day.buyers
        bought = {"q": buyers.q.kwh, "qm": buyers.qm1 + buyers.qm2.sum(axis=0)}
        parties = _by_subject(buyers.ids, bought | {"cm": buyers.cm1 + buyers.cm2.sum(axis=0)})
        parties.update(_by_subject(day.customers.ids, {n: getattr(day.customers, n) for n in _CUSTOMER_FIGURES}))
        wires: Counter[tuple[str, str]] = Counter()
        for sale in (sale for sale in day.wires if sale.charged):
            wires[sale.wire.wire, "kwh"] = int(sale.kwh.sum())
            wires[sale.wire.wire, "amount"] = int(sale.amount.sum())
        return cls(
            day=day.inputs.day.day,
            prices=_prices(day),
            unpriced=(np.flatnonzero(~day.participation.priced) + 1).tolist(),
            estimated=int(day.metered.estimated.sum()),
            technologies=technologies,
            plants=plants,
            direct_purchase_plants={plant.plant for plant in roster.plants if plant.participation == "dppa"},
            parties=parties,
            customers=[contract.customer for contract in day.customers.forwards.contracts],
            wires=wires,
        )


def _by_subject(subjects: list[str], figures: dict[str, Ints]) -> Counter[tuple[str, str]]:
    sums = {name: values.sum(axis=1).tolist() for name, values in figures.items()}
    return Counter({(subject, name): sums[name][row] for row, subject in enumerate(subjects) for name in sums})


def _prices(day: SettledDay) -> dict[str, Ints]:
    schedule = day.price_schedule
    k = day.losses.k
    has_parts = schedule.has_parts & (k != ABSENT)
    return {
        "smp": schedule.smp,
        "can": schedule.can,
        "fmp": schedule.fmp,
        "csmp": np.where(has_parts, times(or_zero(schedule.smp), or_zero(k)), ABSENT),
        "ccan": np.where(has_parts, times(or_zero(schedule.can), or_zero(k)), ABSENT),
        "cfmp": day.losses.cfmp,
    }


def price_range(days: list[DayFigures], name: str) -> list[Decimal | None]:
    """The lowest, the simple mean and the highest, over the periods that have this price."""
    prices = [price for day in days for price in day.prices[name].tolist() if price != ABSENT]
    if not prices:
        return [None] * 3
    mean = round_half_away(Fraction(sum(prices), len(prices)))
    return [unscaled(price) for price in (min(prices), mean, max(prices))]


def has_readings(facts: Facts, span: Span) -> bool:
    return any(facts.sheets(MeterRead, Span.of_day(day)) for day in span)


class Part(NamedTuple):
    """A month of a report, or all of a shorter one."""

    settlement: Settlement
    days: list[DayFigures]


@dataclass(frozen=True)
class Asked:
    facts: Facts
    span: Span
    party: str = ""

    @cached_property
    def registry(self) -> Registry:
        return Registry(self.facts)

    @cached_property
    def view(self) -> Party:
        return Party(self.facts, self.party)

    @cached_property
    def spans(self) -> list[Span]:
        """A ledger may begin or end within a year, so a month with no reading at all is left out, and named."""
        if len(self.span) <= _LONGEST_MONTH:
            return [self.span]
        if read := [month for month in months_in(self.span) if has_readings(self.facts, month)]:
            return read
        raise MissingFacts(Message("report.no_readings", "No meter reading is on record for {span}.", span=self.span))

    @cached_property
    def parts(self) -> list[Part]:
        return [self._settled(span) for span in self.spans]

    def _settled(self, span: Span) -> Part:
        days: list[DayFigures] = []
        return Part(settle(self.facts, span, lambda day: days.append(DayFigures.of(day))), days)

    @property
    def days(self) -> list[DayFigures]:
        return [day for part in self.parts for day in part.days]

    def left_out(self) -> list[Section]:
        """Goes first in a report of settled figures."""
        months = [month for month in months_in(self.span) if not any(map(month.overlaps, self.spans))]
        title = label("Months left out, since no meter reading is on record")
        return [Section(title, [label("Month")], [[month] for month in months])] if months else []
