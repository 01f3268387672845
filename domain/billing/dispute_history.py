"""What follows from a dispute's steps: its status, versions, decisions and deadlines."""

from dataclasses import dataclass, field, replace
from datetime import date
from typing import NamedTuple, Self, TypeVar

from domain.billing import dispute_cycle as cycle
from domain.billing import dispute_steps as stored
from domain.billing.dispute_steps import DisputeOpened, DisputeStep
from domain.invoices import Cause
from domain.messages import Message
from domain.procedure.life_cycle import Life, Taken

S = TypeVar("S", bound=DisputeStep)


class Decision(NamedTuple):
    step: stored.DisputeResolved
    position: int

    @property
    def corrections(self) -> range:
        """The positions of the facts that it recorded."""
        return range(self.position + 1, self.position + 1 + self.step.corrections)

    def brought_about(self, cause: Cause) -> bool:
        recorded = self.corrections
        return max(recorded.start, cause.first_position) < min(recorded.stop, cause.last_position + 1)


@dataclass(frozen=True)
class DisputeHistory(Life):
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
        """To withdraw an appeal is to go back to the decision."""
        history = []
        decided = ""
        for step in self.steps:
            move = cycle.move_of(step, self.opened.by)
            decided = move if move in cycle.DECIDED else decided
            history.append(Taken(decided if decided and move == "withdraw" else move, step.on))
        return history

    def taken(self, kind: type[S]) -> list[S]:
        return [step for step in self.later if isinstance(step, kind)]

    def as_on(self, day: date) -> Self:
        return replace(self, later=tuple(step for step in self.later if step.on <= day))

    def before(self, step: DisputeStep) -> Self:
        return replace(self, later=self.later[: self._index(step) - 1])

    def position_of(self, step: DisputeStep) -> int:
        return self.positions[self._index(step)]

    def _index(self, step: DisputeStep) -> int:
        return next(index for index, own in enumerate(self.steps) if own is step)

    @property
    def ended(self) -> bool:
        return self.status in cycle.ENDINGS

    @property
    def barred(self) -> bool:
        return self.opened.time_barred and not self.taken(stored.TimeBarWaived)

    @property
    def won(self) -> bool:
        return self.status in ("upheld", "partly_upheld")

    def withholds_on(self, day: date) -> bool:
        """Until the first decision: an appeal does not put off paying."""
        endings = (step for step in self.later if isinstance(step, stored.DisputeResolved | stored.DisputeWithdrawn))
        return self.opened.withholds and self.opened.on <= day and all(step.on > day for step in endings)

    @property
    def evidence(self) -> list[stored.EvidenceAttached]:
        return self.taken(stored.EvidenceAttached)

    @property
    def versions(self) -> list[stored.CorrectionsProposed]:
        """The last of each author: the claimant's, the other party's, and then a compromise."""
        last = {step.by: step for step in self.taken(stored.CorrectionsProposed)}
        return sorted(last.values(), key=lambda step: (step.by != self.opened.by, step.by != self.opened.against))

    @property
    def proposal(self) -> stored.CorrectionsProposed | None:
        """The claimant's version."""
        return next((version for version in self.versions if version.by == self.opened.by), None)

    @property
    def decisions(self) -> list[Decision]:
        return [Decision(step, self.position_of(step)) for step in self.taken(stored.DisputeResolved)]

    @property
    def corrections_at(self) -> range:
        """The positions of the corrections that its last decision recorded."""
        return self.decisions[-1].corrections if self.decisions else range(0)

    def brought_about(self, cause: Cause) -> bool:
        """Only what a decision recorded was won in it, whatever another import's reason says."""
        return any(decision.brought_about(cause) for decision in self.decisions)

    @property
    def is_under_appeal(self) -> bool:
        return self.status == "escalated" and bool(self.taken(stored.DisputeResolved))

    def is_ruling(self, decision: stored.DisputeResolved) -> bool:
        return self.before(decision).status == "escalated"

    @property
    def is_final(self) -> bool:
        """There is no appeal from the regulator."""
        return any(map(self.is_ruling, self.taken(stored.DisputeResolved)))

    @property
    def withdrawer(self) -> str:
        """Who may drop it: the claimant, or under appeal whoever appealed."""
        return self.taken(stored.DisputeEscalated)[-1].by if self.is_under_appeal else self.opened.by

    @property
    def outdated_answers(self) -> list[stored.DisputeAnswered]:
        """An answer belongs to the claimant's version that it answered."""
        return self.before(self.proposal)._answers if self.proposal else []

    @property
    def current_answer(self) -> stored.DisputeAnswered | None:
        return next(reversed(self._answers[len(self.outdated_answers) :]), None)

    @property
    def _answers(self) -> list[stored.DisputeAnswered]:
        return [answer for answer in self.taken(stored.DisputeAnswered) if answer.by != self.opened.by]

    def is_late(self, answer: stored.DisputeAnswered) -> bool:
        """Only the answer that was awaited can be."""
        until_then = self.before(answer)
        return answer.by != self.opened.by and not until_then.current_answer and answer.on > until_then.answer_by

    @property
    def answer_by(self) -> date:
        """A claimant's version that outdates an answer starts the time again."""
        own = (step for step in self.taken(stored.CorrectionsProposed) if step.by == self.opened.by)
        reopening = (step.on for step in own if self.before(step).current_answer)
        return max([self._running_since, *reopening]) + cycle.TO_ANSWER

    @property
    def talks_until(self) -> date:
        usual = cycle.TALKS_ON_A_PAYMENT if self.opened.subject == "invoice" else cycle.OTHER_TALKS
        return max([self._running_since + usual, *(step.until for step in self.taken(stored.TalksExtended))])

    @property
    def _running_since(self) -> date:
        return next((step.on for step in self.taken(stored.TimeBarWaived)), self.opened.on)
