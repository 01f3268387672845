"""The figures that each line of a day's charges adds up (C45 Art. 97-98, 104)."""

from collections.abc import Iterator, Sequence
from datetime import date
from itertools import compress, islice
from typing import NamedTuple

from domain.invoices import Account
from domain.market_time import Span
from projections.facts.registry import Registry
from projections.formulas import buyers, customers
from projections.formulas.expression import DONG, Figure
from projections.formulas.scopes import BUYER, CONTRACT, CUSTOMER, PLANT, PURCHASE, WIRE
from projections.formulas.subjects import Subject
from projections.formulas.table import RESULTS
from projections.settlement.day import SettledDay
from projections.settlement.monthly import Item
from projections.settlement.span import Settlement, Shared
from projections.settlement.totals import EARNED, DayTotals

_OF_A_PLANT = [figure for figure in RESULTS["plant_periods"].values() if figure.measure is DONG]


class Addend(NamedTuple):
    account: Account  # with no buyer, it is pooled, and shared among the buyers at the end of the span
    line: str
    figure: Figure
    subject: Subject
    is_deducted: bool = False


def addends(day: SettledDay) -> Iterator[Addend]:
    single_buyer = day.inputs.roster.registry.single_buyer
    yield from _of_plants(day, single_buyer)
    yield from _of_buyers(day, single_buyer)
    yield from _of_customers(day)


def _of_plants(day: SettledDay, single_buyer: str) -> Iterator[Addend]:
    for row, plant in enumerate(day.inputs.roster.plants):
        subject = Subject(PLANT, plant.plant)
        is_pooled = plant.contract == "buyers" and day.inputs.rulebook.wholesale_buyers
        account = Account(plant.owner, "" if is_pooled else single_buyer, plant.plant)
        for figure in _OF_A_PLANT if day.out_of_market.charged[row, 0] else ():
            if is_pooled and figure.name in EARNED:
                yield Addend(account, "uplift", figure, subject)
            elif figure.name in ("rdt", "rout") if is_pooled else single_buyer:
                yield Addend(account, figure.name, figure, subject)


def _of_buyers(day: SettledDay, single_buyer: str) -> Iterator[Addend]:
    plants = [day.inputs.roster.plants[row] for row in day.buyers.plant_rows]
    for row, buyer in enumerate(day.buyers.ids):
        if day.buyers.metered[row, 0]:
            account = Account(single_buyer, buyer, "")
            yield Addend(account, "spot", buyers.cm1, Subject(BUYER, buyer))
            yield Addend(account, "bulk_supply", buyers.bulk_supply, Subject(BUYER, buyer))
        for plant in compress(plants, day.buyers.charged[:, row, 0]):
            purchase = Subject(PURCHASE, buyer, plant.plant)
            account = Account(plant.owner, buyer, plant.plant)
            pool = account._replace(buyer="")
            yield Addend(account, "spot", buyers.cm2_to, purchase)
            yield Addend(account, "rc", buyers.rc_to, purchase)
            yield Addend(pool, "uplift", buyers.cm2_to, purchase, is_deducted=True)
            if day.inputs.rulebook.test_rout_by_period:
                yield Addend(account, "rout", buyers.test_rout_to, purchase)
                yield Addend(pool, "rout", buyers.test_rout_to, purchase, is_deducted=True)


def _of_customers(day: SettledDay) -> Iterator[Addend]:
    roster = day.inputs.roster
    owners = {plant.plant: plant.owner for plant in roster.plants}
    for row, customer in enumerate(day.customers.ids):
        supplier = roster.registry.parameters.text("supplier", day.inputs.day.day, customer)
        if supplier and day.customers.metered[row, 0]:
            for figure in (customers.cdn, customers.cdppa, customers.ccl, customers.cbl):
                yield Addend(Account(supplier, customer, ""), figure.name, figure, Subject(CUSTOMER, customer))
    for contract in compress(day.customers.forwards.contracts, day.customers.forwards.charged[:, 0]):
        account = Account(owners[contract.plant], contract.customer, contract.plant)
        yield Addend(account, "rc", customers.contract_rc, Subject(CONTRACT, contract.contract))
    for sale in day.wires:
        account = Account(owners[sale.wire.plant], sale.wire.customer, sale.wire.plant)
        yield Addend(account, "private_wire", customers.private_wire, Subject(WIRE, sale.wire.wire))


def pools_of(settlement: Settlement, account: Account, line: str) -> list[Shared]:
    """The totals of which the account's buyer has a share."""
    pooled = settlement.shared.get((account.seller, account.plant, line))
    pools = pooled.months or [pooled] if pooled else []
    replaced = published_months(settlement, account, line)
    return [pool for pool in pools if pool.total and account.buyer in pool.shares and pool.span not in replaced]


def published_months(settlement: Settlement, account: Account, line: str) -> list[Span]:
    """Those in which a published share stands in place of all that was worked for the line."""
    shares = (item for item in settlement.items if item.published and item.line != "rc")
    return [item.month for item in shares if item.month and (item.account, item.line) == (account, line)]


def monthly_parts(settlement: Settlement, registry: Registry, account: Account, line: str) -> Iterator[Item]:
    """What a line has that exists only for a whole month. An account with no buyer is a plant's pool."""
    pooled = settlement.shared.get((account.seller, account.plant, line))
    shared_months = [pool.span for pool in pooled.months or [pooled]] if pooled else []
    for item in settlement.items:
        payer = item.buyer or ("" if item.month in shared_months else registry.single_buyer)
        if item.amount and (item.seller, payer, item.plant, item.line) == (*account, line):
            yield item


def allocated_periods(item: Item, month: Sequence[DayTotals]) -> dict[date, tuple[tuple[int, int], ...]]:
    """An allocated contract's Qc(l) and amount in each period, by day."""
    periods = iter(item.periods)
    return {day.day: tuple(islice(periods, len(day.priced))) for day in month if item.plant in day.allocated}
