"""What a month's figures assume: estimates for missing readings, and interpretations that are not the default."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from datetime import date
from fractions import Fraction

from domain.errors import MissingFacts, NotInBundle
from domain.event import Source
from domain.exact import ABSENT, MICRO, MILLI, round_half_away
from domain.facts.fact import Batch, Entry
from domain.facts.metering import MeterRead, ReadingsEstimated
from domain.facts.parameters import ParameterSet
from domain.interpretations import Interpretations
from domain.market_time import INTERVALS, Span
from domain.messages import label
from ledger.auditing.story.month import Look, Month, changing_hands
from ledger.recording.what_if import WhatIf
from projections.differences.lines import line_changes
from projections.facts.registry import Registry
from projections.metering.meter_book import SETTLED_ROLES
from projections.settlement.day import SettledDay
from projections.settlement.span import settle


def estimates_in_use(month: Month) -> Iterator[Look]:
    """An estimate is in use until its interval is read. All of its energy is at stake, at that period's FMP."""
    facts = month.facts
    registry = Registry(facts)
    estimates = facts.sheets(ReadingsEstimated, month.span)
    real = facts.sheets(MeterRead, month.span, {sheet.subject for sheet in estimates})
    read = {(sheet.subject, sheet.day): sheet.slots for sheet in real}
    prices = {day: _fmp(month, day) for day in {sheet.day for sheet in estimates}}
    energies: dict[str, list[tuple[Fraction, int]]] = defaultdict(list)  # kWh and price of each interval
    for sheet in estimates:
        meter = registry.meters.nearest(sheet.subject, sheet.day)
        for interval, (export_wh, import_wh, *_) in sheet.cells().items():
            if meter.role in SETTLED_ROLES and interval not in read.get((sheet.subject, sheet.day), ()):
                kwh = abs(Fraction(export_wh - import_wh, MILLI) * Fraction(meter.factor))
                day = prices[sheet.day]
                energies[sheet.subject].append((kwh, day[(interval - 1) * len(day) // INTERVALS]))
    for name, own in energies.items():
        what = label("Meter {meter}: half-hours estimated: {count:,}, with {kwh:,} kWh, valued at FMP.")
        what = what.filled(meter=name, count=len(own), kwh=round_half_away(sum(kwh for kwh, _ in own)))
        is_priced = all(price != ABSENT for _, price in own)
        worth = round_half_away(sum(kwh * Fraction(price, MICRO) for kwh, price in own)) if is_priced else None
        yield Look(("estimate_in_use",), what, worth)


def _fmp(month: Month, day: date) -> list[int]:
    settled: list[SettledDay] = []
    with suppress(MissingFacts, NotInBundle):
        settle(month.facts, Span.of_day(day), settled.append)
        return [int(price) for price in settled[0].price_schedule.fmp]
    return [ABSENT]


def interpretations_in_use(month: Month) -> Iterator[Look]:
    """Each is worth what would change if the month had the default."""
    registry = Registry(month.facts)
    days_of: dict[tuple[str, str], list[date]] = defaultdict(list)
    for day in month.span:
        for stated in registry.interpretations(day).alternatives.items():
            days_of[stated].append(day)
    for (name, value), days in sorted(days_of.items()):
        rulebook = registry.rulebook(days[0])
        default = Interpretations(rulebook.default_ratios, rulebook.default_remainder).value_of(name)
        what = label("{name} is {value}, and the default is {default}.", name=name, value=value, default=default)
        yield Look(("other_interpretation",), what, _worth_of_default(month, name, default, days))


def _worth_of_default(month: Month, name: str, default: str, days: list[date]) -> int | None:
    records = (ParameterSet(name=name, subject="", valid_from=day, value=default) for day in days)
    batch = Batch([Entry(record, Source(file=name)) for record in records])
    with suppress(MissingFacts, NotInBundle):
        before = settle(month.facts, month.span)
        after = settle(WhatIf(month.context, month.facts, batch).after, month.span)
        return changing_hands(line_changes(before.charges, after.charges))
    return None
