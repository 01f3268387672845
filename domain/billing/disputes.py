"""The steps that a dispute can take (PPA Art. 8(2) and 13; Circular 45, Art. 126)."""

from dataclasses import dataclass
from datetime import date
from typing import Any, get_args

from domain.billing import dispute_cycle as cycle
from domain.billing import dispute_steps as stored
from domain.billing.dispute_history import DisputeHistory
from domain.billing.dispute_steps import Outcome
from domain.errors import IllegalMove, NotFound, Refusal
from domain.messages import Action, Message, Term

OUTCOMES: tuple[Outcome, ...] = get_args(Outcome)
MOST_OPEN = 200  # that one participant has raised
MOST_FILES = 100
MOST_FILE_BYTES = 10 * 2**20
MOST_PROPOSED_FACTS = 20_000
TOO_MANY_FILES = Message(
    "evidence.too_many", "A dispute holds at most {most} files. Put several in one zip file.", most=MOST_FILES
)


def dispute_id(serial: int) -> str:
    return f"DSP-{serial:04d}"


@dataclass(frozen=True)
class Dispute(DisputeHistory):
    """Each move returns the event to record, or raises with the reason why it cannot be made.

    A step that either party could have taken, and that names neither, is the operator's.
    """

    operator: str = cycle.OPERATOR

    def accept(self, on: date, by: str, text: str) -> stored.TimeBarWaived:
        respondent = self.opened.against
        return stored.TimeBarWaived(**self._step("accept", on, by or respondent, text, (respondent,)))

    def answer(self, on: date, by: str, text: str) -> stored.DisputeAnswered:
        """A late answer is still an answer; its date shows that it was late."""
        step = self._step("answer", on, by or self.opened.against, text, self.parties)
        if not text:
            raise Refusal(Message("dispute.no_answer", "An answer needs its text."))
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
        """After the talks; or as an appeal against a decision or a time bar, for which nobody need wait."""
        if self.is_final:
            raise IllegalMove(self.why_not("escalate"))
        step = self._step("escalate", on, by, text)
        if self.status in ("open", "answered") and on <= self.talks_until:
            too_soon = Message(
                "dispute.in_talks", "Talks on dispute {dispute} run until {until}. Escalate it after that day."
            )
            raise IllegalMove(too_soon.filled(dispute=self.id, until=self.talks_until))
        return stored.DisputeEscalated(**step)

    def withdraw(self, on: date, by: str, text: str) -> stored.DisputeWithdrawn:
        """Under appeal it is the appeal that is withdrawn, and the decision then stands."""
        whose = self.withdrawer
        return stored.DisputeWithdrawn(**self._step("withdraw", on, by or whose, text, (whose,)))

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
            raise IllegalMove(TOO_MANY_FILES)
        return stored.EvidenceAttached(**step, name=name, digest=digest, size=size)

    def propose(self, on: date, by: str, facts: int) -> stored.CorrectionsProposed:
        step = self._step("propose", on, by or self.opened.by, "")
        if facts > MOST_PROPOSED_FACTS:
            too_many = Message(
                "dispute.proposal_too_large", "A proposal changes at most {most:,} rows or subject-days, not {count:,}."
            )
            raise Refusal(too_many.filled(most=MOST_PROPOSED_FACTS, count=facts))
        number = len(self.taken(stored.CorrectionsProposed)) + 1
        return stored.CorrectionsProposed(**step, proposal=number, facts=facts)

    def resolve(self, on: date, by: str, text: str, outcome: str) -> stored.DisputeResolved:
        if outcome not in OUTCOMES:
            unknown = Message(
                "dispute.no_outcome",
                "{outcome!r} is not an outcome. Write upheld, partly_upheld, rejected or withdrawn.",
            )
            raise Refusal(unknown.filled(outcome=outcome[:60]))
        if self.status == "escalated":
            step = self._step(outcome, on, by or cycle.REGULATOR, text, (*self._sides, cycle.REGULATOR))
        else:
            step = self._step(outcome, on, by, text)
        if by == self.opened.by and outcome != "rejected":
            own = Message("dispute.own_claim", "{by} raised dispute {dispute}, so it cannot uphold it.")
            raise IllegalMove(own.filled(by=by, dispute=self.id))
        return stored.DisputeResolved.model_validate({**step, "outcome": outcome})

    def version_of(self, by: str) -> stored.CorrectionsProposed:
        for version in self.versions:
            if version.by == self._named(by):
                return version
        none = Message("dispute.no_version", "{by!r} has put no version in dispute {dispute}.")
        raise NotFound(none.filled(by=by[:60], dispute=self.id))

    def outcome_of(self, version: stored.CorrectionsProposed) -> Outcome:
        """What accepting a version usually means for the claim."""
        if version.by == self.opened.by:
            return "upheld"
        return "rejected" if version.by == self.opened.against else "partly_upheld"

    def why_not(self, move: str) -> Message:
        if self.ended:
            why = Message("dispute.ended", "{whose} ended on {on}: it was {status}.")
            why = why.filled(on=self.status_since, status=Term(self.status))
        elif move == "accept":
            why = Message("dispute.not_barred", "{whose} is not time-barred, so it needs no accepting.")
        elif self.status == "time_barred":
            why = Message(
                "dispute.barred",
                "{whose} is time-barred: it was raised more than {days} days after the invoice. "
                "It goes on only if {other} accepts it ({action}).",
            ).filled(days=cycle.TO_RAISE.days, other=self.opened.against, action=Action("dispute accept"))
        else:
            why = Message("dispute.escalated", "{whose} is already with the regulator.")
        return why.filled(whose=self.title)

    @property
    def _sides(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys((*self.parties, self.operator)))

    def _named(self, by: str) -> str:
        return self.operator if by in ("", cycle.OPERATOR) else by

    def _step(self, move: str, on: date, by: str, text: str, only: tuple[str, ...] = ()) -> dict[str, Any]:
        self.require(move, on)
        allowed = only or self._sides
        by = by if by in allowed else self._named(by)
        if by not in allowed:
            others = Message("dispute.not_theirs", "In dispute {dispute} this step is for {allowed}, not for {by}.")
            either = Message("list.either", "{one} or {other}", one=allowed[:-1], other=allowed[-1])
            raise IllegalMove(others.filled(dispute=self.id, allowed=either if allowed[1:] else allowed, by=by))
        return {"dispute": self.id, "month": self.opened.month, "on": on, "by": by, "text": text}
