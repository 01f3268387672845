"""Explains who is in the market, and what is read off the stack of bids."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from decimal import Decimal

import numpy as np

from domain.exact import MILLI, plain, unscaled
from domain.facts.series import PriceScheduleIssued, PricesPublished
from domain.messages import Message, joined
from domain.rules.price_schedule import Stack
from projections.explain.curve import bid
from projections.explain.node import MARKET, Node
from projections.explain.period import AS_PUBLISHED, NO_VALUE, Period
from projections.formulas import contracts, metering, payments, prices, quantities
from projections.formulas.articles import article
from projections.formulas.expression import MW, Figure
from projections.settlement.participation import counted_as_one, takes_out

_PUBLISHED_WINS = Message("why.published", "a published value wins")


def market_stops(p: Period) -> list[Node]:
    inputs = p.day.inputs
    stops = inputs.events.of("intervention", "suspension")
    touching = (stop for stop in stops if p.column in range(inputs.day.periods)[inputs.events.touched(stop)])
    return [p.leaves.record(event) for stop in touching for event in counted_as_one(stop, inputs)]


def out_because(p: Period, row: int) -> tuple[Message, list[Node]]:
    """Why a plant is out of the market, and the facts that say so."""
    plant = p.roster.plants[row]
    if steps := p.kept_out(p.plant(row)):
        return Message("why.plant_no_member", "the plant is no member, so out of the market"), steps
    if plant.participation == "indirect":
        return Message("why.indirect", "the plant is indirect, so always out of the market"), [p.plant_fact(row)]
    if not p.day.participation.priced[p.column]:
        return metering.unpriced.title, market_stops(p)
    possible = *p.rulebook.leaves_market, *p.rulebook.leaves_market_if_buyers, "dppa_suspension"
    kinds = [kind for kind in possible if takes_out(kind, plant, p.rulebook) and any(p.plant_events(row, kind))]
    why = Message("why.out_for", "the plant is out of the market for {kinds}", kinds=kinds)
    return why, list(p.plant_events(row, *kinds))


def when_out(p: Period, figure: Figure, unit_row: int) -> Node | None:
    plant = p.plant_of(unit_row)
    if p.day.participation.in_market[plant, p.column]:
        return None
    why, facts = out_because(p, plant)
    return p.head_of(figure, unit_row, "out").worked("0", lambda: facts, why)


def price(p: Period, figure: Figure, topic: str, computed: Callable[[], Node]) -> Node:
    """A price that is published, or computed, or does not exist."""
    head = p.head_of(figure, 0, topic)
    if not p.day.participation.priced[p.column]:
        stopped = replace(head, source=article("out", p.rulebook.name))
        return stopped.worked(NO_VALUE, lambda: market_stops(p), metering.unpriced.title)
    recorded = p.day.price_schedule.published.get(figure.name)
    is_as_published = recorded is not None and plain(p.at(recorded)) == head.value  # FMP and CFMP yield to their parts
    if is_as_published and (published := p.series(PricesPublished, figure.name)):
        return head.worked(AS_PUBLISHED, lambda: [published], "" if figure is prices.can else _PUBLISHED_WINS)
    if head.value is None:
        why = Message("why.not_needed", "it is neither published nor computed here, and is not needed")
        return head.worked(NO_VALUE, lambda: [p.parameter("whole_market") or p.parameter("period_minutes")], why)
    if figure is prices.loss_factor and not (p.roster.whole_market and p.day.inputs.buyer_ids):
        return head.worked("R6(CFMP / FMP)", lambda: [p.of(prices.cfmp), p.of(prices.fmp)])
    return computed()


def megawatts(kw: int) -> Decimal:
    return unscaled(kw, MILLI)


def _stack(p: Period) -> Stack:
    assert p.day.price_schedule.stack is not None
    return p.day.price_schedule.stack


def _offering(p: Period) -> list[int]:
    return np.flatnonzero(p.day.price_schedule.offering[:, p.column]).tolist()


def _load(p: Period) -> Node:
    rows = np.flatnonzero(p.day.participation.bidding[:, p.column]).tolist()

    def inputs() -> Iterator[Node | None]:
        yield p.parameter("whole_market")
        for row in rows:
            yield from (p.of(metering.qmq, row), p.plant_fact(row))

    formula = Message(
        "explain.load", "Σ R(Qmq⁺ / k) / h, over the {count} plants that bid and are in the market", count=len(rows)
    )
    why = Message("why.base", "every other plant sits at the base with its metered output, and cancels out")
    title = Message("explain.load_to_cover", "load to cover")
    return p.named(title, MARKET, (p.at(_stack(p).load_kw), MW), "smp").worked(formula, inputs, why)


def last_price(p: Period) -> Node:
    stack = _stack(p)
    formula = Message(
        "explain.last_price",
        "the load is {load} MW; {below} MW are offered under this price and {marginal} MW at it",
        load=megawatts(p.at(stack.load_kw)),
        below=megawatts(stack.below_kw[:, p.column].sum()),
        marginal=megawatts(stack.marginal_kw[:, p.column].sum()),
    )
    marginal_first = sorted(_offering(p), key=lambda row: not stack.marginal_kw[row, p.column])
    why = Message("why.runs_out", "the bids run out, so the dearest sets the price") if stack.runs_out[p.column] else ""
    head = p.head_of(prices.last_price, 0, "smp")
    return head.worked(formula, lambda: [_load(p), *(bid(p, row) for row in marginal_first)], why)


def pb_min(p: Period) -> Node:
    formula = Message("explain.pb_min", "the lowest price in the stack")
    return p.head_of(prices.pb_min, 0, "energy_payment").worked(formula, lambda: (bid(p, row) for row in _offering(p)))


def pb_max(p: Period) -> Node:
    paid = p.day.payments

    def inputs() -> Iterator[Node]:
        dearest = p.at(paid.pb_max)
        yield p.of(prices.smp)
        by_pcon = (p.day.quantities.pcon == dearest) & (p.day.contracts.split.qcon > 0)
        for row in np.flatnonzero(by_pcon[:, p.column]).tolist():
            yield from (p.of(quantities.pcon, row), p.of(contracts.qcon, row))
        by_band = (paid.highest_price == dearest) & (paid.qbp > 0)
        yield from (p.of(payments.qbp, row) for row in np.flatnonzero(by_band[:, p.column]).tolist())

    formula = Message(
        "explain.pb_max",
        "the highest of SMP {smp}, each Pcon with Qcon > 0, and each highest Pⱼ with Qbp > 0",
        smp=unscaled(p.at(p.day.price_schedule.smp)),
    )
    choice = Message(
        "interpretation.pb_max",
        "The text says only 'the dearest unit paid'. It is taken after contract energy has moved into Qsmp.",
    )
    return p.head_of(prices.pb_max, 0, "energy_payment").worked(formula, inputs, interpretation=choice)


def scheduled_mw(p: Period, row: int) -> Node:
    head = p.head_of(quantities.scheduled_mw, row, "smp")
    if zero := when_out(p, quantities.scheduled_mw, row):
        return zero
    if published := p.series(PriceScheduleIssued, head.owner.name, head.owner):
        return head.worked(AS_PUBLISHED, lambda: [published], _PUBLISHED_WINS)
    if p.day.price_schedule.stack is None:
        why = Message("why.needs_no_schedule", "small hydro needs none")
        return head.worked(NO_VALUE, lambda: [p.plant_fact(p.plant_of(row))], why)
    return _from_stack(p, head, row)


def _from_stack(p: Period, head: Node, row: int) -> Node:
    below = p.at(_stack(p).below_kw, row)
    formula = Message("explain.below_last_price", "{mw} MW bid under the last price", mw=megawatts(below))
    node = head.worked(formula, lambda: [bid(p, row), p.of(prices.last_price)])
    if not p.day.price_schedule.offering[row, p.column]:
        why = Message("why.off_grid", "the unit is off the grid, with no energy and no Qdd, and offers nothing")
        return replace(node, why=why)
    if not (marginal := p.at(_stack(p).marginal_kw, row)):
        return node
    taken = Message(
        "explain.at_last_price",
        "{taken} of its {offered} MW at that price",
        taken=megawatts(p.at(p.day.price_schedule.scheduled_kw, row) - below),
        offered=megawatts(marginal),
    )
    choice = Message(
        "interpretation.ties", "At the last price, the MW still wanted are apportioned by each unit's width there."
    )
    return replace(node, formula=joined([formula, taken], " + "), reading=choice)
