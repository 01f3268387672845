"""Finds in the register the plants, units and parties that a statement names in its own words."""

import re
import unicodedata
from collections.abc import Mapping
from datetime import date
from functools import cache
from typing import NamedTuple

from domain.market_time import Span
from domain.messages import Message, Option
from projections.access import Party
from projections.facts.registry import Registry
from projections.reconcile.theirs import OWN, Heading, TheirRow

_OF_A_PLANT = ("plant_periods", "unit_periods", "bands", "summary")
_ROLES = {
    "buyer_periods": "buyer",
    "direct": "buyer",
    "purchases": "single_buyer",
    "customer_periods": "customer",
}
_WITH_ITS_ID = re.compile(r".*\(([^()]+)\)")
_WHOSE = Message(
    "reconcile.whose",
    "it is not clear whose statement this is. Name the plant or party with {option}.",
    option=Option("for"),
)
_ANOTHERS = Message("reconcile.anothers", "these are the figures of {name!r}, and not of {party}.")
_NO_SUCH_UNIT = Message("reconcile.no_such_unit", "{plant} has no unit with the id or name {name!r}.")
_TAKEN_FOR = Message(
    "reconcile.taken_for", "The ledger has no {name!r}. The statement was taken to be that of {party}."
)


class Address(NamedTuple):
    """Where a row's figures stand among ours."""

    table: str
    subject: str | None
    day: date | None
    period: int | None
    plant: str = ""  # of a unit
    party: str = ""  # the participant or plant whose statement it is on
    account: tuple[str | None, ...] = ()
    is_known: bool = True  # if not, the ledger has no such subject, and the names are the file's


class Misplaced(Exception):
    def __init__(self, why: Message) -> None:
        self.why = why


def _loose(name: str) -> str:
    letters = unicodedata.normalize("NFKD", name.casefold().replace("đ", "d"))
    return "".join(filter(str.isalnum, letters))


def id_named(name: str, names: Mapping[str, str]) -> str | None:
    """By its id, by its name in any case or accents, or by both as in "Name (ID)". None unless just one fits."""
    bracketed = _WITH_ITS_ID.fullmatch(name)
    for exact in (name, bracketed[1] if bracketed else ""):
        if exact in names:
            return exact
    fitting = [id_ for id_, own in names.items() if name == own]
    fitting = fitting or [id_ for id_, own in names.items() if _loose(name) in {_loose(id_), _loose(own)} - {""}]
    return fitting[0] if len(fitting) == 1 else None


class Addresses:
    def __init__(self, registry: Registry, span: Span, view: Party | None) -> None:
        self._registry = registry
        self._span = span
        self._view = view
        self._plants = {plant: registry.plants.nearest(plant, span.last) for plant in registry.plants.by_id}
        self._plant_names = {id_: plant.name for id_, plant in self._plants.items()}
        self.plant = cache(self._plant)
        self.unit = cache(self._unit)
        self._participant = cache(self._find_participant)
        self.parties: set[str] = set()  # whose statements were met
        self.notices: list[Message] = []

    def of(self, row: TheirRow) -> Address:
        """Raises Misplaced if the ledger shows that the row cannot be placed."""
        day = self._span.first if row.day is None and len(self._span) == 1 else row.day
        address = Address(row.table, row.subject, day, row.period, account=row.account)
        if row.heading is None or row.table in ("prices", "sum"):
            return address
        if row.table in _OF_A_PLANT:
            return self._of_a_plant(address, row.heading)
        return self._of_a_party(address, row.heading)

    def _of_a_plant(self, address: Address, heading: Heading) -> Address:
        plant = self.plant(heading.plant)
        name = plant or heading.plant
        address = address._replace(party=self._party_of(plant), is_known=plant is not None)
        if address.subject is None or (plant and self._is_the_plant(address.subject, plant)):
            return address._replace(table=address.table.replace("unit_", "plant_"), subject=name, plant=name)
        unit = self.unit(address.subject, plant) if plant else None
        return address._replace(subject=unit or address.subject, plant=name, is_known=unit is not None)

    def _of_a_party(self, address: Address, heading: Heading) -> Address:
        if heading.plant and address.table not in _ROLES:
            party = self._party_of(self.plant(heading.plant))
        else:
            party = self._participant(heading.participant, _ROLES.get(address.table, ""))
        subject = address.subject
        if address.table == "direct":
            subject = id_named(subject or "", self._plant_names) or subject
        elif address.table in _ROLES:
            subject = party or heading.participant
        account = tuple(party or name if name == OWN else name for name in address.account)
        return address._replace(subject=subject, party=party, account=account, is_known=bool(party))

    def _party_of(self, plant: str | None) -> str:
        if plant is None:
            return ""
        return self._view.party if self._view else self._plants[plant].owner

    def _plant(self, name: str) -> str | None:
        """None in a ledger that has no plant to take it for."""
        view = self._view
        seen = [id_ for id_ in self._plants if not view or any(view.follows("plant", id_, day) for day in self._span)]
        found = id_named(name, self._plant_names)
        if found and view and found not in seen:
            raise Misplaced(_ANOTHERS.filled(name=name, party=view.party))
        return self._chosen(name, found, seen)

    def _find_participant(self, name: str, role: str) -> str:
        participants = self._registry.participants
        found = id_named(name, {id_: participant.name for id_, participant in participants.items()})
        if found and self._view and found != self._view.party:
            raise Misplaced(_ANOTHERS.filled(name=name, party=self._view.party))
        seen = [self._view.party] if self._view else self._registry.with_role(role) if role else list(participants)
        return self._chosen(name, found, seen) or ""

    def _chosen(self, name: str, found: str | None, seen: list[str]) -> str | None:
        if found is None and len(seen) > 1:
            raise Misplaced(_WHOSE)
        if found is None and seen:
            found = seen[0]
            self.notices += [_TAKEN_FOR.filled(name=name, party=found)] if name else []
        self.parties |= {found} if found else set()
        return found

    def _units_of(self, plant: str) -> dict[str, str]:
        units = (self._registry.units.nearest(unit, self._span.last) for unit in self._registry.units.by_id)
        return {unit.unit: unit.name for unit in units if unit.plant == plant}

    def _is_the_plant(self, name: str, plant: str) -> bool:
        return bool(id_named(name, {plant: self._plant_names[plant]})) and not id_named(name, self._units_of(plant))

    def _unit(self, name: str, plant: str) -> str | None:
        """None if the plant has no units in this ledger. A file may call the unit PLANT-S1 just S1."""
        if not (units := self._units_of(plant)):
            return None
        short = {id_: id_.removeprefix(plant) for id_ in units}
        if found := id_named(name, units) or id_named(name, short):
            return found
        raise Misplaced(_NO_SUCH_UNIT.filled(plant=plant, name=name))
