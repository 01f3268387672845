"""A dispute's life cycle (PPA Art. 8(2) and 13; Circular 45, Art. 126)."""

from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import Any, TypeVar, get_args

from domain.billing import dispute_steps as stored
from domain.billing.dispute_steps import DisputeOpened, DisputeStep, Outcome
from domain.errors import IllegalMove, Refusal
from domain.invoices import Cause
from domain.procedure.order import require_in_order

S = TypeVar("S", bound=DisputeStep)

TO_RAISE = timedelta(days=30)
TO_ANSWER = timedelta(days=15)
TALKS_ON_A_PAYMENT, OTHER_TALKS = timedelta(days=15), timedelta(days=60)
OUTCOMES: tuple[Outcome, ...] = get_args(Outcome)
MOST_OPEN = 200  # that one participant has raised
MOST_FILES = 100
MOST_FILE_BYTES = 10 * 2**20
MOST_PROPOSED_FACTS = 20_000


def dispute_id(serial: int) -> str:
    return f"DSP-{serial:04d}"


@dataclass(frozen=True)
class Dispute:
    """Each move returns the event to record, or raises with the reason why it cannot be made."""

    opened: DisputeOpened
    later: tuple[DisputeStep, ...] = ()
    positions: tuple[int, ...] = field(default=(), compare=False)  # of its steps, when it was read from a ledger
    notices: tuple[str, ...] = field(default=(), compare=False)  # of the step that returned it

    @property
    def id(self) -> str:
        return self.opened.dispute

    @property
    def parties(self) -> tuple[str, str]:
        return self.opened.by, self.opened.against

    @property
    def steps(self) -> tuple[DisputeStep, ...]:
        return self.opened, *self.later

    def taken(self, kind: type[S]) -> list[S]:
        return [step for step in self.later if isinstance(step, kind)]

    def as_on(self, day: date) -> "Dispute":
        return Dispute(self.opened, tuple(step for step in self.later if step.on <= day))

    @property
    def ended(self) -> bool:
        return isinstance(self.steps[-1], stored.DisputeResolved | stored.DisputeWithdrawn)

    @property
    def barred(self) -> bool:
        return self.opened.time_barred and not self.taken(stored.TimeBarWaived)

    @property
    def won(self) -> bool:
        return self.status in ("upheld", "partly_upheld")

    @property
    def status(self) -> str:
        """`time_barred`, `open`, `answered`, `escalated`, `withdrawn`, or the outcome."""
        if isinstance(last := self.steps[-1], stored.DisputeResolved):
            return last.outcome
        reached = {
            "withdrawn": self.ended,
            "time_barred": self.barred,
            "escalated": self.taken(stored.DisputeEscalated),
            "answered": self.current_answer,
        }
        return next((status for status, holds in reached.items() if holds), "open")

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

    def is_behind(self, cause: Cause) -> bool:
        """Only what its resolution recorded was won in it, whatever another import's reason says."""
        won = self.corrections_at
        return max(won.start, cause.first_position) < min(won.stop, cause.last_position + 1)

    @property
    def current_answer(self) -> stored.DisputeAnswered | None:
        """An answer belongs to the proposal that it answered."""
        exchange = (
            s for s in reversed(self.later) if isinstance(s, stored.DisputeAnswered | stored.CorrectionsProposed)
        )
        last = next(exchange, None)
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
        return max([self._running_since, *reopening]) + TO_ANSWER

    @property
    def talks_until(self) -> date:
        usual = TALKS_ON_A_PAYMENT if self.opened.subject == "invoice" else OTHER_TALKS
        return max([self._running_since + usual, *(step.until for step in self.taken(stored.TalksExtended))])

    @property
    def _running_since(self) -> date:
        return next((step.on for step in self.taken(stored.TimeBarWaived)), self.opened.on)

    def accept(self, on: date, by: str, text: str) -> stored.TimeBarWaived:
        step = self._step(on, by or self.opened.against, text, only=self.opened.against, even_if_barred=True)
        if not self.barred:
            raise IllegalMove(f"Dispute {self.id} is not time-barred, so it needs no accepting.")
        return stored.TimeBarWaived(**step)

    def answer(self, on: date, by: str, text: str) -> stored.DisputeAnswered:
        """A late answer is still an answer; its date shows that it was late."""
        step = self._step(on, by or self.opened.against, text, only=self.opened.against)
        if not text:
            raise Refusal("An answer needs its text.")
        if self.current_answer:
            raise IllegalMove(f"Dispute {self.id} has been answered. Attach anything further as evidence.")
        return stored.DisputeAnswered(**step)

    def extend(self, on: date, by: str, text: str, until: date) -> stored.TalksExtended:
        step = self._in_talks(on, by, text)
        if until <= self.talks_until or until < on:
            raise IllegalMove(f"Talks run until {self.talks_until}. An extension must end later, and not before {on}.")
        return stored.TalksExtended(**step, until=until)

    def escalate(self, on: date, by: str, text: str) -> stored.DisputeEscalated:
        step = self._in_talks(on, by, text)
        if on <= self.talks_until:
            raise IllegalMove(f"Talks on dispute {self.id} run until {self.talks_until}. Escalate it after that day.")
        return stored.DisputeEscalated(**step)

    def withdraw(self, on: date, by: str, text: str) -> stored.DisputeWithdrawn:
        claimant = self.opened.by
        return stored.DisputeWithdrawn(**self._step(on, by or claimant, text, only=claimant, even_if_barred=True))

    def attach(self, on: date, by: str, name: str, digest: str, size: int) -> stored.EvidenceAttached:
        step = self._step(on, by, "", even_if_barred=True)
        if not 0 < size <= MOST_FILE_BYTES:
            raise Refusal(f"{name} is {'too large' if size else 'empty'}. Evidence is a file of at most 10 MiB.")
        if len(self.evidence) >= MOST_FILES:
            raise IllegalMove(f"A dispute holds at most {MOST_FILES} files. Put several in one zip file.")
        return stored.EvidenceAttached(**step, name=name, digest=digest, size=size)

    def propose(self, on: date, by: str, facts: int) -> stored.CorrectionsProposed:
        """Only the claimant proposes, since upholding means granting what it asked for."""
        step = self._step(on, by or self.opened.by, "", only=self.opened.by, even_if_barred=True)
        if facts > MOST_PROPOSED_FACTS:
            raise Refusal(f"A proposal changes at most {MOST_PROPOSED_FACTS:,} rows or subject-days, not {facts:,}.")
        return stored.CorrectionsProposed(**step, proposal=len(self.taken(stored.CorrectionsProposed)) + 1, facts=facts)

    def resolve(self, on: date, by: str, text: str, outcome: str, corrections: int = 0) -> stored.DisputeResolved:
        if outcome not in OUTCOMES:
            raise Refusal(f"{outcome[:60]!r} is not an outcome. Write upheld, partly_upheld, rejected or withdrawn.")
        step = self._step(on, by, text, even_if_barred=outcome == "rejected")
        if by == self.opened.by and outcome != "rejected":
            raise IllegalMove(f"{by} raised dispute {self.id}, so it cannot uphold it.")
        return stored.DisputeResolved.model_validate({**step, "outcome": outcome, "corrections": corrections})

    def _in_talks(self, on: date, by: str, text: str) -> dict[str, Any]:
        step = self._step(on, by, text)
        if self.taken(stored.DisputeEscalated):
            raise IllegalMove(f"Dispute {self.id} is already with the regulator.")
        return step

    def _step(self, on: date, by: str, text: str, only: str = "", even_if_barred: bool = False) -> dict[str, Any]:
        last = self.steps[-1]
        if self.ended:
            raise IllegalMove(f"Dispute {self.id} ended on {last.on}: it was {self.status.replace('_', ' ')}.")
        if self.barred and not even_if_barred:
            raise IllegalMove(
                f"Dispute {self.id} is time-barred: it was raised more than {TO_RAISE.days} days after the invoice. "
                f"It goes on only if {self.opened.against} accepts it (`vwem dispute accept {self.id}`)."
            )
        require_in_order(on, [last.on], f"dispute {self.id}")
        if by and by not in (allowed := (only,) if only else self.parties):
            raise IllegalMove(f"In dispute {self.id} this step is for {' or '.join(allowed)}, not for {by}.")
        return {"dispute": self.id, "month": self.opened.month, "on": on, "by": by, "text": text}
