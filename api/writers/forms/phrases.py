"""The wording that several forms share."""

from collections.abc import Iterable
from datetime import date

from api.language.names import name_of
from api.layouts.forms import heads
from api.layouts.forms.editions import Reserve, forms_under
from api.layouts.forms.fields import MONEY, in_unit
from api.writers.documents.model import Fact, Signature
from domain.market_time import Span
from domain.messages import Message, Text, joined, label
from projections.facts.registry import Registry
from projections.statements.statement import Statement

MASTHEAD = ("CỘNG HÒA XÃ HỘI CHỦ NGHĨA VIỆT NAM", "Độc lập - Tự do - Hạnh phúc")
NUMBER = label("No.")
TABLE = label("Table {number}")
OPERATOR = label("SYSTEM AND MARKET OPERATOR")
GENERATOR = label("GENERATOR")
PLACE_AND_DATE = label("……………, on ……………………")
_SIGN_HERE = label("(Signature and seal)")
_RULEBOOK = label("Rulebook")
_INTERPRETATIONS = label("Interpretations other than the default")


def captioned(number: int, title: Text) -> Message:
    return joined([TABLE.filled(number=number), title], ". ")


def in_dong(name: Text) -> Message:
    """The heading of a column of money."""
    return in_unit(name_of(name) if isinstance(name, str) else name, MONEY)


def reserves_of(statement: Statement) -> list[Reserve]:
    """Spinning reserve before 2019, and frequency control since. A span may hold days of both."""
    reserves = (forms_under(statement.registry.rulebook(day).name).reserve for day in statement.span)
    return list({reserve.line.column: reserve for reserve in reserves}.values())


def span_text(span: Span) -> Message:
    if span.is_month:
        return Message("document.named_month", "{month}", month=span)
    if len(span) == 1:
        return joined([span.first])
    return Message("document.days", "{first} to {last}", first=span.first, last=span.last)


def span_fact(span: Span) -> Fact:
    return heads.TRADING_DAY if len(span) == 1 else heads.SETTLEMENT_PERIOD, span_text(span)


def with_id(name: str, identifier: str) -> str:
    return identifier if name in ("", identifier) else f"{name} ({identifier})"


def party_name(registry: Registry, participant: str) -> str:
    known = registry.participants.get(participant)
    return with_id(known.name if known else "", participant)


def plant_and_owner(registry: Registry, plant: str, day: date) -> tuple[str, str]:
    known = registry.plants.nearest(plant, day)
    return with_id(known.name, plant), party_name(registry, known.owner)


def signature(role: Text, name: str = "") -> Signature:
    return Signature(role, _SIGN_HERE, name)


def provenance(position: int, head_hash: str, digest: str, rulebooks: Iterable[str]) -> list[Fact]:
    facts: list[Fact] = [
        (heads.POSITION, str(position)),
        (heads.HASH, head_hash),
        (heads.DIGEST, digest),
        (_RULEBOOK, ", ".join(rulebooks)),
    ]
    return [(name, value) for name, value in facts if value]


def worked_under(engine: int, interpretations: Iterable[str]) -> list[Fact]:
    facts: list[Fact] = [(heads.ENGINE, str(engine)), (_INTERPRETATIONS, "; ".join(interpretations))]
    return [(name, value) for name, value in facts if value]


def footer(about: Iterable[Text], position: int, digest: str) -> Message:
    return joined([*about, joined([heads.POSITION, str(position)]), digest[:16]], " · ")
