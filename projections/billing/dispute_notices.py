"""What whoever takes a step in a dispute should know, and a dispute as it is shown to them."""

from datetime import date

from domain.billing import dispute_steps as stored
from domain.billing.disputes import Dispute
from domain.messages import Message, Term, Text, label, verbatim
from domain.procedure.dates import if_in_the_future

_NO_CORRECTION = Message(
    "dispute.corrected_nothing",
    "Upholding dispute {dispute} corrected no fact, so no invoice will change. "
    "The amount claimed is never invoiced by itself.",
)
_EARLIER_STAND = Message(
    "dispute.earlier_corrections_stand",
    "This ruling corrected no fact. The corrections of the earlier decision stay on record, and so do their invoices.",
)
_ANSWER_AGAIN = Message(
    "dispute.answer_again", "{other} answered before this proposal was made, and is asked to answer again."
)
_UNANSWERED = Message(
    "dispute.proposal_unanswered", "{other} has not answered this proposal. Its answer was given before it was made."
)


def steps_in_words(dispute: Dispute) -> dict[Text, Text]:
    """Both parties may see all of this."""
    parts: dict[Text, Text] = {label("Its status"): verbatim(Term(dispute.status))}
    for version in dispute.versions:
        name = label("The proposal") if version is dispute.proposal else label("The version of {by}", by=version.by)
        parts[name] = label("number {number}, of {on}", number=version.proposal, on=version.on)
    for answer in dispute.taken(stored.DisputeAnswered):
        parts[label("The answer of {by}", by=answer.by)] = answer.text
    if dispute.evidence:
        parts[label("The evidence")] = ", ".join(file.name for file in dispute.evidence)
    return parts


def step_notices(dispute: Dispute, today: date) -> list[Message]:
    """Of its last step."""
    last = dispute.steps[-1]
    notices = if_in_the_future(last.on, today)
    if isinstance(last, stored.DisputeResolved) and not last.corrections:
        if any(decision.corrections for decision in dispute.decisions):
            notices.append(_EARLIER_STAND)
        elif dispute.won:
            notices.append(_NO_CORRECTION.filled(dispute=dispute.id))
    if dispute.outdated_answers and not dispute.current_answer:
        if last is dispute.proposal:
            notices.append(_ANSWER_AGAIN.filled(other=dispute.opened.against))
        elif dispute.won:
            notices.append(_UNANSWERED.filled(other=dispute.opened.against))
    return notices
