"""Says on a statement whether it is a draft, preliminary or final, and what the party answered."""

from api.language.names import STATUSES
from api.layouts.forms import heads
from api.writers.documents.model import Fact
from domain.messages import Message, label
from domain.statements import Edition, StatementAccepted, StatementObjectedTo
from projections.statements.publication import Publication


def _edition(edition: Edition) -> Message:
    return label(
        "{stage}, revision {revision}, of {on}", stage=STATUSES[edition.stage], revision=edition.revision, on=edition.on
    )


def _answer(answer: StatementAccepted | StatementObjectedTo) -> Message:
    if isinstance(answer, StatementObjectedTo):
        return label("Objected to on {on}: {reason}", on=answer.on, reason=answer.reason)
    if answer.signature:
        return label("Accepted and signed on {on}", on=answer.on)
    return label("Accepted on {on}", on=answer.on)


def publication_facts(publication: Publication) -> list[Fact]:
    status = _edition(publication.edition) if publication.edition and publication.current else STATUSES["draft"]
    facts: list[Fact] = [(label("Status"), status)]
    if publication.answer:
        facts.append((label("The party's answer"), _answer(publication.answer)))
    return facts


def signature_facts(publication: Publication) -> list[Fact]:
    if not isinstance(answer := publication.answer, StatementAccepted) or not answer.signature:
        return []
    in_two_lines = f"{answer.signature[:64]}\n{answer.signature[64:]}"
    return [(heads.PUBLIC_KEY, answer.public_key), (heads.SIGNATURE, in_two_lines)]


def publication_notices(publication: Publication) -> list[Message]:
    if publication.edition is None or publication.current:
        return []
    changed = Message(
        "statement.changed_since_published",
        "The figures have changed since it was published ({edition}). To print that one, ask for it "
        "as of position {position}.",
    )
    edition = publication.edition
    return [changed.filled(edition=_edition(edition), position=edition.recorded_at)]
