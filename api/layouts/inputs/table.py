"""An input table as it is declared, and as readers and writers use it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from api.layouts.inputs import usual
from api.layouts.inputs.columns import Column, columns_of
from domain.facts.fact import Fact
from domain.messages import Message


@dataclass(frozen=True)
class Table:
    fact: type[Fact]
    columns: tuple[Column, ...]
    titles: tuple[str, ...]  # in Vietnamese, the usual one first
    note: Message
    examples: tuple[tuple[str, ...], ...]  # rows, with a cell for each column

    @property
    def name(self) -> str:
        return self.fact.KIND

    @property
    def values(self) -> list[Column]:
        return [column for column in self.columns if not column.key]

    def column(self, name: str) -> Column:
        return next(column for column in self.columns if column.name == name)


@dataclass(frozen=True)
class Layout:
    """Spellings of a title or heading are parted by `|`. The key `mw#` stands for mw1, mw2 and so on."""

    fact: type[Fact]
    title: str
    note: Message
    headings: Mapping[str, str] = field(default_factory=dict)
    examples: Sequence[Mapping[str, str]] = ({},)

    def table(self) -> Table:
        columns = tuple(replace(column, headings=self._headings(column.name)) for column in columns_of(self.fact))
        rows = tuple(
            tuple(example.get(column.name, _usual_example(column)) for column in columns) for example in self.examples
        )
        return Table(self.fact, columns, tuple(self.title.split("|")), self.note, rows)

    def _headings(self, name: str) -> tuple[str, ...]:
        stem = name.rstrip("0123456789")
        if numbered := self.headings.get(f"{stem}#"):
            return tuple(f"{heading} {name.removeprefix(stem)}" for heading in numbered.split("|"))
        spellings = self.headings.get(name) or usual.HEADINGS.get(name)
        return tuple(spellings.split("|")) if spellings else ()


def _usual_example(column: Column) -> str:
    if not column.required:
        return ""
    if column.choices:
        return column.choices[0]
    unit = column.measure.base if column.measure else ""
    by_unit = usual.EXAMPLE_BY_UNIT.get(unit, "1")
    return usual.EXAMPLE_BY_NAME.get(column.name) or usual.EXAMPLE_BY_KIND.get(column.kind, by_unit)
