"""One day's figures for whoever buys: a wholesale buyer, the single buyer, or a direct-purchase customer."""

from collections.abc import Callable, Iterator

import numpy as np

from domain.exact import ABSENT, Ints, Mask, in_any_row, scaled
from projections.settlement.day import SettledDay
from projections.settlement.tables import plant_payments
from projections.statements.figures import DayFigures, Topic

Found = Iterator[tuple[Topic, DayFigures]]
IsOwn = Callable[[str, str], bool]
"""Whether the `contract` or `wire` of this name is on the statement."""


def buyer_figures(day: SettledDay, buyer: str) -> Found:
    """Its spot purchases from the allocated plants, and from each plant that it contracts with (D13 App. 3, II)."""
    buyers, roster, cfmp = day.buyers, day.inputs.roster, day.losses.cfmp
    if buyer not in day.inputs.buyer_ids:
        return
    row = buyers.ids.index(buyer)
    estimated = buyers.q.estimated[row]
    own = {name: getattr(buyers, name)[row] for name in ("qm1", "cm1", "bulk_kwh", "bulk_supply")}
    own |= {name: getattr(buyers, name)[:, row].sum(axis=0) for name in ("qm2", "qo")}
    price = roster.values("bulk_supply_price", buyers.ids)[row]
    yield Topic("buyer", buyer), DayFigures.of(day, estimated, q=buyers.q.kwh[row], cfmp=cfmp, price=price, **own)
    for at, plant_row in enumerate(buyers.plant_rows.tolist()):
        plant, either = roster.plants[plant_row], estimated | day.metered.estimated[plant_row]
        bought = {name: getattr(buyers, name)[at, row] for name in ("qm2", "cm2", "rc")}
        yield Topic("direct", plant.owner, plant.plant), DayFigures.of(day, either, cfmp=cfmp, **bought)


def single_buyer_figures(day: SettledDay, single_buyer: str) -> Found:
    """What it pays all of its plants together."""
    shared = day.inputs.roster.having("contract", "buyers") & day.inputs.rulebook.wholesale_buyers
    rows = np.flatnonzero((day.out_of_market.charged & ~shared)[:, 0])
    if len(rows):
        lines = {line: amounts[rows].sum(axis=0) for line, amounts in plant_payments(day).items()}
        sums = {"settled_kwh": day.metered.generated[rows].sum(axis=0), "amount": sum(lines.values()), **lines}
        yield Topic("purchases", single_buyer), DayFigures.of(day, in_any_row(day.metered.estimated[rows]), **sums)


def customer_figures(day: SettledDay, customer: str) -> Found:
    customers = day.customers
    if customer in customers.ids and customers.metered[row := customers.ids.index(customer)]:
        own = {name: getattr(customers, name)[row] for name in ("qkh", "qm", "qkhhc", "cdn", "cdppa", "ccl", "cbl")}
        own |= {"retail_kwh": own["qkh"] - own["qkhhc"], "cfmp": day.losses.cfmp, "kpp": customers.kpp[row]}
        own["retail_price"] = np.array([scaled(window.price) for window in customers.windows[row]] or [ABSENT])
        own["amount"] = own["cdn"] + own["cdppa"] + own["ccl"] + own["cbl"]
        yield Topic("customer", customer), DayFigures.of(day, _customer_estimated(day, row), **own)


def _customer_estimated(day: SettledDay, row: int) -> Mask:
    """Its own reading, or that of a plant that delivers to it."""
    forwards = day.customers.forwards
    plants = day.metered.estimated[forwards.plant_of[forwards.customer_of == row]]
    either: Mask = day.customers.reading.estimated[row] | plants.any(axis=0)
    return either


def forward_figures(day: SettledDay, is_own: IsOwn) -> Found:
    forwards = day.customers.forwards
    for row, contract in enumerate(forwards.contracts):
        if forwards.charged[row, 0] and is_own("contract", contract.contract):
            estimated = _customer_estimated(day, int(forwards.customer_of[row])) & (contract.volume != "scheduled")
            prices: dict[str, Ints | int] = {
                "contract_price": ABSENT if contract.strike_price is None else scaled(contract.strike_price),
                "fmp": day.price_schedule.fmp,
            }
            figures = DayFigures.of(day, estimated, qc=forwards.qc[row], rc=forwards.rc[row], **prices)
            yield Topic("forward", contract.contract, contract.plant), figures


def wire_figures(day: SettledDay, is_own: IsOwn) -> Found:
    for sale in day.wires:
        if sale.charged and is_own("wire", sale.wire.wire):
            sold: dict[str, Ints | int] = {"kwh": sale.kwh, "price": sale.price, "private_wire": sale.amount}
            yield Topic("wire", sale.wire.wire, sale.wire.plant), DayFigures.of(day, sale.reading.estimated[0], **sold)
