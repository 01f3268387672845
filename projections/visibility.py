"""Which recorded events a participant may see: its own and the public ones, and no others (C45 Art. 116-118)."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from functools import cached_property

from domain.billing.payments import AccountStep
from domain.catalogue import TABLES
from domain.event import Event
from domain.facts.direct_purchase import ForwardContractSigned
from domain.facts.fact import Fact, FactRetracted, Sheet
from domain.facts.registry import Dated
from domain.invoices import InvoiceIssued
from domain.market_time import LAST_DAY, Span
from projections.facts.in_force import Facts
from projections.facts.registry import Registry

PUBLIC = ("participants", "prices", "retail_tariffs", "loss_rates", "calendar_days")
_PUBLIC_WITH_NO_SUBJECT = ("parameters", "events")
_NOT_A_PARTY_TO_IT = ("backs_up", "surplus_buyer")


class Visibility:
    """A new table is closed to every participant until its REFERS says whose its rows are."""

    def __init__(self, facts: Facts, party: str) -> None:
        self.party, self._facts, self._registry = party, facts, Registry(facts)
        self._contracts = {contract.contract: contract for contract in facts.records(ForwardContractSigned)}
        self._sales = sorted({v.validity().first for own in self._registry.plants.by_id.values() for v in own})

    def sees(self, event: Event) -> bool:
        fact = self._withdrawn(event) if isinstance(event, FactRetracted) else event
        if isinstance(fact, InvoiceIssued | AccountStep):
            return self.party in (fact.seller, fact.buyer)
        if not isinstance(fact, Fact):
            return False
        return fact.KIND in PUBLIC or (fact.KIND in _PUBLIC_WITH_NO_SUBJECT and not fact.about()) or self.owns(fact)

    def owns(self, event: Event) -> bool:
        """Whether a fact is about the party, or about something that was its own on one of the fact's days."""
        fact = self._withdrawn(event) if isinstance(event, FactRetracted) else event
        return isinstance(fact, Fact) and any(
            self.holds(what, name, day) for what, name in _named_by(fact) for day in self._days(fact)
        )

    def may_propose(self, fact: Event) -> bool:
        """A proposal is shown against what it would replace, so the party must be allowed to see both.

        It is also priced. So it may not link anything anew, which could bring another's figures into its accounts.
        """
        replaced = [found.event for found in self._facts.reader.streams(fact.stream_kind(), [fact.key()])]
        if isinstance(fact, Fact) and (isinstance(fact, Dated) or len(fact.REFERS) > 1):
            last = replaced[-1] if replaced else None
            if any(getattr(last, field, None) != getattr(fact, field) for field in fact.REFERS):
                return False
        return all(map(self.sees, (fact, *replaced)))

    def holds(self, what: str, name: str, day: date) -> bool:
        """`what` is `plant`, `unit`, `meter`, `contract` or a participant's role."""
        plants, units, meters = self._registry.plants, self._registry.units, self._registry.meters
        if what == "plant":
            return name in plants.by_id and self._is_own_plant(name, day)
        if what == "unit":
            return name in units.by_id and self.holds("plant", units.nearest(name, day).plant, day)
        if what == "meter":
            subject = meters.nearest(name, day).subject if name in meters.by_id else ""
            return any(self.holds(kind, subject, day) for kind in ("plant", "unit", "buyer"))
        if what == "contract":
            contract = self._contracts.get(name)
            return contract is not None and (
                contract.customer == self.party or self.holds("plant", contract.plant, day)
            )
        return name == self.party

    def might_see(self, kind: str, subject: str) -> bool:
        """A quick test on an event's header, which spares reading other parties' days. `sees` has the last word."""
        table = TABLES.get(kind)
        if table is None:
            return kind in (InvoiceIssued.KIND, AccountStep.KIND)
        return not issubclass(table, Sheet) or kind in PUBLIC or subject.partition("|")[0] in self._ever_held

    def _is_own_plant(self, plant: str, day: date) -> bool:
        if self.party in self._registry.participants:
            return self._registry.plants.nearest(plant, day).owner == self.party
        return plant == self.party

    @cached_property
    def _ever_held(self) -> set[str]:
        registry = self._registry
        tables: dict[str, Mapping[str, Sequence[Dated]]]
        tables = {"plant": registry.plants.by_id, "unit": registry.units.by_id, "meter": registry.meters.by_id}
        days = {version.validity().first for table in tables.values() for own in table.values() for version in own}
        named = ((what, name) for what, names in (*tables.items(), ("contract", self._contracts)) for name in names)
        return {self.party} | {name for what, name in named if any(self.holds(what, name, day) for day in days)}

    def _days(self, fact: Fact) -> list[date]:
        """Its first day, and each later one on which a plant may have changed hands."""
        days = fact.market_days()
        if start := getattr(fact, "valid_from", None):
            days = Span(start, getattr(fact, "valid_to", None) or LAST_DAY)
        return [days.first, *(day for day in self._sales if day in days)]

    def _withdrawn(self, retraction: FactRetracted) -> Event | None:
        history = (found.event for found in reversed(self._facts.reader.streams(retraction.kind, [retraction.key()])))
        return next((event for event in history if isinstance(event, Fact)), None)


def _named_by(fact: Fact) -> Iterator[tuple[str, str]]:
    if fact.KIND == "plants":
        yield "plant", fact.about()
    for field, kinds in fact.REFERS.items():
        if field not in _NOT_A_PARTY_TO_IT and (name := getattr(fact, field)):
            yield from ((what, name) for what in kinds)
