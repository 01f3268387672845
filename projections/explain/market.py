"""Explains who is in the market, the price schedule and the prices."""

from collections.abc import Callable, Iterator

import numpy as np

from domain.exact import ABSENT, MILLI, Ints, plain
from domain.facts.series import PriceScheduleIssued, PricesPublished
from domain.rules.price_schedule import Stack
from projections.explain.curve import bid
from projections.explain.meters import plant_qmq, reading
from projections.explain.node import MARKET, Node, Owner
from projections.explain.period import FACTOR, KWH, MW, PRICE, Period, once
from projections.settlement.participation import counted_as_one, takes_out


def market_stops(p: Period) -> list[Node]:
    inputs = p.day.inputs
    stops = inputs.events.of("intervention", "suspension")
    touching = (stop for stop in stops if p.column in range(inputs.day.periods)[inputs.events.touched(stop)])
    return [p.leaves.record(event) for stop in touching for event in counted_as_one(stop, inputs)]


def out_because(p: Period, row: int) -> tuple[str, list[Node]]:
    """Why a plant is out of the market, and the facts that say so."""
    plant, book = p.roster.plants[row], p.rulebook
    if plant.participation == "indirect":
        return "the plant is indirect, so always out of the market", [p.plant_fact(row)]
    if not p.day.participation.priced[p.column]:
        return "the market is stopped, and the period has no prices", market_stops(p)
    kinds = [
        k for k in (*book.leaves_market, *book.leaves_market_if_buyers, "dppa_suspension") if takes_out(k, plant, book)
    ]
    kinds = [kind for kind in kinds if any(p.plant_events(row, kind))]
    return f"the plant is out of the market for {' and '.join(kinds)}", list(p.plant_events(row, *kinds))


def zero_when_out(p: Period, figure: str, owner: Owner, unit: str, plant_row: int) -> Node | None:
    if p.day.participation.in_market[plant_row, p.column]:
        return None
    why, facts = out_because(p, plant_row)
    return p.node(figure, owner, (0, unit), "0", "out", lambda: facts, why)


def price(p: Period, name: str, values: Ints, topic: str, computed: Callable[[], Node], unit: str = PRICE) -> Node:
    """A price that is published, or computed, or does not exist."""
    head = name, MARKET, (p.at(values), unit)
    if not p.day.participation.priced[p.column]:
        return p.node(
            *head, "none", "out", lambda: market_stops(p), "the market is stopped, so the period has no prices"
        )
    if name in p.day.price_schedule.published and (published := p.series(PricesPublished, name)):
        return p.node(
            *head, "as published", topic, lambda: [published], "" if name == "can" else "a published value wins"
        )
    if p.at(values) == ABSENT:
        facts = [p.parameter("whole_market") or p.parameter("period_minutes")]
        return p.node(
            *head, "none", topic, lambda: facts, "it is neither published nor computed here, and is not needed"
        )
    return computed()


def _stack(p: Period) -> Stack:
    assert p.day.price_schedule.stack is not None
    return p.day.price_schedule.stack


@once
def load(p: Period) -> Node:
    rows = np.flatnonzero(p.day.participation.bidding[:, p.column]).tolist()
    return p.node(
        *("load to cover", MARKET, (p.at(_stack(p).load_kw), MW)),
        f"Σ R(Qmq⁺ / k) / {p.hours} h, over the {len(rows)} plants that bid and are in the market",
        "smp",
        lambda: [p.parameter("whole_market"), *(n for row in rows for n in (plant_qmq(p, row), p.plant_fact(row)))],
        "every other plant sits at the base with its metered output, and cancels out",
    )


def _offering(p: Period) -> list[int]:
    return np.flatnonzero(p.day.price_schedule.offering[:, p.column]).tolist()


@once
def last_price(p: Period) -> Node:
    stack = _stack(p)
    below, marginal = (plain(kw[:, p.column].sum(), MILLI) for kw in (stack.below_kw, stack.marginal_kw))
    marginal_first = sorted(_offering(p), key=lambda row: not stack.marginal_kw[row, p.column])
    return p.node(
        *("last price needed", MARKET, (p.at(stack.last_price), PRICE)),
        f"the load is {load(p).value} MW; {below} MW are offered under this price and {marginal} MW at it",
        "smp",
        lambda: [load(p), *(bid(p, row) for row in marginal_first)],
        "the bids run out, so the dearest sets the price" if stack.runs_out[p.column] else "",
    )


