"""What a clerk should know about facts that are admitted all the same."""

from collections.abc import Iterator, Sequence
from datetime import date

from domain.facts.bids import BidSubmitted
from domain.facts.operations import OperatingEventLogged
from domain.messages import Message
from domain.rules import bids
from domain.rules.offers import Offers
from projections.admission.changes import Change
from projections.admission.registers import thousandth_notices
from projections.facts.in_force import Facts
from projections.facts.registry import Registry
from projections.findings import Findings
from projections.operations.fault_stops import fault_stop_warnings
from projections.settlement.operating_events import EventLog
from projections.settlement.submissions import Submissions


def notices_of(after: Facts, changes: Sequence[Change]) -> Iterator[Message]:
    yield from thousandth_notices(after, changes)
    yield from _doubtful_stops(after, changes)
    yield from _invalid_bids(after, [change.event for change in changes if isinstance(change.event, BidSubmitted)])


def _doubtful_stops(after: Facts, changes: Sequence[Change]) -> Iterator[Message]:
    events = [change.event for change in changes if isinstance(change.event, OperatingEventLogged)]
    if not_withdrawn := [event for event in events if event.status != "withdrawn"]:
        registry = Registry(after)
        for event in not_withdrawn:
            yield from fault_stop_warnings(after, registry, event)


def _invalid_bids(after: Facts, sheets: list[BidSubmitted]) -> list[Message]:
    """An invalid bid is still a fact: it is recorded, reported and not used."""
    by_day: dict[date, list[BidSubmitted]] = {}
    for sheet in sheets:
        by_day.setdefault(sheet.day, []).append(sheet)
    if not by_day:
        return []
    registry = Registry(after)
    found = Findings()
    submissions = Submissions(after, registry, EventLog(after))
    for day, own in by_day.items():
        if trading_day := registry.trading_day(day):
            units = [sheet.subject for sheet in own]
            starting = submissions.under(trading_day, units, "startup", "shutdown")
            offers = Offers.of(own, trading_day.periods)
            for cause, where in bids.faults(offers, submissions.bidders(day, units), trading_day, starting).items():
                invalid = Message(
                    "bid.invalid_on_import", "A bid is invalid and will not be used, because {cause}", cause=cause
                )
                found.flag(invalid, units, day, where)
    return found.messages()
