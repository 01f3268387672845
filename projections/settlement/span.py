"""Settles a span a day at a time, and adds its days up into charges (C45 Art. 93, 97-98, 104, 109)."""

import hashlib
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple, TypeVar

from domain.errors import MissingFacts
from domain.exact import apportion
from domain.invoices import Account, Charges
from domain.market_time import Span
from projections.facts.in_force import Facts
from projections.findings import Findings, some_of
from projections.metering.empty_days import refuse_empty_days
from projections.planning import stale_plans
from projections.settlement.day import Engine, SettledDay
from projections.settlement.inputs import Incomplete
from projections.settlement.monthly import Item, Month
from projections.settlement.operating_events import only_declared
from projections.settlement.tables import day_digest
from projections.settlement.totals import DayTotals, day_totals

K = TypeVar("K")
OnDay = Callable[[SettledDay], None]
LINES = (
    "provisional",
    *("rsmp", "rbp", "rcon", "rdu", "rcan", "rdt", "rspn", "rsyn", "spot", "uplift", "rc", "rout", "bulk_supply"),
    *("cdn", "cdppa", "ccl", "cbl", "private_wire", "surplus", "register_difference", "other", "ancillary"),
)
"""Every line of a charge, in the order in which they are printed."""


class Shared(NamedTuple):
    """A buyers' plant's total for one line over the span, and each buyer's weight and share."""

    total: int
    weighted_by: str
    weights: dict[str, int]
    shares: dict[str, int]
    span: Span  # over which the weights are summed
    months: tuple["Shared", ...] = ()  # a monthly line of several months is shared month by month, and this is the sum


@dataclass
class Settlement:
    span: Span
    position: int
    days: Sequence[DayTotals]
    charges: Charges = field(default_factory=dict)
    notices: Findings = field(default_factory=Findings)
    items: list[Item] = field(default_factory=list)  # the parts of the lines that exist only for a whole month
    shared: dict[tuple[str, str, str], Shared] = field(default_factory=dict)  # by (owner, plant, line)
    unbilled: set[str] = field(default_factory=set)  # plants contracted to buyers, of whom none is in this ledger
    part_months: list[Span] = field(default_factory=list)  # the months that it touches, whose monthly lines it lacks

    @property
    def interpretations(self) -> dict[str, tuple[str, ...]]:
        """For each `reading_*` parameter that is not at its default on some day, the other values that it has."""
        found: dict[str, tuple[str, ...]] = {}
        for name, value in dict.fromkeys(pair for day in self.days for pair in day.alternatives.items()):
            found[name] = (*found.get(name, ()), value)
        return found

    def days_in(self, span: Span) -> list[DayTotals]:
        return [day for day in self.days if day.day in span]

    @property
    def rulebooks(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(day.rulebook for day in self.days))

    def results_digest(self) -> str:
        """Of every period's figures. The span must have been settled with `digest`."""
        assert all(day.digest for day in self.days)
        return hashlib.sha256("".join(day.digest for day in self.days).encode()).hexdigest()


def settle(
    facts: Facts,
    span: Span,
    on_day: OnDay | None = None,
    digest: bool = False,
    unchanged: Mapping[date, DayTotals] | None = None,
) -> Settlement:
    """`unchanged` holds days settled at another position, which no fact since has reached. They are reused."""
    refuse_empty_days(facts, span, "settle")
    engine = Engine(facts)
    gaps = Findings()
    days = []
    for day in span:
        try:
            days.append((unchanged or {}).get(day) or _totals(engine, day, None if gaps else on_day, digest))
        except Incomplete as incomplete:
            gaps.extend(incomplete.gaps)
    gaps.refuse(f"settle {span}")
    if not any(day.generated or day.bought or day.time_of_use for day in days):
        raise MissingFacts(f"Cannot settle {span}: no plant, buyer or customer is registered then. Import them first.")
    settlement = Settlement(span, facts.position, days)
    for totals in days:
        settlement.notices.extend(totals.notices)
    for event in only_declared(facts, span):
        message = f"An event ({event.kind}) is only declared, and is not used until the operator confirms it"
        settlement.notices.add(message, event.subject, max(event.start.date(), span.first))
    _add_months(settlement, engine, gaps)
    _add_up(settlement, engine, gaps)
    gaps.refuse(f"settle {span}")
    settlement.notices.extend(stale_plans(facts, span))
    return settlement


