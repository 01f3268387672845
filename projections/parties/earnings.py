"""What each forward contract earns its plant, month by month (N57 Art. 18)."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date

from domain.invoices import Account
from domain.market_time import Span
from projections.facts.in_force import Facts
from projections.findings import Findings
from projections.settlement.day import Engine
from projections.settlement.inputs import complete_days
from projections.settlement.totals import ContractDay, DayTotals, day_totals


@dataclass(frozen=True)
class Earning:
    """The customer owes `rc` to the plant's owner. If it is negative, the owner owes it."""

    contract: str
    month: Span
    account: Account
    days: int  # those of the month that it covers
    qm: int | None  # None where the customer's bill is not worked in this ledger
    qc: int
    rc: int


def earnings(days: Iterable[DayTotals]) -> list[Earning]:
    """By contract and month. A month in which the plant changed hands has a row for each owner."""
    by_month: dict[tuple[str, Span, Account], list[ContractDay]] = {}
    for day in days:
        for contract, sums in day.contracts.items():
            by_month.setdefault((contract, Span.month_of(day.day), sums.account), []).append(sums)
    return [_earning(*key, by_month[key]) for key in sorted(by_month)]


def _earning(contract: str, month: Span, account: Account, days: list[ContractDay]) -> Earning:
    delivered = [day.qm for day in days if day.qm is not None]
    return Earning(
        contract=contract,
        month=month,
        account=account,
        days=len(days),
        qm=sum(delivered) if len(delivered) == len(days) else None,
        qc=sum(day.qc for day in days),
        rc=sum(day.rc for day in days),
    )


def settled_days(facts: Facts, days: Iterable[date], gaps: Findings) -> list[DayTotals]:
    """Those that have all their facts. No month is closed, since a contract has no monthly line."""
    engine = Engine(facts)
    return list(complete_days(days, lambda day: day_totals(engine.settle(day), engine.retail), gaps))
