"""What each forward contract has earned, and on what terms."""

import datetime as dt
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from functools import partial
from itertools import groupby
from typing import Annotated, Literal

from api.layouts.view import Block, Cell, Lines, Table
from api.tasks.arguments import Argument
from api.tasks.books.arguments import BookSpan, Workbook, write_workbook
from api.tasks.caller import Viewpoint
from api.tasks.roles import EVERY_ROLE
from api.tasks.task import group, task
from domain.errors import NotFound
from domain.facts.direct_purchase import ForwardContractSigned
from domain.market_time import Span
from domain.messages import Message, label, terms
from ledger.settling import parties
from projections.parties.earnings import Earning

group("contract", label("Follow a forward contract's earnings, and amend its terms."))
TITLE = label("Earnings by contract")
LEFT_OUT = label("Some days are left out, since they lack:")
CONTRACT = Argument(label("Contract"), label("A forward contract's id."), "ID")
Step = Literal["month", "day"]
_NAMES = terms(Step)
VOLUMES = {
    "produced": label("A share of what the plant produces"),
    "matched": label("What the customer consumes of its share"),
    "scheduled": label("Agreed for each period"),
}


@dataclass(frozen=True)
class ContractTerms:
    """As they stand from a day. A term that this ledger was not given is null."""

    contract: str
    plant: str
    customer: str
    valid_from: dt.date
    valid_to: dt.date | None  # of the contract
    share: Decimal | None
    strike_price: Decimal | None
    volume: str | None


@dataclass(frozen=True)
class Earned:
    """The buyer owes `rc` to the seller, before VAT. If it is negative, the seller owes it."""

    contract: str
    span: str
    seller: str
    buyer: str
    plant: str
    first_day: dt.date
    last_day: dt.date
    days: int  # those that were settled
    days_in_force: int
    qc: int
    rc: int


@dataclass(frozen=True)
class Earnings:
    position: int
    terms: list[ContractTerms]
    rows: list[Earned]
    missing: list[Message]  # what the days that are left out lack


def contracts_seen(viewpoint: Viewpoint, only: str | None = None) -> list[ForwardContractSigned]:
    """The answer is the same whether a contract is someone else's or nobody's."""
    signed = viewpoint.context.records(ForwardContractSigned, viewpoint.position)
    own = [each for each in signed if viewpoint.holds("contract", each.contract, each.validity().last)]
    found = sorted((each for each in own if only in (None, each.contract)), key=lambda each: each.contract)
    if only and not found:
        raise NotFound(Message("contract.unknown", "There is no forward contract {contract!r}.", contract=only[:120]))
    return found


def terms_of(viewpoint: Viewpoint, contract: str) -> list[ContractTerms]:
    dated = parties.contract_terms(viewpoint.context, contract, viewpoint.position)
    return [
        ContractTerms(contract, own.plant, own.customer, day, own.valid_to, own.share, own.strike_price, own.volume)
        for day, own in dated.items()
    ]


@task(
    "contract earnings",
    label("Earnings by contract"),
    label("Show what each forward contract earned its plant, month by month."),
    "money",
    EVERY_ROLE,
    page="/contracts",
)
def get_earnings(
    viewpoint: Viewpoint,
    span: BookSpan,
    contract: Annotated[str | None, CONTRACT] = None,
    by: Annotated[Step, Argument(label("A row for each"), label("month or day."))] = "month",
    out: Workbook = None,
) -> Earnings:
    signed = {each.contract: each for each in contracts_seen(viewpoint, contract)}
    work = partial(parties.contract_earnings, viewpoint.context, span, None, viewpoint.position)
    worked = viewpoint.remembered(("earnings", span), work, heavy=True)
    rows = [
        _earned(each, signed[each.contract])
        for each in (worked.months if by == "month" else worked.days)
        if each.contract in signed and viewpoint.party in ("", *each.account[:2])
    ]
    found = Earnings(
        position=worked.position,
        terms=[each for name in signed for each in terms_of(viewpoint, name)],
        rows=rows,
        missing=viewpoint.own_findings(worked.gaps).messages(),
    )
    write_workbook(out, "contract-earnings", TITLE, show_earnings(found))
    return found


def _earned(earning: Earning, contract: ForwardContractSigned) -> Earned:
    return Earned(
        earning.contract,
        str(earning.span),
        *earning.account,
        first_day=earning.first_day,
        last_day=earning.last_day,
        days=earning.days,
        days_in_force=sum(day in contract.validity() for day in earning.span),
        qc=earning.qc,
        rc=earning.rc,
    )


@get_earnings.shows
def show_earnings(found: Earnings) -> Iterator[Block]:
    if not found.rows:
        yield label("No forward contract has a day that can be settled then.")
    columns = [label("Settlement period"), label("Buyer"), label("Days"), label("Qc (kWh)"), label("Amount (đồng)")]
    for contract, grouped in groupby(found.rows, lambda row: row.contract):
        own = list(grouped)
        rows: list[list[Cell]] = [[Span.parse(row.span), row.buyer, days_covered(row), row.qc, row.rc] for row in own]
        total: list[Cell] = [label("Total"), None, None, sum(row.qc for row in own), sum(row.rc for row in own)]
        title = label("Contract {name}: owed to the plant's owner, before VAT", name=contract)
        yield Table(columns, rows, title, total)
    if found.missing:
        yield Lines(found.missing, LEFT_OUT)
    if found.terms:
        yield terms_table(found.terms)


def days_covered(row: Earned) -> Message | str:
    if row.days == row.days_in_force:
        return str(row.days)
    return label("only {days} of {whole}", days=row.days, whole=row.days_in_force)


def terms_table(dated: list[ContractTerms]) -> Table:
    columns = [label("Contract"), label("Buyer"), label("In force from"), label("Share of output")]
    columns += [label("Strike price (đ/kWh)"), label("The contract's quantity")]
    rows: list[list[Cell]] = [
        [own.contract, own.customer, own.valid_from, own.share, own.strike_price, VOLUMES.get(own.volume or "")]
        for own in dated
    ]
    return Table(columns, rows, label("Terms"))