def _totals(engine: Engine, day: date, on_day: OnDay | None, digest: bool) -> DayTotals:
    settled = engine.settle(day)
    totals = day_totals(settled, engine.retail)
    totals.digest = day_digest(settled) if digest else ""
    if on_day:
        on_day(settled)
    return totals


def total(counters: Iterable[Counter[K]]) -> Counter[K]:
    """Unlike `sum`, this keeps negative counts."""
    found: Counter[K] = Counter()
    for counter in counters:
        found.update(counter)
    return found


def _add_months(settlement: Settlement, engine: Engine, gaps: Findings) -> None:
    span = settlement.span
    for month in dict.fromkeys(Span.month_of(day) for day in span):
        days = settlement.days_in(month)
        if month == span or (len(days) == len(month) and engine.registry.rulebook(month.last).span_has_month_lines):
            settlement.items += Month(engine, month, days, gaps, settlement.notices).items()
        else:
            settlement.part_months.append(month)
    if settlement.part_months and len(span) > 1:
        months = some_of([str(month) for month in settlement.part_months])
        settlement.notices.add(f"The lines that exist only for a whole month are left out for {months}")


def _add_up(settlement: Settlement, engine: Engine, gaps: Findings) -> None:
    registry = engine.registry
    amounts = total(day.charges for day in settlement.days)
    pools = {settlement.span: total(day.pooled for day in settlement.days)}
    for item in settlement.items:
        month = item.month or settlement.span
        contract = "" if item.buyer else registry.plants.nearest(item.plant, month.last).contract
        if contract is None or (not item.buyer and item.plant in settlement.days_in(month)[-1].uncharged):
            settlement.notices.add(f"The plant is not charged, so its {item.line} is left out", item.plant)
        elif contract == "buyers" and registry.rulebook(month.last).wholesale_buyers:
            pools.setdefault(month, Counter())[item.seller, item.plant, item.line] += item.amount
        else:
            buyer = item.buyer or next(iter(registry.with_role("single_buyer")), "")
            amounts[Account(item.seller, buyer, item.plant), item.line] += item.amount
    for span, pooled in pools.items():
        _share_among_buyers(settlement, span, pooled)
    for (owner, plant, line), shared in settlement.shared.items():
        amounts.update({(Account(owner, buyer, plant), line): share for buyer, share in shared.shares.items()})
    for account, line in sorted(amounts, key=lambda key: (key[0], LINES.index(key[1]))):
        if amounts[account, line]:
            settlement.charges.setdefault(account, {})[line] = amounts[account, line]
    if not all(account.seller and account.buyer for account in settlement.charges):
        gaps.add("a participant with the role single_buyer")
    for plant in sorted(settlement.unbilled):
        if registry.parameters.text("whole_market", settlement.span.last) == "yes":
            gaps.add("a wholesale buyer with a main meter, to pay for", plant)
        settlement.notices.add("No buyer has a meter here, so charges to the buyers are left out", plant)


def _share_among_buyers(settlement: Settlement, span: Span, pooled: Counter[tuple[str, str, str]]) -> None:
    days = settlement.days_in(span)
    bought = dict(sorted(total(day.bought for day in days).items()))
    qm2 = total(day.qm2 for day in days)
    settlement.unbilled |= {plant for day in days if not day.buyer_ids for _, plant, _ in day.pooled}
    settlement.unbilled |= {plant for _, plant, _ in pooled if not bought}
    for (owner, plant, line), amount in pooled.items():
        taken = {buyer: qm2[owner, plant, buyer] for buyer in bought}
        name, weights = ("ΣQm2", taken) if line == "uplift" and any(taken.values()) else ("ΣQ", bought)
        shares = dict(zip(weights, apportion(amount, list(weights.values())), strict=True))
        shared = Shared(amount, name, weights, shares, span)
        earlier = settlement.shared.get((owner, plant, line))
        settlement.shared[owner, plant, line] = _together(*earlier.months or [earlier], shared) if earlier else shared


def _together(*months: Shared) -> Shared:
    return Shared(
        total=sum(month.total for month in months),
        weighted_by=months[0].weighted_by,
        weights=dict(total(Counter(month.weights) for month in months)),
        shares=dict(total(Counter(month.shares) for month in months)),
        span=Span(months[0].span.first, months[-1].span.last),
        months=months,
    )
