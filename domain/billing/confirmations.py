"""An event's way from declaration to confirmation, and the monthly review (Decision 13, Art. 54-55).

A deadline that passes leaves the operator's version standing, and that version already counts. So a deadline limits
the next move and changes an event's label, and never changes a settlement.
"""

from dataclasses import dataclass, replace
from datetime import date, time, timedelta
from typing import ClassVar

from domain.billing.confirmation_steps import (
    STEP_TO,
    ConfirmationStep,
    EventReviewClosed,
    EventReviewOpened,
    ReviewStep,
)
from domain.errors import IllegalMove, NotFound
from domain.facts.operations import OperatingEventLogged
from domain.market_time import ONE_DAY, Span
from domain.messages import Action, Message, Term, joined, label, terms
from domain.procedure.articles import DECISION_13, cite
from domain.procedure.deadlines import (
    AGREE_DECLARATION,
    CONFIRM_EVENTS,
    CONTEST_EVENT,
    DECLARE_EVENTS,
    WORKING_DAYS_TO_AGREE,
    WORKING_DAYS_TO_REVIEW,
)
from domain.procedure.life_cycle import Awaited, Due, Life, Move, Taken, Within
from domain.procedure.working_days import WorkingDays

STANDINGS = terms("awaiting the operator", "open to contest", "in talks", "lapsed", "stands", "provisional")
STATUSES = terms("declared", "determined", "contested", "confirmed", "withdrawn", "closed")
_UNSETTLED = ("declared", "determined", "contested")
_STATUS_AFTER = {step: status for status, step in STEP_TO.items()}
_TIMED = {"declared": DECLARE_EVENTS, "determined": CONFIRM_EVENTS}
_WHILE_OPEN = {"declared": "awaiting the operator", "determined": "open to contest", "contested": "in talks"}
_AFTERWARDS = {"declared": "lapsed", "determined": "stands", "contested": "provisional"}


def day_d(event: OperatingEventLogged) -> date:
    """The last day that it touches, or its first while it has no end."""
    return max(event.start, event.end - timedelta(seconds=1)).date() if event.end else event.start.date()


@dataclass(frozen=True)
class Review(Life):
    MOVES: ClassVar = {
        "open": Move(to="open", after=("",)),
        "close": Move(to="closed", after=("open",)),
    }
    _TO_REVIEW = Within(working_days=WORKING_DAYS_TO_REVIEW, since="open")
    AWAITED = (
        Awaited(
            kind="review_events",
            text=label("Finish the monthly review of {plant}'s events"),
            role="operator",
            during=("open",),
            due=_TO_REVIEW,
            article=cite(DECISION_13, "55(2)"),
        ),
    )

    plant: str
    month: Span
    steps: tuple[ReviewStep, ...]
    calendar: WorkingDays

    @property
    def title(self) -> Message:
        return Message("review.title", "The review of {plant} for {month}", plant=self.plant, month=self.month)

    @property
    def history(self) -> list[Taken]:
        return [Taken("close" if isinstance(step, EventReviewClosed) else "open", step.on) for step in self.steps]

    @property
    def closed(self) -> bool:
        return self.status == "closed"

    @property
    def deadline(self) -> date | None:
        return self._TO_REVIEW(self).on if self.steps else None

    def awaited(self) -> list[Awaited]:
        return [replace(each, text=each.text.filled(plant=self.plant)) for each in super().awaited()]

    def is_open(self, on: date) -> bool:
        return self.status == "open" and self.status_since <= on <= self._TO_REVIEW(self).on

    def open(self, on: date) -> EventReviewOpened:
        self.require("open", on)
        if on <= self.month.last:
            too_early = Message(
                "review.too_early", "The review of {month} cannot be opened on {on}, before the month has ended."
            )
            raise IllegalMove(too_early.filled(month=self.month, on=on))
        return EventReviewOpened(plant=self.plant, month=str(self.month), on=on)

    def close(self, on: date) -> EventReviewClosed:
        self.require("close", on)
        return EventReviewClosed(plant=self.plant, month=str(self.month), on=on)

    def why_not(self, move: str) -> Message:
        if move == "open":
            return Message("review.opened", "{whose} was opened on {on}.", whose=self.title, on=self.steps[0].on)
        return Message("review.none", "No review of {plant} for {month} is open.", plant=self.plant, month=self.month)


