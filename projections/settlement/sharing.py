"""Adds up a span's charges, and shares the lines of the buyers' plants among the buyers (C45 Art. 93, 97-98, 109)."""

from collections import Counter

from domain.exact import apportion
from domain.invoices import Account
from domain.market_time import Span
from domain.messages import Message
from projections.facts.registry import Registry
from projections.settlement.month import Item
from projections.settlement.settlement import Settlement, Shared, total

Amounts = Counter[tuple[Account, str]]
Pool = Counter[tuple[str, str, str]]
"""What the buyers are to share, by (owner, plant, line)."""

_UNCHARGED = Message("notice.uncharged", "The plant is not charged, so its {line} is left out")
_SHARES_DIFFER = Message(
    "notice.shares_differ",
    "The buyers' published shares of {line} for {month} add up to {published:,}, and the plant's own figures give "
    "{worked:,}. The published ones are used",
)


def add_up(settlement: Settlement, registry: Registry) -> Amounts:
    """A published share stands in place of all that was worked for its account, line and month."""
    published = [item for item in settlement.items if item.published and item.line != "rc"]
    replaced = {(item.month, item.account, item.line) for item in published}
    amounts: Amounts = Counter()
    pools: dict[Span, Pool] = {settlement.span: Counter()}
    shared_alone = {item.month for item in published}  # these months' shares do not run on into the span's
    for day in settlement.days:
        month = Span.month_of(day.day)
        amounts.update({key: amount for key, amount in day.charges.items() if (month, *key) not in replaced})
        alone = month in shared_alone or registry.own_party(month.last)
        pools.setdefault(month if alone else settlement.span, Counter()).update(day.pooled)
    for item in settlement.items:
        _add_item(settlement, registry, item, amounts, pools)
    for span, pool in pools.items():
        if span.is_month and span in shared_alone:
            _notice_differences(settlement, span, pool, published)
        if registry.own_party(span.last) and Span.month_of(span.last) == span:
            continue
        for (owner, plant, line), shared in _share_among_buyers(settlement, span, pool).items():
            for buyer, share in shared.shares.items():
                account = Account(owner, buyer, plant)
                if (span, account, line) not in replaced:
                    amounts[account, line] += share
    return amounts


def _add_item(
    settlement: Settlement, registry: Registry, item: Item, amounts: Amounts, pools: dict[Span, Pool]
) -> None:
    if item.buyer:
        amounts[item.account, item.line] += item.amount
        return
    month = item.month or settlement.span
    contract = registry.plants.nearest(item.plant, month.last).contract
    if contract is None or item.plant in settlement.days_in(month)[-1].uncharged:
        settlement.notices.add(_UNCHARGED.filled(line=item.line), item.plant)
    elif contract == "buyers" and registry.rulebook(month.last).wholesale_buyers:
        pools.setdefault(month, Counter())[item.seller, item.plant, item.line] += item.amount
    else:
        amounts[Account(item.seller, registry.single_buyer, item.plant), item.line] += item.amount


def _notice_differences(settlement: Settlement, month: Span, pool: Pool, published: list[Item]) -> None:
    """A plant's owner knows what its buyers' shares should add up to."""
    days = settlement.days_in(month)
    worked = pool.copy()
    for day in days:
        worked.update(
            {(own.seller, own.plant, line): paid for (own, line), paid in day.charges.items() if line == "rout"}
        )
    stated: Pool = Counter()
    for item in published:
        if item.month == month:
            stated[item.seller, item.plant, item.line] += item.amount
    plants = {plant for _, plant, _ in stated if plant in days[-1].generated}
    for key in dict.fromkeys([*worked, *stated]):
        _, plant, line = key
        if plant in plants and worked[key] != stated[key]:
            message = _SHARES_DIFFER.filled(line=line, month=month, published=stated[key], worked=worked[key])
            settlement.notices.add(message, plant)


def _share_among_buyers(settlement: Settlement, span: Span, pool: Pool) -> dict[tuple[str, str, str], Shared]:
    """The uplift goes by the energy that each took from the plant (Art. 93), and the rest by metered energy."""
    days = [day for day in settlement.days_in(span) if not day.own_party]
    bought = dict(sorted(total(day.bought for day in days).items()))
    qm2 = total(day.qm2 for day in days)
    settlement.unbilled |= {plant for day in days if not day.buyer_ids for _, plant, _ in day.pooled}
    settlement.unbilled |= {plant for _, plant, _ in pool if not bought}
    found = {}
    for (owner, plant, line), amount in pool.items():
        from_plant = {buyer: qm2[owner, plant, buyer] for buyer in bought}
        by_qm2 = line == "uplift" and any(from_plant.values())
        weights = from_plant if by_qm2 else bought
        shares = dict(zip(weights, apportion(amount, list(weights.values())), strict=True))
        shared = Shared(amount, "ΣQm2" if by_qm2 else "ΣQ", weights, shares, span)
        found[owner, plant, line] = shared
        if earlier := settlement.shared.get((owner, plant, line)):
            shared = _together(*(earlier.months or [earlier]), shared)
        settlement.shared[owner, plant, line] = shared
    return found


def _together(*months: Shared) -> Shared:
    return Shared(
        total=sum(month.total for month in months),
        weighted_by=months[0].weighted_by,
        weights=dict(total(Counter(month.weights) for month in months)),
        shares=dict(total(Counter(month.shares) for month in months)),
        span=Span(months[0].span.first, months[-1].span.last),
        months=months,
    )
