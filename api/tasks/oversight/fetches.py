"""The log of who fetched what (C45 Art. 120)."""

from collections.abc import Iterator
from dataclasses import astuple, dataclass, fields
from datetime import datetime
from typing import Annotated

from api.layouts.view import Block, Cell, Notices, Table
from api.tasks.arguments import Argument
from api.tasks.caller import Caller
from api.tasks.common_arguments import InSpan, writes
from api.tasks.files import Output
from api.tasks.roles import INSIDERS
from api.tasks.task import task
from api.writers.tables.csv_text import csv_file
from domain.errors import Refusal
from domain.facts.values import one_line
from domain.market_time import ONE_DAY
from domain.messages import Message, Term, label
from ledger.store.fetches import Fetch

MOST_SHOWN = 1_000
MOST_WRITTEN = 1_000_000  # a worksheet's rows
_WHO = Argument(label("Asked by"), label("A participant, a role, or a token's id."), "ID", flags=("--by",))


@dataclass(frozen=True)
class Fetches:
    fetches: list[Fetch]
    notices: list[Message]


@task(
    "fetches",
    label("Access log"),
    label("Show who asked the server for what, the latest first."),
    "oversight",
    INSIDERS,
)
def list_fetches(
    caller: Caller, span: InSpan, by: Annotated[str, _WHO] = "", out: Annotated[Output | None, writes("csv")] = None
) -> Fetches:
    log = caller.context.store.fetches
    most = MOST_WRITTEN if out else MOST_SHOWN
    found = log.between(str(span.first), str(span.last + ONE_DAY), one_line(by, _WHO.title), most + 1)
    notices = []
    if len(found) > most:
        cut = Message("fetches.too_many", "There are more than {most:,} entries. Ask for a shorter span.", most=most)
        if out:
            raise Refusal(cut)
        notices.append(cut)
    if log.fault:
        unstored = Message(
            "fetches.unstored", "This server cannot store its entries, and writes them to standard error. {cause}"
        )
        notices.append(unstored.filled(cause=log.fault.message))
    if out:
        out.write(f"fetches-{span}.csv", csv_file([[each.name for each in fields(Fetch)], *map(astuple, found)]))
    return Fetches(found[:MOST_SHOWN], notices)


@list_fetches.shows
def show_fetches(found: Fetches) -> Iterator[Block]:
    yield Notices(found.notices)
    columns = [label("Time"), label("Role"), label("Participant"), label("Holder"), label("Request"), label("Status")]
    yield Table(columns, [_row(fetch) for fetch in found.fetches])


def _row(fetch: Fetch) -> list[Cell]:
    at = datetime.fromisoformat(fetch.time).replace(microsecond=0, tzinfo=None)
    holder = f"{fetch.holder} {fetch.token_id}".strip()
    return [at, Term(fetch.role), fetch.participant, holder, f"{fetch.method} {fetch.address}", str(fetch.status)]
