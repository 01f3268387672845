"""A statement's life: preliminary, accepted or objected to, then final (C45 Art. 101-103; D13 Art. 22-23)."""

import json
from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date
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
from domain.procedure.deadlines import ACCEPT_STATEMENT

Stage = Literal["preliminary", "final"]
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


@dataclass(frozen=True)
class StatementLife:
    span: Span
    participant: str
    editions: tuple[Edition, ...] = ()
    answers: tuple[StatementAccepted | StatementObjectedTo, ...] = ()
    answered: bool = False  # whether the last answer is to the last edition
    replies: tuple[Reply, ...] = ()

    def after(self, history: Iterable[Recorded[Any]]) -> "StatementLife":
        life = self
        for recorded in history:
            life = life._with(recorded.event, recorded.position)
        return life

    def _with(self, event: Event, at: int) -> "StatementLife":
        if isinstance(event, StatementAccepted | StatementObjectedTo):
            replies = (*self.replies, Reply(self.editions[-1], event)) if self.editions else ()
            return replace(self, answers=(*self.answers, event), answered=True, replies=replies)
        if isinstance(event, MonthIssued):
            edition = Edition("final", event.revision, event.issued_on, event.position, at, None, event.engine_version)
        else:
            assert isinstance(event, StatementPublished)
            edition = Edition(
                event.stage, event.revision, event.on, event.position, at, event.figures_digest, event.engine_version
            )
        return replace(self, editions=(*self.editions, edition), answered=False)

    @property
    def edition(self) -> Edition | None:
        return self.editions[-1] if self.editions else None

    @property
    def answer(self) -> StatementAccepted | StatementObjectedTo | None:
        return self.answers[-1] if self.answered else None

    @property
    def status(self) -> Literal["draft", "preliminary", "accepted", "objected", "final"]:
        if not self.editions or self.editions[-1].stage == "final":
            return "final" if self.editions else "draft"
        if self.answer is None:
            return "preliminary"
        return "accepted" if isinstance(self.answer, StatementAccepted) else "objected"

    def first_on(self, stage: Stage) -> date | None:
        return next((edition.on for edition in self.editions if edition.stage == stage), None)

    def has_published(self, stage: Stage, figures_digest: str) -> bool:
        return self.edition is not None and (self.edition.stage, self.edition.figures_digest) == (stage, figures_digest)

    def publish(self, stage: Stage, on: date, figures_digest: str, head: tuple[int, str]) -> StatementPublished:
        """`head` is the position that the figures were worked from, and the chain's hash there."""
        if on <= self.span.last:
            raise self._illegal(f"cannot be dated {on}: trading has not ended by then")
        self._in_order(on)
        if stage == "final":
            self._may_become_final(on)
        elif self.status == "final":
            raise self._illegal("is final already. Corrected figures go out as a revision of the final statement")
        if self.edition and self.has_published(stage, figures_digest):
            raise self._illegal(f"was published as {stage} on {self.edition.on}, and no figure has changed since")
        return StatementPublished(
            **self._step(on, figures_digest),
            stage=stage,
            revision=1 + sum(edition.stage == stage for edition in self.editions),
            position=head[0],
            head_hash=head[1],
            engine_version=LATEST.number,
        )

    def _step(self, on: date, figures_digest: str) -> dict[str, Any]:
        return {"span": str(self.span), "participant": self.participant, "on": on, "figures_digest": figures_digest}

    def _may_become_final(self, on: date) -> None:
        if self.span.is_month:
            raise self._illegal(f"becomes final when the month is issued: use `vwem issue {self.span}`")
        if not self.editions:
            raise self._illegal("cannot be final before a preliminary one is published")
        if self.status == "preliminary" and on < (deadline := ACCEPT_STATEMENT.for_day(self.span.last)):
            raise self._illegal(f"cannot be final on {on}: it has had no answer, and one may come until {deadline}")

    def to_answer(self, on: date) -> Edition:
        if self.edition is None:
            raise self._illegal("has not been published, so there is nothing to answer")
        self._in_order(on)
        return self.edition

    def accept(self, on: date, figures_digest: str, signing: bool) -> StatementAccepted:
        """Accepting withdraws an objection. An acceptance given without the key may be signed later (Art. 23(5))."""
        self.to_answer(on)
        if isinstance(self.answer, StatementAccepted) and (self.answer.signature or not signing):
            raise self._illegal(f"was accepted already, on {self.answer.on}")
        return StatementAccepted(**self._step(on, figures_digest))

    def object_to(self, on: date, reason: str) -> StatementObjectedTo:
        edition = self.to_answer(on)
        if edition.stage == "final" or edition.figures_digest is None:
            raise self._illegal(f"has been final since {self.first_on('final')}. To contest it, open a dispute")
        if isinstance(self.answer, StatementAccepted):
            raise self._illegal(f"was accepted on {self.answer.on}. To contest it now, open a dispute")
        if not reason:
            raise Refusal("An objection needs a reason: say which figure is wrong.")
        if isinstance(self.answer, StatementObjectedTo) and self.answer.reason == reason:
            raise self._illegal(f"was objected to for that reason on {self.answer.on}")
        return StatementObjectedTo(**self._step(on, edition.figures_digest), reason=reason)

    def _in_order(self, on: date) -> None:
        dates = [*(edition.on for edition in self.editions), *(answer.on for answer in self.answers)]
        if dates and on < max(dates):
            raise self._illegal(f"cannot take a step dated {on}: its last step is dated {max(dates)}")

    def _illegal(self, why: str) -> IllegalMove:
        return IllegalMove(f"The statement of {self.participant} for {self.span} {why}.")
