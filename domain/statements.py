"""A statement's life: preliminary, accepted or objected to, then final (C45 Art. 101-103; D13 Art. 22-23)."""

import json
from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date, time
from typing import Annotated, Any, ClassVar, Literal, NamedTuple

from pydantic import StringConstraints

from domain.engines import LATEST
from domain.errors import IllegalMove, Refusal
from domain.event import Event, Recorded
from domain.facts.fact import Record
from domain.facts.registry import ROLES
from domain.facts.values import Day, Id
from domain.invoices import MonthIssued
from domain.market_time import Span
from domain.messages import Action, Message, Term, terms
from domain.procedure.deadlines import ACCEPT_STATEMENT, FINAL_STATEMENT, Daily
from domain.procedure.life_cycle import Awaited, Life, Move, Taken
from domain.procedure.timetable import article_of, as_set_by

Stage = Literal["preliminary", "final"]
STATUSES = terms("draft", "preliminary", "accepted", "objected", "final")
SIGNED_PURPOSE = "vwem acceptance 1"


class SigningKeyRegistered(Record):
    """The Ed25519 key with which a participant signs, from `valid_from` until its next one (D13 Art. 23(5))."""

    KIND = "signing_keys"
    KEY = ("participant", "valid_from")
    REFERS: ClassVar = {"participant": ROLES}

    participant: Id
    valid_from: Day
    public_key: Annotated[str, StringConstraints(pattern=r"^[0-9a-fA-F]{64}$", to_lower=True)]


class StatementStep(Event):
    """A step in the life of one participant's statement for a day or a month."""

    KIND = "statements"

    span: str
    participant: str
    on: date
    figures_digest: str  # of the figures that the step is about

    def key(self) -> str:
        return f"{self.span}|{self.participant}"

    def about(self) -> str:
        return self.participant

    def market_days(self) -> Span:
        return Span.parse(self.span)


class StatementPublished(StatementStep):
    """A month's final statement is not one of these: it is `MonthIssued`."""

    stage: Stage
    revision: int  # runs from 1 in each stage
    position: int
    head_hash: str
    engine_version: int


class StatementAccepted(StatementStep):
    public_key: str = ""
    signature: str = ""

    def signed_text(self) -> bytes:
        """What the signature covers. Stored signatures depend on every byte of it."""
        parts = [self.span, self.participant, str(self.on), self.figures_digest]
        return json.dumps(parts, separators=(",", ":")).encode()


class StatementObjectedTo(StatementStep):
    reason: str


STATEMENT_EVENTS = (StatementPublished, StatementAccepted, StatementObjectedTo)


class Edition(NamedTuple):
    """One publication of a statement."""

    stage: Stage
    revision: int
    on: date
    position: int  # its figures are those of this position
    recorded_at: int  # the position of the event that published it
    figures_digest: str | None  # None for an issued month, whose digest covers every party's figures
    engine_version: int = 1


class Reply(NamedTuple):
    """An answer, with the edition that it answered."""

    edition: Edition
    answer: StatementAccepted | StatementObjectedTo


_BEFORE_FINAL = ("preliminary", "accepted", "objected")


