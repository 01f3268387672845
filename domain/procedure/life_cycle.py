"""The one life cycle: a table of moves and of duties, from which a life's status, checks and deadlines follow.

    class Application(Life):
        MOVES = {
            "apply": Move(to="applied", after=("", "returned")),
            "return": Move(to="returned", after=("applied",)),
            "complete": Move(to="complete", after=("applied",)),
            "attach": Move(during=("applied", "returned")),
        }
        AWAITED = (
            Awaited("check_file", CHECK_THE_FILE, "operator", ("applied",), Within(working_days=2), ARTICLE_8),
        )

A subclass then gives its `title` and its `history`, and calls `require` before it returns a move's event.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, time, timedelta
from typing import Any, ClassVar, NamedTuple

from domain.errors import IllegalMove
from domain.messages import Message, Term
from domain.procedure.dates import require_in_order
from domain.procedure.working_days import WorkingDays


@dataclass(frozen=True)
class Move:
    to: str = ""
    after: tuple[str, ...] = ()  # the statuses that it takes to `to`
    during: tuple[str, ...] = ()  # those in which it is allowed too, and which it leaves as they are


class Taken(NamedTuple):
    move: str
    on: date


class Due(NamedTuple):
    on: date
    at: time | None = None  # None is the end of that day

    @property
    def hour(self) -> str:
        return f"{self.at:%H:%M}" if self.at else ""

    def is_past(self, on: date, at: time | None = None) -> bool:
        """With no hour, a step on the last day is in time."""
        return on > self.on or (on == self.on and at is not None and self.at is not None and at > self.at)


@dataclass(frozen=True)
class Within:
    """A time limit. It leaves out the day from which it runs: that of the move `since`, or of the present status."""

    days: int = 0
    working_days: int = 0
    at: time | None = None
    since: str = ""

    def __call__(self, life: "Life") -> Due:
        start = life.last_taken(self.since) if self.since else life.status_since
        last_day = start + timedelta(days=self.days)
        if self.working_days:
            last_day = life.calendar.after(last_day, self.working_days)
        return Due(last_day, self.at)


@dataclass(frozen=True)
class Awaited:
    """What one side must do while a life is in one of some statuses."""

    kind: str
    text: Message
    role: str
    during: tuple[str, ...]
    due: Callable[[Any], Due]  # a `Within`, or the life's own rule
    article: Message | None = None


@dataclass(frozen=True)
class Duty:
    due_on: date
    due_at: str  # the hour, where the rules give one
    party: str
    counterparty: str
    kind: str  # such as pay, answer, confirm_event or issue
    about: str  # an invoice, dispute, event or span
    text: Message
    amount: int | None = None
    working_days_late: int = 0
    overdue: bool = False
    article: Message | None = None

    def is_overdue(self, on: date, at: time | None) -> bool:
        return Due(self.due_on, time.fromisoformat(self.due_at) if self.due_at else None).is_past(on, at)


class Life:
    MOVES: ClassVar[Mapping[str, Move]]
    AWAITED: ClassVar[Sequence[Awaited]] = ()
    START: ClassVar[str] = ""  # the status before any move

    calendar: WorkingDays  # only for a life whose limits count working days

    @property
    def title(self) -> Message:
        """Its name, as a sentence begins with it."""
        raise NotImplementedError

    @property
    def history(self) -> Sequence[Taken]:
        raise NotImplementedError

    @property
    def status(self) -> str:
        return self._reached()[0]

    @property
    def status_since(self) -> date:
        return self._reached()[1]

    def _reached(self) -> tuple[str, date]:
        status = self.START
        since = date.min
        for taken in self.history:
            move = self.MOVES[taken.move]
            if move.to and status not in move.during:
                status = move.to
                since = taken.on
        return status, since

    def last_taken(self, move: str) -> date:
        return max(taken.on for taken in self.history if taken.move == move)

    def allows(self, move: str) -> bool:
        return self.status in (*self.MOVES[move].after, *self.MOVES[move].during)

    def require(self, move: str, on: date) -> None:
        if not self.allows(move):
            raise IllegalMove(self.why_not(move))
        self.require_in_order(on)

    def require_in_order(self, on: date) -> None:
        require_in_order(on, (taken.on for taken in self.history), self.title)

    def why_not(self, move: str) -> Message:
        """A life overrides this where it can say what to do instead."""
        if not self.status:
            return Message("step.not_begun", "{whose} has not begun, so it cannot take this step.", whose=self.title)
        refusal = Message("step.not_allowed", "{whose} is {status}, so it cannot take this step.")
        return refusal.filled(whose=self.title, status=Term(self.status))

    def awaited(self) -> list[Awaited]:
        return [each for each in self.AWAITED if self.status in each.during]

    def duties(self, about: str, sides: Mapping[str, str]) -> list[Duty]:
        """What is due next. `sides` names the party in each role; a duty is owed to the first of the others."""
        duties = []
        for each in self.awaited():
            due = each.due(self)
            other = next((party for role, party in sides.items() if role != each.role), "")
            duties.append(
                Duty(due.on, due.hour, sides[each.role], other, each.kind, about, each.text, article=each.article)
            )
        return duties
