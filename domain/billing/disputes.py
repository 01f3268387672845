"""A dispute's life cycle (PPA Art. 8(2) and 13; Circular 45, Art. 126)."""

from dataclasses import dataclass, field
from datetime import date
from typing import Any, TypeVar, get_args

from domain.billing import dispute_cycle as cycle
from domain.billing import dispute_steps as stored
from domain.billing.dispute_steps import DisputeOpened, DisputeStep, Outcome
from domain.errors import IllegalMove, Refusal
from domain.invoices import Cause
from domain.messages import Action, Message, Term
from domain.procedure.life_cycle import Life, Taken

S = TypeVar("S", bound=DisputeStep)

OUTCOMES: tuple[Outcome, ...] = get_args(Outcome)
MOST_OPEN = 200  # that one participant has raised
MOST_FILES = 100
MOST_FILE_BYTES = 10 * 2**20
MOST_PROPOSED_FACTS = 20_000


def dispute_id(serial: int) -> str:
    return f"DSP-{serial:04d}"


@dataclass(frozen=True)
class Dispute(Life):
    """Each move returns the event to record, or raises with the reason why it cannot be made."""

    MOVES = cycle.MOVES
    AWAITED = cycle.AWAITED

    opened: DisputeOpened
    later: tuple[DisputeStep, ...] = ()
    positions: tuple[int, ...] = field(default=(), compare=False)  # of its steps, when it was read from a ledger
    notices: tuple[Message, ...] = field(default=(), compare=False)  # of the step that returned it

    @property
    def id(self) -> str:
        return self.opened.dispute

    @property
    def parties(self) -> tuple[str, str]:
        return self.opened.by, self.opened.against

    @property
    def steps(self) -> tuple[DisputeStep, ...]:
        return self.opened, *self.later

    @property
    def title(self) -> Message:
        return Message("dispute.title", "Dispute {dispute}", dispute=self.id)

    @property
    def history(self) -> list[Taken]:
        return [Taken(cycle.move_of(step), step.on) for step in self.steps]

    def taken(self, kind: type[S]) -> list[S]:
        return [step for step in self.later if isinstance(step, kind)]

    def as_on(self, day: date) -> "Dispute":
        return Dispute(self.opened, tuple(step for step in self.later if step.on <= day))

    @property
    def ended(self) -> bool:
        return self.status in cycle.ENDINGS

    @property
    def barred(self) -> bool:
        return self.opened.time_barred and not self.taken(stored.TimeBarWaived)

    @property
    def won(self) -> bool:
        return self.status in ("upheld", "partly_upheld")

    @property
    def evidence(self) -> list[stored.EvidenceAttached]:
        return self.taken(stored.EvidenceAttached)

    @property
    def proposal(self) -> stored.CorrectionsProposed | None:
        return next(reversed(self.taken(stored.CorrectionsProposed)), None)

    @property
    def proposed_at(self) -> int:
        """The position of its proposal."""
        steps = zip(self.positions, self.steps, strict=True)
        return max(position for position, step in steps if isinstance(step, stored.CorrectionsProposed))

    @property
    def corrections_at(self) -> range:
        """The positions of the corrections that upholding it recorded."""
        if not isinstance(last := self.steps[-1], stored.DisputeResolved):
            return range(0)
        return range(self.positions[-1] + 1, self.positions[-1] + 1 + last.corrections)

    def brought_about(self, cause: Cause) -> bool:
        """Only what its resolution recorded was won in it, whatever another import's reason says."""
        won = self.corrections_at
        return max(won.start, cause.first_position) < min(won.stop, cause.last_position + 1)

    @property
    def current_answer(self) -> stored.DisputeAnswered | None:
        """An answer belongs to the proposal that it answered."""
        exchange = (stored.DisputeAnswered, stored.CorrectionsProposed)
        last = next((step for step in reversed(self.later) if isinstance(step, exchange)), None)
        return last if isinstance(last, stored.DisputeAnswered) else None

    @property
    def outdated_answers(self) -> list[stored.DisputeAnswered]:
        return [answer for answer in self.taken(stored.DisputeAnswered) if answer is not self.current_answer]

    def before(self, step: DisputeStep) -> "Dispute":
        count = next(index for index, own in enumerate(self.later) if own is step)
        return Dispute(self.opened, self.later[:count])

    @property
    def answer_by(self) -> date:
        """A proposal that outdates an answer starts the time again."""
        reopening = (step.on for step in self.taken(stored.CorrectionsProposed) if self.before(step).current_answer)
        return max([self._running_since, *reopening]) + cycle.TO_ANSWER

    @property
    def talks_until(self) -> date:
        usual = cycle.TALKS_ON_A_PAYMENT if self.opened.subject == "invoice" else cycle.OTHER_TALKS
        return max([self._running_since + usual, *(step.until for step in self.taken(stored.TalksExtended))])

    @property
    def _running_since(self) -> date:
        return next((step.on for step in self.taken(stored.TimeBarWaived)), self.opened.on)

    def accept(self, on: date, by: str, text: str) -> stored.TimeBarWaived:
        respondent = self.opened.against
        return stored.TimeBarWaived(**self._step("accept", on, by or respondent, text, only=respondent))

    def answer(self, on: date, by: str, text: str) -> stored.DisputeAnswered:
        """A late answer is still an answer; its date shows that it was late."""
        respondent = self.opened.against
        step = self._step("answer", on, by or respondent, text, only=respondent)
        if not text:
            raise Refusal(Message("dispute.no_answer", "An answer needs its text."))
        if self.current_answer:
            raise self._illegal(
                Message("dispute.answered", "{whose} has been answered. Attach anything further as evidence.")
            )
        return stored.DisputeAnswered(**step)

    def extend(self, on: date, by: str, text: str, until: date) -> stored.TalksExtended:
        step = self._step("extend", on, by, text)
        if until <= self.talks_until or until < on:
            too_short = Message(
                "dispute.no_extension", "Talks run until {until}. An extension must end later, and not before {on}."
            )
            raise IllegalMove(too_short.filled(until=self.talks_until, on=on))
        return stored.TalksExtended(**step, until=until)

    def escalate(self, on: date, by: str, text: str) -> stored.DisputeEscalated:
        step = self._step("escalate", on, by, text)
        if on <= self.talks_until:
            too_soon = Message(
                "dispute.in_talks", "Talks on dispute {dispute} run until {until}. Escalate it after that day."
            )
            raise IllegalMove(too_soon.filled(dispute=self.id, until=self.talks_until))
        return stored.DisputeEscalated(**step)

    def withdraw(self, on: date, by: str, text: str) -> stored.DisputeWithdrawn:
        claimant = self.opened.by
        return stored.DisputeWithdrawn(**self._step("withdraw", on, by or claimant, text, only=claimant))

    def attach(self, on: date, by: str, name: str, digest: str, size: int) -> stored.EvidenceAttached:
        step = self._step("attach", on, by, "")
        if not size:
            raise Refusal(
                Message("evidence.empty", "{name} is empty. Evidence is a file of at most 10 MiB.", name=name)
            )
        if size > MOST_FILE_BYTES:
            raise Refusal(
                Message("evidence.too_large", "{name} is too large. Evidence is a file of at most 10 MiB.", name=name)
            )
        if len(self.evidence) >= MOST_FILES:
            full = Message("evidence.too_many", "A dispute holds at most {most} files. Put several in one zip file.")
            raise IllegalMove(full.filled(most=MOST_FILES))
        return stored.EvidenceAttached(**step, name=name, digest=digest, size=size)

    def propose(self, on: date, by: str, facts: int) -> stored.CorrectionsProposed:
        """Only the claimant proposes, since upholding means granting what it asked for."""
        step = self._step("propose", on, by or self.opened.by, "", only=self.opened.by)
        if facts > MOST_PROPOSED_FACTS:
            too_many = Message(
                "dispute.proposal_too_large", "A proposal changes at most {most:,} rows or subject-days, not {count:,}."
            )
            raise Refusal(too_many.filled(most=MOST_PROPOSED_FACTS, count=facts))
        number = len(self.taken(stored.CorrectionsProposed)) + 1
        return stored.CorrectionsProposed(**step, proposal=number, facts=facts)

    def resolve(self, on: date, by: str, text: str, outcome: str, corrections: int = 0) -> stored.DisputeResolved:
        if outcome not in OUTCOMES:
            unknown = Message(
                "dispute.no_outcome",
                "{outcome!r} is not an outcome. Write upheld, partly_upheld, rejected or withdrawn.",
            )
            raise Refusal(unknown.filled(outcome=outcome[:60]))
        step = self._step(outcome, on, by, text)
        if by == self.opened.by and outcome != "rejected":
            own = Message("dispute.own_claim", "{by} raised dispute {dispute}, so it cannot uphold it.")
            raise IllegalMove(own.filled(by=by, dispute=self.id))
        return stored.DisputeResolved.model_validate({**step, "outcome": outcome, "corrections": corrections})

    def why_not(self, move: str) -> Message:
        if self.ended:
            why = Message("dispute.ended", "{whose} ended on {on}: it was {status}.")
            why = why.filled(on=self.status_since, status=Term(self.status))
        elif move == "accept":
            why = Message("dispute.not_barred", "{whose} is not time-barred, so it needs no accepting.")
        elif self.barred:
            why = Message(
                "dispute.barred",
                "{whose} is time-barred: it was raised more than {days} days after the invoice. "
                "It goes on only if {other} accepts it ({action}).",
            ).filled(days=cycle.TO_RAISE.days, other=self.opened.against, action=Action("dispute accept"))
        else:
            why = Message("dispute.escalated", "{whose} is already with the regulator.")
        return why.filled(whose=self.title)

    def _step(self, move: str, on: date, by: str, text: str, only: str = "") -> dict[str, Any]:
        self.require(move, on)
        allowed = (only,) if only else self.parties
        if by and by not in allowed:
            others = Message("dispute.not_theirs", "In dispute {dispute} this step is for {allowed}, not for {by}.")
            either = Message("list.either", "{one} or {other}", one=allowed[0], other=allowed[-1])
            raise IllegalMove(others.filled(dispute=self.id, allowed=only or either, by=by))
        return {"dispute": self.id, "month": self.opened.month, "on": on, "by": by, "text": text}

    def _illegal(self, why: Message) -> IllegalMove:
        return IllegalMove(why.filled(whose=self.title))
