"""The one answer to "what if this were recorded?". Imports, previews, approvals and disputes all ask it."""

from functools import cached_property

from domain.errors import Refusal
from domain.facts.fact import Batch
from domain.facts.metering import MeterRead
from domain.market_time import Span
from domain.messages import Message, Text
from ledger.context import Context
from ledger.store import Writer
from projections.admission import Change, find_changes, inconsistencies
from projections.admission.barred import barred_problems
from projections.admission.registers import register_problems
from projections.differences.effect import MOST_MONTHS, Effect, Proposed, effect
from projections.differences.following import Stored
from projections.facts.in_force import Facts
from projections.facts.wording import fact_label, values_of


class WhatIf:
    """A batch beside the facts on record. Nothing is recorded until `append_to` is called."""

    def __init__(self, context: Context, before: Facts, batch: Batch) -> None:
        self._source = context.source
        self.before = before
        self._answers = batch.answers
        self.comparison = find_changes(before, batch)
        self.changes = self.comparison.changes
        self.events = [change.event for change in self.changes]
        self._timeline = Proposed(context.source, before.position, self.events)

    @cached_property
    def after(self) -> Facts:
        return Facts(self._timeline.reader(self._timeline.end), self.before.engine)

    def in_words(self) -> list[Text]:
        return [line for change in self.changes for line in change.corrections or [_as_new(change)]]

    def effect(
        self, within: Span | None = None, most_months: int | None = MOST_MONTHS, stored: Stored | None = None
    ) -> Effect:
        """On the charges of each month that has meter readings, or would then have them."""
        newly_metered = {event.market_days().first for event in self.events if event.stream_kind() == MeterRead.KIND}
        months = {Span.month_of(day) for day in (*self._source.days_with(MeterRead.KIND), *newly_metered)}
        if within is not None:
            months = set(filter(within.overlaps, months))
        return effect(self._timeline, months, most_months, stored)

    def append_to(self, writer: Writer) -> None:
        writer.append_sourced((change.event, change.source, bool(change.corrections)) for change in self.changes)
        for answer in self._answers if self.changes else ():  # an import with nothing new leaves the position alone
            writer.append(answer)


def admit(context: Context, before: Facts, batch: Batch) -> WhatIf:
    """Refuses a batch that could not be recorded."""
    what_if = WhatIf(context, before, batch)
    problems = (
        what_if.comparison.problems
        or inconsistencies(what_if.after, what_if.changes)
        or list(barred_problems(before, what_if.after, what_if.changes))
        or list(register_problems(before, what_if.after, batch))
    )
    if problems:
        raise Refusal(Message("import.refused", "Nothing was recorded. Mend these and import again:"), problems)
    return what_if


def _as_new(change: Change) -> Message:
    return Message(
        "import.new_fact", "{fact}: {values} (new)", fact=fact_label(change.event), values=values_of(change.event)
    )
