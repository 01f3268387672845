"""Who may be sitting at an empty ledger, and where each begins."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from api.tasks.caller import Viewpoint
from api.tasks.checking.direct_purchase_plant import direct_purchase_plant_parts, sells_directly
from api.tasks.checking.form import Part
from api.tasks.checking.plant import plant_parts
from api.tasks.checking.purchasers import customer_parts
from api.tasks.checking.situation import Situation
from api.tasks.checking.wholesale import buyer_parts, is_supplier, supplier_parts
from domain.facts.registry import Role
from domain.market_time import LAST_DAY
from domain.messages import Message, label
from projections.facts.registry import Registry


@dataclass(frozen=True)
class PartyDesk:
    """Its ledger is its own, and it begins by dropping in its files."""

    title: Message
    summary: Message
    role: Role
    files: Message  # what to drop
    parts: Callable[[Situation], Iterable[Part]]
    fits: Callable[[Registry, str], bool] = lambda _registry, _party: True  # to tell apart the desks of one role


@dataclass(frozen=True)
class OtherDesk:
    """It is no party to the market, and begins with a task."""

    title: Message
    summary: Message
    task: str


DESKS: dict[str, PartyDesk | OtherDesk] = {
    "plant": PartyDesk(
        label("A power plant"),
        label("Check the operator's statement, and draft the objection."),
        "generator",
        label("The statement, and any of: meter files, the dispatch log, prices, contract quantities, bids."),
        plant_parts,
    ),
    "direct_purchase_plant": PartyDesk(
        label("A direct-purchase plant"),
        label("Check the operator's statement, and see what each forward contract earns."),
        "generator",
        label("The statement, your meter files, the published prices, and each contract's published quantities."),
        direct_purchase_plant_parts,
        sells_directly,
    ),
    "customer": PartyDesk(
        label("A direct-purchase customer"),
        label("Check your bill from your load and the published prices."),
        "customer",
        label("The bill, your load, the published prices, and your allocated energy or the plant's meter."),
        customer_parts,
    ),
    "buyer": PartyDesk(
        label("A wholesale buyer"),
        label("Check the operator's statement of your purchases."),
        "buyer",
        label("The statement, and any of: meter files, prices, the quantities published to you."),
        buyer_parts,
    ),
    "supplier": PartyDesk(
        label("A supplier of direct-purchase customers"),
        label("Check your wholesale purchases, and bill your customers."),
        "buyer",
        label("The statement, your own and your customers' meter files, prices, and the quantities published to you."),
        supplier_parts,
        is_supplier,
    ),
    "auditor": OtherDesk(label("An auditor"), label("Open a month that was sent to you, and replay it."), "open"),
    "operator": OtherDesk(
        label("The operator"), label("Import the market's data, settle it and invoice it."), "import"
    ),
}
"""Of the desks that fit a party, the last is its own."""


def registry_of(viewpoint: Viewpoint) -> Registry:
    return viewpoint.remembered("registry", lambda: Registry(viewpoint.context.facts(viewpoint.position)))


def is_unclaimed(viewpoint: Viewpoint) -> bool:
    """Whether nothing shows yet whose ledger this is."""
    registry = registry_of(viewpoint)
    return not (registry.participants or registry.whole_market(LAST_DAY))


def own_desk(viewpoint: Viewpoint, chosen: str = "") -> PartyDesk | None:
    """That of the party whose ledger this is. An unclaimed ledger takes the one chosen."""
    registry = registry_of(viewpoint)
    desks = {name: desk for name, desk in DESKS.items() if isinstance(desk, PartyDesk)}
    if party := registry.participants.get(registry.own_party(LAST_DAY)):
        fitting = [
            desk for desk in desks.values() if desk.role == party.role and desk.fits(registry, party.participant)
        ]
        return fitting[-1] if fitting else None
    return desks.get(chosen) if is_unclaimed(viewpoint) else None
