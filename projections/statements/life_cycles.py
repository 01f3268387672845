"""Where each participant's statement for a day or a month stands."""

from domain.errors import Refusal
from domain.invoices import InvoiceIssued, MonthIssued
from domain.market_time import Span
from domain.messages import Message, Option
from domain.statements import StatementLife, StatementObjectedTo, StatementStep
from projections.access import Party
from projections.facts.in_force import Facts, by_key
from projections.facts.reader import Events
from projections.invoices import issued

_IS_A_PLANT = Message(
    "statement.owner_answers",
    "{plant} is a plant. Its owner answers for all of its plants at once: give {option} {owner}.",
)
_OBJECTED = Message(
    "statement.open_objection",
    "{party} objected to its statement for {span} on {on}, and has accepted no figures since: {reason}",
)


def day_or_month(text: str | Span) -> Span:
    if len(span := Span.parse(text)) > 1 and not span.is_month:
        raise Refusal(
            Message(
                "statement.not_day_or_month",
                "{span} is neither one day nor one month, and only those statements are published.",
                span=span,
            )
        )
    return span


def participant_of(facts: Facts, party: str, span: Span) -> str:
    """Who answers for a party: a plant's owner on the span's last day, or else the party itself."""
    ownership = Party(facts, party).ownership
    if party in ownership.registry.participants:
        return party
    plant = party if party in ownership.registry.plants.by_id else ownership.contracts[party].plant
    return ownership.registry.plants.nearest(plant, span.last).owner


def answering(facts: Facts, span: Span, by: str) -> StatementLife:
    if (participant := participant_of(facts, by, span)) != by:
        raise Refusal(_IS_A_PLANT.filled(plant=by, option=Option("by"), owner=participant))
    return statement_life(facts, span, participant)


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


def open_objections(facts: Facts, span: Span) -> list[Message]:
    """A notice for each objection that making the span's statements final would pass over."""
    lives = (life for life in statement_lives(facts, span).values() if life.span == span)
    return [notice for life in lives for notice in objection_to(life)]


def objection_to(life: StatementLife) -> list[Message]:
    if not isinstance(life.answer, StatementObjectedTo):
        return []
    return [_OBJECTED.filled(party=life.participant, span=life.span, on=life.answer.on, reason=life.answer.reason)]


def published_lives(facts: Facts, within: Span) -> list[StatementLife]:
    """Those, and the statement of each party to an invoice of a month that was issued."""
    lives = statement_lives(facts, within)
    for invoice in issued(facts, InvoiceIssued, within):
        for key in {(invoice.market_days(), party) for party in (invoice.seller, invoice.buyer)} - lives.keys():
            lives[key] = statement_life(facts, *key)
    return [life for _, life in sorted(lives.items()) if life.editions]
