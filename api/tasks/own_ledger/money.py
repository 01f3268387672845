"""What one party owes and is owed: on its invoices, and on what a month has still to invoice."""

import datetime as dt
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

from api.layouts.view import Block, Cell, Details, Lines, Link, Notices, Table
from api.tasks.books.arguments import Bookholder, Workbook, named, write_workbook
from api.tasks.caller import Viewpoint, today
from api.tasks.common_arguments import AnyMonth, ReportDate
from api.tasks.roles import EVERY_ROLE
from api.tasks.task import task
from domain.errors import MissingFacts, NotFound
from domain.facts.direct_purchase import ForwardContractSigned, PrivateWireAgreed
from domain.invoices import Account
from domain.market_time import LAST_DAY, Span
from domain.messages import Message, Text, joined, label, verbatim
from ledger.recording.metered_days import last_day_read
from ledger.settling import parties
from projections.billing.books import Balance, Books

TITLE = label("Your money")
_AS_INVOICED = Message(
    "money.as_invoiced", "Some overdue invoices stand here as they were issued, with no payment or interest counted."
)
_SUPPLY = label("Supply of electricity")
_PURCHASE = label("Plant {plant}")


@dataclass(frozen=True)
class Debt:
    """What is open on an invoice, with VAT and interest. It is positive when it is owed to the party."""

    invoice: str
    month: str
    other: str
    other_name: str
    contract: Text
    due_on: dt.date
    days_overdue: int
    amount: int
    set_aside: int  # the part that is withheld under a dispute, or that a credit covers
    as_invoiced: bool  # its interest cannot be worked out, so neither that nor any payment is counted


@dataclass(frozen=True)
class Dealing:
    """One account in one month, before VAT. Its amounts are positive when they are owed to the party."""

    seller: str
    buyer: str
    plant: str
    other: str
    other_name: str
    contract: Text
    settled: int
    invoiced: int
    to_invoice: int
    is_invoiced: bool  # line by line, since a sum could hide changes that cancel


@dataclass(frozen=True)
class Money:
    party: str
    name: str
    date: dt.date
    to_pay: int
    to_receive: int
    debts: list[Debt]
    month: str
    dealings: list[Dealing]
    missing: list[Message]  # why the month cannot be settled
    notices: list[Message]


def own_party(viewpoint: Viewpoint) -> str:
    """The participant whose ledger this is, if it is one party's."""

    def find() -> str:
        found = parties.own_party(viewpoint.context, LAST_DAY, viewpoint.position)
        return found.participant if found else ""

    return viewpoint.remembered("own party", find)


@task(
    "money",
    label("Your money"),
    label("Show what one party owes and is owed: to whom, by when, and by contract."),
    "money",
    EVERY_ROLE,
    page="/money",
)
def get_money(
    viewpoint: Viewpoint,
    month: AnyMonth = None,
    party: Bookholder = None,
    date: ReportDate = None,
    out: Workbook = None,
) -> Money:
    books = _OwnBooks(viewpoint, named(viewpoint.whose(party) or own_party(viewpoint)))
    month = month or Span.month_of(last_day_read(viewpoint.context, viewpoint.position) or today())
    debts = sorted(books.debts(date or today()), key=lambda debt: (debt.due_on, debt.invoice))
    dealings: list[Dealing] = []
    missing: list[Message] = []
    try:
        dealings = books.dealings(month)
    except MissingFacts as gaps:  # they may name anyone's meters
        unsettled = Message("money.unsettled", "{month} cannot be settled whole yet.", month=month)
        missing = [unsettled, *map(verbatim, () if viewpoint.party else gaps.details)]
    found = Money(
        party=books.party,
        name=books.names[books.party],
        date=date or today(),
        to_pay=-sum(debt.amount for debt in debts if debt.amount < 0),
        to_receive=sum(debt.amount for debt in debts if debt.amount > 0),
        debts=debts,
        month=str(month),
        dealings=dealings,
        missing=missing,
        notices=books.notices,
    )
    write_workbook(out, "money", TITLE, show_money(found))
    return found


