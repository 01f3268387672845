"""The causes of a change, as an audience may see them. Each keeps its amount."""

from dataclasses import replace
from itertools import islice

from domain.invoices import Cause, InvoiceIssued
from domain.market_time import Span
from projections.access.stamps import Stamps
from projections.differences.changed_facts import ChangedFact
from projections.differences.steps import Difference, Step
from projections.facts.wording import fact_name, values_of

FACTS_COMPARED = 500
FACTS_NAMED = 5


def invoice_seen(invoice: InvoiceIssued, stamps: Stamps) -> InvoiceIssued:
    causes = tuple(_cause_seen(cause, invoice.market_days(), stamps) for cause in invoice.causes)
    return invoice.model_copy(update={"causes": causes})


def _cause_seen(cause: Cause, month: Span, stamps: Stamps) -> Cause:
    """A stored cause may name only the other side's facts, so the audience's own are looked up."""
    if cause.rules:
        return cause
    seen = list(islice(stamps.events_seen(cause.first_position, cause.last_position), FACTS_COMPARED))
    beginnings = tuple(f"{fact_name(event)} " for event in seen)
    named = [name for name in cause.facts if f"{name} ".startswith(beginnings)]
    if not named:
        own = (event for event in seen if event.market_days().overlaps(month) and stamps.audience.owns(event))
        named = [*islice(map(fact_name, own), min(FACTS_NAMED, cause.fact_count))]
    reason = stamps.reason_between(cause.first_position, cause.last_position, cause.reason)
    return cause.model_copy(update={"facts": tuple(named), "reason": reason})


def difference_seen(difference: Difference, stamps: Stamps) -> Difference:
    """For a difference whose lines and facts are already narrowed to the audience."""
    return replace(difference, steps=[_step_seen(step, stamps) for step in difference.steps])


def _step_seen(step: Step, stamps: Stamps) -> Step:
    return replace(
        step,
        reason=stamps.reason_between(step.first_position, step.last_position, step.reason),
        recorder=step.recorder if step.facts else "",
        facts=[_change_seen(fact, stamps) for fact in step.facts],
    )


def _change_seen(fact: ChangedFact, stamps: Stamps) -> ChangedFact:
    """A row that was corrected from one party's to another's does not show the second what the first had."""
    audience = stamps.audience
    if getattr(fact.event, "slots", ()):
        return fact
    history = audience.ownership.facts.reader.streams(fact.event.stream_kind(), [fact.event.key()])
    if all(audience.sees(found.event) for found in history if found.position < fact.position):
        return fact
    return fact._replace(change=values_of(fact.event))
