"""Where each participant's statement for a day or a month stands."""

from domain.errors import Refusal
from domain.invoices import MonthIssued
from domain.market_time import Span
from domain.statements import StatementLife, StatementStep
from projections.facts.in_force import Facts, by_key
from projections.facts.reader import Events


def has_life(span: Span) -> bool:
    return span.is_month or len(span) == 1


def day_or_month(text: str | Span) -> Span:
    if not has_life(span := Span.parse(text)):
        raise Refusal(f"{span} is neither one day nor one month, and only those statements are published.")
    return span


def _issues(facts: Facts, span: Span) -> Events:
    return facts.reader.ending_in(MonthIssued.KIND, span) if span.is_month else []


def _life(span: Span, participant: str, history: Events) -> StatementLife:
    return StatementLife(span, participant).after(sorted(history, key=lambda recorded: recorded.position))


def statement_life(facts: Facts, span: Span, participant: str) -> StatementLife:
    own = facts.reader.streams(StatementStep.KIND, [f"{span}|{participant}"])
    return _life(span, participant, own + _issues(facts, span))


def statement_lives(facts: Facts, within: Span) -> dict[tuple[Span, str], StatementLife]:
    """By span and participant: those that end within these days and have a step of their own on record."""
    lives = {}
    for history in by_key(facts.reader.ending_in(StatementStep.KIND, within)).values():
        span, participant = history[0].event.market_days(), history[0].event.participant
        lives[span, participant] = _life(span, participant, history + _issues(facts, span))
    return dict(sorted(lives.items()))
