"""The ways in which the product says no. Each one is shown to the user as it stands."""

from collections.abc import Iterable

PROBLEMS_SHOWN = 30


class Refusal(Exception):
    """Input that cannot be used. Nothing was recorded."""

    def __init__(self, summary: str, problems: Iterable[str] = ()) -> None:
        self.summary = summary
        self.problems = list(problems)
        super().__init__(summary, self.problems)

    def __str__(self) -> str:
        lines = [self.summary, *(f"  - {problem}" for problem in self.problems[:PROBLEMS_SHOWN])]
        if len(self.problems) > PROBLEMS_SHOWN:
            lines.append(f"  … and {len(self.problems) - PROBLEMS_SHOWN:,} more")
        return "\n".join(lines)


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
