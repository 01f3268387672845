"""Replays the statements published for a month or its days, and checks the signatures on their acceptances."""

from collections.abc import Iterator
from itertools import groupby

from domain.engines import VERSIONS
from domain.event import Recorded
from domain.market_time import Span
from domain.messages import Message, Term
from domain.statements import StatementAccepted, StatementPublished
from projections.facts.in_force import Facts
from projections.facts.reader import Events
from projections.replay.issues import FAILURES, Issues, not_replayed, unknown_engine
from projections.replay.results import Fault
from projections.statements.digests import figures_digests

_BAD_SIGNATURE = Message("audit.bad_signature", "{party}'s acceptance of {span} does not match its signature")
_STATEMENT = Message("audit.published_statement", "the {stage} statement of {span}")
_OTHER_CHAIN = Message(
    "audit.published_on_another_chain",
    "{statement} was published on another chain: an event at or before position {position} has changed",
)
_DIFFERS = Message("audit.statement_differs", "{statement} for {party} differs from its replay")


def statement_faults(chain: Issues, steps: Events) -> Iterator[Fault]:
    published = (step for step in steps if isinstance(step.event, StatementPublished))
    for _, together in groupby(published, lambda step: (step.event.span, step.event.position)):
        yield from _replayed(chain, list(together))
    for step in steps:
        if isinstance(step.event, StatementAccepted) and step.event.signature and not chain.is_signed(step.event):
            message = _BAD_SIGNATURE.filled(party=step.event.participant, span=step.event.span)
            yield Fault(step.position, "document", message)


def _replayed(chain: Issues, together: list[Recorded[StatementPublished]]) -> Iterator[Fault]:
    at = together[0].position
    first = together[0].event
    name = _STATEMENT.filled(stage=Term(first.stage), span=first.span)
    if first.head_hash != chain.hash_at(first.position):
        yield Fault(at, "document", _OTHER_CHAIN.filled(statement=name, position=first.position))
    if first.engine_version not in VERSIONS:
        yield unknown_engine(at, name, first.engine_version)
        return
    try:
        facts = Facts(chain.timeline.reader(first.position), VERSIONS[first.engine_version])
        digests = figures_digests(facts, Span.parse(first.span))
    except FAILURES as error:
        yield not_replayed(at, name, error)
        return
    for step in together:
        if digests.get(step.event.participant) != step.event.figures_digest:
            yield Fault(step.position, "replay", _DIFFERS.filled(statement=name, party=step.event.participant))
