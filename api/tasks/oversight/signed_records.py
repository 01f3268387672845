"""Accepting and signing the month's records of meters, of Qc and of events."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated, Any

from api.layouts.view import Block, Cell, Details, Table
from api.readers.keys import MOST_BYTES, passphrase
from api.tasks.arguments import Argument
from api.tasks.caller import Caller, Viewpoint
from api.tasks.common_arguments import PARTY, InMonth, Reason, StepDate
from api.tasks.files import SentFile
from api.tasks.procedure.statements import KEY, SIGNATURE
from api.tasks.roles import EVERY_ROLE, PARTIES
from api.tasks.task import group, task
from domain.errors import Refusal
from domain.market_time import Span
from domain.messages import Message, Option, Term, label
from domain.oversight.signed_records import RecordAccepted, SignedKind
from ledger.oversight import signed_records
from ledger.oversight.reports import Wanted
from ledger.oversight.signed_records import RecordStanding

group("record", label("Accept, sign or object to the month's records of meters, of Qc and of events."))

Kind = Annotated[SignedKind, Argument(label("Report"), label("The kind of report."), "KIND", positional=True)]
Whose = Annotated[str | None, replace(PARTY, flags=("--by", "--for"))]


def _wanted(viewpoint: Viewpoint, kind: SignedKind, month: Span, party: str | None) -> Wanted:
    if not (whose := viewpoint.whose(party)):
        raise Refusal(Message("argument.missing", "Give {option}.", option=Option("by")))
    return Wanted(kind, month, party or whose)


@task(
    "record accept",
    label("Accept a record"),
    label("Accept the last edition of a published record, and sign it if you have a key."),
    "oversight",
    PARTIES,
    records=True,
)
def accept_record(
    caller: Caller,
    kind: Kind,
    month: InMonth,
    party: Whose = None,
    date: StepDate = None,
    key: Annotated[SentFile | None, KEY] = None,
    signature: Annotated[str, SIGNATURE] = "",
) -> RecordStanding:
    wanted = _wanted(caller.at(), kind, month, party)
    private_key = key.read(MOST_BYTES) if key else None
    return signed_records.accept(caller.context, wanted, caller.dated(date), signature, private_key, passphrase())


@task(
    "record object",
    label("Object to a record"),
    label("Report an error in a published record."),
    "oversight",
    PARTIES,
    records=True,
)
def object_to_record(
    caller: Caller, kind: Kind, month: InMonth, reason: Reason, party: Whose = None, date: StepDate = None
) -> RecordStanding:
    wanted = _wanted(caller.at(), kind, month, party)
    return signed_records.object_to(caller.context, wanted, caller.dated(date), reason)


@task(
    "record show",
    label("Where a record stands"),
    label("Show the answers to the last edition of a published record."),
    "oversight",
    EVERY_ROLE,
)
def get_record(viewpoint: Viewpoint, kind: Kind, month: InMonth, party: Whose = None) -> RecordStanding:
    return signed_records.standing(viewpoint.context.facts(viewpoint.position), _wanted(viewpoint, kind, month, party))


def _status(answer: object) -> str:
    return "accepted" if isinstance(answer, RecordAccepted) else "objected"


@accept_record.sends
@object_to_record.sends
@get_record.sends
def send_record(found: RecordStanding) -> dict[str, Any]:
    answers = [each.model_dump(mode="json") | {"status": _status(each)} for each in found.answers]
    return {"revision": found.edition.revision, "figures_digest": found.edition.digest, "answers": answers}


@accept_record.shows
@object_to_record.shows
@get_record.shows
def show_record(found: RecordStanding) -> Iterator[Block]:
    edition = found.edition
    published: list[tuple[Message, Cell]] = [
        (label("Revision"), str(edition.revision)),
        (label("Published"), edition.on),
    ]
    yield Details([*published, (label("Digest of its figures"), edition.digest)], found.wanted.name)
    rows: list[list[Cell]] = [
        [
            each.on,
            Term(_status(each)),
            label("yes") if getattr(each, "signature", "") else None,
            getattr(each, "reason", None),
        ]
        for each in found.answers
    ]
    columns = [label("Date"), label("Status"), label("Signed"), label("Objection")]
    yield Table(columns, rows) if rows else label("This edition has had no answer.")
