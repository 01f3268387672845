"""Who is in the market within a span (C45 Art. 4(4), 116(4)(a)). Nothing is said of a contract."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

from domain.market_time import Span
from domain.messages import Term, label, terms
from projections.facts.registry import Registry
from projections.oversight.reports.asked import Asked
from projections.oversight.sections import Cell, Section

NAMES = terms("direct", "indirect")


@dataclass(frozen=True)
class ListedPlant:
    plant: str
    name: str
    owner: str
    technology: str
    participation: str
    since: date  # the first such day in the span


@dataclass(frozen=True)
class ListedBuyer:
    buyer: str
    name: str
    since: date


@dataclass(frozen=True)
class MemberList:
    plants: list[ListedPlant]
    buyers: list[ListedBuyer]

    @classmethod
    def of(cls, registry: Registry, span: Span) -> "MemberList":
        """A plant has a line for each way in which it takes part."""
        plants: dict[tuple[str, str], ListedPlant] = {}
        buyers: dict[str, ListedBuyer] = {}
        for day in sorted({registry.stretch(day): day for day in reversed([*span])}.values()):
            for plant in registry.plants.on(day):
                way = "indirect" if registry.as_settled(plant, day).participation == "indirect" else "direct"
                owner = registry.participants[plant.owner].name
                listed = ListedPlant(plant.plant, plant.name, owner, plant.technology, way, day)
                plants.setdefault((plant.plant, way), listed)
            for buyer in (*registry.with_role("single_buyer"), *registry.with_role("buyer")):
                if registry.members.includes(buyer, day):
                    buyers.setdefault(buyer, ListedBuyer(buyer, registry.participants[buyer].name, day))
        return cls(sorted(plants.values(), key=lambda each: each.plant), list(buyers.values()))

    def sections(self) -> Iterator[Section]:
        columns = [label("Id"), label("Plant"), label("Owner"), label("Technology"), label("Participation")]
        rows: list[list[Cell]] = [
            [each.plant, each.name, each.owner, Term(each.technology), Term(each.participation), each.since]
            for each in self.plants
        ]
        yield Section(label("Plants"), [*columns, label("From")], rows)
        rows = [[each.buyer, each.name, each.since] for each in self.buyers]
        yield Section(label("Buyers"), [label("Id"), label("Name"), label("From")], rows)


def members(asked: Asked) -> Iterator[Section]:
    return MemberList.of(asked.registry, asked.span).sections()
