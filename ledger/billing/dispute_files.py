"""Keeps a dispute's evidence and proposed facts in events, so that they travel with every copy of the ledger."""

import hashlib
import re
from base64 import b64decode, b64encode
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import date

from domain.billing.dispute_steps import CorrectionsProposed, DisputeStep, EvidenceFile, EvidenceStored, FactProposed
from domain.billing.disputes import Dispute
from domain.errors import DamagedLedger
from domain.event import Event
from domain.facts.fact import Batch, Entry, Fact, FactRetracted
from domain.facts.values import one_line
from domain.messages import Action, Message, label
from ledger.store.mapper import decode, topic_of
from projections.admission import Change
from projections.facts.in_force import Facts


def attached(facts: Facts, dispute: Dispute, files: Iterable[EvidenceFile], on: date, by: str) -> list[Event]:
    """A file that the dispute already holds under that name adds nothing."""
    events: list[Event] = []
    stored: set[str] = set()
    for file in files:
        name = one_line(re.split(r"[/\\]", file.name)[-1], label("A file's name")) or "evidence"
        digest = hashlib.sha256(file.content).hexdigest()
        step = dispute.attach(on, by, name, digest, len(file.content))
        if any((held.name, held.digest) == (name, digest) for held in dispute.evidence):
            continue
        if digest not in stored and not facts.reader.streams(EvidenceStored.KIND, [digest]):
            events.append(
                EvidenceStored(month=step.month, on=on, digest=digest, base64=b64encode(file.content).decode())
            )
        stored.add(digest)
        events.append(step)
        dispute = replace(dispute, later=(*dispute.later, step))
    return events


def evidence_bytes(facts: Facts, digest: str) -> bytes:
    for recorded in facts.reader.streams(EvidenceStored.KIND, [digest]):
        try:
            if hashlib.sha256(content := b64decode(recorded.event.base64)).hexdigest() == digest:
                return content
        except ValueError:
            break
    damaged = Message(
        "evidence.damaged", "The evidence file {digest} is missing or does not match its digest. Run {action}."
    )
    raise DamagedLedger(damaged.filled(digest=digest, action=Action("audit")))


def proposed(step: CorrectionsProposed, changes: Sequence[Change]) -> list[DisputeStep | FactProposed]:
    """Only what differs from the record is held, so upholding cannot undo other corrections made meanwhile."""
    shared = {"month": step.month, "on": step.on, "dispute": step.dispute, "proposal": step.proposal}
    held = (
        {"topic": topic_of(type(change.event)), "content": change.event.model_dump_json(), "source": change.source}
        for change in changes
    )
    return [step, *(FactProposed.model_validate(shared | fact) for fact in held)]


def proposal_of(facts: Facts, version: CorrectionsProposed | None) -> Batch:
    batch = Batch()
    if version:
        for recorded in facts.reader.streams(FactProposed.KIND, [f"{version.dispute}|{version.proposal}"]):
            held: FactProposed = recorded.event
            fact = decode(recorded.position, held.topic, b"\n\n\n" + held.content.encode()).event
            if not isinstance(fact, Fact | FactRetracted):
                damaged = Message(
                    "proposal.damaged", "The proposal at position {position} holds no fact. Run {action}."
                )
                raise DamagedLedger(damaged.filled(position=recorded.position, action=Action("audit")))
            batch.entries.append(Entry(fact, held.source))
    return batch
