"""A buyer that is alone in a ledger would be invoiced every buyer's share."""

from collections.abc import Iterable
from datetime import date

from domain.errors import Refusal
from domain.invoices import InvoiceIssued
from domain.market_time import Span
from domain.messages import Message
from projections.facts.in_force import Facts
from projections.facts.registry import Registry
from projections.settlement.roster import Roster

_LONE_BUYER = Message(
    "issue.lone_buyer",
    "Nothing was issued. Only one buyer has meters here, so it would be invoiced all of what the wholesale buyers "
    "share. If this is one party's own ledger, name that party in the parameter own_party and import the published "
    "quantities. Otherwise import the other buyers, or set whole_market to yes if there are none.",
)
_WOULD_PAY = Message("issue.lone_buyer_pays", "{buyer} would pay for all of {plant}")


def refuse_lone_buyer(facts: Facts, month: Span, drafts: Iterable[InvoiceIssued]) -> None:
    """For a new issue alone. What was issued before still replays."""
    registry = Registry(facts)
    buyers = registry.with_role("buyer")
    purchases = {(draft.buyer, draft.plant) for draft in drafts if draft.plant and draft.buyer in buyers}
    if not purchases:
        return
    days = {registry.stretch(day): day for day in month}.values()
    if unshared := purchases & {purchase for day in days for purchase in _unshared(registry, day)}:
        raise Refusal(_LONE_BUYER, [_WOULD_PAY.filled(buyer=buyer, plant=plant) for buyer, plant in sorted(unshared)])


def _unshared(registry: Registry, day: date) -> list[tuple[str, str]]:
    roster = Roster(registry, day)
    if roster.whole_market or roster.own_party or len(roster.buyer_ids) != 1:
        return []
    return [(roster.buyer_ids[0], plant.plant) for plant in roster.plants if plant.contract in ("buyers", "allocated")]
