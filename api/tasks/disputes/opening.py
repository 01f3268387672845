"""Opening a dispute, and putting versions and evidence into it."""

import re
from collections.abc import Iterator
from typing import Annotated

from api.layouts.view import Bare, Block, Notices
from api.readers.options import ReadOptions
from api.tasks import disputing
from api.tasks.arguments import Argument, iso, parse_dong
from api.tasks.caller import Caller
from api.tasks.common_arguments import DecimalMark, Encoding, Reason, StepDate
from api.tasks.denials import about_own_input
from api.tasks.disputes import views
from api.tasks.disputes.arguments import DisputeId, TakenBy
from api.tasks.disputes.taken import Taken, link_to, send_step, taken, with_version
from api.tasks.files import SentFile
from api.tasks.roles import PARTIES
from api.tasks.task import group, task
from domain.errors import Refusal
from domain.messages import Message, Option, Text, joined, label
from ledger.billing import disputing as use_cases
from projections.billing.case import Priced

group("dispute", label("Dispute an invoice, a statement or a fact, and follow it through."))

_SPAN = re.compile(r"[0-9]{4}(-[0-9]{2}){1,2}(\.\.[0-9]{4}(-[0-9]{2}){1,2})?")
_TARGET = Argument(
    label("Invoice or statement"),
    label("An invoice's number, or a statement's day or month."),
    "NUMBER",
    positional=True,
)
_AMOUNT = Argument(label("Amount"), label("The đồng in dispute."), "N", parse=parse_dong)
_LINE = Argument(label("Line"), label("The line that is disputed, such as rc."))
_FACT = Argument(label("The disputed fact"), label("Its position in the ledger."), "POSITION")
_TABLES = label("Corrections, as input tables.")
_PROPOSAL = Argument(label("Proposed corrections"), _TABLES, "PATH", flags=("--propose",))
_VERSION = Argument(label("Proposed corrections"), _TABLES, "PATH…", positional=True)
_KEPT = label("A file to keep with the dispute.")
_NO_FILE = Message("dispute.no_file", "Choose at least one file.")


@task(
    "dispute open",
    label("Open a dispute"),
    label("Open a dispute and print its id. Proposed corrections count for nothing until they are accepted."),
    "procedure",
    PARTIES,
    records=True,
    route="POST /disputes",
    status=201,
    page="/disputes/new",
)
def open_dispute(
    caller: Caller,
    target: Annotated[str, _TARGET],
    amount: Annotated[int, _AMOUNT],
    reason: Reason,
    by: TakenBy = "",
    proposal: Annotated[list[SentFile] | None, _PROPOSAL] = None,
    evidence: Annotated[list[SentFile] | None, Argument(label("Evidence"), _KEPT, "FILE")] = None,
    line: Annotated[str, _LINE] = "",
    fact: Annotated[int | None, _FACT] = None,
    date: StepDate = None,
    decimal: DecimalMark = None,
    encoding: Encoding = None,
) -> Taken:
    viewpoint = caller.at()
    on = caller.dated(date)
    if not (by := caller.acting_for(by)):
        raise Refusal(Message("dispute.by_whom", "Say which party raises the dispute. ({option})", option=Option("by")))
    target = iso(target) if _SPAN.fullmatch(iso(target)) else target.strip()
    if viewpoint.party and not _SPAN.fullmatch(target):
        viewpoint.invoice(target)
    if viewpoint.party and fact is not None:
        viewpoint.event(fact)
    batch = disputing.corrections_in(caller, proposal, ReadOptions(decimal, encoding)) if proposal else None
    files = disputing.evidence_in(evidence or ())
    with about_own_input():
        opened = use_cases.open_dispute(
            caller.context, target, by, amount, reason, on, line=line, fact=fact, proposal=batch, evidence=files
        )
    return with_version(caller, taken(opened, batch.notices), by) if batch and opened.proposal else taken(opened)


@open_dispute.shows
def show_opening(step: Taken) -> Iterator[Block]:
    opened = step.dispute.opened
    yield Bare(step.dispute.id)
    yield Notices([*step.dispute.notices, views.where_it_stands(step.dispute)])
    if opened.withholds:
        withheld = Message("dispute.withheld", "{amount:,} đ may be withheld. The rest stays payable on the due date.")
        yield Notices([withheld.filled(amount=opened.amount)])
    if step.version:
        yield Notices([*_worth_to(opened.by, step.version.priced)])
    yield link_to(step.dispute)


def _worth_to(claimant: str, priced: Priced) -> Iterator[Text]:
    changes = label(
        "The proposal changes what {seller} invoices {buyer} by {net:+,} đ before VAT, and {total:+,} đ with it."
    )
    own = [total for total in priced.worth.totals() if claimant in total[0][:2]] if priced.worth else []
    for account, net, with_vat in own:
        buyer = joined([account.buyer, account.plant and f"({account.plant})"])
        yield changes.filled(seller=account.seller, buyer=buyer, net=net, total=with_vat)
    yield from priced.notices
    if not own and not priced.notices:
        yield label("The proposal changes none of {claimant}'s charges.", claimant=claimant)


@task(
    "dispute propose",
    label("Put a version"),
    label("Put a party's version, or the operator's compromise, in place of its own earlier one."),
    "procedure",
    PARTIES,
    records=True,
    route="POST /disputes/{dispute}/proposal",
    page="/disputes",
)
def propose_corrections(
    caller: Caller,
    dispute: DisputeId,
    files: Annotated[list[SentFile], _VERSION],
    date: StepDate = None,
    by: TakenBy = "",
    decimal: DecimalMark = None,
    encoding: Encoding = None,
) -> Taken:
    name = disputing.dispute(caller.at(), dispute).id
    if not files:
        raise Refusal(_NO_FILE)
    batch = disputing.corrections_in(caller, files, ReadOptions(decimal, encoding), name)
    with about_own_input():
        found = use_cases.propose_corrections(caller.context, name, batch, caller.dated(date), caller.acting_for(by))
    return with_version(caller, taken(found, batch.notices), by or found.opened.by)


@propose_corrections.shows
def show_version(step: Taken) -> Iterator[Block]:
    yield Notices(step.dispute.notices)
    if step.version:
        yield from views.show_version(step.dispute, step.version)
    yield link_to(step.dispute)


@task(
    "dispute attach",
    label("Attach evidence"),
    label("Add evidence to a dispute: up to 100 files of 10 MiB each."),
    "procedure",
    PARTIES,
    records=True,
    route="POST /disputes/{dispute}/evidence",
    page="/disputes",
)
def attach_evidence(
    caller: Caller,
    dispute: DisputeId,
    files: Annotated[list[SentFile], Argument(label("Evidence"), _KEPT, "FILE…", positional=True)],
    date: StepDate = None,
    by: TakenBy = "",
) -> Taken:
    name = disputing.dispute(caller.at(), dispute).id
    if not (attached := disputing.evidence_in(files)):
        raise Refusal(_NO_FILE)
    return taken(use_cases.attach_evidence(caller.context, name, attached, caller.dated(date), caller.acting_for(by)))


@attach_evidence.shows
def show_evidence(step: Taken) -> Iterator[Block]:
    yield Notices(step.dispute.notices)
    yield views.evidence_table(step.dispute)
    yield link_to(step.dispute)


open_dispute.sends(send_step)
propose_corrections.sends(send_step)
attach_evidence.sends(send_step)
