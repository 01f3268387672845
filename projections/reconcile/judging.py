"""Puts each of their numbers in its group.

A number is held to the ledger where the ledger can say, and otherwise to the file's own other numbers. A total is held
to what its parts should be, so that one wrong row is one difference.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from decimal import Decimal
from functools import cached_property
from typing import Literal, NamedTuple

from domain.market_time import Span
from domain.messages import Message, Text
from projections.facts.registry import Registry
from projections.formulas.expression import Rules
from projections.reconcile.addresses import Address
from projections.reconcile.arithmetic import CHECKS, HOURS, OF_UNDECIDED_CAPACITY, WITH_UPLIFT, Check
from projections.reconcile.columns import last_place
from projections.reconcile.ours import Known
from projections.reconcile.results import Differing, Tolerance
from projections.reconcile.theirs import TheirRow
from projections.settlement.tables import PRICES

ZERO = Decimal(0)
Outcome = Literal["agrees", "by_arithmetic", "differs", "on_trust"]
_SUM = Message("working.sum", "the sum of {count:figure|figures}")
_REPEATED = Message("working.repeated", "as it stands at {place}")


class Number(NamedTuple):
    theirs: Decimal
    best: Decimal  # what it should be, as far as anything tells
    is_known: bool  # to the ledger


class Judged(NamedTuple):
    number: Number
    outcome: Outcome
    differing: Differing | None = None
    own_excess: Decimal = ZERO  # for a sum, less what its parts are out by
    follows: bool = False


class Relation(NamedTuple):
    """What a number comes to from others: as they are stated, and as they should be."""

    result: Number
    working: Callable[[], Text]
    slack: Decimal | int = 0
    is_sum: bool = False


def _sum(numbers: Sequence[Number]) -> Number:
    return Number(
        sum((each.theirs for each in numbers), ZERO),
        sum((each.best for each in numbers), ZERO),
        all(each.is_known for each in numbers),
    )


def _key(address: Address, column: str) -> tuple[object, ...]:
    if column in PRICES:
        return column, address.day, address.period
    return column, address.day, address.period, address.table, address.subject, address.plant, address.party


class Judge:
    def __init__(
        self,
        registry: Registry,
        span: Span,
        addresses: Mapping[TheirRow, Address],
        known: Mapping[TheirRow, Known],
        tolerance: Tolerance,
    ) -> None:
        self._registry = registry
        self._span = span
        self._addresses = addresses
        self._known = known
        self._tolerance = tolerance
        self._judged: dict[tuple[TheirRow, str], Judged] = {}
        self._rules = {day: Rules(registry.rulebook(day), registry.interpretations(day)) for day in span}

    def judge(self, row: TheirRow, column: str) -> Judged:
        theirs = row.value(column)
        assert theirs is not None
        if row not in self._known:
            return Judged(Number(theirs, theirs, True), "agrees") if row in self._addresses else _trusted(theirs)
        if (row, column) not in self._judged:
            self._judged[row, column] = self._judge(row, column, theirs)
        return self._judged[row, column]

    def _judge(self, row: TheirRow, column: str, theirs: Decimal) -> Judged:
        known = self._known[row]
        relation = self._relation(row, column)

        def is_near(value: int | Decimal | None, slack: Decimal | int = 0) -> bool:
            return abs(theirs - (value or 0)) <= max(slack, self._tolerance.of(column))

        def differs(differing: Differing, best: int | Decimal | None, is_known: bool) -> Judged:
            number = Number(theirs, Decimal(best or 0), is_known)
            parts = relation.result if relation and relation.is_sum else Number(ZERO, ZERO, True)
            own_excess = theirs - number.best - (parts.theirs - parts.best)
            return Judged(number, "differs", differing, own_excess, follows=not own_excess)

        values = _either_way(known.values, theirs) if column == "energy_or_less_rdu" else known.values
        if column in values:
            if not is_near(ours := values[column]):
                working = known.workings.get(column) or (
                    relation.working() if relation and relation.result.best == ours else ""
                )
                return differs(Differing(column, theirs, ours, "ledger", working), ours, True)
            # The ledger's figure may still not be what their own quantity and price come to.
            if not relation or relation.result.is_known or any(is_near(n, relation.slack) for n in relation.result[:2]):
                return Judged(Number(theirs, theirs, True), "on_trust" if column in known.on_trust else "agrees")
            return differs(
                Differing(column, theirs, relation.result.best, "arithmetic", relation.working()), theirs, True
            )._replace(follows=False)
        if relation is None:
            return self._repeated(row, column, theirs)
        if is_near(best := relation.result.best, relation.slack):
            return Judged(Number(theirs, theirs, False), "by_arithmetic")
        return differs(Differing(column, theirs, best, "arithmetic", relation.working()), best, False)

    def _repeated(self, row: TheirRow, column: str, theirs: Decimal) -> Judged:
        """To say a thing twice is no proof of it, but the two must be the same."""
        address = self._addresses[row]
        is_one_figure = address.period and address.table not in ("bands", "sum")
        first = self._stated[_key(address, column)] if is_one_figure else row
        if first is row or theirs in (earlier := self.judge(first, column).number)[:2]:
            return _trusted(theirs)
        differing = Differing(column, theirs, earlier.best, "arithmetic", _REPEATED.filled(place=first.place))
        return Judged(Number(theirs, earlier.best, False), "differs", differing, theirs - earlier.best)

    def _relation(self, row: TheirRow, column: str) -> Relation | None:
        if parts := row.parts_of(column):
            numbers = [self.judge(each, of).number for rows, of in parts for each in rows if each.value(of) is not None]
            return Relation(_sum(numbers), lambda: _SUM.filled(count=len(numbers)), is_sum=True)
        address = self._addresses[row]
        if (check := self._check(row, column)) is None or (inputs := self._inputs(row, check)) is None:
            return None
        rules = self._rules[address.day or self._span.last]
        best = {name: number.best for name, number in inputs.items()}
        theirs = {name: number.theirs for name, number in inputs.items()}
        on_best = check.worked_out(rules, best)
        on_theirs = on_best if theirs == best else check.worked_out(rules, theirs)
        result = Number(on_theirs, on_best, all(number.is_known for number in inputs.values()))
        if check is WITH_UPLIFT:  # its price per kWh is right only to the decimals that are printed
            slack = check.slack + last_place(theirs["uplift_price"]) / 2 * abs(best["qm2"])
            return Relation(result, lambda: check.working(rules, best), slack, is_sum=True)
        return Relation(result, lambda: check.working(rules, best), check.slack)

    def _check(self, row: TheirRow, column: str) -> Check | None:
        address = self._addresses[row]
        if address.day and address.day not in self._span:
            return None
        if column == "spot_total":
            return WITH_UPLIFT
        if address.period is None or address.day is None:
            return None
        if column == "rcan" and "capacity" in row.columns:
            return OF_UNDECIDED_CAPACITY
        if column == "qsmp" and self._rules[address.day].book.capacity != "metered":
            return None
        return CHECKS.get(address.table, {}).get(column)

    def _inputs(self, row: TheirRow, check: Check) -> dict[str, Number] | None:
        found = {name: self._input(row, name) for name in check.inputs}
        name, first = next(iter(found.items()))
        of_nothing = first is not None and name.startswith(("q", "capacity", "reserve")) and not any(first[:2])
        if None in found.values() and not of_nothing:
            return None
        return {name: number or Number(ZERO, ZERO, True) for name, number in found.items()}

    def _input(self, row: TheirRow, column: str) -> Number | None:
        """From the same row, or else from another of their tables, from the ledger, or from the plant's units."""
        address = self._addresses[row]
        if column == HOURS:
            trading_day = self._registry.trading_day(address.day or self._span.last)
            half_hourly = trading_day.per_hour == 2 if trading_day else address.day in self._half_hourly_days
            hours = Decimal("0.5") if half_hourly else Decimal(1)
            return Number(hours, hours, True)
        if row.value(column) is not None:
            return self.judge(row, column).number
        if address.table == "bands":
            return None
        if other := self._stated.get(_key(address, column)):
            return self.judge(other, column).number
        if (ours := self._known[row].values.get(column)) is not None:
            return Number(Decimal(ours), Decimal(ours), True)
        if address.table != "plant_periods" or row.heading is None:
            return None
        if column == "surplus_kwh":
            return self._surplus(address)
        units = [self.judge(unit, column).number for unit in self._of_units(address, column)]
        return _sum(units) if units and column in ("qcon", "qbp") else None

    def _surplus(self, address: Address) -> Number | None:
        """A plant's Qdu hides it where its units deviate both ways, and then has no price."""
        whole = self._stated.get(_key(address, "qdu"))
        rows = [*self._of_units(address, "qdu")] or ([whole] if whole else [])
        if not rows or any(
            row.value("deviation_price") is None and (row.value("qdu") or row.value("rdu")) for row in rows
        ):
            return None
        numbers = (self.judge(row, "qdu").number for row in rows)
        return _sum([Number(max(each.theirs, ZERO), max(each.best, ZERO), each.is_known) for each in numbers])

    def _of_units(self, address: Address, column: str) -> Iterator[TheirRow]:
        for unit in self._units[address.plant]:
            if row := self._stated.get(_key(address._replace(table="unit_periods", subject=unit), column)):
                yield row

    @cached_property
    def _stated(self) -> dict[tuple[object, ...], TheirRow]:
        """The first row to give each figure, of those that are not plainly equal to ours."""
        first: dict[tuple[object, ...], TheirRow] = {}
        for row in self._known:
            for column, value in zip(row.columns, row.values, strict=True):
                if value is not None:
                    first.setdefault(_key(self._addresses[row], column), row)
        return first

    @cached_property
    def _units(self) -> defaultdict[str, set[str | None]]:
        units = defaultdict[str, set[str | None]](set)
        for address in (self._addresses[row] for row in self._known):
            if address.table == "unit_periods":
                units[address.plant].add(address.subject)
        return units

    @cached_property
    def _half_hourly_days(self) -> set[object]:
        return {address.day for address in self._addresses.values() if (address.period or 0) > 24}


def _trusted(theirs: Decimal) -> Judged:
    return Judged(Number(theirs, theirs, False), "on_trust")


def _either_way(values: Mapping[str, int | Decimal | None], theirs: Decimal) -> dict[str, int | Decimal | None]:
    """Form 14 has no column for Rdu, so its `Tổng` agrees with it or without."""
    if "energy_payment" not in values or "rdu" not in values:
        return {}
    with_rdu = values["energy_payment"] or 0
    return {"energy_or_less_rdu": min(with_rdu, with_rdu - (values["rdu"] or 0), key=lambda ours: abs(ours - theirs))}
