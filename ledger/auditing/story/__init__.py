"""A month's story: what was issued, what changed in between, and what deserves an auditor's look."""

from domain.market_time import Span
from domain.messages import Message
from ledger.auditing.story.assumptions import estimates_in_use, interpretations_in_use
from ledger.auditing.story.changes import Changes
from ledger.auditing.story.lateness import missed_deadlines
from ledger.auditing.story.month import Chapter, Look, Month, Story
from ledger.context import AsOf, Context

__all__ = ["Chapter", "Look", "Story", "story"]


def story(context: Context, span: str | Span, as_of: AsOf = None) -> Story:
    month = Month(context, Span.parse_month(span), context.position(as_of))
    changes = Changes(month)
    chapters = changes.chapters()
    looks = [*changes.looks, *estimates_in_use(month), *missed_deadlines(month), *interpretations_in_use(month)]
    looks.sort(key=lambda look: (look.at_stake is None, -(look.at_stake or 0)))
    unchecked: list[Message] = list(dict.fromkeys(month.unchecked))
    return Story(str(month.span), month.position, chapters, looks, unchecked)
