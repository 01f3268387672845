"""`vwem head`, `vwem history` and `vwem log`."""

from collections.abc import Iterator
from itertools import islice
from typing import Annotated, Any

import typer

from api.cli.common import AsOf, Json, notice, open_ledger, print_json, say, show_table
from domain.errors import NotFound
from domain.event import Recorded, Stamp
from domain.facts.fact import FactRetracted, Sheet
from domain.market_time import market_time
from ledger.store.chain import GENESIS, Head
from projections.facts.wording import describe, fact_name

commands = typer.Typer()
Limit = Annotated[int, typer.Option(min=1, max=10**9, help="Show at most this many.")]


@commands.command()
def head(as_json: Json = False) -> None:
    """Print the ledger's last position and its hash."""
    try:
        with open_ledger() as ledger:
            found = ledger.head()
    except NotFound as absent:
        notice(absent.summary)
        found = Head(0, GENESIS)
    if as_json:
        print_json(found._asdict())
    else:
        say(f"Position {found.position}, hash {found.hash}")


@commands.command()
def history(
    table: Annotated[str, typer.Argument(help="An input table, such as meter_readings.")],
    key: Annotated[list[str] | None, typer.Argument(help="Its key, or the start of it: 001 2026-10-05.")] = None,
    period: Annotated[int | None, typer.Option("--period", "--interval", help="Show one period's value.")] = None,
    limit: Limit = 200,
    as_of: AsOf = None,
    as_json: Json = False,
) -> None:
    """Show every version of a fact: what it said, who recorded it, when, why and from which file."""
    with open_ledger() as ledger:
        found = ledger.history(table, *(key or ()), as_of=as_of, limit=limit + 1)
    if len(found) > limit:
        notice(f"Only the first {limit:,} are shown. Give more of the key, or raise --limit.")
    entries = list(_entries(found[:limit], period))
    if as_json:
        print_json(entries)
        return
    for entry in entries:
        say(f"{entry['position']}  {entry['type']}  {entry['fact']}\n    {entry['values']}")
        say(f"    by {entry['recorder']} at {entry['recorded_at']}, from {entry['source'] or 'no file'}")
        if entry["reason"]:
            say(f"    because: {entry['reason']}")
    if not entries:
        say(f"Nothing is on record in {table} for {' '.join(key or ['any key'])}.")


def _entries(found: list[Recorded[Any]], period: int | None) -> Iterator[dict[str, Any]]:
    for recorded in found:
        event, stamp, values, index = recorded.event, recorded.stamp, describe(recorded.event), 0
        if period is not None and isinstance(event, Sheet | FactRetracted) and event.slots:
            if period not in event.slots:
                continue
            index = event.slots.index(period)
            values = event.show(event.cells()[period]) if isinstance(event, Sheet) else "retracted"
        yield {
            "position": recorded.position,
            "type": type(event).__name__,
            "fact": fact_name(event, period),
            "values": values,
            "recorded_at": _when(stamp),
            "recorder": stamp.recorder,
            "reason": stamp.reason,
            "source": stamp.source.place(index) if stamp.source else None,
        }


def _when(stamp: Stamp) -> str:
    return f"{market_time(stamp.recorded_at):%Y-%m-%d %H:%M:%S}+07:00"


@commands.command()
def log(limit: Limit = 20, as_of: AsOf = None) -> None:
    """List the latest imports, issues and other steps, with the positions that --as-of takes."""
    with open_ledger() as ledger:
        rows = [
            [f"{first}-{last}", _when(stamp), stamp.recorder, type(ledger.event(last).event).__name__, stamp.reason]
            for first, last, stamp in islice(ledger.transactions(as_of), limit)
        ]
    show_table(["Positions", "Recorded at", "By", "Last event", "Reason"], rows)
