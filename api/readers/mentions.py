"""Looks through files before anything is registered, for the plants, units and meters that they name."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from api.readers.importing import Import, Uploads
from api.readers.intake import Intake, Mention, MentionKind
from api.readers.options import NO_OPTIONS, ReadOptions
from api.readers.questions import Question
from api.readers.register import Known, Register
from domain.exact import MILLI, plain
from domain.facts.fact import Fact, Sheet
from domain.facts.registry import MeterRegistered, PlantRegistered, UnitRegistered
from domain.market_time import Span
from domain.messages import Text

_KINDS: tuple[MentionKind, ...] = ("plant", "unit", "meter")
_OTHERS: tuple[MentionKind, ...] = ("contract", "buyer")  # only where a column takes none of those


@dataclass(frozen=True)
class Mentioned:
    name: str  # as the files write it
    id: str  # empty unless it is on record, or these files register it
    plant: str = ""  # a unit's, as the files write it, if they do
    highest_mw: Decimal | None = None  # that a dispatch log orders for a unit


@dataclass(frozen=True)
class Mentions:
    plants: list[Mentioned]
    units: list[Mentioned]
    meters: list[Mentioned]
    contracts: list[Mentioned]  # of direct purchase
    buyers: list[Mentioned]  # to whom quantities are published
    days: Span | None  # from the first day with values to the last
    questions: list[Question]
    problems: list[Text]  # the questions' too, but not that something is unregistered
    register: Register  # as it would stand after these files


def mentions_in(uploads: Uploads, known: Known, options: ReadOptions = NO_OPTIONS) -> Mentions:
    """Records nothing. A file that cannot be read gives problems, and the others are still looked through."""
    found = Import(known, options)
    found.read_files(found.gathering().from_uploads(uploads))
    problems = found.every_problem()
    register = found.finish_waiting()
    highest_kw: dict[Mention, int] = {}
    for mention, kw in (each for intake in found.intakes for each in _mentions(intake)):
        highest_kw[mention] = max(kw, highest_kw.get(mention, 0))
        if mention.plant:
            highest_kw.setdefault(Mention("plant", mention.plant), 0)
    by_kind: dict[str, list[Mentioned]] = {kind: [] for kind in (*_KINDS, *_OTHERS)}
    for mention, kw in sorted(highest_kw.items()):
        highest_mw = Decimal(plain(kw, MILLI)) if kw else None
        by_kind[mention.kind].append(Mentioned(mention.name, _id_of(mention, register), mention.plant, highest_mw))
    days = [day for intake in found.intakes for day in _days(intake)]
    return Mentions(
        plants=by_kind["plant"],
        units=by_kind["unit"],
        meters=by_kind["meter"],
        contracts=by_kind["contract"],
        buyers=by_kind["buyer"],
        days=Span(min(days), max(days)) if days else None,
        questions=list(dict.fromkeys(found.every_question())),
        problems=problems,
        register=register,
    )


def _mentions(intake: Intake) -> Iterator[tuple[Mention, int]]:
    """Each with the kW that it was ordered to, if any."""
    yield from ((mention, 0) for mention in intake.mentions)
    yield from ((Mention("unit", order.unit, order.plant), order.target_kw or 0) for order in intake.orders)
    for entry in intake.entries:
        if isinstance(entry.fact, Fact):
            yield from ((mention, 0) for mention in _named_in(entry.fact))


def _named_in(fact: Fact) -> Iterator[Mention]:
    match fact:
        case PlantRegistered():
            yield Mention("plant", fact.plant)
        case UnitRegistered():
            yield Mention("unit", fact.unit, fact.plant)
        case MeterRegistered():
            yield Mention("meter", fact.meter)
    for field, kinds in fact.REFERS.items():
        # A column that takes a plant or a unit alike does not tell which it names.
        possible = [kind for kind in _KINDS if kind in kinds] or [kind for kind in _OTHERS if kinds == (kind,)]
        if len(possible) == 1 and (name := getattr(fact, field)):
            yield Mention(possible[0], name)


def _id_of(mention: Mention, register: Register) -> str:
    if mention.kind == "plant":
        ids = register.plants_named(mention.name)
    elif mention.plant:
        plants = register.plants_named(mention.plant)
        ids = [unit for plant in plants for unit in register.units_named(mention.name, plant)]
    else:
        ids = list(register.ids([mention.kind]) & {mention.name})
    return ids[0] if len(ids) == 1 else ""


def _days(intake: Intake) -> Iterator[date]:
    yield from (order.day for order in intake.orders if order.day)
    yield from (entry.fact.day for entry in intake.entries if isinstance(entry.fact, Sheet))
