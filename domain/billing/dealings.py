"""All that two parties owe each other: their invoices and the movements on them, played day by day.

Two things follow from the rules, and are never recorded:
- While an invoice and an adjustment to it run opposite ways, what they have in common bears no interest.
- A payer's credit goes to the next invoice on which it owes, from the one on which the credit arose.
"""

from collections import Counter, defaultdict, deque
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import date

from domain.billing.interest import part_of
from domain.billing.movements import Movement, movements_of
from domain.billing.payments import MoneyStep
from domain.billing.receivable import Receivable, Terms
from domain.invoices import InvoiceIssued


def family_of(invoice: InvoiceIssued) -> str:
    """An invoice and its adjustments share this."""
    return invoice.adjusts or invoice.number


def direction(invoice: InvoiceIssued, party: str) -> int:
    """Turns an invoice's amounts into what is owed to the party."""
    return 1 if invoice.seller == party else -1


@dataclass(frozen=True)
class Dealings:
    terms: Mapping[str, Terms]  # by number, the oldest first
    steps: Mapping[int, MoneyStep]  # those that stand, by position
    _played: dict[date, "Replay"] = field(default_factory=dict, init=False, compare=False, repr=False)

    def invoice(self, number: str) -> InvoiceIssued:
        return self.terms[number].invoice

    @property
    def recorded(self) -> list[Movement]:
        return [movement for position, step in self.steps.items() for movement in movements_of(position, step)]

    def until(self, day: date) -> "Replay":
        if day not in self._played:
            self._played[day] = Replay(self).play_until(day)
        return self._played[day]

    def on(self, day: date, number: str) -> Receivable:
        """At the end of that day."""
        return self.until(day).receivables[number]

    def with_step(self, step: MoneyStep) -> "Dealings":
        """As they would be."""
        return replace(self, steps={**self.steps, max(self.steps, default=0) + 1: step})

    def without(self, left_out: Callable[[int, MoneyStep], bool]) -> "Dealings":
        return replace(self, steps={at: step for at, step in self.steps.items() if not left_out(at, step)})

    def movements(self, stops: Iterable[date]) -> list[Movement]:
        """All up to the last of these days, in order. Interest is charged on each of them."""
        replay = Replay(self)
        for day in stops:
            replay.play_until(day).charge_interest(day)
        return replay.movements


class Replay:
    def __init__(self, dealings: Dealings) -> None:
        carried: Counter[str] = Counter()
        self._recorded: dict[date, list[Movement]] = defaultdict(list)
        for terms in dealings.terms.values():
            invoice = terms.invoice
            issue = Movement(invoice.issued_on, "invoice", invoice.number, invoice.total, invoice.number)
            self._recorded[issue.on].append(issue)
        for movement in dealings.recorded:
            self._recorded[movement.on].append(movement)
            carried[movement.invoice] += movement.amount if movement.kind == "carried" else 0
        self.receivables = {number: Receivable(terms, carried[number]) for number, terms in dealings.terms.items()}
        self.movements: list[Movement] = []
        self._families: dict[str, list[Receivable]] = defaultdict(list)
        self._covering: dict[date, set[str]] = defaultdict(set)  # the families whose cover may begin on a day
        for receivable in self.receivables.values():
            family = family_of(receivable.invoice)
            self._families[family].append(receivable)
            for running in receivable.debts:
                self._covering[running.debt.covers_from].add(family)
        self._days = deque(sorted({*self._recorded, *self._covering}))
        self._charged: Counter[str] = Counter()

    def play_until(self, last: date) -> "Replay":
        while self._days and self._days[0] <= last:
            self._play(self._days.popleft())
        for receivable in self.receivables.values():
            receivable.accrue(last)
        return self

    def charge_interest(self, day: date) -> None:
        for number, receivable in self.receivables.items():
            if receivable.invoice.issued_on <= day and (more := receivable.known().charged - self._charged[number]):
                self._charged[number] += more
                self.movements.append(Movement(day, "interest", number, more, f"{number}/{day}"))

    def _play(self, day: date) -> None:
        moved = {family_of(self.receivables[movement.invoice].invoice) for movement in self._recorded[day]}
        for family in moved | self._covering[day]:
            self._accrue(family, day)
        for movement in self._recorded[day]:
            self._apply(movement)
        moved |= self._use_credits(day)
        for family in moved | self._covering[day]:
            _cover(self._families[family], day)

    def _accrue(self, family: str, day: date) -> None:
        for receivable in self._families[family]:
            receivable.accrue(day)

    def _apply(self, movement: Movement) -> None:
        receivable = self.receivables[movement.invoice]
        match movement.kind:
            case "payment" | "offset" | "credit_in":
                receivable.clear(-movement.amount)
            case "left_over" | "credit_out":
                receivable.add_credit(-movement.amount)
            case "waiver":
                movement = replace(movement, amount=-receivable.waive(-movement.amount))
        self.movements.append(movement)

    def _use_credits(self, day: date) -> set[str]:
        """Returns the families that were paid."""
        paid: set[str] = set()
        in_credit: list[Receivable] = []
        for receivable in self.receivables.values():
            if receivable.invoice.issued_on > day:
                break
            if receivable.credit:  # a reversal may have left its own invoice open
                in_credit.append(receivable)
            for source in in_credit:
                if self._use_credit(source, receivable, day):
                    paid.add(family_of(receivable.invoice))
        return paid

    def _use_credit(self, source: Receivable, target: Receivable, day: date) -> bool:
        sign = direction(target.invoice, source.invoice.seller)
        if not part_of(source.credit * sign, target.owed):
            return False
        self._accrue(family_of(target.invoice), day)
        amount = part_of(source.credit * sign, target.owed)
        source.missing = target.missing = source.missing or target.missing
        giver = source.invoice.number
        taker = target.invoice.number
        self._apply(Movement(day, "credit_out", giver, amount * sign, f"{giver}>{taker}", other=taker))
        self._apply(Movement(day, "credit_in", taker, -amount, f"{giver}>{taker}", other=giver))
        return True


def _cover(family: list[Receivable], day: date) -> None:
    """On each side, the debt that fell due first is covered first."""
    begun = (running for receivable in family for running in receivable.debts if running.debt.covers_from <= day)
    debts = sorted(begun, key=lambda running: running.debt.due_on)
    owed = sum(running.principal for running in debts if running.principal > 0)
    credited = -sum(running.principal for running in debts if running.principal < 0)
    common = min(owed, credited)
    left = {True: common, False: -common}
    for running in debts:
        is_owed = running.principal > 0
        running.covered = part_of(running.principal, left[is_owed])
        left[is_owed] -= running.covered
    if any(receivable.amount < 0 for receivable in family):
        _share_doubt(family)


def _share_doubt(family: list[Receivable]) -> None:
    """A payment clears interest first, so unknown interest on one leaves the cover of the others unknown too."""
    for receivable in family:
        if receivable.missing and receivable.principal != receivable.amount:
            for other in family:
                other.missing = receivable.missing
