"""The one answer to "whose is this, on that day?"."""

from collections.abc import Iterator
from datetime import date
from functools import cached_property

from domain.catalogue import TABLES
from domain.event import Event
from domain.facts.direct_purchase import ForwardContractSigned, PrivateWireAgreed
from domain.facts.fact import Fact, FactRetracted, Record
from domain.facts.registry import PlantRegistered
from domain.market_time import FIRST_DAY, LAST_DAY, ONE_DAY, Span
from projections.facts.in_force import Facts
from projections.facts.registry import Registry

SUBJECT_KINDS = ("plant", "unit", "meter", "contract", "wire", "buyer")
_NOT_A_PARTY_TO_IT = ("backs_up", "surplus_buyer", "downstream")
Series = tuple[object, ...]  # a key without its `valid_from`


class Ownership:
    """A party is a participant, or a plant or forward contract that stands for itself whoever owns it.

    `what` is `plant`, `unit`, `meter`, `contract`, `wire` or a participant's role.
    """

    def __init__(self, facts: Facts) -> None:
        self.facts = facts
        self.registry = Registry(facts)
        self._starts: dict[str, dict[Series, list[date]]] = {}

    @cached_property
    def contracts(self) -> dict[str, ForwardContractSigned]:
        return {contract.contract: contract for contract in self.facts.records(ForwardContractSigned)}

    @cached_property
    def wires(self) -> dict[str, PrivateWireAgreed]:
        return {wire.wire: wire for wire in self.facts.records(PrivateWireAgreed)}

    @cached_property
    def changes_of_hands(self) -> list[date]:
        """The days on which anything may have passed to another party."""
        tables = self.registry.plants.by_id, self.registry.units.by_id, self.registry.meters.by_id
        return sorted({version.validity().first for table in tables for own in table.values() for version in own})

    def holds(self, party: str, what: str, name: str, day: date) -> bool:
        if what in ("plant", "unit"):
            plant = self.plant_of(what, name, day)
            if plant is None:
                return False
            return party == (plant.owner if party in self.registry.participants else plant.plant)
        if what == "meter":
            if name not in self.registry.meters.by_id:
                return False
            subject = self.registry.meters.nearest(name, day).subject
            return any(self.holds(party, kind, subject, day) for kind in ("plant", "unit", "buyer"))
        if what in ("contract", "wire"):
            sale = self.contracts.get(name) if what == "contract" else self.wires.get(name)
            if what == "contract" and name == party and party not in self.registry.participants:
                return sale is not None
            return sale is not None and (sale.customer == party or self.holds(party, "plant", sale.plant, day))
        return name == party

    def buys_from(self, party: str, what: str, name: str, day: date) -> bool:
        """Whether the party is a plant's buyer, on a day whose rules show it the plant's results (C16 App. V)."""
        participant = self.registry.participants.get(party)
        if participant is None or participant.role not in ("buyer", "single_buyer"):
            return False
        plant = self.plant_of(what, name, day)
        if plant is None or not self.registry.rulebook(day).buyer_sees_plant:
            return False
        return participant.role == ("buyer" if plant.contract == "buyers" else "single_buyer")

    def plant_of(self, what: str, name: str, day: date) -> PlantRegistered | None:
        if what == "unit" and name in self.registry.units.by_id:
            return self.plant_of("plant", self.registry.units.nearest(name, day).plant, day)
        if what == "plant" and name in self.registry.plants.by_id:
            return self.registry.plants.nearest(name, day)
        return None

    def stated_by(self, event: Event) -> Event | None:
        """The event, or the fact that it withdraws."""
        if not isinstance(event, FactRetracted):
            return event
        history = self.facts.reader.streams(event.kind, [event.key()])
        return next((found.event for found in reversed(history) if isinstance(found.event, Fact)), None)

    def subjects_of(self, fact: Fact) -> Iterator[tuple[str, str, date]]:
        """What a fact is about, on its first day and on each later one on which that may have changed hands."""
        span = self._days_in_force(fact)
        days = [span.first, *(day for day in self.changes_of_hands if day in span)]
        return ((what, name, day) for what, name in _named_by(fact) for day in days)

    def _days_in_force(self, fact: Fact) -> Span:
        """A dated value ends where the next begins, so a plant's new owner does not inherit the old one's prices."""
        if not isinstance(fact, Record) or "valid_from" not in vars(fact):
            return fact.market_days()
        first = vars(fact)["valid_from"] or FIRST_DAY
        last = vars(fact).get("valid_to") or LAST_DAY
        if "valid_from" in fact.KEY:
            starts = self._starts_in(fact.KIND).get(_series(fact), [])
            if first not in starts:  # it was withdrawn
                return Span.of_day(first)
            last = min([last, *(start - ONE_DAY for start in starts if start > first)])
        return Span(first, max(first, last))

    def _starts_in(self, kind: str) -> dict[Series, list[date]]:
        if kind not in self._starts:
            table = TABLES[kind]
            assert issubclass(table, Record)
            starts: dict[Series, list[date]] = {}
            for record in self.facts.records(table):
                starts.setdefault(_series(record), []).append(vars(record)["valid_from"] or FIRST_DAY)
            self._starts[kind] = starts
        return self._starts[kind]


def _series(record: Record) -> Series:
    return tuple(getattr(record, name) for name in record.KEY if name != "valid_from")


def _named_by(fact: Fact) -> Iterator[tuple[str, str]]:
    """A new table is closed to every participant until its REFERS says whose its rows are."""
    if isinstance(fact, PlantRegistered):
        yield "plant", fact.plant
    for field, kinds in fact.REFERS.items():
        if field not in _NOT_A_PARTY_TO_IT and (name := getattr(fact, field)):
            yield from ((what, name) for what in kinds)
