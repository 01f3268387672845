"""The result tables of a day, as columns of scaled integers."""

import hashlib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal

import numpy as np

from domain.exact import ABSENT, MICRO, MILLI, Ints, Mask, unscaled
from projections.settlement.day import SettledDay
from projections.settlement.roster import flags

SUBJECTS = {
    "prices": "",
    "unit_periods": "unit",
    "plant_periods": "plant",
    "buyer_periods": "buyer",
    "customer_periods": "customer",
    "contract_periods": "contract",
    "wire_periods": "wire",
}
PRICES = ("smp", "can", "fmp", "k", "cfmp", "pb_min", "pb_max")
SCALES = dict.fromkeys((*PRICES, "pcon", "price"), MICRO) | dict.fromkeys(("scheduled_mw", "capacity_mw"), MILLI)
"""Any other column is in whole kWh or đồng, or is a flag of 0 or 1."""


Cell = str | date | int | Decimal | None


def _exact(value: int, column: str) -> Cell:
    if value == ABSENT:
        return None
    return unscaled(value, SCALES[column]) if column in SCALES else value


@dataclass(frozen=True)
class DayTable:
    """Each column has a row for each subject and a cell for each period, ABSENT where there is no value."""

    day: date
    rulebook: str
    subject: str  # the name of the subjects' column; empty for the market's prices
    subjects: Sequence[str]
    columns: Mapping[str, Ints]
    periods: Mask | None = None  # those that have a row, where some have none

    def rows(self) -> Iterator[dict[str, Cell]]:
        """As in the table's CSV file, with None for an empty cell."""
        for row, subject in enumerate(self.subjects):
            named: dict[str, Cell] = {self.subject: subject} if self.subject else {}
            by_column = [values[row].tolist() for values in self.columns.values()]
            for period, values in enumerate(zip(*by_column, strict=True), 1):
                if self.periods is not None and not self.periods[period - 1]:
                    continue
                cells = dict(zip(self.columns, map(_exact, values, self.columns), strict=True))
                yield {**named, "date": self.day, "period": period, **cells}

    def only(self, wanted: Mask | Sequence[bool]) -> "DayTable":
        rows = np.flatnonzero(wanted).tolist()
        columns = {name: values[rows] for name, values in self.columns.items()}
        return replace(self, subjects=[self.subjects[row] for row in rows], columns=columns)


def day_tables(day: SettledDay) -> dict[str, DayTable]:
    roster = day.inputs.roster

    def table(name: str, subjects: Sequence[str], columns: Mapping[str, Ints]) -> DayTable:
        return DayTable(day.inputs.day.day, day.inputs.rulebook.name, SUBJECTS[name], subjects, columns)

    contracts = table("contract_periods", day.customers.forwards.ids, _contracts(day))
    wires = table("wire_periods", [sale.wire.wire for sale in day.wires], _wires(day))
    return {
        "prices": table("prices", [""], _prices(day)),
        "unit_periods": table("unit_periods", roster.unit_ids, _units(day)).only(roster.bidding[roster.plant_of]),
        "plant_periods": table("plant_periods", roster.plant_ids, _without_unpriced(day, _plants(day))).only(
            roster.worked
        ),
        "buyer_periods": table("buyer_periods", day.buyers.ids, _buyers(day)).only(day.buyers.metered),
        "customer_periods": table("customer_periods", day.customers.ids, _customers(day)).only(day.customers.metered),
        "contract_periods": replace(contracts, periods=day.participation.priced),
        "wire_periods": wires.only([sale.charged for sale in day.wires]),
    }


def _prices(day: SettledDay) -> dict[str, Ints]:
    prices = {
        "smp": day.price_schedule.smp,
        "can": day.price_schedule.can,
        "fmp": day.price_schedule.fmp,
        "k": day.losses.k,
        "cfmp": day.losses.cfmp,
        "pb_min": day.price_schedule.pb_min,
        "pb_max": day.payments.pb_max,
    }
    return {name: series[None] for name, series in prices.items()}


def _units(day: SettledDay) -> dict[str, Ints]:
    split = day.contracts.split
    scheduled = day.capacity.schedule
    return {
        "scheduled_mw": day.price_schedule.scheduled_kw,
        "qmq": day.metered.qmq,
        "qdd": day.dispatch.qdd,
        "qdu": day.deviation.qdu,
        "qbp": split.qbp,
        "qcon": split.qcon,
        "qsmp": split.qsmp,
        "qdt": day.capacity.qdt,
        "pcon": np.where(split.qcon > 0, day.quantities.pcon, ABSENT),
        "capacity_mw": scheduled.paid_kw if scheduled else np.full(split.qcon.shape, ABSENT, np.int64),
    }


