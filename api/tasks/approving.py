"""What the tasks that approve something share."""

from domain.messages import Message, Option


def how_to_approve(position: int) -> Message:
    """For the command line alone, since a page sends the position itself."""
    advice = Message("approval.how", "To approve only what is shown here, add {option} {position}.")
    return advice.filled(option=Option("seen"), position=position)
