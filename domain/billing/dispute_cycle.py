"""The moves of a dispute, and what each side must do next (PPA Art. 8(2) and 13; Circular 45, Art. 126)."""

from datetime import timedelta

from domain.billing import dispute_steps as stored
from domain.messages import label, terms
from domain.procedure.articles import MODEL_CONTRACT, cite
from domain.procedure.life_cycle import Awaited, Due, Move

TO_RAISE = timedelta(days=30)
TO_ANSWER = timedelta(days=15)
TALKS_ON_A_PAYMENT = timedelta(days=15)
OTHER_TALKS = timedelta(days=60)

OPERATOR, REGULATOR = terms("operator", "regulator")  # they stand in where no participant has that role
DECIDED = terms("upheld", "partly_upheld", "rejected")
ENDINGS = (*DECIDED, *terms("withdrawn"))
UNDECIDED = terms("time_barred", "open", "answered", "escalated")
_IN_TALKS = ("open", "answered")
_GOING_ON = (*_IN_TALKS, "escalated")

MOVES = {
    "open": Move(to="open", after=("",)),
    "open_late": Move(to="time_barred", after=("",)),
    "accept": Move(to="open", after=("time_barred",)),
    "answer": Move(to="answered", after=("open",), during=("answered", "escalated")),
    "reply": Move(during=_GOING_ON),  # the claimant's answer
    "propose": Move(to="open", after=("answered",), during=("time_barred", "open", "escalated")),
    "counter": Move(during=UNDECIDED),  # the other party's version, or the operator's compromise
    "attach": Move(during=UNDECIDED),
    "extend": Move(during=_IN_TALKS),
    "escalate": Move(to="escalated", after=(*_IN_TALKS, "time_barred", *DECIDED)),
    "withdraw": Move(to="withdrawn", after=UNDECIDED),
    "upheld": Move(to="upheld", after=_GOING_ON),
    "partly_upheld": Move(to="partly_upheld", after=_GOING_ON),
    "rejected": Move(to="rejected", after=UNDECIDED),
}
AWAITED = (
    Awaited(
        kind="answer",
        text=label("Answer the dispute"),
        role="respondent",
        during=("open",),
        due=lambda dispute: Due(dispute.answer_by),
        article=cite(MODEL_CONTRACT, "8(2)"),
    ),
    Awaited(
        kind="talk",
        text=label("Agree, extend the talks, or after this day escalate"),
        role="claimant",
        during=_IN_TALKS,
        due=lambda dispute: Due(dispute.talks_until),
        article=cite(MODEL_CONTRACT, 13),
    ),
)
_MOVE_OF_STEP: dict[type[stored.DisputeStep], str] = {
    stored.TimeBarWaived: "accept",
    stored.DisputeAnswered: "answer",
    stored.CorrectionsProposed: "propose",
    stored.EvidenceAttached: "attach",
    stored.TalksExtended: "extend",
    stored.DisputeEscalated: "escalate",
    stored.DisputeWithdrawn: "withdraw",
}


def move_of(step: stored.DisputeStep, claimant: str) -> str:
    if isinstance(step, stored.DisputeOpened):
        return "open_late" if step.time_barred else "open"
    if isinstance(step, stored.DisputeResolved):
        return step.outcome
    if isinstance(step, stored.DisputeAnswered) and step.by == claimant:
        return "reply"
    if isinstance(step, stored.CorrectionsProposed) and step.by != claimant:
        return "counter"
    return _MOVE_OF_STEP[type(step)]
