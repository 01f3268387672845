"""Sets the documents on record against those that a replay gives."""

from collections.abc import Iterator, Sequence
from typing import Any

from domain.event import Recorded
from domain.invoices import Document, InvoiceIssued
from projections.findings import some_of
from projections.replay.results import Fault


def title(document: Document) -> str:
    if isinstance(document, InvoiceIssued):
        return f"invoice {document.number}"
    return f"the statement of {document.month}"


def seal_faults(recorded: Recorded[Document], head_hash: str) -> Iterator[Fault]:
    document, name = recorded.event, title(recorded.event)
    if document.digest != document.content_digest():
        yield Fault(recorded.position, "document", f"{name} does not match its digest: it was altered")
    if recorded.stamp.batch != document.position + 1:
        message = f"{name} names position {document.position}, but was issued at {recorded.stamp.batch - 1}"
        yield Fault(recorded.position, "document", message)
    elif document.head_hash != head_hash:
        message = f"{name} was issued on another chain: an event at or before position {document.position} has changed"
        yield Fault(recorded.position, "document", message)


def replay_faults(on_record: Sequence[Recorded[Document]], replayed: Sequence[Document]) -> Iterator[Fault]:
    expected = {_place(document): document for document in replayed}
    for recorded in on_record:
        name = title(recorded.event)
        if (document := expected.pop(_place(recorded.event), None)) is None:
            yield Fault(recorded.position, "replay", f"{name} is on record, but the replay gives no such document")
        elif differing := list(_differences(_fields(recorded.event), _fields(document))):
            yield Fault(recorded.position, "replay", f"{name} differs from its replay: {some_of(differing)}")
    for document in expected.values():
        message = f"the replay also gives {title(document)}, which is not on record with the documents issued here"
        yield Fault(on_record[-1].position, "replay", message)


def _place(document: Document) -> object:
    return document.account if isinstance(document, InvoiceIssued) else document.KIND


def _fields(document: Document) -> dict[str, Any]:
    fields = document.model_dump(exclude={"digest", "head_hash", "causes"})  # each has a check of its own
    return {f"line {line}": amount for line, amount in fields.pop("lines", {}).items()} | fields


def _differences(on_record: dict[str, Any], replayed: dict[str, Any]) -> Iterator[str]:
    for name in on_record | replayed:
        if (stored := on_record.get(name, 0)) == (fresh := replayed.get(name, 0)):
            continue
        if name == "results_digest":
            yield "some period's figures are not those issued"
        else:
            yield f"{name} is {_shown(stored)} and replays as {_shown(fresh)}"


def _shown(value: object) -> str:
    if isinstance(value, tuple):
        return f"({some_of(value, 3)})"
    return f"{value:,}" if type(value) is int else str(value)
