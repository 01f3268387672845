"""What an import takes from a statement: the figures that only the operator knows, and Form 15's events."""

from collections.abc import Sequence
from datetime import date
from functools import partial

from api.layouts.forms.supplements import SUPPLIERS_CHARGES
from api.readers.cells.words import fold
from api.readers.grid import Grid
from api.readers.intake import Intake, Mention
from api.readers.register import Register
from api.readers.statements.scanning import scan
from api.readers.statements.sheet import FormTable, row_number
from api.readers.statements.taking_events import plant_named, take_events
from api.readers.statements.taking_purchases import purchases_in, take_purchases
from api.readers.statements.titles import title_in
from api.readers.statements.words import LANGUAGES
from domain.exact import MICRO
from domain.facts.fact import Entry
from domain.facts.series import PRICE_SERIES, ContractQuantitiesSet, PricesPublished, Series
from domain.market_time import Span
from domain.messages import Action, Message

_ON_TRUST = Message(
    "statement.on_trust",
    "{series} were taken from this statement. A check will count them as taken on trust, and never as agreeing.",
)
_NOTHING = Message(
    "statement.nothing_to_record", "it is a statement, and has nothing to record. To check it, use {action}."
)
_UNDECIDED = Message(
    "statement.undecided_capacity",
    "nothing shows whether Table 5 gives MWh at CAN or MW at half of CAN, so CAN is not known. Import "
    "Tables 2, 3, 4 and 6 with it.",
)
_TOO_FINE = Message("statement.too_fine", "{value} has more than six decimals.")
Stated = dict[tuple[str, str, date], tuple[FormTable, dict[int, tuple[int, int]]]]
"""By column, plant and day: each period's value and row."""


def is_statement(grids: Sequence[Grid]) -> bool:
    """By a title that only the forms have, or only a customer's bill, whose energy would else pass for a load file."""
    layouts = (title.layout for grid in grids for row in grid.head if (title := title_in(row)))
    return any(
        layout is SUPPLIERS_CHARGES or fold(LANGUAGES[0].template(layout.title)).startswith("bang")
        for layout in layouts
    )


def take_from_statement(grids: Sequence[Grid], intake: Intake) -> None:
    given = intake.options.date
    found = scan(grids, intake, Span.of_day(given) if isinstance(given, date) else None)
    stated = _stated(found.tables, intake)
    confirmed = [(table, grid) for table, grid in found.events if table.events and not table.every_outage]
    purchases = purchases_in(found)
    has_facts = bool(stated or confirmed or purchases)
    for unread in found.unread.values():
        (intake.problem if has_facts or not found.days else intake.notice)(unread.place, unread.why)
    for table in found.tables:
        if table.rows and "capacity_price" in table.rows[0].columns:
            intake.problem(table.grid.place(), _UNDECIDED)
    if stated:
        intake.waiting.append(partial(_add_series, stated, intake))
    if taken := {*(column for column, _, _ in stated), *(purchase.column for purchase in purchases)}:
        intake.notice(grids[0].source.file, _ON_TRUST.filled(series=sorted(taken)))
    if purchases:
        intake.mentions += [Mention("plant", plant) for plant in dict.fromkeys(each.plant for each in purchases)]
        intake.waiting.append(partial(take_purchases, purchases, intake))
    for events, grid in confirmed:
        plant = events.heading.plant or intake.options.subject or ""
        intake.mentions += [Mention("unit", event.subject, plant) for event in events.events if event.subject]
        intake.waiting.append(partial(take_events, events, plant, grid, intake))
    intake.mentions += [Mention("plant", plant) for plant in {plant for _, plant, _ in stated} - {""}]
    if not has_facts:
        intake.notice(grids[0].source.file, _NOTHING.filled(action=Action("reconcile")))


def _stated(tables: Sequence[FormTable], intake: Intake) -> Stated:
    """From the first table that gives each. Out of the market a statement's Qc is 0, whatever the contract says."""
    rows = [(table, row) for table in tables for row in table.rows if row.day and row.period]
    is_out = {(row.heading, row.day, row.period) for _, row in rows if row.value("qout")}
    stated: Stated = {}
    for table, row in rows:
        for column in (*PRICE_SERIES, "qc_planned"):
            is_qc = column == "qc_planned"
            if (value := row.value(column)) is None or (is_qc and (row.heading, row.day, row.period) in is_out):
                continue
            assert row.day and row.period
            if (value * MICRO) % 1:
                intake.problem(row.place, _TOO_FINE.filled(value=value))
            first, periods = stated.setdefault((column, table.heading.plant if is_qc else "", row.day), (table, {}))
            if first is table:
                periods.setdefault(row.period, (int(value * MICRO), row_number(row.place)))
    return {key: own for key, own in stated.items() if key[0] != "fmp" or ("smp", "", key[2]) not in stated}


def _add_series(stated: Stated, intake: Intake, register: Register) -> None:
    for (column, plant, day), (table, periods) in stated.items():
        with intake.at(table.grid):
            table.require_periods(register.period_minutes(day), day)
            kind: type[Series] = ContractQuantitiesSet if column == "qc_planned" else PricesPublished
            subject = plant_named(plant or intake.options.subject or "", register) if column == "qc_planned" else column
            slots = tuple(sorted(periods))
            values, rows = zip(*(periods[slot] for slot in slots), strict=True)
            source = table.grid.at(*rows).model_copy(update={"on_trust": True})
            intake.entries.append(Entry(kind(subject=subject, day=day, slots=slots, values=values), source))
