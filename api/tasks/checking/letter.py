"""From the differences in a statement to the letter that objects to it."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated

from api.layouts.view import Block, Notices
from api.readers.options import ReadOptions
from api.tasks.arguments import Argument
from api.tasks.caller import Caller, Viewpoint
from api.tasks.checking.desks import registry_of
from api.tasks.checking.verdicts import Checked, Checking, check_each
from api.tasks.common_arguments import AnyParty, DecimalMark, Encoding, InSpan, writes
from api.tasks.denials import about_own_input
from api.tasks.files import Output
from api.tasks.reconciling import Theirs
from api.tasks.roles import PARTIES
from api.tasks.task import task
from api.writers.destinations.documents import document_kind
from api.writers.letters.letter import Letter, letter_pdf
from api.writers.letters.objection import Particulars, deadline, objection_letter
from domain.billing.dispute_steps import EvidenceFile
from domain.errors import Refusal
from domain.messages import Message, Text, label
from ledger.billing.disputing import open_dispute
from projections.reconcile import Reconciliation
from projections.reconcile.objection import Objection, objection_to

_NUMBER = Argument(label("Letter's number"), label("Such as 125/SX-KH. Left blank by default."), "TEXT")
_PLACE = Argument(label("Written at"), label("The place in the letter's date line."), "TEXT")
_TO = Argument(label("Addressee"), label("By default the operator, or a customer's supplier."), "TEXT")
_DRAFT = Argument(label("Draft only"), label("In a shared ledger, open no dispute."))
_NOTHING = Message("letter.no_differences", "No figure differs, so there is nothing to object to.")
_LATE = Message("letter.late", "The time for reporting errors has passed. Say in the letter why it is late.")
_UNREAD = Message("letter.unread", "The letter leaves out {count:number|numbers} that could not be understood.")


@dataclass(frozen=True)
class Objected:
    differences: int
    at_stake: int
    deadline: Message | None
    dispute: str | None  # that it opened, in a shared ledger
    notices: list[Text]


def objection_for(viewpoint: Viewpoint, found: Reconciliation) -> Objection:
    return objection_to(found, registry_of(viewpoint))


def opens_a_dispute(viewpoint: Viewpoint, objection: Objection) -> bool:
    """Only where the operator will see it: in the whole market's ledger, or one that a participant signs in to."""
    registry = registry_of(viewpoint)
    day = objection.found.span.first
    is_shared = not registry.own_party(day) and bool(viewpoint.party or registry.whole_market(day))
    return is_shared and objection.sender is not None and objection.amount > 0


def write_objection(caller: Caller, checked: Checked, given: Particulars, out: Output, draft: bool) -> Objected:
    found = checked.found
    if not found.mismatches:
        raise Refusal(_NOTHING)
    viewpoint = caller.at()
    objection = objection_for(viewpoint, found)
    written = objection_letter(objection, given)
    content = _rendered(written, out.ending)
    notices: list[Text] = [_UNREAD.filled(count=found.tally.not_understood)] if found.tally.not_understood else []
    notices += [_LATE] if objection.due and objection.due.on < given.today else []
    name = f"cong-van-{found.span}"
    dispute = None
    if not draft and opens_a_dispute(viewpoint, objection):
        assert objection.sender
        by = caller.acting_for(objection.sender.participant)
        evidence = [EvidenceFile(name=f"{name}.pdf", content=content if out.ending == "pdf" else letter_pdf(written))]
        with about_own_input():
            dispute = open_dispute(
                caller.context, str(found.span), by, objection.amount, written.title, evidence=evidence
            )
        notices += dispute.notices
    out.write(f"{name}.{out.ending}", content)
    count = len(found.errors or found.mismatches)
    return Objected(count, found.at_stake, deadline(objection), dispute.id if dispute else None, notices)


def _rendered(written: Letter, ending: str) -> bytes:
    if ending == "pdf":
        return letter_pdf(written)
    from api.writers.letters.word import letter_docx

    return letter_docx(written)


@task(
    "letter",
    label("Draft the objection"),
    label("Write the official letter that objects to a statement. In a shared ledger, also open the dispute."),
    "audit",
    PARTIES,
    records=True,
    creates=True,
)
def letter(
    caller: Caller,
    span: InSpan,
    file: Theirs,
    out: Annotated[Output, writes("docx", "pdf", kind=lambda _: document_kind("letter"))],
    party: AnyParty = None,
    number: Annotated[str, _NUMBER] = "",
    place: Annotated[str, _PLACE] = "",
    to: Annotated[str, _TO] = "",
    draft: Annotated[bool, _DRAFT] = False,
    decimal: DecimalMark = None,
    encoding: Encoding = None,
) -> Objected:
    (checked,) = check_each(caller.at(), [file], Checking(span, party, options=ReadOptions(decimal, encoding)))
    given = Particulars(caller.context.today, number, place, to, checked.company)
    return write_objection(caller, checked, given, out, draft)


@letter.shows
def show_objected(done: Objected) -> Iterator[Block]:
    listed = Message(
        "letter.written", "The letter lists {count:difference|differences}. Theirs less ours is {amount:,} đồng."
    )
    yield listed.filled(count=done.differences, amount=done.at_stake)
    if done.deadline:
        yield done.deadline
    if done.dispute:
        yield Message("letter.dispute_opened", "It is filed as dispute {dispute}.", dispute=done.dispute)
    yield Notices(done.notices)
