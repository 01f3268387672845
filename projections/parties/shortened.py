"""A correction that shortens a contract's life rewrites its past, when a change of terms was probably meant."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date

from domain.errors import DamagedLedger, Refusal, StoreFailure
from domain.event import Event
from domain.facts.direct_purchase import ForwardContractSigned
from domain.market_time import ONE_DAY, Span
from domain.messages import Message, joined
from projections.facts.in_force import Facts
from projections.findings import Findings
from projections.parties.earnings import settled_days

MOST_DAYS_PRICED = 400

_TAKES_AWAY = Message("contract.shortened", "This correction takes {days} out of contract {contract}.")
_FROM_ON = Message("contract.from_on", "every day from {day}")
_WORTH = Message(
    "contract.shortened_worth", "Its rc on the {count:day|days} of them that were priced was {amount:,} đồng."
)
_UNPRICED = Message(
    "contract.shortened_unpriced", "None of those days can be settled yet, so their worth is not known."
)
_INSTEAD = Message(
    "contract.amend_instead",
    "To change its terms from a date and keep its past, leave its row as it was, and record the parameter share or "
    "strike_price with the contract as its subject.",
)


def shortened_contracts(before: Facts, events: Iterable[Event], metered_days: Sequence[date]) -> Iterator[Message]:
    """`metered_days` are those with any meter reading, in order."""
    corrected = [event for event in events if isinstance(event, ForwardContractSigned)]
    on_record = {old.contract: old for old in before.records(ForwardContractSigned)} if corrected else {}
    for new in corrected:
        old = on_record.get(new.contract)
        if old and (lost := _days_lost(old.validity(), new.validity())):
            named = [
                span if old.valid_to or span.last < old.validity().last else _FROM_ON.filled(day=span.first)
                for span in lost
            ]
            days = [day for day in metered_days if any(day in span for span in lost)]
            worth = _worth(before, new.contract, days[-MOST_DAYS_PRICED:])
            yield joined([_TAKES_AWAY.filled(days=named, contract=new.contract), worth, _INSTEAD])


def _days_lost(old: Span, new: Span) -> list[Span]:
    lost = []
    if old.first < new.first:
        lost.append(Span(old.first, min(old.last, new.first - ONE_DAY)))
    if new.last < old.last:
        lost.append(Span(max(old.first, new.last + ONE_DAY), old.last))
    return lost


def _worth(facts: Facts, contract: str, days: Sequence[date]) -> Message:
    try:
        settled = settled_days(facts, days, Findings())
    except (DamagedLedger, StoreFailure):
        raise
    except Refusal:
        return _UNPRICED
    amounts = [day.contracts[contract].rc for day in settled if contract in day.contracts]
    return _WORTH.filled(count=len(amounts), amount=sum(amounts)) if amounts else _UNPRICED
