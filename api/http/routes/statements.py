"""Statements: their files, and their way from preliminary to final."""

import datetime as dt
from collections.abc import Sequence
from typing import Annotated, Literal, Self

from fastapi import Query, Response
from pydantic import BaseModel, Field

from api.http.bearer import api_routes
from api.serving import documents
from api.serving.downloads import offers
from api.serving.guard import Calling
from api.serving.params import Dated, InSpan, Name, Seeing, Seen, Words
from api.tasks.roles import EVERY_ROLE, OPERATOR, PARTIES
from api.writers.documents.model import Lang
from domain.statements import StatementLife

routes = api_routes("Statements")


class Reply(BaseModel):
    stage: str
    revision: int = Field(description="The revision that it answered.")
    date: dt.date
    objection: str | None = Field(description="Null for an acceptance.")


class Statement(BaseModel):
    span: str
    participant: str
    status: Literal["draft", "preliminary", "accepted", "objected", "final"]
    revision: int | None
    published_on: dt.date | None
    position: int | None = Field(description="Its figures are those of this position.")
    figures_digest: str | None = Field(description="What an acceptance signs.")
    objection: str | None
    answers: list[Reply] = Field(description="To this revision and to earlier ones.")
    notices: list[str] = Field([], description="What making it final has just passed over.")

    @classmethod
    def of(cls, life: StatementLife, notices: Sequence[str] = ()) -> Self:
        edition = life.edition
        answers = [
            Reply(stage=to.stage, revision=to.revision, date=answer.on, objection=getattr(answer, "reason", None))
            for to, answer in life.replies
        ]
        return cls(
            span=str(life.span),
            participant=life.participant,
            status=life.status,
            revision=edition.revision if edition else None,
            published_on=edition.on if edition else None,
            position=edition.position if edition else None,
            figures_digest=edition.figures_digest if edition else None,
            objection=getattr(life.answer, "reason", None),
            answers=answers,
            notices=list(notices),
        )


class Publication(Dated):
    parties: list[Name] = Field([], max_length=1_000, description="Everyone by default.")
    final: bool = False
    seen: Seen = None


class Answer(Dated):
    by: Name | None = Field(None, description="The participant. One need not name itself.")
    seen: Seen = None


class Acceptance(Answer):
    signature: Name = Field("", description="Ed25519, in hexadecimal, by the key on record in signing_keys.")


class Objection(Answer):
    reason: Words


@routes.get("/statements/{span}", EVERY_ROLE)
def list_statements(viewpoint: Seeing, span: InSpan) -> list[Statement]:
    """The statements that end within a span and have been published."""
    return [Statement.of(life) for life in documents.statement_lives(viewpoint, span)]


@routes.get("/statements/{span}/file", EVERY_ROLE, True, response_class=Response, responses=offers("xlsx", "pdf"))
def get_statement_file(
    viewpoint: Seeing,
    span: InSpan,
    party: Annotated[str | None, Query(description="A plant or a participant. Your own by default.")] = None,
    format: Literal["xlsx", "pdf"] = "xlsx",
    lang: Lang = "vi",
    form: Literal["statement", "events", "difference", "outages"] = "statement",
) -> Response:
    """A statement, or the list of confirmed events."""
    return documents.statement(viewpoint, span, party, format, lang, form)


@routes.post("/statements/{span}/publication", OPERATOR)
def publish_statements(caller: Calling, span: InSpan, sent: Publication | None = None) -> list[Statement]:
    """Publishes a day's or a month's statements."""
    sent = sent or Publication.model_validate({})
    published = caller.ledger.publish_statements(span, sent.date, sent.parties, sent.final, sent.seen)
    notices = {step.participant: caller.ledger.passed_over([step]) for step in published}
    lives = documents.statement_lives(caller.at(), span)
    own = (life for life in lives if life.span == span and life.participant in notices)
    return [Statement.of(life, notices[life.participant]) for life in own]


@routes.post("/statements/{span}/acceptance", PARTIES)
def accept_statement(caller: Calling, span: InSpan, sent: Acceptance | None = None) -> Statement:
    """Accepts the figures last published."""
    sent = sent or Acceptance.model_validate({})
    by = caller.acting_for(sent.by)
    step = caller.ledger.accept_statement(span, by, caller.dated(sent.date), sent.signature, seen=sent.seen)
    return Statement.of(caller.ledger.statement_life(span, step.participant))


@routes.post("/statements/{span}/objection", PARTIES)
def object_to_statement(caller: Calling, span: InSpan, sent: Objection) -> Statement:
    """Reports an error in a preliminary statement."""
    by = caller.acting_for(sent.by)
    step = caller.ledger.object_to_statement(span, by, sent.reason, caller.dated(sent.date), sent.seen)
    return Statement.of(caller.ledger.statement_life(span, step.participant))
