"""What whoever takes a step in a dispute should know, and a dispute as it is shown to them."""

from datetime import date

from domain.billing import dispute_steps as stored
from domain.billing.dating import if_in_the_future
from domain.billing.disputes import Dispute


def steps_in_words(dispute: Dispute) -> dict[str, str]:
    """Both parties may see all of this."""
    parts = {"Its status": dispute.status.replace("_", " ")}
    if proposal := dispute.proposal:
        parts["The proposal"] = f"number {proposal.proposal}, of {proposal.on}"
    if answer := dispute.current_answer:
        parts["The answer"] = answer.text
    if dispute.evidence:
        parts["The evidence"] = ", ".join(file.name for file in dispute.evidence)
    return parts


def step_notices(dispute: Dispute, today: date) -> list[str]:
    """Of its last step."""
    last = dispute.steps[-1]
    notices = list(if_in_the_future(last.on, today, f"This step in dispute {dispute.id}"))
    other = dispute.opened.against
    if isinstance(last, stored.DisputeResolved) and dispute.won and not last.corrections:
        notices.append(
            f"Upholding dispute {dispute.id} corrected no fact, so no invoice will change. "
            "The amount claimed is never invoiced by itself."
        )
    if dispute.outdated_answers and not dispute.current_answer:
        if isinstance(last, stored.CorrectionsProposed):
            notices.append(f"{other} answered before this proposal was made, and is asked to answer again.")
        elif dispute.won:
            notices.append(f"{other} has not answered this proposal. Its answer was given before it was made.")
    return notices
