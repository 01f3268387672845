"""`vwem calendar` and `vwem timetable`."""

from dataclasses import asdict

import typer

from api.cli.common import AsOf, Json, SpanText, notice, open_ledger, parse_day, print_json, say, show_table
from api.cli.procedure import Day, Party
from projections.billing.duties import Duty

commands = typer.Typer()


@commands.command()
def calendar(party: Party = None, on: Day = None, as_json: Json = False, as_of: AsOf = None) -> None:
    """Show what is due from whom, and what is overdue."""
    with open_ledger() as ledger:
        duties = ledger.duties(party, parse_day(on), as_of)
        notices = ledger.holiday_notices((duty.due_on for duty in duties), as_of)
    notice(*notices)
    if as_json:
        print_json([asdict(duty) for duty in duties])
    elif duties:
        rows = (
            [f"{d.due_on} {d.due_at}", _lateness(d), d.party, d.counterparty, d.about, d.amount, d.text] for d in duties
        )
        show_table(["Due", "Overdue", "From", "To", "About", "Đồng", "What"], rows)
    else:
        say("Nothing is due.")


def _lateness(duty: Duty) -> str:
    days = duty.working_days_late
    return f"{days} working day{'' if days == 1 else 's'}" if duty.overdue else ""


@commands.command()
def timetable(span: SpanText, as_json: Json = False, as_of: AsOf = None) -> None:
    """Show the deadlines that the rules set for a span's trading days and months."""
    with open_ledger() as ledger:
        deadlines = ledger.timetable(span, as_of)
        notices = ledger.holiday_notices((deadline.on for deadline in deadlines), as_of)
    notice(*notices)
    if as_json:
        print_json([asdict(each) for each in deadlines])
    else:
        show_table(["By", "At", "Who", "For", "What", "Article"], ([*each, each.article] for each in deadlines))
