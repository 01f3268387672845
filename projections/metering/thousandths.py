"""Figures a thousand times too small: MWh taken for kWh, or a thousands separator taken for a decimal point."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from domain.errors import Refusal
from domain.exact import Ints, Mask, positive
from domain.facts.direct_purchase import BANDS, TimeOfUseRegistersRead
from domain.facts.metering import MeterRead, MonthlyRegisterRead
from domain.market_time import INTERVALS, ONE_DAY, Span
from domain.messages import Message, Text
from projections.facts.in_force import Facts
from projections.facts.wording import fact_label
from projections.findings import Findings
from projections.settlement.day import Engine
from projections.settlement.inputs import FEW, Inputs, or_zero, spread
from projections.settlement.readings import MeterReadings
from projections.settlement.retail import band_of
from projections.settlement.roster import MeterGroup, rows_of

Register = MonthlyRegisterRead | TimeOfUseRegistersRead
REGISTERS = (MonthlyRegisterRead, TimeOfUseRegistersRead)
_DOUBTFUL_INTERVAL = Message(
    "readings.thousandth", "An interval is about a thousandth of both its neighbours. Check its decimal mark"
)
_ALL_BANDS = "all"


class Thousandth(NamedTuple):
    register: Register
    column: Text
    kwh: Decimal
    intervals_kwh: int

    def message(self) -> Message:
        return Message(
            "register.thousandth",
            "{register}: {column} {kwh} is about a thousandth of the {intervals_kwh:,} kWh of its intervals",
            register=fact_label(self.register),
            column=self.column,
            kwh=self.kwh,
            intervals_kwh=self.intervals_kwh,
        )


def _is_thousandth(small: Ints, large: Ints) -> Mask:
    """1,000 times it is within 10%."""
    return (large > 0) & (10 * abs(1000 * small - large) <= large)


def doubtful_intervals(facts: Facts, days: Iterable[date], meters: Collection[str]) -> Findings:
    """Those that are a thousandth of both their neighbours, which may lie across midnight."""
    names = sorted(meters)
    row = rows_of(names)

    @lru_cache(maxsize=3)
    def channels_wh(day: date) -> Ints:
        sheets = facts.sheets(MeterRead, Span.of_day(day), names if len(names) < FEW else None)
        sheets = [sheet for sheet in sheets if sheet.subject in row]
        importing = [sheet for sheet in sheets if any(sheet.imports)]
        return or_zero(
            np.array([spread(sheets, "exports", row, INTERVALS), spread(importing, "imports", row, INTERVALS)])
        )

    found = Findings()
    for day in sorted(days):
        eve, own, morrow = (channels_wh(day + step * ONE_DAY) for step in (-1, 0, 1))
        around = np.concatenate([eve[..., -1:], own, morrow[..., :1]], axis=2)
        doubtful = _is_thousandth(own, around[..., :-2]) & _is_thousandth(own, around[..., 2:])
        found.flag(_DOUBTFUL_INTERVAL, names, day, np.asarray(doubtful.any(axis=0)))
    return found


def registers_in(facts: Facts, span: Span) -> list[Register]:
    return [*facts.records(MonthlyRegisterRead, span), *facts.records(TimeOfUseRegistersRead, span)]


def thousandths(facts: Facts, registers: Sequence[Register]) -> list[Thousandth]:
    found: list[Thousandth] = []
    engine = Engine(facts) if registers else None
    for month in sorted({register.month for register in registers}):
        assert engine
        own = [register for register in registers if register.month == month]
        metered = _metered_kwh(engine, own)
        for register in own:
            for column, kwh, band in _figures(register, metered):
                intervals_kwh = metered[register.about(), band]
                if intervals_kwh > 0 and 10 * abs(1000 * kwh - intervals_kwh) <= intervals_kwh:
                    found.append(Thousandth(register, column, kwh, intervals_kwh))
    return found


def refuse_thousandths(facts: Facts, month: Span) -> None:
    """Such a register would take nearly the whole month's energy back."""
    if found := thousandths(facts, registers_in(facts, month)):
        summary = Message(
            "register.thousandths_bar_issue",
            "Cannot issue {month}. Correct these registers, or the readings if it is they that are wrong:",
            month=month,
        )
        raise Refusal(summary, map(Thousandth.message, found))


def _figures(register: Register, metered: Counter[tuple[str, str | None]]) -> Iterator[tuple[Text, Decimal, str]]:
    """Each with its column and band. Until a tariff tells the bands apart, only their sum can be compared."""
    if isinstance(register, MonthlyRegisterRead):
        yield "kwh", register.kwh, _ALL_BANDS
    elif metered[register.customer, None]:
        total_kwh = register.normal_kwh + register.off_peak_kwh + register.peak_kwh
        yield Message("register.sum", "the sum"), total_kwh, _ALL_BANDS
    else:
        yield from ((f"{band}_kwh", getattr(register, f"{band}_kwh"), band) for band in BANDS)


def _metered_kwh(engine: Engine, registers: list[Register]) -> Counter[tuple[str, str | None]]:
    """The sums of the intervals on record in the registers' month, by plant or customer, and by band."""
    customers = [register.customer for register in registers if isinstance(register, TimeOfUseRegistersRead)]
    metered: Counter[tuple[str, str | None]] = Counter()
    for day in registers[0].market_days():
        inputs = replace(engine.inputs(day, or_half_hourly=True), gaps=Findings())
        readings = MeterReadings(inputs)
        generated = positive(readings.of(inputs.roster.plant_meters).kwh).sum(axis=1).tolist()
        metered.update(
            {(plant, _ALL_BANDS): kwh for plant, kwh in zip(inputs.roster.plant_ids, generated, strict=True)}
        )
        if customers:
            metered.update(_by_band(engine, inputs, readings, customers))
    return metered


def _by_band(
    engine: Engine, inputs: Inputs, readings: MeterReadings, customers: list[str]
) -> Counter[tuple[str, str | None]]:
    used = positive(readings.of(MeterGroup(inputs.roster, "main", rows_of(customers), len(customers))).kwh)
    metered: Counter[tuple[str, str | None]] = Counter()
    for customer, periods_kwh in zip(customers, used.tolist(), strict=True):
        tariff = engine.retail.tariff(customer, inputs.day.day)
        bands = {id(window): band_of(window, tariff) for window in tariff}
        windows = engine.retail.windows(customer, inputs.day)
        for period, kwh in enumerate(periods_kwh):
            metered[customer, bands[id(windows[period])] if windows else None] += kwh
        metered[customer, _ALL_BANDS] += sum(periods_kwh)
    return metered
