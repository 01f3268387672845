"""The figures that a ledger has only because the operator published them. To match one proves nothing."""

import numpy as np

from domain.exact import ABSENT, Mask
from projections.reconcile.addresses import Address
from projections.settlement.day import SettledDay
from projections.settlement.monthly import Item


def is_published(day: SettledDay, address: Address, column: str) -> bool:
    """In the address's period, or in any if it has none."""
    if column == "qm2":
        cells = _purchases(day, address)
    elif column == "qo":
        cells = _purchases(day, address, outside=True)
    elif column == "qm" or (column == "qc" and address.table in ("forward", "contract_periods")):
        cells = _allocations(day, address, column)
    else:
        return False
    return bool((cells[:, address.period - 1 : address.period] if address.period else cells).any())


def _purchases(day: SettledDay, address: Address, outside: bool = False) -> Mask:
    buyers = day.buyers
    plant, buyer = (address.subject, address.party) if address.table == "direct" else (None, address.subject)
    plants = [plant in (None, day.inputs.roster.plant_ids[row]) for row in buyers.plant_rows]
    own = [buyer in (None, each) for each in buyers.ids]
    published = buyers.published.qo if outside else buyers.published.qm2
    return np.asarray((published[np.array(plants, bool)][:, np.array(own, bool)] != ABSENT).any(axis=0))


def _allocations(day: SettledDay, address: Address, column: str) -> Mask:
    forwards = day.customers.forwards
    by_customer = address.table == "customer_periods"
    own = [
        address.subject in (None, each.customer if by_customer else each.contract)
        and (column == "qm" or each.volume == "matched")
        for each in forwards.contracts
    ]
    published = forwards.allocated if column == "qm" else forwards.matched
    return np.asarray(published[np.array(own, bool)] != ABSENT)


def stands_for(item: Item, address: Address, column: str) -> bool:
    """Whether a figure of a closed span is this published share of a plant's monthly line."""
    if not item.published:
        return False
    if column == "spot_total":
        return (item.line, item.buyer, item.plant) == ("uplift", address.party, address.subject)
    if address.table == "items":
        return (item.line, item.buyer, item.plant) == address.account
    if address.table == "charges" and column == item.line:
        account = item.seller, item.buyer, item.plant
        return all(named in (None, own) for named, own in zip(address.account, account, strict=True))
    return False