@once
def smp(p: Period) -> Node:
    def computed() -> Node:
        last, cap = last_price(p), p.day.price_schedule.cap
        formula = f"min(last price needed, price_cap) = min({last.value}, {plain(cap)})"
        why = "the cap holds the price down" if p.at(_stack(p).last_price) > cap else ""
        value = p.at(p.day.price_schedule.smp), PRICE
        return p.node("smp", MARKET, value, formula, "smp", lambda: [last, p.parameter("price_cap")], why)

    return price(p, "smp", p.day.price_schedule.smp, "smp", computed)


@once
def can(p: Period) -> Node:
    return price(p, "can", p.day.price_schedule.can, "rcan", lambda: smp(p))  # always recorded, so never computed


@once
def fmp(p: Period) -> Node:
    def computed() -> Node:
        formula, value = f"SMP + CAN = {smp(p).value} + {can(p).value}", (p.at(p.day.price_schedule.fmp), PRICE)
        return p.node("fmp", MARKET, value, formula, "fmp", lambda: [smp(p), can(p)])

    return price(p, "fmp", p.day.price_schedule.fmp, "fmp", computed)


@once
def pb_min(p: Period) -> Node:
    def computed() -> Node:
        value, rows = (p.at(p.day.price_schedule.pb_min), PRICE), _offering(p)
        formula = "the lowest price in the stack"
        return p.node("pb_min", MARKET, value, formula, "energy_payment", lambda: (bid(p, row) for row in rows))

    return price(p, "pb_min", p.day.price_schedule.pb_min, "energy_payment", computed)


@once
def scheduled_mw(p: Period, row: int) -> Node:
    owner, plan = p.unit(row), p.day.price_schedule
    head = "scheduled_mw", owner, (p.at(plan.scheduled_kw, row), MW)
    if zero := zero_when_out(p, "scheduled_mw", owner, MW, p.plant_of(row)):
        return zero
    if published := p.series(PriceScheduleIssued, owner.name, owner):
        return p.node(*head, "as published", "smp", lambda: [published], "a published value wins")
    if plan.stack is None:
        return p.node(*head, "none", "smp", lambda: [p.plant_fact(p.plant_of(row))], "small hydro needs none")
    below, at = p.at(plan.stack.below_kw, row), p.at(plan.stack.marginal_kw, row)
    formula = f"{plain(below, MILLI)} MW bid under the last price"
    if at:
        formula += f" + {plain(p.at(plan.scheduled_kw, row) - below, MILLI)} of its {plain(at, MILLI)} MW at that price"
    why = (
        ""
        if plan.offering[row, p.column]
        else "the unit is off the grid, with no energy and no Qdd, and offers nothing"
    )
    choice = "At the last price, the MW still wanted are apportioned by each unit's width there." if at else ""
    return p.node(*head, formula, "smp", lambda: [bid(p, row), last_price(p)], why, choice)


@once
def buyer_q(p: Period, row: int) -> Node:
    return reading(p, "q", Owner("buyer", p.day.buyers.ids[row]), p.day.buyers.q, row)


@once
def all_buyers_q(p: Period) -> Node:
    rows, value = range(len(p.day.buyers.ids)), (p.at(p.day.losses.bought), KWH)
    return p.node(
        "ΣQ(l)", MARKET, value, f"the sum over {len(rows)} buyers", "k", lambda: (buyer_q(p, r) for r in rows)
    )


@once
def loss_factor(p: Period) -> Node:
    losses = p.day.losses

    def inputs() -> Iterator[Node]:
        yield all_buyers_q(p)
        yield from (plant_qmq(p, row) for row in range(len(p.roster.plants)))

    def computed() -> Node:
        generated, embedded, bought = (p.at(kwh) for kwh in (losses.generated, losses.embedded, losses.bought))
        formula = f"R6(ΣQmq⁺ / (ΣQ(l) − embedded plants' Qmq⁺)) = R6({generated} / ({bought} − {embedded}))"
        return p.node("k", MARKET, (p.at(losses.k), FACTOR), formula, "k", inputs)

    return price(p, "k", losses.k, "k", computed, FACTOR)


@once
def cfmp(p: Period) -> Node:
    def computed() -> Node:
        k, value = loss_factor(p), (p.at(p.day.losses.cfmp), PRICE)
        formula = f"R6(k × SMP) + R6(k × CAN) = R6({k.value} × {smp(p).value}) + R6({k.value} × {can(p).value})"
        return p.node("cfmp", MARKET, value, formula, "cfmp", lambda: [k, smp(p), can(p)])

    return price(p, "cfmp", p.day.losses.cfmp, "cfmp", computed)
