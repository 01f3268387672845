"""An event's way from declaration to confirmation, and the monthly review (Decision 13, Art. 54-55).

A deadline that passes leaves the operator's version standing, and that version already counts. So a deadline limits
the next move and changes an event's label, and never changes a settlement.
"""

from dataclasses import dataclass
from datetime import date, timedelta

from domain.billing.confirmation_steps import (
    STEP_TO,
    ConfirmationStep,
    EventReviewClosed,
    EventReviewOpened,
    ReviewStep,
)
from domain.billing.working_days import WorkingDays
from domain.errors import IllegalMove, NotFound
from domain.facts.operations import OperatingEventLogged
from domain.market_time import ONE_DAY, Span
from domain.procedure.deadlines import (
    AGREE_DECLARATION,
    CONFIRM_EVENTS,
    CONTEST_EVENT,
    WORKING_DAYS_TO_AGREE,
    WORKING_DAYS_TO_REVIEW,
)
from domain.procedure.order import require_in_order

_MAY_FOLLOW = {
    "declared": ("", "declared"),
    "determined": ("", "declared", "determined"),
    "contested": ("determined",),
    "confirmed": ("declared", "determined", "contested"),
    "withdrawn": ("declared", "determined", "contested"),
}
_WHILE_OPEN = {"declared": "awaiting the operator", "determined": "open to contest", "contested": "in talks"}
_AFTERWARDS = {"declared": "lapsed", "determined": "stands", "contested": "provisional"}


def day_d(event: OperatingEventLogged) -> date:
    """The last day that it touches, or its first while it has no end."""
    return max(event.start, event.end - timedelta(seconds=1)).date() if event.end else event.start.date()


@dataclass(frozen=True)
class Review:
    plant: str
    month: Span
    steps: tuple[ReviewStep, ...]
    calendar: WorkingDays

    @property
    def closed(self) -> bool:
        return any(isinstance(step, EventReviewClosed) for step in self.steps)

    @property
    def deadline(self) -> date | None:
        return self.calendar.after(self.steps[0].on, WORKING_DAYS_TO_REVIEW) if self.steps else None

    def is_open(self, on: date) -> bool:
        return self.deadline is not None and not self.closed and self.steps[0].on <= on <= self.deadline

    def open(self, on: date) -> EventReviewOpened:
        if self.steps:
            raise IllegalMove(f"The review of {self.plant} for {self.month} was opened on {self.steps[0].on}.")
        if on <= self.month.last:
            raise IllegalMove(f"The review of {self.month} cannot be opened on {on}, before the month has ended.")
        return EventReviewOpened(plant=self.plant, month=str(self.month), on=on)

    def close(self, on: date) -> EventReviewClosed:
        if self.closed or not self.steps or on < self.steps[0].on:
            raise IllegalMove(f"No review of {self.plant} for {self.month} is open on {on}.")
        return EventReviewClosed(plant=self.plant, month=str(self.month), on=on)


@dataclass(frozen=True)
class Confirmation:
    event: str
    latest: OperatingEventLogged | None  # the last version recorded, by a step or by an import
    counted: OperatingEventLogged | None  # the version that settlement uses
    steps: tuple[ConfirmationStep, ...]
    calendar: WorkingDays

    @property
    def status(self) -> str:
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

    def move(self, version: OperatingEventLogged, on: date, in_review: bool = False) -> ConfirmationStep:
        """The step to `version.status`. An open monthly review may confirm or withdraw anything."""
        require_in_order(on, (step.on for step in self.steps), f"event {self.event}")
        if self.latest is None and version.status in ("contested", "withdrawn"):
            raise NotFound(f"There is no event {self.event!r}.")
        obstacle = self._obstacle(version, on)
        reviewable = version.status == "confirmed" or version.status == "withdrawn" != self.status
        if obstacle and not (in_review and reviewable):
            ways = " It can still be done in the monthly review (`vwem event review`)." if reviewable else ""
            raise IllegalMove(f"Event {self.event} cannot be {version.status}: {obstacle}.{ways}")
        late = version.status in ("declared", "determined") and on > CONFIRM_EVENTS.for_day(day_d(version))
        month = str(Span.month_of(version.start.date()))
        return STEP_TO[version.status](event=self.event, month=month, on=on, late=late, in_review=bool(obstacle))

    def _obstacle(self, version: OperatingEventLogged, on: date) -> str:
        if self.latest and version.end and vars(self.latest) == vars(version) | {"end": None}:
            return ""  # it was still running, and now has its end
        if self.status not in _MAY_FOLLOW[version.status]:
            return f"it is {self.status or 'neither declared nor determined'}"
        deadline = self.deadline
        if deadline is None or on <= deadline or self._changes_nothing_that_stands(version):
            return ""
        return f"it has been {self.status} past its deadline, {deadline}"

    def _changes_nothing_that_stands(self, version: OperatingEventLogged) -> bool:
        """These need no deadline: a lapsed declaration being dealt with, or agreement with the operator's version."""
        if self.status == "declared":
            return version.status in ("determined", "withdrawn")
        agreed = self.counted is not None and vars(version) == vars(self.counted) | {"status": "confirmed"}
        return version.status == "confirmed" and agreed
