"""What a table of a statement is made of."""

from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from api.language.names import COLUMNS, name_of
from api.layouts.inputs import measures
from api.layouts.inputs.measures import Measure
from domain.messages import Message, Text, label
from projections.statements.figures import unscaled


class Unit(NamedTuple):
    name: Text
    places: int  # how far the stored integer is scaled
    adds_up: bool
    measure: Measure | None

    def figure(self, value: int | None) -> int | Decimal | None:
        if value is None or not self.places:
            return value
        return Decimal(f"{value}e-{self.places}") if self.adds_up else unscaled(value, self.places)


MWH = Unit("MWh", 3, True, Measure(measures.KWH.base, 3))
KWH = Unit("kWh", 0, True, measures.KWH)
MW = Unit("MW", 3, False, measures.MW)
PRICE = Unit(label("VND/kWh"), 6, False, measures.PRICE)
MONEY = Unit(label("VND"), 0, True, measures.DONG)
FACTOR = Unit(label("factor"), 6, False, None)


class Field(NamedTuple):
    """A column of figures."""

    column: str
    unit: Unit
    heading: Message
    group: Text = ""  # a heading above it
    symbol: str = ""  # where the form's wording is faulty, this alone tells the column
    daily: bool = False  # a price that holds all day, so a day's row can show it


def in_unit(name: Text, unit: Unit) -> Message:
    return label("{name} ({unit})", name=name, unit=unit.name)


def field(column: str, unit: Unit, name: Text = "") -> Field:
    """A column whose heading no form fixes."""
    return Field(column, unit, in_unit(name or name_of(column), unit))


def amount(column: str) -> Field:
    return field(column, MONEY, COLUMNS["amount"])


class Key(NamedTuple):
    """A column that says what a row is about. One with no name is there only for the eye."""

    name: str
    heading: Text


def key(name: str) -> Key:
    return Key(name, name_of(name))


PERIOD = key("period")
DAY = key("date")
ESTIMATED = Key("", COLUMNS["estimated"])
ESTIMATED_PERIODS = Key("", label("Estimated periods"))
TOTAL = COLUMNS["total"]
WHOLE_PLANT = label("Whole plant")


@dataclass(frozen=True)
class Layout:
    """With no keys, it has a row for each period of one day, or else for each day."""

    table: str  # whose figures it holds, as a reconciliation names them
    title: Message  # may hold {buyer}, {plant} and {name}
    fields: tuple[Field, ...]
    keys: tuple[Key, ...] = ()
    by_unit: bool = False  # the fields recur for each unit, under the plant's name
    note: Text = ""
