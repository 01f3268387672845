"""Replays the statements published for a month or its days, and checks the signatures on their acceptances."""

from collections.abc import Iterator
from itertools import groupby

from domain.engines import VERSIONS
from domain.event import Recorded
from domain.market_time import Span
from domain.statements import StatementAccepted, StatementPublished
from projections.facts.in_force import Facts
from projections.facts.reader import Events
from projections.replay.issues import FAILURES, Issues, cause_of, unknown_engine
from projections.replay.results import Fault
from projections.statements.digests import figures_digests


def statement_faults(chain: Issues, steps: Events) -> Iterator[Fault]:
    published = (step for step in steps if isinstance(step.event, StatementPublished))
    for _, together in groupby(published, lambda step: (step.event.span, step.event.position)):
        yield from _replayed(chain, list(together))
    for step in steps:
        if isinstance(step.event, StatementAccepted) and step.event.signature and not chain.is_signed(step.event):
            message = f"{step.event.participant}'s acceptance of {step.event.span} does not match its signature"
            yield Fault(step.position, "document", message)


def _replayed(chain: Issues, together: list[Recorded[StatementPublished]]) -> Iterator[Fault]:
    at, first = together[0].position, together[0].event
    name = f"the {first.stage} statement of {first.span}"
    if first.head_hash != chain.hash_at(first.position):
        message = f"was published on another chain: an event at or before position {first.position} has changed"
        yield Fault(at, "document", f"{name} {message}")
    if first.engine_version not in VERSIONS:
        yield unknown_engine(at, name, first.engine_version)
        return
    try:
        facts = Facts(chain.timeline.reader(first.position), VERSIONS[first.engine_version])
        digests = figures_digests(facts, Span.parse(first.span))
    except FAILURES as error:
        yield Fault(at, "replay", f"{name} cannot be replayed. {cause_of(error)}")
        return
    for step in together:
        if digests.get(step.event.participant) != step.event.figures_digest:
            yield Fault(step.position, "replay", f"{name} for {step.event.participant} differs from its replay")
