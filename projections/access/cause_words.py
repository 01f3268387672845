"""A stored cause, worded afresh for a page or a document. What is stored, and given as JSON, stays in English."""

from itertools import islice

from domain.engines import LATEST
from domain.invoices import Cause
from domain.messages import Text, joined
from projections.access.causes import FACTS_COMPARED
from projections.access.stamps import Log
from projections.facts.wording import fact_label, fact_name, only_slot


def cause_reason(cause: Cause) -> Text:
    """A corrected rule is worded from the engine's record of it. Any other reason is in its recorder's own words."""
    corrections = [correction for correction in LATEST.corrections if correction.name in cause.rules]
    if not corrections or len(corrections) != len(cause.rules):
        return cause.reason
    sentences = joined(correction.sentence for correction in corrections)
    articles = joined((correction.article for correction in corrections), "; ")
    return joined([sentences, " (", articles, ")"], "")


def cause_facts(cause: Cause, log: Log) -> list[Text]:
    """Only the facts that it names, so a cause that was narrowed to an audience stays so."""
    labels: dict[str, Text] = {name: name for name in cause.facts}
    unmet = set(cause.facts)
    likely = (
        heading
        for heading in log.headers(cause.first_position, cause.last_position)
        if any(name.startswith(f"{heading.kind} ") for name in unmet)
    )
    for heading in islice(likely, FACTS_COMPARED) if unmet else ():
        event = log.event(heading.position).event
        for slot in (None, only_slot(event)):
            if (name := fact_name(event, slot)) in unmet:
                labels[name] = fact_label(event, slot)
                unmet.remove(name)
        if not unmet:
            break
    return [labels[name] for name in cause.facts]
