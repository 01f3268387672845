"""Our side of a reconciliation: a day's figures, cell by cell or summed as theirs are."""

from collections.abc import Sequence
from decimal import Decimal
from functools import cached_property

from domain.exact import ABSENT, Ints
from domain.facts.fact import join_key
from domain.facts.series import ContractQuantitiesSet, PricesPublished, Series
from domain.messages import Text
from projections.access import Party
from projections.formulas.notation import printed
from projections.formulas.settled import SettledFigures
from projections.formulas.subjects import InPeriod, Subject
from projections.reconcile.addresses import Address
from projections.reconcile.articles import figure_of
from projections.reconcile.columns import in_units, is_price
from projections.reconcile.lacking import Lacking
from projections.reconcile.published import is_published
from projections.settlement.day import SettledDay
from projections.settlement.inputs import or_zero
from projections.settlement.tables import PRICES, day_tables
from projections.statements.collecting import Collected
from projections.statements.figures import DayFigures

_TOPICS = {"wire_periods": "wire", "forward": "forward", "direct": "direct", "purchases": "purchases"} | {
    f"{kind}_periods": kind for kind in ("plant", "unit", "buyer", "customer")
}
_PUBLISHED = {"smp": ("smp",), "can": ("can",), "fmp": ("smp", "can", "fmp"), "cfmp": ("cfmp", "k"), "k": ("cfmp", "k")}


class OurDay:
    def __init__(self, day: SettledDay, view: Party | None, audiences: dict[str, Party]) -> None:
        """`audiences` are those whose statements are being checked, by party."""
        self._day = day
        self._view = view
        self._audiences = audiences
        self._tables = {name: view.shown_table(table) if view else table for name, table in day_tables(day).items()}
        self._rows = {
            name: {each: at for at, each in enumerate(table.subjects)} for name, table in self._tables.items()
        }
        self._collected: dict[str, Collected] = {}
        self._topics: dict[tuple[str, str, str], DayFigures] = {}
        self._trusted: dict[tuple[str, str], set[int]] = {}
        self.lacking = Lacking(day)
        self.periods = day.inputs.day.periods

    def has(self, table: str, subject: str | None) -> bool:
        rows = self._rows.get(table, ())
        return bool(rows) if subject is None or table == "prices" else subject in rows

    def plant_of(self, address: Address) -> str:
        roster = self._day.inputs.roster
        row = (
            roster.plant_of_subject.get(address.subject or "")
            if address.table in ("plant_periods", "unit_periods")
            else None
        )
        return address.plant if row is None else roster.plant_ids[row]

    def value(self, address: Address, column: str, plant: str) -> int | None:
        """Scaled as in the tables. ABSENT where there is no such figure, and None where the ledger cannot say."""
        if column in PRICES:
            address = Address("prices", "", address.day, address.period)
        if not address.is_known or self.lacking.spoils(address.table, column, plant):
            return None
        if (cells := self._cells(address, column)) is None:
            return None if address.party else ABSENT
        if address.period is None and is_price(column):
            return int(cells.flat[0]) if address.table == "wire_periods" else None
        if address.period is not None:
            if not 1 <= address.period <= self.periods:
                return ABSENT
            if cells.ndim == 1:
                return int(cells[address.period - 1])
            cells = cells[:, address.period - 1]
        return int(or_zero(cells).sum()) if (cells != ABSENT).any() else ABSENT

    def _cells(self, address: Address, column: str) -> Ints | None:
        table = self._tables.get(address.table)
        if table and column in table.columns:
            if address.subject is None or address.table == "prices":
                return table.columns[column]
            if (row := self._rows[address.table].get(address.subject)) is not None:
                cells: Ints = table.columns[column][row]
                return cells
        if not address.party or address.table not in _TOPICS:
            return None
        self._collect(address.party)
        figures = self._topics.get((address.party, _TOPICS[address.table], address.subject or ""))
        return figures.columns.get(column) if figures else None

    def _collect(self, party: str) -> Collected:
        if party not in self._collected:
            self._collected[party] = Collected(self._audiences[party], one_day=True)
            self._collected[party].add(self._day)
            for topic, (figures,) in self._collected[party].figures.items():
                self._topics[party, topic.kind, topic.plant if topic.kind == "direct" else topic.name] = figures
        return self._collected[party]

    def band(self, address: Address, theirs: Sequence[Decimal | None]) -> Sequence[int | Decimal | None] | None:
        """The energy, price and amount of our band that theirs stands for. They may divide a period otherwise."""
        if not (address.party and address.is_known) or self.lacking.spoils("plant_periods", "rbp", address.plant):
            return None
        terms = self._collect(address.party).bid_rows.get(address.plant, [])
        bands = [
            (term.kwh, in_units("bid_price", ABSENT if term.price is None else term.price), term.amount)
            for term in terms
            if term.period == address.period and (term.unit == address.subject or term.term != "band")
        ]

        def misses(band: Sequence[int | Decimal | None]) -> int:
            return sum(ours != their for ours, their in zip(band, theirs, strict=True))

        nearest = min(bands, key=misses, default=None)
        return nearest if nearest and misses(nearest) <= 1 else None

    def is_on_trust(self, address: Address, column: str) -> bool:
        return is_published(self._day, address, column) or self.is_from_a_statement(address, column)

    def is_from_a_statement(self, address: Address, column: str) -> bool:
        """Whether the ledger has a price or a Qc only from a statement, so that a further file could check it."""
        if column in ("qc", "qc_planned"):
            periods = self._from_a_statement(ContractQuantitiesSet, address.subject or "")
        elif column in _PUBLISHED:
            periods = set().union(*(self._from_a_statement(PricesPublished, name) for name in _PUBLISHED[column]))
        else:
            return False
        return address.period in periods if address.period else bool(periods)

    def _from_a_statement(self, table: type[Series], subject: str) -> set[int]:
        if (table.KIND, subject) not in self._trusted:
            inputs = self._day.inputs
            periods: set[int] = set()
            for recorded in inputs.facts.reader.streams(table.KIND, [join_key(subject, inputs.day.day)]):
                source = recorded.stamp.source
                periods -= set(recorded.event.slots)
                periods |= set(recorded.event.slots) if source and source.on_trust else set()
            self._trusted[table.KIND, subject] = periods
        return self._trusted[table.KIND, subject]

    def mean_fmp(self, period: int | None) -> int:
        fmp = or_zero(self._tables["prices"].columns["fmp"][0])
        return max(int(fmp[period - 1]) if period and period <= self.periods else int(fmp.sum()) // self.periods, 0)

    def generated_kwh(self, period: int | None) -> int:
        return max(self.value(Address("plant_periods", None, None, period), "qmq", "") or 0, 0)

    def working(self, address: Address, column: str) -> Text:
        """The formula with the engine's own numbers, where it has nothing of another party's."""
        figure = figure_of(address.table, column)
        if figure is None or figure.formula is None or address.period is None or column in PRICES:
            return ""
        if self._view and not self._view.holds_any(address.subject or "", address.day):
            return ""
        subject = Subject(figure.scope, address.subject or "")
        if subject not in self._figures.subjects.rows or address.period > self.periods or column in ("qm2", "qm"):
            return ""
        return printed(figure, InPeriod(self._figures, subject, address.period - 1))

    @cached_property
    def _figures(self) -> SettledFigures:
        return SettledFigures(self._day)
