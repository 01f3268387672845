"""What an audience is told of how facts came to be recorded.

A reason and a file's name are free text, which may speak of any fact that came with them. So they are shown only to an
audience that may see every fact of the transaction.
"""

import re
from bisect import bisect_right
from collections.abc import Iterator
from typing import Any, NamedTuple, Protocol

from domain.access import RequestCarriedOut
from domain.billing.confirmation_steps import ConfirmationStep
from domain.billing.dispute_steps import DisputeResolved, DisputeStep
from domain.event import Event, Recorded, Source, Stamp
from domain.file_answers import FileQuestionAnswered
from projections.access.audiences import PUBLISHED, Audience

_ONLY_ACCOMPANY_FACTS = (ConfirmationStep.KIND, DisputeStep.KIND, RequestCarriedOut.KIND, FileQuestionAnswered.KIND)


class Heading(Protocol):
    @property
    def position(self) -> int: ...

    @property
    def kind(self) -> str: ...

    @property
    def subject(self) -> str: ...


class Log(Protocol):
    def event(self, position: int) -> Recorded[Any]: ...

    def headers(self, first: int, last: int) -> Iterator[Heading]: ...


class _Transaction(NamedTuple):
    last: int
    is_open: bool
    stored_reason: str
    reason: str  # as the audience is told it


class Stamps:
    def __init__(self, log: Log, head: int, audience: Audience) -> None:
        self._log = log
        self._head = head
        self.audience = audience
        self._transactions: dict[int, _Transaction] = {}

    def shown(self, found: Recorded[Any]) -> Recorded[Any]:
        stamp = found.stamp
        if not (stamp.reason or stamp.source):
            return found
        transaction = self._transaction(stamp)
        if transaction.is_open:
            return found
        source = _telling_nothing(stamp.source, found.event.stream_kind())
        narrowed = stamp.model_copy(update={"reason": transaction.reason, "source": source})
        return Recorded(found.position, found.event, narrowed.model_dump_json().encode())

    def event(self, position: int) -> Recorded[Any]:
        return self.shown(self._log.event(position))

    def events_seen(self, first: int, last: int) -> Iterator[Event]:
        likely = (each for each in self._log.headers(first, last) if self.audience.might_see(each.kind, each.subject))
        return filter(self.audience.sees, (self._log.event(each.position).event for each in likely))

    def reason_between(self, first: int, last: int, reasons: str) -> str:
        """`reasons` joins those of some of the transactions between two positions. Gives the part that may be told."""
        told = []
        position = max(first, 1)
        while reasons and position <= last:
            transaction = self._transaction(self._log.event(position).stamp)
            if transaction.reason and transaction.stored_reason in reasons:
                told.append(transaction.reason)
            position = max(position, transaction.last) + 1
        return "; ".join(dict.fromkeys(told))

    def _transaction(self, stamp: Stamp) -> _Transaction:
        if stamp.batch not in self._transactions:
            self._transactions[stamp.batch] = self._read_transaction(stamp)
        return self._transactions[stamp.batch]

    def _read_transaction(self, stamp: Stamp) -> _Transaction:
        first = stamp.batch
        later = range(first + 1, self._head + 1)
        last = first + bisect_right(later, first, key=lambda position: self._log.event(position).stamp.batch)
        opening = self._log.event(first).event
        if isinstance(opening, DisputeResolved):
            # Its stored reason may quote the claim, and its file is the claimant's.
            is_open = self.audience.is_in_dispute(opening.dispute) and self._sees_all(first, last)
            otherwise = f"Dispute {opening.dispute} {opening.outcome.replace('_', ' ')}"
        else:
            is_open = self._sees_all(first, last)
            otherwise = ""
        return _Transaction(last, is_open, stamp.reason, stamp.reason if is_open else otherwise)

    def _sees_all(self, first: int, last: int) -> bool:
        return all(
            self.audience.might_see(header.kind, header.subject)
            and self.audience.sees(self._log.event(header.position).event)
            for header in self._log.headers(first, last)
            if header.kind not in PUBLISHED and header.kind not in _ONLY_ACCOMPANY_FACTS
        )


def _is_named_after(file: str, table: str) -> bool:
    return re.fullmatch(re.escape(table) + r"(\.[^./\\]+)?", file) is not None


def _telling_nothing(source: Source | None, table: str) -> Source | None:
    """A file that is named after its table says no more than the fact does, so its name and rows stay."""
    if source is None or source.sheet not in ("", table) or not _is_named_after(source.file, table):
        return None
    return source.model_copy(update={"digest": ""})
