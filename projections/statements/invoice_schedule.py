"""An invoice's quantities, and the schedule that goes with it (Decree 254/2026, Appendix, 5(a.3)-(a.4)).

An invoice stores only its amounts. The rest comes from replaying it at its own position and engine version.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from domain.errors import Refusal
from domain.exact import MICRO, round_half_away, unscaled
from domain.invoices import InvoiceIssued
from domain.messages import Action, Message
from projections.facts.in_force import Facts
from projections.settlement.span import LINES
from projections.statements.billed import Entry, billed
from projections.statements.invoice_papers import InvoicePapers

FactsAt = Callable[[int, int], Facts]  # of a position and an engine version


class RateGroup(NamedTuple):
    """What an invoice bills at one rate of VAT."""

    vat_rate: str
    vat: int
    entries: list[Entry]  # by day, and those of the whole month last

    @property
    def net(self) -> int:
        return sum(entry.amount for entry in self.entries)

    def lines(self) -> list[Entry]:
        return _merged(entry._replace(day=None) for entry in self.entries)


def unit_price(entry: Entry) -> Decimal | None:
    return unscaled(round_half_away(Fraction(entry.amount * MICRO, entry.quantity))) if entry.quantity else None


def invoice_schedule(papers: InvoicePapers, facts_at: FactsAt) -> list[RateGroup]:
    """One group; or, where the rate has changed, the old net taken back at its rate and the new net at the new."""
    invoice, earlier = papers.invoice, papers.earlier
    replays = _Replays(facts_at)
    if earlier and Decimal(earlier[-1].vat_rate) != Decimal(invoice.vat_rate):
        vat_so_far = sum(other.vat for other in earlier)
        taken_back = _negated(replays.invoiced(earlier, LINES))
        billed_again = replays.invoiced([*earlier, invoice], LINES)
        groups = [
            RateGroup(earlier[-1].vat_rate, -vat_so_far, _merged(taken_back)),
            RateGroup(invoice.vat_rate, vat_so_far + invoice.vat, _merged(billed_again)),
        ]
        groups = [group for group in groups if group.entries]
    else:
        change = [*replays.invoiced([invoice], invoice.lines), *_negated(replays.invoiced(earlier, invoice.lines))]
        groups = [RateGroup(invoice.vat_rate, invoice.vat, _merged(change))]
    _require_same_amounts(invoice, groups)
    return groups or [RateGroup(invoice.vat_rate, invoice.vat, [])]


class _Replays:
    def __init__(self, facts_at: FactsAt) -> None:
        self._facts_at = facts_at
        self._billed: dict[str, list[Entry]] = {}

    def invoiced(self, invoices: Sequence[InvoiceIssued], lines: Iterable[str]) -> list[Entry]:
        """Each line as it stood at the last of these invoices that carries it."""
        last_with = {line: invoice for invoice in invoices for line in invoice.lines}
        carried = (line for line in lines if line in last_with)
        return [entry for line in carried for entry in self._of(last_with[line]) if entry.line == line]

    def _of(self, invoice: InvoiceIssued) -> list[Entry]:
        if invoice.number not in self._billed:
            self._billed[invoice.number] = billed(self._facts_at(invoice.position, invoice.engine_version), invoice)
        return self._billed[invoice.number]


def _negated(entries: Iterable[Entry]) -> list[Entry]:
    return [entry._replace(quantity=-entry.quantity, amount=-entry.amount) for entry in entries]


def _merged(entries: Iterable[Entry]) -> list[Entry]:
    """One for each day and line, in order, and none that is nil."""
    quantities: Counter[tuple[date | None, str]] = Counter()
    amounts: Counter[tuple[date | None, str]] = Counter()
    for entry in entries:
        quantities[entry.day, entry.line] += entry.quantity
        amounts[entry.day, entry.line] += entry.amount
    keys = sorted(amounts, key=lambda key: (key[0] or date.max, LINES.index(key[1])))
    return [Entry(*key, quantities[key], amounts[key]) for key in keys if quantities[key] or amounts[key]]


def _require_same_amounts(invoice: InvoiceIssued, groups: Sequence[RateGroup]) -> None:
    left = Counter(invoice.lines)
    for group in groups:
        left.subtract({entry.line: entry.amount for entry in group.lines()})
    if any(left.values()):
        differs = Message(
            "invoice.does_not_replay",
            "Invoice {number} does not replay to the amounts that were issued, so its quantities "
            "cannot be printed. Run {action} for {month}.",
        )
        raise Refusal(differs.filled(number=invoice.number, action=Action("audit"), month=invoice.month))
