"""A statement's way from preliminary to final."""

import datetime as dt
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Annotated, Any, Literal

from pydantic import BaseModel, Field

from api.layouts.view import Block, Cell, Notices, Table
from api.readers.keys import MOST_BYTES, passphrase
from api.tasks.arguments import Argument
from api.tasks.caller import Caller, Viewpoint
from api.tasks.common_arguments import PARTY, SPAN, AnyParty, InSpan, Seen, StepDate
from api.tasks.files import SentFile
from api.tasks.roles import EVERY_ROLE, OPERATOR, PARTIES
from api.tasks.task import group, task
from domain.errors import Refusal
from domain.market_time import Span
from domain.messages import Message, Option, Term, label, verbatim
from domain.statements import StatementLife
from ledger.issuing import statements

group("statements", label("Publish statements, accept or object to them, and make them final."))

DayOrMonth = Annotated[Span, replace(SPAN, help=label("A day or a month: 2026-10-05 or 2026-10."))]
Parties = Annotated[list[str] | None, replace(PARTY, help=label("Only these parties. Everyone by default."))]
By = Annotated[
    str | None,
    Argument(label("Taken by"), label("The participant that answers. One need not name itself."), "ID", widget="party"),
]
_FINAL = Argument(label("Make final"), label("Publish a day's statements as final."), widget="hidden")
KEY = Argument(label("Private key"), label("Sign with this private key."), "FILE", only_local=True)
SIGNATURE = Argument(
    label("Signature"), label("One made elsewhere, by the key on record: Ed25519, in hexadecimal."), "HEX"
)
_OBJECTION = Argument(label("Reason"), label("Which figure is wrong."), "TEXT", widget="long")


class Reply(BaseModel):
    stage: str
    revision: int = Field(description="The revision that it answered.")
    date: dt.date
    objection: str | None = Field(description="Null for an acceptance.")


class Statement(BaseModel):
    span: str
    participant: str
    status: Literal["draft", "preliminary", "accepted", "objected", "final"]
    revision: int
    published_on: dt.date
    position: int = Field(description="Its figures are those of this position.")
    figures_digest: str | None = Field(description="What an acceptance signs.")
    objection: str | None
    answers: list[Reply] = Field(description="To this revision and to earlier ones.")
    notices: list[Message] = Field(description="What making it final has just passed over.")


@dataclass(frozen=True)
class Statements:
    span: Span
    lives: list[StatementLife]
    passed_over: dict[str, list[Message]] = field(default_factory=dict)  # by participant

    @property
    def notices(self) -> list[Message]:
        return [notice for notices in self.passed_over.values() for notice in notices]


@task(
    "statements publish",
    label("Publish statements"),
    label("Publish preliminary statements, or revise those whose figures have changed."),
    "procedure",
    OPERATOR,
    records=True,
    route="POST /statements/{span}/publication",
)
def publish_statements(
    caller: Caller,
    span: DayOrMonth,
    parties: Parties = None,
    date: StepDate = None,
    final: Annotated[bool, _FINAL] = False,
    seen: Seen = None,
) -> Statements:
    context = caller.context
    published = statements.publish_statements(context, span, date, parties or (), final, seen)
    notices = {step.participant: [*map(verbatim, statements.passed_over(context, [step]))] for step in published}
    lives = statements.statement_lives(context, span)
    return Statements(span, [life for life in lives if life.span == span and life.participant in notices], notices)


@task(
    "statements finalise",
    label("Make a day's statements final"),
    label("Publish a day's final statements. A month's become final when it is issued."),
    "procedure",
    OPERATOR,
    records=True,
)
def finalise_statements(
    caller: Caller, span: DayOrMonth, parties: Parties = None, date: StepDate = None, seen: Seen = None
) -> Statements:
    return publish_statements(caller, span, parties, date, True, seen)


@publish_statements.shows
@finalise_statements.shows
def show_publication(published: Statements) -> Iterator[Block]:
    yield Notices(published.notices)
    rows: list[list[Cell]] = [
        [life.participant, life.span, Term(last.stage), str(last.revision), last.on, last.figures_digest]
        for life in published.lives
        for last in life.editions[-1:]
    ]
    columns = [label("Party"), label("Span"), label("Status"), label("Revision"), label("Date")]
    yield Table([*columns, label("Digest of its figures")], rows)


def _answering(caller: Caller, by: str | None) -> str:
    if not (party := caller.acting_for(by)):
        raise Refusal(Message("argument.missing", "Give {option}.", option=Option("by")))
    return party