def plant_payments(day: SettledDay) -> dict[str, Ints]:
    """Each line that a plant earns period by period."""
    by_plant = day.inputs.roster.by_plant
    return {
        "rsmp": day.payments.rsmp,
        "rbp": day.payments.rbp,
        "rcon": by_plant(day.payments.unit_rcon),
        "rdu": by_plant(day.payments.unit_rdu),
        "rcan": day.capacity.rcan,
        "rdt": by_plant(day.capacity.rdt),
        "rc": day.payments.rc,
        "rout": day.out_of_market.rout,
        "rspn": by_plant(day.capacity.rspn),
        "rsyn": day.payments.rsyn,
    }


def _without_unpriced(day: SettledDay, columns: dict[str, Ints]) -> dict[str, Ints]:
    """FMP alone does not tell what is paid for energy and what for capacity."""
    unpriced = day.price_schedule.serves_customers & ~day.price_schedule.has_parts
    return columns | {name: np.where(unpriced, ABSENT, columns[name]) for name in ("rsmp", "rcan")}


def _plants(day: SettledDay) -> dict[str, Ints]:
    return {
        "qmq": day.metered.main.kwh,
        "qc": day.contracts.qc,
        "qout": day.out_of_market.qout,
        "qdu": day.payments.qdu,
        "qbp": day.payments.qbp,
        "qcon": day.payments.qcon,
        "qsmp": day.payments.qsmp,
        **plant_payments(day),
        "qc_planned": day.contracts.planned,
        "estimated": day.metered.estimated.astype(np.int64),
    }


def _buyers(day: SettledDay) -> dict[str, Ints]:
    buyers = day.buyers
    return {
        "q": buyers.q.kwh,
        "qm1": buyers.qm1,
        "cm1": buyers.cm1,
        "qm2": buyers.qm2.sum(axis=0),
        "cm2": buyers.cm2.sum(axis=0),
        "bulk_kwh": buyers.bulk_kwh,
        "bulk_supply": buyers.bulk_supply,
        "estimated": buyers.q.estimated.astype(np.int64),
    }


def _customers(day: SettledDay) -> dict[str, Ints]:
    customers = day.customers
    names = "qkh", "qm", "qkhhc", "cdn", "cdppa", "ccl", "cbl"
    owes = flags([day.inputs.roster.is_own(customer) for customer in customers.ids])
    return {
        **{name: getattr(customers, name) for name in names},
        "rc": np.where(owes, customers.rc, ABSENT),
        "estimated": customers.reading.estimated.astype(np.int64),
    }


def _contracts(day: SettledDay) -> dict[str, Ints]:
    forwards = day.customers.forwards
    priced = day.participation.priced
    return {
        "qm": np.where(forwards.billed & priced, forwards.term, ABSENT),
        "qc": np.where(forwards.charged & priced, forwards.qc, ABSENT),
        "rc": np.where(forwards.charged & priced, forwards.rc, ABSENT),
    }


def _wires(day: SettledDay) -> dict[str, Ints]:
    periods = day.inputs.day.periods
    columns = {
        "kwh": [sale.kwh for sale in day.wires],
        "price": [np.full(periods, sale.price) for sale in day.wires],
        "private_wire": [sale.amount for sale in day.wires],
        "estimated": [sale.reading.estimated[0] for sale in day.wires],
    }
    return {name: np.array(rows, np.int64).reshape(-1, periods) for name, rows in columns.items()}


# What an issued month's digest covers. Issued documents must replay, so a new table or column is never added here.
_DIGESTED = {
    "prices": PRICES,
    "unit_periods": ("scheduled_mw", "qmq", "qdd", "qdu", "qbp", "qcon", "qsmp", "qdt"),
    "plant_periods": (
        *("qmq", "qc", "qout", "qdu", "qbp", "qcon", "qsmp"),
        *("rsmp", "rbp", "rcon", "rdu", "rcan", "rdt", "rc", "rout", "rspn", "rsyn"),
    ),
    "buyer_periods": ("q", "qm1", "cm1", "qm2", "cm2"),
    "customer_periods": ("qkh", "qm", "qkhhc", "cdn", "cdppa", "ccl", "cbl", "rc"),
    "wire_periods": ("kwh", "private_wire"),
}


def digest_of(tables: Mapping[str, DayTable]) -> str:
    digest = hashlib.sha256()
    for name, columns in _DIGESTED.items():
        digest.update("|".join((name, str(tables[name].day), *tables[name].subjects, "")).encode())
        for column in columns:
            digest.update(tables[name].columns[column].astype("<i8").tobytes())
    return digest.hexdigest()
