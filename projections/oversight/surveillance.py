"""A span's indicators: by period, by seller and by unit (C45 Art. 121-124)."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from domain.errors import Refusal
from domain.exact import ABSENT, MICRO, MILLI, round_half_away, unscaled
from domain.market_time import Span
from domain.messages import Message
from domain.oversight.indicators import CONCENTRATED_HHI
from projections.facts.in_force import Facts
from projections.findings import Findings
from projections.metering.empty_days import refuse_empty_days
from projections.oversight.watched_day import Watch, WatchedDay
from projections.settlement.inputs import complete_days, rows_where

NO_PROOF = Message(
    "monitor.no_proof",
    "An indicator proves no fault. It shows only where to look: the regulations name none, and a high price or idle "
    "capacity may have a good cause that the ledger does not hold.",
)
_SCALES = {"load_mw": MILLI, "offered_mw": MILLI}


@dataclass(frozen=True)
class PeriodIndicators:
    date: date
    period: int
    load_mw: Decimal
    offered_mw: Decimal
    hhi: int | None
    rsi1: Decimal | None
    rsi3: Decimal | None
    smp: Decimal | None
    smp_at_cost: Decimal | None
    markup: Decimal | None
    gap_kwh: int
    pivotal: tuple[str, ...]

    @property
    def is_concentrated(self) -> bool:
        return self.hhi is not None and self.hhi > CONCENTRATED_HHI

    @property
    def has_pivotal_seller(self) -> bool:
        return self.rsi1 is not None and self.rsi1 < 1

    @property
    def is_marked(self) -> bool:
        return self.is_concentrated or self.has_pivotal_seller


@dataclass(frozen=True)
class SellerIndicators:
    seller: str
    qmq: int
    share: Decimal | None
    pivotal_periods: int
    setter_share: Decimal | None
    gap_kwh: int
    unoffered_kwh: int


@dataclass(frozen=True)
class UnitIndicators:
    unit: str
    setter_share: Decimal | None
    gap_kwh: int
    unoffered_kwh: int
    qdu_periods: int
    qdu_over: int
    qdu_under: int
    default_bids: int


@dataclass(frozen=True)
class Surveillance:
    periods: list[PeriodIndicators]
    sellers: list[SellerIndicators]
    units: list[UnitIndicators]
    notices: list[Message]

    def suspect_periods(self) -> list[PeriodIndicators]:
        """Those that are marked: first where a seller is pivotal, and then by mark-up."""
        marked = (period for period in self.periods if period.is_marked)
        return sorted(marked, key=lambda period: (not period.has_pivotal_seller, -(period.markup or 0)))


class _Sums:
    """One seller's or one unit's, so far."""

    def __init__(self) -> None:
        self.figures: Counter[str] = Counter()
        self.setting_kw: Counter[int] = Counter()  # its width at the last price, by all the width there

    def setter_share(self, periods: int) -> Decimal | None:
        return _share(sum(Fraction(own, whole) for whole, own in self.setting_kw.items()), periods)


def _share(part: Fraction | int, whole: int) -> Decimal | None:
    return unscaled(round_half_away(Fraction(part) * MICRO / whole)) if whole else None


def survey(facts: Facts, spans: Sequence[Span], on_day: Callable[[date], None] = lambda _: None) -> Surveillance:
    watch = Watch(facts)
    days = [day for span in spans for day in span]
    _require_whole_market(watch, days)
    for span in spans:
        refuse_empty_days(facts, span, Message("doing.to_monitor", "monitor"))
    gaps = Findings()
    notices = Findings()
    periods: list[PeriodIndicators] = []
    sellers: defaultdict[str, _Sums] = defaultdict(_Sums)
    units: defaultdict[str, _Sums] = defaultdict(_Sums)
    for day in complete_days(days, watch.watch, gaps):
        on_day(day.day)
        notices.extend(day.notices)
        periods += _periods(day)
        _add(day, sellers, units)
    gaps.refuse(Message("doing.monitor", "monitor {span}", span=list(spans)))
    generated = sum(sums.figures["qmq"] for sums in sellers.values())
    return Surveillance(
        periods,
        [_seller(name, sellers[name], generated, len(periods)) for name in sorted(sellers)],
        [UnitIndicators(name, units[name].setter_share(len(periods)), **units[name].figures) for name in sorted(units)],
        notices.messages(),
    )


def _require_whole_market(watch: Watch, days: list[date]) -> None:
    if lacking := [day for day in days if not watch.registry.whole_market(day)]:
        partial = Message(
            "monitor.needs_whole_market",
            "The indicators need every plant's bids and readings, and on {day} this ledger does not hold the whole "
            "market. In one that does, the parameter whole_market is yes.",
        )
        raise Refusal(partial.filled(day=lacking[0]))


def _periods(day: WatchedDay) -> Iterator[PeriodIndicators]:
    def exact(name: str, value: int) -> Decimal | int | None:
        if value == ABSENT:
            return None
        return value if name == "hhi" else unscaled(value, _SCALES.get(name, MICRO))

    gap_kwh = day.counted["gap_kwh"].sum(axis=0).tolist()
    for at in np.flatnonzero(day.priced).tolist():
        figures: dict[str, Any] = {name: exact(name, int(values[at])) for name, values in day.market.items()}
        pivotal = tuple(day.sellers.ids[row] for row in np.flatnonzero(day.pivotal[:, at]))
        yield PeriodIndicators(day.day, at + 1, **figures, gap_kwh=gap_kwh[at], pivotal=pivotal)


def _add(day: WatchedDay, sellers: defaultdict[str, _Sums], units: defaultdict[str, _Sums]) -> None:
    for row in rows_where(day.trading):
        figures = sellers[day.sellers.ids[row]].figures
        figures["qmq"] += int(day.generated[row].sum())
        figures["pivotal_periods"] += int(day.pivotal[row].sum())
    seller_of = [day.sellers.ids[row] for row in day.sellers.of_unit]
    counted = {name: values.sum(axis=1).tolist() for name, values in day.counted.items()}
    for row in rows_where(day.bidding):
        own = {name: sums[row] for name, sums in counted.items()}
        units[day.units[row]].figures.update(own)
        sellers[seller_of[row]].figures.update(own)
    whole_kw = day.marginal_kw.sum(axis=0).tolist()
    for row, at in np.argwhere(day.marginal_kw).tolist():
        for sums in (units[day.units[row]], sellers[seller_of[row]]):
            sums.setting_kw[whole_kw[at]] += int(day.marginal_kw[row, at])


def _seller(name: str, sums: _Sums, generated: int, periods: int) -> SellerIndicators:
    figures = sums.figures
    return SellerIndicators(
        seller=name,
        qmq=figures["qmq"],
        share=_share(figures["qmq"], generated),
        pivotal_periods=figures["pivotal_periods"],
        setter_share=sums.setter_share(periods),
        gap_kwh=figures["gap_kwh"],
        unoffered_kwh=figures["unoffered_kwh"],
    )
