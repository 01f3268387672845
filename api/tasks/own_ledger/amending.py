"""Changing a forward contract's terms from a date, with the worth of the change."""

import datetime as dt
from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Annotated

from pydantic import Field

from api.layouts.view import Block, Notices
from api.tasks.arguments import Argument
from api.tasks.caller import Caller
from api.tasks.changes import show_changes, show_effect
from api.tasks.charges import Charge
from api.tasks.common_arguments import DryRun, Reason, Seen
from api.tasks.importing import Imported, Receipt, Terms, record_batch, send_receipt
from api.tasks.own_ledger.earnings import CONTRACT
from api.tasks.receipts import how_to_approve
from api.tasks.roles import OPERATOR
from api.tasks.task import task
from domain.messages import Message, label
from ledger.settling import parties
from projections.differences.effect import Effect
from projections.differences.steps import Difference

_FROM = Argument(label("In force from"), label("The first day of the new terms."), "DATE", alias="from")
_SHARE = Argument(label("Share of output"), label("A fraction: 0.4 is 40%."), "N")
_STRIKE = Argument(label("Strike price (đ/kWh)"), label("Before VAT."), "N")
_UNMOVED = Message(
    "contract.share_unmoved",
    "This contract's quantity is not worked from its share here. A new share changes its earnings only once the "
    "quantities that follow from it are imported.",
)


@dataclass(frozen=True)
class Amended:
    contract: str
    since: dt.date
    done: Imported
    illustration: Difference | None  # of a dry run whose days cannot be settled yet


class SentAmendment(Receipt):
    illustrated_on: str | None = Field(description="Of a dry run with no day to settle yet: the last month settled.")
    illustration: list[Charge] | None = Field(description="What the new terms would have changed in that month.")


@task(
    "contract amend",
    label("Amend a contract"),
    label("Change a forward contract's share or strike price from a date. Its past stays as it was."),
    "facts",
    OPERATOR,
    records=True,
    page="/contracts/amend",
)
def amend_contract(
    caller: Caller,
    contract: Annotated[str, replace(CONTRACT, positional=True)],
    since: Annotated[dt.date, _FROM],
    share: Annotated[Decimal | None, _SHARE] = None,
    strike_price: Annotated[Decimal | None, _STRIKE] = None,
    reason: Reason = "",
    dry_run: DryRun = False,
    seen: Seen = None,
) -> Amended:
    context = caller.context
    batch = parties.amendment(context, contract, since, share, strike_price)
    if share is not None and parties.has_given_quantity(context, contract, since):
        batch = replace(batch, notices=[_UNMOVED])
    done = record_batch(caller, batch, Terms(reason, dry_run, seen))
    illustration = None
    if done.effect and not done.effect.differences:
        illustration = parties.as_if_amended(context, contract, since, share, strike_price)
    return Amended(contract, since, done, illustration)


@amend_contract.sends
def send_amendment(amended: Amended) -> SentAmendment:
    found = amended.illustration
    return SentAmendment(
        **vars(send_receipt(amended.done)),
        illustrated_on=str(found.span) if found else None,
        illustration=Charge.changes(found.lines) if found else None,
    )


@amend_contract.shows
def show_amendment(amended: Amended) -> Iterator[Block]:
    receipt = amended.done.receipt
    if not (receipt.new or receipt.corrected):
        yield label("These terms are on record already.")
    elif amended.done.effect:
        yield from show_worth(amended, amended.done.effect)
        yield how_to_approve(receipt.position)
    else:
        yield label("Contract {name} has new terms from {day}.", name=amended.contract, day=amended.since)
        yield Notices(receipt.notices)


def show_worth(amended: Amended, effect: Effect) -> Iterator[Block]:
    yield from show_effect(effect)
    if found := amended.illustration:
        yield label("For comparison, had these terms held in {span}, before VAT:", span=found.span)
        yield from show_changes(found.lines)
    yield Notices([*amended.done.receipt.corrections, *amended.done.receipt.notices])
