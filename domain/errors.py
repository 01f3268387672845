"""The ways in which the product says no. Each one is shown to the user as it stands."""

from collections.abc import Iterable

from domain.messages import ENGLISH, Message, Text, Wording, joined, verbatim

PROBLEMS_SHOWN = 30


class Refusal(Exception):
    """Input that cannot be used. Nothing was recorded.

    `message` and `details` are for a door to word. `summary` and `problems` are the same in English, for scripts.
    """

    def __init__(self, summary: Text, problems: Iterable[Text] = ()) -> None:
        self.message = verbatim(summary)
        self.details = [verbatim(problem) for problem in problems]
        super().__init__(self.message, self.details)

    @property
    def summary(self) -> str:
        return str(self.message)

    @property
    def problems(self) -> list[str]:
        return [str(detail) for detail in self.details]

    def in_brief(self) -> Message:
        """On one line, with its first few problems."""
        return joined([self.message, joined(self.details[:3], "; ")]) if self.details else self.message

    def in_full(self, shown: int | None = PROBLEMS_SHOWN) -> Message:
        listed = self.details[:shown]
        lines = [self.message, *(joined(["  -", detail]) for detail in listed)]
        if left_out := len(self.details) - len(listed):
            lines.append(joined([" ", Message("refusal.more", "… and {count:,} more", count=left_out)]))
        return joined(lines, "\n")

    def worded(self, wording: Wording, shown: int | None = PROBLEMS_SHOWN) -> str:
        return wording(self.in_full(shown))

    def __str__(self) -> str:
        return self.worded(ENGLISH)


class MissingFacts(Refusal):
    """A result needs facts that are not on record."""


class NotFound(Refusal):
    """The invoice, dispute, party or position named does not exist."""


class IllegalMove(Refusal):
    """A life cycle does not allow this step from where it stands."""


class DamagedLedger(Refusal):
    """Stored bytes are not what this product wrote."""


class StoreFailure(Refusal):
    """The database could not be opened, locked or written."""


class NotInBundle(StoreFailure):
    """It is a failure of the source, so that no use case takes it for a missing fact and carries on."""


class Invalid(ValueError):
    """What a validator raises. pydantic wraps it, and `domain.validation.cause_of` gets its message back."""

    def __init__(self, message: Message) -> None:
        self.message = message
        super().__init__(message)
