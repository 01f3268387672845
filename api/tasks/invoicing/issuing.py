"""Issuing a month, and listing its invoices."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Annotated, Self

from pydantic import BaseModel, Field

from api.layouts.view import Block, Cell, Link, Notices, Table
from api.tasks.approving import how_to_approve
from api.tasks.arguments import Argument
from api.tasks.caller import Caller, Viewpoint
from api.tasks.common_arguments import MONTH, DryRun, InMonth, Seen, StepDate, parse_month
from api.tasks.invoice_views import invoice_table
from api.tasks.roles import EVERY_ROLE, OPERATOR
from api.tasks.task import task
from domain.errors import Refusal
from domain.invoices import InvoiceIssued, MonthIssued
from domain.market_time import Span
from domain.messages import Message, Option, Term, label, verbatim
from ledger.issuing import invoicing, statements
from projections.billing.issue_preview import DraftAmount, IssuePreview
from projections.oversight.software import software_audit_notices

_PROVISIONAL = Argument(
    label("Provisional invoices"), label("Invoice metered energy at the contract price, before the statement.")
)
_PLANTS = Argument(
    label("Plant"), label("For provisional invoices: only these plants."), "ID", flags=("--plant",), widget="party"
)
_ANY_MONTH = replace(
    MONTH,
    help=label("Such as 2026-10. Every month by default."),
    parse=lambda text: parse_month(text) if text else None,
)


@dataclass(frozen=True)
class Issue:
    month: Span
    provisional: bool
    invoices: list[InvoiceIssued]
    statement: MonthIssued | None
    notices: list[Message]

    @property
    def outcome(self) -> Message:
        if self.statement:
            issued = Message(
                "issue.done", "Issued revision {revision} of {month} with {count:invoice|invoices}, from position {at}."
            )
            return issued.filled(
                revision=self.statement.revision, month=self.month, count=len(self.invoices), at=self.statement.position
            )
        if self.invoices:
            return Message("issue.provisional", "Provisional invoices issued: {count:,}.", count=len(self.invoices))
        if self.provisional:
            no_plant = Message("issue.no_plant", "Nothing to issue for {month}: no plant is left to invoice.")
            return no_plant.filled(month=self.month)
        return _unchanged(self.month)


@dataclass(frozen=True)
class Trial:
    preview: IssuePreview
    at_terminal: bool  # a page sends the position itself


def _unchanged(month: Span) -> Message:
    unchanged = Message(
        "issue.unchanged", "Nothing to issue for {month}: no figure differs from what has been invoiced."
    )
    return unchanged.filled(month=month)


def preview_issue(viewpoint: Viewpoint, month: Span) -> IssuePreview:
    def work() -> IssuePreview:
        return statements.preview_issue(viewpoint.context, month, viewpoint.position)

    return viewpoint.remembered(("issue preview", month, viewpoint.position), work, heavy=True)


@task(
    "issue",
    label("Issue a month"),
    label("Issue a month's statement and invoices, or adjustments if it was issued before."),
    "settlement",
    OPERATOR,
    records=True,
    route="POST /issues/{month}",
    page="/invoices/issue",
)
def issue_month(
    caller: Caller,
    month: InMonth,
    date: StepDate = None,
    provisional: Annotated[bool, _PROVISIONAL] = False,
    plants: Annotated[list[str] | None, _PLANTS] = None,
    dry_run: DryRun = False,
    seen: Seen = None,
) -> Issue | Trial:
    if plants and not provisional:
        whole = Message(
            "issue.plants_alone",
            "{plants} goes with {provisional}. A month's statement is issued for every party at once.",
        )
        named = Option("plant") if caller.is_local else Option("plants")
        raise Refusal(whole.filled(plants=named, provisional=Option("provisional")))
    if dry_run and provisional:
        untried = Message(
            "issue.provisional_trial",
            "{dry_run} shows a month's statement and its invoices, and does not go with {provisional}.",
        )
        raise Refusal(untried.filled(dry_run=Option("dry_run"), provisional=Option("provisional")))
    if dry_run:
        return Trial(preview_issue(caller.at(), month), caller.is_local)
    if provisional:
        issued = invoicing.issue_provisional(caller.context, month, date, plants or (), seen)
    else:
        issued = invoicing.issue(caller.context, month, date, lambda day: caller.progress(day.inputs.day.day), seen)
    notices = [*issued.notices.messages(), *software_audit_notices(caller.context.facts(), month)]
    return Issue(month, provisional, issued.invoices, issued.statement, notices)


class Draft(BaseModel):
    """An invoice that would be issued. Amounts are in đồng, with VAT."""

    seller: str
    buyer: str
    plant: str | None
    kind: str
    total: int
    month_total: int = Field(description="Of the month, with this invoice.")
    compared_with: int | None = Field(description="The month so far; for an original, the month before.")

    @classmethod
    def of(cls, amount: DraftAmount) -> Self:
        return cls.model_validate(vars(amount) | amount.account._asdict() | {"plant": amount.account.plant or None})


class Preview(BaseModel):
    position: int = Field(description="Send it as `seen`, to issue only what is shown here.")
    revision: int | None = Field(description="Null if nothing would be issued.")
    invoices: list[Draft]
    findings: list[Message] = Field(description="What a check says of the month's readings.")


class Issued(BaseModel):
    revision: int | None = Field(description="Of the month's statement. Null if none was issued.")
    invoices: list[InvoiceIssued]
    notices: list[Message]
    preview: Preview | None = Field(None, description="Of a dry run.")


@issue_month.sends
def send_issue(done: Issue | Trial) -> Issued:
    if isinstance(done, Issue):
        revision = done.statement.revision if done.statement else None
        return Issued(revision=revision, invoices=done.invoices, notices=done.notices, preview=None)
    shown = done.preview
    preview = Preview.model_validate(vars(shown) | {"invoices": [*map(Draft.of, shown.amounts)]})
    return Issued(revision=None, invoices=[], notices=[*map(verbatim, shown.notices)], preview=preview)


@issue_month.shows
def show_issue(done: Issue | Trial) -> Iterator[Block]:
    if isinstance(done, Trial):
        yield from _show_trial(done)
        return
    yield Notices(done.notices)
    if done.invoices:
        yield invoice_table(done.invoices)
    yield done.outcome
    yield Link(label("Invoices"), "invoices", {"month": done.month})


def _show_trial(trial: Trial) -> Iterator[Block]:
    preview = trial.preview
    yield Notices([*preview.findings, *preview.notices])
    if preview.revision is None:
        yield _unchanged(preview.month)
        return
    if preview.amounts:
        columns = [label("Seller"), label("Buyer"), label("Plant"), label("Kind"), label("Invoice")]
        columns += [label("The whole month"), label("Compared with"), label("Change")]
        rows: list[list[Cell]] = [
            [*each.account, Term(each.kind), each.total, each.month_total, each.compared_with, each.change]
            for each in preview.amounts
        ]
        title = label(
            "In đồng with VAT. An adjustment is compared with the month so far, an original with the month before."
        )
        yield Table(columns, rows, title)
    untouched = Message("issue.trial", "A dry run: revision {revision} of {month} was not issued.")
    yield untouched.filled(revision=preview.revision, month=preview.month)
    if trial.at_terminal:
        yield how_to_approve(preview.position)


@dataclass(frozen=True)
class Invoices:
    month: Span | None
    invoices: list[InvoiceIssued]


@task(
    "invoices",
    label("Invoices"),
    label("List the invoices issued for a month."),
    "settlement",
    EVERY_ROLE,
    page="/invoices",
)
def list_invoices(viewpoint: Viewpoint, month: Annotated[Span | None, _ANY_MONTH] = None) -> Invoices:
    return Invoices(month, viewpoint.invoices(str(month) if month else None))


@list_invoices.sends
def send_invoices(found: Invoices) -> list[InvoiceIssued]:
    return found.invoices


@list_invoices.shows
def show_invoices(found: Invoices) -> Iterator[Block]:
    if found.invoices:
        yield invoice_table(found.invoices)
    else:
        yield label("No invoice has been issued for {month}.", month=found.month or label("any month"))