@task(
    "statements accept",
    label("Accept a statement"),
    label("Accept the figures last published."),
    "procedure",
    PARTIES,
    records=True,
    route="POST /statements/{span}/acceptance",
)
def accept_statement(
    caller: Caller,
    span: DayOrMonth,
    by: By = None,
    date: StepDate = None,
    key: Annotated[SentFile | None, KEY] = None,
    signature: Annotated[str, SIGNATURE] = "",
    seen: Seen = None,
) -> StatementLife:
    step = statements.accept_statement(
        caller.context,
        span,
        _answering(caller, by),
        caller.dated(date),
        signature,
        private_key=key.read(MOST_BYTES) if key else None,
        passphrase=passphrase(),
        seen=seen,
    )
    return statements.statement_life(caller.context, span, step.participant)


@task(
    "statements object",
    label("Object to a statement"),
    label("Report an error in a preliminary statement."),
    "procedure",
    PARTIES,
    records=True,
    route="POST /statements/{span}/objection",
)
def object_to_statement(
    caller: Caller,
    span: DayOrMonth,
    reason: Annotated[str, _OBJECTION],
    by: By = None,
    date: StepDate = None,
    seen: Seen = None,
) -> StatementLife:
    party = _answering(caller, by)
    step = statements.object_to_statement(caller.context, span, party, reason, caller.dated(date), seen)
    return statements.statement_life(caller.context, span, step.participant)


@accept_statement.shows
@object_to_statement.shows
def show_answer(life: StatementLife) -> Iterator[Block]:
    answer = life.answers[-1]
    if hasattr(answer, "reason"):
        done = Message("statement.was_objected_to", "{party} objected to its statement for {span} on {on}.")
    elif answer.signature:
        done = Message("statement.was_signed", "{party} signed its statement for {span} on {on}.")
    else:
        done = Message("statement.was_accepted", "{party} accepted its statement for {span} on {on}.")
    yield done.filled(party=life.participant, span=life.span, on=answer.on)


@task(
    "statements list",
    label("Where statements stand"),
    label("Show where each statement that ends in the span stands."),
    "procedure",
    EVERY_ROLE,
    route="GET /statements/{span}",
)
def list_statements(viewpoint: Viewpoint, span: InSpan, party: AnyParty = None) -> Statements:
    return Statements(
        span, statements.statement_lives(viewpoint.context, span, viewpoint.whose(party), viewpoint.position)
    )


@list_statements.shows
def show_statements(found: Statements) -> Iterator[Block]:
    if not found.lives:
        yield label("No statement has been published for {span}.", span=found.span)
        return
    columns = [label("Span"), label("Party"), label("Status"), label("Revision"), label("Published")]
    columns += [label("Position"), label("Answered"), label("Signed"), label("Objection")]
    yield Table(columns, [_row(life) for life in found.lives])


def _row(life: StatementLife) -> list[Cell]:
    last = life.editions[-1]
    published: list[Cell] = [Term(life.status), str(last.revision), last.on, str(last.recorded_at)]
    signed = label("yes") if getattr(life.answer, "signature", "") else None
    answered = life.answer.on if life.answer else None
    return [life.span, life.participant, *published, answered, signed, getattr(life.answer, "reason", None)]


@list_statements.prints
def print_statements(found: Statements) -> list[dict[str, Any]]:
    return [
        _sent(life, []).model_dump(mode="json", exclude={"figures_digest", "notices"})
        | {
            "position": life.editions[-1].recorded_at,
            "answered_on": life.answer.on if life.answer else None,
            "signed": bool(getattr(life.answer, "signature", "")),
        }
        for life in found.lives
    ]


@accept_statement.sends
@object_to_statement.sends
def send_statement(life: StatementLife) -> Statement:
    return _sent(life, [])


@publish_statements.sends
@finalise_statements.sends
@list_statements.sends
def send_statements(found: Statements) -> list[Statement]:
    lives = sorted(found.lives, key=lambda life: (life.span.last, life.span.is_month, life.participant))
    return [_sent(life, found.passed_over.get(life.participant, [])) for life in lives]


def _sent(life: StatementLife, notices: list[Message]) -> Statement:
    last = life.editions[-1]
    answers = [
        Reply(stage=to.stage, revision=to.revision, date=answer.on, objection=getattr(answer, "reason", None))
        for to, answer in life.replies
    ]
    about = {"span": str(life.span), "participant": life.participant, "status": life.status, "published_on": last.on}
    answered = {"objection": getattr(life.answer, "reason", None), "answers": answers, "notices": notices}
    return Statement.model_validate(last._asdict() | about | answered)