class _OwnBooks:
    def __init__(self, viewpoint: Viewpoint, party: str) -> None:
        self._viewpoint = viewpoint
        self.party = party
        self.names = viewpoint.participants()
        self.notices: list[Message] = []
        if party not in self.names:
            raise NotFound(Message("money.no_participant", "There is no participant {party!r}.", party=party[:120]))
        self._forwards = viewpoint.context.records(ForwardContractSigned, viewpoint.position)
        self._wires = viewpoint.context.records(PrivateWireAgreed, viewpoint.position)

    def _other(self, account: Account) -> tuple[str, int]:
        """Who is on the other side, and the sign that the account's amounts have for this party."""
        return (account.buyer, 1) if account.seller == self.party else (account.seller, -1)

    def _contract(self, account: Account, month: Span) -> Text:
        sides = account.plant, account.buyer
        forwards = (each for each in self._forwards if (each.plant, each.customer) == sides)
        ids = [each.contract for each in forwards if any(day in each.validity() for day in month)]
        ids += [each.wire for each in self._wires if (each.plant, each.customer) == sides]
        return ", ".join(ids) or (_PURCHASE.filled(plant=account.plant) if account.plant else _SUPPLY)

    def debts(self, on: dt.date) -> Iterator[Debt]:
        """A rate that is missing leaves only its own invoices in doubt."""
        books = Books(self._viewpoint.context.facts(self._viewpoint.position))
        for invoice in books.invoices_of(self.party):
            try:
                balance = books.balance(invoice, on)
            except MissingFacts as missing:
                self.notices = self.notices or [joined([_AS_INVOICED, missing.message])]
                yield self._debt(Balance(invoice, on, invoice.total), as_invoiced=True)
            else:
                yield from [self._debt(balance)] if balance.total else []

    def _debt(self, balance: Balance, as_invoiced: bool = False) -> Debt:
        invoice = balance.invoice
        other, sign = self._other(invoice.account)
        return Debt(
            invoice=invoice.number,
            month=invoice.month,
            other=other,
            other_name=self.names.get(other, other),
            contract=self._contract(invoice.account, invoice.market_days()),
            due_on=invoice.due_on,
            days_overdue=balance.days_overdue,
            amount=sign * balance.total,
            set_aside=sign * (balance.total - balance.payable),
            as_invoiced=as_invoiced,
        )

    def dealings(self, month: Span) -> list[Dealing]:
        settled = self._viewpoint.charges(month)
        invoiced: dict[Account, Counter[str]] = {}
        for invoice in self._viewpoint.invoices(str(month)):
            invoiced.setdefault(invoice.account, Counter()).update(invoice.lines)
        own = sorted(account for account in {*settled, *invoiced} if self.party in account[:2])
        return [
            self._dealing(each, month, Counter(settled.get(each, {})), invoiced.get(each, Counter())) for each in own
        ]

    def _dealing(self, account: Account, month: Span, settled: Counter[str], invoiced: Counter[str]) -> Dealing:
        other, sign = self._other(account)
        return Dealing(
            *account,
            other=other,
            other_name=self.names.get(other, other),
            contract=self._contract(account, month),
            settled=sign * settled.total(),
            invoiced=sign * invoiced.total(),
            to_invoice=sign * (settled.total() - invoiced.total()),
            is_invoiced=settled == invoiced,
        )


@get_money.shows
def show_money(found: Money) -> Iterator[Block]:
    yield Notices(found.notices)
    owed = [(label("To pay"), found.to_pay), (label("To receive"), found.to_receive)]
    yield Details(owed, label("{name} on {day}, in đồng, with VAT and interest", name=found.name, day=found.date))
    for title, sign in ((label("To pay"), -1), (label("To receive"), 1)):
        if rows := [_debt_row(debt) for debt in found.debts if sign * debt.amount > 0]:
            columns = [label("Party"), label("Contract"), label("Invoice"), label("Due"), label("Amount (đồng)")]
            yield Table([*columns, label("Of which not due")], rows, title)
    if found.missing:
        yield Lines(found.missing[1:], found.missing[0])
    if found.dealings:
        amounts = [(each.settled, each.invoiced, each.to_invoice) for each in found.dealings]
        yield Table(
            [label("Party"), label("Contract"), label("As settled"), label("Invoiced"), label("Still to invoice")],
            [[each.other_name, each.contract, *own] for each, own in zip(found.dealings, amounts, strict=True)],
            label("{month} by contract, in đồng before VAT. You pay a negative amount", month=Span.parse(found.month)),
            [label("Total"), None, *map(sum, zip(*amounts, strict=True))],
        )


def _debt_row(debt: Debt) -> list[Cell]:
    number = Link(debt.invoice, "balance", {"number": debt.invoice})
    return [debt.other_name, debt.contract, number, debt.due_on, abs(debt.amount), abs(debt.set_aside)]
