"""Compares their charges with ours. Several rows for one line are added up, as an invoice and its adjustments are."""

from collections import Counter
from collections.abc import Sequence
from decimal import Decimal

from domain.exact import round_half_away
from domain.invoices import Charges
from domain.messages import Message, joined, some_of
from projections.reconcile.results import Differing, Mismatch, TheirCharge, Tolerance

Key = tuple[str | None, ...]


def _as_given(key: Key, shape: Sequence[bool]) -> Key:
    return tuple(name if given else None for name, given in zip(key, shape, strict=True))


def _account(key: Key) -> Message:
    seller, buyer, plant = key[:3]
    parties = Message("reconcile.account", "{seller} to {buyer}", seller=seller or "…", buyer=buyer or "…")
    return joined([parties if seller or buyer else None, plant], ", ")


class ChargeComparison:
    def __init__(self) -> None:
        self.compared = 0
        self.mismatches: list[Mismatch] = []
        self.notices: list[Message] = []

    def add(self, rows: Sequence[TheirCharge], charges: Charges, tolerance: Tolerance) -> None:
        theirs: dict[Key, list[TheirCharge]] = {}
        for row in rows:
            theirs.setdefault(row[:4], []).append(row)
        shapes = {tuple(name is not None for name in key) for key in theirs}
        lines = {(*account, line): amount for account, own in charges.items() for line, amount in own.items()}
        ours: Counter[Key] = Counter()
        for key, amount in lines.items():
            ours.update({_as_given(key, shape): amount for shape in shapes})
        for given, own in theirs.items():
            self._compare(own, ours[given], tolerance)
        if left := [key for key in lines if not any(_as_given(key, shape) in theirs for shape in shapes)]:
            named = [
                Message("reconcile.line_of", "{line} of {account}", line=key[3], account=_account(key)) for key in left
            ]
            self.notices.append(
                Message("reconcile.charges_left_out", "Their charges leave out {lines}.", lines=some_of(named, 3))
            )

    def _compare(self, rows: Sequence[TheirCharge], ours: int, tolerance: Tolerance) -> None:
        first = rows[0]
        self.compared = self.compared + 1
        differing = Differing(first.line or "amount", sum((row.amount for row in rows), Decimal(0)), ours)
        if abs(differing.excess) > tolerance.dong:
            where = ("charges", str(_account(first[:4])), first.day, None)
            amount = round_half_away(differing.excess)
            self.mismatches.append(Mismatch(*where, differing.column, amount, False, [differing], first.place))
        if len(rows) > 1:
            self.notices.append(
                Message(
                    "reconcile.rows_added", "Some charges stand in more than one row. Each one's rows were added up."
                )
            )
