"""Looks up what the ledger has for each of their rows, working only the days that they need."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from domain.exact import ABSENT
from domain.market_time import Span
from domain.messages import Text
from projections.access import Party
from projections.facts.in_force import Facts
from projections.findings import Findings
from projections.reconcile.addresses import Address
from projections.reconcile.arithmetic import inputs_of
from projections.reconcile.columns import SCALES, in_units, is_price
from projections.reconcile.lacking import EVERYTHING, LenientEngine
from projections.reconcile.our_day import OurDay
from projections.reconcile.our_span import OurSpan, needs_closing
from projections.reconcile.theirs import TheirRow
from projections.statements.summaries import ENERGY_LINES

MOST_WORKINGS = 5_000
_EARNED_BY_PERIOD = (*ENERGY_LINES, "rcan", "rdt", "rspn")


@dataclass(slots=True)
class Known:
    """The ledger's side of one row. A column that is not among `values` is one of which it cannot say."""

    values: dict[str, int | Decimal | None] = field(default_factory=dict)  # with what its formulas need
    on_trust: set[str] = field(default_factory=set)
    lacking: frozenset[str] = frozenset()
    workings: dict[str, Text] = field(default_factory=dict)
    fmp: int = 0
    generated_kwh: int = 0
    plant: str = ""


class Ours:
    """A row that is not among `known` equals ours in every figure, so that a national month takes little memory."""

    def __init__(self, facts: Facts, span: Span, view: Party | None, addresses: Mapping[TheirRow, Address]) -> None:
        self._facts = facts
        self._span = span
        self._view = view
        self._addresses = addresses
        self._workings = 0
        self.known: dict[TheirRow, Known] = {}
        self.gaps = Findings()
        self.closing_gaps = Findings()
        self.strangers: Counter[str] = Counter()
        self.closed = OurSpan(facts, span, view, self.closing_gaps)
        self._look_up_days()
        for row, address in addresses.items():
            if address.period is None and address.day in (None, *span):
                self._look_up_closed(row, address)

    def _look_up_days(self) -> None:
        by_day: defaultdict[date | None, list[TheirRow]] = defaultdict(list)
        for row, address in self._addresses.items():
            if address.table == "sum" or (address.day and address.day not in self._span):
                self.known[row] = Known()
            else:
                by_day[address.day].append(row)
        engine = LenientEngine(self._facts)
        engine.half_hourly = any((row.period or 0) > 24 for row in self._addresses)
        parties = {address.party for address in self._addresses.values()} - {""}
        audiences = {party: self._view or Party(self._facts, party) for party in parties}
        undated = by_day.pop(None, [])
        of_days: dict[TheirRow, list[Known]] = {row: [] for row in undated}
        for day in (day for day in self._span if undated or day in by_day):
            settled = engine.as_far_as_it_goes(day, self.gaps)
            ours = OurDay(settled, self._view, audiences) if settled else None
            for row in by_day.get(day, []):
                if not (ours and self._is_equal(row, ours)):
                    self.known[row] = self._known(row, ours)
            for row in undated:
                of_days[row].append(self._known(row, ours))
        self.known |= {row: _added_up(days) for row, days in of_days.items()}

    def _is_equal(self, row: TheirRow, ours: OurDay) -> bool:
        address = self._addresses[row]
        if row.sums or row.heading or address.table == "charges":
            return False
        plant = ours.plant_of(address)
        for column, theirs in zip(row.columns, row.values, strict=True):
            value = ours.value(address, column, plant)
            if (None if theirs is None else theirs * SCALES.get(column, 1)) != (None if value == ABSENT else value):
                return False
            if value is None or ours.is_on_trust(address, column):
                return False
        return True

    def _known(self, row: TheirRow, ours: OurDay | None) -> Known:
        address = self._addresses[row]
        if ours is None:
            return Known(lacking=EVERYTHING, plant=address.plant)
        plant = ours.plant_of(address)
        known = Known(lacking=ours.lacking.of(plant), fmp=ours.mean_fmp(address.period), plant=plant)
        if not address.is_known:
            known.lacking = EVERYTHING - ({"prices"} if ours.mean_fmp(address.period) else set())
        if row.heading is None and address.table != "charges" and not ours.has(address.table, address.subject):
            if not (self._view or ours.has(address.table, None)):
                return Known(lacking=EVERYTHING)
            self.strangers[row.subject or row.table] += 1
            if self._view or known.lacking:
                return known
        if address.table == "bands":
            band = ours.band(address, row.values) if address.period else None
            known.values = dict(zip(row.columns, band, strict=True)) if band else {}
            return known
        if address.table == "summary":
            address = address._replace(table="plant_periods")
        for column in _by_period(row):
            self._add(known, row, address, column, ours)
        if address.table == "prices":
            known.generated_kwh = ours.generated_kwh(address.period)
        return known

    def _add(self, known: Known, row: TheirRow, address: Address, column: str, ours: OurDay) -> None:
        value = ours.value(address, column, known.plant)
        if value is None or (value == ABSENT and (column not in row.columns or (row.heading and is_price(column)))):
            return
        known.values[column] = in_units(column, value)
        if ours.is_on_trust(address, column):
            known.on_trust.add(column)
        if ours.is_from_a_statement(address, column):
            known.lacking |= {"contract_quantities" if column.startswith("qc") else "prices"}
        if row.value(column) not in (None, known.values[column]) and self._workings < MOST_WORKINGS:
            self._workings += 1
            known.workings[column] = ours.working(address, column)

    def _look_up_closed(self, row: TheirRow, address: Address) -> None:
        for column, theirs in zip(row.columns, row.values, strict=True):
            if theirs is None or not needs_closing(address.table, column):
                continue
            known = self.known[row]
            if not known.lacking - {"prices"} and (value := self.closed.value(address, column, theirs)) is not None:
                known.values[column] = value
                if self.closed.is_published(address, column):
                    known.on_trust.add(column)


def _by_period(row: TheirRow) -> Iterable[str]:
    """The columns to look for in each day: the row's own, and those that its formulas need."""
    if row.table == "summary":
        return [column for column in row.columns if column in _EARNED_BY_PERIOD]
    own = [column for column in row.columns if not needs_closing(row.table, column)]
    if "energy_or_less_rdu" in own:
        own += ["energy_payment", "rdu"]
    return dict.fromkeys([*own, *(inputs_of(row.table, own) if row.heading and row.period else ())])


def _added_up(days: Sequence[Known]) -> Known:
    """A sum is known only if each of its days is."""
    whole = Known(fmp=sum(day.fmp for day in days) // len(days), plant=days[-1].plant)
    whole.lacking = frozenset().union(*(day.lacking for day in days))
    whole.on_trust = set().union(*(day.on_trust for day in days))
    for column in days[0].values:
        if all(column in day.values for day in days):
            figures = [figure for day in days if (figure := day.values[column]) is not None]
            whole.values[column] = sum(figures) if figures else None
    return whole
