"""Records the payments in a participant's bank statement. Of a line, only the day, amount and reference are kept."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from domain.billing.bank import BankLine
from domain.errors import NotFound
from domain.messages import Message
from ledger.billing.procedure import books_of, deciding, known_party
from ledger.context import Context
from projections.bank.matching import Match, Matching
from projections.billing.books import Books
from projections.facts.registry import Registry

_NOT_A_PARTICIPANT = Message(
    "bank.not_a_participant",
    "A bank account is a participant's, and {party!r} is not one. For a plant, name its owner.",
)
_NO_LINE = Message("bank.no_line", "The statement has no line {line}: it has {count:,}.")


@dataclass(frozen=True)
class Matched:
    party: str
    dry_run: bool
    matches: list[Match]
    position: int  # of the ledger afterwards


def match_statement(
    context: Context,
    party: str,
    lines: Sequence[BankLine],
    confirmed: Mapping[int, Sequence[str]],
    dry_run: bool = False,
) -> Matched:
    """All of its payments are recorded in one transaction. `confirmed` has, by line, the invoices that it pays."""
    if unknown := confirmed.keys() - {line.number for line in lines}:
        raise NotFound(_NO_LINE.filled(line=min(unknown), count=len(lines)))
    if dry_run:
        books = books_of(context)
        return Matched(party, True, _matching(context, books, party, lines).match(confirmed), books.facts.position)
    with deciding(context) as (books, writer):
        matching = _matching(context, books, party, lines)
        matches = matching.match(confirmed)
        writer.append(*matching.steps)
        return Matched(party, False, matches, writer.head.position)


def _matching(context: Context, books: Books, party: str, lines: Sequence[BankLine]) -> Matching:
    if known_party(party, books) not in Registry(books.facts).participants:
        raise NotFound(_NOT_A_PARTICIPANT.filled(party=party))
    return Matching(books.facts, party, lines, context.today)
