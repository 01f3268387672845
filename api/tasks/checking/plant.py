"""Finds a generator's plants, units and meters in its files, and asks for what no file says."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal

from api.readers.cells.words import fold
from api.tasks.checking.form import Ask, Cell, Part, Row
from api.tasks.checking.situation import Measures, Situation, id_and_name, is_an_id, number
from domain.facts.registry import PlantRegistered, UnitRegistered
from domain.messages import Term, Text, label, terms
from projections.facts.registry import Versions

TECHNOLOGIES = terms("coal", "gas", "oil", "hydro", "small_reservoir_hydro", "wind", "solar", "biomass")
_CONTRACTS = {
    "single_buyer": label("With the single buyer"),
    "allocated": label("Allocated to the wholesale buyers"),
    "buyers": label("With the wholesale buyers directly"),
}


@dataclass
class Found:
    """A plant or a unit."""

    id: str
    name: str
    recorded: PlantRegistered | UnitRegistered | None = None
    highest_mw: Decimal | None = None
    units: list["Found"] = field(default_factory=list)

    def may_be(self, written: str) -> bool:
        """One file writes S1 or Sông Xanh where another has SX-S1 or Nhiệt điện Sông Xanh."""
        other = fold(written)
        return any(own.endswith(other) or other.endswith(own) for own in (fold(self.id), fold(self.name)) if own)


def plant_parts(situation: Situation, participation: str = "direct") -> Iterator[Part]:
    plants = _plants(situation)
    _add_units(situation, plants)
    kinds = [
        Measures(label("What {name} delivers (main meter)", name=each.name or each.id), each.id) for each in plants
    ]
    for plant in plants:
        yield _plant_part(situation, plant, participation)
        yield from (_unit_part(unit, plant) for unit in plant.units)
        for unit in plant.units:
            kinds.append(Measures(label("The terminals of unit {name}", name=unit.id), unit.id, "terminal"))
        kinds.append(Measures(label("The own use of {name}", name=plant.name or plant.id), plant.id, "auxiliary"))
    yield from situation.meter_parts(situation.new_meters, kinds)
    rows = [
        situation.single_buyer(),
        situation.parameter("price_cap", "", label("Market price cap (đ/kWh)")),
    ]
    yield Part(label("The market"), rows)


def _plants(situation: Situation) -> list[Found]:
    recorded = [each[-1] for each in Versions(situation.register.records(PlantRegistered)).by_id.values()]
    owns = [each for each in recorded if each.owner == situation.party]
    plants = [Found(each.plant, each.name, each) for each in owns or recorded]
    written = [each.name for each in situation.mentions.plants if not each.id]
    new: list[Found] = []
    for name in sorted(written, key=lambda name: (not is_an_id(name), len(name))):
        # A table has the id and a log the name, and neither gives the other.
        unnamed = [each for each in new if each.name == each.id and len(written) == 2 and not is_an_id(name)]
        if same := next((each for each in new if each.may_be(name)), None) or next(iter(unnamed), None):
            same.name = name
        else:
            new.append(Found(name if is_an_id(name) else fold(name).upper(), name))
    headed = dict.fromkeys(each.plant for theirs in situation.statements for each in theirs.headings if each.plant)
    for id_, name in map(id_and_name, () if plants else headed):
        if not written:
            new.append(Found(id_, name))
        elif len(new) == 1 and fold(new[0].name) == fold(new[0].id):
            new[0].name = name
    return [*plants, *new] or [Found("NHAMAY", "")]


def _add_units(situation: Situation, plants: list[Found]) -> None:
    by_id = {plant.id: plant for plant in plants}
    for unit in (each[-1] for each in Versions(situation.register.records(UnitRegistered)).by_id.values()):
        if unit.plant in by_id:
            by_id[unit.plant].units.append(Found(unit.unit, unit.name, unit))
    taken = situation.register.ids(["unit"])
    for mention in sorted((each for each in situation.mentions.units if not each.id), key=lambda each: each.plant):
        plant = _plant_named(mention.plant or mention.name, plants)
        same = next((each for each in plant.units if not each.recorded and each.may_be(mention.name)), None)
        if same and mention.plant:
            same.name = mention.name
            same.highest_mw = mention.highest_mw
        else:
            id_ = f"{plant.id}-{mention.name}" if mention.name in taken else mention.name
            plant.units.append(Found(id_, mention.name, highest_mw=mention.highest_mw))
            taken.add(id_)
    # A statement alone needs no units. But beside others, one that stood idle must be known too.
    rows = (row for theirs in situation.statements for row in theirs.rows if row.table == "unit_periods")
    for name, heading in dict.fromkeys((row.subject, row.heading) for row in rows):
        plant = _plant_named(heading.plant if heading else "", plants)
        is_new = any(not unit.recorded for unit in plant.units)
        if name and is_new and name not in taken and not any(each.may_be(name) for each in (plant, *plant.units)):
            plant.units.append(Found(name, name))


def _plant_named(name: str, plants: list[Found]) -> Found:
    fitting = (each for each in plants if name and (each.may_be(name) or fold(name).startswith(fold(each.id))))
    return next(fitting, plants[0])


def _plant_part(situation: Situation, plant: Found, participation: str) -> Part:
    key = f"plant|{plant.id}"
    hint = label("Energy at the meter over energy at the terminals, such as 0.94.")
    technologies = {name: Term(name) for name in TECHNOLOGIES}
    asked: dict[str, Cell] = {
        "name": Ask(f"{key}|name", label("Plant's name"), plant.name),
        "technology": Ask(f"{key}|technology", label("Technology"), choices=technologies),
        "contract": Ask(f"{key}|contract", label("Contract"), "single_buyer", choices=_CONTRACTS),
        "k": number(f"{key}|k", label("Conversion factor k"), hint),
    }
    if isinstance(recorded := plant.recorded, PlantRegistered):
        is_offered = recorded.technology in technologies and recorded.contract
        row = Row.amending(recorded, asked if is_offered else {})
    else:
        row = Row("plants", {"plant": plant.id, "owner": situation.party, "participation": participation, **asked})
    price = situation.parameter("contract_price", plant.id, label("Contract price (đ/kWh)"))
    return Part(label("Plant {name}", name=plant.name), [row, price], subject=plant.id)


def _unit_part(unit: Found, plant: Found) -> Part:
    key = f"unit|{unit.id}"
    hint: Text = label("The log's highest order is {mw:,} MW.", mw=unit.highest_mw) if unit.highest_mw else ""
    asked = {
        "installed_mw": number(f"{key}|installed_mw", label("Installed capacity (MW)"), hint),
        "ramp_up": number(f"{key}|ramp_up", label("Ramp up (MW/min)")),
        "ramp_down": number(f"{key}|ramp_down", label("Ramp down (MW/min)")),
    }
    row = Row("units", {"unit": unit.id, "plant": plant.id, "name": unit.name, **asked})
    return Part(label("Unit {name}", name=unit.id), [Row.amending(unit.recorded, asked) if unit.recorded else row])
