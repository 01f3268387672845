"""Compares their charges with ours. Several rows for one line are added up, as an invoice and its adjustments are."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal

from domain.exact import round_half_away
from domain.invoices import Charges
from projections.findings import some_of
from projections.reconcile.results import Differing, Mismatch, TheirCharge, Tolerance

Key = tuple[str | None, ...]


@dataclass
class ChargeComparison:
    compared: int = 0
    mismatches: list[Mismatch] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)


def _as_given(key: Key, shape: Sequence[bool]) -> Key:
    return tuple(name if given else None for name, given in zip(key, shape, strict=True))


def _account(key: Key) -> str:
    seller, buyer, plant = key[:3]
    parties = f"{seller or '…'} to {buyer or '…'}" if seller or buyer else ""
    return ", ".join(filter(None, (parties, plant)))


def compare_charges(rows: Sequence[TheirCharge], charges: Charges, tolerance: Tolerance) -> ChargeComparison:
    theirs: dict[Key, list[TheirCharge]] = {}
    for row in rows:
        theirs.setdefault(row[:4], []).append(row)
    shapes = {tuple(name is not None for name in key) for key in theirs}
    lines = {(*account, line): amount for account, own in charges.items() for line, amount in own.items()}
    ours: Counter[Key] = Counter()
    for key, amount in lines.items():
        ours.update({_as_given(key, shape): amount for shape in shapes})
    found = ChargeComparison(len(theirs))
    for given, own in theirs.items():
        differing = Differing(given[3] or "amount", sum((row.amount for row in own), Decimal(0)), ours[given])
        if abs(differing.excess) > tolerance.dong:
            worth = differing.column, round_half_away(differing.excess), False
            found.mismatches.append(Mismatch("charges", _account(given), None, None, *worth, [differing], own[0].place))
    if len(theirs) < len(rows):
        found.notices.append("Some charges stand in more than one row. Each one's rows were added up.")
    if left := [key for key in lines if not any(_as_given(key, shape) in theirs for shape in shapes)]:
        named = some_of([f"{key[3]} of {_account(key)}" for key in left], 3)
        found.notices.append(f"Their charges leave out {sum(lines[key] for key in left):,} đồng of ours: {named}.")
    return found
