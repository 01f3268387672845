"""Accepts, signs or objects to the last edition of a published record."""

from collections.abc import Callable
from datetime import date
from typing import Any, NamedTuple

from domain.errors import IllegalMove, NotFound, Refusal
from domain.facts.values import one_line
from domain.messages import Action, Message, Option, label
from domain.oversight.reports import ReportPublished
from domain.oversight.signed_records import ANSWERS, RecordAccepted, RecordObjectedTo
from domain.procedure.dates import require_in_order, require_within_a_year
from domain.statements import SIGNED_PURPOSE
from ledger.access.signing import sign
from ledger.billing.procedure import step_day
from ledger.context import Context
from ledger.issuing.statements import with_signature
from ledger.oversight.reports import Wanted, editions
from projections.facts.in_force import Facts
from projections.statements.life_cycles import participant_of

Answer = RecordAccepted | RecordObjectedTo
_ACCEPTED = Message("record.accepted_already", "{record} was accepted already, on {on}.")


class RecordStanding(NamedTuple):
    wanted: Wanted
    edition: ReportPublished
    answers: list[Answer]  # to this edition's figures


def standing(facts: Facts, wanted: Wanted) -> RecordStanding:
    if not (published := editions(facts, wanted)):
        unpublished = Message("record.unpublished", "{record} has not been published. The operator must {publish} it.")
        raise NotFound(unpublished.filled(record=wanted.name, publish=Action("publish")))
    edition = published[-1]
    answers = (found.event for found in facts.reader.streams(ANSWERS, [edition.key()]))
    return RecordStanding(wanted, edition, [each for each in answers if each.figures_digest == edition.digest])


def accept(
    context: Context, wanted: Wanted, on: date | None, signature: str, private_key: bytes | None, passphrase: str
) -> RecordStanding:
    """An acceptance that was given without the key may be signed later."""

    def answer(facts: Facts, last: Answer | None, fields: dict[str, Any]) -> Answer:
        signing = bool(signature) or private_key is not None
        if isinstance(last, RecordAccepted) and (last.signature or not signing):
            raise IllegalMove(_ACCEPTED.filled(record=wanted.name, on=last.on))
        accepted = RecordAccepted(**fields)
        if private_key is not None:
            signed = sign(private_key, SIGNED_PURPOSE, accepted.signed_text(), passphrase)
            return with_signature(facts, accepted, signed.signature)
        return with_signature(facts, accepted, signature) if signing else accepted

    return _answer(context, wanted, on, answer)


def object_to(context: Context, wanted: Wanted, on: date | None, reason: str) -> RecordStanding:
    if not (reason := one_line(reason, label("The reason"))):
        raise Refusal(Message("argument.missing", "Give {option}.", option=Option("reason")))

    def answer(facts: Facts, last: Answer | None, fields: dict[str, Any]) -> Answer:
        if isinstance(last, RecordAccepted):
            raise IllegalMove(_ACCEPTED.filled(record=wanted.name, on=last.on))
        return RecordObjectedTo(**fields, reason=reason)

    return _answer(context, wanted, on, answer)


def _answer(
    context: Context, wanted: Wanted, on: date | None, answer: Callable[[Facts, Answer | None, dict[str, Any]], Answer]
) -> RecordStanding:
    on = step_day(context, on)
    require_within_a_year(on, context.today)
    with context.writing() as writer:
        facts = context.facts(writer.base.position)
        _, edition, answers = standing(facts, wanted)
        require_in_order(on, [edition.on, *(each.on for each in answers)], wanted.name)
        fields = {"report": wanted.kind, "span": edition.span, "party": wanted.party, "on": on}
        fields |= {"participant": participant_of(facts, wanted.party, wanted.span), "figures_digest": edition.digest}
        writer.append(answer(facts, answers[-1] if answers else None, fields))
    return standing(context.facts(writer.head.position), wanted)
