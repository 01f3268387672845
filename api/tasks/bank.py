"""Matching a bank statement to invoices. Its lines go back to whoever sent it, and are kept nowhere."""

import datetime as dt
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Annotated

from pydantic import BaseModel, Field

from api.layouts.view import Block, Cell, Notices, Table
from api.readers.bank.statement import MOST_BYTES, read_statement
from api.tasks.arguments import Argument
from api.tasks.books.arguments import named
from api.tasks.caller import Caller
from api.tasks.common_arguments import PARTY, DryRun, Encoding
from api.tasks.denials import about_own_input
from api.tasks.files import SentFile
from api.tasks.roles import PARTIES
from api.tasks.task import task
from domain.errors import Refusal
from domain.messages import Message, Option, Text, joined, label, verbatim
from ledger.billing import banking
from projections.bank.matching import LineStatus, Match

_FILE = Argument(label("Bank statement"), label("A workbook or a text file, as the bank exports it."), "FILE", True)
_HOLDER = replace(PARTY, help=label("The participant whose account it is."))
_CONFIRM = Argument(
    label("Lines confirmed"),
    label("A line and the invoices that it pays, such as 7=GEN-000004,GEN-000005."),
    "LINE=NUMBER",
)
_CONFIRMATION = re.compile(r"\s*([0-9]{1,6})\s*=\s*([^,\s].*)")
_MALFORMED = Message("bank.bad_confirmation", "{text!r} is not a line and its invoices. Write 7=GEN-000004,GEN-000005.")
_TWICE = Message("bank.confirmed_twice", "Line {line} is confirmed in two ways. Choose one.")
TITLES: dict[LineStatus, Message] = {
    "doubtful": label("For a person to confirm"),
    "matched": label("Matched to invoices"),
    "already_recorded": label("Already on record"),
    "unmatched": label("Not the market's, as far as can be told"),
}


@dataclass(frozen=True)
class Result:
    matched: banking.Matched
    notices: list[Text]

    def having(self, status: LineStatus) -> list[Match]:
        return [match for match in self.matched.matches if match.status == status]

    @property
    def outcome(self) -> Message:
        if self.matched.dry_run:
            words = label("A preview, so nothing was recorded. Payments found: {count:,}. Lines in doubt: {doubts:,}.")
        else:
            words = label("Payments recorded: {count:,}. Lines in doubt, and not recorded: {doubts:,}.")
        return words.filled(count=len(self.having("matched")), doubts=len(self.having("doubtful")))


@task(
    "bank",
    label("Match a bank statement"),
    label("Record the payments in a participant's bank statement. Other lines are listed, and never stored."),
    "money",
    PARTIES,
    records=True,
    page="/bank",
)
def match_bank_statement(
    caller: Caller,
    file: Annotated[SentFile, _FILE],
    party: Annotated[str | None, _HOLDER] = None,
    confirm: Annotated[list[str] | None, _CONFIRM] = None,
    dry_run: DryRun = False,
    encoding: Encoding = None,
) -> Result:
    party = named(caller.acting_for(party))
    confirmed = _confirmed(confirm or ())
    with about_own_input():
        statement = read_statement(file.name, file.read(MOST_BYTES + 1), encoding or None)
    return Result(
        banking.match_statement(caller.context, party, statement.lines, confirmed, dry_run), statement.notices
    )


def _confirmed(texts: Sequence[str]) -> dict[int, list[str]]:
    confirmed: dict[int, list[str]] = {}
    for text in texts:
        if not (parts := _CONFIRMATION.fullmatch(text)):
            raise Refusal(_MALFORMED.filled(text=text[:60]))
        numbers = list(dict.fromkeys(filter(None, map(str.strip, parts[2].split(",")))))
        if confirmed.setdefault(int(parts[1]), numbers) != numbers:
            raise Refusal(_TWICE.filled(line=parts[1]))
    return confirmed


class BankLine(BaseModel):
    line: int = Field(description="Among the statement's transactions, from 1. `confirm` names it by this.")
    row: int = Field(description="In the file.")
    date: dt.date
    amount: int = Field(description="Paid in. It is negative when paid out.")
    reference: str
    description: str
    status: LineStatus
    reason: Message | None
    invoices: list[str]
    payment: int | None = Field(description="Its position, once it is recorded.")
    left_over: int = Field(description="Kept as the payer's credit.")
    suggestions: list[list[str]]


class BankStatement(BaseModel):
    party: str
    dry_run: bool
    position: int
    lines: list[BankLine]
    notices: list[Message]


@match_bank_statement.sends
def send_statement(result: Result) -> BankStatement:
    lines = []
    for match in result.matched.matches:
        own = {"line": match.line.number, "date": match.line.on, "payment": _payment(result, match)}
        lines.append(vars(match.line) | vars(match) | own)
    return BankStatement.model_validate(
        vars(result.matched) | {"lines": lines, "notices": [*map(verbatim, result.notices)]}
    )


def _payment(result: Result, match: Match) -> int | None:
    return None if result.matched.dry_run and match.status == "matched" else match.payment


def finding(result: Result, match: Match) -> Message:
    """What became of a line, in words."""
    payment = _payment(result, match)
    credit = label("{amount:,} đ is left over as the payer's credit.", amount=match.left_over)
    number = label("Payment {position}.", position=payment)
    return joined([match.reason, credit if match.left_over else None, number if payment else None])


@match_bank_statement.shows
def show_statement(result: Result) -> Iterator[Block]:
    yield Notices(result.notices)
    columns = [label("Line no."), label("Date"), label("Paid in or out (đồng)"), label("The transfer's description")]
    for status, title in TITLES.items():
        if matches := result.having(status):
            more = [] if status == "unmatched" else [label("Invoices"), label("Finding")]
            yield Table(
                [*columns, *more], [_row(result, match)[: len(columns) + len(more)] for match in matches], title
            )
    yield result.outcome
    for match in [match for match in result.having("doubtful") if match.suggestions][:1]:
        how = label("To confirm a line, send the file again with {option} {example}.")
        yield how.filled(option=Option("confirm"), example=f"{match.line.number}={','.join(match.suggestions[0])}")


def _row(result: Result, match: Match) -> list[Cell]:
    line = match.line
    invoices = ", ".join(match.invoices) or " | ".join(f"{','.join(way)}?" for way in match.suggestions)
    return [str(line.number), line.on, line.amount, line.description[:80], invoices, finding(result, match)]