@dataclass(frozen=True)
class Confirmation(Life):
    """A move is named for the status that it leads to."""

    MOVES: ClassVar = {
        "declared": Move(to="declared", after=("", "declared")),
        "determined": Move(to="determined", after=("", "declared", "determined")),
        "contested": Move(to="contested", after=("determined",)),
        "confirmed": Move(to="confirmed", after=_UNSETTLED),
        "withdrawn": Move(to="withdrawn", after=_UNSETTLED),
    }
    AWAITED = (
        Awaited(
            kind="confirm_event",
            text=label("Confirm or determine the event; the declaration stays open until {last}"),
            role="operator",
            during=("declared",),
            due=lambda life: CONFIRM_EVENTS.due(day_d(life.latest)),
            article=cite(DECISION_13, "21(2)"),
        ),
        Awaited(
            kind="contest_event",
            text=label("Contest the operator's version, or it stands"),
            role="generator",
            during=("determined",),
            due=lambda life: Due(life.deadline),
            article=cite(DECISION_13, 54),
        ),
        Awaited(
            kind="agree_event",
            text=label("Agree the contested event"),
            role="operator",
            during=("contested",),
            due=lambda life: Due(life.deadline),
            article=cite(DECISION_13, "54(3)(b)"),
        ),
    )

    event: str
    latest: OperatingEventLogged | None  # the last version recorded, by a step or by an import
    counted: OperatingEventLogged | None  # the version that settlement uses
    steps: tuple[ConfirmationStep, ...]
    calendar: WorkingDays

    @property
    def title(self) -> Message:
        return Message("event.title", "Event {event}", event=self.event)

    @property
    def history(self) -> list[Taken]:
        return [Taken(_STATUS_AFTER[type(step)], step.on) for step in self.steps]

    def awaited(self) -> list[Awaited]:
        return [replace(each, text=each.text.filled(last=self.deadline)) for each in super().awaited()]

    @property
    def status(self) -> str:
        """An import sets it too, with no step."""
        return self.latest.status if self.latest else ""

    @property
    def deadline(self) -> date | None:
        """The last day for the next move, if one is awaited."""
        if self.latest is None or self.status not in _WHILE_OPEN:
            return None
        day = day_d(self.counted or self.latest)
        stepped = self.steps[-1].on if self.steps and isinstance(self.steps[-1], STEP_TO[self.status]) else None
        if self.status == "declared":
            return AGREE_DECLARATION.for_day(day)
        if self.status == "contested":
            last = self.calendar.after(stepped or CONTEST_EVENT.for_day(day), WORKING_DAYS_TO_AGREE)
        else:  # a late determination leaves the generator the two days that a timely one would
            last = CONTEST_EVENT.for_day(max(day, stepped - ONE_DAY if stepped else day))
        declared = any(isinstance(step, STEP_TO["declared"]) and not step.late for step in self.steps)
        return max(last, AGREE_DECLARATION.for_day(day)) if declared else last

    def standing(self, on: date) -> str:
        if (deadline := self.deadline) is None:
            return self.status
        return (_WHILE_OPEN if on <= deadline else _AFTERWARDS)[self.status]

    def move(
        self, version: OperatingEventLogged, on: date, in_review: bool = False, at: time | None = None
    ) -> ConfirmationStep:
        """The step to `version.status`. An open monthly review may confirm or withdraw anything."""
        self.require_in_order(on)
        if self.latest is None and version.status in ("contested", "withdrawn"):
            raise NotFound(Message("event.unknown", "There is no event {event!r}.", event=self.event))
        obstacle = self._obstacle(version, on)
        reviewable = version.status == "confirmed" or version.status == "withdrawn" != self.status
        if obstacle and not (in_review and reviewable):
            remedy = Message("event.reviewable", "It can still be done in the monthly review ({action}).")
            refusal = obstacle.filled(whose=self.title, wanted=Term(version.status))
            raise IllegalMove(joined([refusal, remedy.filled(action=Action("event review")) if reviewable else None]))
        timed = _TIMED.get(version.status)
        late = timed is not None and timed.due(day_d(version)).is_past(on, at)
        month = str(Span.month_of(version.start.date()))
        return STEP_TO[version.status](event=self.event, month=month, on=on, late=late, in_review=bool(obstacle))

    def _obstacle(self, version: OperatingEventLogged, on: date) -> Message | None:
        if self.latest and version.end and vars(self.latest) == vars(version) | {"end": None}:
            return None  # it was still running, and now has its end
        if self._proposes_an_end(version):
            return None
        if not self.allows(version.status):
            if not self.status:
                return Message("event.not_begun", "{whose} cannot be {wanted}: it is neither declared nor determined.")
            obstacle = Message("event.not_allowed", "{whose} cannot be {wanted}: it is {status}.")
            return obstacle.filled(status=Term(self.status))
        deadline = self.deadline
        if deadline is None or on <= deadline or self._changes_nothing_that_stands(version):
            return None
        obstacle = Message(
            "event.too_late", "{whose} cannot be {wanted}: it has been {status} past its deadline, {deadline}."
        )
        return obstacle.filled(status=Term(self.status), deadline=deadline)

    def _proposes_an_end(self, version: OperatingEventLogged) -> bool:
        """The generator may always contest that an event is still running. It runs on until the operator agrees."""
        running = vars(version) | {"end": None, "status": getattr(self.counted, "status", "")}
        is_an_end = self.counted is not None and version.end is not None and vars(self.counted) == running
        return is_an_end and (
            version.status == "contested" or (self.status, version.status) == ("contested", "confirmed")
        )

    def _changes_nothing_that_stands(self, version: OperatingEventLogged) -> bool:
        """These need no deadline: a lapsed declaration being dealt with, or agreement with the operator's version."""
        if self.status == "declared":
            return version.status in ("determined", "withdrawn")
        agreed = self.counted is not None and vars(version) == vars(self.counted) | {"status": "confirmed"}
        return version.status == "confirmed" and agreed
