"""What each forward contract earns its plant (N57 Art. 18)."""

from collections.abc import Callable, Iterable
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
    span: Span  # a month, or a day
    account: Account
    days: int  # those of the span that it covers
    first_day: date
    last_day: date
    qm: int | None  # None where the customer's bill is not worked in this ledger
    qc: int
    rc: int


def earnings(days: Iterable[DayTotals], by: Callable[[date], Span] = Span.month_of) -> list[Earning]:
    """A month in which the plant changed hands has a row for each owner."""
    grouped: dict[tuple[str, Span, Account], dict[date, ContractDay]] = {}
    for day in days:
        for contract, sums in day.contracts.items():
            grouped.setdefault((contract, by(day.day), sums.account), {})[day.day] = sums
    return [_earning(*key, grouped[key]) for key in sorted(grouped)]


def _earning(contract: str, span: Span, account: Account, by_day: dict[date, ContractDay]) -> Earning:
    days = by_day.values()
    delivered = [day.qm for day in days if day.qm is not None]
    return Earning(
        contract=contract,
        span=span,
        account=account,
        days=len(days),
        first_day=min(by_day),
        last_day=max(by_day),
        qm=sum(delivered) if len(delivered) == len(days) else None,
        qc=sum(day.qc for day in days),
        rc=sum(day.rc for day in days),
    )


def settled_days(facts: Facts, days: Iterable[date], gaps: Findings) -> list[DayTotals]:
    """Those that have all their facts. No month is closed, since a contract has no monthly line."""
    engine = Engine(facts)
    return list(complete_days(days, lambda day: day_totals(engine.settle(day), engine.retail), gaps))