@dataclass(frozen=True)
class StatementLife(Life):
    START = "draft"
    MOVES: ClassVar = {
        "preliminary": Move(to="preliminary", after=("draft", *_BEFORE_FINAL)),
        "accept": Move(to="accepted", after=_BEFORE_FINAL, during=("final",)),
        "object": Move(to="objected", after=("preliminary", "objected")),
        "final": Move(to="final", after=(*_BEFORE_FINAL, "final")),
    }

    span: Span
    participant: str
    editions: tuple[Edition, ...] = ()
    answers: tuple[StatementAccepted | StatementObjectedTo, ...] = ()
    answered: bool = False  # whether the last answer is to the last edition
    replies: tuple[Reply, ...] = ()
    moves: tuple[Taken, ...] = ()
    rulebook: str = "vwem-2019"  # whose timetable sets its deadlines

    @property
    def title(self) -> Message:
        return Message("statement.title", "The statement of {party} for {span}", party=self.participant, span=self.span)

    @property
    def history(self) -> tuple[Taken, ...]:
        return self.moves

    def as_on(self, day: date, rulebook: str) -> "StatementLife":
        """Its status and duties at the end of a day."""
        moves = tuple(taken for taken in self.moves if taken.on <= day)
        return StatementLife(self.span, self.participant, moves=moves, rulebook=rulebook)

    def awaited(self) -> list[Awaited]:
        """One answer meets the participant's duty, whatever is published after it."""
        awaited = [self._by_timetable("finalise_statement", FINAL_STATEMENT)]
        if all(taken.move == "preliminary" for taken in self.moves):
            awaited.append(self._by_timetable("answer_statement", ACCEPT_STATEMENT))
        return [each for each in awaited if self.status in each.during]

    def _by_timetable(self, kind: str, usual: Daily) -> Awaited:
        step = as_set_by(self.rulebook, usual)
        article = article_of(self.rulebook, step)
        return Awaited(kind, step.text, step.role, _BEFORE_FINAL, lambda life: step.due(life.span.last), article)

    def after(self, history: Iterable[Recorded[Any]]) -> "StatementLife":
        life = self
        for recorded in history:
            life = life._with(recorded.event, recorded.position)
        return life

    def _with(self, event: Event, position: int) -> "StatementLife":
        if isinstance(event, StatementAccepted | StatementObjectedTo):
            replies = (*self.replies, Reply(self.editions[-1], event)) if self.editions else ()
            taken = Taken("accept" if isinstance(event, StatementAccepted) else "object", event.on)
            answers = (*self.answers, event)
            return replace(self, answers=answers, answered=True, replies=replies, moves=(*self.moves, taken))
        if isinstance(event, MonthIssued):
            edition = Edition(
                "final", event.revision, event.issued_on, event.position, position, None, event.engine_version
            )
        else:
            assert isinstance(event, StatementPublished)
            edition = Edition(
                event.stage,
                event.revision,
                event.on,
                event.position,
                position,
                event.figures_digest,
                event.engine_version,
            )
        moves = (*self.moves, Taken(edition.stage, edition.on))
        return replace(self, editions=(*self.editions, edition), answered=False, moves=moves)

    @property
    def edition(self) -> Edition | None:
        return self.editions[-1] if self.editions else None

    @property
    def answer(self) -> StatementAccepted | StatementObjectedTo | None:
        return self.answers[-1] if self.answered else None

    def first_on(self, stage: Stage) -> date | None:
        return next((edition.on for edition in self.editions if edition.stage == stage), None)

    def has_published(self, stage: Stage, figures_digest: str) -> bool:
        return self.edition is not None and (self.edition.stage, self.edition.figures_digest) == (stage, figures_digest)

    def publish(self, stage: Stage, on: date, figures_digest: str, head: tuple[int, str]) -> StatementPublished:
        """`head` is the position that the figures were worked from, and the chain's hash there."""
        if on <= self.span.last:
            raise self._illegal(
                Message("statement.too_early", "{whose} cannot be dated {on}: trading has not ended by then."), on=on
            )
        self.require_in_order(on)
        if stage == "final":
            self._may_become_final(on)
        self.require(stage, on)
        if self.edition and self.has_published(stage, figures_digest):
            unchanged = Message(
                "statement.unchanged", "{whose} was published as {stage} on {on}, and no figure has changed since."
            )
            raise self._illegal(unchanged, stage=Term(stage), on=self.edition.on)
        position, head_hash = head
        return StatementPublished(
            **self._step(on, figures_digest),
            stage=stage,
            revision=1 + sum(edition.stage == stage for edition in self.editions),
            position=position,
            head_hash=head_hash,
            engine_version=LATEST.number,
        )

    def _step(self, on: date, figures_digest: str) -> dict[str, Any]:
        return {"span": str(self.span), "participant": self.participant, "on": on, "figures_digest": figures_digest}

    def _may_become_final(self, on: date) -> None:
        if self.span.is_month:
            monthly = Message("statement.monthly", "{whose} becomes final when the month is issued: use {action}.")
            raise self._illegal(monthly, action=Action("issue"))
        deadline = ACCEPT_STATEMENT.for_day(self.span.last)
        if self.status == "preliminary" and on < deadline:
            unanswered = Message(
                "statement.unanswered",
                "{whose} cannot be final on {on}: it has had no answer, and one may come until {deadline}.",
            )
            raise self._illegal(unanswered, on=on, deadline=deadline)

    def require_answer_time_over(self, on: date, at: time | None) -> None:
        """On its last day, a party that has not answered has until the hour."""
        due = ACCEPT_STATEMENT.due(self.span.last)
        if self.status == "preliminary" and len(self.span) == 1 and on == due.on and at and not due.is_past(on, at):
            early = Message(
                "statement.before_the_hour",
                "{whose} cannot be final yet: it has had no answer, and one may come until {hour} today.",
            )
            raise self._illegal(early, hour=due.hour)

    def to_answer(self, on: date) -> Edition:
        self.require("accept", on)
        return self.editions[-1]

    def accept(self, on: date, figures_digest: str, signing: bool) -> StatementAccepted:
        """Accepting withdraws an objection. An acceptance given without the key may be signed later (Art. 23(5))."""
        self.to_answer(on)
        if isinstance(self.answer, StatementAccepted) and (self.answer.signature or not signing):
            repeated = Message("statement.accepted_already", "{whose} was accepted already, on {on}.")
            raise self._illegal(repeated, on=self.answer.on)
        return StatementAccepted(**self._step(on, figures_digest))

    def object_to(self, on: date, reason: str) -> StatementObjectedTo:
        edition = self.to_answer(on)
        self.require("object", on)
        assert edition.figures_digest is not None  # only a final edition has none
        if not reason:
            raise Refusal(Message("statement.no_reason", "An objection needs a reason: say which figure is wrong."))
        if isinstance(self.answer, StatementObjectedTo) and self.answer.reason == reason:
            repeated = Message("statement.objected_already", "{whose} was objected to for that reason on {on}.")
            raise self._illegal(repeated, on=self.answer.on)
        return StatementObjectedTo(**self._step(on, edition.figures_digest), reason=reason)

    def why_not(self, move: str) -> Message:
        match self.status, move:
            case "draft", "final":
                why = Message(
                    "statement.no_preliminary", "{whose} cannot be final before a preliminary one is published."
                )
            case "draft", _:
                why = Message("statement.unpublished", "{whose} has not been published, so there is nothing to answer.")
            case "final", "preliminary":
                why = Message(
                    "statement.final_already",
                    "{whose} is final already. Corrected figures go out as a revision of the final statement.",
                )
            case "final", _:
                why = Message("statement.final", "{whose} has been final since {on}. To contest it, open a dispute.")
            case _:
                why = Message("statement.accepted", "{whose} was accepted on {on}. To contest it now, open a dispute.")
        return why.filled(whose=self.title, on=self.first_on("final") or self.status_since if self.moves else None)

    def _illegal(self, why: Message, **values: object) -> IllegalMove:
        return IllegalMove(why.filled(whose=self.title, **values))
