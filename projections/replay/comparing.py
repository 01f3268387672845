"""Sets the documents on record against those that a replay gives."""

from collections.abc import Iterator, Sequence
from typing import Any

from domain.event import Recorded
from domain.invoices import Document, InvoiceIssued
from domain.messages import Message, Text, joined, some_of
from projections.replay.results import Fault

_ALTERED = Message("audit.document_altered", "{document} does not match its digest: it was altered")
_MISPLACED = Message("audit.document_misplaced", "{document} names position {named}, but was issued at {actual}")
_OTHER_CHAIN = Message(
    "audit.issued_on_another_chain",
    "{document} was issued on another chain: an event at or before position {position} has changed",
)
_NOT_IN_REPLAY = Message("audit.not_in_replay", "{document} is on record, but the replay gives no such document")
_DIFFERS = Message("audit.document_differs", "{document} differs from its replay: {fields}")
_NOT_ON_RECORD = Message(
    "audit.not_on_record", "the replay also gives {document}, which is not on record with the documents issued here"
)
_FIELD_DIFFERS = Message("audit.field_differs", "{field} is {stored:,} and replays as {fresh:,}")


def title(document: Document) -> Message:
    if isinstance(document, InvoiceIssued):
        return Message("audit.invoice", "invoice {number}", number=document.number)
    return Message("audit.month_statement", "the statement of {month}", month=document.month)


def seal_faults(recorded: Recorded[Document], head_hash: str) -> Iterator[Fault]:
    document = recorded.event
    name = title(recorded.event)
    if document.digest != document.content_digest():
        yield Fault(recorded.position, "document", _ALTERED.filled(document=name))
    if recorded.stamp.batch != document.position + 1:
        message = _MISPLACED.filled(document=name, named=document.position, actual=recorded.stamp.batch - 1)
        yield Fault(recorded.position, "document", message)
    elif document.head_hash != head_hash:
        message = _OTHER_CHAIN.filled(document=name, position=document.position)
        yield Fault(recorded.position, "document", message)


def replay_faults(on_record: Sequence[Recorded[Document]], replayed: Sequence[Document]) -> Iterator[Fault]:
    expected = {_place(document): document for document in replayed}
    for recorded in on_record:
        name = title(recorded.event)
        if (document := expected.pop(_place(recorded.event), None)) is None:
            yield Fault(recorded.position, "replay", _NOT_IN_REPLAY.filled(document=name))
        elif differing := list(_differences(_fields(recorded.event), _fields(document))):
            yield Fault(recorded.position, "replay", _DIFFERS.filled(document=name, fields=some_of(differing)))
    for document in expected.values():
        message = _NOT_ON_RECORD.filled(document=title(document))
        yield Fault(on_record[-1].position, "replay", message)


def _place(document: Document) -> object:
    return document.account if isinstance(document, InvoiceIssued) else document.KIND


def _fields(document: Document) -> dict[Text, Any]:
    fields = document.model_dump(exclude={"digest", "head_hash", "causes"})  # each has a check of its own
    lines = {
        Message("audit.line", "line {line}", line=line): amount for line, amount in fields.pop("lines", {}).items()
    }
    return dict([*lines.items(), *fields.items()])


def _differences(on_record: dict[Text, Any], replayed: dict[Text, Any]) -> Iterator[Message]:
    for name in on_record | replayed:
        if (stored := on_record.get(name, 0)) == (fresh := replayed.get(name, 0)):
            continue
        if name == "results_digest":
            yield Message("audit.figures_differ", "some period's figures are not those issued")
        else:
            yield _FIELD_DIFFERS.filled(field=name, stored=_shown(stored), fresh=_shown(fresh))


def _shown(value: object) -> object:
    if isinstance(value, tuple):
        return joined(["(", some_of([*map(str, value)], 3), ")"], "")
    return value if type(value) is int else str(value)
