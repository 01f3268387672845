"""Replays the causes of adjustments. Their amounts are compared, and their words are not."""

from collections.abc import Iterator, Sequence
from functools import cache

from domain.engines import EngineVersion
from domain.event import Recorded
from domain.invoices import Cause, Charges, InvoiceIssued
from domain.messages import Message
from projections.dependencies.timeline import Timeline
from projections.differences.following import Follower
from projections.differences.rules import Corrected
from projections.replay.comparing import title
from projections.replay.results import Fault
from projections.settlement.span import Settlement

_RULES = Message("audit.cause_rules", "the corrected rule {rules}")
_POSITIONS = Message("audit.cause_positions", "positions {first} to {last}")
_CAUSE_DIFFERS = Message("audit.cause_differs", "{invoice} puts {amount:,} down to {cause}, and the replay does not")
_CAUSES_UNEVEN = Message("audit.causes_uneven", "the causes of {invoice} do not sum to its net amount")


class CauseReplay:
    """From one issue of a month to the next."""

    def __init__(self, timeline: Timeline, earlier: Follower, engine: EngineVersion, after: Settlement) -> None:
        """`earlier` stands at the earlier issue, under its version. `after` was settled under `engine`."""
        self._timeline = timeline
        self._earlier = earlier
        self._since = earlier.facts.position
        self._engine = engine
        self._after = after
        self._corrected = cache(lambda position: Corrected(timeline.reader(position), after.span, engine))

    def faults(self, invoices: Sequence[Recorded[InvoiceIssued]]) -> Iterator[Fault]:
        causes = [cause for recorded in invoices for cause in recorded.event.causes]
        charges = self._charges_along(causes) if causes else {}
        for recorded in invoices:
            invoice = recorded.event
            for cause in invoice.causes:
                if cause.rules:
                    states = self._around_rules(cause)
                    named = _RULES.filled(rules=cause.rules)
                else:
                    states = [charges.get(cause.first_position - 1), charges.get(cause.last_position)]
                    named = _POSITIONS.filled(first=cause.first_position, last=cause.last_position)
                nets = [sum(state.get(invoice.account, {}).values()) for state in states if state is not None]
                if len(nets) != 2 or nets[1] - nets[0] != cause.amount:
                    message = _CAUSE_DIFFERS.filled(invoice=title(invoice), amount=cause.amount, cause=named)
                    yield Fault(recorded.position, "replay", message)
            if invoice.causes and sum(cause.amount for cause in invoice.causes) != invoice.net:
                yield Fault(recorded.position, "replay", _CAUSES_UNEVEN.filled(invoice=title(invoice)))

    def _charges_along(self, causes: Sequence[Cause]) -> dict[int, Charges]:
        """Just before each transaction, and at its end."""
        edges = {
            edge for cause in causes if not cause.rules for edge in (cause.first_position - 1, cause.last_position)
        }
        if not edges:
            return {}
        follower = self._follower()
        charges: dict[int, Charges] = {}
        latest = follower.settlement().charges
        for position in sorted(edge for edge in edges if self._since <= edge <= self._after.position):
            if position == self._after.position and follower.facts.engine is self._engine:
                latest = self._after.charges
            elif follower.move_to(position):
                latest = follower.settlement().charges
            charges[position] = latest
        return charges

    def _follower(self) -> Follower:
        """The facts were followed under the later version, unless it could not settle those of the earlier issue."""
        if self._earlier.facts.engine is self._engine:
            return self._earlier
        later = Follower(self._timeline, self._after.span, self._since, self._engine)
        return later if later.settlement_if_any() else self._earlier

    def _around_rules(self, cause: Cause) -> list[Charges | None]:
        names = [correction.name for correction in self._engine.corrections]
        if cause.rules[0] not in names or cause.last_position not in (self._since, self._after.position):
            return []
        first = names.index(cause.rules[0])
        last = first + len(cause.rules)
        if tuple(names[first:last]) != cause.rules:
            return []
        settlements = (self._corrected(cause.last_position).with_first(count) for count in (first, last))
        return [settlement.charges if settlement else None for settlement in settlements]
