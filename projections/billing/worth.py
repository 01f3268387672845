"""What proposed corrections are worth, in each month that they reach."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from domain.event import Event
from domain.invoices import Account, Charges
from domain.market_time import Span
from domain.messages import Joined, Message, Text, joined, verbatim
from projections.differences.effect import Effect
from projections.differences.lines import LineChange

VAT = "vat"


class WorthLine(NamedTuple):
    span: Span
    account: Account
    line: str  # a line of the charges, or VAT
    change: int


@dataclass(frozen=True)
class Worth:
    span: Span  # the one that was disputed, or asked for
    position: int  # the record that it is set against
    corrections: Sequence[Text]  # the facts in words
    lines: list[WorthLine] = field(default_factory=list)
    notices: Sequence[Text] = field(default_factory=list)  # of days that could not be priced
    overtaken: list[Message] = field(default_factory=list)  # later corrections that stand against the proposal
    facts: Sequence[Event] = field(default=(), repr=False)  # the one behind each of the corrections

    @property
    def changes(self) -> Charges:
        """Each account's lines before VAT, over all the months."""
        sums: dict[Account, Counter[str]] = {}
        for found in self.lines:
            if found.line != VAT:
                sums.setdefault(found.account, Counter())[found.line] += found.change
        changed = {account: {line: total for line, total in own.items() if total} for account, own in sums.items()}
        return {account: own for account, own in sorted(changed.items()) if own}

    def totals(self) -> Iterator[tuple[Account, int, int]]:
        """Each account's change before VAT, and with it."""
        net: Counter[Account] = Counter()
        gross: Counter[Account] = Counter()
        for found in self.lines:
            gross[found.account] += found.change
            net[found.account] += 0 if found.line == VAT else found.change
        return ((account, net[account], gross[account]) for account in sorted(gross))

    def narrowed(self, has_account: Callable[[Account], bool]) -> "Worth":
        """A notice's later lines hold missing facts or totals, which may be anyone's."""
        lines = [found for found in self.lines if has_account(found.account)]
        return replace(self, lines=lines, notices=[_first_line(notice) for notice in self.notices])


def _first_line(notice: Text) -> Text:
    text = notice.values.get("text", notice) if isinstance(notice, Message) else notice
    if isinstance(text, Joined) and text.separator == "\n":
        return verbatim(text.parts[0])
    return text.partition("\n")[0] if isinstance(text, str) else notice


def without_its_file(correction: Text) -> Text:
    """A correction is worded as its place, its fact and its change. A new fact has no place."""
    text = correction.values.get("text") if isinstance(correction, Message) else None
    return joined(text.parts[1:], text.separator) if isinstance(text, Joined) else correction


def worth_lines(span: Span, changes: list[LineChange]) -> list[WorthLine]:
    return [WorthLine(span, change.account, change.line, change.change) for change in changes]


def lines_of(effect: Effect) -> list[WorthLine]:
    lines = []
    for difference in effect.differences:
        lines += worth_lines(difference.span, difference.lines)
        lines += (WorthLine(difference.span, vat.account, VAT, vat.change) for vat in difference.vat)
    return lines
